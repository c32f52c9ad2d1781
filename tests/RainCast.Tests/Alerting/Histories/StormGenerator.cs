namespace RainCast.Tests.Alerting.Histories;

/// <summary>What the runs expect, as it changes from one cycle to the next.</summary>
internal sealed class StormGenerator(Random random, Tally tally)
{
    private static readonly float[] AmountsMm = [4.3f, 12.3f, 15.3f, 19.3f, 22.3f, 25.3f, 36.3f, 41.3f, 65.3f];

    public List<RainCell> First() => [.. Enumerable.Range(0, random.Next(1, 3)).Select(_ => NewCell(0))];

    /// <summary>Steady rain that has begun when the first run arrives, so that gauges decide its total.</summary>
    public RainCell Soaking() => NewCell(0) with { EndHour = 12, Windows = random.Next(3, 6), Mm = 12.3f };

    public List<RainCell> Changed(List<RainCell> cells, int hour)
    {
        if (cells.Count == 0 || (cells.Count < 3 && random.Next(8) == 0))
            return [.. cells, NewCell(hour)];
        var cell = cells[random.Next(cells.Count)];
        var others = cells.FindAll(other => !ReferenceEquals(other, cell));
        var (kind, changed) = Change(cell, others);
        tally.Add($"storm {kind}");
        return [.. others, .. changed];
    }

    private (string Kind, RainCell[] Cells) Change(RainCell cell, List<RainCell> others) =>
        random.Next(11) switch
        {
            0 => ("moves", [cell with { Place = random.Next(MadeRun.AllStations.Length) }]),
            1 => ("shifts", [cell with { EndHour = cell.EndHour + 6 * random.Next(-2, 3) }]),
            2 => ("jumps", [cell with { EndHour = cell.EndHour + 6 * random.Next(-6, 7) }]),
            3 => ("splits", [cell with { Windows = 1 }, cell with { EndHour = cell.LastHour + 6 * random.Next(2, 7) }]),
            4 when others.Count > 0 => ("merges", [cell with { EndHour = others[0].LastHour + 6 }]),
            5 => ("stalls", [cell with { Windows = cell.Windows + random.Next(1, 4) }]),
            6 => ("fades", [cell with { WetMembers = Math.Min(cell.WetMembers, random.Next(1, 3)) }]),
            7 => ("goes", []),
            8 => ("spreads or shrinks", [cell with { Places = Math.Max(1, cell.Places + random.Next(-2, 3)) }]),
            9 => ("shortens", [cell with { Windows = random.Next(1, cell.Windows + 1) }]),
            _ => ("changes strength", [cell with { Mm = AmountMm(), WetMembers = random.Next(2, MadeRun.Members + 1) }]),
        };

    public float AmountMm() => AmountsMm[random.Next(AmountsMm.Length)];

    private RainCell NewCell(int hour) =>
        new(
            EndHour: hour + 6 * random.Next(2, 13),
            Windows: random.Next(1, 4),
            Place: random.Next(4),
            Places: random.Next(1, 7),
            AmountMm(),
            WetMembers: random.Next(2, MadeRun.Members + 1),
            FirstMember: random.Next(4) == 0 ? 5 : 0
        );
}
