namespace BilateralModels.Likelihoods;

/// <summary>
/// Each row's outcome and weight, and its weighted contributions in terms of its organs' predictors: scores U, information W,
/// and information C shared with the dependence. With one predictor only U1, W11 and C1 are filled.
/// </summary>
internal readonly unsafe struct TermStrip(double* start)
{
    public const int Strips = 11;

    public double* Outcome => start;

    public double* Weight => start + Simd.Stride;

    public double* U1 => start + 2 * Simd.Stride;

    public double* W11 => start + 3 * Simd.Stride;

    public double* C1 => start + 4 * Simd.Stride;

    /// <summary>The dependence score of one subject of the row, without the weight.</summary>
    public double* UTheta => start + 5 * Simd.Stride;

    public double* U2 => start + 6 * Simd.Stride;

    public double* W12 => start + 7 * Simd.Stride;

    public double* W22 => start + 8 * Simd.Stride;

    public double* C2 => start + 9 * Simd.Stride;

    /// <summary>The information of the dependence.</summary>
    public double* WTheta => start + 10 * Simd.Stride;
}
