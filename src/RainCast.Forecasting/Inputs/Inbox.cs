using System.Text;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using RainCast.Core;
using RainCast.Storage;

namespace RainCast.Forecasting.Inputs;

/// <summary>Stands in for the queue of announcements where there is no broker, since other processes cannot reach an in-memory bus.</summary>
public static class Inbox
{
    internal const string Root = "inbox/";

    public static Task PutAsync<T>(IStore store, T message, CancellationToken cancel) =>
        store.WriteAsync($"{Root}{DateTime.UtcNow.Ticks}-{Guid.NewGuid():N}.json", Documents.Serialize(message), cancel);
}

internal sealed partial class InboxReader(IStore store, RunIntake intake, ILogger<InboxReader> log) : BackgroundService
{
    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        while (true)
        {
            var pause = TimeSpan.FromMilliseconds(store is FolderStore ? 200 : 2000);
            try
            {
                foreach (var key in await store.ListAsync(Inbox.Root, stoppingToken)) await TakeAsync(key, stoppingToken);
            }
            catch (Exception error) when (!stoppingToken.IsCancellationRequested)
            {
                LogUnread(error.Message);
                pause = TimeSpan.FromSeconds(15);
            }

            await Task.Delay(pause, stoppingToken);
        }
    }

    private async Task TakeAsync(string key, CancellationToken cancel)
    {
        if (await store.ReadAsync(key, cancel) is not { } blob) return;
        try
        {
            await intake.TakeAsync(Encoding.UTF8.GetString(blob.Content), cancel);
        }
        catch (BadInputException error)
        {
            LogRefused(key, error.Message);
            await store.WriteAsync($"refused/{key}", blob.Content, cancel);
        }

        await store.DeleteAsync(key, cancel);
    }

    [LoggerMessage(LogLevel.Error, "The inbox could not be read, and will be tried again: {Cause}")]
    private partial void LogUnread(string cause);

    [LoggerMessage(LogLevel.Error, "{Key} was refused: {Cause}")]
    private partial void LogRefused(string key, string cause);
}
