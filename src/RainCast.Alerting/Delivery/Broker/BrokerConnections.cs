using RabbitMQ.Client;

namespace RainCast.Alerting.Delivery.Broker;

public static class BrokerConnections
{
    /// <summary>Closes a connection within two seconds, and never throws. A broker under an alarm does not answer a goodbye.</summary>
    public static async Task AbortAsync(IConnection? connection)
    {
        if (connection is null)
            return;
        var closing = connection.AbortAsync(TimeSpan.FromSeconds(1));
        await closing.WaitAsync(TimeSpan.FromSeconds(2)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }
}
