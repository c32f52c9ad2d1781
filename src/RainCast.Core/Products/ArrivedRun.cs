using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text.Json;
using RainCast.Core.Ensembles;

namespace RainCast.Core.Products;

/// <summary>A run as far as it has arrived.</summary>
public sealed record ArrivedRun(EnsembleRun Run, IReadOnlyList<int> MissingLeadHours, bool LacksFiles = false)
{
    public bool IsPartial => MissingLeadHours.Count > 0 || LacksFiles;

    /// <summary>Grows with every window, member and variable that arrives, and not with the number of stations.</summary>
    public long Fullness() =>
        Run.Windows.Sum(window =>
            (long)
                Enumerable
                    .Range(0, Run.Variables.Count)
                    .Sum(variable =>
                        Enumerable
                            .Range(0, window.Members.Length)
                            .Count(member =>
                                Enumerable.Range(0, Run.Stations.Count).Any(station => !float.IsNaN(window.At(variable, station)[member]))
                            )
                    )
        );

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
}
