namespace BilateralModels.Groups;

/// <summary>
/// Fits a classic model to one table after another without allocating. Counts may be fractions, and no group may be empty.
/// </summary>
internal class GroupWorkspace(ClassicModel model, DependenceScope scope, int size)
    : GroupSolver(size, scope == DependenceScope.PerGroup ? size : 1)
{
    private readonly bool perGroup = scope == DependenceScope.PerGroup;
    private readonly DependenceSearch search = new(model, size);

    // Where the data say nothing of a dependence, it holds the value under independence.
    private readonly double[] dependence = new double[scope == DependenceScope.PerGroup ? size : 1];

    // With a dependence for each group the rates are independent, and none follows another.
    private readonly GroupInformation[] information = new GroupInformation[size];
    private double sharedVariance;

    public override Convergence Convergence => new(
        Ending.Iterations == 0 ? "Direct solution" : "Profile search",
        Ending.Converged ? StopReason.Converged : StopReason.Stalled,
        Ending.Iterations,
        Ending.OnBoundary);

    /// <summary>Fits the table and tests that its rates are equal.</summary>
    public HomogeneityStatistics FitAndTest(ReadOnlySpan<Tally> groups)
    {
        Fit(groups);
        return TestHomogeneity(groups);
    }

    public override void Fit(ReadOnlySpan<Tally> groups, CancellationToken cancellation = default)
    {
        Ending = (true, false, 0);
        if (perGroup)
        {
            FitApart(groups);
        }
        else
        {
            FitTogether(groups);
        }

        double value = 0;
        double shared = 0;
        bool onEdge = false;
        bool held = false;
        for (int i = 0; i < groups.Length; i++)
        {
            var cells = GroupCells.Fitted(model, Rates[i], dependence[perGroup ? i : 0], groups[i]);
            var share = GroupInformation.At(model, groups[i], Rates[i], cells);
            information[i] = share;
            value += cells.LogLikelihood(groups[i], Rates[i]);
            shared += share.OnDependence;
            onEdge = onEdge || share.OnEdge;
            held |= model == ClassicModel.Donner && Rates[i] is 0 or 1 && groups[i].Pairs > 0;
            if (perGroup)
            {
                double follows = share.Follow * share.Follow * GroupInformation.Invert(share.OnDependence);
                information[i] = share with { Variance = share.Variance + follows, Follow = 0 };
                Dependence[i] = Describe(dependence[i], share, Rates[i], cells);
            }
        }

        if (!perGroup)
        {
            // A rate of 0 or 1 is a constraint at ρ = 0.
            shared = held && shared > 0 && dependence[0] == 0 ? double.PositiveInfinity : shared;
            sharedVariance = GroupInformation.Invert(shared);
            Dependence[0] = (dependence[0], 1 / Math.Sqrt(shared));
        }

        LogLikelihood = value;
        Ending = (Ending.Converged && double.IsFinite(value), onEdge, Ending.Iterations);
    }

    public sealed override HomogeneityStatistics TestHomogeneity(ReadOnlySpan<Tally> groups, CancellationToken cancellation = default)
    {
        var equal = new NullFit(model, scope, groups);
        if (equal.IsDegenerate)
        {
            return new(0, 0, true, 0, false, equal.RosnerType() is null ? null : 0);
        }

        (double wald, bool available) = WaldHomogeneity.Of(Rates, information, sharedVariance);
        (double score, bool added) = equal.Score();
        return new(Math.Max(0, 2 * (LogLikelihood - equal.LogLikelihood())), wald, available, score, added, equal.RosnerType());
    }

    public override (double Rate, double[] Dependence, Caution?[] Cautions) UnderNull(Tally[] groups, CancellationToken cancellation)
    {
        var equal = new NullFit(model, scope, groups);
        var values = new double[dependence.Length];
        bool onEdge = false;
        for (int i = 0; i < values.Length; i++)
        {
            (double none, double one, double both) = equal.Cells(i);
            values[i] = Describe(equal.Dependence(i), default, equal.Rate, default(GroupCells) with { None = none, One = one, Both = both })
                .Estimate;
            onEdge |= none * one * both == 0;
        }

        return (equal.Rate, values, onEdge && !Ending.OnBoundary ? [FitCautions.NullBoundary] : []);
    }

    public override double Variance(params ReadOnlySpan<(int Group, double Weight)> terms)
    {
        double own = 0;
        double shared = 0;
        double size = 0;
        foreach ((int group, double weight) in terms)
        {
            own += weight * weight * information[group].Variance;
            shared += weight * information[group].Follow;
            size += Math.Abs(weight * information[group].Follow);
        }

        // Rates that follow one edge together cancel but for rounding.
        return own + (Math.Abs(shared) > Tolerances.Cancellation * size ? shared * shared * sharedVariance : 0);
    }

    public sealed override double RateVariance(int group) =>
        information[group].Variance + information[group].Follow * information[group].Follow * sharedVariance;

    public override CellPoint Law(int group, in Tally counts)
    {
        var cells = GroupCells.Fitted(model, Rates[group], dependence[group % dependence.Length], counts);
        return counts.Pairs > 0 ? new(cells.None, cells.One, cells.Both) : new(1 - Rates[group], 0, Rates[group]);
    }

    public override InvertedTest Profile(Tally[] groups, int index, Parameter parameter, CancellationToken cancellation)
    {
        int[] bearing =
            [.. (perGroup ? [index] : Enumerable.Range(0, groups.Length)).Where(i => !GroupCells.IgnoresDependence(model, groups[i]))];
        double At(double value) => bearing.Sum(i => GroupProfile.At(model, groups[i], value, Rates[i]).Value);
        double highest = At(parameter.Estimate);
        TestResult? Test(double value)
        {
            cancellation.ThrowIfCancellationRequested();
            return At(value) is > double.NegativeInfinity and var height ? LikelihoodRatioTest.Of(highest, height, 1, null) : null;
        }

        // Any other peak lies among the groups' own estimates.
        double OwnEstimate(int i) => new NullFit(model, DependenceScope.Common, groups.AsSpan(i, 1)).Dependence(0);
        return new(parameter, IntervalMethod.Profile, Test)
        {
            Unit = Math.Max(1, parameter.Estimate),
            Rivals = bearing.Take(30).Select(OwnEstimate),
            Sweeps = true,
        };
    }

    public override bool IsTied(Tally[] groups) => Ending.Iterations > 0 && new DependenceSearch(model, groups.Length).IsTied(groups);

    /// <summary>One group's own dependence with its standard error, as the model names it.</summary>
    protected virtual (double Estimate, double Error) Describe(double value, in GroupInformation share, double rate, in GroupCells cells) =>
        (value, 1 / Math.Sqrt(share.OnDependence));

    private void FitApart(ReadOnlySpan<Tally> groups)
    {
        for (int i = 0; i < groups.Length; i++)
        {
            Rates[i] = SharedRate.Fit(groups.Slice(i, 1));
            dependence[i] = GroupCells.DependenceOf(model, SharedRate.Cells(groups[i], Rates[i]));
        }
    }

    private void FitTogether(ReadOnlySpan<Tally> groups)
    {
        Tally total = GroupCells.Total(groups);
        if (model == ClassicModel.Dallal && total.Lone == 0 && total.Affected > 0)
        {
            dependence[0] = 2 * total.Both / total.Affected;
            for (int i = 0; i < groups.Length; i++)
            {
                Rates[i] = (groups[i].One + groups[i].Both) / groups[i].Pairs / (2 - dependence[0]);
            }

            return;
        }

        double found = search.Maximize(groups, Rates);
        double rate = total.Affected / total.Organs;
        dependence[0] = !double.IsNaN(found) ? found : model == ClassicModel.Dallal ? rate : model == ClassicModel.Rosner ? 1 : 0;
        Ending = (search.Converged, false, search.Evaluations);
    }
}
