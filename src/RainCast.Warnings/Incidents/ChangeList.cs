using RainCast.Contracts;
using RainCast.Warnings.Wording;

namespace RainCast.Warnings.Incidents;

/// <summary>Gathers stations' changes into an alert's list of them.</summary>
/// <param name="isWarnedElsewhere">Whether a station is at risk in another storm. "Over" alone would then read as safe.</param>
internal sealed class ChangeList(Func<string, bool> isWarnedElsewhere)
{
    private static readonly string[] KindsInOrder =
    [
        ChangeKinds.NewPlaces,
        ChangeKinds.Measured,
        ChangeKinds.Graver,
        ChangeKinds.Stronger,
        ChangeKinds.Earlier,
        ChangeKinds.Later,
        ChangeKinds.Longer,
        ChangeKinds.Shorter,
        ChangeKinds.Weaker,
        ChangeKinds.Milder,
        ChangeKinds.Over,
        ChangeKinds.ReadingsDoubted,
        ChangeKinds.OtherWarning,
        ChangeKinds.NoLongerAsked,
        ChangeKinds.ModelChanged,
        ChangeKinds.Merged,
    ];

    private readonly Dictionary<string, List<StationAtRisk>> byKind = [];

    public ChangeList Add(string kind, params IEnumerable<StationAtRisk> stations)
    {
        if (!byKind.TryGetValue(kind, out var known))
            byKind[kind] = known = [];
        known.AddRange(stations);
        if (kind == ChangeKinds.Over && stations.Where(station => isWarnedElsewhere(station.StationId)).ToList() is [_, ..] warned)
            Add(ChangeKinds.OtherWarning, warned);
        return this;
    }

    public List<AlertChange> ToList() =>
        [
            .. KindsInOrder
                .Where(byKind.ContainsKey)
                .Select(kind => new AlertChange
                {
                    Kind = kind,
                    StationIds = byKind[kind].ConvertAll(station => station.StationId),
                    StationNames = byKind[kind].ConvertAll(station => station.Label()),
                }),
        ];
}
