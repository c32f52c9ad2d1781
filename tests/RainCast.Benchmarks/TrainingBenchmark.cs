using RainCast.Core.Ensembles;
using RainCast.Core.Models;
using RainCast.Model;
using RainCast.Model.Features;
using RainCast.Model.Heads;
using RainCast.Model.Network;
using RainCast.Model.Training;
using static TorchSharp.torch;

namespace RainCast.Benchmarks;

/// <summary>A whole training step at the paper's size on one thread: fused messages against index_select and index_add.</summary>
internal static class TrainingBenchmark
{
    public static Task RunAsync(RealData data)
    {
        Devices.UseOneThread();
        var (random, stations) = (new Random(1), data.Stations);
        // 27 features of each member and 8 of each station make the paper's 35.
        string[] predictors = ["tp", .. Enumerable.Range(1, 25).Select(i => $"x{i}")];
        using var set = new TrainingSet(Sources.Simulated, 6, predictors, NetworkSettings.Paper with { Layers = 4 });
        for (var day = 0; day < 8; day++)
        {
            var window = new EnsembleWindow(24, [.. Enumerable.Range(0, 11)], predictors.Length, stations.Count);
            foreach (var values in new[] { window.Values, window.ObservedMm })
                Array.ConvertAll(values, _ => 5 * random.NextSingle()).CopyTo(values, 0);
            set.Add(new EnsembleRun(Sources.Simulated, new DateTime(2020, 1, 1 + day), 6, stations, predictors, [window]));
        }

        var card = set.Describe(TrainingSettings.Paper);
        using var network = new RainNetwork(card);
        network.Initialise(random);
        using var weights = new FlatWeights(network);
        using var optimiser = optim.AdamW([weights.All], 1e-6);
        float[] Step(bool fused, bool learns)
        {
            using var scope = NewDisposeScope();
            var (batch, tape) = (Batch.Of(set.Samples.ConvertAll(set.Spool.Read), card, CPU), new Tape());
            var outputs = network.call(batch with { Edges = batch.Edges with { MayFuse = fused } }, tape);
            tape.Backward(
                Losses.Sum(HeadOutput.From(card.Network.Head, outputs, batch.MeanMm, card.FixedThreshold), batch.ObservedMm, 1) / set.Cases
            );
            weights.GatherGradients();
            if (learns)
                optimiser.step();
            return learns ? [] : weights.All.grad.data<float>().ToArray();
        }

        var (fast, plain) = (Step(fused: true, learns: false), Step(fused: false, learns: false));
        var difference = fast.Zip(plain, (a, b) => Math.Abs(a - b)).Max() / plain.Max(Math.Abs);
        var (ours, peer) = Timing.Compare(() => Step(fused: true, learns: true), () => Step(fused: false, learns: true), rounds: 20);
        Console.WriteLine(
            $"train: fused {ours:F1} ms, plain {peer:F0} ms, {peer / ours:F1} times faster. Gradients differ by at most {difference:0.0e0} of the largest"
        );
        return Task.CompletedTask;
    }
}
