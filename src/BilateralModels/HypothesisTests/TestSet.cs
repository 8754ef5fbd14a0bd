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

    /// <summary>Whether the fit has a likelihood at all. Without one, only the Wald test is shown.</summary>
    internal bool HasLikelihood { get; init; } = true;

    internal bool HasScoreTest { get; init; } = true;

    /// <inheritdoc/>
    public override Report ToReport() => AddTo(new Report("Hypothesis tests"));

    internal Report AddTo(Report report) => !HasLikelihood
        ? TestResult.AddTo(report, $"Test of {Hypothesis}", [Wald]).Warn(Cautions).Note(FitCautions.NoLikelihood.Message)
        : TestResult.AddTo(report, $"Tests of {Hypothesis}", HasScoreTest ? [LikelihoodRatio, Wald, Score] : [LikelihoodRatio, Wald])
            .Warn(Cautions);
}
