using System.Net.Mime;
using System.Text.Json;
using MassTransit;
using MassTransit.Serialization;

namespace RainCast.Forecasting.Inputs;

/// <summary>A message from outside, as its sender wrote it.</summary>
public sealed record Incoming(string Text);

/// <summary>
/// Hands any body to the consumer as <see cref="Incoming"/>. MassTransit's own raw mode cannot take an array, and turns
/// JSON of the wrong shape into a message with null fields.
/// </summary>
internal sealed class IncomingDeserializer(string mediaType) : ISerializerFactory, IMessageDeserializer
{
    private readonly SystemTextJsonRawMessageSerializer raw = new(RawSerializerOptions.AnyMessageType);

    public ContentType ContentType { get; } = new(mediaType);

    public static void UseOn(IReceiveEndpointConfigurator endpoint)
    {
        endpoint.AddDeserializer(new IncomingDeserializer(SystemTextJsonMessageSerializer.JsonContentType.MediaType));
        endpoint.AddDeserializer(new IncomingDeserializer(MediaTypeNames.Application.Json), isDefault: true);
    }

    public IMessageSerializer CreateSerializer() => raw;

    public IMessageDeserializer CreateDeserializer() => this;

    public ConsumeContext Deserialize(ReceiveContext receiveContext) =>
        new BodyConsumeContext(
            receiveContext,
            Deserialize(receiveContext.Body, receiveContext.TransportHeaders, receiveContext.InputAddress)
        );

    public SerializerContext Deserialize(MessageBody body, Headers headers, Uri? destinationAddress = null) =>
        raw.Deserialize(
            new StringMessageBody(JsonSerializer.Serialize(new Incoming(body.GetString()), JsonSerializerOptions.Web)),
            headers,
            destinationAddress
        );

    public MessageBody GetMessageBody(string text) => new StringMessageBody(text);

    public void Probe(ProbeContext context) => context.Add("contentType", mediaType);
}
