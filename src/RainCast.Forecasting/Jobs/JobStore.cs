using System.Runtime.InteropServices;
using RainCast.Core.Ensembles;
using RainCast.Intake.Fields;
using RainCast.Storage;

namespace RainCast.Forecasting.Jobs;

/// <summary>Which of a job's files are done, by file id.</summary>
internal sealed record JobProgress(IReadOnlySet<string> Extracted, IReadOnlySet<string> Refused)
{
    public List<string> Pending(RunJob job) => [.. job.Files.Select(RunJob.IdOfFile).Where(id => !Extracted.Contains(id) && !Refused.Contains(id))];
}

/// <summary>Unfinished work, under <c>work/JOB/</c>. A job is deleted last of all, so it also stands for messages not yet sent.</summary>
internal sealed class JobStore(IStore store)
{
    private const string Root = "work/";
    private const string Part = ".part";
    private const string Refusal = ".refused";

    public async Task<IReadOnlyList<string>> ListAsync(CancellationToken cancel) => [.. (await store.ListAsync(Root, cancel)).Select(key => key.Split('/')[1]).Distinct()];

    public Task<RunJob?> ReadAsync(string id, CancellationToken cancel) => store.ReadAsync<RunJob>(JobKey(id), cancel);

    public Task UpdateAsync(string id, Func<RunJob?, RunJob?> change, CancellationToken cancel) => store.UpdateAsync(JobKey(id), change, cancel);

    public async Task<JobProgress> ProgressAsync(string id, CancellationToken cancel)
    {
        var keys = await store.ListAsync(Folder(id), cancel);
        HashSet<string> With(string ending) => [.. keys.Where(key => key.EndsWith(ending, StringComparison.Ordinal)).Select(key => key[Folder(id).Length..^ending.Length])];
        return new JobProgress(With(Part), With(Refusal));
    }

    public Task WritePartAsync(string id, string fileId, FileFields file, CancellationToken cancel) => store.WriteAsync(
        Folder(id) + fileId + Part,
        PackedDocument.Pack(new PartHeader(1, file with { Fields = [.. file.Fields.Select(field => field with { Values = [] })] }), stream =>
        {
            foreach (var field in file.Fields) stream.Write(MemoryMarshal.AsBytes(field.Values.AsSpan()));
        }),
        cancel);

    /// <summary>Null if another replica has finished the job meanwhile.</summary>
    public async Task<FileFields?> ReadPartAsync(RunJob job, string fileId, CancellationToken cancel)
    {
        var key = Folder(job.Id) + fileId + Part;
        return await store.ReadAsync(key, cancel) is not { } blob ? null : PackedDocument.Unpack<PartHeader, FileFields>(key, blob.Content, (header, stream) =>
        {
            List<StationField> fields = [.. header.File.Fields.Select(field => field with { Values = new double[job.Stations.Count] })];
            foreach (var field in fields) stream.ReadExactly(MemoryMarshal.AsBytes(field.Values.AsSpan()));
            return header.File with { Fields = fields };
        });
    }

    public Task MarkRefusedAsync(string id, string fileId, CancellationToken cancel) => store.WriteAsync(Folder(id) + fileId + Refusal, "1"u8.ToArray(), cancel);

    /// <summary>The job goes first: with some of its parts gone it would look like a partial run.</summary>
    public async Task DeleteAsync(string id, CancellationToken cancel)
    {
        await store.DeleteAsync(JobKey(id), cancel);
        foreach (var key in await store.ListAsync(Folder(id), cancel)) await store.DeleteAsync(key, cancel);
    }

    private static string Folder(string id) => $"{Root}{id}/";

    private static string JobKey(string id) => Folder(id) + "job.json";

    private sealed record PartHeader(int FormatVersion, FileFields File);
}
