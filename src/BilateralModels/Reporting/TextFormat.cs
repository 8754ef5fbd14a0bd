namespace BilateralModels.Reporting;

/// <summary>Renders a report as aligned plain text.</summary>
internal static class TextFormat
{
    private const int LineWidth = 110;

    public static string Write(Report report)
    {
        var text = new StringBuilder();
        string title = OneLine(report.Title);
        text.Append(title).Append('\n').Append('=', Math.Min(title.Length, LineWidth)).Append('\n');
        int width = report.Facts.Select(fact => OneLine(fact.Name).Length).DefaultIfEmpty().Max();
        foreach ((string name, Cell value) in report.Facts)
        {
            text.Append($"{OneLine(name).PadRight(width)}  {OneLine(value.ToString())}".TrimEnd()).Append('\n');
        }

        foreach (ReportTable table in report.Tables)
        {
            WriteTable(text.Append('\n'), table);
        }

        if (report.Remarks().Any())
        {
            text.Append('\n');
        }

        // A remark stays on one line, so that a search of the output finds its words together.
        foreach ((string label, string remark) in report.Remarks())
        {
            text.Append(label).Append(": ").Append(OneLine(remark)).Append('\n');
        }

        return text.ToString().TrimEnd('\n');
    }

    /// <summary>Replaces line ends and other control characters, which would break the layout or drive a terminal.</summary>
    public static string OneLine(string text) => text.Any(char.IsControl)
        ? string.Concat(text.ReplaceLineEndings(" ").Select(c => char.IsControl(c) ? ' ' : c))
        : text;

    private static void WriteTable(StringBuilder text, ReportTable table)
    {
        if (table.Caption.Length > 0)
        {
            text.Append(OneLine(table.Caption)).Append('\n');
        }

        string[][] columns = [.. Enumerable.Range(0, table.Headers.Length).Select(column => Lay(table, column))];
        for (int line = 0; line < table.Rows.Length + 2; line++)
        {
            text.Append(string.Join("  ", columns.Select(column => column[line])).TrimEnd()).Append('\n');
        }
    }

    // The header, a rule and the cells, all of one width. Numbers line up on their decimal points.
    private static string[] Lay(ReportTable table, int column)
    {
        string[] cells =
            Array.ConvertAll(table.Rows, row => (row[column].Style == CellStyle.Indented ? "  " : "") + OneLine(row[column].ToString()));
        bool numeric = table.IsNumeric(column);
        int[] numbers = [.. Enumerable.Range(0, cells.Length).Where(i => table.Rows[i][column].IsNumeric && cells[i].Any(char.IsDigit))];
        int decimals = numbers.Select(i => Tail(cells[i])).DefaultIfEmpty().Max();
        foreach (int i in numbers)
        {
            cells[i] += new string(' ', decimals - Tail(cells[i]));
        }

        string header = OneLine(table.Headers[column]);
        int width = cells.Append(header).Max(cell => cell.Length);
        string[] lines = [header, new string('-', width), .. cells];
        return Array.ConvertAll(lines, line => numeric ? line.PadLeft(width) : line.PadRight(width));
    }

    private static int Tail(string number) => number.AsSpan().IndexOfAny('.', 'e') is >= 0 and var point ? number.Length - point : 0;
}
