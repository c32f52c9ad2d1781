using Microsoft.Extensions.Logging;
using RainCast.Contracts;
using RainCast.Core;
using RainCast.Core.Ensembles;
using RainCast.Core.Products;
using RainCast.Forecasting.Products;
using RainCast.Storage;
using RainCast.Storage.Messages;

namespace RainCast.Forecasting.Publishing;

/// <summary>
/// Takes a run from station values to products and messages. Any step can be repeated, by any replica, to the same effect.
/// </summary>
internal sealed partial class RunPublisher(
    ChampionModel champion,
    ProductStore products,
    RunArchive archive,
    FutureRunMender mender,
    DueEvaluations due,
    Outbox outbox,
    ForecastOptions options,
    TimeProvider clock,
    ILogger<RunPublisher> log
)
{
    /// <param name="reissue">Makes a new revision of known input if the model has changed since.</param>
    /// <returns>The revision that stands for this input, or null if a fuller one was published before.</returns>
    public async Task<Manifest?> PublishAsync(ArrivedRun arrived, bool reissue, CancellationToken cancel)
    {
        FutureRun.Refuse(arrived.Run.Id, arrived.Run.RunTime, clock.GetUtcNow().UtcDateTime);
        await mender.MendAsync(arrived.Run.Id, cancel);
        var manifest = await CommitAsync(arrived, reissue, cancel);
        // Also an earlier revision, whose writer may have died between its manifest and its messages.
        foreach (var revision in await products.ManifestsAsync(arrived.Run.Id, cancel))
            await AnnounceAsync(revision, cancel);
        await archive.AddAsync(arrived.Run, cancel);
        return manifest;
    }

    public async Task<(PublishedRun Run, bool ChampionFailed)> ComputeAsync(ArrivedRun arrived, int revision, CancellationToken cancel)
    {
        using var stage = Telemetry.Stage("model", arrived.Run.Id);
        var (calibration, notes, championFailed) = await champion.ApplyAsync(arrived.Run, cancel);
        return (RunAssessor.Assess(arrived, calibration, notes, options.Products(), revision), championFailed);
    }

    private async Task<Manifest?> CommitAsync(ArrivedRun arrived, bool reissue, CancellationToken cancel)
    {
        var fingerprint = arrived.Fingerprint(options.Products());
        var coverage = arrived.Coverage();
        var race = new Race($"products/{arrived.Run.Id}/", mostTries: 10);
        while (true)
        {
            var manifests = await products.ManifestsAsync(arrived.Run.Id, cancel);
            var last = manifests.LastOrDefault();
            if (!reissue && manifests.FindLast(manifest => manifest.Fingerprint == fingerprint) is { } known)
                return known;
            if (last?.Run.WindowHours == arrived.Run.WindowHours && await IsFullerAsync(last, coverage, cancel))
            {
                LogLessFull(arrived.Run.Id, last.Run.Revision);
                return null;
            }

            var lastRefused = await products.LastRefusedRevisionAsync(arrived.Run.Id, cancel);
            var revision = Math.Max(last?.Run.Revision ?? 0, lastRefused) + 1;
            var (run, championFailed) = await ComputeAsync(arrived, revision, cancel);
            if (last?.Fingerprint == fingerprint && last.Run.ModelVersion == run.Summary.ModelVersion)
                return last;
            var draft = new Manifest(1, run.Summary, clock.GetUtcNow().UtcDateTime, fingerprint, coverage.Fields, championFailed, []);
            using var stage = Telemetry.Stage("products", arrived.Run.Id);
            using var files = new ProductFiles(run, cancel);
            using var values = new MemoryStream(PublishedRunFormat.Pack(run));
            if (await products.TryCommitAsync(draft, [(PublishedRunFormat.FileName, values), .. files.Contents], cancel) is { } committed)
                return committed;
            await race.LostAsync(cancel);
        }
    }

    private async Task<bool> IsFullerAsync(Manifest last, RunCoverage arrived, CancellationToken cancel)
    {
        var published = new RunCoverage(last.Run.Members, last.Fullness, last.Run.Partial);
        // A manifest counts the members of the thinnest window. Only the values tell whether the others are as thin.
        if (published.IsThinBeside(arrived))
            published = ArrivedRun.Of(await products.LoadAsync(last, cancel)).Coverage();
        return published.IsFullerThan(arrived);
    }

    private async Task AnnounceAsync(Manifest manifest, CancellationToken cancel)
    {
        var run = manifest.Run;
        if (await products.IsAnnouncedAsync(run, cancel))
            return;
        await products.AdvanceLatestAsync(run, cancel);
        await due.AddAsync(run, cancel);
        var published = new ForecastPublished
        {
            Id = ContentHash.Id($"published/{run.RunId}/{run.Revision}"),
            Run = run,
            Manifest = ProductStore.ManifestKey(run),
        };
        if (await outbox.PublishAsync(published, published.Id, cancel) != Sending.Confirmed)
            due.Hurry(run);
        await products.MarkAnnouncedAsync(run, cancel);
        var notes = string.Join(' ', run.Notes);
        LogPublished(
            run.Calibrated && !run.Degraded && !run.Partial ? LogLevel.Information : LogLevel.Warning,
            run.RunId,
            run.Revision,
            run.Members,
            notes
        );
    }

    [LoggerMessage("Published {RunId}, revision {Revision}, with {Members} members. {Notes}")]
    private partial void LogPublished(LogLevel level, string runId, int revision, int members, string notes);

    [LoggerMessage(LogLevel.Warning, "{RunId} was not published again: revision {Revision} was made from more of the run.")]
    private partial void LogLessFull(string runId, int revision);
}
