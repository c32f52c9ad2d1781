using System.Collections.Concurrent;
using System.Reflection;
using Microsoft.Extensions.Logging.Abstractions;
using RainCast.Core.Ensembles;
using RainCast.Forecasting;
using RainCast.Forecasting.Jobs;
using RainCast.Intake.Fields;
using RainCast.Intake.Grids;
using RainCast.Storage;
using RainCast.Tests.Support;

namespace RainCast.Tests.Forecasting;

public sealed class IdleSweeperTests : Scratch
{
    [Fact]
    public async Task Settled_jobs_cost_one_listing_a_sweep()
    {
        var jobs = new JobStore(Store);
        var request = new FieldRequest([EnsembleRun.Rain], new WindowPlan(6), null, null);
        foreach (var id in Enumerable.Range(0, 8).Select(number => $"job{number}"))
        {
            var job = new RunJob(1, id, DateTime.UtcNow, DateTime.UtcNow, [], Interpolation.Bilinear, request, ["file"], Gathers: true);
            await jobs.UpdateAsync(id, _ => job, Cancel);
            await Store.WriteAsync($"work/{id}/{RunJob.IdOfFile("file")}.51.part", "1"u8.ToArray(), Cancel);
            await jobs.SettleAsync(id, await jobs.ProgressAsync(id, Cancel), Cancel);
        }

        var store = DispatchProxy.Create<IStore, NotingStore>();
        var noted = (NotingStore)store;
        noted.Inner = Store;
        var options = new ForecastOptions { SweepEvery = TimeSpan.FromMilliseconds(10) };
        var clock = TimeProvider.System;
        // With no dispatcher or messenger, since nothing may be sent.
        using var sweeper = new Sweeper(new(store), null, null, new(null, clock), options, clock, NullLogger<Sweeper>.Instance);
        await sweeper.StartAsync(Cancel);
        await Until(() => Task.FromResult(noted.Calls.Count > 100));
        await sweeper.StopAsync(Cancel);

        // 80 sweeps are 20 minutes by default, in which each job is read once.
        var calls = noted.Calls.Take(88).CountBy(name => name).ToDictionary();
        Assert.Equal(new Dictionary<string, int> { [nameof(IStore.ListAsync)] = 80, [nameof(IStore.ReadAsync)] = 8 }, calls);
    }

    public class NotingStore : DispatchProxy
    {
        public IStore Inner { get; set; }

        public ConcurrentQueue<string> Calls { get; } = [];

        protected override object? Invoke(MethodInfo? targetMethod, object?[]? args)
        {
            Calls.Enqueue(targetMethod.Name);
            return targetMethod.Invoke(Inner, args);
        }
    }
}
