// Prints one subscription's alerts: dotnet run -- amqp://guest:guest@localhost SUBSCRIPTION
using System.Text.Json;
using RabbitMQ.Client;
using RabbitMQ.Client.Events;
using RainCast.Contracts;

var (broker, subscription) = (args[0], args[1]);
await using var connection = await new ConnectionFactory { Uri = new Uri(broker) }.CreateConnectionAsync();
await using var channel = await connection.CreateChannelAsync();

// A durable queue of its own keeps the alerts while this program is not running.
var queue = $"{subscription}-csharp";
await channel.ExchangeDeclareAsync("raincast.alerts", ExchangeType.Topic, durable: true);
await channel.QueueDeclareAsync(queue, durable: true, exclusive: false, autoDelete: false);
await channel.QueueBindAsync(queue, "raincast.alerts", $"{subscription}.#");

Dictionary<Guid, int> sequences = [];
var consumer = new AsyncEventingBasicConsumer(channel);
consumer.ReceivedAsync += async (_, delivery) =>
{
    var alert = JsonElement.Parse(delivery.Body.Span).GetProperty("message").Deserialize<ExtremeRainAlert>(JsonSerializerOptions.Web);
    // An alert can come twice, or after its successor.
    if (alert is not null && alert.Sequence > sequences.GetValueOrDefault(alert.IncidentId))
    {
        sequences[alert.IncidentId] = alert.Sequence;
        Console.WriteLine($"{alert.Status}: {alert.Headline}");
    }

    await channel.BasicAckAsync(delivery.DeliveryTag, multiple: false);
};
await channel.BasicConsumeAsync(queue, autoAck: false, consumer);
Console.WriteLine("Listening");
await Task.Delay(Timeout.Infinite);
