namespace BilateralModels.Groups;

/// <summary>An effect that is common to the strata of a <see cref="StratifiedTable"/>, with a dependence for each stratum.</summary>
/// <remarks>A fit never changes, and is safe to share between threads.</remarks>
public sealed class StratifiedFit : Result
{
    private static readonly Caution Sparse = Caution.Of("sparse-strata", "Most groups have fewer than 10 subjects in a stratum. With so "
        + "many parameters the common effect can be biased and the tests unreliable: merge strata where you can.");

    private readonly (string Name, GroupTable Table)[] strata;
    private readonly (string First, string Second) names;
    private readonly GroupRegression regression;

    // Each stratum's first group, then its second, then any others that inform its dependence.
    private readonly (int Stratum, int Group, int Role)[] cells;
    private Inference inference;
    private ParameterList? dependence;

    internal StratifiedFit(
        StratifiedTable table, IBilateralModel model, string first, string second, EffectScale scale, CancellationToken cancellation)
    {
        Model = model;
        Scale = scale;
        names = (first, second);
        var complete = table.Strata.ToLookup(stratum => stratum.Table.Find(first) >= 0 && stratum.Table.Find(second) >= 0);
        var defined =
            complete[true].ToLookup(stratum => !scale.IsUndefinedFor(Counts(stratum.Table, first) + Counts(stratum.Table, second)));
        strata = [.. defined[true]];
        if (strata.Length == 0)
        {
            throw new ModelException(
                $"No stratum has both {Messages.Quote(first)} and {Messages.Quote(second)} with rates that define the effect. "
                + "Check the names, or use EffectScale.Difference.");
        }

        if (strata[0].Table.Find(first) == strata[0].Table.Find(second))
        {
            throw new ArgumentException($"Both groups are {Messages.Quote(first)}. Name two different ones.", nameof(second));
        }

        cells = [.. strata.SelectMany((stratum, s) => Members(stratum.Table).Select((group, role) => (s, group, role)))];
        Cautions = new(() =>
        [
            .. table.Cautions,
            StratifiedTable.LeftOut(complete[false].Select(stratum => stratum.Name), "only one of the two groups, or neither"),
            StratifiedTable.LeftOut(defined[false].Select(stratum => stratum.Name), "an undefined effect, with both rates 0 or both 1"),
            .. FitCautions.Of(Convergence, [], Dependence, Fitted.Solution.IsTied),
            cells.Count(cell => cell.Role < 2 && Counts(cell).Subjects < 10) > strata.Length ? Sparse : null,
        ]);
        regression = CommonRegression();
        inference =
            regression.Fit(Cautions, cancellation, strata: [.. strata.Select(stratum => stratum.Name)]) with { Cancellation = default };
    }

    /// <summary>The model.</summary>
    public IBilateralModel Model { get; }

    /// <summary>The scale on which the effect is common.</summary>
    public EffectScale Scale { get; }

    /// <summary>The dependence in each stratum that was used.</summary>
    public ParameterList Dependence =>
        dependence ??= Fitted.Dependence.Map((_, k) => inference.Dependence(k, regression.Maximizer.PairsIn(k)));

    /// <summary>The log-likelihood of the strata that were used, without the multinomial coefficients.</summary>
    public double LogLikelihood => Fitted.Solution.LogLikelihood;

    /// <summary>How the fit ended.</summary>
    public Convergence Convergence =>
        Fitted.Convergence with { OnBoundary = Fitted.Convergence.OnBoundary || Fitted.Solution.Separated is not null, Separated = [] };

    /// <summary>The strata that were left out, and what else a reader must know before trusting the numbers.</summary>
    public IReadOnlyList<string> Warnings => Cautions.Messages;

    internal CautionList Cautions { get; }

    private FittedModel Fitted => inference.Model;

    private Effect Common => new(
        Fitted.Estimate(Scale.Describe(names.First, names.Second), Fitted.FunctionOf(0), Scale.Range(), Scale.Range().ToNatural(0)),
        () => (inference, Fitted.FunctionOf(0)));

    /// <summary>
    /// The same fit, whose tests, profiles and summary throw <see cref="OperationCanceledException"/> once a token is cancelled.
    /// </summary>
    public StratifiedFit WithCancellation(CancellationToken cancellationToken)
    {
        var copy = (StratifiedFit)MemberwiseClone();
        copy.inference = inference with { Cancellation = cancellationToken };
        copy.dependence = null;
        return copy;
    }

    /// <summary>The common effect, with its limits.</summary>
    /// <inheritdoc cref="GroupFit.Compare" path="/param[@name='method' or @name='level']"/>
    public Interval CommonEffect(IntervalMethod method = IntervalMethod.Wald, double level = 0.95) => Common.Interval(method, level);

    /// <summary>Each stratum's own effect, from a fit of that stratum alone.</summary>
    /// <param name="method">The test to invert. The default is Wald's.</param>
    /// <param name="level">The confidence level. The default is 0.95.</param>
    public ResultList<Interval> StratumEffects(IntervalMethod method = IntervalMethod.Wald, double level = 0.95) => Interval.List(
        $"{Common.Parameter.Name} by stratum",
        [.. strata.Select(stratum =>
            Alone(stratum.Table)
                .Compare(names.First, names.Second, Scale, method, level) with { Name = stratum.Name, Inherited = Cautions })],
        Cautions);

    /// <summary>Tests the common effect against a null value.</summary>
    /// <inheritdoc cref="GroupFit.TestEffect" path="/param[@name='nullValue' or @name='alternative' or @name='method']"/>
    /// <exception cref="ArgumentOutOfRangeException">The effect cannot take the null value.</exception>
    public EffectTest TestEffect(
        double? nullValue = null, Alternative alternative = Alternative.TwoSided, IntervalMethod method = IntervalMethod.Wald) =>
        Common.Test(nullValue, alternative, method);

    /// <summary>Tests that the effect is the same in all strata. For the two ratios the Wald test is on the log scale.</summary>
    /// <exception cref="ModelException">Only one stratum says anything of the effect.</exception>
    public TestSet TestHomogeneity()
    {
        if (strata.Length < 2)
        {
            throw new ModelException(
                $"Only the stratum {Messages.Quote(strata[0].Name)} defines the effect, so there is nothing to compare it with.");
        }

        GroupFit[] apart = [.. strata.Select(stratum => Alone(stratum.Table))];
        Inference saturated = GroupRegression.Saturated([.. cells.Select(cell => (Counts(cell), cell.Stratum))], Model, Scale).Fit(
            Cautions.And(apart.Any(fit => fit.Convergence.OnBoundary) ? FitCautions.Boundary : null),
            inference.Cancellation,
            [.. cells.Select(cell => Scale.Linked(apart[cell.Stratum].Rates[cell.Group].Estimate).Value)]);
        double[] EffectIn(int stratum) =>
            saturated.Model.Function([.. cells.Select(cell => cell.Stratum == stratum && cell.Role < 2 ? 1.0 - 2 * cell.Role : 0)]);
        return saturated.Test(
            $"one value of {Common.Parameter.Name} in all strata",
            new(saturated.Model.Size, strata.Skip(1).Select((_, s) => (Vectors.Plus(EffectIn(s + 1), -1, EffectIn(0)), 0.0))));
    }

    /// <summary>The common effect and each stratum's, with profile limits, then the dependence and the tests of equal effects.</summary>
    public override Report ToReport()
    {
        Report report = new Report($"Stratified comparison under the {Model.Name} model")
            .Fact("Strata", strata.Length)
            .Fact("Log-likelihood", LogLikelihood)
            .Fact("Fit", Convergence.ToString())
            .Fact("Likelihood-ratio p for no effect", Cell.P(TestEffect(method: IntervalMethod.Profile).PValue))
            .Warn(Cautions);
        Interval.AddTo(report, "Common effect", [CommonEffect(IntervalMethod.Profile)]);
        Interval.AddTo(report, "Effect in each stratum", StratumEffects(IntervalMethod.Profile));
        Dependence.AddTo(report);
        return strata.Length > 1 ? TestHomogeneity().AddTo(report) : report;
    }

    private static Tally Counts(GroupTable table, string group) => table.Tallies[table.Find(group)];

    private GroupFit Alone(GroupTable table) =>
        table.Fit(Model, DependenceScope.Common, inference.Cancellation).WithCancellation(inference.Cancellation);

    private Tally Counts((int Stratum, int Group, int Role) cell) => strata[cell.Stratum].Table.Tallies[cell.Group];

    private int[] Members(GroupTable table)
    {
        int[] compared = [table.Find(names.First), table.Find(names.Second)];
        return [.. compared, .. Enumerable.Range(0, table.Groups.Count).Except(compared)
            .Where(i => table.Tallies[i].Affected > 0 || !ClassicModels.IsIgnorable(Model, table.Tallies[i]))];
    }

    // Column 0 is the effect. A first group shares the column of the second, which follows it, and every other group has its own.
    private GroupRegression CommonRegression()
    {
        int width = cells.Length - strata.Length + 1;
        GroupRow Row((int Stratum, int Group, int Role) cell, int position)
        {
            double[] covariates = Vectors.Unit(width, position - cell.Stratum + (cell.Role == 0 ? 1 : 0));
            covariates[0] = cell.Role == 0 ? 1 : 0;
            return new(Counts(cell), covariates, cell.Stratum);
        }

        return new([.. cells.Select(Row)], Model, Scale);
    }
}
