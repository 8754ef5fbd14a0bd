namespace BilateralModels.Groups;

/// <summary>An exact test that all groups have the same rate.</summary>
public sealed class ExactTest : Result
{
    private readonly IBilateralModel model;
    private readonly ExactOptions options;

    internal ExactTest(GroupTable table, IBilateralModel model, ExactMethod method, ExactOptions options, ProgressRange run)
    {
        ClassicModel classic = ClassicModels.ForExactTest(model);
        this.model = model;
        this.options = options;
        Method = Require.Defined(method);
        Tally total = table.Total;
        if (total.Lone > 0)
        {
            throw new ModelException(
                $"Exact tests are for subjects seen in both organs, but the table has {Messages.Count(total.Lone, "lone organ")}. "
                + "Use TestMonteCarlo, which allows them.");
        }

        run.Cancellation.ThrowIfCancellationRequested();
        var totals = Trinomial.Of(total);
        options.RequireWork(ExactProblem.LeastWork(table.Groups.Count), ExactEngine.Remedy);
        var problem =
            new ExactProblem(classic, options.Statistic, table.Tallies.Select(group => (int)group.Pairs), totals, run.Cancellation);
        Statistic = problem.Statistic().Of(table.Tallies);
        (PValue, ErrorBound, At) = new ExactEngine(problem, totals, Statistic, options).Run(method, run);
        Cautions = table.Cautions.And([.. CautionsOf(table, classic, options.Statistic, Statistic)]);
    }

    /// <summary>The method.</summary>
    public ExactMethod Method { get; }

    /// <summary>The statistic of the observed table.</summary>
    public double Statistic { get; }

    /// <summary>The p-value.</summary>
    public double PValue { get; }

    /// <summary>
    /// How far the true p-value can lie above <see cref="PValue"/>, rounding apart. It covers the terms that the E test skips and
    /// the last gap in the search for a supremum, and is at most 2e-8.
    /// </summary>
    public double ErrorBound { get; }

    /// <summary>Where the supremum lies, or for the E test the estimate that was used. Null for the conditional test.</summary>
    public CellPoint? At { get; }

    /// <summary>Cautions about the table and its statistic.</summary>
    public IReadOnlyList<string> Warnings => Cautions.Messages;

    internal CautionList Cautions { get; }

    /// <inheritdoc/>
    public override Report ToReport()
    {
        Report report = new Report($"Exact test of equal rates, {model.Name} model")
            .Fact("Method", Describe(Method, options))
            .Fact(Describe(options.Statistic), Statistic)
            .Fact("p", Cell.P(PValue))
            .Fact("Error bound", ErrorBound)
            .Warn(Cautions);
        return At?.AddTo(report, Method == ExactMethod.Estimated ? "Estimated null law" : "Null law at the supremum") ?? report;
    }

    internal static string Describe(ExactMethod method, ExactOptions options) => method switch
    {
        ExactMethod.Conditional => "conditional on the column totals",
        ExactMethod.Estimated => "estimated (E)",
        ExactMethod.Maximized => "maximized (M)",
        ExactMethod.EstimatedMaximized => "estimated and maximized (E+M)",
        _ => Invariant($"Berger-Boos, epsilon = {options.Epsilon}"),
    };

    internal static string Describe(ExactStatistic statistic) => statistic switch
    {
        ExactStatistic.LikelihoodRatio => "Likelihood-ratio statistic",
        ExactStatistic.RosnerType => "Rosner-type statistic",
        _ => $"{statistic} statistic",
    };

    internal static IEnumerable<Caution> CautionsOf(GroupTable table, ClassicModel model, ExactStatistic kind, double statistic)
    {
        if (TableStatistic.IsAdditive(kind) && table.Total.Lone == 0
            && TableStatistic.Additive(model, kind, table.Total, table.Groups.Count).Added > 0)
        {
            yield return Caution.Of("cells-added", $"A column is empty, so the statistic adds 1/{2 * table.Groups.Count} to every cell. "
                + "The p-value is valid, but the test can have little power: compare the conditional test, or "
                + "ExactStatistic.LikelihoodRatio.", ("added", 0.5 / table.Groups.Count));
        }

        if (double.IsInfinity(statistic))
        {
            yield return Caution.Of("infinite-wald",
                "A contrast of the rates has no variance, so the Wald statistic is taken at its limit. Prefer the score statistic.");
        }
    }
}
