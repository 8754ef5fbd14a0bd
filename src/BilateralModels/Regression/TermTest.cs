namespace BilateralModels.Regression;

/// <summary>The three tests that one term's coefficients are all 0.</summary>
public sealed record TermTest
{
    internal TermTest(string term, TestResult likelihoodRatio, TestResult wald, TestResult score)
    {
        Term = term;
        LikelihoodRatio = likelihoodRatio;
        Wald = wald;
        Score = score;
    }

    /// <summary>The term.</summary>
    public string Term { get; }

    /// <summary>The likelihood-ratio test.</summary>
    public TestResult LikelihoodRatio { get; }

    /// <summary>The Wald test.</summary>
    public TestResult Wald { get; }

    /// <summary>The score test.</summary>
    public TestResult Score { get; }
}
