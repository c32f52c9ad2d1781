using System.Text;
using System.Xml;
using System.Xml.Linq;
using RainCast.Contracts;
using RainCast.Core;
using RainCast.Storage;

namespace RainCast.Alerting.Delivery;

/// <summary>Each subscription's CAP files, and an Atom feed of the newest beside them.</summary>
public sealed class CapFeed(IStore store, AlertOptions options)
{
    public const string FeedName = "feed.atom";
    private const int MostEntries = 100;
    private static readonly XNamespace Atom = "http://www.w3.org/2005/Atom";

    public static string KeyOf(string subscriptionId, string name) => $"alerts/cap/{subscriptionId}/{name}";

    internal async Task AddAsync(ExtremeRainAlert alert, CancellationToken cancel)
    {
        // In CAP a warning ends by its own expiry time.
        if (alert.Status == AlertStatus.Expired)
            return;
        await store.TryWriteAsync(
            KeyOf(alert.SubscriptionId, $"{alert.Id}.xml"),
            Bytes(CapMessage.Of(alert, options.CapSender)),
            null,
            cancel
        );
        await store.UpdateBytesAsync(
            KeyOf(alert.SubscriptionId, FeedName),
            stored => Bytes(Feed(alert, stored is null ? [] : XDocument.Load(new MemoryStream(stored)).Descendants(Atom + "entry"))),
            cancel
        );
    }

    private XDocument Feed(ExtremeRainAlert alert, IEnumerable<XElement> earlier)
    {
        var entry = new XElement(
            Atom + "entry",
            new XElement(Atom + "id", $"urn:uuid:{alert.Id}"),
            new XElement(Atom + "title", CapMessage.Text(alert.Headline)),
            new XElement(Atom + "updated", alert.IssuedAt.UtcDateTime),
            new XElement(
                Atom + "link",
                new XAttribute("rel", "alternate"),
                new XAttribute("type", "application/cap+xml"),
                new XAttribute("href", $"{alert.Id}.xml")
            )
        );
        var entries = earlier
            .Prepend(entry)
            .DistinctBy(item => (string?)item.Element(Atom + "id"))
            .OrderByDescending(item => (DateTime?)item.Element(Atom + "updated"))
            .Take(MostEntries)
            .ToList();
        return new XDocument(
            new XElement(
                Atom + "feed",
                new XElement(Atom + "id", $"urn:uuid:{ContentHash.Id($"feed/{options.CapSender}/{alert.SubscriptionId}")}"),
                new XElement(Atom + "title", $"Rain warnings: {alert.SubscriptionId}"),
                entries[0].Element(Atom + "updated"),
                new XElement(Atom + "author", new XElement(Atom + "name", options.CapSender)),
                entries
            )
        );
    }

    private static byte[] Bytes(XDocument document)
    {
        var buffer = new MemoryStream();
        using (var writer = XmlWriter.Create(buffer, new XmlWriterSettings { Encoding = new UTF8Encoding(false), Indent = true }))
            document.Save(writer);
        return buffer.ToArray();
    }
}
