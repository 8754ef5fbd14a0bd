namespace BilateralModels.Data;

/// <summary>Finds the remarks and totals below a table. A last line that could be data, even cut short, is never one of them.</summary>
internal static class Footers
{
    private const int MostLines = 30;

    private static readonly string[] Totals = ["total", "totals", "grand total", "sum"];
    private static readonly string[] Summaries = [.. Totals, "mean", "average", "median", "sd", "count"];

    public static bool IsTotal(string? cell) => CellText.IsAnyOf(cell.AsSpan().TrimEnd(':'), Totals);

    public static Records Remove(Records records, Header header, ReadNotes notes)
    {
        if (records.Count < 2)
        {
            return records;
        }

        SourceRow[] sample = records.Top(Math.Min(HeaderFinder.Sample, (records.Count + 1) / 2));
        var data = new RowPattern(sample);
        int end = records.Count;
        int lowest = Math.Max(sample.Length, records.Count - MostLines);
        for (int i = end - 1; i >= lowest; i--)
        {
            SourceRow row = records.Row(i);
            bool sparse = row.Filled == 1 || !data.IsMostlyFilledBy(row);
            bool afterGap = row.Line > records.Lines[i - 1] + 1;

            // Words alone, in a line that has the wrong number of cells for a row.
            bool sentence = (row.Cells.Length < header.NamedWidth || row.Extent > header.Names.Length) && row.HasWord(0) && !row.HasNumber;
            if (IsSummary(row, data) || (sparse && IsRemark(row, sample, data, afterGap))
                || (sentence && (afterGap || data.Numeric.Contains(0) || IsAside(row[0]))))
            {
                // Lines such as "Rows, 80" belong to the footer only when a gap sets them apart from the data.
                end = end == i + 1 || afterGap ? i : end;
            }
            else if (!sentence && !(sparse && row.HasWord(0) && data.Numeric.Contains(0)))
            {
                break;
            }
            else if (afterGap)
            {
                end = i;
            }
        }

        if (end < records.Count)
        {
            SourceRow first = records.Row(end);
            string skipped = $"Skipped a footer of {Messages.Count(records.Count - end, records.LineWord)}";
            notes.Skip(skipped, Caution.Of("footer-skipped",
                Invariant($"{skipped}, from {Messages.Quote(first.Cells.First(cell => cell.Length > 0))} on {records.LineWord} ")
                + Invariant($"{first.Line}. If that is data, fill in its other cells."),
                ("count", records.Count - end), ("line", first.Line)));
        }

        return records.Take(end);
    }

    // "Total" is also a grade of detachment, so it marks a summary only in a row that the data's own pattern rules out.
    private static bool IsSummary(SourceRow row, RowPattern data) => CellText.IsAnyOf(row[0].AsSpan().TrimEnd(':'), Summaries)
        && !Enumerable.Range(1, row.Cells.Length - 1).Any(row.HasWord)
        && (data.Numeric.Contains(0) || data.Usual.Except(data.Numeric).Any(j => row[j].Length == 0));

    private static bool IsRemark(SourceRow row, SourceRow[] sample, RowPattern data, bool afterGap)
    {
        // A page number may stand in any column.
        int j = afterGap && row.Filled == 1 ? row.Extent - 1 : 0;
        bool IsProse(SourceRow any) =>
            any.HasWord(j) && (any[j].Contains(' ', StringComparison.Ordinal) || any[j].EndsWith(':') || IsAside(any[j]));
        bool wordsOnly = data.Width > 1 && !row.HasNumber;
        return IsProse(row) && (Array.Exists(sample, IsProse) ? afterGap && wordsOnly : afterGap || wordsOnly);
    }

    private static bool IsAside(string cell) => cell is ['(' or '[' or '#' or '*' or '`' or '-' or '=' or '\u00A9' or '\u2020', ..];
}
