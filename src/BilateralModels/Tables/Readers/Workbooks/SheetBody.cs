namespace BilateralModels.Data;

/// <summary>The rows of a sheet between its header and its footer, where a cell's merging and format bear on its value.</summary>
internal sealed class SheetBody
{
    private readonly List<SheetCell> cells;
    private readonly int[] places;
    private readonly int headerRow;
    private readonly int lastRow;

    public SheetBody(List<SheetCell> cells, SheetText text, Header header)
    {
        this.cells = cells;
        places = text.Places;
        headerRow = header.LastLine;
        lastRow = Footers.Remove(text.Records.After(headerRow), header, new()).Lines.LastOrDefault();
    }

    /// <summary>
    /// The sheet's cells, with one that is merged across columns, as over both eyes, repeated in each. Null if there is no such cell.
    /// </summary>
    public List<SheetCell>? SpreadMergedCells(SheetDetails details, ReadNotes notes)
    {
        if (!details.Merged.Any(range => range.Value.Column > range.Key.Column && range.Key.Row > headerRow))
        {
            return null;
        }

        // A row of one cell that starts in the first column is a heading between the rows, and not a value of them all.
        Dictionary<int, int> filled = cells.CountBy(cell => cell.Row).ToDictionary();
        List<SheetCell> copies = [];
        foreach (SheetCell cell in cells.Where(cell => Holds(cell) && (filled[cell.Row] > 1 || cell.Column > places[0])))
        {
            (int Row, int Column) last = details.Merged.GetValueOrDefault((cell.Row, cell.Column));
            for (int j = Array.BinarySearch(places, cell.Column) + 1; j < places.Length && places[j] <= last.Column; j++)
            {
                copies.Add(cell with { Column = places[j] });
                details.Merged[(cell.Row, places[j])] = (last.Row, places[j]);
            }
        }

        foreach (IGrouping<int, SheetCell> column in copies.GroupBy(cell => cell.Column))
        {
            notes.Guess(
                Array.BinarySearch(places, column.Key),
                Caution.Of("merged-cells", "Cells merged across columns were read as the value of each, which filled "
                    + Invariant($"{Messages.Count(column.Count(), "cell")}, from sheet row {column.First().Row}, in"),
                    ("count", column.Count())),
                ".");
        }

        // The first cell at a place is the one that is read, and the sheet shows the merged value over any that it hides.
        return copies.Count == 0 ? null : [.. copies, .. cells];
    }

    /// <summary>Says where numbers are not what the sheet shows. It is a warning if others in their column are.</summary>
    public void NoteScaledNumbers(ReadNotes notes, Header header)
    {
        // Nought is the same on any scale.
        static bool IsAmount(SheetCell cell) => cell.Text is null ? cell.Number != 0 : NumberText.IsFinite(cell.Text.Trim());
        HashSet<int> scaled = [.. cells.Where(cell => cell.Shown > Shown.AsDate && Holds(cell)).Select(cell => cell.Column)];
        List<string> throughout = [];
        foreach (IGrouping<int, SheetCell> column in cells.Where(cell => scaled.Contains(cell.Column) && Holds(cell) && IsAmount(cell))
            .GroupBy(cell => cell.Column))
        {
            int j = Array.BinarySearch(places, column.Key);
            SheetCell[] forms = [.. column.DistinctBy(cell => cell.Shown).OrderByDescending(cell => cell.Shown)];
            if (forms is [var one, var other, ..])
            {
                int count = column.Count(cell => cell.Shown == one.Shown);
                notes.Guess(j, Caution.Of("mixed-formats", "Numbers have mixed formats in", ("count", count), ("row", one.Row)),
                    $": {Messages.Count(count, "cell")} shown {(one.Shown == Shown.AsPercentage ? "as percentages" : "in thousands")}, "
                    + Invariant($"as in sheet row {one.Row}, which is read as {Value(one)}, and others not, as in sheet row {other.Row}, ")
                    + $"which is read as {Value(other)}. If they are meant on one scale, enter them alike in Excel.");
            }
            else if (forms[0].Shown > Shown.AsDate)
            {
                throughout.Add(TableBuilder.NameOf(header.Names[j], column.Key));
            }
        }

        if (throughout.Count > 0)
        {
            notes.Add("Numbers shown as percentages or in thousands were read as stored, so that 35% is 0.35, in "
                + $"{Messages.List(throughout)}.");
        }
    }

    private static string Value(SheetCell cell) => cell.Text?.Trim() ?? NumberText.Exact(NumberText.AsShown(cell.Number));

    private bool Holds(SheetCell cell) => cell.Row > headerRow && cell.Row <= lastRow;
}
