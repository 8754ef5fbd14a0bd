namespace BilateralModels.Data;

/// <summary>Writes a table as CSV that reads back with the same values, here and in R.</summary>
internal static class CsvWriter
{
    public static void Write(Table table, Stream stream)
    {
        // Excel takes a file without a byte-order mark for a local code page, and other programs are better off without one.
        bool ascii = table.ColumnNames.Concat(table.Columns.SelectMany(column => column.Coded?.Labels ?? []))
            .All(text => Ascii.IsValid(text));
        using var writer = new StreamWriter(stream, new UTF8Encoding(encoderShouldEmitUTF8Identifier: !ascii), leaveOpen: true);
        var line = new StringBuilder();
        writer.Write(CsvFormat.Append(line, table.ColumnNames.Select(name => (Cell)name)));
        for (int row = 0; row < table.RowCount; row++)
        {
            writer.Write(CsvFormat.Append(line.Clear(), table.Columns.Select(column => CellAt(column, row))));
        }
    }

    // A code such as 007 or 1.10 keeps its spelling. Text with a sign would be taken for a formula, so a level such as -1 is a number.
    private static Cell CellAt(Column column, int row) => column.IsMissing(row) ? double.NaN
        : column.Numbers is { } numbers
            ? (column.HasSpelling && column.PlainText(row) is [>= '0' and <= '9', ..] code ? code : numbers[row])
        : column.Text(row) is ['-', ..] text && NumberText.Parse(text) is var number && NumberText.Exact(number) == text ? number
        : column.Text(row);
}
