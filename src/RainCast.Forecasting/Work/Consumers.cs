using MassTransit;
using RainCast.Forecasting.Inputs;
using RainCast.Forecasting.Jobs;

namespace RainCast.Forecasting.Work;

internal sealed class RunsConsumer(MessageHandler handler) : IConsumer<Incoming>
{
    public Task Consume(ConsumeContext<Incoming> context) =>
        handler.ConsumeAsync(Queues.Runs, context.Message.Text, context.CancellationToken);
}

internal sealed class ObservationsConsumer(MessageHandler handler) : IConsumer<Incoming>
{
    public Task Consume(ConsumeContext<Incoming> context) =>
        handler.ConsumeAsync(Queues.Observations, context.Message.Text, context.CancellationToken);
}

internal sealed class ExtractFileConsumer(MessageHandler handler) : IConsumer<ExtractFile>
{
    public Task Consume(ConsumeContext<ExtractFile> context) =>
        handler.ConsumeAsync(Queues.Extract, JobDispatcher.TextOf(context.Message), context.CancellationToken);
}

internal sealed class FinishRunConsumer(MessageHandler handler) : IConsumer<FinishRun>
{
    public Task Consume(ConsumeContext<FinishRun> context) =>
        handler.ConsumeAsync(Queues.Finish, JobDispatcher.TextOf(context.Message), context.CancellationToken);
}
