using System.Text;
using ExcelDataReader;

namespace BilateralModels.Data;

/// <summary>Reads the sheets of Excel's binary formats through ExcelDataReader.</summary>
internal static class BinaryWorkbook
{
    public static Sheet[] Sheets(ArraySegment<byte> content)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

        // The reader holds nothing but memory, so it need not be disposed.
        IExcelDataReader reader = ExcelReaderFactory.CreateReader(Containers.Open(content));
        List<Sheet> sheets = [];
        do
        {
            int index = sheets.Count;
            sheets.Add(new(reader.Name, reader.VisibleState is null or "visible", details => Cells(reader, index, details)));
        }
        while (reader.NextResult());

        return [.. sheets];
    }

    private static IEnumerable<SheetCell> Cells(IExcelDataReader reader, int sheet, SheetDetails details)
    {
        reader.Reset();
        for (int i = 0; i < sheet; i++)
        {
            reader.NextResult();
        }

        foreach (ExcelDataReader.CellRange range in reader.MergeCells ?? [])
        {
            details.MergedDownTo[(range.FromRow + 1, range.FromColumn)] = range.ToRow + 1;
        }

        for (int row = 1; reader.Read(); row++)
        {
            for (int column = 0; column < reader.FieldCount; column++)
            {
                object? value = reader.GetValue(column);
                if (value is double number)
                {
                    yield return new(row, column, null, number);
                }
                else if (CellValues.TextOf(value) is { } text && !CellText.Trim(text).IsEmpty)
                {
                    yield return new(row, column, text);
                }
            }
        }
    }
}
