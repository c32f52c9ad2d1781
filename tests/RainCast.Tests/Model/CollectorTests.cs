using System.Diagnostics;
using RainCast.Tests.Support;

namespace RainCast.Tests.Model;

/// <summary>Guards the patch of TorchSharp.dll in build/TorchPatches.targets.</summary>
[Collection(Alone.Name)]
public sealed class CollectorTests
{
    [Fact]
    public async Task Garbage_collections_during_native_calls_change_no_weight()
    {
        var attribute = (DebuggableAttribute)Attribute.GetCustomAttribute(typeof(TorchSharp.torch).Assembly, typeof(DebuggableAttribute));
        Assert.True(attribute.IsJITOptimizerDisabled);
        var calm = SmallModel.Train(seed: 1, epochs: 12).Weights;
        var trainings = Task.WhenAll(
            Enumerable
                .Range(0, 3)
                .Select(_ => Task.Factory.StartNew(() => SmallModel.Train(seed: 1, epochs: 12).Weights, TaskCreationOptions.LongRunning))
        );
        while (!trainings.IsCompleted)
        {
            GC.Collect(0);
            Thread.Sleep(1);
        }

        Assert.All(await trainings, weights => Assert.Equal(calm, weights));
    }
}
