using BilateralModels.Groups;
using BilateralModels.HypothesisTests;
using BilateralModels.Models;
using BilateralModels.Regression;
using BilateralModels.Tests.Regression;
using static BilateralModels.Tests.Groups.Tables;

namespace BilateralModels.Tests.Conclusions;

/// <summary>Arms without events, and other tables whose maximum or interval is easy to get wrong.</summary>
public class SparseArmTests
{
    private static readonly DonnerModel Donner = new();

    [Theory]
    [InlineData(3, -25.01370, -0.22222, 0.39771)]
    [InlineData(30, -25.67700, 0, 0.03791)]
    public void An_isolated_rate_of_0_is_outside_the_valid_region(int clear, double logLikelihood, double rho, double upper)
    {
        int[][] rows = [[clear, 0, 0], [10, 19, 1]];
        GroupFit groups = Of(rows).Fit(Donner);
        groups.LogLikelihood.Should().BeApproximately(logLikelihood, 5e-6);
        groups.Dependence[0].Estimate.Should().BeApproximately(rho, 5e-6);
        groups.Contrast([1, 0], IntervalMethod.Profile).Upper.Should().BeApproximately(upper, 5e-6);
        groups.Rates[0].Upper.Should().BeApproximately(upper, 5e-6);
        foreach (string link in ReferenceCase.LinkNames)
        {
            RegressionFit fit = Counts.Regress(Donner, rows, link);
            fit.LogLikelihood.Should().BeApproximately(logLikelihood, 5e-6, link);
            fit.Dependence[0].Estimate.Should().BeApproximately(rho, 5e-6, link);
            fit.Regression.Link.Evaluate(fit.Interval("(Intercept)").Upper).Rate.Should().BeApproximately(upper, 5e-6, link);
        }
    }

    [Fact]
    public void Strata_have_no_isolated_rates_either()
    {
        var strata =
            new StratifiedTable([("1", Of([9, 0, 0], [3, 3, 0])), ("2", Of([4, 3, 0], [8, 0, 0])), ("3", Of([5, 4, 4], [7, 0, 0]))]);
        Interval common = strata.Fit(Donner, "a", "b").CommonEffect(IntervalMethod.Profile);

        common.Estimate.Should().BeApproximately(0.125, 0.0005);
        common.Upper.Should().BeApproximately(0.317, 0.0005);
    }

    [Fact]
    public void Three_subjects_are_no_proof_of_a_rate_of_0()
    {
        GroupFit fit = Of([8, 4, 8], [3, 0, 0]).Fit(Donner);

        fit.TestEffect("a", "b").IsAvailable.Should().BeFalse();
        fit.TestHomogeneity().Wald.IsAvailable.Should().BeFalse();
        fit.Compare("a", "b").Should().Match<Interval>(wald => wald.Lower == -1 && wald.Upper == 1 && wald.Note!.Contains("Use profile"));
        Interval profile = fit.Compare("a", "b", method: IntervalMethod.Profile);
        profile.Lower.Should().BeApproximately(0.087, 0.0005);
        profile.Upper.Should().BeApproximately(0.689, 0.0005);
        fit.TestEffect("a", "b", method: IntervalMethod.Profile).PValue.Should().BeApproximately(0.027, 0.0005);
    }

    [Fact]
    public void Limits_span_every_piece_that_their_test_accepts()
    {
        GroupFit fit = Of([21, 0, 1], [15, 11, 13]).Fit(new RosnerModel());
        Interval limits = fit.Compare("a", "b", method: IntervalMethod.Score);

        fit.TestEffect("a", "b", method: IntervalMethod.Score).PValue.Should().BeApproximately(0.3203, 0.00005);
        limits.Lower.Should().BeApproximately(-0.564, 0.0005);
        limits.Upper.Should().BePositive();
        fit.TestEffect("a", "b", nullValue: limits.Upper, method: IntervalMethod.Score).PValue.Should().BeApproximately(0.05, 1e-6);
        limits.Note.Should().Contain("separate pieces");
    }

    [Fact]
    public void Tied_maxima_are_flagged()
    {
        // Rates of 2/3 with R = 1.5, and rates of 1 and 1/3 with R = 1, both give these data a chance of 16/729.
        int[][] rows = [[0, 0, 3], [2, 0, 1]];
        GroupFit groups = Of(rows).Fit(new RosnerModel());

        groups.LogLikelihood.Should().BeApproximately(Math.Log(16.0 / 729), 1e-9);
        groups.Warnings.Should().Contain(warning => warning.Contains("exactly as well"));
        Counts.Regress(new RosnerModel(), rows, "identity").Warnings.Should().Contain(warning => warning.Contains("exactly as well"));
        Counts.Regress(new RosnerModel(), rows).Warnings.Should().Contain(warning => warning.Contains("exactly as well"));
    }

    [Fact]
    public void A_level_top_leaves_its_coefficients_undetermined()
    {
        // In the second arm, the one subject without events stands at the mean x of the others, so under the log link any slope fits.
        var study = new RandomStudy(22801905053);
        RegressionFit fit = study.Regression.Fit(study.Data);

        fit.Coefficients["x:arm[b]"].StandardError.Should().Be(double.PositiveInfinity);
        fit.Coefficients["x"].StandardError.Should().BeLessThan(1);
        fit.Warnings.Should().Contain(warning => warning.Contains("do not determine"));
    }
}
