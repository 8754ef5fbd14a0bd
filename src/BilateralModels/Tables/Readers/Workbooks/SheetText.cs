namespace BilateralModels.Data;

/// <summary>
/// Writes a sheet as delimited text, without its empty rows and columns, so that a workbook's header, footer and cells follow the very
/// rules of a text file.
/// </summary>
internal sealed class SheetText
{
    private const byte Delimiter = (byte)'\t';

    // What a typical number takes, for a first guess at the size of the text.
    private const int NumberBytes = 8;

    private readonly ArrayBufferWriter<byte> text;
    private readonly char mark;

    public SheetText(List<SheetCell> cells, SheetDetails details, ReadOptions options)
    {
        if (Enumerable.Range(1, Math.Max(0, cells.Count - 1)).Any(i => cells[i].Row < cells[i - 1].Row))
        {
            cells = [.. cells.OrderBy(cell => cell.Row)];
        }

        int[] lines = [.. cells.Select(cell => cell.Row).Distinct()];
        int[] starts = new int[lines.Length];
        int[] ends = new int[lines.Length];
        Places = [.. cells.Select(cell => cell.Column).Distinct().Order()];
        Marks = new Marks[Places.Length];
        LastMergedRow = new int[Places.Length];
        mark = options.DecimalMark ?? '.';
        long size = (long)lines.Length * Places.Length + cells.Sum(cell => (long?)cell.Text?.Length ?? NumberBytes) + 1;
        Containers.RequireWithinLimit(size);
        MemoryLimit.Require(size, FileSource.Task, FileSource.Remedy);
        text = new((int)size);

        // Each column's latest cell, and the last row that it fills. One merged down the rows of a subject's two organs belongs to both.
        var current = new (SheetCell Cell, int LastRow)[Places.Length];
        for (int i = 0, next = 0; i < lines.Length; i++)
        {
            for (; next < cells.Count && cells[next] is var cell && cell.Row == lines[i]; next++)
            {
                ref (SheetCell Cell, int LastRow) own = ref current[Array.BinarySearch(Places, cell.Column)];
                int last = cell.Row == options.HeaderRow ? 0 : details.Merged.GetValueOrDefault((cell.Row, cell.Column)).Row;
                own = own.LastRow >= cell.Row ? own : (cell, Math.Max(cell.Row, last));
            }

            starts[i] = text.WrittenCount;
            for (int j = 0; j < current.Length; j++)
            {
                if (current[j].LastRow >= lines[i])
                {
                    LastMergedRow[j] = current[j].Cell.Row < lines[i] ? lines[i] : LastMergedRow[j];
                    Write(current[j].Cell, j);
                }

                text.Write([Delimiter]);
            }

            ends[i] = text.WrittenCount - 1;
        }

        System.Runtime.InteropServices.MemoryMarshal.TryGetArray(text.WrittenMemory, out ArraySegment<byte> written);
        Records = new(new(written.Array!, Delimiter), starts, ends, lines, "sheet row");
    }

    public Records Records { get; }

    /// <summary>Each column's place in the sheet.</summary>
    public int[] Places { get; }

    /// <summary>For each column, the mark of its true numbers, which leave no doubt about it.</summary>
    public Marks[] Marks { get; }

    /// <summary>For each column, the last row that took its value from a merged cell above, or 0.</summary>
    public int[] LastMergedRow { get; }

    private void Write(SheetCell cell, int column)
    {
        // A sheet shows 15 digits, so 0.1 + 0.2 is 0.3 there.
        double number = NumberText.AsShown(cell.Number);
        string value = cell.Text ?? NumberText.Exact(number).Replace('.', mark);
        if (cell.Text is null && !double.IsInteger(number))
        {
            Marks[column] = mark == ',' ? Data.Marks.Comma : Data.Marks.Point;
        }

        bool quoted = value.AsSpan().ContainsAny("\"\t\r\n");
        Encoding.UTF8.GetBytes(quoted ? $"\"{value.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : value, text);
    }
}
