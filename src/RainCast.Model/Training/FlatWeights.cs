using RainCast.Model.Network;
using TorchSharp.Modules;
using static TorchSharp.torch;

namespace RainCast.Model.Training;

/// <summary>A network's weights as views of one tensor, so that the optimiser makes a dozen calls a step and not hundreds.</summary>
internal sealed class FlatWeights : IDisposable
{
    private readonly Parameter[] parts;

    public FlatWeights(RainNetwork network)
    {
        using var scope = NewDisposeScope();
        using var noGradient = no_grad();
        parts = [.. network.parameters()];
        All = new Parameter(cat([.. parts.Select(part => part.flatten())]));
        foreach (var (part, view) in parts.Zip(All.detach().split([.. parts.Select(part => part.numel())])))
            part.set_(view.view(part.shape));
        All.DetachFromDisposeScope();
    }

    public Parameter All { get; }

    /// <summary>Moves the parts' gradients to <see cref="All"/>.</summary>
    public void GatherGradients()
    {
        All.grad = cat([.. parts.Select(part => Tape.GradientOf(part).flatten())]);
        foreach (var part in parts)
            part.grad = null;
    }

    public void MoveTowards(FlatWeights other, double share)
    {
        using var scope = NewDisposeScope();
        using var noGradient = no_grad();
        All.lerp_(other.All, tensor((float)share, device: All.device));
    }

    public void Dispose() => All.Dispose();
}
