using BilateralModels.Data;
using BilateralModels.Disposition;
using BilateralModels.Gee;
using BilateralModels.Groups;
using BilateralModels.HypothesisTests;
using BilateralModels.Links;
using BilateralModels.Models;
using BilateralModels.Regression;
using BilateralModels.Tests.Disposition;
using static BilateralModels.Tests.Groups.Tables;

namespace BilateralModels.Tests.Conclusions;

/// <summary>Standard errors that say far more, or far less, than the data do must not set what a summary prints.</summary>
public class FalseCertaintyTests
{
    [Theory]
    [InlineData("identity", -0.0025)]
    [InlineData("log", double.NegativeInfinity)]
    public void Estimating_equations_invent_no_rate_for_an_arm_without_events(string link, double effect)
    {
        GeeFit fit = new GeeRegression("group") { Link = ReferenceCase.LinkOf(link) }.Fit(Counts.Data([[995, 5, 0], [1000, 0, 0]]));

        Math.Exp(fit.Coefficients[1].Estimate).Should().BeApproximately(Math.Exp(effect), 1e-6);
        fit.Coefficients[1].PValue.Should().Be(double.NaN);
    }

    [Fact]
    public void Estimating_equations_invent_no_rate_for_an_arm_with_only_events() =>
        new GeeRegression("group") { Link = Link.Log }.Fit(Counts.Data([[0, 5, 995], [0, 0, 1000]])).Coefficients[1].Estimate
            .Should().BeApproximately(-Math.Log(0.9975), 1e-6);

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void A_few_discordant_subjects_are_no_proof_of_a_rate_of_a_half(int subjects)
    {
        int[][] rows = [[16, 2, 2], [0, subjects, 0]];
        GeeFit gee = new GeeRegression("group").Fit(Counts.Data(rows));
        GroupFit groups = Of(rows).Fit(new DonnerModel(), DependenceScope.PerGroup);

        gee.Test("group").IsAvailable.Should().BeFalse();
        gee.Coefficients[0].StandardError.Should().BeInRange(0.5, 0.6);
        gee.Standardize("group").Differences[0].Lower.Should().Be(-1);
        gee.Warnings.Should().Contain(warning => warning.Contains("sandwich gives 'group[b]' no standard error"));
        groups.TestEffect("a", "b").IsAvailable.Should().BeFalse();
        groups.TestHomogeneity().Wald.IsAvailable.Should().BeFalse();
        Counts.Regress(new DonnerModel(), rows, dependenceBy: "group").Test("group").Wald.IsAvailable.Should().BeFalse();
        Counts.Regress(new DonnerModel(), rows).WithCovariance(CovarianceKind.Sandwich).Test("group").Wald.IsAvailable.Should().BeFalse();
    }

    [Fact]
    public void A_rate_with_few_events_gets_profile_limits()
    {
        GroupFit fit = Of([60, 1, 0], [50, 7, 4]).Fit(new DonnerModel());
        Interval logit = Counts.Regress(new DonnerModel(), [[60, 1, 0], [50, 7, 4]]).Interval("(Intercept)");

        fit.Rates.Select(rate => rate.Method).Should().Equal(IntervalMethod.Profile, IntervalMethod.Wald);
        fit.Rates[0].Lower.Should().BeApproximately(Link.Logit.Evaluate(logit.Lower).Rate, 1e-6);
        fit.Rates[0].Upper.Should().BeApproximately(Link.Logit.Evaluate(logit.Upper).Rate, 1e-6);
    }

    [SkippableFact]
    public void Slopes_that_an_edge_ties_together_are_judged_by_their_profiles()
    {
        var eyes = BilateralData.FromPairs(Table.Read(Fixtures.PathOf("data/outside/wesdr-pairs.csv")), "lme", "rme");
        RegressionFit fit = new BilateralRegression("diab + gh + sbp") { Model = new RosnerModel() }.Fit(eyes);
        RegressionFit without = (fit.Regression with { Formula = "diab + sbp" }).Fit(eyes);

        fit.Coefficients["gh"].PValue.Should().BeGreaterThan(0.4).And.BeApproximately(fit.TestAgainst(without).PValue, 1e-6);
        fit.Ratios()[1].Should().Match<Interval>(ratio => ratio.Lower < 1 && ratio.Upper > 1 && ratio.Method == IntervalMethod.Profile);
    }

    [Fact]
    public void A_Weibull_summary_shows_the_effect_that_its_standard_error_hides()
    {
        var regression = new DispositionRegression("smoking + age") { Form = DispositionForm.Weibull };
        DispositionFit fit = regression.Fit(Families.Of(Families.Sample));
        double statistic = 2 * (fit.LogLikelihood - (regression with { Formula = "age" }).Fit(fit.Data).LogLikelihood);

        (fit.Coefficients["smoking"].Estimate / fit.Coefficients["smoking"].StandardError).Should().BeInRange(-1, 0);
        fit.Coefficients["smoking"].Z.Should().BeLessThan(-5).And.BeApproximately(-Math.Sqrt(statistic), 1e-5);
    }

    [Fact]
    public void A_test_of_one_part_of_a_curve_says_so()
    {
        RegressionFit fit = new BilateralRegression("age + I(age^2)").Fit(ReferenceCase.Eyes);

        fit.Test("age").ToString().Should().Contain("one part of a curve");
        fit.Test("age", "I(age^2)").ToString().Should().NotContain("one part of a curve");
    }
}
