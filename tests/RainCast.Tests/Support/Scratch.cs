using System.IO.Compression;
using System.Text.Json;
using RainCast.Cli;
using RainCast.Storage;
using RainCast.Storage.Backends;

namespace RainCast.Tests.Support;

public sealed record Outcome(int ExitCode, string Output, string Errors)
{
    public JsonElement Json => JsonElement.Parse(Output);

    public Outcome Succeeded()
    {
        Assert.True(ExitCode == 0, $"Exit code {ExitCode}:\n{Errors}{Output}");
        return this;
    }

    public void Refused(params string[] words)
    {
        Assert.True(ExitCode == 2, $"Exit code {ExitCode}, not 2:\n{Errors}{Output}");
        Assert.All(words, word => Assert.True(Errors.Contains(word), $"'{word}' is not in: {Errors}"));
    }
}

/// <summary>A test with a folder of its own, a store in it, and the command line.</summary>
public abstract class Scratch : IDisposable
{
    protected static CancellationToken Cancel => TestContext.Current.CancellationToken;

    protected string Folder { get; } = Directory.CreateTempSubdirectory("raincast-test").FullName;

    protected string StorePath => PathOf("store");

    protected IStore Store => new FolderStore(StorePath);

    public static async Task<Outcome> Cli(params string[] args)
    {
        var (output, errors) = (new StringWriter(), new StringWriter());
        var code = await CommandLine.RunAsync(args, output, errors, Cancel);
        return new Outcome(code, output.ToString(), errors.ToString());
    }

    public static async Task<T> Eventually<T>(Func<Task<T?>> read, Func<string>? explain = null, int patienceSeconds = 60)
        where T : class
    {
        for (var deadline = DateTime.UtcNow.AddSeconds(patienceSeconds); DateTime.UtcNow < deadline; await Task.Delay(50, Cancel))
        {
            if (await read() is { } value)
                return value;
        }

        throw new TimeoutException($"It never happened. {explain?.Invoke()}");
    }

    public static Task Until(Func<Task<bool>> holds, Func<string>? explain = null, int patienceSeconds = 60) =>
        Eventually(async () => await holds() ? "" : null, explain, patienceSeconds);

    /// <summary>For tables without quoted cells.</summary>
    public static List<Dictionary<string, string>> Rows(string path)
    {
        using var file = File.OpenRead(path);
        using var reader = new StreamReader(
            path.EndsWith(".gz", StringComparison.Ordinal) ? new GZipStream(file, CompressionMode.Decompress) : file
        );
        var lines = reader.ReadToEnd().Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        var header = lines[0].Split(',');
        return [.. lines.Skip(1).Select(line => header.Zip(line.Split(',')).ToDictionary())];
    }

    public void Dispose()
    {
        Directory.Delete(Folder, recursive: true);
        GC.SuppressFinalize(this);
    }

    /// <summary>Runs a command on this test's store, and expects it to succeed.</summary>
    protected async Task<Outcome> InStore(params string[] args) => (await Cli([.. args, "--store", StorePath])).Succeeded();

    protected string PathOf(string name) => Path.Combine(Folder, name);

    protected string Write(string name, string text) => Write(name, System.Text.Encoding.UTF8.GetBytes(text));

    protected string Write(string name, byte[] content)
    {
        File.WriteAllBytes(PathOf(name), content);
        return PathOf(name);
    }

    protected string StationsAt(params (double Latitude, double Longitude)[] places) =>
        Write(
            "stations.csv",
            "station_id,name,latitude,longitude,altitude_m\n"
                + string.Concat(places.Select((place, i) => $"S{i},Gauge {i},{place.Latitude},{place.Longitude},\n"))
        );

    protected Task<Outcome> TryExtract(string file, string stations, params string[] flags) =>
        Cli(["extract", file, "--stations", stations, "--out", PathOf("out.csv"), .. flags]);

    protected async Task<List<Dictionary<string, string>>> Extract(string file, string stations, params string[] flags)
    {
        (await TryExtract(file, stations, flags)).Succeeded();
        return Rows(PathOf("out.csv"));
    }
}

internal static class RowExtensions
{
    public static double Number(this Dictionary<string, string> row, string column) =>
        row[column] == "" ? double.NaN : double.Parse(row[column]);
}
