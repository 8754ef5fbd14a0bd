namespace BilateralModels.Fitters;

/// <summary>Steers the search of a bilateral likelihood: whether a second peak is possible, and where to start for it.</summary>
/// <remarks>
/// The fitter and the monitor's reports are for the first climb. The others are Newton's, and the monitor can stop them all. A level is
/// small when a few subjects alone decide some coefficient.
/// </remarks>
internal sealed class BilateralSearch(
    BilateralLikelihood whole, Restriction? restriction, BilateralStarts starts, Fitter fitter, FitMonitor monitor, bool hasSmallLevel)
{
    // A crawl toward a cusp comes at least this close, in units of the linear predictor.
    private const double NearCusp = 1e-4;

    private readonly PeakSearch search = new(whole, restriction);

    /// <summary>Whether the search starts beside the one peak of a tall likelihood, so that it need not look for another.</summary>
    public bool FollowsPeak { get; init; }

    /// <summary>Where scoring was stopped by a constraint, from which a tall likelihood's search goes on.</summary>
    public double[]? Stopped { get; private set; }

    /// <summary>Whether it only counts the peaks of a large study's binned rows, and so takes as few starts as that study would.</summary>
    public bool IsScreen { get; init; }

    public IEnumerable<Peak> Peaks => search.Peaks;

    private ILikelihood Space => search.Space;

    // With so many rows a rival peak differs in the spread of the rates and in the dependence, not in the chance features of a few rows.
    private bool IsLarge => whole.Design.Matrix.Rows >= 50 * whole.Size || whole.Others is not null;

    /// <summary>The maximum by scoring or bound steps alone, or null if anything about it calls for more care.</summary>
    public Solution? ByScoring(double[]? near)
    {
        // A loose tolerance could stop on the way to infinity before the standard errors show it, and a bound fitter that may
        // not hand over would go on that way until its limit.
        if (fitter is { Tolerance: > EdgeStepper.NoiseFloor } or BoundFitter { AllowHandover: false })
        {
            return null;
        }

        var climb = new Climb(Space, search.Reduce(near ?? starts.Pooled));
        if (!climb.Here.Interior || !double.IsFinite(climb.Here.Value))
        {
            if (Enter(near ?? starts.Pooled) is not { } start)
            {
                return null;
            }

            climb = new Climb(Space, start);
        }

        var first = new Peak(climb, fitter is BoundFitter bound
            ? Ascent.Run(climb, Stepper(climb, bound), bound with { AllowHandover = false }, monitor)
            : Ascent.Run(climb, new NewtonStepper(climb, fitter.Tolerance, scoringOnly: true), fitter, monitor));
        search.Offer(first);
        Stopped = whole.IsTall && climb.Blocked && fitter is NewtonFitter ? search.Expand(climb.Point) : null;
        Solution? solution = first.Convergence.Converged ? search.Solution() : null;
        if (solution is not { Uncertainty.Flat: null } || solution.Uncertainty.Covariance.LargestDiagonal() > 100)
        {
            return null;
        }

        return !MayHaveRivals(climb) ? solution : Scatter() == first ? search.Solution() : null;
    }

    /// <summary>The highest peak, edges included. The last two arguments are those of <see cref="PeakSearch.Solution"/>.</summary>
    public Solution? Highest(double[]? near, Subspace? unidentified, double[][] pinned)
    {
        if (((near is null ? null : Enter(near)) ?? Enter(starts.Pooled)) is not { } valid)
        {
            return null;
        }

        Peak first = Ascend(valid);
        search.Offer(first);

        // A limit that the user set is kept, but one of our own gives way to a start that does better.
        bool further = first.Convergence.Converged
            ? MayHaveRivals(first.Climb)
            : first.Convergence.Reason == StopReason.Stalled || fitter == NewtonFitter.Default;
        if (further && Scatter() is var best && best != first && (fitter is BoundFitter || !best.Convergence.Converged))
        {
            // A bound fitter confirms the higher peak, so that the record of a hand-over is its own.
            search.Offer(Ascend(best.Climb.Point), replace: true);
        }

        Solution solution = search.Solution(unidentified, pinned)!;
        return AtCusp(solution.Point)?.Highest(solution.Point, unidentified, pinned) is { Convergence.Converged: true } cusp
            && cusp.LogLikelihood > solution.LogLikelihood - Tolerances.SameHeight * whole.Subjects
            ? cusp with { Convergence = cusp.Convergence.After(solution.Convergence) }
            : solution;
    }

    /// <summary>
    /// Where two unlike organs both reach a rate of 0 or 1, the region can narrow to a point that steps only crawl toward. This is the
    /// search with those rates held there, which is smooth again, or null if the point is near no such cusp.
    /// </summary>
    private BilateralSearch? AtCusp(double[] point)
    {
        var held = Subspace.Of(whole.Size, restriction?.Normals.Axes ?? []);
        (double[], double)[] ends = !whole.Model.HasCuspAtEnds || whole.Design.Matrix.Second is null ? []
            : [.. whole.EndsNear(point, NearCusp).Where(end => held.TryAdd(end.Row, Tolerances.Stray))];
        return ends.Length == 0
            ? null : new(whole, Restriction.Join(restriction, whole.Size, ends), starts, fitter, monitor.Silent, hasSmallLevel);
    }

    /// <summary>
    /// A valid point near a wanted one, or null. Peaks trade the spread of the rates against the dependence, so the dependence
    /// gives way toward neutral either alone, or together with the coefficients toward one rate for everyone.
    /// </summary>
    private double[]? Enter(double[] wanted, bool together = false)
    {
        var at = new Evaluation(Space.Size);
        double[] point = [.. wanted];
        if (Region.Admits(Space, search.Reduce(point)))
        {
            return search.Reduce(point);
        }

        for (int round = 0; round < 7; round++)
        {
            Space.Evaluate(search.Reduce(point), at, information: false);
            if (at.Interior && double.IsFinite(at.Value))
            {
                return search.Reduce(point);
            }

            for (int k = 0; k < point.Length; k++)
            {
                double safe = k < whole.Design.Width ? starts.Pooled[k] : whole.SafeDependenceAt(k);
                point[k] += (safe - point[k]) * (together ? 0.3 : k < whole.Design.Width ? 0 : 0.5);
            }
        }

        return Region.Enter(Space, search.Reduce(point));
    }

    private Peak Ascend(double[] start)
    {
        var climb = new Climb(Space, start);
        return new(climb, fitter is BoundFitter bound
            ? Ascent.Run(climb, Stepper(climb, bound), bound, monitor)
            : Ascent.Run(climb, fitter, monitor));
    }

    private BoundStepper Stepper(Climb climb, BoundFitter bound)
    {
        // XᵀX is Mass times the identity in these coordinates, and the surrogate's gradient is the score.
        int strata = whole.Size - whole.Design.Width;
        Action<double[]> propose = bound.StepFactor(whole.Guard.Link) is { } factor
            ? direction => Vectors.AddScaled(direction, factor / whole.Design.Mass, climb.Here.Score.AsSpan(0, Space.Size - strata))
            : new SurrogateStep(climb, whole, new(whole.Design.Matrix.Rows), restriction).Propose;
        return new(climb, bound, strata, propose);
    }

    /// <summary>
    /// Whether a higher peak is possible. With many distinct rows, a rival needs the fit to be on an edge, or to miss the margins:
    /// the score under independence, which is consistent for them whatever the dependence, is then far from 0. A dependence that
    /// puts no limit on the rates has no such trade to make.
    /// </summary>
    private bool MayHaveRivals(Climb climb)
    {
        // A concave likelihood has one top. With few subjects a link's ends can leave that a level ridge, and Firth's penalty can split it.
        bool few = hasSmallLevel || whole.Subjects < 15 * whole.Size;
        bool sparse = whole.Design.Matrix.Rows < 15 * whole.Size;
        few |= sparse && whole.Penalty is { IsConcave: false };
        bool irregular = whole.Guard.HasEnds || whole.Penalty is { IsConcave: false };
        if (Space.Size == 0 || FollowsPeak || (!whole.Model.HasDependence && whole.Guard.Link.IsLogConcave && !(irregular && few)))
        {
            return false;
        }

        if (!climb.Here.Interior || few)
        {
            return true;
        }

        double[] point = search.Expand(climb.Point);
        if (whole.Model.RatesFreeAboveNeutral && !(sparse && whole.Design.Matrix.Second is not null)
            && whole.LeastDependence(point) >= whole.Model.Neutral)
        {
            return false;
        }

        if (sparse)
        {
            return true;
        }

        var margins = new Evaluation(whole.Size);
        whole.Evaluate(point, margins, information: false, new ModelTerms(ModelKernel.Independence));
        whole.Penalty?.Add(point, margins, information: false);
        var information = new Cholesky(Space.Size);
        return !information.TryFactorSingular(climb.WithInformation().Information)
            || Math.Pow(information.Solve(search.Reduce(margins.Score)), 2) > 0.02 * whole.Subjects;
    }

    /// <summary>Climbs from scattered starts, and returns the best peak so far.</summary>
    private Peak Scatter()
    {
        var newton = new NewtonFitter { Tolerance = fitter.Tolerance, MaxIterations = 100 };
        int rows = whole.Design.Matrix.Rows;
        int tried = 0;
        (double[] independent, double baseline) = Independent();
        if (IsLarge && !hasSmallLevel && restriction is null && Screen(independent, baseline, newton))
        {
            return search.Best!;
        }

        int scattered = whole.Size > 25 || IsLarge || IsScreen ? 2 : rows < 8 * whole.Size ? 12 : 8;

        // An odds ratio on its way to 0 or ∞ leaves the likelihood of unlike organs with corners, each of which can hold a peak.
        bool NeedsMore() =>
            search.HasSeveralPeaks
                || (whole.Design.Matrix.Second is not null && whole.Model.Scale.IsTransformed && search.Best!.Uncertainty.IsVague);
        bool Enough(int drawn) => drawn >= (NeedsMore() && !IsLarge && !IsScreen && whole.Size <= 12 ? 60 : scattered);
        foreach (double[] wanted in starts.Scatter(whole.Model, independent, () => search.Expand(search.Best!.Climb.Point), Enough))
        {
            if (Enter(wanted, together: ++tried > 4 && tried % 3 != 0) is { } start)
            {
                search.Try(start, newton, monitor.Silent);
            }
        }

        // On separated data Firth's penalty can have a second peak much further out, where only the rows nearest the divide count.
        foreach (double factor in whole.Penalty is { IsConcave: false } ? (double[])[2.5, 6] : [])
        {
            double[] wanted = [.. search.Expand(search.Best!.Climb.Point).Select((x, j) => j < whole.Design.Width ? factor * x : x)];
            search.Try(Enter(wanted) ?? search.Best.Climb.Point, newton, monitor.Silent);
        }

        bool onEdge = search.Best!.Convergence.OnBoundary && whole.Design.Width is > 1 and <= 12 && !IsLarge && !IsScreen;
        foreach (double[] wanted in onEdge ? starts.AlongEdge(whole.Model, search.Expand(search.Best.Climb.Point)) : [])
        {
            search.Try(search.Reduce(wanted), newton, monitor.Silent);
        }

        return search.Best!;
    }

    /// <summary>Climbs only from the starts that a screen picks, and screens again if one wins. Returns whether that settled it.</summary>
    private bool Screen(double[] independent, double baseline, NewtonFitter newton)
    {
        // A rival this far below cannot come level under a restriction within six standard errors, which costs the peak about 18.
        const double ClearGap = 25;
        for (int round = 0; round < 2; round++)
        {
            Peak best = search.Best!;
            if (RivalScreen.StartsBeside(whole, best, independent, baseline, monitor) is not { } rivals)
            {
                return false;
            }

            Array.ForEach(rivals, start => search.Try(start, newton, monitor.Silent, abandonBelow: best.Value - ClearGap));
            if (search.Best == best)
            {
                search.StandsAlone = !search.Peaks.Skip(1).Any(rival => rival.Convergence.Converged && rival.Value > best.Value - ClearGap);
                return true;
            }
        }

        return false;
    }

    /// <summary>A few steps toward the fit under independence, which need not be exact to serve as a start.</summary>
    private (double[] Point, double LogLikelihood) Independent()
    {
        var margins = new PeakSearch(whole.With(terms: new ModelTerms(ModelKernel.Independence)), restriction);
        var climb = new Climb(margins.Space, margins.Reduce(starts.Pooled));
        Ascent.Run(
            climb,
            new NewtonStepper(climb, 0.05, scoringOnly: true),
            new NewtonFitter { Tolerance = 0.05, MaxIterations = 12 },
            monitor.Silent);
        return (search.Expand(climb.Point), climb.Here.Value);
    }
}
