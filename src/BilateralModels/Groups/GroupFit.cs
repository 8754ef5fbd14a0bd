namespace BilateralModels.Groups;

/// <summary>The maximum-likelihood rates and dependence of a <see cref="GroupTable"/>, with the tests and effects that follow.</summary>
/// <remarks>A fit never changes, and is safe to share between threads.</remarks>
public sealed class GroupFit : Result
{
    private readonly GroupSolver solver;
    private readonly CancellationToken cancellation;

    private GroupFit(GroupTable table, IBilateralModel model, DependenceScope scope, GroupSolver solver, CancellationToken cancellation)
    {
        Table = table;
        Model = model;
        Scope = scope;
        this.solver = solver;
        this.cancellation = cancellation;
        Cautions = new(() => GroupCautions.Of(this, solver.IsTied(table.Tallies)));
    }

    /// <summary>The table.</summary>
    public GroupTable Table { get; }

    /// <summary>The model.</summary>
    public IBilateralModel Model { get; }

    /// <summary>Whether the groups share the dependence.</summary>
    public DependenceScope Scope { get; }

    /// <summary>Each group's rate, by position or name.</summary>
    public ParameterList Rates => field ??= new("Rates", Arrays.Make(solver.Rates.Length, RateOf));

    /// <summary>
    /// The dependence: one value, one for each group, or none. Its standard error is infinite where the data say nothing of it.
    /// </summary>
    public ParameterList Dependence => field ??= new(ParameterList.DependenceCaption, Arrays.Make(solver.Dependence.Length, DependenceOf));

    /// <summary>
    /// The correlation between a subject's organs that the fit implies in each group. Null without pairs, or at a rate of 0 or 1.
    /// </summary>
    public IReadOnlyList<double?> Correlations => field ??= [.. Rates.Select(double? (rate, i) =>
        rate.Estimate is > 0 and < 1 && Table.Tallies[i].Pairs > 0
            ? 1 - solver.Law(i, Table.Tallies[i]).One / (2 * rate.Estimate * (1 - rate.Estimate))
            : null)];

    /// <summary>The log-likelihood, without the multinomial coefficients.</summary>
    public double LogLikelihood => solver.LogLikelihood;

    /// <summary>Akaike's criterion, counting the rates and each dependence that some pair informs.</summary>
    public double Aic => 2 * Parameters - 2 * LogLikelihood;

    /// <summary>The Bayesian criterion, whose n is the number of subjects.</summary>
    public double Bic => Parameters * Math.Log(Table.Total.Subjects) - 2 * LogLikelihood;

    /// <summary>How the fit ended, and whether it lies on the edge of the valid region.</summary>
    public Convergence Convergence => field ??= solver.Convergence;

    /// <summary>The deviance and Pearson tests, or null where the model has a parameter for every free cell.</summary>
    public GoodnessOfFit? GoodnessOfFit => field ??= GoodnessOfFit.Of(Table.Tallies, solver, Parameters, Cautions);

    /// <summary>What a reader must know before trusting the numbers.</summary>
    public IReadOnlyList<string> Warnings => Cautions.Messages;

    internal CautionList Cautions { get; }

    internal string Title => $"Groups under the {Model.Name} model{(Dependence.Count > 1 ? ", with a dependence for each" : "")}";

    internal GroupEffects Effects => new(this, solver, cancellation);

    private int Parameters => Rates.Count + Informed;

    // The dependences that some pair informs, which takes a rate that is not 0 or 1.
    private int Informed =>
        Math.Min(solver.Dependence.Length, Table.Tallies.Where((counts, i) => counts.Pairs > 0 && solver.Rates[i] is > 0 and < 1).Count());

    private HomogeneityTests Homogeneity => field ??= new(this, solver, cancellation);

    /// <summary>
    /// The same fit, whose tests, profiles and summary throw <see cref="OperationCanceledException"/> once a token is cancelled.
    /// </summary>
    public GroupFit WithCancellation(CancellationToken cancellationToken) => new(Table, Model, Scope, solver, cancellationToken);

    /// <summary>The score, likelihood-ratio, Wald and Rosner-type tests that all rates are equal.</summary>
    public HomogeneityTests TestHomogeneity() => Homogeneity;

    /// <summary>The likelihood-ratio test of a common dependence against one for each group, whichever this fit has.</summary>
    /// <exception cref="ModelException">The model has no dependence, or fewer than two groups have pairs.</exception>
    public TestResult TestEqualDependence()
    {
        if (Dependence.Count == 0 || Table.Tallies.Count(counts => counts.Pairs > 0) < 2)
        {
            throw new ModelException(Dependence.Count == 0
                ? $"The {Model.Name} model has no dependence to compare. Fit a model that has one, such as DonnerModel."
                : "Comparing the dependence needs two groups with subjects seen in both organs, and the table has fewer.");
        }

        GroupFit With(DependenceScope scope) => scope == Scope ? this : Of(Table, Model, scope, cancellation);
        GroupFit apart = With(DependenceScope.PerGroup);
        GroupFit common = With(DependenceScope.Common);
        Caution? note = FitCautions.Unfinished(apart.Convergence, common.Convergence)
            ?? (apart.Convergence.OnBoundary ? Caution.Of("boundary",
                "A group's own fit lies on the edge of the valid region, so the p-value is rough.") : null);
        int degrees = Math.Max(0, apart.Informed - common.Informed);
        TestResult test = LikelihoodRatioTest.Of(apart.LogLikelihood, common.LogLikelihood, degrees, note);
        return test with { Name = "Equal dependence", Inherited = Cautions };
    }

    /// <summary>
    /// The score test of the slope in a regression of the rate on the groups' scores. Its note gives them, and the direction.
    /// </summary>
    /// <param name="scores">
    /// A number for each group in the table's order, or null for 1, 2, 3 and so on: in an enum's declared order, or else the table's.
    /// </param>
    /// <exception cref="ArgumentException">There is not one finite score for each group, or all are equal.</exception>
    [OverloadResolutionPriority(1)]
    public TestResult TestTrend(IReadOnlyList<double>? scores = null) => Effects.Trend(
        scores is null ? Table.DeclaredRanks ?? [.. Rates.Select((_, i) => i + 1.0)] : Require.OneEach(scores, Rates.Count),
        !Table.IsAlphabetical || (scores is null && Table.DeclaredRanks is not null) ? null : GroupCautions.Alphabetical);

    /// <summary>The same test with each group's score given by name, such as <c>[("low", 5), ("medium", 10), ("high", 20)]</c>.</summary>
    /// <exception cref="ArgumentException">A name is unknown or repeated, a group has no finite score, or all scores are equal.</exception>
    public TestResult TestTrend(IEnumerable<(string Group, double Score)> scores)
    {
        ArgumentNullException.ThrowIfNull(scores);
        ILookup<int, double> given = scores.ToLookup(entry => Table.IndexOf(entry.Group, nameof(scores)), entry => entry.Score);
        string[] wrong = [.. Rates.Where((_, i) => given[i].Count() != 1).Select(rate => rate.Name)];
        return wrong.Length > 0
            ? throw new ArgumentException($"Give each group exactly one score: that is not so for {Messages.List(wrong)}.", nameof(scores))
            : Effects.Trend(Require.OneEach([.. Rates.Select((_, i) => given[i].First())], Rates.Count, nameof(scores)), null);
    }

    /// <inheritdoc cref="TestTrend(IEnumerable{ValueTuple{string, double}})"/>
    public TestResult TestTrend(IReadOnlyDictionary<string, double> scores) =>
        TestTrend((scores ?? throw new ArgumentNullException(nameof(scores))).Select(entry => (entry.Key, entry.Value)));

    /// <summary>Tests linear equations in the rates, which are named by their groups.</summary>
    /// <exception cref="ModelException">The hypothesis does not fit the table, or no valid rates meet it.</exception>
    /// <exception cref="KeyNotFoundException">It names a group that the table lacks.</exception>
    public TestSet Test(Hypothesis hypothesis)
    {
        ArgumentNullException.ThrowIfNull(hypothesis);
        return Effects.Test(hypothesis);
    }

    /// <summary>A weighted sum of the rates, with its limits.</summary>
    /// <param name="weights">A weight for each group. They need not add to 0, so a single 1 gives the limits of one rate.</param>
    /// <param name="method">The test to invert. The default is Wald's.</param>
    /// <param name="level">The confidence level. The default is 0.95.</param>
    /// <exception cref="ArgumentException">There is not one finite weight for each group, or all are 0.</exception>
    public Interval Contrast(IReadOnlyList<double> weights, IntervalMethod method = IntervalMethod.Wald, double level = 0.95) =>
        Effects.Contrast(Require.OneEach(weights, Rates.Count)).Interval(method, level);

    /// <summary>The first group's rate less the second's, or over it, or the ratio of their odds, with limits.</summary>
    /// <param name="first">The first group.</param>
    /// <param name="second">The group that it is compared with.</param>
    /// <param name="scale">The scale. The default is the difference.</param>
    /// <param name="method">The test to invert. The default is Wald's, which for the two ratios works on the log scale.</param>
    /// <param name="level">The confidence level. The default is 0.95.</param>
    /// <exception cref="ArgumentException">A group is unknown, or both are the same.</exception>
    public Interval Compare(
        string first,
        string second,
        EffectScale scale = EffectScale.Difference,
        IntervalMethod method = IntervalMethod.Wald,
        double level = 0.95) => Between(first, second, scale).Interval(method, level);

    /// <summary>Tests the effect that <see cref="Compare"/> estimates. With a margin and one side, it tests non-inferiority.</summary>
    /// <param name="first">The first group.</param>
    /// <param name="second">The group that it is compared with.</param>
    /// <param name="scale">The scale. The default is the difference.</param>
    /// <param name="nullValue">The effect under the null hypothesis. The default is equal rates.</param>
    /// <param name="alternative">The alternative. The default is two-sided.</param>
    /// <param name="method">The test, where <see cref="IntervalMethod.Profile"/> is the likelihood ratio. The default is Wald's.</param>
    /// <exception cref="ArgumentException">A group is unknown, both are the same, or the effect cannot take the null value.</exception>
    public EffectTest TestEffect(
        string first,
        string second,
        EffectScale scale = EffectScale.Difference,
        double? nullValue = null,
        Alternative alternative = Alternative.TwoSided,
        IntervalMethod method = IntervalMethod.Wald) => Between(first, second, scale).Test(nullValue, alternative, method);

    /// <summary>Compares each group with every later one.</summary>
    /// <inheritdoc cref="CompareWith" path="/param[@name!='control']"/>
    public ResultList<GroupComparison> ComparePairs(
        Adjustment adjustment = Adjustment.Holm,
        EffectScale scale = EffectScale.Difference,
        IntervalMethod method = IntervalMethod.Wald,
        double level = 0.95)
    {
        (int, int)[] pairs =
            [.. Enumerable.Range(0, Rates.Count).SelectMany(i => Enumerable.Range(i + 1, Rates.Count - i - 1).Select(j => (i, j)))];
        return GroupComparison.Family(this, pairs, adjustment, scale, method, level);
    }

    /// <summary>Compares every other group with a control.</summary>
    /// <param name="control">The control, which is the second group of each comparison.</param>
    /// <param name="adjustment">How the p-values allow for their number. The default is Holm's method.</param>
    /// <param name="scale">The scale. The default is the difference.</param>
    /// <param name="method">The test, and the limits that invert it. The default is Wald's.</param>
    /// <param name="level">The confidence level. The default is 0.95.</param>
    /// <exception cref="ArgumentException">The control is unknown.</exception>
    public ResultList<GroupComparison> CompareWith(
        string control,
        Adjustment adjustment = Adjustment.Holm,
        EffectScale scale = EffectScale.Difference,
        IntervalMethod method = IntervalMethod.Wald,
        double level = 0.95)
    {
        int second = Table.IndexOf(control, nameof(control));
        (int, int)[] pairs = [.. Enumerable.Range(0, Rates.Count).Where(i => i != second).Select(i => (i, second))];
        return GroupComparison.Family(this, pairs, adjustment, scale, method, level);
    }

    /// <summary>The tests of equal rates, then the estimates and the goodness of fit.</summary>
    public override Report ToReport()
    {
        Report report = Homogeneity.AddTo(new Report(Title)
            .Fact("Subjects", Table.Total.Subjects)
            .Fact("Log-likelihood", LogLikelihood)
            .Fact("AIC", Aic)
            .Fact("Fit", Convergence.ToString()));
        static Cell[] Row(Parameter rate, double correlation) =>
            [rate.Name, rate.Estimate, rate.StandardError, rate.Lower, rate.Upper, correlation, rate.MethodName];
        string[] headings = ["", "Estimate", "Std. error", "Lower 95%", "Upper 95%", "Correlation", "Limits"];
        Range shown = Rates.Any(rate => rate.Method == IntervalMethod.Profile) ? .. : ..^1;
        report.Table("Rates", headings[shown], Rates.Select((rate, i) => Row(rate, Correlations[i] ?? double.NaN)[shown]));
        Dependence.AddTo(report);
        return GoodnessOfFit?.AddTo(report) ?? report;
    }

    internal static GroupFit Of(GroupTable table, IBilateralModel model, DependenceScope scope, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        var solver = GroupSolver.For(model, scope, table.Tallies.Length);
        solver.Fit(table.Tallies, cancellation);
        return new(table, model, scope, solver, default);
    }

    /// <summary>
    /// Whether the information would take a group as proof of its rate, however few its subjects. That happens without events or with only
    /// events, and where all subjects are discordant and the model has to follow them.
    /// </summary>
    internal bool SeemsCertain(int group) => Table.Tallies[group] is var counts
        && (GroupCells.IsUniform(counts) || (counts.One == counts.Subjects && solver.RateVariance(group) * counts.One < Tolerances.Stray));

    private Parameter RateOf(int group)
    {
        // Below this many organs of either kind, Wald limits for a rate fall well short on the side of the middle.
        const int FewOrgans = 5;
        double rate = solver.Rates[group];
        Tally counts = Table.Tallies[group];
        double error = rate is > 0 and < 1 && SeemsCertain(group) ? double.PositiveInfinity : Math.Sqrt(solver.RateVariance(group));
        var wald = new Parameter(Table.Groups[group].Name, rate, error, ParameterScale.Chance, double.NaN) { Cautions = Cautions };
        return Table.Groups.Count > Inference.MostProfiled
            || (wald.HasSpread && Math.Min(counts.Affected, counts.Organs - counts.Affected) >= FewOrgans) ? wald
            : wald.ByProfile(
                () => Effects.Contrast(Vectors.Unit(Table.Groups.Count, group)).Invert(IntervalMethod.Profile) with { Parameter = wald });
    }

    private Parameter DependenceOf(int k)
    {
        bool apart = Scope == DependenceScope.PerGroup;
        string name = FittedModel.DependenceName(Model, apart ? Table.Groups[k].Name : null);
        (double estimate, double error) = solver.Dependence[k];
        var wald =
            new Parameter(name, estimate, error, ModelKernel.For(Model).Scale, Model.Independence ?? double.NaN) { Cautions = Cautions };
        return wald.AsDependence(apart ? Table.Tallies[k] : Table.Total, () => solver.Profile(Table.Tallies, k, wald, cancellation));
    }

    private Effect Between(string first, string second, EffectScale scale) =>
        Effects.Between(Table.IndexOf(first, nameof(first)), Table.IndexOf(second, nameof(second)), scale);
}
