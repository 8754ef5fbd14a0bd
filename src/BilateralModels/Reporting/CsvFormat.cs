namespace BilateralModels.Reporting;

/// <summary>Renders a report as CSV, a section after another.</summary>
internal static class CsvFormat
{
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\t\"\r\n");

    public static string Write(Report report)
    {
        var csv = new StringBuilder();
        void Line(params IEnumerable<Cell> cells) => Append(csv, cells);
        Line(report.Title);
        foreach ((string name, Cell value) in report.Facts)
        {
            Line(name, value);
        }

        foreach (ReportTable table in report.Tables)
        {
            Line();
            if (table.Caption.Length > 0)
            {
                Line(table.Caption);
            }

            Line(table.Headers.Select(header => (Cell)header));
            Array.ForEach(table.Rows, Line);
        }

        if (report.Remarks().Any())
        {
            Line();
        }

        foreach ((string label, string text) in report.Remarks())
        {
            Line(label, text);
        }

        return csv.ToString();
    }

    public static string Write(PlainTable table) =>
        table.Rows.Aggregate(Append(new(), table.Headers.Select(header => (Cell)header)), Append).ToString();

    public static StringBuilder Append(StringBuilder csv, IEnumerable<Cell> cells) =>
        csv.AppendJoin(',', cells.Select(Field)).Append('\n');

    private static string Field(Cell cell) => cell.Kind switch
    {
        CellKind.Text => Quote(cell.Text ?? ""),
        CellKind.Number or CellKind.PValue when double.IsNaN(cell.Number) => "NA",
        CellKind.Number or CellKind.PValue when double.IsFinite(cell.Number) => cell.Number.ToString("R", CultureInfo.InvariantCulture),
        _ => cell.ToString(),
    };

    private static string Quote(string text)
    {
        // A spreadsheet runs such a cell as a formula, whether or not it is in quotes.
        if (text.AsSpan().TrimStart() is ['=' or '+' or '-' or '@', ..])
        {
            text = "'" + text;
        }

        return text.AsSpan().ContainsAny(NeedQuotes) ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text;
    }
}
