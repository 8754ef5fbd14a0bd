namespace BilateralModels.Data;

/// <summary>A row near the top or the bottom of a file, which may be a title, the header, data or a footer.</summary>
/// <param name="Line">The line or sheet row on which it starts.</param>
/// <param name="Cells">Its cells, trimmed.</param>
internal sealed record SourceRow(int Line, string[] Cells)
{
    public int Filled { get; } = Cells.Count(cell => cell.Length > 0);

    public int Extent => Array.FindLastIndex(Cells, cell => cell.Length > 0) + 1;

    public bool HasNumber => Cells.Any(NumberText.IsFinite);

    public string this[int column] => column < Cells.Length ? Cells[column] : "";

    /// <summary>Whether a cell is neither a number nor missing.</summary>
    public bool HasWord(int column) => !CellText.IsMissing(this[column]) && !NumberText.IsFinite(this[column]);
}

/// <summary>What rows of data look like, as some of them show.</summary>
internal sealed class RowPattern
{
    public RowPattern(SourceRow[] rows)
    {
        Width = rows.Max(row => row.Cells.Length);
        Usual = Arrays.Where(Width, j => 2 * rows.Count(row => row[j].Length > 0) >= rows.Length);
        Numeric = Array.FindAll(Usual, j => rows.Count(row => NumberText.IsFinite(row[j])) > rows.Count(row => row.HasWord(j)));
    }

    public int Width { get; }

    /// <summary>The columns that at least half of the rows fill.</summary>
    public int[] Usual { get; }

    /// <summary>Those of them that hold more numbers than words.</summary>
    public int[] Numeric { get; }

    /// <summary>Whether a row fills every usual column but perhaps the first, which row names leave unnamed.</summary>
    public bool IsSpannedBy(SourceRow row) => Array.TrueForAll(Usual, j => j == 0 || row[j].Length > 0);

    public bool IsMostlyFilledBy(SourceRow row) => 2 * row.Filled > Usual.Length;
}
