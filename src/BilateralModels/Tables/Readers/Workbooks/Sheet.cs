namespace BilateralModels.Data;

/// <summary>A sheet of a workbook, in either format.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Visible">Whether Excel shows it.</param>
/// <param name="Cells">Reads the cells that hold something, and records what else it meets.</param>
internal sealed record Sheet(string Name, bool Visible, Func<SheetDetails, IEnumerable<SheetCell>> Cells);

/// <summary>A cell with text, or else a true number. Rows count from 1, as Excel shows them, and columns from 0.</summary>
internal readonly record struct SheetCell(int Row, int Column, string? Text, double Number = 0)
{
    /// <summary>How the number is shown.</summary>
    public Shown Shown { get; init; }
}

/// <summary>What a sheet says beside the values of its cells.</summary>
internal sealed class SheetDetails
{
    /// <summary>The last cell of each merged range, by its first.</summary>
    public Dictionary<(int Row, int Column), (int Row, int Column)> Merged { get; } = [];

    /// <summary>The columns with a formula whose value was never worked out.</summary>
    public HashSet<int> Uncomputed { get; } = [];

    public HashSet<int> HiddenRows { get; } = [];
}
