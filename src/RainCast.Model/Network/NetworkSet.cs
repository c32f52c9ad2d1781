using RainCast.Core.Models;
using TorchSharp;
using TorchSharp.Modules;
using TorchSharp.PyBridge;
using static TorchSharp.torch;

namespace RainCast.Model.Network;

/// <summary>A model's networks, and their weights as one safetensors file.</summary>
internal sealed class NetworkSet : nn.Module
{
    private readonly ModuleList<RainNetwork> networks;

    /// <param name="weights">Null leaves the networks untrained.</param>
    public NetworkSet(ModelCard card, byte[]? weights, Device device)
        : base(nameof(NetworkSet))
    {
        networks = nn.ModuleList([.. Enumerable.Range(0, card.Network.Networks).Select(_ => new RainNetwork(card))]);
        RegisterComponents();
        try
        {
            if (weights is not null)
                this.load_safetensors(new MemoryStream(weights), strict: true);
        }
        catch (Exception error) when (error is not (DllNotFoundException or OutOfMemoryException))
        {
            Dispose();
            throw new InvalidDataException($"Its weights do not fit its card: {error.Message.Split('\n')[0]}", error);
        }

        this.to(device);
    }

    public IList<RainNetwork> Networks => networks;

    public byte[] ToSafetensors()
    {
        var stream = new MemoryStream();
        this.save_safetensors(stream);
        return stream.ToArray();
    }
}
