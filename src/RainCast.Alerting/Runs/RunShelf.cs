using RainCast.Contracts;
using RainCast.Core;
using RainCast.Core.Ensembles;
using RainCast.Storage;
using RainCast.Warnings;

namespace RainCast.Alerting.Runs;

/// <summary>The published runs as one listing shows them. A manifest is read only when its run is asked for.</summary>
internal sealed class RunShelf
{
    private static readonly TimeSpan LongestRun = TimeSpan.FromDays(15);

    private readonly IStore store;
    private readonly List<Entry> newestFirst;
    private readonly Dictionary<string, Manifest?> read = [];
    private readonly List<(string Source, DateTime RunTime, string Cause)> unreadable = [];

    private RunShelf(IStore store, IEnumerable<ListedBlob> blobs)
    {
        this.store = store;
        var lastRevisions = blobs.Select(Entry.Parse)
            .OfType<Entry>()
            .OrderByDescending(entry => entry.Revision)
            .DistinctBy(entry => (entry.Source, entry.RunTime));
        newestFirst = [.. lastRevisions.OrderByDescending(entry => entry.RunTime)];
    }

    public static async Task<RunShelf> ListAsync(IStore store, CancellationToken cancel) =>
        new(store, await new ProductStore(store).ListManifestsAsync(cancel));

    /// <summary>The runs that were asked for and could not be read. Each would have told of the time until its source's next.</summary>
    public IEnumerable<Damage> Damage() =>
        from run in unreadable.Distinct()
        let next = newestFirst.FindLast(entry => entry.Source == run.Source && entry.RunTime > run.RunTime)
        select new Damage(run.Cause, new Period(run.RunTime, next?.RunTime ?? run.RunTime + LongestRun), run.Source);

    public void NoteUnreadable(RunSummary run, string cause) => unreadable.Add((run.Source, run.RunTime.UtcDateTime, cause));

    /// <summary>The runs up to a time that can be current: each source's newest, back to its last sound one. The newest first.</summary>
    public async Task<List<Manifest>> NewestAsync(DateTime until, CancellationToken cancel)
    {
        List<Manifest> manifests = [];
        HashSet<string> soundSources = [];
        foreach (var entry in newestFirst.Where(entry => entry.RunTime <= until))
        {
            if (manifests.Count > 0 && manifests[0].Run.RunTime - entry.RunTime > RunAges.LongestLag)
                break;
            if (soundSources.Contains(entry.Source) || await ReadAsync(entry, cancel) is not { } manifest)
                continue;
            manifests.Add(manifest);
            if (manifest.Run.IsSound())
                soundSources.Add(entry.Source);
        }

        return manifests;
    }

    /// <summary>The runs that have a say at a time, the newest first.</summary>
    /// <param name="until">The time of the last run that may count.</param>
    public async Task<List<Manifest>> CurrentAsync(DateTime now, DateTime until, CancellationToken cancel)
    {
        var manifests = (await NewestAsync(until, cancel)).ToDictionary(manifest => manifest.Run.RunId);
        return RunAges.Current(manifests.Values.Select(manifest => manifest.Run), now).ConvertAll(run => manifests[run.RunId]);
    }

    /// <summary>A source's runs whose windows can reach into the period, the newest first.</summary>
    public async Task<List<Manifest>> BeforeAsync(string source, Period period, CancellationToken cancel)
    {
        List<Manifest> manifests = [];
        // Windows end on whole hours after a run, so only a run at the same minute can lend one.
        var earlier = newestFirst.Where(entry =>
            entry.Source == source && entry.RunTime < period.End && entry.RunTime.Minute == period.End.Minute
        );
        foreach (var entry in earlier)
        {
            if (period.Start - entry.RunTime > LongestRun)
                break;
            if (await ReadAsync(entry, cancel) is not { } manifest)
                continue;
            manifests.Add(manifest);
            if (entry.RunTime <= period.Start)
                break;
        }

        return manifests;
    }

    private async Task<Manifest?> ReadAsync(Entry entry, CancellationToken cancel)
    {
        if (read.TryGetValue(entry.Blob.Key, out var manifest))
            return manifest;
        var products = new ProductStore(store, cause => unreadable.Add((entry.Source, entry.RunTime, cause)));
        manifest = await products.ReadSoundAsync(entry.Blob, cancel);
        read[entry.Blob.Key] = manifest;
        return manifest;
    }

    private sealed record Entry(ListedBlob Blob, string Source, DateTime RunTime, int Revision)
    {
        public static Entry? Parse(ListedBlob blob) =>
            blob.Key.Split('/') is [_, var source, var time, ['r', .. var number], _]
            && UtcTime.IsKey(time)
            && int.TryParse(number, out var revision)
                ? new Entry(blob, source, UtcTime.FromKey(time), revision)
                : null;
    }
}
