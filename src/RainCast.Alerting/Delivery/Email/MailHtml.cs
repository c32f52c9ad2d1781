using System.Net;
using RainCast.Contracts;

namespace RainCast.Alerting.Delivery.Email;

/// <summary>Tables and inline styles, as mail programs want, and nothing to fetch. A colour never stands without its word.</summary>
internal static class MailHtml
{
    private const string Cell = "padding:8px 0;border-top:1px solid #dddddd;vertical-align:top";

    public static string Of(MailContent content) =>
        $"""
        <!DOCTYPE html>
        <html lang="en">
        <head><meta charset="utf-8"><meta name="viewport" content="width=device-width"><title>{Text(content.Title)}</title></head>
        <body style="margin:0;background:#ffffff;color:#1a1a1a;font:15px/1.45 Arial,Helvetica,sans-serif">
        <div style="max-width:680px;margin:0 auto;padding:12px">
        <h1 style="margin:0;padding:14px;font-size:20px;{Colours(content.Level, content.IsAllClear)}">{Text(content.Title)}</h1>
        <p style="font-size:17px">{Text(content.Headline)}</p>
        {string.Concat(content.Sections.Select(Section))}
        <p style="margin-top:20px;color:#555555;font-size:13px">{Text(content.Footer)}</p>
        </div>
        </body>
        </html>
        """;

    private static string Section(MailSection section) =>
        $"""
        <h2 style="margin:20px 0 6px;font-size:16px">{Text(section.Heading)}</h2>
        <table role="presentation" style="width:100%;border-collapse:collapse;font:inherit">
        {string.Join('\n', section.Lines.Select(Row))}
        </table>
        """;

    private static string Row(MailLine line)
    {
        var badge = line.Level is { } level
            ? $"""<td style="{Cell};width:92px"><b style="padding:3px 8px;{Colours(level)}">{level}</b></td>"""
            : "";
        return $"""<tr>{badge}<td style="{Cell}">{Text(line.Text)}</td></tr>""";
    }

    // Only an all-clear is green.
    private static string Colours(AlertLevel? level, bool isAllClear = false) =>
        level switch
        {
            AlertLevel.Red => "background:#c62828;color:#ffffff",
            AlertLevel.Orange => "background:#fb8c00;color:#000000",
            AlertLevel.Yellow => "background:#fdd835;color:#000000",
            _ => isAllClear ? "background:#2e7d32;color:#ffffff" : "background:#e0e0e0;color:#000000",
        };

    private static string Text(string text) => WebUtility.HtmlEncode(text);
}
