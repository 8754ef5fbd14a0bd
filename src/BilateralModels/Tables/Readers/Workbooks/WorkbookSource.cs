namespace BilateralModels.Data;

/// <summary>Chooses a sheet of a workbook and reads it as a table.</summary>
internal static class WorkbookSource
{
    public static Table Read(Func<Sheet[]> open, ReadOptions options, ReadNotes notes)
    {
        var details = new SheetDetails();
        List<SheetCell> cells = Guard(() => Choose(open(), options, notes).Cells(details).ToList());
        cells.RemoveAll(cell => cell.Row < options.HeaderRow);
        var text = new SheetText(cells, details, options);
        Header header = HeaderFinder.Find(text.Records, options, notes);
        var body = new SheetBody(cells, text, header);
        if (body.SpreadMergedCells(details, notes) is { } spread)
        {
            text = new(spread, details, options);
        }

        body.NoteScaledNumbers(notes, header);
        foreach (int j in Arrays.Where(text.Places.Length, j => text.LastMergedRow[j] > header.LastLine))
        {
            notes.Guess(j, Caution.Of("merged-cells",
                "Cells merged down several rows were read as the value of each of those rows in"), ".");
        }

        foreach (int j in Arrays.Where(text.Places.Length, j => details.Uncomputed.Contains(text.Places[j])))
        {
            notes.Guess(j, Caution.Of("formulas-without-results", "The workbook stores no results for formulas in"), ", so they were "
                + "read as missing, or as the 0 that stands in for them. Open it in Excel and save it, which works them out.");
        }

        if (text.Records.After(header.LastLine).Lines.Count(details.HiddenRows.Contains) is > 0 and var hidden)
        {
            notes.Guess(Caution.Of("hidden-rows", $"The table includes {Messages.Count(hidden, "row")} that the sheet hides or filters "
                + "out. Show them in Excel if they belong, and otherwise delete them.", ("count", hidden)));
        }

        return new TableBuilder(options, notes, delimiter: null) { Places = text.Places, KnownMarks = text.Marks }
            .Build(header, text.Records);
    }

    /// <summary>A damaged workbook fails in the zip, XML or record layer, each with exceptions of its own.</summary>
    public static T Guard<T>(Func<T> work)
    {
        try
        {
            return work();
        }
        catch (Exception e) when (e is not (BilateralException or OutOfMemoryException))
        {
            string remedy = e is ExcelDataReader.Exceptions.InvalidPasswordException ? "Remove its password" : "Open it in Excel";
            throw new BilateralDataException(
                $"The file is not a readable Excel workbook ({e.Message}). {remedy}, and save it again as xlsx or CSV.", e);
        }
    }

    private static Sheet Choose(Sheet[] sheets, ReadOptions options, ReadNotes notes)
    {
        string[] names = Array.ConvertAll(sheets, sheet => sheet.Name);
        if (options.Sheet is { } wanted)
        {
            return Array.Find(sheets, sheet => CellText.Name(sheet.Name).Equals(CellText.Name(wanted), StringComparison.OrdinalIgnoreCase))
                ?? throw new BilateralDataException(
                    $"The workbook has no sheet '{wanted}'.{Messages.Nearest(wanted, names)} Its sheets are: {Messages.List(names)}.");
        }

        Sheet[] visible = Array.FindAll(sheets, sheet => sheet.Visible);
        Sheet[] tables = visible.Length == 1 ? visible : [.. visible.Where(HoldsTable).Take(2)];
        Sheet chosen = tables.FirstOrDefault() ?? Array.Find(visible, sheet => sheet.Cells(new()).Any())
            ?? throw HeaderFinder.Empty(options);
        if (sheets.Length > 1)
        {
            Action<Caution> record = tables.Length > 1 ? notes.Guess : caution => notes.Add(caution.Message);
            record(Caution.Of("sheet-assumed",
                $"Read the sheet '{chosen.Name}' of {Messages.List(names)}. ReadOptions.Sheet says which to read.").Naming(chosen.Name));
        }

        return chosen;
    }

    // A cover sheet has only lines of text, one below another.
    private static bool HoldsTable(Sheet sheet)
    {
        int? firstColumn = null;
        return sheet.Cells(new()).Any(cell => cell.Text is null || cell.Column != (firstColumn ??= cell.Column));
    }
}
