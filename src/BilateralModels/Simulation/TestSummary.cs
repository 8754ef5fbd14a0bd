namespace BilateralModels.Simulation;

/// <summary>A test that a study runs.</summary>
public enum TestKind
{
    /// <summary>The likelihood-ratio test.</summary>
    LikelihoodRatio,

    /// <summary>The Wald test.</summary>
    Wald,

    /// <summary>The score test.</summary>
    Score,

    /// <summary>The Rosner-type test of groups without lone organs.</summary>
    RosnerType,

    /// <summary>The Wald test of GEE with an exchangeable correlation.</summary>
    Gee,
}

/// <summary>How a test's type I error compares with its significance level, by the rule of Tang and others (2008).</summary>
public enum TestVerdict
{
    /// <summary>Below 0.8 times the level.</summary>
    Conservative,

    /// <summary>From 0.8 to 1.2 times the level.</summary>
    Robust,

    /// <summary>Above 1.2 times the level.</summary>
    Liberal,
}

/// <summary>How often a test rejected in a study.</summary>
public sealed record TestSummary
{
    internal TestSummary(TestKind kind, long replicates, ReadOnlySpan<double> counts, StudyLayout layout)
    {
        Kind = kind;
        Replicates = replicates;
        Rejections = (long)counts[(int)TestCount.Rejected];
        Unavailable = (long)counts[(int)TestCount.Unavailable];
        Failed = replicates - Unavailable - (long)counts[(int)TestCount.Computed];

        // Rounded, so that exactly 6% at the 5% level is robust.
        double ratio = Math.Round(RejectionRate / layout.Alpha, 12);
        Verdict = !layout.NullIsTrue ? null
            : ratio > 1.2 ? TestVerdict.Liberal
            : ratio < 0.8 ? TestVerdict.Conservative
            : TestVerdict.Robust;
    }

    /// <summary>Which test it is.</summary>
    public TestKind Kind { get; }

    /// <summary>All replicates of the study.</summary>
    public long Replicates { get; }

    /// <summary>Those in which it rejected.</summary>
    public long Rejections { get; }

    /// <summary>Those in which a fit that it needs was refused or did not converge.</summary>
    public long Failed { get; }

    /// <summary>Those in which the fit converged but the test had no meaning, as a Wald test under separation.</summary>
    public long Unavailable { get; }

    /// <summary>The type I error or the power: rejections over all replicates. A failed or unavailable test does not reject.</summary>
    public double RejectionRate => (double)Rejections / Replicates;

    /// <summary>The Monte Carlo standard error of <see cref="RejectionRate"/>.</summary>
    public double MonteCarloError => MonteCarloValue.Share(Rejections, Replicates).MonteCarloError;

    /// <summary>The verdict on the type I error, or null when the hypothesis is false and the rate is a power.</summary>
    public TestVerdict? Verdict { get; }

    /// <summary>The rate and the counts in one line.</summary>
    public override string ToString() =>
        $"{NameOf(Kind)}: {new MonteCarloValue(RejectionRate, MonteCarloError)}{(Verdict is null ? "" : $", {Verdict}")}"
        + (Failed + Unavailable > 0 ? Invariant($"; {Failed} failed and {Unavailable} unavailable of {Replicates}") : "");

    internal static string NameOf(TestKind kind) => kind switch
    {
        TestKind.LikelihoodRatio => HypothesisTests.LikelihoodRatioTest.Name,
        TestKind.RosnerType => "Rosner-type",
        TestKind.Gee => "GEE",
        _ => kind.ToString(),
    };

    internal Cell[] Row() =>
    [
        NameOf(Kind), RejectionRate, MonteCarloError, Rejections, Failed, Unavailable,
        .. Verdict is null ? [] : new Cell[] { Verdict.ToString() },
    ];
}
