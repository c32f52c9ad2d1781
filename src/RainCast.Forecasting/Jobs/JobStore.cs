using System.Runtime.InteropServices;
using RainCast.Core.Ensembles;
using RainCast.Intake.Fields;
using RainCast.Storage;

namespace RainCast.Forecasting.Jobs;

/// <summary>Which of a job's files are done, by file id.</summary>
/// <param name="Extracted">With the number of fields in each.</param>
/// <param name="SettledFields">How many fields there were when it was last published or refused.</param>
internal sealed record JobProgress(IReadOnlyDictionary<string, int> Extracted, IReadOnlySet<string> Refused, int? SettledFields)
{
    public int Fields => Extracted.Values.Sum();

    public bool IsSettled => SettledFields >= Fields;

    /// <summary>Whether to publish what is there. Once that has been done, what comes late does not wait for another deadline.</summary>
    public bool IsDue(RunJob job, DateTime now) => SettledFields is not null || now >= job.Deadline;

    public List<string> Pending(RunJob job) =>
        [.. job.Files.Select(RunJob.IdOfFile).Where(id => !Extracted.ContainsKey(id) && !Refused.Contains(id))];
}

/// <summary>Unfinished work, under <c>work/JOB/</c>. A job is deleted last of all, so it also stands for messages not yet sent.</summary>
internal sealed class JobStore(IStore store)
{
    private const string Root = "work/";
    private const string Part = ".part";
    private const string Refusal = ".refused";
    private const string Settlement = ".settled";

    public async Task<IReadOnlyList<string>> ListAsync(CancellationToken cancel) =>
        [.. (await store.ListAsync(Root, cancel)).Select(key => key.Split('/')[1]).Distinct()];

    public Task<RunJob?> ReadAsync(string id, CancellationToken cancel) => store.ReadAsync<RunJob>(JobKey(id), cancel);

    public Task UpdateAsync(string id, Func<RunJob?, RunJob?> change, CancellationToken cancel) =>
        store.UpdateAsync(JobKey(id), change, cancel);

    public async Task<JobProgress> ProgressAsync(string id, CancellationToken cancel)
    {
        // The names alone tell the state, so that one listing serves: FILE.FIELDS.part, FILE.refused and FIELDS.settled.
        var names = (await store.ListAsync(Folder(id), cancel))
            .Select(key => Path.GetFileName(key).Split('.'))
            .ToLookup(name => $".{name[^1]}");
        return new JobProgress(
            names[Part].GroupBy(name => name[0]).ToDictionary(file => file.Key, file => file.Max(name => int.Parse(name[1]))),
            names[Refusal].Select(name => name[0]).ToHashSet(),
            names[Settlement].Max(name => (int?)int.Parse(name[0]))
        );
    }

    /// <summary>Keeps a file's fields. If they are news, and not a repeat, the job's deadline moves on to the one given.</summary>
    public async Task AddPartAsync(string id, string fileId, FileFields file, DateTime deadline, CancellationToken cancel)
    {
        var progress = await ProgressAsync(id, cancel);
        var isRepeat = progress.Extracted.TryGetValue(fileId, out var knownFields) && knownFields >= file.Fields.Count;
        // The deadline first, so that no replica sees the new part under the old one.
        if (!isRepeat)
            await UpdateAsync(id, job => job is not null && job.Deadline < deadline ? job with { Deadline = deadline } : null, cancel);
        await WritePartAsync(id, fileId, file, cancel);
    }

    /// <summary>Null if another replica has finished the job meanwhile.</summary>
    public async Task<FileFields?> ReadPartAsync(RunJob job, string fileId, int fieldCount, CancellationToken cancel)
    {
        var key = $"{Folder(job.Id)}{fileId}.{fieldCount}{Part}";
        return await store.ReadAsync(key, cancel) is not { } blob
            ? null
            : PackedDocument.Unpack<PartHeader, FileFields>(key, blob.Content, (header, stream) =>
            {
                List<StationField> fields = [.. header.File.Fields.Select(field => field with { Values = new double[job.Stations.Count] })];
                foreach (var field in fields)
                    stream.ReadExactly(MemoryMarshal.AsBytes(field.Values.AsSpan()));
                return header.File with { Fields = fields };
            });
    }

    public Task MarkRefusedAsync(string id, string fileId, CancellationToken cancel) =>
        store.WriteAsync(Folder(id) + fileId + Refusal, "1"u8.ToArray(), cancel);

    public Task SettleAsync(string id, JobProgress progress, CancellationToken cancel) =>
        store.WriteAsync($"{Folder(id)}{progress.Fields}{Settlement}", "1"u8.ToArray(), cancel);

    /// <summary>The job goes first: with some of its parts gone it would look like a partial run.</summary>
    public async Task DeleteAsync(string id, CancellationToken cancel)
    {
        await store.DeleteAsync(JobKey(id), cancel);
        foreach (var key in await store.ListAsync(Folder(id), cancel))
            await store.DeleteAsync(key, cancel);
    }

    private Task WritePartAsync(string id, string fileId, FileFields file, CancellationToken cancel) =>
        store.WriteAsync(
            $"{Folder(id)}{fileId}.{file.Fields.Count}{Part}",
            PackedDocument.Pack(
                new PartHeader(1, file with { Fields = [.. file.Fields.Select(field => field with { Values = [] })] }),
                stream =>
                {
                    foreach (var field in file.Fields)
                        stream.Write(MemoryMarshal.AsBytes(field.Values.AsSpan()));
                }
            ),
            cancel
        );

    private static string Folder(string id) => $"{Root}{id}/";

    private static string JobKey(string id) => Folder(id) + "job.json";

    private sealed record PartHeader(int FormatVersion, FileFields File);
}
