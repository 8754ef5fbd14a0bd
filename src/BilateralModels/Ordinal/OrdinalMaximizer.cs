namespace BilateralModels.Ordinal;

/// <summary>The highest point of the likelihood of grades. Separated directions are held so far out that they are at their limit.</summary>
internal sealed class OrdinalMaximizer : IMaximizer
{
    // A working dependence that is usual for two organs.
    private const double Usual = 1;

    // A profile of the dependence that has fallen this far from the best peak does not rise to it again.
    private const double DecisiveDrop = 3;

    // With a standard error above this, in scaled coordinates, the data are few enough for the likelihood to have another peak.
    private const double Wide = 0.5;

    // From this many rows for each coordinate, one row in so many gives the information to a few per cent.
    private const int Tall = 2000, Stride = 16;

    // The working dependences, on either side of 0, at which that profile is looked at.
    private static readonly double[] ProfileGrid = [-14, -9, -6, -4, -2.5, -1.25, 0, 1.25, 2.5, 4, 6, 9, 14];

    // Only the height of a point of that profile matters, and its error is half the square of this.
    private static readonly NewtonFitter Rough = new() { Tolerance = 0.005, MaxIterations = 40 };

    private readonly OrdinalDesign design;
    private readonly Link link;
    private readonly NewtonFitter fitter;
    private readonly int threads;
    private readonly Separation? separation;

    // In a tall study, a sample of the rows that determines every parameter.
    private readonly OrdinalDesign? sample;

    // The thresholds that fit the grades' shares, with no slopes.
    private readonly double[] pooled;

    private OrdinalMaximizer(OrdinalDesign design, OrdinalRegression regression, FitMonitor monitor)
    {
        this.design = design;
        Kernel = ModelKernel.For(regression.Model);
        link = regression.Link;
        fitter = regression.Fitter;
        threads = regression.MaxThreads;
        double[] organs = design.Counts.Organs;
        double offset = design.Rows.First.Offset?.Average() ?? 0;
        pooled =
        [
            .. new double[design.Slopes],
            .. Enumerable.Range(1, design.Thresholds).Select(cut => offset + link.Predictor(organs[..cut].Sum() / organs.Sum())),
        ];
        separation = design.Separate(Size, null);
        double[]? near = null;
        if (separation is null && design.Rows.Rows >= Tall * Size && fitter.MaxIterations >= NewtonFitter.Default.MaxIterations)
        {
            OrdinalDesign thinned = design.Thinned(Stride);
            Peak? rough = SubsampledLikelihood.Climb(
                new OrdinalLikelihood(thinned, Kernel, link, threads), Start(Usual), Rough, monitor.Silent);
            (sample, near) = rough is { Convergence.Converged: true, Uncertainty.IsVague: false } ? (thinned, rough.Climb.Point) : default;
        }

        Full = Climb(null, near, separation, monitor) ?? throw new ModelException(
            "The likelihood underflows at every start, so the model cannot be fitted. Check the offset, and rescale extreme covariates.");
        Matrix functions = design.Functions(Size);
        Full = Full.NamingSeparated(design.Names, j => functions.Row(j).ToArray());
    }

    public OrdinalDesign Design => design;

    public ModelKernel Kernel { get; }

    public Solution Full { get; }

    public int Size => design.Width + (Kernel.HasDependence ? 1 : 0);

    /// <summary>The point at which the likelihood has the full solution's value: that with any separated directions far out.</summary>
    public double[] LimitPoint => Vectors.Plus(Full.Point, 1, Push(separation));

    /// <summary>Whether some organ's own grade has next to no chance in the full solution.</summary>
    public bool HasOutlier { get; private set; }

    /// <summary>Finds the maximum. Where a gross outlier leaves it in doubt, coordinates scaled by the other rows are tried too.</summary>
    public static OrdinalMaximizer Fit(OrdinalDesign design, OrdinalRegression regression, FitMonitor monitor)
    {
        var plain = new OrdinalMaximizer(design, regression, monitor);
        return plain.Full is not { Convergence.Converged: true, Uncertainty.IsVague: false }
            && design.Rescaled(regression.MaxThreads) is { } rescaled
            && new OrdinalMaximizer(rescaled, regression, monitor.Silent) is var robust
            && (robust.Full.Convergence.Converged || !plain.Full.Convergence.Converged)
            && robust.Full.LogLikelihood > plain.Full.LogLikelihood - 100 * Tolerances.SameHeight ? robust : plain;
    }

    public OrdinalLikelihood NewLikelihood(OrganColumns[]? varying = null) => new(design, Kernel, link, threads, varying);

    public Solution? Maximize(Restriction? restriction, double[]? near, CancellationToken cancellation) => restriction is null ? Full
        : Climb(restriction, near, separation is null ? null : design.Separate(Size, restriction), new(null, cancellation));

    private double[] Push(Separation? limit) => Vectors.Plus(new double[Size], LimitApproach.FarOut(link), limit?.Direction);

    private double[] Start(double theta) => Kernel.HasDependence ? [.. pooled, theta] : pooled;

    private Solution? Climb(Restriction? restriction, double[]? near, Separation? limit, FitMonitor monitor)
    {
        // So far out, a predictor is a difference of large numbers.
        double[] push = Push(limit);
        var likelihood = new OrdinalLikelihood(design, Kernel, link, threads)
        {
            Inexactness = Tolerances.LastDigit * Vectors.Norm(push) * design.Design.Headcount.Subjects,
        };
        Restriction? held = limit is null ? restriction
            : Restriction.Join(restriction, Size, limit.Free.Axes.Select(axis => (axis, Vectors.Dot(axis, push))));
        var search = new PeakSearch(likelihood, held);
        double[] start = search.Reduce(near ?? Start(Usual));
        Peak? preliminary = sample is null ? null : SubsampledLikelihood.Climb(
            new PeakSearch(new SubsampledLikelihood(likelihood, new OrdinalLikelihood(sample, Kernel, link, threads)), held).Space,
                start, fitter, monitor);
        search.Try(preliminary?.Climb.Point ?? start, fitter, monitor);
        bool limited = search.Best?.Convergence.Reason == StopReason.IterationLimit && fitter != NewtonFitter.Default;
        if (!limited && (search.Best is not { Convergence.Converged: true } best || best.Uncertainty.IsVague
            || best.Uncertainty.Covariance.LargestDiagonal() > Wide * Wide))
        {
            search.Try(search.Reduce(Start(Kernel.Neutral)), fitter, monitor.Silent);
            if (search.Best is not null && Kernel.HasDependence && restriction?.Touches(design.Width) != true)
            {
                WalkOut(search, likelihood, held, -1, monitor.Silent);
                WalkOut(search, likelihood, held, 1, monitor.Silent);
            }
        }

        if (search.Solution(limit?.Unidentified) is not { } solution)
        {
            return null;
        }

        if (restriction is null)
        {
            // The last pass was at the solution, unless other starts followed.
            if (solution.Rivals is not null || !solution.Convergence.Converged)
            {
                Evaluation.At(likelihood, solution.Point, information: false);
            }

            HasOutlier = likelihood.MetOutlier;
        }

        solution = solution with
        {
            Divergence = limit?.Direction,
            Separated = limit?.Free,
            Convergence = preliminary is null ? solution.Convergence : solution.Convergence.After(preliminary.Convergence),
        };
        if (Kernel.HasDependence && EndlessDependence.Find(likelihood, solution) is { } endless)
        {
            solution = endless.Mark(solution, likelihood, limit, design.Width, IndependentInformation);
        }

        return solution with { Point = Vectors.Plus(solution.Point, -1, push), Uncertainty = solution.Uncertainty.Without(solution.Ridge) };
    }

    /// <summary>Follows the profile of the dependence from the best peak toward one end, and climbs from wherever it rises again.</summary>
    private void WalkOut(PeakSearch search, ILikelihood likelihood, Restriction? held, int side, FitMonitor monitor)
    {
        double[] point = search.Expand(search.Best!.Climb.Point);
        double last = search.Best.Value;
        foreach (double theta in ProfileGrid.Select(value => side * value).Where(value => side * (value - point[^1]) > Wide))
        {
            var profile = new PeakSearch(likelihood, Restriction.Join(held, Size, [(Vectors.Unit(Size, design.Width), theta)]));
            profile.Try(profile.Reduce(point), Rough, monitor);
            if (profile.Best is not { } peak || peak.Value < search.Best.Value - DecisiveDrop)
            {
                return;
            }

            point = profile.Expand(peak.Climb.Point);
            if (peak.Value > last + Rough.Tolerance * Rough.Tolerance)
            {
                search.Try(search.Reduce(point), fitter, monitor);
            }

            last = peak.Value;
        }
    }

    private Matrix IndependentInformation(double[] point) =>
        Evaluation.At(NewLikelihood(), [.. point[..design.Width], Kernel.Neutral], information: true).Information;
}
