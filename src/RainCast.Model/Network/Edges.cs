using RainCast.Core.Stations;
using static TorchSharp.torch;

namespace RainCast.Model.Network;

/// <summary>The edges of a batch as tensors.</summary>
/// <param name="Weights">Edges × 1.</param>
/// <param name="Scales">Nodes × 1: what the sum of the messages into a node is multiplied by.</param>
internal sealed record Edges(Tensor Sources, Tensor Targets, Tensor Weights, Tensor Scales)
{
    /// <param name="divisor">What each node's sum is divided by, or null for its own number of edges.</param>
    public static Edges Join(IReadOnlyList<StationGraph> graphs, double? divisor, Device device)
    {
        var count = graphs.Sum(graph => graph.Sources.Length);
        var (sources, targets, weights) = (new long[count], new long[count], new float[count]);
        // Every node has a self-loop, so the last target is the last node.
        var scales = new float[graphs.Sum(graph => graph.Targets[^1] + 1)];
        var (edge, firstNode) = (0, 0);
        foreach (var graph in graphs)
        {
            for (var i = 0; i < graph.Sources.Length; i++, edge++)
            {
                (sources[edge], targets[edge], weights[edge]) = (firstNode + graph.Sources[i], firstNode + graph.Targets[i], graph.Weights[i]);
                scales[targets[edge]]++;
            }

            firstNode += graph.Targets[^1] + 1;
        }

        foreach (ref var scale in scales.AsSpan()) scale = (float)(1 / (divisor ?? scale));
        return new Edges(tensor(sources).to(device), tensor(targets).to(device), tensor(weights, [count, 1]).to(device), tensor(scales, [scales.Length, 1]).to(device));
    }
}
