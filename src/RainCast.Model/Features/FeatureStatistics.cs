using MathNet.Numerics.Statistics;
using RainCast.Core.Models;

namespace RainCast.Model.Features;

/// <summary>The mean, spread and range of each feature over a stream of rows.</summary>
internal sealed class FeatureStatistics(IReadOnlyList<string> names)
{
    private readonly RunningStatistics[] columns = [.. names.Select(_ => new RunningStatistics())];

    public IReadOnlyList<FeatureScale> Scales =>
        [
            .. names.Zip(columns, (name, seen) =>
                seen.Count < 2
                    ? new FeatureScale(name, 0, 0, 0, 0)
                    : new FeatureScale(
                        name,
                        seen.Mean,
                        seen.Maximum > seen.Minimum ? seen.StandardDeviation : 0,
                        seen.Minimum,
                        seen.Maximum
                    )
            ),
        ];

    public void Add(float[] rows)
    {
        for (var i = 0; i < rows.Length; i++)
        {
            if (!float.IsNaN(rows[i]))
                columns[i % columns.Length].Push(rows[i]);
        }
    }
}
