using BilateralModels.Reporting;

namespace BilateralModels.Data;

/// <summary>Finds the remarks and totals below a table. A last line that could be data, even cut short, is never one of them.</summary>
internal static class Footers
{
    private const int MostLines = 30;

    private static readonly string[] Totals = ["total", "totals", "grand total", "sum"];
    private static readonly string[] Summaries = [.. Totals, "mean", "average", "median", "sd", "count"];

    public static bool IsTotal(string? cell) => CellText.IsAnyOf(cell.AsSpan().TrimEnd(':'), Totals);

    public static Records Remove(Records records, ReadNotes notes)
    {
        if (records.Count < 2)
        {
            return records;
        }

        SourceRow[] sample = records.Top(Math.Min(HeaderFinder.Sample, (records.Count + 1) / 2));
        var data = new RowPattern(sample);
        int end = records.Count, lowest = Math.Max(sample.Length, records.Count - MostLines);
        for (int i = end - 1; i >= lowest; i--)
        {
            SourceRow row = records.Row(i);
            bool sparse = row.Filled == 1 || !data.IsMostlyFilledBy(row), afterGap = row.Line > records.Lines[i - 1] + 1;
            sparse |= afterGap && row.Cells.Length < data.Width && !row.HasNumber;
            if (IsSummary(row, data) || (sparse && IsRemark(row, sample, data, afterGap)))
            {
                // Lines such as "Rows, 80" belong to the footer only when a gap sets them apart from the data.
                end = end == i + 1 || afterGap ? i : end;
            }
            else if (!sparse || !row.HasWord(0) || !data.Numeric.Contains(0))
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
            notes.Guess(
                $"Skipped a footer of {Spelling.Count(records.Count - end, records.LineWord)}, "
                + Invariant($"from {Spelling.Quote(first.Cells.First(cell => cell.Length > 0))} on {records.LineWord} {first.Line}. ")
                + "If that is data, fill in its other cells.");
        }

        return records.Take(end);
    }

    // "Total" is also a grade of detachment, so it marks a summary only in a row that the data's own pattern rules out.
    private static bool IsSummary(SourceRow row, RowPattern data) => CellText.IsAnyOf(row[0].AsSpan().TrimEnd(':'), Summaries)
        && !Enumerable.Range(1, row.Cells.Length - 1).Any(row.HasWord)
        && (data.Numeric.Contains(0) || data.Usual.Except(data.Numeric).Any(j => row[j].Length == 0));

    private static bool IsRemark(SourceRow row, SourceRow[] sample, RowPattern data, bool afterGap)
    {
        static bool IsProse(string cell) => cell.Contains(' ', StringComparison.Ordinal) || cell.EndsWith(':')
            || cell is ['(' or '[' or '#' or '*' or '`' or '-' or '=' or '\u00A9' or '\u2020', ..];
        return row.HasWord(0) && IsProse(row[0]) && (afterGap || (data.Width > 1 && !row.HasNumber))
            && (!sample.Any(other => IsProse(other[0]) && other.HasWord(0)) || (afterGap && data.Width > 1 && !row.HasNumber));
    }
}
