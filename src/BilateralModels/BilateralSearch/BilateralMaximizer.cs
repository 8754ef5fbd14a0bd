namespace BilateralModels.Fitters;

/// <summary>
/// The highest peak of a bilateral likelihood over its closed valid region. Most data need one run of scoring. The rest are
/// checked for separation, climbed along the edge, and searched for a higher peak.
/// </summary>
internal sealed class BilateralMaximizer : IMaximizer
{
    // The error of a log determinant whose rows differ in size by a million.
    private const double DeterminantNoise = 1e-3;

    private readonly KernelRows rows;
    private readonly Link link;
    private readonly Fitter fitter;
    private readonly int threads;
    private readonly BilateralStarts starts;
    private readonly bool isRescaled;
    private bool hasOnePeak;
    private BilateralMaximizer? otherScaling;
    private bool soughtOtherScaling;

    /// <summary>
    /// Scales the design, and finds the usual start. The fitter must apply, and null means Newton. Scaling weights stand in for the
    /// design's own in that scaling, and a penalty is added to the log-likelihood. The bound fitters can use neither.
    /// </summary>
    /// <exception cref="ModelException">The columns are collinear.</exception>
    public BilateralMaximizer(
        KernelRows design, IBilateralModel model, Link link, Fitter? fitter = null, int threads = 1, double[]? scalingWeights = null,
        IDesignPenalty? penalty = null)
    {
        Penalty = penalty;
        rows = design;
        Model = model;
        this.link = link;
        this.fitter = fitter ?? NewtonFitter.Default;
        this.threads = threads;
        Design = ScaledDesign.Of(scalingWeights is null ? design : design with { Weight = scalingWeights }, threads, penalty?.Stiffness);
        Kernel = design.Dependence is null ? ModelKernel.For(model) : ModelKernel.ForFormula(model);
        isRescaled = scalingWeights is not null;
        starts = new BilateralStarts(Design, Kernel, link, threads);
        Design = (scalingWeights is null ? Design : Design with { Matrix = Design.Matrix with { Weight = design.Weight } })
            .WithDependence(threads);
    }

    public IBilateralModel Model { get; }

    public ScaledDesign Design { get; }

    public ModelKernel Kernel { get; }

    public IDesignPenalty? Penalty { get; }

    public int Size => starts.Pooled.Length;

    /// <summary>Whether a few subjects alone decide some coefficient, as in a small level of a factor.</summary>
    public bool HasSmallLevel { get; init; }

    /// <summary>Whether a start that is given is taken to be beside the highest peak, so that no other is looked for.</summary>
    public bool TrustsStart { get; init; }

    /// <summary>Other data that share the first dependence, or null.</summary>
    public IDependenceTerm? Others { get; init; }

    /// <summary>The same problem in the other scaling, if the design has a gross outlier. See <see cref="Outliers"/>.</summary>
    /// <remarks>Two threads may both make it, with equal results.</remarks>
    private BilateralMaximizer? OtherScaling
    {
        get
        {
            if (!Volatile.Read(ref soughtOtherScaling) && Outliers.ScalingWeights(rows) is { } weights)
            {
                otherScaling = new(rows, Model, link, fitter as NewtonFitter, threads, weights, Penalty)
                {
                    HasSmallLevel = true,
                    otherScaling = this,
                    soughtOtherScaling = true,
                };
            }

            Volatile.Write(ref soughtOtherScaling, true);
            return otherScaling;
        }
    }

    /// <summary>The linear function of a point that gives a combination of the design's coefficients.</summary>
    public double[] Function(ReadOnlySpan<double> combination) => Design.Function(combination, Size);

    public double[] Coefficient(int column) => Function(Vectors.Unit(Design.Width, column));

    /// <summary>The linear function of a point that gives a stratum's working dependence, or a coefficient of its formula.</summary>
    public double[] Dependence(int index) => Design.Dependence is { } formula
        ? [.. new double[Design.Width], .. formula.Coefficients.Row(index).ToArray().Select(x => x * starts.DependenceScale)]
        : Vectors.Unit(Size, Design.Width + index, starts.DependenceScale);

    /// <summary>Those functions for every coefficient and then every dependence, as rows.</summary>
    public Matrix Functions()
    {
        var functions = new Matrix(Size, Size);
        for (int j = 0; j < Size; j++)
        {
            (j < Design.Width ? Design.Coefficients.Row(j) : Dependence(j - Design.Width)).CopyTo(functions.Row(j));
        }

        return functions;
    }

    /// <summary>The point of given coefficients and dependences. Either may be null, to take the usual start's.</summary>
    public double[] PointOf(IReadOnlyList<double>? coefficients, IReadOnlyList<double>? dependence)
    {
        double[] point = coefficients is null ? [.. starts.Pooled] : Design.Coordinates(coefficients, Size);
        double[]? scaled = dependence is null ? null : Design.Dependence?.Coordinates(dependence, Size - Design.Width);
        for (int k = Design.Width; k < Size; k++)
        {
            point[k] = dependence is null ? starts.Pooled[k]
                : (scaled?[k - Design.Width]
                    ?? Kernel.Scale.ToWorking(dependence[(k - Design.Width) % dependence.Count])) / starts.DependenceScale;
        }

        return point;
    }

    /// <summary>The pairs that estimate a stratum's dependence, or under a formula all pairs.</summary>
    public Tally PairsIn(int stratum) =>
        Array.Find(Design.Matrix.Segments, segment => (Design.Dependence is not null || segment.Stratum == stratum) && !segment.Lone).Tally;

    /// <summary>The likelihood of the design's rows, or of others in the same coordinates.</summary>
    public BilateralLikelihood NewLikelihood(KernelRows? remaining = null) =>
        new(remaining is null ? Design : Design with { Matrix = remaining }, Kernel, link, starts.DependenceScale, threads)
        {
            Others = Others,
            Penalty = Penalty?.In(Design, link, threads),
        };

    /// <summary>The unrestricted maximum, with the maximiser whose coordinates it is in.</summary>
    /// <exception cref="ModelException">There is no valid point.</exception>
    public (BilateralMaximizer Maximizer, Solution Solution) Fit(double[]? start, FitMonitor monitor)
    {
        (BilateralMaximizer maximizer, Solution? solution) = MaximizeEither(null, start, monitor);
        maximizer.hasOnePeak = solution is { StandsAlone: true, Separated: null };
        return (maximizer, solution ?? throw new ModelException(
            $"No coefficients keep every rate between 0 and 1 under the {link.Name} link and leave the data possible. "
            + "Add an intercept, check the offset, or use another link. For risk ratios, try GEE with the Poisson variance."));
    }

    /// <inheritdoc/>
    /// <remarks>
    /// Beside a gross outlier a restricted solution can be in the other scaling's coordinates, with the same value and statistics.
    /// </remarks>
    public Solution? Maximize(Restriction? restriction, double[]? near, CancellationToken cancellation) => restriction is null
        ? MaximizeHere(null, near, new(null, cancellation))
        : MaximizeEither(restriction, near, new(null, cancellation)).Solution;

    /// <summary>
    /// As many independent dependences of pairs as the data inform, each as a function of the point. A pair informs its own if neither
    /// of its rates is 0 or 1. Only these are counted.
    /// </summary>
    public double[][] InformedDependences(Solution solution)
    {
        BilateralLikelihood likelihood = NewLikelihood(solution.Remaining);
        Subspace span = new(Size);
        List<double[]> informed = [];
        void Add(int row)
        {
            if (span.Rank < Size - Design.Width && likelihood.DependenceOf(row) is var function && span.TryAdd(function, Tolerances.Stray))
            {
                informed.Add(function);
            }
        }

        static bool IsInside(Margin margin) => Math.Min(margin.Rate, margin.Complement) > Tolerances.Cancellation;
        if (solution.Convergence.OnBoundary || Design.Dependence is not null)
        {
            likelihood.VisitPairs(solution.Point, (row, first, second) =>
            {
                if (!solution.Convergence.OnBoundary || (IsInside(first) && IsInside(second)))
                {
                    Add(row);
                }
            });
        }
        else
        {
            Array.ForEach(Array.FindAll(likelihood.Design.Matrix.Segments, segment => !segment.Lone), segment => Add(segment.Start));
        }

        return [.. informed];
    }

    /// <summary>The separation, which is judged in coordinates that no outlier dominates.</summary>
    public Separation? Separate(Restriction? restriction, HashSet<int>? held = null, bool pastEnds = false) =>
        isRescaled || OtherScaling is null ? Separation.Find(NewLikelihood(), restriction, held, pastEnds)
        : OtherScaling.Separate(restriction?.After(From(OtherScaling)), held, pastEnds)?.Map(From(OtherScaling));

    public BilateralSearch Search(BilateralLikelihood whole, Restriction? restriction, double[]? near, FitMonitor monitor)
    {
        Fitter chosen = fitter is BoundFitter && restriction?.Touches(Design.Width) == true ? NewtonFitter.Default : fitter;
        restriction = Penalty?.Stiffness is null || isRescaled ? restriction : RidgePenalty.Narrow(restriction, Design, Size);
        return new(whole, restriction, starts, chosen, monitor, HasSmallLevel)
        {
            FollowsPeak = (hasOnePeak || TrustsStart) && near is not null,
        };
    }

    /// <summary>The maximum in these coordinates or the other scaling's, whichever is higher, or else better conditioned.</summary>
    private (BilateralMaximizer Maximizer, Solution? Solution) MaximizeEither(Restriction? restriction, double[]? near, FitMonitor monitor)
    {
        Solution? own = MaximizeHere(restriction, near, monitor);
        bool limited = own?.Convergence.Reason is StopReason.IterationLimit or StopReason.Edge && fitter != NewtonFitter.Default;
        bool settled = own is { Rivals: null, Convergence: { Converged: true, OnBoundary: false }, Uncertainty.IsVague: false };
        bool noisy = Penalty is { IsConcave: false };
        if (limited || (settled && !noisy) || OtherScaling is null)
        {
            return (this, own);
        }

        Solution? other = OtherScaling.MaximizeHere(
            restriction?.After(From(OtherScaling)), own is null ? null : OtherScaling.From(this).Multiply(own.Point), monitor.Silent);
        if (other is null || own is null)
        {
            return own is null ? (OtherScaling, other) : (this, own);
        }

        // Firth's determinant loses digits in the scaling that ignores an outlier, so a peak found there is climbed in the other too.
        if (noisy && !isRescaled && other.LogLikelihood > own.LogLikelihood + Tolerances.SameHeight)
        {
            own = MaximizeHere(restriction, From(OtherScaling).Multiply(other.Point), monitor.Silent) ?? own;
        }

        static double Spread(Solution solution) => !solution.Convergence.Converged ? double.PositiveInfinity
            : solution.Uncertainty.Covariance.LargestDiagonal() + (solution.Uncertainty.Uninformed?.Rank ?? 0) / Uncertainty.NoInformation;
        (Solution plain, Solution robust) = isRescaled ? (other, own) : (own, other);
        double lead = robust.LogLikelihood - plain.LogLikelihood;
        bool rescale = Math.Abs(lead) > (noisy ? DeterminantNoise : 100 * Tolerances.SameHeight)
            ? lead > 0 : Spread(plain) > Math.Max(Uncertainty.VagueVariance, Spread(robust));

        // The record of a bound fitter stays its own.
        Convergence end = other.Convergence;
        return rescale == isRescaled ? (this, own)
            : (OtherScaling, fitter is BoundFitter && own.Convergence.Converged && end.Converged
                ? other with { Convergence = own.Convergence with { OnBoundary = end.OnBoundary, Separated = end.Separated } }
                : other);
    }

    /// <summary>The matrix that takes a point of another scaling of the design to these coordinates.</summary>
    private Matrix From(BilateralMaximizer other) => Matrix.FromRows(
        Arrays.Make(Size, k =>
            k < Design.Width ? Design.Coordinates(other.Design.Coefficients.Multiply(Vectors.Unit(Size, k)), Size) : Vectors.Unit(Size, k)),
        Size).Transpose();

    private Solution? MaximizeHere(Restriction? restriction, double[]? near, FitMonitor monitor)
    {
        BilateralLikelihood whole = NewLikelihood();
        BilateralSearch scoring = Search(whole, restriction, near, monitor);
        if (scoring.ByScoring(near) is { } interior)
        {
            return interior;
        }

        near = near is null && restriction is not null ? null : scoring.Stopped ?? near;

        // A penalty keeps every coefficient finite.
        Separation? separation = Penalty is null ? Separate(restriction) : null;
        Solution? best = separation is null
            ? Search(whole, restriction, near, monitor).Highest(near, null, [])
            : new LimitSearch(this, whole, restriction, near, monitor).Highest(separation);

        // A link that reaches 0 or 1 keeps separated estimates finite, but the few subjects behind them are no more certain for that.
        return best is null ? null : new SolutionMarker(this).Mark(
            best, restriction is null && whole.Guard.HasEnds && Penalty is null ? Separate(null, pastEnds: true) : separation);
    }
}
