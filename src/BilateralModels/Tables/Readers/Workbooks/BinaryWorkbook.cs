using ExcelDataReader;

namespace BilateralModels.Data;

/// <summary>Reads the sheets of an xls workbook through ExcelDataReader.</summary>
internal static class BinaryWorkbook
{
    // A tick is about 1e-12 of a day.
    private const int DecimalsInTicks = 11;

    // The record that says so and the start of the next. The reader keeps this to itself, and converts only the formats that it knows.
    private static ReadOnlySpan<byte> Dates1904 => [0x22, 0, 2, 0, 1, 0, 0x0E, 0, 2, 0];

    public static Sheet[] Sheets(ArraySegment<byte> content)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

        // The reader holds nothing but memory, so it need not be disposed.
        IExcelDataReader reader = ExcelReaderFactory.CreateReader(Containers.Open(content));
        bool from1904 = content.AsSpan().IndexOf(Dates1904) >= 0;
        List<Sheet> sheets = [];
        do
        {
            int index = sheets.Count;
            sheets.Add(new(reader.Name, reader.VisibleState is null or "visible", details => Cells(reader, index, details, from1904)));
        }
        while (reader.NextResult());

        return [.. sheets];
    }

    private static IEnumerable<SheetCell> Cells(IExcelDataReader reader, int sheet, SheetDetails details, bool from1904)
    {
        reader.Reset();
        for (int i = 0; i < sheet; i++)
        {
            reader.NextResult();
        }

        foreach (ExcelDataReader.CellRange range in reader.MergeCells ?? [])
        {
            details.Merged[(range.FromRow + 1, range.FromColumn)] = (range.ToRow + 1, range.ToColumn);
        }

        Dictionary<int, Shown> formats = [];
        Shown ShownIn(int column) => reader.GetNumberFormatIndex(column) is var id && formats.TryGetValue(id, out Shown known)
            ? known
            : formats[id] = NumberFormats.Of(id, reader.GetNumberFormatString(column));
        for (int row = 1; reader.Read(); row++)
        {
            if (reader.RowHeight == 0)
            {
                details.HiddenRows.Add(row);
            }

            for (int column = 0; column < reader.FieldCount; column++)
            {
                object? value = reader.GetValue(column);

                // The reader takes a colour such as [Magenta] for elapsed minutes.
                value = value is TimeSpan span && ShownIn(column) != Shown.AsDate ? Math.Round(span.TotalDays, DecimalsInTicks) : value;
                if (value is double or int)
                {
                    double number = Convert.ToDouble(value, CultureInfo.InvariantCulture);
                    yield return NumberFormats.Cell(row, column, number, ShownIn(column), from1904);
                }
                else if (CellValues.TextOf(value) is { } text && !CellText.Trim(text).IsEmpty)
                {
                    yield return new(row, column, text);
                }
            }
        }
    }
}
