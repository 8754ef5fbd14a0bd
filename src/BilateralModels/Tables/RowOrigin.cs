namespace BilateralModels.Data;

/// <summary>Where a table's rows came from, so that a message points at the user's own data after any filter.</summary>
/// <param name="Rows">Each row's index in the table as first made, or null if that is this table.</param>
/// <param name="Lines">The line or sheet row of each row of the table as first made, or null if it is not from a file.</param>
/// <param name="LineWord">What the file calls a line.</param>
internal readonly record struct RowOrigin(int[]? Rows, ArraySegment<int>? Lines, string? LineWord)
{
    /// <summary>Whether a filter has dropped any row.</summary>
    public bool IsFiltered { get; init; }

    /// <summary>The members of the objects that no column could hold, each with its type.</summary>
    public (string Name, string Type)[]? Skipped { get; init; }

    // How many copies follow each row, which spares a long table an index of them.
    private int Copies { get; init; }

    public int Number(int row) => Source(row) + 1;

    public string Place(int row) =>
        Lines is null ? Invariant($"row {Number(row)}") : Invariant($"row {Number(row)} ({LineWord} {Lines.Value[Number(row) - 1]})");

    public RowOrigin Take(int[] rows) =>
        this with { Rows = Copies == 0 ? Arrays.Gather(Rows, rows) ?? rows : Array.ConvertAll(rows, Source), Copies = 0 };

    public RowOrigin Repeat(int times) => this with { Copies = (Copies + 1) * times - 1 };

    private int Source(int row) => Rows?[row / (Copies + 1)] ?? row / (Copies + 1);
}
