using RabbitMQ.Client;

namespace RainCast.Alerting;

/// <summary>What a process knows of the installation's settings.</summary>
public enum ProcessRole
{
    /// <summary>It only edits subscriptions or imports readings, and goes by what the worker has recorded.</summary>
    Editor,

    /// <summary>It publishes runs. Its default rules count if they are set, or if there is no worker.</summary>
    Forecaster,

    /// <summary>Its settings are the installation's.</summary>
    Worker,
}

/// <summary>The process that the alerting runs in.</summary>
/// <param name="Connect">Opens a connection to the broker. Null if the process has none.</param>
public sealed record AlertHost(ProcessRole Role, Func<CancellationToken, Task<IConnection>>? Connect);
