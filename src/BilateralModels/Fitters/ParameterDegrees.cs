namespace BilateralModels.Fitters;

/// <summary>Degrees of freedom that a model states for each parameter, and those that follow for any function of them.</summary>
/// <param name="stated">Each parameter's, which may be infinite.</param>
/// <param name="functions">Row j gives parameter j from the point.</param>
/// <param name="covariance">The covariance of the point.</param>
internal sealed class ParameterDegrees(double[] stated, Matrix functions, Matrix covariance)
{
    // With more than this t is the normal to four digits.
    private const double Countless = 1e4;

    // For each finite value, the span of the parameters with no more than that, and the covariance given all the others.
    private (double Degrees, Subspace Span, Matrix Given)[] Groups =>
        field ??= [.. stated.Where(double.IsFinite).Distinct().Select(Group)];

    /// <summary>The fewest among some functions.</summary>
    public double Of(IReadOnlyList<double[]> tested)
    {
        double fewest = double.PositiveInfinity;
        foreach (double[] function in tested.Where(function => function.Length > 0))
        {
            foreach ((double degrees, Subspace span, Matrix given) in Groups)
            {
                // A function of other parameters too has Satterthwaite's, from the share of its variance that they do not explain.
                double share = Vectors.Norm(span.Residual(function)) <= Tolerances.Stray * Vectors.Norm(function) ? 1
                    : Math.Min(1, given.Quadratic(function) / covariance.Quadratic(function));
                double own = share == 1 ? degrees : Math.Floor(degrees / (share * share));
                fewest = own < Countless || share == 1 ? Math.Min(fewest, own) : fewest;
            }
        }

        return fewest;
    }

    private (double, Subspace, Matrix) Group(double degrees)
    {
        Matrix given = covariance.Times(1);
        foreach (int j in Arrays.Where(stated.Length, j => stated[j] > degrees))
        {
            double[] other = functions.Row(j).ToArray();
            double variance = given.Quadratic(other);
            if (variance > Tolerances.Cancellation * covariance.Quadratic(other))
            {
                given.AddOuter(-1 / variance, given.Multiply(other));
            }
        }

        int[] own = Arrays.Where(stated.Length, j => stated[j] <= degrees);
        return (degrees, Subspace.Of(functions.Columns, own.Select(j => functions.Row(j).ToArray())), given);
    }
}
