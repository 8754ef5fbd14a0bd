namespace BilateralModels.Formulas;

/// <summary>The indicator columns of a factor with many levels, which are not stored.</summary>
/// <remarks>A row's code says which of them is 1, and is negative if none is.</remarks>
internal sealed record WideFactor(int Start, int Width, int[] Codes)
{
    public bool Covers(int column) => column >= Start && column < Start + Width;
}

/// <summary>The covariates of one organ of each row.</summary>
/// <param name="Stored">The columns. A null one is all ones, unless it is the wide factor's.</param>
/// <param name="Offset">The offset, or null for all zeros.</param>
/// <param name="Factor">The wide factor, if there is one.</param>
internal sealed record OrganColumns(double[]?[] Stored, double[]? Offset, WideFactor? Factor = null)
{
    /// <summary>All columns, for code that is not worth teaching about a wide factor. A null one is all ones.</summary>
    public double[]?[] Columns => Factor is null ? Stored : field ??= Expand(Factor);

    /// <summary>The same rows without the wide factor's columns.</summary>
    public OrganColumns Dense => Factor is null ? this : new([.. Stored.Where((_, j) => !Factor.Covers(j))], Offset);

    public double this[int row, int column] =>
        Factor?.Covers(column) == true ? (Factor.Codes[row] == column - Factor.Start ? 1 : 0) : Stored[column]?[row] ?? 1;

    public OrganColumns Take(int[] rows) => new(
        Array.ConvertAll(Stored, column => Arrays.Gather(column, rows)),
        Arrays.Gather(Offset, rows),
        Factor is null ? null : Factor with { Codes = Arrays.Gather(Factor.Codes, rows) });

    private double[]?[] Expand(WideFactor factor)
    {
        MemoryLimit.Require(
            8.0 * factor.Width * factor.Codes.Length, Invariant($"A factor with {factor.Width} columns"), "Use fewer levels");
        return Arrays.Make(Stored.Length, j => factor.Covers(j) ? Arrays.Make(factor.Codes.Length, row => this[row, j]) : Stored[j]);
    }
}
