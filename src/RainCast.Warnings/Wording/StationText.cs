using RainCast.Contracts;
using RainCast.Core.Products;
using RainCast.Warnings.Incidents;

namespace RainCast.Warnings.Wording;

/// <summary>One station of an alert in words.</summary>
internal sealed class StationText(StationAtRisk station, ExtremeRainAlert alert, TimeText times)
{
    /// <summary>A window that is this much wetter than the likeliest is told too.</summary>
    private const double MuchWetter = 1.25;

    /// <summary>Whether its figures are the gauge's readings, and no forecast.</summary>
    public bool IsOnlyMeasured => station.IsMeasuredAtItsLevel() && station.WindowEnd == station.Measured?.End && station.Probability == 1;

    public string Criterion => $"more than {station.ThresholdMm ?? alert.ThresholdMm} mm in {WindowHours} h";

    private int WindowHours => station.WindowHours ?? alert.WindowHours;

    public static string Duration(MeasuredRain measured)
    {
        var length = measured.End - measured.Start;
        return length.TotalHours < 1 ? $"{Math.Ceiling(length.TotalMinutes)} min" : $"{Math.Ceiling(length.TotalHours)} h";
    }

    public string Line()
    {
        var periods = station.PeriodsIn(alert).Select(period => $"{period.Level.Name()} {times.Between(period.Start, period.End)}");
        var opening = $"{$"{station.StationId} {station.Name}".Trim()}: {string.Join("; ", periods)}.";
        return string.Join(' ', [opening, IsOnlyMeasured ? Measured() : Figures(), .. Remarks()]);
    }

    /// <summary>The span that the rule's chance is for, as a clause. Empty if it is for one window.</summary>
    public string Span() => station.Within is { } span ? $", at some time from {times.Between(span.Start, span.End)}" : "";

    /// <param name="isOneOfSeveral">The chance that was just given is of more windows or stations than these amounts are.</param>
    public string Amounts(bool isOneOfSeveral = false)
    {
        var amounts = $"median {station.MedianMm} mm, one chance in ten of over {station.Quantile90Mm} mm.";
        var own = $"At {station.Label()} in the likeliest {WindowHours} h alone: {Words.Percent(station.Probability)} chance, {amounts}";
        return isOneOfSeveral ? own : Words.Capital(amounts);
    }

    public string Measured(string? place = null)
    {
        if (station.Measured is not { } measured)
            return "";
        var where = place is null ? "" : $" at {place}";
        var amount = $"{measured.Mm} mm measured{where} in the {Duration(measured)} to {times.At(measured.End)}";
        var isOneLongReading = (measured.End - measured.Start).TotalHours > measured.WindowHours;
        return isOneLongReading
            ? $"{amount}, so some {measured.WindowHours} h had more than {measured.ThresholdMm} mm."
            : $"{amount}, which passes {measured.ThresholdMm} mm in {measured.WindowHours} h.";
    }

    /// <summary>What else there is to say of its figures, a sentence each.</summary>
    public IEnumerable<string> Remarks()
    {
        if (!IsOnlyMeasured && station.Measured is not null)
            yield return Measured();
        if (!IsOnlyMeasured && Fallen() is { } fallen)
            yield return fallen;
        var period = station.PeriodsIn(alert)[0];
        if (station is { HeaviestStart: { } start, HeaviestEnd: { } end } && (start, end) != (period.Start, period.End))
            yield return $"Heaviest from {times.Between(start, end)}.";
        if (station.HighestMm > MuchWetter * station.Quantile90Mm)
            yield return $"The wettest {WindowHours} h have one chance in ten of over {station.HighestMm} mm.";
        if (station.GaugeDoubt is { } doubt)
            yield return Doubt(doubt);
        if (station.BeyondTraining)
            yield return $"Beyond training: {BeyondNotes.Why(station.BeyondReasons)}.";
        if (station.KeptBecause is { } reason)
            yield return $"{(IsOnlyMeasured ? "This is kept" : $"These figures are from {station.RunId}")}, since {WhyKept(reason)}.";
        else if (!IsOnlyMeasured && station.RunId is { } runId && runId != alert.Run.RunId)
            yield return $"These figures are from {runId}.";
    }

    private static string Doubt(string code) =>
        code switch
        {
            GaugeDoubts.TooLarge => "The gauge's readings are far too large, and are left out.",
            GaugeDoubts.RunningTotal => "The gauge's readings are doubted as a running total, and are left out.",
            GaugeDoubts.Stuck => "The gauge repeats one amount and may be stuck, so only its first such readings count.",
            GaugeDoubts.Shifted => "The gauge's times are doubted, so its rain may have fallen at other hours.",
            _ => "The gauge is doubted for reporting too little, so more may have fallen.",
        };

    private static string WhyKept(string reason) =>
        reason switch
        {
            KeptReasons.Damaged => "stored readings or runs that the warning rests on are damaged or missing",
            KeptReasons.Pouring => "the gauge's last readings had heavy rain that the newest run does not have",
            KeptReasons.Uncalibrated => "the model could not be applied to those hours of the newest run",
            KeptReasons.LostMembers => "the newest run has lost members that could hold the warning",
            _ => "no later run could see all of that time and the day around it",
        };

    private string Figures()
    {
        var end = times.At(station.WindowEnd);
        var chance = Words.Capital(Words.Percent(station.Chance()));
        var likeliest = station.Within is null
            ? $"{chance} chance of more than {station.ThresholdMm ?? alert.ThresholdMm} mm in the {WindowHours} h to {end}."
            : $"{chance} chance of {Criterion}{Span()}. "
                + $"Likeliest in the {WindowHours} h to {end}, at {Words.Percent(station.Probability)}.";
        return $"{likeliest} {Amounts()}";
    }

    private string? Fallen()
    {
        if (station.Fallen is not { } fallen)
            return null;
        var unknown = $"Nothing is known of {fallen.UnknownHours} past hours of that total, which count as dry.";
        if (fallen.Mm == 0)
            return fallen.UnknownHours > 0 ? unknown : null;
        var amount = fallen.Basis switch
        {
            FallenRain.ByGauge => $"{fallen.Mm} mm has fallen, by the gauge",
            FallenRain.ByForecast => $"about {fallen.Mm:F0} mm has fallen, by earlier forecasts and not by a gauge",
            _ => $"about {fallen.Mm:F0} mm has fallen, by the gauge and earlier forecasts for the hours that it lacks",
        };
        return $"Of that total, {amount}{(fallen.UnknownHours > 0 ? $"; nothing is known of {fallen.UnknownHours} h" : "")}.";
    }
}
