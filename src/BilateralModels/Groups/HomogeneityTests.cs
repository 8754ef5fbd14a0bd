namespace BilateralModels.Groups;

/// <summary>The tests that all groups have the same rate, each on one degree of freedom fewer than there are groups.</summary>
public sealed class HomogeneityTests : Result
{
    private static readonly Caution Disagreement = Caution.Of("tests-disagree",
        "The score and likelihood-ratio tests disagree sharply, as they do when a column is nearly empty or the model fits badly. Prefer "
        + "the likelihood-ratio test, or the conditional exact test.");

    private readonly GroupFit fit;

    internal HomogeneityTests(GroupFit fit, GroupSolver solver, CancellationToken cancellation)
    {
        Tally[] groups = fit.Table.Tallies;
        HomogeneityStatistics statistics = solver.TestHomogeneity(groups, cancellation);
        (double rate, double[] dependence, Caution?[] underNull) = solver.UnderNull(groups, cancellation);
        this.fit = fit;
        NullRate = rate;
        NullDependence = [.. dependence];
        CellsAdded = statistics.CellsAdded;
        bool disagree = false;
        var cautions = new CautionList(
            () => [.. fit.Cautions, .. CellsAdded ? [] : underNull, Score!.Remark, disagree ? Disagreement : null, Wald!.Remark]);
        TestResult Test(string name, double statistic, Caution? note = null) =>
            new(name, statistic, groups.Length - 1, note) { Inherited = cautions };

        string? noWald = !statistics.WaldAvailable ? "on the edge of the valid region, a contrast of the rates has no variance"
            : statistics.Wald > 0 && Enumerable.Range(0, groups.Length).Any(fit.SeemsCertain)
                ? "it would take a group whose subjects are all alike, such as one without events, as proof of its rate"
            : null;
        Wald = noWald is null ? Test(FittedModel.WaldName, statistics.Wald)
            : Test(FittedModel.WaldName, double.NaN, Caution.Of("wald-unavailable", $"The Wald test is unavailable: {noWald}."));
        LikelihoodRatio = Test(LikelihoodRatioTest.Name, statistics.LikelihoodRatio);
        Score = Test(ScoreTest.Name, statistics.Score, CellsAdded ? GroupCautions.CellsAdded(groups.Length) : null);
        RosnerType = statistics.RosnerType is { } value ? Test("Rosner-type", value) : null;
        disagree = !CellsAdded && Disagree(Score, LikelihoodRatio);
        Recommended = CellsAdded || disagree ? LikelihoodRatio : Score;
    }

    /// <summary>
    /// The test to report: the score test, unless cells were added or it disagrees sharply with the likelihood-ratio test.
    /// </summary>
    public TestResult Recommended { get; }

    /// <summary>The score test, with the expected information at the null fit.</summary>
    public TestResult Score { get; }

    /// <summary>The likelihood-ratio test.</summary>
    public TestResult LikelihoodRatio { get; }

    /// <summary>The Wald test, on the scale of the rates. It can be unavailable on the edge of the valid region.</summary>
    public TestResult Wald { get; }

    /// <summary>The Rosner-type test, which under Rosner's model is his T of 1982. Null with lone organs.</summary>
    public TestResult? RosnerType { get; }

    /// <summary>The rate that all groups share under the null hypothesis.</summary>
    public double NullRate { get; }

    /// <summary>The dependence under the null hypothesis: one value, one for each group, or none for a model without one.</summary>
    public IReadOnlyList<double> NullDependence { get; }

    /// <summary>Cautions about the fit and these tests.</summary>
    public IReadOnlyList<string> Warnings => Score.Warnings;

    internal bool CellsAdded { get; }

    /// <inheritdoc/>
    public override Report ToReport() => AddTo(new Report(fit.Title).Fact("Rate under the null", NullRate));

    internal Report AddTo(Report report)
    {
        TestResult?[] tests = [Recommended, ReferenceEquals(Recommended, Score) ? LikelihoodRatio : Score, Wald, RosnerType];
        return TestResult.AddTo(report, "Tests of equal rates", [.. tests.OfType<TestResult>()]).Warn(Score.Inherited);
    }

    // One test rejects at 5%, and the other has under half its statistic, or accepts with four times its p-value.
    private static bool Disagree(TestResult a, TestResult b)
    {
        (TestResult weak, TestResult strong) = a.Statistic < b.Statistic ? (a, b) : (b, a);
        return strong.PValue < 0.05 && (2 * weak.Statistic < strong.Statistic || weak.PValue > Math.Max(0.05, 4 * strong.PValue));
    }
}
