using BilateralModels.Groups;
using BilateralModels.HypothesisTests;
using BilateralModels.Regression;

namespace BilateralModels.Tests.Agreement;

/// <summary>A stratified fit against the regression on stratum and group, with a dependence by stratum. Strata are printed first.</summary>
public class StrataAgreementTests
{
    [Fact]
    public void Estimates_and_tests_agree() => Compare(25, "common effect", (strata, fit, regression, findings) =>
    {
        findings.Same("dependence", fit.Dependence, regression.Dependence);
        findings.Same("common effect", fit.CommonEffect().Estimate, Natural(strata, regression.Coefficients["arm[b]"].Estimate));
        TestSet tests = regression.Test("arm");
        foreach (EffectTest test in Enum.GetValues<IntervalMethod>().Select(method => fit.TestEffect(method: method)))
        {
            findings.Same($"no effect, {test.Method}", test.Z * test.Z, tests.Inverted(test.Method).Statistic);
        }

        findings.Same("equal effects", fit.TestHomogeneity(), strata.Regress("stratum * arm").Test("stratum:arm"));
    });

    [Fact]
    public void Profile_limits_agree() => Compare(6, "profile limits", (strata, fit, regression, findings) =>
    {
        Interval own = fit.CommonEffect(IntervalMethod.Profile);
        Interval other = regression.Interval("arm[b]");
        findings.SameLimits("profile limits", (own.Lower, own.Upper), (Natural(strata, other.Lower), Natural(strata, other.Upper)));
    });

    private static double Natural(SparseStrata strata, double coefficient) =>
        strata.Scale == EffectScale.Difference ? coefficient : Math.Exp(coefficient);

    private static void Compare(int count, string needed, Action<SparseStrata, StratifiedFit, RegressionFit, Findings> property) =>
        Findings.Check(SparseStrata.Any, count, needed, (strata, findings) =>
        {
            StratifiedFit fit = strata.Fit;
            RegressionFit regression = strata.Regress("stratum + arm");
            if (findings.SameMaximum(fit.LogLikelihood, regression.LogLikelihood))
            {
                property(strata, fit, regression, findings);
            }
        });
}
