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

    internal static ResultList<TermTest> List(FittedModel model, (string Term, TestSet Tests)[] sets)
    {
        TermTest[] rows = [.. sets.Select(set => new TermTest(set.Term, set.Tests.LikelihoodRatio, set.Tests.Wald, set.Tests.Score))];
        Report OnlyWald(Report report, Caution why) => TestResult
            .AddTo(report, "Wald tests, given all the others", [.. rows.Select(row => row.Wald with { Name = row.Term })])
            .Warn(sets.SelectMany(set => set.Tests.Cautions)).Note(why.Message);
        Report All(Report report) => report
            .Table(
                "Each term, given all the others",
                ["", "df", .. sets.Take(1).SelectMany(set => set.Tests.Offered).SelectMany(test => new[] { test.Name, "p" })],
                sets.Select(Cell[] (set) =>
                [
                    set.Term, set.Tests.Score.DegreesOfFreedom,
                    .. set.Tests.Offered.SelectMany(test => new[] { test.Statistic, Cell.P(test.PValue) }),
                ]))
            .Note([.. rows.Select(row => row.Wald.DenominatorDegreesOfFreedom is null ? ""
                : Invariant($"Wald's test of {row.Term} is an F, with {row.Wald.DenominatorDegreesOfFreedom} df in its denominator."))])
            .Warn(model.Cautions)
            .Warn(sets.SelectMany(set => set.Tests.ToReport().Warned.Except(model.Cautions).Select(one => one.After($"{set.Term}: "))));
        return new(rows, () =>
            model.WhyNoLikelihood is { } why ? OnlyWald(new("Tests of each term"), why) : All(new("Tests of each term")));
    }
}
