namespace BilateralModels.HypothesisTests;

/// <summary>The likelihood-ratio, Wald and score tests of one hypothesis.</summary>
public sealed class TestSet : Result
{
    private readonly Func<string> describe;

    internal TestSet(Func<string> hypothesis, TestResult likelihoodRatio, TestResult wald, TestResult score, CautionList cautions)
    {
        TestResult Warned(TestResult test) => test with { Inherited = cautions };
        describe = hypothesis;
        LikelihoodRatio = Warned(likelihoodRatio);
        Wald = Warned(wald);
        Score = Warned(score);
        Cautions = cautions;
    }

    /// <summary>The null hypothesis, in words.</summary>
    public string Hypothesis => field ??= describe();

    /// <summary>Twice the gain in log-likelihood over the null fit.</summary>
    public TestResult LikelihoodRatio { get; }

    /// <summary>The distance of the estimates from the null, in the metric of their covariance.</summary>
    public TestResult Wald { get; }

    /// <summary>The score at the null fit, in the metric of the expected information.</summary>
    public TestResult Score { get; }

    /// <summary>Cautions about all three tests. Each test also has a note of its own.</summary>
    public IReadOnlyList<string> Warnings => Cautions.Messages;

    internal CautionList Cautions { get; }

    /// <summary>Why the fit has only Wald tests, or null.</summary>
    internal Caution? WhyOnlyWald { get; init; }

    internal bool HasScoreTest { get; init; } = true;

    /// <summary>The tests that the fit has at all, which are those shown.</summary>
    internal TestResult[] Offered =>
        WhyOnlyWald is not null ? [Wald] : HasScoreTest ? [LikelihoodRatio, Wald, Score] : [LikelihoodRatio, Wald];

    /// <inheritdoc/>
    public override Report ToReport() => AddTo(new Report("Hypothesis tests"));

    internal Report AddTo(Report report) => TestResult.AddTo(report, $"Test{(Offered.Length > 1 ? "s" : "")} of {Hypothesis}", Offered)
        .Warn(Cautions).Note(WhyOnlyWald?.Message ?? "");
}
