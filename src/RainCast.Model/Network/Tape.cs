using static TorchSharp.torch;

namespace RainCast.Model.Network;

/// <summary>
/// Lets steps with a hand-written gradient stand between libtorch's. The graph is cut at each, and the pieces are run
/// backwards in turn. Unlike TorchSharp's custom functions, this needs no calls from native code into .NET.
/// </summary>
internal sealed class Tape
{
    private readonly Stack<Action> steps = [];

    /// <summary>The same values as a leaf, whose gradient is passed on once everything after it has added to it.</summary>
    public Tensor Cut(Tensor tensor)
    {
        var leaf = tensor.detach().requires_grad_();
        Record(() => autograd.backward([tensor], [GradientOf(leaf)]));
        return leaf;
    }

    public void Record(Action backward) => steps.Push(backward);

    public void Backward(Tensor loss)
    {
        loss.backward();
        while (steps.TryPop(out var step))
            step();
    }

    public static Tensor GradientOf(Tensor leaf) => leaf.grad ?? zeros_like(leaf);
}
