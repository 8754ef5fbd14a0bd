using System.Xml;
using System.Xml.Linq;

namespace BilateralModels.Reporting;

/// <summary>Renders a report as XHTML. Text inherits the page's colour and rules are translucent, so any theme works.</summary>
internal static class HtmlFormat
{
    private const char NoBreakSpace = '\u00A0';
    private const string Rule = "solid rgba(128,128,128,.45)";
    private const string Plain = "color:inherit;background:transparent;border:0;padding:.2em .7em;vertical-align:top;";
    private const string Grid = "border-collapse:collapse;border:0;margin:.7em 0;color:inherit;font-size:inherit;width:auto";

    /// <summary>Text beyond ASCII comes with its encoding, so that a file of the fragment alone opens rightly.</summary>
    public static string Write(Report report)
    {
        XElement html = Build(report);
        if (html.Value.Any(c => !char.IsAscii(c) && c != NoBreakSpace))
        {
            html.AddFirst(new XElement("meta", new XAttribute("charset", "utf-8")));
        }

        return html.ToString(SaveOptions.DisableFormatting).Replace($"{NoBreakSpace}", "&#160;", StringComparison.Ordinal);
    }

    public static XElement Build(Report report) => Element(
        "div",
        "font-family:system-ui,sans-serif;font-variant-numeric:tabular-nums;line-height:1.35;overflow-x:auto",
        Element("h3", "margin:.4em 0;color:inherit", Clean(report.Title)),
        report.Facts.Count == 0 ? null : Element("table", Grid, new XElement("tbody", report.Facts.Select(Fact))),
        report.Tables.Select(Table),
        report.Remarks().Select(Remark));

    private static XElement Fact((string Name, Cell Value) fact) => new(
        "tr",
        Element("th", Plain + "text-align:left;font-weight:600", new XAttribute("scope", "row"), Clean(fact.Name)),
        Element("td", Plain + "text-align:left", Clean(fact.Value.ToString())));

    private static XElement Table(ReportTable table)
    {
        string[] styles =
            [.. table.Headers.Select((_, j) => Plain + (table.IsNumeric(j) ? "text-align:right;white-space:nowrap;" : "text-align:left;"))];

        // A word processor knows no translucent colour, and keeps the opaque rule that comes first.
        XElement Row(string tag, int rule, IEnumerable<Cell> cells) => new("tr", cells.Select((cell, j) => Element(
            tag, Invariant($"{styles[j]}border-bottom:{rule}px solid #999;border-bottom:{rule}px {Rule}"), Content(cell))));
        const string CaptionStyle = "caption-side:top;text-align:left;font-weight:600;padding:.3em 0;color:inherit";
        return Element(
            "table",
            Grid,
            table.Caption.Length == 0 ? null : Element("caption", CaptionStyle, Clean(table.Caption)),
            new XElement("thead", Row("th", 2, table.Headers.Select(header => (Cell)header))),
            new XElement("tbody", "", table.Rows.Select(row => Row("td", 1, row))));
    }

    // Spaces and tags survive a paste into a word processor, where padding and font weights may not.
    private static object Content(Cell cell) => cell.Style switch
    {
        CellStyle.Heading => new XElement("strong", Clean(cell.ToString())),
        CellStyle.Indented => new string(NoBreakSpace, 4) + Clean(cell.ToString()),
        _ => Clean(cell.ToString()),
    };

    public static XElement Remark((string Label, string Text) remark) => Element(
        "p",
        "margin:.4em 0;padding:.3em .7em;max-width:60em;border-left:4px "
            + (remark.Label == "Warning" ? "solid #e69f00;background:rgba(230,159,0,.14)" : Rule),
        new XElement("strong", remark.Label + ":"),
        " " + Clean(remark.Text));

    private static XElement Element(string tag, string style, params object?[] content) =>
        new(tag, new XAttribute("style", style), content);

    // XML has no way to write control characters or half of a surrogate pair.
    public static string Clean(string text) => string.Concat(TextFormat.OneLine(text).EnumerateRunes()
        .Select(rune => !rune.IsBmp || XmlConvert.IsXmlChar((char)rune.Value) ? rune.ToString() : "\uFFFD"));
}
