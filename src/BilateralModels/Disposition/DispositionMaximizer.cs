namespace BilateralModels.Disposition;

/// <summary>The highest point of the disposition likelihood. The model without aggregation is fitted first, and gives the starts.</summary>
internal sealed class DispositionMaximizer : IMaximizer
{
    private readonly DispositionDesign design;
    private readonly NewtonFitter fitter;
    private readonly DispositionStarts starts;

    // The distinct peaks without aggregation, the highest first.
    private readonly List<double[]> origins;
    private readonly Solution independent;
    private readonly Restriction noExcess;
    private readonly (DispositionDesign Design, Matrix Forth, Matrix Back)? mirror;

    public DispositionMaximizer(DispositionDesign design, NewtonFitter fitter, FitMonitor monitor)
    {
        this.design = design;
        this.fitter = fitter;
        starts = new(design);
        mirror = design.HasRemoteOrigin ? design.Mirrored() : null;
        noExcess = new(design.Size, Vectors.Units(design.Size, design.Width..).Select(axis => (axis, 0.0)));
        var search = new PeakSearch(new DispositionLikelihood(design, aggregated: false), noExcess) { HasPlateaus = true };
        foreach (double[] start in starts.Independent().Concat(starts.Scattered().TakeWhile(_ => !IsSharp(search.Best))))
        {
            search.Try(search.Reduce(start), fitter, monitor.Silent);
        }

        Peak best = search.Best ?? throw new ModelException(
            "The likelihood overflows at every start, so the model cannot be fitted. Check the offset, and rescale extreme covariates.");
        origins = [.. search.Peaks.Select(peak => search.Expand(peak.Climb.Point))];

        // Where a unit's disposition is near 1, an excess hardly moves α, and its information would pass for none.
        // The score test does not depend on the scale of the excesses, so they are given one at which it shows.
        (double Cluster, double Subgroup) lowest = (double.PositiveInfinity, double.PositiveInfinity);
        foreach (Logits logits in design.LogitsAt(origins[0]))
        {
            lowest = (Math.Min(lowest.Cluster, logits.Cluster), Math.Min(lowest.Subgroup, logits.Subgroup));
        }

        var whole = new DispositionLikelihood(design) { Magnification = (-Chance.Log(-lowest.Cluster), -Chance.Log(-lowest.Subgroup)) };
        var at = Evaluation.At(whole, origins[0], information: true);
        Convergence convergence = best.Convergence with { OnBoundary = !at.Interior };

        // A large cluster brings this fit very near a constraint, which is never active. Treating it as an edge would hide from the score
        // test the strongest evidence there is: a large cluster with no one affected.
        at.Interior = true;
        independent = new(origins[0], at.Value, at.Score, Uncertainty.At(whole, origins[0], at), convergence);
        (PeakSearch highest, Design) = Search(null, null, monitor);
        Full = Describe(highest);
    }

    /// <summary>The design whose coordinates the solutions are in.</summary>
    public DispositionDesign Design { get; }

    /// <summary>The restriction that every excess is 0.</summary>
    public Restriction NoAggregation => Design.ByMean ? noExcess.After(mirror!.Value.Back) : noExcess;

    /// <summary>Whether, without aggregation, some cluster or subgroup has next to no chance that no member is affected.</summary>
    public bool IndependenceOnConstraint => independent.Convergence.OnBoundary;

    /// <summary>The unrestricted maximum. If the likelihood is flat there, or the maximum lies at infinity, it says so.</summary>
    public Solution Full { get; }

    public Solution? Maximize(Restriction? restriction, double[]? near, CancellationToken cancellation)
    {
        if (restriction is null)
        {
            return Full;
        }

        // The starts are all by excesses. A solution by means may come back, whose value and score statistic are the same in either.
        restriction = Design.ByMean ? restriction.After(mirror!.Value.Forth) : restriction;
        return restriction.Rank == noExcess.Rank && Vectors.Norm(restriction.Origin) == 0
            && restriction.Normals.Axes.All(axis => Vectors.Norm(axis.AsSpan(0, design.Width)) < Tolerances.Stray)
            ? independent
            : Search(restriction, near, new(null, cancellation)).Search.Solution();
    }

    /// <summary>Whether a peak is inside the region and so sharp that a rival is not worth looking for.</summary>
    private static bool IsSharp(Peak? peak) => peak is { Convergence: { Converged: true, OnBoundary: false }, Uncertainty.Flat: null }
        && peak.Uncertainty.Covariance.LargestDiagonal() < 0.04;

    private Solution Describe(PeakSearch search)
    {
        Solution solution = search.Solution()!;
        if (solution.Uncertainty.Flat is not { } flat)
        {
            return solution;
        }

        double[]? divergence = Plateau.Divergence(search.Best!);
        bool separated = divergence is not null
            && CountDegenerate(solution.Point) > CountDegenerate(Vectors.Plus(solution.Point, -1, divergence));
        bool settled = (separated && !design.Terms.IsWeibull) || solution.Convergence.Reason == StopReason.IterationLimit;
        return solution with
        {
            Divergence = divergence,
            Separated = separated ? flat : null,
            IsTied = false,
            Convergence = solution.Convergence with
            {
                Reason = settled ? solution.Convergence.Reason : StopReason.Flat,
                Separated =
                    [.. design.Terms.Names.Where((_, j) => separated && solution.Uncertainty.IsUndetermined(Design.Coefficients.Row(j)))],
            },
        };
    }

    /// <summary>Searches in the coordinates that suit the sign of the clusters' logit, which a fit that ignores the origin finds.</summary>
    private (PeakSearch Search, DispositionDesign Design) Search(Restriction? restriction, double[]? near, FitMonitor monitor)
    {
        if (mirror is not var (byMean, _, back))
        {
            return (Search(new(design), restriction, near, monitor, start => start), design);
        }

        PeakSearch pilot = Search(new(design) { IgnoresOrigin = true }, restriction, null, monitor.Silent, start => start);
        double[] guide = pilot.Best is null ? origins[0] : pilot.Expand(pilot.Best.Climb.Point);
        return design.LogitsAt(guide).Average(logits => logits.Cluster) > 0
            ? (Search(new(byMean), restriction?.After(back), guide, monitor, starts.ByMean), byMean)
            : (Search(new(design), restriction, guide, monitor, start => start), design);
    }

    /// <summary>Climbs from one kind of start after another, until a peak is sharp.</summary>
    private PeakSearch Search(
        DispositionLikelihood likelihood, Restriction? restriction, double[]? near, FitMonitor monitor, Func<double[], double[]> convert)
    {
        var search = new PeakSearch(likelihood, restriction) { HasPlateaus = true };
        void Try(params IEnumerable<double[]?> points)
        {
            foreach (double[] start in points.OfType<double[]>())
            {
                search.Try(search.Reduce(convert(start)), fitter, monitor);
            }
        }

        Try([near]);
        if (IsSharp(search.Best))
        {
            return search;
        }

        // A large cluster puts the fit without aggregation on a constraint, which is a poor place to set out from.
        Try([restriction is null || mirror is not null ? null : starts.Meeting(restriction, Full.Point)]);
        Try(origins.Select(origin => IndependenceOnConstraint ? starts.Aggregated(origin, 0.9, 0.9) : origin));
        if (!IsSharp(search.Best))
        {
            Try(starts.Aggregated(origins[0], 0.7, 0.8), starts.Aggregated(origins[0], 0.3, 1));
            Try(design.Terms.IsWeibull ? starts.Independent().Select(start => starts.Aggregated(start, 0.7, 0.8)) : []);
        }

        Try([IndependenceOnConstraint && !(search.Best?.Value > independent.LogLikelihood - Tolerances.SameHeight) ? origins[0] : null]);
        return search;
    }

    /// <summary>The number of members whose risk is as good as 0, or whose disposition is as good as 1.</summary>
    private int CountDegenerate(double[] point) => Design.LogitsAt(point).Count(logits => logits.LogRisk < -15 || logits.Member > 15);
}
