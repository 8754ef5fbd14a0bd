namespace BilateralModels.Mixed;

/// <summary>
/// The highest point of the mixed likelihood, with more and more nodes until it stops moving. The fit without intercepts gives the
/// coordinates, the start and any separation, which random intercepts neither make nor mend.
/// </summary>
internal sealed class MixedMaximizer : IMaximizer
{
    // Two levels take the square of their nodes.
    private const int FewestNodes = 8, MostNodes = 192, MostNestedNodes = 64;

    // Two climbs to one peak can end on different nodes, and so this far apart in value.
    private const double Distinct = 1e-4;

    // A standard deviation below this is a climb's way of reaching 0.
    private const double NoDeviation = 1e-4;

    // At 0 a standard deviation has no slope even where that is a trough, so a start lies at least this far out.
    private const double LeastStart = 0.1;

    private readonly MixedDesign design;
    private readonly BilateralMaximizer plain;
    private readonly Link link;
    private readonly NewtonFitter fitter;
    private readonly int threads;
    private readonly NestedRows whole;
    private readonly bool isSeparated;
    private readonly Climbed highest;

    public MixedMaximizer(MixedDesign design, IBilateralModel model, MixedRegression regression, FitMonitor monitor)
    {
        this.design = design;
        Kernel = ModelKernel.For(model);
        link = regression.Link;
        fitter = regression.Fitter;
        threads = regression.MaxThreads;
        KernelRows matrix = design.Fixed.Matrix with { Origin = Arrays.Make(design.Fixed.Matrix.Rows, i => i) };
        (plain, Solution start) = new BilateralMaximizer(matrix, new IndependenceModel(), link, null, threads).Fit(null, monitor.Silent);
        whole = new(design, plain.Design, plain.Design.Matrix);
        isSeparated = start.Separated is not null;
        if (start.Remaining is { } rest
            && design.Levels[^1].Tallies(rest, rest.Origin, design.InnermostIsPair).All(unit => unit.Organs <= 1))
        {
            throw new ModelException(
                $"The data are separated: {Messages.List(start.Convergence.Separated)} can predict some responses perfectly. That leaves "
                + $"no value of {Messages.Quote(design.Levels[^1].Name)} with two others, so its variance cannot be estimated. "
                + "Use BilateralRegression, which gives profile limits, or for one organ against its fellow PairedTable.");
        }

        // Intercepts with a standard deviation of 1 flatten a logit by about this much.
        const double Attenuation = 0.86;
        double[] Start(double deviation) =>
        [
            .. start.Point.Select(z => z * Math.Sqrt(1 + deviation * deviation * (1 / (Attenuation * Attenuation) - 1))),
            .. Kernel.HasDependence ? [Kernel.Neutral + 0.4] : Array.Empty<double>(), .. design.Levels.Select(_ => deviation),
        ];
        highest = Climb(null, [Start(0.8), Start(LeastStart)], FewestNodes, monitor) ?? throw new ModelException(
            "The likelihood overflows at every start, so the model cannot be fitted. Check the offset, and rescale extreme covariates.");
        Full = Describe(highest);
    }

    public ModelKernel Kernel { get; }

    public Solution Full { get; }

    /// <summary>The rows that are not separated.</summary>
    public NestedRows Rows => highest.Rows;

    /// <summary>The number of nodes at each level.</summary>
    public int Nodes => highest.Nodes;

    /// <summary>Whether the last rise in the nodes left the estimates where they were.</summary>
    public bool IsSettled => highest.IsSettled;

    public int Size => FirstDeviation + design.Levels.Length;

    public int FirstDeviation => plain.Size + (Kernel.HasDependence ? 1 : 0);

    /// <summary>Row j gives parameter j from the point.</summary>
    public Matrix Functions() =>
        Matrix.FromRows(Arrays.Make(Size, j => j < plain.Size ? Padded(plain.Coefficient(j)) : Vectors.Unit(Size, j)), Size);

    public MixedLikelihood NewLikelihood() => new(Rows, Kernel, link, Nodes, threads);

    public Solution? Maximize(Restriction? restriction, double[]? near, CancellationToken cancellation)
    {
        if (restriction is null)
        {
            return Full;
        }

        double[] start = [.. (near ?? Full.Point).Select((value, k) => k < FirstDeviation ? value : Math.Max(Math.Abs(value), LeastStart))];
        double[] wide = [.. start.Select((value, k) => k < FirstDeviation ? value : 1)];
        Climbed? best = Climb(restriction, [start, wide], NodeRefinement.TwoBelow(Nodes), new(null, cancellation));
        if (best is not { Solution: var solution })
        {
            return null;
        }

        // Where the restriction costs nothing, the error of the quadrature can put its value a trace above the maximum.
        bool level = solution.LogLikelihood > Full.LogLikelihood && NodeRefinement.Gap(solution.LogLikelihood, Full.LogLikelihood) < 1;
        return solution with
        {
            LogLikelihood = level ? Full.LogLikelihood : solution.LogLikelihood,
            Convergence = best.IsSettled ? solution.Convergence : solution.Convergence with { Reason = StopReason.Stalled },
        };
    }

    private double[] Padded(double[] coefficients) => [.. coefficients, .. new double[Size - plain.Size]];

    /// <summary>Climbs from the first start, and from the second too where a rival peak is likely.</summary>
    private Climbed? Climb(Restriction? restriction, double[][] starts, int nodes, FitMonitor monitor)
    {
        NestedRows rows = whole;
        double constant = 0;
        Separation? limit = Separate(restriction);
        if (limit is not null)
        {
            (KernelRows remaining, constant) = new LimitApproach(plain.NewLikelihood(), limit).Rows(_ => false);
            rows = new(design, plain.Design, remaining);
            restriction = Restriction.Join(restriction, Size, limit.Free.Axes.Select(axis => (Padded(axis), 0.0)));
        }

        var refinement = new NodeRefinement(
            count => new(rows, Kernel, link, count, threads), restriction, fitter, at => Tidied(at, restriction));
        int most = rows.IsNested ? MostNestedNodes : MostNodes;
        RefinedPeak? best = refinement.Climb(starts[0], nodes, most, monitor);
        if (best is null || (best.IsSettled && (!best.Convergence.Converged || IsVagueInDeviation(best))))
        {
            RefinedPeak? rival = refinement.Climb(starts[1], nodes, most, monitor.Silent);
            best = best is null || rival?.Peak.Value > best.Peak.Value + (best.Convergence.Converged ? Distinct : -Distinct) ? rival : best;
        }

        if (best is null)
        {
            return null;
        }

        double[] point = Tidied(best.Peak.Climb.WholePoint, restriction);
        double[][] pinned = [.. Deviations.Where(k => point[k] == 0).Select(k => Vectors.Unit(Size, k))];
        Subspace? idle = limit is null && pinned.Length == 0 ? null : Subspace.Of(Size, limit?.Unidentified.Axes.Select(Padded) ?? []);
        return new(rows, best.Nodes, best.IsSettled, best.Search.Solution(idle, pinned)! with
        {
            Point = point,
            LogLikelihood = best.Peak.Value + constant,
            Divergence = limit is null ? null : Padded(limit.Direction),
            Separated = limit is null ? null : Subspace.Of(Size, limit.Free.Axes.Select(Padded)),
            Convergence = best.Convergence with { Trace = [.. best.Convergence.Trace.Select(value => value + constant)] },
        });
    }

    private IEnumerable<int> Deviations => Enumerable.Range(FirstDeviation, design.Levels.Length);

    private Separation? Separate(Restriction? restriction) => !isSeparated ? null : plain.Separate(restriction is null ? null
        : new(plain.Size, restriction.Normals.Axes.Select(axis => axis[..plain.Size]).Where(row => Vectors.Norm(row) > Tolerances.Stray)
            .Select(row => (row, 0.0))));

    /// <summary>The same point with each free standard deviation positive, or exactly 0.</summary>
    private double[] Tidied(double[] point, Restriction? restriction) =>
    [
        .. point.Select((value, k) => k < FirstDeviation || restriction?.Normals.Moves(Vectors.Unit(Size, k)) == true ? value
            : Math.Abs(value) < NoDeviation ? 0 : Math.Abs(value)),
    ];

    // With few units the likelihood can peak both at a variance of 0 and inside.
    private bool IsVagueInDeviation(RefinedPeak refined) => Deviations.Any(k => Math.Abs(refined.Peak.Climb.WholePoint[k])
        < 3 * refined.Peak.Uncertainty.StandardError(refined.Search.Reduce(Vectors.Unit(Size, k))));

    private Solution Describe(Climbed best)
    {
        Solution solution = best.Solution.NamingSeparated(design.Fixed.Matrix.Names, j => Padded(plain.Coefficient(j)));
        if (Kernel is { HasDependence: true, HasEdges: false } && solution.Uncertainty.StandardError(Vectors.Unit(Size, plain.Size)) > 100
            && Math.Abs(solution.Point[plain.Size]) > 4)
        {
            // So flat and so far out, the dependence is on its way to the end of its range.
            double[] outward = Vectors.Unit(Size, plain.Size, Math.Sign(solution.Point[plain.Size]));
            solution = solution with
            {
                Divergence = Vectors.Plus(outward, 1, solution.Divergence),
                Uncertainty = solution.Uncertainty.Without(Subspace.Of(Size, [outward])),
            };
        }

        Convergence end = solution.Convergence;
        bool none = Deviations.Any(k => solution.Point[k] == 0);
        return solution with
        {
            Convergence = end with
            {
                Reason = best.IsSettled && Deviations.All(k => solution.Point[k] < MixedLikelihood.GreatestDeviation / 2)
                    ? end.Reason : StopReason.Flat,
                OnBoundary = end.OnBoundary || none,
                OnlyVarianceOnEdge = none && !end.OnBoundary,
            },
        };
    }

    private sealed record Climbed(NestedRows Rows, int Nodes, bool IsSettled, Solution Solution);
}
