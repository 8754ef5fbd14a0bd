using BilateralModels.Data;
using BilateralModels.Fitters;
using BilateralModels.Formulas;
using BilateralModels.HypothesisTests;
using BilateralModels.Likelihoods;
using BilateralModels.Models;
using BilateralModels.Numerics;

namespace BilateralModels.Gee;

/// <summary>
/// Solves the estimating equations from the fit under independence, which also finds any separation. There is no likelihood to
/// climb, so scoring steps are only kept inside the link's domain, and damped if they stop shrinking.
/// </summary>
internal sealed class GeeSolution
{
    // Beyond this the working covariance of two unlike organs is singular.
    private const double MostCorrelation = 0.9999;

    private readonly BilateralLikelihood independent;
    private readonly Tally tally;

    // The directions that separation takes to infinity, and the number of the others.
    private readonly Frame? endless;
    private readonly int free;
    private readonly bool estimatesCorrelation;
    private readonly double highestCorrelation;

    public GeeSolution(GeeRegression regression, DesignMatrix design, FitMonitor monitor)
    {
        (BilateralMaximizer maximizer, Solution start) =
            new BilateralMaximizer(design, new IndependenceModel(), regression.Link, null, regression.MaxThreads).Fit(null, monitor.Silent);
        Design = maximizer.Design;
        independent = maximizer.NewLikelihood(start.Remaining);
        tally = independent.Design.Matrix.Tally;

        // A link with ends holds some separated organs at a finite predictor. Those stay in the equations, which then have no solution.
        endless = start.Remaining is null ? null
            : independent.Guard.HasEnds ? Separation.Find(maximizer.NewLikelihood(), null)?.Free
            : start.Separated;
        free = design.Width - (endless?.Rank ?? 0);
        estimatesCorrelation = regression.WorkingCorrelation == WorkingCorrelation.Exchangeable
            && (start.Remaining is null || tally.Pairs > free);
        highestCorrelation = design.Second is null ? double.PositiveInfinity : MostCorrelation;
        RequireEnoughPairs();

        Solution = Solve(start, regression.Fitter, monitor);
        Sandwich = Solution.Uncertainty.Sandwich(independent.OuterProducts(Solution.Point, new GeeTerms(Correlation)));
        Qic = FindQic();
    }

    public ScaledDesign Design { get; }

    /// <summary>The solution, with the model-based covariance.</summary>
    public Solution Solution { get; }

    public Uncertainty Sandwich { get; }

    public double Correlation { get; private set; }

    public double Scale { get; private set; }

    public double Qic { get; }

    public string? Warning { get; private set; }

    public Uncertainty Covariance(CovarianceKind kind) => kind switch
    {
        CovarianceKind.ModelBased => Solution.Uncertainty,
        CovarianceKind.Sandwich => Sandwich,
        CovarianceKind.ManclDeRouen => Solution.Uncertainty.Sandwich(InflatedOuterProducts()),
        _ => throw new ArgumentOutOfRangeException(nameof(kind), kind, "Use ModelBased, Sandwich or ManclDeRouen."),
    };

    private void RequireEnoughPairs()
    {
        if (estimatesCorrelation && tally.Pairs <= free)
        {
            throw new ModelException(
                "The correlation needs more subjects with both organs than coefficients, "
                + Invariant($"and there are {tally.Pairs:0.##} for {free}. Check the subject ids, or use WorkingCorrelation.Independent."));
        }
    }

    /// <summary>Moves the coefficients and <see cref="Correlation"/> together until both settle.</summary>
    private Solution Solve(Solution start, Fitter fitter, FitMonitor monitor)
    {
        double[] point = (start.Convergence.OnBoundary ? Region.Enter(independent, start.Point) : null) ?? [.. start.Point];
        var at = new Evaluation(point.Length);
        var information = new Cholesky(point.Length);
        Evaluate(point, at);

        StopReason reason;
        int iterations = 0;
        for (double damping = 1, before = double.PositiveInfinity; ; iterations++)
        {
            monitor.Cancellation.ThrowIfCancellationRequested();
            double next = UpdateMoments(products: independent.LastSums(0)[0], squares: independent.LastSums(0)[1]);
            double[] step = StepFrom(point, at, information);
            double distance = Math.Sqrt(Math.Max(0, Vectors.Dot(step, at.Score))) + Math.Abs(next - Correlation);
            monitor.Progress?.Report(new(iterations, double.NaN, distance));
            reason = !at.Interior ? StopReason.Edge
                : !double.IsFinite(distance) ? StopReason.Stalled
                : distance <= fitter.Tolerance ? StopReason.Converged
                : StopReason.IterationLimit;
            if (reason != StopReason.IterationLimit || iterations >= fitter.MaxIterations)
            {
                break;
            }

            damping = iterations > 3 && distance > 0.9 * before ? Math.Max(damping / 2, 0.1) : damping;
            (before, Correlation) = (distance, Correlation + damping * (next - Correlation));
            point = StepInside(point, step, damping, at);
        }

        return start with
        {
            Point = point,
            LogLikelihood = double.NaN,
            Uncertainty = Uncertainty.At(independent, point, at, endless).Without(start.Separated),
            Convergence = new Convergence("GEE scoring", reason, iterations, !at.Interior) { Separated = start.Convergence.Separated },
        };
    }

    private double[] StepFrom(double[] point, Evaluation at, Cholesky information)
    {
        if (!at.Interior || endless is not null || !information.TryFactor(at.Information, Tolerances.Cancellation))
        {
            return Uncertainty.At(independent, point, at, endless).Covariance.Multiply(at.Score);
        }

        double[] step = [.. at.Score];
        information.Solve(step);
        return step;
    }

    private void Evaluate(double[] point, Evaluation at) =>
        independent.Evaluate(point, at, information: true, new GeeTerms(Correlation));

    /// <summary>
    /// Sets <see cref="Scale"/> and <see cref="Warning"/> from the residuals' sums, and returns the correlation that they give.
    /// </summary>
    private double UpdateMoments(double products, double squares)
    {
        Scale = tally.Organs > free ? squares / (tally.Organs - free) : 1;
        double moment = estimatesCorrelation ? products / ((tally.Pairs - free) * Scale) : 0;
        Warning = estimatesCorrelation && !(Math.Abs(moment) < MostCorrelation)
            ? Invariant($"The residuals give a working correlation of {moment:G4}, which is at or past its limit of 1 in size. ")
                + "The sandwich standard errors still hold, but the model-based ones do not."
            : null;
        return Math.Clamp(moment, -MostCorrelation, highestCorrelation);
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

    private double FindQic()
    {
        // The quasi-likelihood is the likelihood under independence, without its log 2 for each discordant pair.
        var at = Evaluation.At(independent, Solution.Point, information: true);
        return 2 * (Vectors.Dot(at.Information.Values, Sandwich.Covariance.Values) - at.Value + tally.One * Math.Log(2));
    }

    private unsafe Matrix InflatedOuterProducts()
    {
        BilateralLikelihood own = independent.With(terms: new GeeTerms(Correlation));
        DesignMatrix rows = own.Design.Matrix;
        var sum = new Matrix(own.Size, own.Size);
        own.Visit(Solution.Point, information: true, block =>
        {
            TermStrip terms = block.Terms;
            var functions = new Matrix(2, own.Size);
            for (int i = 0; i < block.Rows; i++)
            {
                double weight = terms.Weight[i];
                double Second(double* strip) => block.TwoOrgans ? strip[i] / weight : 0;
                own.Design.Covariates(rows.First, block.Start + i, functions.Row(0));
                own.Design.Covariates(rows.Second ?? rows.First, block.Start + i, functions.Row(1));
                var information = Matrix.FromRows([[terms.W11[i] / weight, Second(terms.W12)], [Second(terms.W12), Second(terms.W22)]], 2);
                double[] scores = [terms.U1[i] / weight, Second(terms.U2)];
                double[] inflated = Deletion.InflatedScore(functions, scores, information, Solution.Uncertainty.Covariance, out _)
                    ?? throw new ModelException(
                        "The Mancl-DeRouen correction is undefined, because one subject alone decides a coefficient. "
                        + "Merge that subject's level with another, or use profile limits from a BilateralRegression.");
                sum.AddOuter(weight, inflated);
            }
        });
        return sum;
    }
}
