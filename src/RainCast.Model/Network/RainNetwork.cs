using RainCast.Core.Models;
using RainCast.Model.Features;
using RainCast.Model.Heads;
using TorchSharp.Modules;
using static TorchSharp.torch;

namespace RainCast.Model.Network;

/// <summary>A DeepSet over each station's members, then residual GINE layers over the stations (Bülte et al. 2025).</summary>
internal sealed class RainNetwork : nn.Module<Batch, Tape?, Tensor>
{
    // These fields' names are the tensors' names in stored models.
    private readonly Linear member;
    private readonly Linear setting;
    private readonly Linear pool;
    private readonly Linear? summary;
    private readonly Linear first;
    private readonly Linear second;
    private readonly ModuleList<GineLayer> layers;
    private readonly Linear output;

    public RainNetwork(ModelCard card)
        : base(nameof(RainNetwork))
    {
        var width = card.Network.Width;
        member = nn.Linear(card.MemberFeatures.Count, width, hasBias: false);
        setting = nn.Linear(card.StationFeatures.Count, width);
        pool = nn.Linear(width, width);
        summary = card.Network.EnsembleSummaries ? nn.Linear(card.StationFeatures.Count, width, hasBias: false) : null;
        first = nn.Linear(width, width);
        second = nn.Linear(width, width);
        layers = nn.ModuleList([.. Enumerable.Range(0, card.Network.Layers).Select(_ => new GineLayer(width))]);
        output = nn.Linear(width, HeadOutput.Width);
        RegisterComponents();
    }

    /// <summary>Draws the weights as PyTorch does, but from our own generator: libtorch's is shared by all threads.</summary>
    public void Initialise(Random random)
    {
        using var scope = NewDisposeScope();
        using var noGradient = no_grad();
        foreach (var (name, parameter) in named_parameters().OrderBy(named => named.name, StringComparer.Ordinal))
        {
            // A small last layer starts every forecast at the head's own first guess.
            var bound = parameter.dim() < 2 ? 0 : (name == "output.weight" ? 0.1 : 1) / Math.Sqrt(parameter.shape[1]);
            var values = new float[parameter.numel()];
            foreach (ref var value in values.AsSpan())
                value = (float)(bound * (2 * random.NextDouble() - 1));
            parameter.copy_(tensor(values, parameter.shape));
        }
    }

    /// <param name="tape">Null where no gradient is wanted.</param>
    public override Tensor forward(Batch batch, Tape? tape)
    {
        // The member MLP's second layer is linear, so it is applied after pooling: once a station, not once a member.
        var members = member.call(batch.Members).add_(setting.call(batch.Stations).unsqueeze(1)).relu_();
        var pooled = pool.call(bmm(batch.MemberWeights, members).squeeze(1));
        var nodes = second.call(first.call(summary is null ? pooled : pooled + summary.call(batch.Stations)).relu_());
        foreach (var layer in layers)
        {
            if (batch.Edges.MayFuse)
                nodes = tape?.Cut(nodes) ?? nodes;
            nodes = nodes + layer.call(nodes, batch.Edges, tape);
        }

        return output.call(nodes);
    }
}
