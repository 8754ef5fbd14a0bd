namespace BilateralModels.Fitters;

/// <summary>The search for the maximum of separated data, which lies at infinity unless the valid region holds it back.</summary>
internal sealed class LimitSearch(
    BilateralMaximizer maximizer, BilateralLikelihood whole, Restriction? restriction, double[]? near, FitMonitor monitor)
{
    // A formula can make a stratum of every row. Past this many, they are only tried all together.
    private const int MostFreed = 12;

    public Solution? Highest(Separation separation)
    {
        (Solution? best, int[] blocked) = AtLimit(separation, monitor);

        // Where separated pairs reach their limit only at the cost of the dependence, each stratum may instead hold them back.
        int[] stratumOf = blocked.Length == 0 ? [] : whole.Design.Matrix.DependencePatterns();
        int[] strata = [.. blocked.Select(row => stratumOf[row]).Distinct()];
        IEnumerable<IEnumerable<int>> choices = strata.Length <= 4
            ? Enumerable.Range(1, (1 << strata.Length) - 1).Select(set => strata.Where((_, k) => (set >> k & 1) != 0))
            : strata.Length > MostFreed && whole.Design.Dependence is not null ? [strata]
            : strata.Select(freed => strata.Where(stratum => stratum != freed)).Append(strata);
        foreach (IEnumerable<int> holding in choices)
        {
            HashSet<int> held = [.. blocked.Where(row => holding.Contains(stratumOf[row]))];
            if (AtLimit(maximizer.Separate(restriction, held), monitor.Silent).Solution is { } rival)
            {
                double lead = (rival.LogLikelihood - best?.LogLikelihood ?? double.PositiveInfinity) / whole.Subjects;
                bool tied = Math.Abs(lead) < Tolerances.SameHeight && !rival.Uncertainty.IsVague
                    && Vectors.Norm(Vectors.Plus(rival.Point, -1, best!.Point).AsSpan(whole.Design.Width)) > PeakSearch.Apart;
                best = tied ? best! with { IsTied = true } : lead < Tolerances.SameHeight ? best : rival;
            }
        }

        return best;
    }

    /// <summary>
    /// The maximum with the separated organs at their limit of 0 or 1, and the rows whose valid region lowered it. The region is the
    /// closure of its interior, so a pair at its limit still allows only the dependences that it allows on the way there.
    /// </summary>
    private (Solution? Solution, int[] Blocked) AtLimit(Separation? limit, FitMonitor progress)
    {
        if (limit is null)
        {
            return (maximizer.Search(whole, restriction, near, progress).Highest(near, null, []), []);
        }

        var approach = new LimitApproach(whole, limit);
        Solution? Climb(int[] pinnedStrata, bool withConstraints, FitMonitor own)
        {
            double[][] pinned = [.. pinnedStrata.Select(stratum => whole.DependenceOf(Array.IndexOf(approach.Strata, stratum)))];
            var span = new Subspace(whole.Size);
            pinned = Array.FindAll(pinned, row => span.TryAdd(row));
            var joined = Restriction.Join(
                restriction, whole.Size,
                    [.. limit.Free.Axes.Select(axis => (axis, 0.0)), .. pinned.Select(row => (row, whole.Model.Neutral))]);
            (KernelRows rows, double constant) = approach.Rows(stratum => withConstraints && !pinnedStrata.Contains(stratum));
            return pinned.Any(row => Math.Abs(Vectors.Dot(row, joined.Origin) - whole.Model.Neutral) > Tolerances.Cancellation)
                || maximizer.Search(whole.With(rows), joined, null, own).Highest(near, limit.Unidentified, pinned) is not { } solution
                ? null
                : solution with
                {
                    LogLikelihood = solution.LogLikelihood + constant,
                    Divergence = limit.Direction,
                    Remaining = withConstraints ? approach.Rows(_ => false).Rows : rows,
                    Convergence = solution.Convergence with
                    {
                        OnBoundary = solution.Convergence.OnBoundary || pinned.Length > 0,
                        Trace = [.. solution.Convergence.Trace.Select(value => value + constant)],
                    },
                };
        }

        // Without the separated pairs' constraints the maximum is an upper bound, and most often it respects them anyway.
        Solution? unhindered = Climb([], withConstraints: false, progress);
        (int[] blocked, int[] neutral) = unhindered is null || !whole.Model.HasEdges ? ([], [])
            : approach.Obstacles(unhindered.Point, touchBlocks: restriction?.Touches(whole.Design.Width) != true);
        Solution? hindered = blocked.Length == 0 ? unhindered : Climb(neutral, withConstraints: true, progress.Silent);
        return (hindered, hindered?.LogLikelihood > unhindered?.LogLikelihood - Tolerances.SameHeight ? [] : blocked);
    }
}
