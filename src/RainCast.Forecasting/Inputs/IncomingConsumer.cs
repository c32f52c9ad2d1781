using MassTransit;
using RainCast.Forecasting.Jobs;

namespace RainCast.Forecasting.Inputs;

internal sealed class IncomingConsumer(RunIntake intake) : IConsumer<Incoming>
{
    public Task Consume(ConsumeContext<Incoming> context) => intake.TakeAsync(context.Message.Text, context.CancellationToken);
}

/// <summary>Opens a job for an announcement, and spreads its files over the replicas.</summary>
internal sealed class RunIntake(JobOpener opener, JobStore jobs, IBus bus)
{
    public async Task TakeAsync(string text, CancellationToken cancel)
    {
        var job = await opener.DescribeAsync(RunAvailableParser.Parse(MessageJson.Parse(text)), cancel);
        await jobs.UpdateAsync(job.Id, _ => job, cancel);
        foreach (var file in job.Files) await Queues.Extract.SendAsync(bus, new ExtractFile(job.Id, RunJob.IdOfFile(file)), cancel);
    }
}
