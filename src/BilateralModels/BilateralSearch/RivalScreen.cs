namespace BilateralModels.Fitters;

/// <summary>
/// Spares a large study its climbs from scattered starts. Its rival peaks trade the spread of the rates against the dependence, so they
/// lie near the fit under independence, or show among the fits that only shift and stretch the predictor.
/// </summary>
internal static class RivalScreen
{
    // The least correlation with the predictor under independence, and the least spread, at which the predictor's direction is settled.
    private const double LeastAgreement = 0.8, LeastSpread = 0.05;

    // The lead over independence, for each subject and in all, that a peak near it could not make up.
    private const double LeadEach = 0.002, LeastLead = 10;

    // The screen only counts peaks, which it tells apart by heights far above this distance's square.
    private const double Tolerance = 1e-3;

    /// <summary>The only starts that could lead above a peak, of which there are mostly none. In any doubt the answer is null.</summary>
    /// <remarks>The likelihood is unrestricted. The baseline is its value at the point of the fit under independence.</remarks>
    public static double[][]? StartsBeside(BilateralLikelihood whole, Peak peak, double[] independent, double baseline, FitMonitor monitor)
    {
        double[] point = peak.Climb.Point;
        int width = whole.Design.Width;
        if (!whole.IsTall || !peak.Convergence.Converged || whole.Design.Matrix is not { HasIntercept: true, First.Offset: null })
        {
            return null;
        }

        double spread = Vectors.Norm(point.AsSpan(1..width));
        double agreement = Vectors.Dot(point.AsSpan(1..width), independent.AsSpan(1..width)) / Vectors.Norm(independent.AsSpan(1..width));

        // A model whose neutral dependence is not independence has no peak near that fit.
        Margin half = new(0.5);
        bool leads = Math.Abs(whole.Model.Terms(half, half, whole.Model.Neutral).Cells.Both - 0.25) > Tolerances.Rounding
            || peak.Value > baseline + LeastLead + LeadEach * whole.Subjects;
        if (!(spread > LeastSpread && agreement > LeastAgreement * spread && leads))
        {
            return null;
        }

        var design = ScaledDesign.Of(BinnedPredictor.Of(whole, point), threads: 1);
        var starts = new BilateralStarts(design, whole.Model, whole.Guard.Link, threads: 1);
        var binned = new BilateralLikelihood(design, whole.Model, whole.Guard.Link, starts.DependenceScale, threads: 1);
        var fitter = new NewtonFitter { Tolerance = Tolerance };
        var search = new BilateralSearch(binned, null, starts, fitter, monitor.Silent, hasSmallLevel: true) { IsScreen = true };
        double[] start = design.Coordinates([0, 1], binned.Size);
        Vectors.AddScaled(start.AsSpan(2), whole.DependenceScale / starts.DependenceScale, point.AsSpan(width));

        // Binning moves the peak a little. One that stretches the predictor by a quarter is another peak.
        if (search.Highest(start, null, []) is null || search.Peaks.FirstOrDefault(IsOwn) is not { } own)
        {
            return null;
        }

        return [.. search.Peaks.Where(other => other != own && other.Convergence.Converged).Select(other => Unbinned(other.Climb.Point))];

        bool IsOwn(Peak other) => other.Convergence.Converged && Math.Abs(other.Climb.Point[1] - start[1]) < spread / 4;

        double[] Unbinned(double[] rival)
        {
            double[] line = design.Coefficients.Multiply(rival);
            return Arrays.Make(point.Length, j => j >= width ? rival[2 + j - width] * starts.DependenceScale / whole.DependenceScale
                : line[1] * point[j] + (j == 0 ? line[0] : 0));
        }
    }
}
