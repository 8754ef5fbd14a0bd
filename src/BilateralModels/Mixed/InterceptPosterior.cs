namespace BilateralModels.Mixed;

/// <summary>What the data say of a sum of intercepts.</summary>
/// <param name="Mean">Its posterior mean.</param>
/// <param name="Variance">Its posterior variance, at the estimates.</param>
/// <param name="Gradient">The slopes of that mean in the point, through which the estimates' own errors enter.</param>
internal sealed record PredictedIntercept(double Mean, double Variance, double[] Gradient);

/// <summary>The posterior of each unit's intercept at the estimates.</summary>
internal sealed unsafe class InterceptPosterior
{
    // The means come from a quadrature, so their differences need a longer step than those of exact values.
    private const double Step = 100 * Tolerances.Difference;

    // Each is by kind: the outer intercepts, the inner ones, and the sums of the two.
    private readonly double[][] means;
    private readonly double[][] variances;
    private readonly double[][][] shifted;

    public InterceptPosterior(MixedMaximizer maximizer, RandomLevel[] levels)
    {
        MixedLikelihood likelihood = maximizer.NewLikelihood();
        NestedRows rows = maximizer.Rows;
        double[] point = maximizer.Full.Point;
        (double[][] Means, double[][] Variances) At(double[] at)
        {
            // A unit whose rows are all separated keeps its prior.
            double outer = rows.IsNested ? at[^2] : 0;
            double inner = at[^1];
            double[] priors = [outer * outer, inner * inner, outer * outer + inner * inner];
            double[][] mean = Arrays.Make(3, kind => new double[levels[kind == 0 ? 0 : ^1].Count]);
            double[][] variance = Arrays.Make(3, kind => Array.ConvertAll(mean[kind], _ => priors[kind]));
            likelihood.Visit(at, (quadrature, unit) => quadrature.Integrate(unit, within =>
            {
                (mean[0][rows.OuterCodes[unit]], variance[0][rows.OuterCodes[unit]]) = Moments(quadrature, quadrature.Outer, outer);
                int code = rows.InnerCodes[within];
                (mean[1][code], variance[1][code]) = Moments(quadrature, quadrature.Inner, inner);
                (mean[2][code], variance[2][code]) = Moments(quadrature, quadrature.Intercept, 1);
            }));
            return (mean, variance);
        }

        (means, variances) = At(point);
        shifted = Arrays.Make(point.Length, k => At(Vectors.Plus(point, Step, Vectors.Unit(point.Length, k))).Means);
    }

    /// <summary>A unit's own intercept, or with <paramref name="total"/> the sum of it and any outer one.</summary>
    public PredictedIntercept Of(bool innermost, int unit, bool total)
    {
        int kind = !innermost ? 0 : total ? 2 : 1;
        return new(means[kind][unit], variances[kind][unit], Array.ConvertAll(shifted, at => (at[kind][unit] - means[kind][unit]) / Step));
    }

    private static (double Mean, double Variance) Moments(AdaptiveQuadrature quadrature, double* values, double scale)
    {
        double mean = 0;
        double square = 0;
        for (int lane = 0; lane < quadrature.Count; lane++)
        {
            double term = quadrature.OuterWeights[lane / quadrature.Nodes] * quadrature.Weight[lane] * values[lane];
            mean = mean + term;
            square = square + term * values[lane];
        }

        return (scale * mean, scale * scale * Math.Max(0, square - mean * mean));
    }
}
