using System.Diagnostics;
using RainCast.Core.Distributions;
using RainCast.Core.Models;
using RainCast.Model.Features;
using RainCast.Model.Heads;
using RainCast.Model.Network;
using TorchSharp;
using static TorchSharp.torch;

namespace RainCast.Model.Training;

/// <summary>Trains one network on the calling thread, and leaves it with the weights of its best epoch.</summary>
internal sealed class NetworkTrainer(TrainingSet data, ModelCard card, TimeSplit split, Device device, Random random)
{
    private const int ValidationBatchCases = 1024;
    private const double MostGradientNorm = 2;

    private readonly TrainingSettings settings = card.Training;

    /// <summary>A fixed draw from the validation period, so that epochs are compared on the same cases.</summary>
    private readonly SpooledSample[] validation = Draw(split.Validation, card.Training.EpochCases / 3, random);

    /// <param name="budget">When this is spent, the epoch is cut short and is the last.</param>
    /// <returns>The best epoch.</returns>
    public int Train(RainNetwork best, TimeSpan budget, Action<int, double, double> report, CancellationToken cancel)
    {
        Devices.UseOneThread();
        var clock = Stopwatch.StartNew();
        using RainNetwork live = new RainNetwork(card).to(device),
            averaged = new RainNetwork(card).to(device);
        using FlatWeights bestWeights = new(best),
            liveWeights = new(live),
            averagedWeights = new(averaged);
        liveWeights.MoveTowards(bestWeights, 1);
        using var optimiser = optim.AdamW([liveWeights.All], settings.LearningRate, weight_decay: settings.WeightDecay);
        var (bestEpoch, bestLoss, steps) = (0, ValidationLoss(best), 0);
        for (
            var epoch = 1;
            epoch <= settings.MaxEpochs && epoch - bestEpoch <= settings.Patience && (epoch == 1 || clock.Elapsed < budget);
            epoch++
        )
        {
            var drawn = Draw(settings.HalfLifeDays > 0 ? Reweighted() : split.Training, settings.EpochCases, random);
            var batches = Batches(drawn, settings.BatchWindows, settings.BatchCases).ToList();
            var (trainingLoss, cases) = (0.0, 0);
            foreach (var batch in batches.TakeWhile((_, done) => done == 0 || clock.Elapsed < budget))
            {
                cancel.ThrowIfCancellationRequested();
                using var scope = NewDisposeScope();
                var tape = new Tape();
                var loss = Loss(live, batch, tape);
                (trainingLoss, cases) = (trainingLoss + loss.item<double>(), cases + batch.Sum(sample => sample.Cases));
                tape.Backward(loss / batch.Sum(sample => sample.Cases));
                liveWeights.GatherGradients();
                if (!double.IsFinite(nn.utils.clip_grad_norm_([liveWeights.All], MostGradientNorm)))
                    throw new ArithmeticException("Training diverged. Try a lower learning rate.");
                optimiser.step();
                // The average reaches back about two epochs, and less at the start.
                averagedWeights.MoveTowards(
                    liveWeights,
                    settings.WeightAveraging ? Math.Min(1, Math.Max(4.0 / ++steps, 0.5 / batches.Count)) : 1
                );
            }

            var validationLoss = ValidationLoss(averaged);
            report(epoch, trainingLoss / cases, validationLoss);
            if (!(validationLoss < bestLoss))
                continue;
            (bestEpoch, bestLoss) = (epoch, validationLoss);
            bestWeights.MoveTowards(averagedWeights, 1);
        }

        return bestEpoch;
    }

    /// <summary>Sums of the CRPS in mm over the validation cases.</summary>
    public (long Cases, double Crps, double RawCrps) Score(RainNetwork network)
    {
        var (cases, crps, rawCrps) = (0L, 0.0, 0.0);
        foreach (var batch in Batches(validation, 1, ValidationBatchCases))
        {
            using var scope = NewDisposeScope();
            using var noGradient = no_grad();
            var samples = batch.ConvertAll(data.Spool.Read);
            var forecasts = Forecast(network, Batch.Of(samples, card, device), null).ToDistributions();
            var node = 0;
            foreach (var sample in samples)
            {
                for (int i = 0, row = 0; i < sample.Nodes; row += sample.MemberCounts[i++], node++)
                {
                    if (sample.ObservedMm[i] is var observed && float.IsNaN(observed))
                        continue;
                    cases++;
                    crps += forecasts[node].CrpsMm(observed);
                    rawCrps += new EmpiricalRain(sample.RainMm.AsSpan(row, sample.MemberCounts[i])).CrpsMm(observed);
                }
            }
        }

        return (cases, crps, rawCrps);
    }

    // As many windows as there are, each about as often as its weight says.
    private SpooledSample[] Reweighted()
    {
        var weights = Array.ConvertAll(split.Training, sample => TimeSplit.Weight(sample.End, card.TrainedTo, settings.HalfLifeDays));
        var scale = weights.Length / weights.Sum();
        return [.. split.Training.SelectMany((sample, i) => Enumerable.Repeat(sample, (int)(scale * weights[i] + random.NextDouble())))];
    }

    private static SpooledSample[] Draw(SpooledSample[] samples, long mostCases, Random random)
    {
        var shuffled = samples.ToArray();
        random.Shuffle(shuffled);
        long cases = 0;
        return [.. shuffled.TakeWhile(sample => (cases += sample.Cases) - sample.Cases < mostCases)];
    }

    private static IEnumerable<List<SpooledSample>> Batches(SpooledSample[] samples, int leastWindows, int leastCases)
    {
        List<SpooledSample> batch = [];
        var cases = 0;
        foreach (var sample in samples)
        {
            batch.Add(sample);
            if ((cases += sample.Cases) < leastCases || batch.Count < leastWindows)
                continue;
            yield return batch;
            (batch, cases) = ([], 0);
        }

        if (batch.Count > 0)
            yield return batch;
    }

    private double ValidationLoss(RainNetwork network) =>
        Batches(validation, 1, ValidationBatchCases)
            .Sum(batch =>
            {
                using var scope = NewDisposeScope();
                using var noGradient = no_grad();
                return Loss(network, batch, null).item<double>();
            }) / validation.Sum(sample => sample.Cases);

    private Tensor Loss(RainNetwork network, List<SpooledSample> samples, Tape? tape)
    {
        var batch = Batch.Of(samples.ConvertAll(data.Spool.Read), card, device);
        return Losses.Sum(Forecast(network, batch, tape), batch.ObservedMm, data.TypicalMm);
    }

    private HeadOutput Forecast(RainNetwork network, Batch batch, Tape? tape) =>
        HeadOutput.From(card.Network.Head, network.call(batch, tape), batch.MeanMm, card.FixedThreshold);
}
