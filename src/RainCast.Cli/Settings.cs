using System.Globalization;
using System.Reflection;
using System.Text.Json;
using Microsoft.Extensions.Configuration;
using RainCast.Alerting;
using RainCast.Alerting.Delivery.Email;
using RainCast.Core;
using RainCast.Core.Models;
using RainCast.Forecasting;
using RainCast.Gauges.Feeds;
using RainCast.Intake.OpenData;
using RainCast.Retraining;
using RainCast.Storage;
using RainCast.Web;

namespace RainCast.Cli;

/// <summary>Settings from appsettings.json in the current folder, then RAINCAST_ variables, then flags. Later ones win.</summary>
internal sealed class Settings
{
    public const string FileName = "appsettings.json";

    private static readonly (string Prefix, Type Options)[] Sections =
    [
        ("", typeof(StoreOptions)),
        ("", typeof(GeneralOptions)),
        ("Forecast:", typeof(ForecastOptions)),
        ("OpenData:", typeof(OpenDataOptions)),
        ("Feeds:NAME:", typeof(FeedOptions)),
        ("Alerts:", typeof(AlertOptions)),
        ("Email:", typeof(EmailOptions)),
        ("Api:", typeof(ApiOptions)),
        ("Retraining:", typeof(RetrainingOptions)),
        ("Network:", typeof(NetworkSettings)),
        ("Training:", typeof(TrainingSettings)),
    ];

    private readonly IConfiguration configuration;

    public Settings(IEnumerable<KeyValuePair<string, string?>> flags)
    {
        try
        {
            configuration = new ConfigurationBuilder()
                .AddJsonFile(Path.GetFullPath(FileName), optional: true)
                .AddEnvironmentVariables("RAINCAST_")
                .AddInMemoryCollection(flags)
                .Build();
        }
        catch (InvalidDataException error)
        {
            throw new BadInputException($"{FileName}: {error.GetBaseException().Message}", error);
        }

        Store = Bind(null, new StoreOptions());
        General = Bind(null, new GeneralOptions());
        Forecast = Bind("Forecast", new ForecastOptions());
        OpenData = Bind("OpenData", new OpenDataOptions());
        Alerts = Bind("Alerts", new AlertOptions());
        Bind("Email", Alerts.Email);
        Api = Bind("Api", new ApiOptions());
        Alerts.CallRunsStaleAfter(Api.StaleAfter);
        Retraining = Bind("Retraining", new RetrainingOptions());
        Feeds = [.. configuration.GetSection("Feeds").GetChildren().Select(feed => new Feed(feed.Key, Bind(feed.Path, new FeedOptions())))];
        Retraining.Validate();
        Alerts.Validate();
        Api.Validate();
        Forecast.Validate();
        OpenData.Validate();
    }

    public StoreOptions Store { get; private set; }

    public GeneralOptions General { get; private set; }

    public ForecastOptions Forecast { get; private set; }

    public OpenDataOptions OpenData { get; private set; }

    public IReadOnlyList<Feed> Feeds { get; private set; }

    public AlertOptions Alerts { get; private set; }

    public ApiOptions Api { get; }

    public RetrainingOptions Retraining { get; }

    public static IEnumerable<string> Keys =>
        Sections.SelectMany(section =>
            section
                .Options.GetProperties(BindingFlags.Public | BindingFlags.Instance)
                .Where(property => property.PropertyType != typeof(EmailOptions))
                .Select(property => section.Prefix + property.Name)
        );

    /// <summary>Also takes one item of a list, as in Retraining:Upgrades:0.</summary>
    public static bool Has(string key)
    {
        var parts = key.Split(':');
        if (parts.Length > 2 && parts[0].Equals("Feeds", StringComparison.OrdinalIgnoreCase))
            parts[1] = "NAME";
        var name = string.Join(':', parts.Length > 2 && int.TryParse(parts[^1], out _) ? parts[..^1] : parts);
        return Keys.Contains(name, StringComparer.OrdinalIgnoreCase);
    }

    /// <summary>By the file, a variable or a flag, and not by default.</summary>
    public bool IsGiven(string key) => configuration[key] is not null;

    /// <summary>Goes back to the defaults, on the given store. Only the device and the API's settings stay.</summary>
    public void ResetForDemo(string store) =>
        (Store, General, Forecast, OpenData, Feeds, Alerts) = (
            Store.At(store),
            new GeneralOptions { Device = General.Device },
            new ForecastOptions(),
            new OpenDataOptions(),
            [],
            new AlertOptions()
        );

    /// <summary>
    /// Lays a section over defaults. An unknown key in a section is refused, since a typing slip would otherwise pass unseen.
    /// </summary>
    public T Bind<T>(string? section, T defaults)
        where T : class
    {
        var source = section is null ? configuration : configuration.GetSection(section);
        foreach (var entry in source.GetChildren())
        {
            var property = typeof(T)
                .GetProperties()
                .FirstOrDefault(known => known.CanWrite && known.Name.Equals(entry.Key, StringComparison.OrdinalIgnoreCase));
            if (property is null && section is null)
                continue;
            if (property is null)
                throw new BadInputException($"There is no setting {entry.Path}. docs/configuration.md lists them.");
            // A JSON array is the same as a list with commas.
            var text = entry.GetChildren().Any() ? string.Join(',', entry.GetChildren().Select(item => item.Value)) : entry.Value;
            if (!string.IsNullOrEmpty(text))
                property.SetValue(
                    defaults,
                    Convert(entry.Path, text, Nullable.GetUnderlyingType(property.PropertyType) ?? property.PropertyType)
                );
            else if (property.PropertyType == typeof(string) && text is not null && property.GetValue(defaults) is not null)
                property.SetValue(defaults, "");
        }

        return defaults;
    }

    private static object Convert(string name, string text, Type type)
    {
        if (type == typeof(string))
            return text;
        if (type.IsEnum)
        {
            var names = Enum.GetNames(type);
            return Array.Find(names, known => known.Equals(text.Replace("-", ""), StringComparison.OrdinalIgnoreCase)) is { } match
                ? Enum.Parse(type, match)
                : throw Refusal($"one of {string.Join(", ", names.Select(JsonNamingPolicy.KebabCaseLower.ConvertName))}");
        }

        // TimeSpan would read a bare number as days.
        if (type == typeof(TimeSpan))
            return text.Contains(':') && TimeSpan.TryParse(text, out var span) ? span : throw Refusal("a duration such as 01:30:00");
        if (type == typeof(bool))
            return bool.TryParse(text, out var flag) ? flag : throw Refusal("true or false");
        if (type == typeof(int))
            return int.TryParse(text, out var whole) ? whole : throw Refusal("a whole number");
        return double.TryParse(text, NumberStyles.Float, null, out var number) && double.IsFinite(number)
            ? number
            : throw Refusal("a number");

        BadInputException Refusal(string wanted) => new($"{name} is '{text}', and must be {wanted}.");
    }
}
