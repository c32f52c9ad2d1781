using TorchSharp.Modules;
using static TorchSharp.torch;

namespace RainCast.Model.Network;

/// <summary>GINE (Hu et al. 2020): MLP((1 + ε) h + Σ relu(h[source] + linear(weight))).</summary>
internal sealed class GineLayer : nn.Module<Tensor, Edges, Tape?, Tensor>
{
    // These fields' names are the tensors' names in stored models.
    private readonly Parameter epsilon = new(zeros(1));
    private readonly Linear edge;
    private readonly Linear first;
    private readonly Linear second;

    public GineLayer(int width)
        : base(nameof(GineLayer))
    {
        edge = nn.Linear(1, width);
        first = nn.Linear(width, width);
        second = nn.Linear(width, width);
        RegisterComponents();
    }

    public override Tensor forward(Tensor nodes, Edges edges, Tape? tape)
    {
        var gathered =
            edges.MayFuse && FusedMessages.Supports(nodes)
                ? FusedMessages.Sum(nodes, edges, edge, tape)
                : zeros_like(nodes)
                    .index_add_(0, edges.Targets, (nodes.index_select(0, edges.Sources) + edge.call(edges.Weights)).relu_(), 1);
        return second.call(first.call((epsilon + 1) * nodes + gathered * edges.Scales).relu_());
    }
}
