namespace BilateralModels.HypothesisTests;

/// <summary>One organ's fitted predictor.</summary>
/// <param name="Function">The predictor, less its offset, as a linear function of the solution's point.</param>
/// <param name="Eta">The predictor, which separation can make infinite.</param>
/// <param name="Value">The link there, or at the nearest end of its domain.</param>
/// <param name="InDomain">Whether the predictor gives a mean within its range.</param>
internal readonly record struct FittedOrgan(double[] Function, double Eta, LinkValue Value, bool InDomain);

/// <summary>The mean fitted response of some rows.</summary>
/// <param name="Value">The mean.</param>
/// <param name="Gradient">Its slopes in the solution's point.</param>
/// <param name="InDomain">Whether every row's own mean was within its range.</param>
/// <param name="Determined">Whether the data determine it.</param>
internal sealed record FittedMean(double Value, double[] Gradient, bool InDomain, bool Determined);

/// <summary>Takes a row of a formula's columns through a fitted model and a link to its mean.</summary>
internal sealed record LinearPredictor(FittedModel Model, Link Link, Family Family)
{
    private int Width => Model.Coefficients.Count;

    public FittedOrgan Organ(OrganColumns organ, int row)
    {
        Span<double> x = stackalloc double[Width];
        for (int j = 0; j < x.Length; j++)
        {
            x[j] = organ[row, j];
        }

        double[] function = Model.Function(x);
        double eta = Model.Solution.Estimate(function) + (organ.Offset?[row] ?? 0);
        (double lower, double upper) = Family.DomainOf(Link);
        return new(function, eta, ValueAt(eta), eta >= lower - Tolerances.Cancellation && eta <= upper + Tolerances.Cancellation);
    }

    /// <summary>An organ's mean, with Wald limits found on the scale of the link, where it may have a variance of its own.</summary>
    public Interval Mean(string name, FittedOrgan organ, double level, double variance = 0)
    {
        double error = double.IsFinite(organ.Eta) ? Model.Solution.Uncertainty.StandardError(organ.Function) : double.PositiveInfinity;
        error = variance > 0 ? Math.Sqrt(error * error + variance) : error;
        bool spread = error is > 0 and < double.PositiveInfinity;
        double reach = Model.LawOf(organ.Function).Multiplier(level) * error;
        (double lower, double upper) = spread
            ? ParameterScale.Real.Limits(organ.Eta, reach) : (double.NegativeInfinity, double.PositiveInfinity);
        error = double.IsFinite(error + organ.Value.Slope) ? error * organ.Value.Slope : double.PositiveInfinity;
        return new(name, organ.Value.Rate, error, ValueAt(lower).Rate, ValueAt(upper).Rate, level, IntervalMethod.Wald)
        {
            Inherited = Model.Cautions,
            Remark = !organ.InDomain ? Caution.Of("rate-out-of-range",
                $"The {Link.Name} link gives a {Family.OutOfRange} here, so the nearer end is shown.")
                : spread ? null : FitCautions.NoLimits,
        };
    }

    private LinkValue ValueAt(double eta)
    {
        (double lower, double upper) = Family.DomainOf(Link);
        double SlopeAt(double end) => double.IsFinite(end) ? Link.Evaluate(end).Slope : 0;
        return eta <= lower ? new(Link == Link.Identity ? lower : 0, 1, SlopeAt(lower))
            : eta >= upper ? new(Family.Range.Upper, 0, SlopeAt(upper))
            : Link.Evaluate(eta);
    }
}
