namespace BilateralModels.Data;

/// <summary>The rows of a file that are not blank, as ranges of delimited UTF-8 text. A sheet is written in this form too.</summary>
/// <param name="Splitter">The text.</param>
/// <param name="Starts">Where each row starts.</param>
/// <param name="Ends">Where each row ends, before its line end.</param>
/// <param name="Lines">The line or sheet row on which each row starts.</param>
/// <param name="LineWord">What the file calls a line.</param>
internal sealed record Records(
    CellSplitter Splitter, ArraySegment<int> Starts, ArraySegment<int> Ends, ArraySegment<int> Lines, string LineWord)
{
    public int Count => Starts.Count;

    public SourceRow Row(int index) => new(Lines[index], Splitter.Cells(Starts[index], Ends[index]));

    public SourceRow[] Top(int most) => Arrays.Make(Math.Min(most, Count), Row);

    public Records Take(int count) => Slice(0, Math.Min(count, Count));

    /// <summary>The rows that start below a line.</summary>
    public Records After(int line)
    {
        int first = Lines.AsSpan().BinarySearch(line) is var found && found >= 0 ? found + 1 : ~found;
        return Slice(first, Count - first);
    }

    /// <summary>Gives the trimmed text of a column's cell in any row that has it.</summary>
    public Func<int, string> CellsOf(int column)
    {
        CellSplitter splitter = Splitter;
        ArraySegment<int> starts = Starts;
        ArraySegment<int> ends = Ends;
        return row =>
        {
            CellRange cell = default;
            for (int j = 0, at = starts[row]; j <= column; j++)
            {
                at = splitter.Split(at, ends[row], out cell) + 1;
            }

            return splitter.Text(cell).Trim();
        };
    }

    private Records Slice(int first, int count) =>
        this with { Starts = Starts.Slice(first, count), Ends = Ends.Slice(first, count), Lines = Lines.Slice(first, count) };
}
