using System.Text;
using BilateralModels.Reporting;
using ExcelDataReader;

namespace BilateralModels.Data;

/// <summary>Reads one sheet of an xlsx or xls workbook.</summary>
internal static class ExcelSource
{
    private const string LineWord = "sheet row";

    public static Table Read(Stream stream, ReadOptions options)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        try
        {
            using IExcelDataReader reader = ExcelReaderFactory.CreateReader(stream, new() { LeaveOpen = true });
            return Read(reader, options);
        }
        catch (Exception e) when (e is not (BilateralException or OutOfMemoryException))
        {
            // A damaged workbook fails in the zip, XML or record layer, each with exceptions of its own.
            throw new BilateralDataException(
                $"The file is not a readable Excel workbook ({e.Message}). Remove any password, and save it again as xlsx or CSV.", e);
        }
    }

    private static Table Read(IExcelDataReader reader, ReadOptions options)
    {
        List<string> sheets = [], notes = [];
        int chosen = -1;
        do
        {
            bool wanted = options.Sheet is null
                ? reader.VisibleState is null or "visible" && Rows(reader).Any()
                : reader.Name.Trim().Equals(options.Sheet.Trim(), StringComparison.OrdinalIgnoreCase);
            chosen = chosen < 0 && wanted ? sheets.Count : chosen;
            sheets.Add(reader.Name);
        }
        while (reader.NextResult());

        if (chosen < 0)
        {
            throw options.Sheet is null ? HeaderFinder.Empty(options) : new BilateralDataException(
                $"The workbook has no sheet '{options.Sheet}'.{Spelling.Nearest(options.Sheet, sheets)} Its sheets are: "
                + $"{Spelling.List(sheets)}.");
        }

        if (options.Sheet is null && sheets.Count > 1)
        {
            notes.Add($"Read the sheet '{sheets[chosen]}' of {Spelling.List(sheets)}. Choose another with ReadOptions.Sheet.");
        }

        int header = options.HeaderRow ?? HeaderFinder.Find(
            Rows(Rewind(reader, chosen)).Select(row => new SourceRow(row.Line, Texts(row.Cells))), LineWord, notes);
        TableBuilder? builder = null;
        CellRange[] merged =
            [.. (Rewind(reader, chosen).MergeCells ?? []).Where(range => range.ToRow > range.FromRow && range.FromRow >= header)];
        ILookup<int, CellRange> starts = merged.ToLookup(range => range.FromRow + 1);
        var carried = new (int LastLine, object? Value)[reader.FieldCount];
        foreach ((int line, object?[] cells) in Rows(reader).Where(row => row.Line >= header))
        {
            if (builder is null)
            {
                builder = new(Texts(cells), options, LineWord, notes);
                continue;
            }

            // A cell merged down the rows of a subject's two organs belongs to both.
            foreach (CellRange range in starts[line].Where(range => range.FromColumn < cells.Length))
            {
                carried[range.FromColumn] = (range.ToRow + 1, cells[range.FromColumn]);
            }

            builder.StartRow(line);
            for (int j = 0; j < cells.Length; j++)
            {
                builder.Add(j, line <= carried[j].LastLine ? carried[j].Value : cells[j]);
            }
        }

        if (merged.Length > 0)
        {
            notes.Add("Cells merged down several rows were read as the value of each of those rows.");
        }

        return builder?.Build(delimiter: null) ?? throw HeaderFinder.Empty(options);
    }

    private static IExcelDataReader Rewind(IExcelDataReader reader, int sheet)
    {
        reader.Reset();
        for (int i = 0; i < sheet; i++)
        {
            reader.NextResult();
        }

        return reader;
    }

    private static string[] Texts(object?[] cells) => Array.ConvertAll(cells, cell => ObjectSource.TextOf(cell) ?? "");

    // The rows that are not blank.
    private static IEnumerable<(int Line, object?[] Cells)> Rows(IExcelDataReader reader)
    {
        for (int line = 1; reader.Read(); line++)
        {
            object?[] cells = Arrays.Make<object?>(reader.FieldCount, reader.GetValue);
            if (Array.Exists(cells, cell => cell is string text ? !CellText.Trim(text).IsEmpty : cell is not null))
            {
                yield return (line, cells);
            }
        }
    }
}
