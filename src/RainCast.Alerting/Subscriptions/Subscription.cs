using System.Text.Json;
using System.Text.Json.Serialization;
using RainCast.Alerting.Delivery.Email;
using RainCast.Core;
using RainCast.Core.Areas;
using RainCast.Core.Stations;
using RainCast.Storage;
using RainCast.Warnings;
using RainCast.Warnings.Rules;

namespace RainCast.Alerting.Subscriptions;

/// <summary>Who wants to hear of what rain, where. With none of the three ways of choosing stations, it takes all.</summary>
public sealed record Subscription
{
    public const string DefaultId = "default";
    public const double DefaultPresetProbability = 0.3;
    private const int MostRules = 50;

    private static readonly JsonSerializerOptions FromUsers = new(Documents.Compact)
    {
        UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow,
        Converters = { new WholeNumberConverter() },
        AllowDuplicateProperties = false,
        AllowTrailingCommas = true,
        ReadCommentHandling = JsonCommentHandling.Skip,
    };

    public int FormatVersion { get; init; } = 1;

    /// <summary>Small letters, digits and hyphens, since it is part of routing keys and blob names.</summary>
    public string Id { get; init; } = "";

    public string Name { get; init; } = "";

    /// <summary>The name of the API key that may see it. With none it is the operator's, and its alerts are public.</summary>
    public string? Owner { get; init; }

    public IReadOnlyList<string>? Stations { get; init; }

    public Circle? Near { get; init; }

    /// <summary>GeoJSON with polygons in degrees. A large area is stored apart, and this is then a feature that stands for it.</summary>
    public JsonElement? Area
    {
        get;
        init
        {
            field = value;
            Shape = value is { } json && AreaStore.IdIn(json) is null ? new Lazy<GeoArea>(() => GeoJson.Read(json)) : null;
        }
    }

    /// <summary>The area's polygons, read once. Those of a large area are there once <see cref="AreaStore"/> has added them.</summary>
    internal Lazy<GeoArea>? Shape { get; init; }

    /// <summary><c>dwd</c> adds DWD's 15 rules.</summary>
    public string? Preset { get; init; }

    public double? PresetProbability { get; init; }

    public IReadOnlyList<AlertRule> Rules { get; init; } = [];

    public Webhook? Webhook { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public EmailRecipients? Email { get; init; }

    /// <summary>Its webhook also gets service notices. A program must ask for them, since they are no alerts.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool Notices { get; init; }

    /// <summary>An IANA name, for the times in its mail. With none they are UTC.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? TimeZone { get; init; }

    /// <summary>What it asks for and cannot be warned of under the newest runs. It is only shown, and never stored.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<string>? Blind { get; init; }

    /// <summary>Watches every station, so that a new installation is not silent. Null if it has no rules.</summary>
    /// <param name="rules">With semicolons between.</param>
    public static Subscription? Default(string rules) =>
        rules.Split(';', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries) is [_, ..] texts
            ? new Subscription { Id = DefaultId, Name = "All stations", Rules = [.. texts.Select(AlertRule.Parse)] }
            : null;

    public static bool IsId(string id) =>
        id.Length is > 0 and <= 64 && id.All(c => char.IsAsciiLetterLower(c) || char.IsAsciiDigit(c) || c == '-');

    /// <summary>Reads what a user wrote. An unknown field is refused: a mistyped rule must not pass for a quiet one.</summary>
    public static Subscription Parse(string json, string origin)
    {
        try
        {
            var given = JsonSerializer.Deserialize<Subscription>(json, FromUsers) ?? throw new JsonException("It is null.");
            return given.InDegrees();
        }
        catch (BadInputException error)
        {
            throw new BadInputException($"{origin}: {error.Message}", error);
        }
        catch (JsonException error)
        {
            var cause = error
                .Message.Split(" Path:")[0]
                .Replace("RainCast.Warnings.Rules.", "")
                .Replace("RainCast.Alerting.Subscriptions.", "");
            throw new BadInputException($"{origin}, line {error.LineNumber + 1}, at {error.Path ?? "$"}: this is no subscription. {cause}");
        }
    }

    /// <param name="asWritten">The user's own GeoJSON of it, which a small area keeps.</param>
    public Subscription WithArea(GeoArea area, JsonElement? asWritten = null) =>
        this with { Area = area.IsLarge ? AreaStore.StandIn(area) : asWritten ?? GeoJson.Write(area), Shape = new Lazy<GeoArea>(area) };

    public List<AlertRule> AllRules() => [.. Rules, .. Preset is null ? [] : AlertRule.Dwd(PresetProbability ?? DefaultPresetProbability)];

    public Subscription WithoutSecrets(DateTimeOffset now) => this with { Webhook = Webhook?.WithoutSecrets(now) };

    /// <returns>The places of its stations among these.</returns>
    public int[] Select(IReadOnlyList<Station> stations)
    {
        var isChosen = Chooser();
        return [.. Enumerable.Range(0, stations.Count).Where(place => isChosen(stations[place]))];
    }

    public Subscription Checked()
    {
        if (FormatVersion != 1)
            throw new BadInputException("formatVersion must be 1.");
        if (!IsId(Id) || Id == DefaultId)
            throw new BadInputException($"A subscription's id is 1 to 64 small letters, digits and hyphens, and not '{DefaultId}'.");
        if (Name.Length > 200 || Name.Any(char.IsControl))
            throw new BadInputException("A subscription's name is one line of up to 200 characters.");
        if (Stations is { Count: 0 or > Limits.Stations } || Stations?.Any(string.IsNullOrEmpty) == true)
            throw new BadInputException($"stations must list 1 to {Limits.Stations} ids, as text. Leave it out to choose otherwise.");
        Near?.Check();
        // Reading the polygons checks them.
        _ = Shape?.Value;
        if (Preset is not (null or "dwd"))
            throw new BadInputException("The only preset is dwd.");
        if (Rules.Contains(null) || AllRules().Count is 0 or > MostRules)
            throw new BadInputException($"A subscription needs a preset or 1 to {MostRules} rules.");
        AllRules().ForEach(rule => rule.Checked());
        if (TimeZone is not null && !LocalClock.IsZone(TimeZone))
            throw new BadInputException("timeZone must be an IANA name, such as Europe/Berlin.");
        Webhook?.Check();
        Email?.Check();
        return this;
    }

    internal Subscriber AsSubscriber()
    {
        var rules = AllRules();
        var terms = ContentHash.Brief(JsonSerializer.Serialize(new { Stations, Near, Area, rules }));
        var chooser = new Lazy<Func<Station, bool>>(Chooser);
        return new Subscriber(Id, terms, rules, station => chooser.Value(station));
    }

    private Subscription InDegrees()
    {
        if (Area is not { } json || Shape is null)
            return this;
        var conversion = Conversion.Of(GeoJson.Features(json));
        return WithArea(new GeoArea(conversion.Polygons), asWritten: conversion.From is null ? json : null);
    }

    private Func<Station, bool> Chooser()
    {
        if (Stations is null && Near is null && Area is null)
            return _ => true;
        if (Area is not null && Shape is null)
            throw new InvalidOperationException($"The area of {Id} has not been read from the store.");
        var ids = Stations?.ToHashSet();
        var area = Shape?.Value;
        return station =>
            ids?.Contains(station.Id) == true
            || area?.Contains(station.Latitude, station.Longitude) == true
            || Near?.Contains(station) == true;
    }
}
