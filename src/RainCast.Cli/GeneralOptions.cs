using Microsoft.Extensions.Logging;
using RainCast.Cli.Hosting;
using RainCast.Core;
using RainCast.Model;

namespace RainCast.Cli;

internal sealed class GeneralOptions
{
    /// <summary>An amqp or amqps URL. Without one, messages stay in memory.</summary>
    public string? Broker { get; set; }

    public string? Stations { get; set; }

    public string? Encoding { get; set; }

    public DeviceChoice Device { get; set; }

    public LogLevel LogLevel { get; set; } = LogLevel.Information;

    public LogFormat LogFormat { get; set; }

    public string? OtlpEndpoint { get; set; }

    public Uri? Otlp() =>
        OtlpEndpoint is null ? null
        : Uri.TryCreate(OtlpEndpoint, UriKind.Absolute, out var url) && url.Scheme is "http" or "https" ? url
        : throw new BadInputException("OtlpEndpoint must be a URL such as http://collector:4318/v1/traces.");
}
