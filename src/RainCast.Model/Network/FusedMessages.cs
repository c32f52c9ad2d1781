using System.Numerics;
using System.Runtime.InteropServices;
using TorchSharp.Modules;
using static TorchSharp.torch;

namespace RainCast.Model.Network;

/// <summary>
/// GINE's sum of messages on the CPU, without the edges × width tensor: each message is made in a register and added at
/// once, and made again for the gradient. The plain tensor form is the oracle in the tests.
/// </summary>
internal static unsafe class FusedMessages
{
    public static bool Supports(Tensor nodes) =>
        nodes.device_type == TorchSharp.DeviceType.CPU && nodes.shape[1] % Vector<float>.Count == 0;

    /// <param name="nodes">With a tape, a leaf from <see cref="Tape.Cut"/>.</param>
    public static Tensor Sum(Tensor nodes, Edges edges, Linear edge, Tape? tape)
    {
        var (slope, offset) = (edge.weight, edge.bias ?? throw new ArgumentException("The edge map needs a bias.", nameof(edge)));
        var input = nodes.detach().contiguous();
        var sums = empty_like(input);
        Forward(new Inputs(input, edges, slope, offset), Vectors(sums));
        if (tape is null)
            return sums;

        sums.requires_grad_();
        tape.Record(() =>
        {
            Tensor[] gradients = [zeros_like(input), zeros_like(slope), zeros_like(offset)];
            Backward(
                new Inputs(input, edges, slope, offset),
                Vectors(Tape.GradientOf(sums).contiguous()),
                Vectors(gradients[0]),
                Vectors(gradients[1]),
                Vectors(gradients[2])
            );
            autograd.backward([nodes, slope, offset], gradients);
        });
        return sums;
    }

    private static Span<Vector<float>> Vectors(Tensor tensor) => MemoryMarshal.Cast<byte, Vector<float>>(tensor.bytes);

    private static void Forward(Inputs x, Span<Vector<float>> sums)
    {
        var width = x.Slope.Length;
        fixed (Vector<float>* nodes = x.Nodes)
        {
            for (var target = 0; target < x.FirstEdges.Length - 1; target++)
            {
                var sources = x.Sources[x.FirstEdges[target]..x.FirstEdges[target + 1]];
                var weights = x.Weights.Slice(x.FirstEdges[target], sources.Length);
                // Two columns at a time share each edge's loads, and keep two additions in flight.
                for (var left = 0; left < width; left += 2)
                {
                    var right = Math.Min(left + 1, width - 1);
                    var (slopeLeft, offsetLeft, slopeRight, offsetRight) = (x.Slope[left], x.Offset[left], x.Slope[right], x.Offset[right]);
                    Vector<float> sumLeft = default,
                        sumRight = default;
                    for (var i = 0; i < sources.Length; i++)
                    {
                        var source = nodes + (long)sources[i] * width;
                        var weight = new Vector<float>(weights[i]);
                        sumLeft += Vector.MaxNative(default, source[left] + Vector.MultiplyAddEstimate(weight, slopeLeft, offsetLeft));
                        sumRight += Vector.MaxNative(default, source[right] + Vector.MultiplyAddEstimate(weight, slopeRight, offsetRight));
                    }

                    (sums[target * width + left], sums[target * width + right]) = (sumLeft, sumRight);
                }
            }
        }
    }

    private static void Backward(
        Inputs x,
        Span<Vector<float>> ofSums,
        Span<Vector<float>> ofNodes,
        Span<Vector<float>> ofSlope,
        Span<Vector<float>> ofOffset
    )
    {
        var width = x.Slope.Length;
        fixed (
            Vector<float>* nodes = x.Nodes,
                gradients = ofNodes
        )
        {
            for (var target = 0; target < x.FirstEdges.Length - 1; target++)
            {
                var sources = x.Sources[x.FirstEdges[target]..x.FirstEdges[target + 1]];
                var weights = x.Weights.Slice(x.FirstEdges[target], sources.Length);
                for (var column = 0; column < width; column++)
                {
                    var (slope, offset, incoming) = (x.Slope[column], x.Offset[column], ofSums[target * width + column]);
                    Vector<float> slopeSum = default,
                        offsetSum = default;
                    for (var i = 0; i < sources.Length; i++)
                    {
                        var place = (long)sources[i] * width + column;
                        var weight = new Vector<float>(weights[i]);
                        var passed =
                            incoming & Vector.GreaterThan<float>(nodes[place] + Vector.MultiplyAddEstimate(weight, slope, offset), default);
                        gradients[place] += passed;
                        slopeSum = Vector.MultiplyAddEstimate(passed, weight, slopeSum);
                        offsetSum += passed;
                    }

                    ofSlope[column] += slopeSum;
                    ofOffset[column] += offsetSum;
                }
            }
        }
    }

    private readonly ref struct Inputs
    {
        public readonly ReadOnlySpan<Vector<float>> Nodes,
            Slope,
            Offset;
        public readonly ReadOnlySpan<int> FirstEdges,
            Sources;
        public readonly ReadOnlySpan<float> Weights;

        public Inputs(Tensor nodes, Edges edges, Tensor slope, Tensor offset)
        {
            // The loops index by pointer, and every source is below this count.
            ArgumentOutOfRangeException.ThrowIfNotEqual(nodes.shape[0], edges.FirstEdges.Length - 1);
            Nodes = Vectors(nodes);
            Slope = Vectors(slope);
            Offset = Vectors(offset);
            FirstEdges = edges.FirstEdges;
            Sources = edges.Graph.Sources;
            Weights = edges.Graph.Weights;
        }
    }
}
