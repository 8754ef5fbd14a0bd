namespace BilateralModels.Links;

/// <summary>The predictors and link values of one organ for a block of rows.</summary>
internal readonly unsafe struct OrganStrip(double* start)
{
    public const int Strips = 5;

    public double* Eta => start;

    public double* Rate => start + Simd.Stride;

    public double* Complement => start + 2 * Simd.Stride;

    public double* Slope => start + 3 * Simd.Stride;

    /// <summary>Where a rate was held at a floor, how far the predictor lies beyond the point that stands in for it.</summary>
    public double* Shift => start + 4 * Simd.Stride;
}
