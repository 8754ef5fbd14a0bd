namespace BilateralModels.Data;

/// <summary>A row near the top of a file, which may be a title, the header or data.</summary>
internal sealed record SourceRow(int Line, string[] Cells)
{
    public int Filled { get; } = Cells.Count(cell => !CellText.Trim(cell).IsEmpty);

    public int Extent => Array.FindLastIndex(Cells, cell => !CellText.Trim(cell).IsEmpty) + 1;

    public bool HasNumber => Cells.Any(cell =>
        double.IsFinite(NumberText.Parse(CellText.Trim(cell), '.')) || double.IsFinite(NumberText.Parse(CellText.Trim(cell), ',')));
}

/// <summary>Tells the header from the titles above it.</summary>
internal static class HeaderFinder
{
    public const int Sample = 200;

    /// <summary>The line of the header: the fullest row of words above the data, or else the first full row.</summary>
    public static int Find(IEnumerable<SourceRow> nonBlank, string lineWord, List<string> notes)
    {
        SourceRow[] rows = [.. nonBlank.Take(Sample)];
        if (rows.Length == 0)
        {
            return 1;
        }

        SourceRow[] body = rows[(rows.Length / 2)..];
        int full = body.Max(row => row.Filled), width = body.Max(row => row.Cells.Length);

        // A title with many commas has more cells than the data do.
        int Score(SourceRow row) => row.Filled - 2 * Math.Max(0, row.Extent - width);
        bool Adequate(SourceRow row) => 2 * row.Filled > full || (row.Filled == full - 1 && row.Cells[0].Length == 0);
        SourceRow? best = null;
        for (int i = 0; i < rows.Length; i++)
        {
            SourceRow row = rows[i];
            if (row.Cells[0].StartsWith("# ", StringComparison.Ordinal) && i + 1 < rows.Length && !rows[i + 1].HasNumber)
            {
                continue;
            }

            if (!row.HasNumber)
            {
                bool afterGap = i > 0 && best == rows[i - 1] && row.Line > best.Line + 1 && i + 1 < rows.Length && rows[i + 1].HasNumber;
                best = best is null || Score(row) > Score(best) || (Score(row) == Score(best) && afterGap) ? row : best;
            }
            else if (best is not null && Adequate(best) && 2 * row.Filled > full)
            {
                break;
            }
            else if (row.Filled >= full)
            {
                // Names can be numbers, as in: group, 0, 1, 2.
                best = row;
                break;
            }
        }

        best ??= rows[0];
        if (best != rows[0])
        {
            notes.Add(
                Invariant($"Took {lineWord} {best.Line} as the header and skipped the text above it. ")
                + "ReadOptions.HeaderRow overrides this.");
        }

        return best.Line;
    }

    public static BilateralDataException Empty(ReadOptions options) => new(
        options.HeaderRow is { } row
            ? Invariant($"There is nothing at or below row {row}, which ReadOptions.HeaderRow names as the header.")
            : "The file is empty. It needs a row of column names, then the data.");
}
