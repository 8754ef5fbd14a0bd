namespace BilateralModels.Models;

/// <summary>
/// A subject's cells and their derivatives. The margins fix the cells' sums, so five derivatives give them all. With k the organ,
/// BothSlope = ∂Both/∂π_k, and AloneSlope = 1 − BothSlope is that of the cell of organ k alone; each is computed apart to keep its
/// digits. None moves by −AloneSlope, and the cell of the fellow alone by −BothSlope. ThetaSlope = ∂Both/∂θ moves None with it, and the
/// other two cells against it. When both organs share one rate, the slopes of the two organs add.
/// </summary>
internal readonly record struct CellTerms(
    Cells Cells, double BothSlope1, double AloneSlope1, double BothSlope2, double AloneSlope2, double ThetaSlope);

/// <summary>The <see cref="CellTerms"/> of a block of rows. With equal margins the second organ's strips are not filled.</summary>
internal readonly unsafe struct CellStrip(double* start)
{
    public const int Strips = 11;

    public double* None => start;

    public double* FirstOnly => start + Simd.Stride;

    public double* SecondOnly => start + 2 * Simd.Stride;

    public double* Both => start + 3 * Simd.Stride;

    public double* BothSlope1 => start + 4 * Simd.Stride;

    public double* AloneSlope1 => start + 5 * Simd.Stride;

    public double* BothSlope2 => start + 6 * Simd.Stride;

    public double* AloneSlope2 => start + 7 * Simd.Stride;

    public double* ThetaSlope => start + 8 * Simd.Stride;

    /// <summary>Each row's θ, where rows have their own.</summary>
    public double* Theta => start + 9 * Simd.Stride;

    /// <summary>The derivative of each row's dependence in its link.</summary>
    public double* LinkSlope => start + 10 * Simd.Stride;
}

/// <summary>The rates and complements of one organ for a block of rows.</summary>
internal readonly unsafe struct MarginStrip(double* rate)
{
    public double* Rate => rate;

    public double* Complement => rate + Simd.Stride;
}
