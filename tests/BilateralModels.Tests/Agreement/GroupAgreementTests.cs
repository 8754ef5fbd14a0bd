using BilateralModels.Groups;
using BilateralModels.HypothesisTests;
using BilateralModels.Regression;
using CsCheck;

namespace BilateralModels.Tests.Agreement;

/// <summary>A group fit against the regression on the group, which is the same model under every link. Groups are printed first.</summary>
public class GroupAgreementTests
{
    [Fact]
    public void Estimates_agree() => Compare(SparseTable.Any, 300, "rate", (table, groups, regression, findings) =>
    {
        findings.Same("AIC", groups.Aic, regression.Aic);
        findings.Same("BIC", groups.Bic, regression.Bic);
        Interval[] rates = [.. regression.Predict(table.AsTable).Select(prediction => prediction.Rate)];
        if (IsTied(table, groups, regression))
        {
            findings.Require("tie, as groups", Wording.SaysMaximaAreTied(groups.Warnings), "other rates fit as well, without a warning");
            findings.Require("tie, as a regression", Wording.SaysMaximaAreTied(regression.Warnings), "other rates fit as well");
            return;
        }

        // At a rate of 0 or 1 one link has an edge, with no variance, where another has separation. Neither gives Wald limits.
        static double Usable(double error) => double.IsFinite(error) ? error : 0;
        foreach ((Parameter own, Interval predicted) in groups.Rates.Zip(rates))
        {
            findings.Same("rate", own.Estimate, predicted.Estimate, own.Name);
            findings.Same("rate, standard error", Usable(own.StandardError), Usable(predicted.StandardError), own.Name);
        }

        findings.Same("dependence", groups.Dependence, regression.Dependence);
    });

    [Fact]
    public void Tests_of_equal_rates_agree() => Compare(SparseTable.Any, 200, "score", (table, groups, regression, findings) =>
    {
        HomogeneityTests own = groups.TestHomogeneity();
        TestSet other = regression.Test("group");
        findings.Same("likelihood ratio", own.LikelihoodRatio, other.LikelihoodRatio);
        findings.Same("score, df", own.Score.DegreesOfFreedom, other.Score.DegreesOfFreedom);
        findings.Same("score", own.Score.Statistic, AddsCells(table) ? ScoreWithCellsAdded(table) : other.Score.Statistic);
        if (table.Link == "identity" && !IsTied(table, groups, regression))
        {
            findings.Same("Wald", own.Wald, other.Wald);
        }
    });

    [Fact]
    public void Tests_of_equal_dependence_and_of_fit_agree() => Findings.Check(
        SparseTable.Any.Where(table => table.Model != "independence" && table.Rows.Count(row => SparseTable.Pairs(row) > 0) > 1),
        80,
        "equal dependence",
        (drawn, findings) =>
        {
            SparseTable common = drawn with { PerGroup = false };
            SparseTable apart = drawn with { PerGroup = true };
            TestResult? own = IfAny(drawn.Groups.TestEqualDependence());
            TestResult? other = IfAny(apart.Regression.TestAgainst(common.Regression));
            findings.Same("equal dependence, df", own?.DegreesOfFreedom ?? 0, other?.DegreesOfFreedom ?? 0);
            if (own is not null && other is not null)
            {
                findings.Same("equal dependence", own.Statistic, other.Statistic);
            }

            if (own is not null && drawn.Rows.All(row => row[3] + row[4] == 0))
            {
                TestResult? deviance = common.Groups.GoodnessOfFit?.Deviance;
                findings.Same("deviance", deviance?.Statistic ?? double.NaN, own.Statistic);
                findings.Same("deviance, df", deviance?.DegreesOfFreedom ?? 0, own.DegreesOfFreedom);
            }
        });

    [Fact]
    public void Profile_limits_of_a_rate_agree() => Compare(SparseTable.Any, 20, "the first rate", (table, groups, regression, findings) =>
    {
        Interval own = groups.Contrast([1, .. new double[table.Rows.Length - 1]], IntervalMethod.Profile);
        Interval other = regression.Interval("(Intercept)", IntervalMethod.Profile);
        double Rate(double eta) => Math.Clamp(double.IsFinite(eta) ? regression.Regression.Link.Evaluate(eta).Rate : eta, 0, 1);
        findings.SameLimits("profile limits of the first rate", (own.Lower, own.Upper), (Rate(other.Lower), Rate(other.Upper)));
    });

    [Theory]
    [InlineData(EffectScale.Difference)]
    [InlineData(EffectScale.Ratio)]
    [InlineData(EffectScale.OddsRatio)]
    public void Profile_limits_of_an_effect_agree(EffectScale scale) => Compare(
        SparseTable.Any.Select(table => table with { Link = SparseTable.LinkFor(scale) }),
        12,
        "b against a",
        (_, groups, regression, findings) =>
        {
            Interval own = groups.Compare("b", "a", scale, IntervalMethod.Profile);
            Interval other = regression.Interval("group[b]");
            Func<double, double> natural = scale == EffectScale.Difference ? value => value : Math.Exp;
            findings.SameLimits("profile limits of b against a", (own.Lower, own.Upper), (natural(other.Lower), natural(other.Upper)));
        });

    // Everything follows from the maximum, so where that differs it is the one finding.
    private static void Compare(
        Gen<SparseTable> tables, int count, string needed, Action<SparseTable, GroupFit, RegressionFit, Findings> property) =>
        Findings.Check(tables, count, needed, (table, findings) =>
        {
            GroupFit groups = table.Groups;
            RegressionFit regression = table.Regression;
            if (findings.SameMaximum(groups.LogLikelihood, regression.LogLikelihood))
            {
                property(table, groups, regression, findings);
            }
        });

    // The log-likelihoods are equal, so rates further apart than a fit's precision can explain are two maxima.
    private static bool IsTied(SparseTable table, GroupFit groups, RegressionFit regression)
    {
        const double Apart = 0.01;
        return groups.Rates.Zip(regression.Predict(table.AsTable))
            .Any(pair => Math.Abs(pair.First.Estimate - pair.Second.Rate.Estimate) > Apart);
    }

    // With nothing to compare, a route may give a test that is unavailable or has no degrees of freedom.
    private static TestResult? IfAny(TestResult test) => test is { IsAvailable: true, DegreesOfFreedom: > 0 } ? test : null;

    // By definition, the score test of groups adds 1/(2g) to every cell where an empty column makes the null information infinite.
    private static bool AddsCells(SparseTable table)
    {
        bool IsEmpty(int column) => table.Rows.All(row => row[column] == 0);
        int[] critical = table.Model switch { "rosner" => [0, 1], "donner" => [0, 2], "dallal" => [0], _ => [] };
        return !table.PerGroup && IsEmpty(3) && IsEmpty(4) && Enumerable.Range(0, 3).Count(IsEmpty) == 1 && critical.Any(IsEmpty);
    }

    // A score statistic is proportional to the counts, so whole numbers 2g times as large give it.
    private static double ScoreWithCellsAdded(SparseTable table)
    {
        int times = 2 * table.Rows.Length;
        SparseTable filled = table with { Rows = [.. table.Rows.Select(int[] (row) => [.. row[..3].Select(n => times * n + 1), 0, 0])] };
        return filled.Regression.Test("group").Score.Statistic / times;
    }
}
