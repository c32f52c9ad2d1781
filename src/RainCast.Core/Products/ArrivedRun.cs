using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text.Json;
using RainCast.Core.Ensembles;

namespace RainCast.Core.Products;

/// <summary>A run as far as it has arrived.</summary>
public sealed record ArrivedRun(EnsembleRun Run, IReadOnlyList<int> MissingLeadHours, bool LacksFiles = false)
{
    internal const string LacksFilesNote = "Partial: some of the run's files could not be read.";

    /// <summary>Null if nothing was left out.</summary>
    public ThinInput? Thin { get; init; }

    public bool IsPartial => MissingLeadHours.Count > 0 || LacksFiles || Thin is not null;

    /// <summary>The input that a revision was made from, as it would be taken today.</summary>
    public static ArrivedRun Of(PublishedRun published)
    {
        var hasNoOtherCause = published.Summary.Partial && published.MissingLeadHours.Count == 0 && published.Thin is null;
        var lacksFiles = hasNoOtherCause || published.Summary.Notes.Contains(LacksFilesNote);
        var arrived = new ArrivedRun(published.Forecast.Run, published.MissingLeadHours, lacksFiles) { Thin = published.Thin };
        return arrived.WithoutThinWindows();
    }

    public ArrivedRun WithoutThinWindows()
    {
        var (kept, leftOut) = ThinWindows.Remove(Run);
        if (leftOut is null)
            return this;
        return this with { Run = kept, MissingLeadHours = [.. MissingLeadHours.Union(leftOut.LeadHours).Order()], Thin = Thin ?? leftOut };
    }

    public RunCoverage Coverage() => new(ThinWindows.MostMembers(Run), Fullness(), IsPartial);

    /// <summary>Grows with every window, member and variable that arrives, and not with the number of stations.</summary>
    public long Fullness()
    {
        long fields = 0;
        foreach (var window in Run.Windows)
        {
            for (var variable = 0; variable < Run.Variables.Count; variable++)
                fields += Enumerable.Range(0, window.Members.Length).Count(member => HasValue(window, variable, member));
        }

        return fields;
    }

    /// <summary>The same for the same values and settings, however and how often they came.</summary>
    public string Fingerprint(ProductSettings settings)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        var shape = Run.Windows.Select(window => new { window.LeadHours, window.Members });
        hash.AppendData(
            JsonSerializer.SerializeToUtf8Bytes(
                new
                {
                    Run.Id,
                    Run.WindowHours,
                    Run.Stations,
                    Run.Variables,
                    shape,
                    MissingLeadHours,
                    IsPartial,
                    settings,
                }
            )
        );
        foreach (var window in Run.Windows)
            hash.AppendData(MemoryMarshal.AsBytes(window.Values.AsSpan()));
        return Convert.ToHexStringLower(hash.GetHashAndReset());
    }

    private bool HasValue(EnsembleWindow window, int variable, int member) =>
        Enumerable.Range(0, Run.Stations.Count).Any(station => !float.IsNaN(window.At(variable, station)[member]));
}
