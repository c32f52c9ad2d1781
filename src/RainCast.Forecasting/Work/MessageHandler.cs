using System.Text.Json;
using Microsoft.Extensions.Logging;
using RainCast.Core;
using RainCast.Forecasting.Inputs;
using RainCast.Forecasting.Jobs;
using RainCast.Storage;
using RainCast.Storage.Messages;

namespace RainCast.Forecasting.Work;

/// <summary>
/// Gives a message one try. Bad input is refused, and after any other fault the message waits in the store. So this throws only
/// when it is stopped, or the store fails too.
/// </summary>
internal sealed partial class MessageHandler(
    RunIntake runs,
    ObservationIntake observations,
    FileStep files,
    RunFinisher finisher,
    IMessenger messenger,
    WaitingMessages waiting,
    RefusedMessages refused,
    ForecastOptions options,
    TimeProvider clock,
    ILogger<MessageHandler> log
)
{
    /// <summary>With the bus's five minutes of retries, it stays within the broker's 30 for an acknowledgement.</summary>
    private static readonly TimeSpan LongestInConsumer = TimeSpan.FromMinutes(2.5);

    private DateTime Now => clock.GetUtcNow().UtcDateTime;

    public async Task ConsumeAsync(QueueAddress queue, string text, CancellationToken cancel)
    {
        // Finishing waits for no server, and would only begin again.
        using var limit = new CancellationTokenSource(queue == Queues.Finish ? Timeout.InfiniteTimeSpan : LongestInConsumer, clock);
        await HandleAsync(WaitingMessage.Fresh(queue.Name, text, Now), limit.Token, cancel);
    }

    /// <summary>For work that no queue is waiting on, so it may take its time.</summary>
    public Task RunAsync(QueueAddress queue, string text, CancellationToken cancel) =>
        HandleAsync(WaitingMessage.Fresh(queue.Name, text, Now), CancellationToken.None, cancel);

    public async Task RetryAsync(string key, CancellationToken cancel)
    {
        // Another replica may have had its turn meanwhile.
        if (await waiting.ReadAsync(key, cancel) is not { } message || message.Due > Now)
            return;
        if (await HandleAsync(message, CancellationToken.None, cancel))
            await waiting.RemoveAsync(message, cancel);
    }

    /// <returns>False if it waits for another try.</returns>
    private async Task<bool> HandleAsync(WaitingMessage message, CancellationToken limit, CancellationToken cancel)
    {
        using var either = CancellationTokenSource.CreateLinkedTokenSource(limit, cancel);
        try
        {
            await DispatchAsync(message, either.Token, cancel);
            return true;
        }
        catch (Exception error) when (!cancel.IsCancellationRequested)
        {
            if (error is BadInputException or InvalidDataException)
                await RefuseAsync(message, error.Message, cancel);
            else if (Now - message.Since > Backoff.GivenUpAfter)
                await RefuseAsync(message, Backoff.CauseOf(error), cancel);
            else
                return await PostponeAsync(message, error, cancel);
            return true;
        }
    }

    private Task DispatchAsync(WaitingMessage message, CancellationToken limit, CancellationToken cancel)
    {
        if (message.Queue == Queues.Extract.Name)
            return files.ExtractAsync(Read<ExtractFile>(message.Text), limit, cancel);
        if (message.Queue == Queues.Finish.Name)
            return finisher.FinishAsync(Read<FinishRun>(message.Text), limit);
        if (message.Queue == Queues.Observations.Name)
            return observations.TakeAsync(message.Text, limit);
        return runs.TakeAsync(message.Text, limit);
    }

    private static T Read<T>(string text)
    {
        try
        {
            return MessageJson.Parse(text).Deserialize<T>(Documents.Compact) ?? throw new JsonException("It is null.");
        }
        catch (JsonException error)
        {
            throw new BadInputException($"The message is no {typeof(T).Name}.", error);
        }
    }

    private async Task<bool> PostponeAsync(WaitingMessage message, Exception error, CancellationToken cancel)
    {
        LogPostponed(message.Queue, Backoff.CauseOf(error));
        var failures = message.Failures + 1;
        await waiting.PutAsync(message with { Failures = failures, Due = Now + Backoff.After(failures, error, options) }, cancel);
        return false;
    }

    private async Task RefuseAsync(WaitingMessage message, string cause, CancellationToken cancel)
    {
        LogRefused(message.Queue, cause);
        if (!await messenger.TryRefuseAsync(message.Queue, message.Text, cause, cancel))
            await refused.AddAsync(message.Queue, message.Text, cause, cancel);
    }

    [LoggerMessage(LogLevel.Warning, "A message on {Queue} failed, and will be tried again: {Cause}")]
    private partial void LogPostponed(string queue, string cause);

    [LoggerMessage(LogLevel.Error, "A message on {Queue} was refused: {Cause}")]
    private partial void LogRefused(string queue, string cause);
}
