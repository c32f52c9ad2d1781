using System.CommandLine;
using RainCast.Core;
using RainCast.Core.Ensembles;
using RainCast.Core.Stations;
using RainCast.Intake.Downloads;
using RainCast.Intake.Fields;
using RainCast.Intake.Grids;
using RainCast.Intake.OpenData;
using RainCast.Storage;

namespace RainCast.Cli.Commands;

internal static class OpenDataCommands
{
    public static Command Fetch() =>
        new Command("fetch", "Downloads the needed messages of one run from ECMWF's open data. Run it again to resume.")
        {
            Flags.Text("--out", "DIR", "The folder for the files", required: true),
            Flags.Text("--run-time", "T", "The run [default: the newest whole one]"),
            Flags.OpenDataSource,
            Flags.Variables,
            Flags.Window,
            Flags.MaxLead,
            Flags.Mirrors,
            Flags.Store,
        }.Does(async call =>
        {
            using var downloader = new Downloader(call.Settings.Forecast.Downloads(call.Settings.OpenData));
            var fetcher = FetcherOf(call, downloader);
            var runTime = call.Time("--run-time")
                ?? await fetcher.NewestAsync(DateTime.UtcNow, call.Cancel)
                ?? throw new IOException("No mirror has a whole run of the last three days.");
            FutureRun.Refuse("--run-time", runTime, DateTime.UtcNow);
            if (!RunSchedule.Between(runTime, runTime.AddTicks(1)).Any())
                throw new BadInputException($"--run-time is {runTime.ToIso()}, and runs are at 00, 06, 12 and 18 UTC.");
            var (steps, missing) = (fetcher.Steps(runTime), new List<int>());
            foreach (var (done, step) in steps.Index())
            {
                var paths = await fetcher.FetchStepAsync(runTime, step, call.Required<string>("--out"), call.Cancel);
                if (paths.Count == 0)
                    missing.Add(step);
                paths.ForEach(call.Output.WriteLine);
                var members = paths.Sum(ForecastFile.CountGribMessages) / Variables(call).Length;
                call.Errors.WriteLine($"[{done + 1}/{steps.Count}] step {step} h: {members} members");
                if (members > 0 && members < call.Settings.Forecast.ExpectedMembers)
                    call.Warn($"Step {step} h has only {members} of {call.Settings.Forecast.ExpectedMembers} members.");
            }

            WarnOfMirrors(call, downloader);
            if (missing.Count == steps.Count)
                throw new BadInputException($"No mirror has the run {runTime.ToIso()} of {call.Settings.OpenData.Source}.");
            if (missing.Count > 0)
                throw new IOException($"No mirror has the steps {string.Join(", ", missing)} h yet. Run it again later to add them.");
        });

    public static Command Backfill() =>
        new Command("backfill", "Archives past runs from ECMWF's open data at the stations. Run it again to resume.")
        {
            Flags.Text("--from", "DATE", "The first run time", required: true),
            Flags.Text("--until", "DATE", "Runs before this [default: now]"),
            Flags.Text("--hours", "0,12", "Which of the day's runs [default: 0,6,12,18]"),
            Flags.Stations,
            Flags.OpenDataSource,
            Flags.Variables,
            Flags.Window,
            Flags.MaxLead,
            Flags.Interpolation,
            Flags.Mirrors,
            Flags.Encoding,
            Flags.Store,
        }.Does(async call =>
        {
            var hours = SettingText.Numbers("--hours", call.Value<string>("--hours") ?? "0,6,12,18", 0, 18);
            var runTimes = RunSchedule
                .Between(call.Time("--from") ?? default, call.Time("--until") ?? DateTime.UtcNow)
                .Where(time => hours.Contains(time.Hour) && !FutureRun.Is(time, DateTime.UtcNow))
                .ToList();
            if (runTimes.Count == 0)
                throw new BadInputException("No run lies from --from to before --until at those --hours.");
            var stations = await call.Stations.ReadAsync(call.Cancel);
            await new StationCatalog(call.Store).AddAsync(stations, call.Cancel);
            using var downloader = new Downloader(call.Settings.Forecast.Downloads(call.Settings.OpenData));
            var (fetcher, lookup) = (FetcherOf(call, downloader), new StationLookup(stations, call.Settings.Forecast.Interpolation));
            var (absent, failed) = (0, 0);
            foreach (var (done, runTime) in runTimes.Index())
            {
                string? outcome;
                try
                {
                    outcome = await ArchiveAsync(call, fetcher, lookup, runTime);
                }
                catch (Exception error) when (error is DownloadException or BadInputException)
                {
                    (outcome, failed) = ($"failed: {error.Message}", failed + 1);
                }

                if (outcome is null)
                    absent++;
                call.Errors.WriteLine($"[{done + 1}/{runTimes.Count}] {runTime.ToIso()}: {outcome ?? "on no mirror"}");
            }

            WarnOfMirrors(call, downloader);
            call.Output.WriteLine(
                $"{runTimes.Count - absent - failed} runs are in the archive, {absent} are on no mirror, and {failed} failed."
            );
            if (failed > 0 || absent == runTimes.Count)
                call.ExitCode = 1;
        });

    private static void WarnOfMirrors(Invocation call, Downloader downloader)
    {
        var mirrors = new OpenDataClient(downloader, call.Settings.OpenData).Standing();
        foreach (var (mirror, _) in mirrors.Where(one => one.FailingSince is not null))
            call.Warn($"{mirror} failed, and was passed over. It may have files that the other mirrors lack.");
    }

    private static string[] Variables(Invocation call) => [.. call.Settings.Forecast.VariableList().Prepend(EnsembleRun.Rain).Distinct()];

    private static RunFetcher FetcherOf(Invocation call, Downloader downloader) =>
        new(new OpenDataClient(downloader, call.Settings.OpenData), call.Settings.OpenData, Variables(call), call.Settings.Forecast.Plan());

    /// <returns>What was done, or null if the run is on no mirror.</returns>
    private static async Task<string?> ArchiveAsync(Invocation call, RunFetcher fetcher, StationLookup lookup, DateTime runTime)
    {
        var (source, plan, members) = (
            call.Settings.OpenData.Source,
            call.Settings.Forecast.Plan(),
            call.Settings.Forecast.ExpectedMembers
        );
        var (request, leads) = (new FieldRequest(Variables(call), plan, runTime, source), RunSchedule.Leads(source, runTime, plan));
        if (
            await call.Archive.FindAsync(new ArchiveSeries(source, plan.WindowHours), runTime, call.Cancel) is { } known
            && Covers(known, lookup.Stations, request.Variables, leads, members)
        )
            return WithFaults("already archived", known);

        List<FileFields> files = [];
        var folder = Directory.CreateTempSubdirectory("raincast");
        try
        {
            foreach (var (done, step) in fetcher.Steps(runTime).Index())
            {
                if (done == 3 && files.Count == 0)
                    break;
                foreach (var path in await fetcher.FetchStepAsync(runTime, step, folder.FullName, call.Cancel))
                {
                    var file = ForecastFile.Read(path, Path.GetFileName(path), lookup, request, call.Cancel);
                    if (file.MissingPredictors(request.Variables) is { } warning)
                        call.Warn(warning);
                    files.Add(file);
                    File.Delete(path);
                }
            }
        }
        finally
        {
            folder.Delete(recursive: true);
        }

        if (files.Count == 0)
            return null;
        var run = ForecastFile.Assemble(files, lookup.Stations, request)[0];
        await call.Archive.AddAsync(run, call.Cancel);
        var fewest = run.Windows.Min(window => window.Members.Length);
        return WithFaults($"{run.Windows.Count} of {leads.Count} windows, {fewest} of {members} members", run);
    }

    private static string WithFaults(string outcome, EnsembleRun run)
    {
        var notes = string.Join(' ', MissingPredictors.In(run).Concat(run.Faults?.Notes() ?? []));
        return notes == "" ? outcome : $"{outcome}. {notes}";
    }

    private static bool Covers(
        EnsembleRun run,
        IReadOnlyList<Station> stations,
        IReadOnlyList<string> variables,
        List<int> leads,
        int members
    ) =>
        !stations.Except(run.Stations).Any()
        && !variables.Except(run.Variables).Any()
        && !leads.Except(run.Windows.Where(window => window.Members.Length >= members).Select(window => window.LeadHours)).Any();
}
