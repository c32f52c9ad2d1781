using RainCast.Core.Stations;
using static TorchSharp.torch;

namespace RainCast.Model.Network;

/// <summary>The graphs of a batch, joined into one.</summary>
/// <param name="FirstEdges">Where each node's incoming edges start, and last the number of edges.</param>
/// <param name="Scales">Nodes × 1: what the sum of the messages into a node is multiplied by.</param>
internal sealed record Edges(StationGraph Graph, int[] FirstEdges, Tensor Scales)
{
    /// <summary>False forces the plain tensor form, which a GPU always takes.</summary>
    public bool MayFuse { get; init; } = true;

    public Tensor Sources => field ??= tensor(Graph.Sources).to(ScalarType.Int64, Scales.device);

    public Tensor Targets => field ??= tensor(Graph.Targets).to(ScalarType.Int64, Scales.device);

    /// <summary>Edges × 1.</summary>
    public Tensor Weights => field ??= tensor(Graph.Weights, [Graph.Weights.Length, 1]).to(Scales.device);

    /// <param name="divisor">What each node's sum is divided by, or null for its own number of edges.</param>
    public static Edges Join(IReadOnlyList<StationGraph> graphs, double? divisor, Device device)
    {
        var count = graphs.Sum(graph => graph.Sources.Length);
        var joined = new StationGraph(new int[count], new int[count], new float[count]);
        // Every node has a self-loop, so the last target is the last node.
        var firstEdges = new int[graphs.Sum(graph => graph.Targets[^1] + 1) + 1];
        var (edge, firstNode) = (0, 0);
        foreach (var graph in graphs)
        {
            graph.Weights.CopyTo(joined.Weights, edge);
            for (var i = 0; i < graph.Sources.Length; i++, edge++)
            {
                (joined.Sources[edge], joined.Targets[edge]) = (firstNode + graph.Sources[i], firstNode + graph.Targets[i]);
                firstEdges[joined.Targets[edge] + 1] = edge + 1;
            }

            firstNode += graph.Targets[^1] + 1;
        }

        float[] scales = [.. firstEdges.Zip(firstEdges.Skip(1), (first, next) => (float)(1 / (divisor ?? next - first)))];
        return new Edges(joined, firstEdges, tensor(scales, [scales.Length, 1]).to(device));
    }
}
