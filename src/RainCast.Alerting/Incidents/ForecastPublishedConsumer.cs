using MassTransit;
using RainCast.Contracts;

namespace RainCast.Alerting.Incidents;

internal sealed class ForecastPublishedConsumer(AlertService alerts) : IConsumer<ForecastPublished>
{
    public Task Consume(ConsumeContext<ForecastPublished> context) =>
        alerts.TakeRunAsync(context.Message.Manifest, context.CancellationToken);
}
