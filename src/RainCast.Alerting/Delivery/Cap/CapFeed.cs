using System.Text;
using System.Xml;
using System.Xml.Linq;
using RainCast.Contracts;
using RainCast.Core;
using RainCast.Storage;

namespace RainCast.Alerting.Delivery.Cap;

/// <summary>The Atom feed of a subscription's newest CAP files, which lies beside them.</summary>
public static class CapFeed
{
    public const string FeedName = "feed.atom";
    internal const int MostEntries = 100;
    private const string Root = "alerts/cap/";
    private const string IncidentScheme = "urn:raincast:incident";
    private const string RefreshScheme = "urn:raincast:refresh";
    private static readonly XNamespace Atom = "http://www.w3.org/2005/Atom";

    public static string KeyOf(string subscriptionId, string name) => $"{Root}{subscriptionId}/{name}";

    /// <summary>Null if it is not one of our feeds.</summary>
    internal static List<XElement>? EntriesOf(byte[] feed)
    {
        try
        {
            var root = XDocument.Load(new MemoryStream(feed)).Root;
            var entries = root?.Elements(Atom + "entry").ToList() ?? [];
            return entries.Count > 0 && entries.TrueForAll(entry => (DateTime?)entry.Element(Atom + "updated") is not null)
                ? entries
                : null;
        }
        catch (Exception error) when (error is XmlException or FormatException)
        {
            return null;
        }
    }

    internal static XElement EntryOf(ExtremeRainAlert alert) =>
        new(
            Atom + "entry",
            new XElement(Atom + "id", $"urn:uuid:{alert.Id}"),
            new XElement(Atom + "title", CapMessage.Text(alert.Headline)),
            new XElement(Atom + "updated", alert.IssuedAt.UtcDateTime),
            Category(IncidentScheme, alert.IncidentId),
            new XElement(
                Atom + "link",
                new XAttribute("rel", "alternate"),
                new XAttribute("type", "application/cap+xml"),
                new XAttribute("href", $"{alert.Id}.xml")
            )
        );

    /// <summary>The entry of a message that only gives an alert newer figures.</summary>
    /// <param name="refreshes">This message, and those like it that it replaces.</param>
    internal static XElement EntryOf(ExtremeRainAlert refresh, IEnumerable<AlertReference> refreshes)
    {
        var entry = EntryOf(refresh);
        entry.Add(refreshes.Select(one => Category(RefreshScheme, one.Id, new XAttribute("label", one.IssuedAt))));
        return entry;
    }

    internal static DateTimeOffset TimeOf(XElement entry) => (DateTimeOffset?)entry.Element(Atom + "updated") ?? default;

    internal static Guid? IncidentOf(XElement entry) => Categories(entry, IncidentScheme).Select(TermOf).FirstOrDefault();

    /// <summary>The refreshes that an entry stands for, its own last. Empty for an alert's entry.</summary>
    internal static List<AlertReference> RefreshesOf(XElement entry) =>
        [
            .. from category in Categories(entry, RefreshScheme)
            let id = TermOf(category)
            let time = DateTimeOffset.TryParse((string?)category.Attribute("label"), out var label) ? label : TimeOf(entry)
            select new AlertReference { Id = id ?? default, IncidentId = IncidentOf(entry) ?? default, IssuedAt = time },
        ];

    internal static XDocument Of(string subscriptionId, string sender, IEnumerable<XElement> entries)
    {
        var newest = entries
            .DistinctBy(entry => (string?)entry.Element(Atom + "id"))
            .OrderByDescending(entry => (DateTime?)entry.Element(Atom + "updated"))
            .Take(MostEntries)
            .ToList();
        return new XDocument(
            new XElement(
                Atom + "feed",
                new XElement(Atom + "id", $"urn:uuid:{ContentHash.Id($"feed/{sender}/{subscriptionId}")}"),
                new XElement(Atom + "title", $"Rain warnings: {subscriptionId}"),
                newest[0].Element(Atom + "updated"),
                new XElement(Atom + "author", new XElement(Atom + "name", sender)),
                newest
            )
        );
    }

    /// <summary>The sender that the stored feeds name, if there are any.</summary>
    internal static async Task<string?> LastSenderAsync(IStore store, CancellationToken cancel)
    {
        foreach (var key in (await store.ListAsync(Root, cancel)).Where(key => Path.GetFileName(key) == FeedName))
        {
            if (await store.ReadAsync(key, cancel) is { } blob && EntriesOf(blob.Content) is [var entry, ..])
                return (string?)entry.Parent?.Element(Atom + "author")?.Element(Atom + "name");
        }

        return null;
    }

    internal static byte[] Bytes(XDocument document)
    {
        var buffer = new MemoryStream();
        using (var writer = XmlWriter.Create(buffer, new XmlWriterSettings { Encoding = new UTF8Encoding(false), Indent = true }))
            document.Save(writer);
        return buffer.ToArray();
    }

    private static XElement Category(string scheme, Guid term, XAttribute? label = null) =>
        new(Atom + "category", new XAttribute("scheme", scheme), new XAttribute("term", term), label);

    private static IEnumerable<XElement> Categories(XElement entry, string scheme) =>
        entry.Elements(Atom + "category").Where(category => (string?)category.Attribute("scheme") == scheme);

    private static Guid? TermOf(XElement category) => Guid.TryParse((string?)category.Attribute("term"), out var term) ? term : null;
}
