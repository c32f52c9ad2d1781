using MassTransit;

namespace RainCast.Forecasting.Inputs;

internal sealed class IncomingConsumer(RunIntake intake) : IConsumer<Incoming>
{
    public Task Consume(ConsumeContext<Incoming> context) => intake.TakeAsync(context.Message.Text, context.CancellationToken);
}
