namespace BilateralModels.Reporting;

/// <summary>Renders a report as Markdown with pipe tables.</summary>
internal static class MarkdownFormat
{
    public static string Write(Report report)
    {
        List<string> blocks = ["### " + Escape(report.Title)];
        if (report.Facts.Count > 0)
        {
            blocks.Add(string.Join('\n', report.Facts.Select(fact => $"- **{Escape(fact.Name)}:** {Escape(fact.Value.ToString())}")));
        }

        foreach (ReportTable table in report.Tables)
        {
            if (table.Caption.Length > 0)
            {
                blocks.Add($"**{Escape(table.Caption)}**");
            }

            blocks.Add(string.Join('\n', [
                Line(table.Headers.Select(Escape)),
                Line(table.Headers.Select((_, column) => table.IsNumeric(column) ? "---:" : ":---")),
                .. table.Rows.Select(row => Line(row.Select(Write)))]));
        }

        blocks.AddRange(report.Remarks().Select(remark => $"> **{remark.Label}:** {Escape(remark.Text)}"));
        return string.Join("\n\n", blocks) + "\n";
    }

    private static string Line(IEnumerable<string> cells) => $"| {string.Join(" | ", cells)} |";

    private static string Write(Cell cell) => cell.Style switch
    {
        CellStyle.Heading => $"**{Escape(cell.ToString().Trim())}**",
        CellStyle.Indented => "&emsp;" + Escape(cell.ToString()),

        // A figure is the library's own text, in which a sign such as that of <0.001 cannot start a tag.
        CellStyle.Figure => cell.ToString().Replace("*", @"\*", StringComparison.Ordinal),
        _ => Escape(cell.ToString()),
    };

    // Square brackets are left alone unless they would make a link, so that sex[male] reads well unrendered too.
    private static string Escape(string text)
    {
        var escaped = new StringBuilder();
        char previous = ' ';
        foreach (char c in TextFormat.OneLine(text))
        {
            _ = c switch
            {
                '<' => escaped.Append("&lt;"),
                '>' => escaped.Append("&gt;"),
                '&' => escaped.Append("&amp;"),
                '\\' or '|' or '*' or '_' or '`' or '~' or '#' or '$' => escaped.Append('\\').Append(c),
                '(' when previous == ']' => escaped.Append("\\("),
                _ => escaped.Append(c),
            };
            previous = c;
        }

        return escaped.ToString();
    }
}
