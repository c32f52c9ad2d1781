using RainCast.Contracts;

namespace RainCast.Tests.Alerting.Histories;

/// <summary>Delivers every alert at least once, but late, out of order and perhaps again.</summary>
internal sealed class UnreliablePost(ModelClient client, Tally tally)
{
    private readonly Random random = new(1);
    private readonly List<ExtremeRainAlert> waiting = [];
    private readonly List<ExtremeRainAlert> delivered = [];

    public void Send(ExtremeRainAlert alert) => waiting.Add(alert);

    /// <returns>Whether all that was sent has arrived.</returns>
    public bool TryDeliver()
    {
        if (random.Next(4) > 0)
            return false;
        foreach (var alert in waiting.OrderBy(_ => random.Next()))
        {
            if (!client.Hear(alert))
                tally.Add("delivered out of order");
            delivered.Add(alert);
        }

        waiting.Clear();
        if (delivered.Count > 0 && !client.Hear(delivered[random.Next(delivered.Count)]))
            tally.Add("delivered twice");
        return true;
    }
}
