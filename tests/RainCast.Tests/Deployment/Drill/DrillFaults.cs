using Azure.Storage.Blobs.Specialized;
using Microsoft.AspNetCore.Http;
using RainCast.Tests.Support;

namespace RainCast.Tests.Deployment.Drill;

internal enum Fault
{
    None,
    Kill,
    KillAfterManifest,
    KillAfterAlertsAreQueued,
    LostReplies,
    StoreCutOff,
    FullStore,
    DamagedFeed,
    DamagedState,
    LeasedFeed,
    RejectingQueue,
    DeadEndpoint,
    SlowEndpoint,
    Mirror401,
    Mirror403,
    Mirror429,
    Mirror503,
    BrokerAlarm,
    BrokerRestart,
}

/// <summary>
/// Runs one cycle under a fault. A fault that lasts is kept up until the healthy subscriber is served and a metric shows it.
/// </summary>
internal sealed class DrillFaults(DrillSite site, DrillCycle cycle, Random random)
{
    private const string AwayFeed = $"alerts/cap/{DrillSite.Away}/feed.atom";

    public Task RunAsync(Fault fault) =>
        fault switch
        {
            Fault.Kill => KillAsync(),
            Fault.KillAfterManifest => KillAfterWritingAsync("manifest.json"),
            Fault.KillAfterAlertsAreQueued => KillAfterWritingAsync("state.json"),
            Fault.LostReplies => LoseRepliesAsync(),
            Fault.StoreCutOff => WithStoreDownAsync((proxy, isDown) => proxy.IsCutOff = isDown),
            Fault.FullStore => WithStoreDownAsync((proxy, isDown) => proxy.IsFull = isDown),
            Fault.DamagedFeed => DamageAsync($"alerts/cap/{DrillSite.Town}/feed.atom"),
            Fault.DamagedState => DamageAsync("alerts/state.json"),
            Fault.LeasedFeed => LeaseFeedAsync(),
            Fault.RejectingQueue => RejectAsync(),
            Fault.DeadEndpoint => WithEndpointAsync(HangUp),
            Fault.SlowEndpoint => WithEndpointAsync(context => Task.Delay(Timeout.Infinite, context.RequestAborted)),
            Fault.Mirror401 => RefuseFilesAsync(401),
            Fault.Mirror403 => RefuseFilesAsync(403),
            Fault.Mirror429 => RefuseFilesAsync(429),
            Fault.Mirror503 => RefuseFilesAsync(503),
            Fault.BrokerAlarm => RaiseAlarmAsync(),
            Fault.BrokerRestart => RestartBrokerAsync(),
            _ => CalmlyAsync(),
        };

    private static Task HangUp(HttpContext context)
    {
        context.Abort();
        throw new IOException("The endpoint is dead.");
    }

    private async Task CalmlyAsync()
    {
        await cycle.AnnounceAsync();
        await cycle.ReachesTownAsync();
    }

    private async Task AnnounceAndWaitAMomentAsync()
    {
        await cycle.AnnounceAsync();
        await Task.Delay(random.Next(400));
    }

    private async Task KillAsync()
    {
        await AnnounceAndWaitAMomentAsync();
        site.Workers[random.Next(2)].Restart();
        await cycle.ReachesTownAsync();
    }

    private Task KillAfterWritingAsync(string blobName)
    {
        foreach (var worker in site.Workers)
            worker.Arm(blobName, site.Workers);
        return CalmlyAsync();
    }

    private async Task LoseRepliesAsync()
    {
        var every = random.Next(4, 9);
        foreach (var worker in site.Workers)
            worker.Proxy.LosesReply = number => number % every == 0;
        await CalmlyAsync();
        foreach (var worker in site.Workers)
            worker.Proxy.LosesReply = _ => false;
    }

    private async Task WithStoreDownAsync(Action<FaultyProxy, bool> setDown)
    {
        await AnnounceAndWaitAMomentAsync();
        foreach (var worker in site.Workers)
            setDown(worker.Proxy, true);
        await site.ShowsAsync(Symptom.StoreDown);
        foreach (var worker in site.Workers)
            setDown(worker.Proxy, false);
        cycle.NoteStoreIsUp();
        await cycle.ReachesTownAsync();
    }

    private async Task DamageAsync(string key)
    {
        await site.Store.WriteAsync(key, "<{"u8.ToArray(), default);
        await CalmlyAsync();
    }

    private async Task LeaseFeedAsync()
    {
        var lease = Servers.ClientOf(site.Container).GetBlobClient(AwayFeed).GetBlobLeaseClient();
        await lease.AcquireAsync(BlobLeaseClient.InfiniteLeaseDuration);
        await CalmlyAsync();
        await site.ShowsAsync(Symptom.Undelivered("cap"));
        await lease.ReleaseAsync();
    }

    private async Task RejectAsync()
    {
        var full = await site.Client.SubscribeAsync("raincast.alerts", $"{DrillSite.Away}.#", "topic", holdsAtMost: 0);
        await CalmlyAsync();
        await site.ShowsAsync(Symptom.Undelivered("topic"));
        await site.Client.DeleteAsync(full);
    }

    private async Task WithEndpointAsync(Func<HttpContext, Task> answer)
    {
        var receiver = site.Receivers[DrillSite.Away];
        receiver.Answer = answer;
        await CalmlyAsync();
        await site.ShowsAsync(Symptom.Undelivered("webhook"));
        receiver.Answer = _ => Task.CompletedTask;
    }

    private async Task HoldRunAsync(int status)
    {
        site.FileRefusals = 0;
        site.FileStatus = status;
        await cycle.AnnounceAsync();
        await Scratch.Until(() => Task.FromResult(site.FileRefusals > 0), site.Log);
    }

    private async Task RefuseFilesAsync(int status)
    {
        await HoldRunAsync(status);
        await site.ShowsAsync(Symptom.UnfinishedRun);
        site.FileStatus = null;
        await cycle.ReachesTownAsync();
    }

    // Nothing can be announced under an alarm, so the run is held back at its files until the alarm is on.
    private async Task RaiseAlarmAsync()
    {
        await HoldRunAsync(503);
        site.Rabbit.SetDiskAlarm(true);
        await site.ShowsAsync(Symptom.BrokerDown);
        site.FileStatus = null;
        await cycle.ReachesTownWithoutBrokerAsync();
        site.Rabbit.SetDiskAlarm(false);
    }

    private async Task RestartBrokerAsync()
    {
        await AnnounceAndWaitAMomentAsync();
        site.Rabbit.Restart();
        await site.ReconnectAsync();
        await cycle.ReachesTownWithoutBrokerAsync();
    }
}
