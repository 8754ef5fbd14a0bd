namespace BilateralModels.HypothesisTests;

/// <summary>The likelihood-ratio, Wald and score tests of one hypothesis.</summary>
public sealed class TestSet : Result
{
    private readonly Func<string> describe;

    internal TestSet(Func<string> hypothesis, TestResult likelihoodRatio, TestResult wald, TestResult score, WarningList warnings)
    {
        TestResult Warned(TestResult test) => test with { Inherited = warnings };
        describe = hypothesis;
        LikelihoodRatio = Warned(likelihoodRatio);
        Wald = Warned(wald);
        Score = Warned(score);
        Warnings = warnings;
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
    public IReadOnlyList<string> Warnings { get; }

    /// <inheritdoc/>
    public override Report ToReport() => AddTo(new Report("Hypothesis tests"));

    internal Report AddTo(Report report) => LikelihoodRatio.Note == Cautions.NoLikelihood
        ? TestResult.AddTo(report, $"Test of {Hypothesis}", [Wald]).Warn(Warnings).Note(Cautions.NoLikelihood)
        : TestResult.AddTo(report, $"Tests of {Hypothesis}", Score.Note == Cautions.NoScore ? [LikelihoodRatio, Wald]
            : [LikelihoodRatio, Wald, Score]).Warn(Warnings);
}
