using System.CommandLine;
using RainCast.Alerting.Incidents;
using RainCast.Alerting.Subscriptions;
using RainCast.Cli.Hosting;
using RainCast.Core;
using RainCast.Core.Ensembles;
using RainCast.Forecasting;
using RainCast.Intake;
using RainCast.Model;

namespace RainCast.Cli.Commands;

/// <summary>Checks an installation. It exits with 1 if any check fails, and a warning is no failure.</summary>
internal sealed class DoctorCommand(Invocation call)
{
    private const string Ok = "ok";
    private const string Warning = "warning";
    private const string Failed = "failed";
    private const string BlindRemedy = "Run: raincast subscriptions list. See runbooks/blind-subscription.md.";

    private readonly List<Finding> findings = [];

    public static Command Create() =>
        new Command("doctor", "Checks each part of the installation, and says how to mend it.")
        {
            Flags.Store,
            Flags.Broker,
            Flags.Stations,
            Flags.Window,
            Flags.Device,
            Flags.Json,
        }.Does(call => new DoctorCommand(call).RunAsync());

    private async Task RunAsync()
    {
        await CheckAsync("settings", "Correct it. docs/configuration.md lists the settings.", () =>
        {
            TrainCommand.ReadSettings(call.Settings, paper: false);
            return Task.FromResult(Good("They are valid."));
        });
        await CheckAsync("libraries", "Run: apt-get install libeccodes0 libnetcdf19 libblosc1", () =>
            Task.FromResult(Good(NativeCheck.Run()))
        );
        await CheckAsync("device", "Set Device to cpu, or use the CUDA build on a machine with an NVIDIA driver.", () =>
            Task.FromResult(Good($"The network runs on the {Devices.Describe(call.Settings.General.Device)}."))
        );
        await CheckAsync("broker", "Check the host, user, password and virtual host in Broker. See runbooks/outage.md.", BrokerAsync);
        if (
            await CheckAsync(
                "store",
                "Check Store and its credentials, which must allow reading, writing, listing and deleting. See runbooks/outage.md.",
                StoreAsync
            )
        )
        {
            await CheckAsync(
                "stations",
                "Set Stations to a good table. See runbooks/changing-stations.md.",
                async () => Good($"There are {(await call.Stations.ReadAsync(call.Cancel)).Count}."),
                absenceIsWarning: call.Settings.General.Stations is null
            );
            await CheckAsync("champion", "Run: raincast models rollback", ChampionAsync);
            await CheckAsync("last run", "See runbooks/missed-cycle.md.", LastRunAsync);
            await CheckAsync("warnings", BlindRemedy, SubscriptionsAsync);
        }

        call.PrintList(findings, finding =>
            $"{finding.Status,-8}{finding.Check,-10} {finding.Detail}{(finding.Remedy is null ? "" : $"\n{"",19}{finding.Remedy}")}"
        );
        call.ExitCode = findings.Exists(finding => finding.Status == Failed) ? 1 : 0;
    }

    private static (string Detail, string? Remedy) Good(string detail) => (detail, null);

    private async Task<bool> CheckAsync(
        string check,
        string remedy,
        Func<Task<(string Detail, string? Remedy)>> run,
        bool absenceIsWarning = false
    )
    {
        try
        {
            var (detail, advice) = await run();
            findings.Add(new Finding(check, advice is null ? Ok : Warning, detail, advice));
            return true;
        }
        catch (Exception error) when (!call.Cancel.IsCancellationRequested)
        {
            findings.Add(
                new Finding(check, absenceIsWarning && error is BadInputException ? Warning : Failed, error.Message.Split('\n')[0], remedy)
            );
            return false;
        }
    }

    private async Task<(string, string?)> BrokerAsync()
    {
        if (call.Settings.General.Broker is not { } broker)
            return Good("None is set, so messages stay in memory.");
        await using var queues = await BrokerQueues.OpenAsync(broker, call.Cancel);
        var (failed, workers) = (
            (await queues.CountAsync(Queues.Errors, call.Cancel))?.Messages ?? 0,
            (await queues.CountAsync(Queues.Runs.Name, call.Cancel))?.Consumers ?? 0
        );
        return (
            $"{new BrokerAddress(broker)} answers, with {workers} worker(s) and {failed} failed message(s).",
            failed > 0 ? "Run: raincast replay --list"
            : workers == 0 ? "Start one: raincast worker"
            : null
        );
    }

    private async Task<(string, string?)> StoreAsync()
    {
        var key = $"doctor/{Guid.NewGuid():N}";
        var works =
            await call.Store.TryWriteAsync(key, "1"u8.ToArray(), null, call.Cancel)
            && await call.Store.ReadAsync(key, call.Cancel) is not null
            && (await call.Store.ListAsync("doctor/", call.Cancel)).Contains(key);
        await call.Store.DeleteAsync(key, call.Cancel);
        return works
            ? Good($"{call.Store.Location} can be written and read.")
            : throw new IOException($"{call.Store.Location} does not give back what is written.");
    }

    private async Task<(string, string?)> ChampionAsync()
    {
        var state = await call.Models.StateAsync(call.Cancel);
        if (state.Version is not { } version)
            return ("There is none, so forecasts are uncalibrated.", "Import a history and run: raincast train --promote");
        var (_, card, weights) = await call.Models.LoadAsync(version, call.Cancel);
        new Calibrator(card, weights, DeviceChoice.Cpu).Dispose();
        return (
            $"{version} loads. It is for {card.Source}, {card.WindowHours} h windows and leads of {card.LeadHours[0]} to {card.LeadHours[^1]} h.",
            card.WindowHours != call.Settings.Forecast.WindowHours
                ? $"The worker makes {call.Settings.Forecast.WindowHours} h windows, which it does not fit. Set Forecast:WindowHours to {card.WindowHours}."
            : card.Source == Sources.Simulated ? "It is not applied to real forecasts. Train on real ones, in another store."
            : state.Held ? "Promotion is held. When that is no longer wanted, run: raincast models release"
            : null
        );
    }

    private async Task<(string, string?)> LastRunAsync()
    {
        if (await call.Leading.LatestAsync(call.Cancel) is not { } latest)
            return ("None has been published.", "Announce one, or start the worker with --poll.");
        var age = DateTimeOffset.UtcNow - latest.RunTime;
        if (await call.Leading.RankedAsync(call.Cancel) is [var preferred, ..] && preferred.RunTime < latest.RunTime)
        {
            return (
                $"{latest.RunId} is {age.TotalHours:F0} hours old. It stands in for the preferred source, which ends at {preferred.RunId}.",
                "See runbooks/missed-cycle.md."
            );
        }

        return (
            $"{latest.RunId} is {age.TotalHours:F0} hours old.",
            age > call.Settings.Api.StaleAfter ? "That is stale. See runbooks/missed-cycle.md." : null
        );
    }

    private async Task<(string, string?)> SubscriptionsAsync()
    {
        const int MostNamed = 5;
        var stored = await call.Subscriptions.ListAsync(call.Cancel);
        if (stored.Damaged.Count > 0)
            throw new InvalidDataException(string.Join(' ', stored.Damaged.Values.Take(MostNamed)));
        var shown = await call.Alerting<SubscriptionDesk>().ShowAsync(stored.Sound, call.Cancel);
        var blind = shown.Where(subscription => subscription.Blind is [_, ..]).ToDictionary(one => one.Id, one => one.Blind ?? []);
        // The last evaluation also knows the default subscription, and the blobs that it could not read.
        foreach (var (id, spots) in await call.Alerting<AlertStateStore>().BlindAsync(call.Cancel))
            blind.TryAdd(id, spots);
        if (blind.Count == 0)
            return Good($"None of the {shown.Count} stored subscription(s) is blind.");
        var named = blind.Take(MostNamed).Select(entry => $"{entry.Key}: {string.Join(' ', entry.Value)}");
        return ($"{blind.Count} subscription(s) are blind. {string.Join(' ', named)}", BlindRemedy);
    }

    private sealed record Finding(string Check, string Status, string Detail, string? Remedy);
}
