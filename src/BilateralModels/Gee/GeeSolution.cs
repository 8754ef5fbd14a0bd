namespace BilateralModels.Gee;

/// <summary>
/// Solves estimating equations. There is no likelihood to climb, so scoring steps are only kept inside the link's domain, and damped if
/// they stop shrinking.
/// </summary>
internal sealed class GeeSolution
{
    // A correlation this near 1 in size is at its limit.
    private const double NearlyPerfect = 0.9999;

    // Beyond this size a correlation may be what keeps the equations from a solution.
    private const double Strong = 0.9;

    // Scoring nearly always settles in the first steps. An extrapolation that has not by the last gives way to damping.
    private const int PlainSteps = 3, LastExtrapolation = 60;

    private readonly GeeEquations equations;
    private readonly GeeStart start;

    // The scale, over the unit that the passes take the variance at.
    private double dispersion;

    // The correlations of the last evaluation, and those that its residuals give.
    private double[] correlations = [], next = [];

    // How the correlation is estimated, whether it was last cut to its range, and its greatest size so far.
    private Moments rule;
    private bool isCut;
    private double strongest;

    public GeeSolution(GeeEquations equations, ModelFrame frame, FitMonitor monitor)
    {
        this.equations = equations;
        start = equations.Start;
        Responses = frame.Matrix.Headcount.Organs;
        Solution = Solve(start.Regression.Fitter, monitor);
        if (isCut || (!Solution.Convergence.Converged && strongest > Strong))
        {
            // Taking the coefficients from a small count of pairs inflates the correlation, and can leave the equations no solution.
            bool lost = !Solution.Convergence.Converged && strongest >= NearlyPerfect;
            Moments[] others = lost ? [Moments.Plain, Moments.None, Moments.Usual] : [Moments.Plain, Moments.Usual];
            foreach (Moments other in others)
            {
                rule = other;
                Solution = Solve(start.Regression.Fitter, monitor.Silent);
                if (Solution.Convergence.Converged && !isCut)
                {
                    break;
                }
            }
        }

        Sandwiches = new(Solution.Uncertainty, () => equations.Scores(Solution.Point, correlations), frame);
        Sandwich = Sandwiches.Plain;
    }

    /// <summary>Whether a correlation's moments are divided by counts less the coefficients, by plain counts, or are not used.</summary>
    private enum Moments
    {
        Usual,
        Plain,
        None,
    }

    public ScaledDesign Design => start.Design;

    public double Responses { get; }

    public Family Family => start.Means.Family;

    /// <summary>The solution, with the model-based covariance.</summary>
    public Solution Solution { get; }

    public Sandwiches Sandwiches { get; }

    public Uncertainty Sandwich { get; }

    public PairCorrelation[] Correlations => [.. equations.Classes.Zip(
        correlations, (pairs, value) => new PairCorrelation(pairs.Name, value, pairs.Pairs))];

    /// <summary>The mean square of the Pearson residuals.</summary>
    public double Scale => dispersion * start.Means.Unit;

    /// <summary>For a measurement or a count, the residuals' sum of squares over that of the fit under independence.</summary>
    public double Misfit => dispersion * (1 - start.Free / start.Rows.Design.Matrix.Headcount.Organs);

    public Caution?[] Cautions => [Recounted, Caution, equations.Caution];

    private Caution? Caution { get; set; }

    private Caution? Recounted => rule == Moments.Usual ? null : Caution.Of(
        "few-pairs",
        $"With {Messages.Count(equations.Classes[0].Pairs, "pair")} for {Messages.Count(start.Free, "coefficient")}, the usual "
            + "estimate of the working correlation runs to its limit. " + (rule == Moments.None
                ? "That leaves the equations unsolved, so it is held at 0, as under WorkingCorrelation.Independent. The sandwich "
                    + "standard errors still allow for the pairing, but the model-based ones do not."
                : "So its moments are divided by the numbers of pairs and responses, with nothing taken off for the coefficients, as in "
                    + Invariant($"R's geepack. That gives {correlations[0]:G3}.")),
        ("pairs", equations.Classes[0].Pairs), ("correlation", correlations[0]));

    /// <summary>Pan's (2001) criterion.</summary>
    public double Qic()
    {
        var at = Evaluation.At(start.Rows.Copy(), Solution.Point, information: true);
        return 2 * (Vectors.Dot(at.Information.Values, Sandwich.Covariance.Values) - at.Value);
    }

    /// <summary>The share of the responses whose fitted mean is above a value.</summary>
    public double ShareAbove(double value)
    {
        var at = new Evaluation(Design.Width);
        start.Rows.Copy()
            .Evaluate(Solution.Point, at, false, new GeeTerms(start.Means, 0) { Value = (_, mean) => mean.Rate > value ? 1 : 0 });
        return at.Value / Responses;
    }

    public Uncertainty Covariance(CovarianceKind kind) => Require.Defined(kind) switch
    {
        CovarianceKind.ModelBased => Family.IsChance ? Solution.Uncertainty
            : Solution.Uncertainty with { Covariance = Solution.Uncertainty.Covariance.Times(dispersion) },
        CovarianceKind.Sandwich => Sandwich,
        CovarianceKind.SmallSample => Sandwiches.SmallSample,
        _ => Solution.Uncertainty.Sandwich(equations.InflatedProducts(Solution.Point, correlations, Solution.Uncertainty.Covariance)),
    };

    /// <summary>Moves the coefficients and the correlations together until both settle.</summary>
    private Solution Solve(Fitter fitter, FitMonitor monitor)
    {
        correlations = new double[equations.Classes.Length];
        double[] point = [.. start.Solution.Point];
        var at = new Evaluation(point.Length);
        var information = new Cholesky(point.Length);
        Anderson? anderson = equations.EstimatesFirst ? new(point.Length) : null;
        Evaluate(point, at);

        StopReason reason;
        int iterations = 0;
        for (double damping = 1, before = double.PositiveInfinity; ; iterations++)
        {
            monitor.Cancellation.ThrowIfCancellationRequested();
            double[] change = Vectors.Plus(next, -1, correlations);
            double[] step = StepFrom(point, at, information);
            double distance = Math.Sqrt(Math.Max(0, Vectors.Dot(step, at.Score))) + Vectors.Norm(change);
            monitor.Progress?.Report(new(iterations, double.NaN, distance));
            reason = !at.Interior ? StopReason.Edge
                : !double.IsFinite(distance) ? StopReason.Stalled
                : distance <= fitter.Tolerance + Rounding(point, at) ? StopReason.Converged
                : StopReason.IterationLimit;
            if (reason != StopReason.IterationLimit || iterations >= fitter.MaxIterations)
            {
                break;
            }

            // In a few very large clusters the expected slope is far from the true one, and plain steps can lead away from the root.
            anderson = iterations < LastExtrapolation ? anderson : null;
            anderson?.Leave(point);
            var further = new double[point.Length];
            if (anderson?.Extrapolate(Vectors.Plus(point, 1, step), further) == true && iterations >= PlainSteps)
            {
                Vectors.AddScaled(step, 1, further);
            }

            damping = anderson is null && iterations > PlainSteps && distance > 0.9 * before ? Math.Max(damping / 2, 0.1) : damping;
            before = distance;
            correlations = Vectors.Plus(correlations, damping, change);
            point = StepInside(point, step, damping, at);
        }

        // Equations can run away to infinity where the data are not separated, and the steps then shrink with the information.
        var uncertainty = Uncertainty.At(start.Rows, point, at, start.Endless);
        static bool IsLost(Uncertainty at) => at.Uninformed?.Rank > 0 || at.Covariance.LargestDiagonal() > Uncertainty.VagueVariance;
        reason = reason == StopReason.Converged && IsLost(uncertainty) && !IsLost(start.Solution.Uncertainty) ? StopReason.Flat : reason;
        return start.Solution with
        {
            Point = point,
            LogLikelihood = double.NaN,
            Uncertainty = uncertainty.Without(start.Solution.Separated),
            Convergence = new("GEE scoring", reason, iterations, !at.Interior) { Separated = start.Solution.Convergence.Separated },
        };
    }

    /// <summary>The distance that the point's own last digit makes, which matters for a measurement that is far from 0.</summary>
    private double Rounding(double[] point, Evaluation at) =>
        Family.IsChance ? 0 : Tolerances.LastDigit * Math.Sqrt(at.Information.Quadratic(point));

    private void Evaluate(double[] point, Evaluation at)
    {
        next = equations.Evaluate(point, correlations, Estimate, at);
        correlations = equations.EstimatesFirst ? next : correlations;
    }

    private double[] StepFrom(double[] point, Evaluation at, Cholesky information)
    {
        if (!at.Interior || start.Endless is not null || !information.TryFactor(at.Information, Tolerances.Cancellation))
        {
            return Uncertainty.At(start.Rows, point, at, start.Endless).Covariance.Multiply(at.Score);
        }

        double[] step = [.. at.Score];
        information.Solve(step);
        return step;
    }

    /// <summary>Sets <see cref="Scale"/> and <see cref="Caution"/> from the residuals' sums, and returns their correlations.</summary>
    private double[] Estimate(double squares, double[] products)
    {
        double responses = start.Rows.Design.Matrix.Headcount.Organs;
        dispersion = responses > start.Free ? squares / (responses - start.Free) : 1;
        double[] moments = Arrays.Make(correlations.Length, k => rule == Moments.None ? 0 : products[k] / (rule == Moments.Plain
            ? equations.Classes[k].Pairs * squares / responses : (equations.Classes[k].Pairs - start.Free) * dispersion));
        if (moments is [var moment] && equations.Range is var (least, most))
        {
            moments[0] = Math.Clamp(moment, least, most);
            isCut = moments[0] != moment;
            strongest = Math.Max(strongest, isCut ? 1 : Math.Abs(moment));
            Caution = moments[0] == moment && Math.Abs(moment) < NearlyPerfect ? null
                : Caution.Of("correlation-at-limit", Invariant($"The residuals give a working correlation of {moment:G4}, which is at or ")
                    + Invariant($"past its limit of {(moment > 0 ? 1 : least):G3}. The sandwich standard errors still hold, but the ")
                    + "model-based ones do not. WorkingCorrelation.Independent avoids this.",
                    ("correlation", moment), ("limit", moment > 0 ? 1 : least));
        }

        return moments;
    }

    /// <summary>Takes a step, halved until it ends inside the link's domain, and leaves its evaluation in <paramref name="at"/>.</summary>
    private double[] StepInside(double[] point, double[] step, double damping, Evaluation at)
    {
        for (double length = damping * Math.Min(1, EdgeStepper.Reach(point) / Vectors.Norm(step)); ; length /= 2)
        {
            double[] trial = Vectors.Plus(point, length, step);
            Evaluate(trial, at);
            if (at.Interior || !(length > Tolerances.Cancellation))
            {
                return trial;
            }
        }
    }
}
