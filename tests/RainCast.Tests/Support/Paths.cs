using System.Runtime.CompilerServices;

namespace RainCast.Tests.Support;

internal static class Paths
{
    public static string Repository { get; } = Path.GetFullPath(Path.Combine(AppContext.BaseDirectory, "../../../.."));

    public static string Executable { get; } = Path.Combine(Repository, "artifacts/bin/RainCast.Cli/release-cpu/raincast.dll");

    public static string InRepository(string path) => Path.Combine(Repository, path);

    public static string InTests(string path) => Path.Combine(Repository, "tests/RainCast.Tests", path);

    /// <summary>Other people's data and specifications, which are not in the repository. Skips the test where they are absent.</summary>
    public static string Shared(string path)
    {
        var full = Path.GetFullPath(
            Path.Combine(Environment.GetEnvironmentVariable("TEST_SHARED_DIR") ?? Path.Combine(Repository, "../shared"), path)
        );
        Assert.SkipUnless(Path.Exists(full), $"{path} is not in ../shared or TEST_SHARED_DIR");
        return full;
    }

    public static string Ecmwf(string path) => Shared($"data/ecmwf/{path}");

    /// <summary>A developer's own settings must not point a test at a real store or broker.</summary>
    [ModuleInitializer]
    internal static void ClearSettings()
    {
        var settings = Environment
            .GetEnvironmentVariables()
            .Keys.Cast<string>()
            .Where(name => name.StartsWith("RAINCAST_", StringComparison.OrdinalIgnoreCase));
        foreach (var name in settings)
            Environment.SetEnvironmentVariable(name, null);
        Environment.SetEnvironmentVariable("MASSTRANSIT_USAGE_TELEMETRY", "false");
    }
}
