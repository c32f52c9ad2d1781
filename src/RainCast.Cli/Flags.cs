using System.CommandLine;
using System.CommandLine.Parsing;

namespace RainCast.Cli;

/// <summary>A flag that overrides a setting.</summary>
internal sealed class SettingFlag : Option<string>
{
    public SettingFlag(string name, string key, string valueName, string description)
        : base(name) => (Key, HelpName, Description) = (key, valueName, description);

    public string Key { get; }
}

/// <summary>The flags that several commands share.</summary>
internal static class Flags
{
    public const string Set = "--set";

    public static SettingFlag Store => new("--store", "Store", "DIR|URL", "A folder, or an Azure Blob container [default: raincast-store]");

    public static SettingFlag Broker =>
        new("--broker", "Broker", "URL", "RabbitMQ, as amqp://USER:PASSWORD@HOST:PORT/VHOST [default: none, in memory]");

    public static SettingFlag Stations => new("--stations", "Stations", "CSV", "The stations table");

    public static SettingFlag Encoding =>
        new("--encoding", "Encoding", "NAME", "The code page of text files that are not Unicode [default: windows-1252]");

    public static SettingFlag Device => new("--device", "Device", "auto|cpu|cuda", "Where the network runs [default: auto]");

    public static SettingFlag Window => new("--window", "Forecast:WindowHours", "H", "The window's length in hours [default: 6]");

    public static SettingFlag Interpolation =>
        new("--interpolation", "Forecast:Interpolation", "nearest|bilinear", "From the grid to the stations [default: bilinear]");

    public static SettingFlag Variables =>
        new("--variables", "Forecast:Variables", "tp,2t", "ECMWF short names, with the level where there is one, as in t850 [default: tp]");

    public static SettingFlag Thresholds =>
        new("--thresholds", "Forecast:ThresholdsMm", "10,25", "The amounts in mm that products give probabilities for");

    public static SettingFlag Urls =>
        new("--urls", "Api:Urls", "URL", "Where the API and the page listen [default: http://127.0.0.1:8080, or a free port]");

    public static SettingFlag Mirrors =>
        new("--mirrors", "OpenData:Mirrors", "URL,URL", "Roots of ECMWF's open data [default: ECMWF's, Google's and Amazon's]");

    public static SettingFlag OpenDataSource =>
        new("--source", "OpenData:Source", "ifs-ens|aifs-ens", "The open-data ensemble [default: ifs-ens]");

    public static SettingFlag MaxLead => new("--max-lead", "Forecast:MaxLeadHours", "H", "The last step to use [default: all]");

    public static Option<string> RunTime =>
        Text("--run-time", "T", "Picks one run from files with several, and dates a file that states none");

    public static Option<bool> Json => new("--json") { Description = "Prints JSON" };

    public static Argument<string[]> Files => new("FILE") { Arity = ArgumentArity.OneOrMore, Description = "Forecast files" };

    public static Option<string> Text(string name, string valueName, string description, bool required = false) =>
        new(name)
        {
            HelpName = valueName,
            Description = description,
            Required = required,
        };

    /// <summary>A flag with no value, which turns a setting on.</summary>
    public static SettingFlag Switch(string name, string key, string description) =>
        new(name, key, "", description) { Arity = ArgumentArity.Zero, CustomParser = _ => "true" };

    /// <summary>Gives a command its action, with the settings read and checked.</summary>
    public static Command Does(this Command command, Func<Invocation, Task> action)
    {
        command.Add(new Option<string[]>(Set) { HelpName = "KEY=VALUE", Description = "Any setting of docs/configuration.md" });
        command.Validators.Add(result =>
        {
            // A list of files would otherwise take a mistyped flag for one of them.
            foreach (var token in result.Children.OfType<ArgumentResult>().SelectMany(argument => argument.Tokens))
            {
                if (token.Value.StartsWith("--", StringComparison.Ordinal))
                    result.AddError($"There is no option {token.Value.Split('=')[0]}.");
            }
        });
        command.SetAction(
            async (parsed, cancel) =>
            {
                using var invocation = new Invocation(parsed, cancel);
                try
                {
                    // Off this thread at once, or a signal would end the process before the command could stop cleanly.
                    await Task.Run(() => action(invocation), CancellationToken.None);
                }
                catch (OperationCanceledException error) when (!cancel.IsCancellationRequested)
                {
                    // Libraries report their timeouts in this way. Nobody has stopped the command.
                    throw new TimeoutException($"A request timed out or was broken off: {error.Message}", error);
                }

                return invocation.ExitCode;
            }
        );
        return command;
    }
}
