using System.Xml.Linq;
using System.Xml.Schema;

namespace RainCast.Tests.Support;

internal static class Cap
{
    /// <summary>The messages that a subscription's feed links to, oldest first, each checked against the OASIS schema.</summary>
    public static List<XDocument> Messages(string store, string subscriptionId)
    {
        var schemas = new XmlSchemaSet();
        schemas.Add(null, Paths.Shared("specs/CAP-v1.2.xsd"));
        var folder = Path.Combine(store, "alerts/cap", subscriptionId);
        var messages = XDocument
            .Load(Path.Combine(folder, "feed.atom"))
            .Descendants(XName.Get("link", "http://www.w3.org/2005/Atom"))
            .Reverse()
            .Select(link => XDocument.Load(Path.Combine(folder, link.Attribute("href").Value)))
            .ToList();
        Assert.Equal(Directory.GetFiles(folder, "*.xml").Length, messages.Count);
        foreach (var message in messages)
            message.Validate(schemas, (_, fault) => Assert.Fail(fault.Message));
        return messages;
    }

    public static List<XElement> Blocks(this XDocument message) =>
        [.. message.Root.Elements().Where(element => element.Name.LocalName == "info")];

    public static string? Text(this XContainer message, string element) =>
        message.Descendants(XName.Get(element, "urn:oasis:names:tc:emergency:cap:1.2")).FirstOrDefault()?.Value;
}
