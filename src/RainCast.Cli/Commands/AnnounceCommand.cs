using System.CommandLine;
using RainCast.Cli.Hosting;
using RainCast.Contracts;
using RainCast.Core;
using RainCast.Core.Ensembles;
using RainCast.Forecasting;
using RainCast.Forecasting.Inputs;
using RainCast.Intake;

namespace RainCast.Cli.Commands;

internal static class AnnounceCommand
{
    public static Option<string> SourceFlag => Flags.Text("--source", "NAME", "The forecasting system [default: as the files state]");

    public static Command Create() =>
        new Command("announce", "Tells the worker that these files, blobs or URLs are one run.")
        {
            Flags.Files,
            Flags.Broker,
            Flags.Store,
            Flags.RunTime,
            SourceFlag,
            new Option<int?>("--window") { HelpName = "H", Description = "The window's length in hours [default: the worker's]" },
        }.Does(async call =>
        {
            var run = ReadRun(call) with { WindowHours = call.Value<int?>("--window") };
            if (run.RunTime is { } runTime)
                FutureRun.Refuse("--run-time", runTime.UtcDateTime, DateTime.UtcNow);
            if (run.WindowHours is { } hours)
                SettingText.CheckRange("--window", hours, 1, Limits.WindowHours);
            foreach (var path in run.Files.Where(FileFetcher.IsPath))
                InputFile.Open(path, path).Dispose();
            // The worker has another current folder.
            run = run with { Files = [.. run.Files.Select(file => FileFetcher.IsPath(file) ? Path.GetFullPath(file) : file)] };
            if (call.Settings.General.Broker is { } broker)
            {
                await using var queues = await BrokerQueues.OpenAsync(broker, call.Cancel);
                await queues.PublishAsync(Queues.Runs, run, call.Cancel);
                call.Output.WriteLine($"Announced {run.Files.Count} file(s) on {Queues.Runs.Name}.");
            }
            else
            {
                await Inbox.PutAsync(call.Store, run, call.Cancel);
                call.Output.WriteLine(
                    $"Announced {run.Files.Count} file(s) in the inbox of {call.Store.Location}, for a worker without a broker."
                );
            }
        });

    public static RunAvailable ReadRun(Invocation call)
    {
        var files = call.Required<string[]>("FILE");
        SettingText.CheckRange("The number of files", files.Length, 1, Limits.FilesPerRun);
        return new RunAvailable
        {
            Files = files,
            RunTime = call.Time("--run-time"),
            Source = call.Value<string>("--source") is { } source ? Sources.Checked(source) : null,
        };
    }
}
