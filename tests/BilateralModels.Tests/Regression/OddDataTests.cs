using BilateralModels.Data;
using BilateralModels.Gee;
using BilateralModels.HypothesisTests;
using BilateralModels.Links;
using BilateralModels.Models;
using BilateralModels.Regression;

namespace BilateralModels.Tests.Regression;

/// <summary>Data and questions that are legitimate, but far from the usual.</summary>
public class OddDataTests
{
    private static readonly BilateralRegression ByGroup = new("g");

    [Theory]
    [InlineData(1e3)]
    [InlineData(99_999)]
    [InlineData(999_999)]
    [InlineData(99_999_999)]
    public void An_outlying_covariate_that_agrees_with_the_fit_changes_nothing(double outlier)
    {
        static double[] Numbers(Table table)
        {
            var data = BilateralData.FromCounts(table, "none", "one", "both");
            RegressionFit fit = new BilateralRegression("x + z").Fit(data);
            return
            [
                fit.Interval("x").Lower, fit.Interval("x", IntervalMethod.Score).Upper,
                fit.Test("z").Score.Statistic, fit.Test("x").Wald.Statistic,
                .. fit.Coefficients.Concat(fit.WithCovariance(CovarianceKind.Sandwich).Coefficients)
                    .SelectMany(item => new[] { item.Estimate, item.StandardError }),
            ];
        }

        Table all = new Table().With("x", new[] { 0, 1, 2, 3, outlier }).With("z", new double[] { 1, 0, 1, 1, 0 })
            .With("none", new[] { 20, 15, 10, 6, 0 }).With("one", new[] { 6, 8, 10, 8, 0 }).With("both", new[] { 4, 7, 10, 16, 1 });
        Table clean = all.Where(row => row["x"] < 10);
        Parameter Gee(Table table) =>
            new GeeRegression("x + z").Fit(BilateralData.FromCounts(table, "none", "one", "both")).Coefficients["x"];

        Numbers(all).Should().Equal(Numbers(clean), (a, b) => Math.Abs(a - b) < 1e-5);
        (Gee(all).Estimate / Gee(clean).Estimate).Should().BeApproximately(1, 1e-6);
        (Gee(all).StandardError / Gee(clean).StandardError).Should().BeApproximately(1, 1e-6);
    }

    [Theory]
    [InlineData("logit", 60)]
    [InlineData("probit", 15)]
    [InlineData("cloglog", -1000)]
    public void The_score_test_rejects_a_value_so_far_off_that_the_information_vanishes(string link, double value) =>
        (ByGroup with { Link = ReferenceCase.LinkOf(link) }).Fit(Counts([20, 10, 10], [10, 10, 20]))
            .Test(Hypothesis.Of([("g[b]", 1)], value))
            .Score.Statistic.Should().BeGreaterThan(1e6);

    [Fact]
    public void A_dependence_that_no_pair_informs_is_no_degree_of_freedom()
    {
        RegressionFit fit = (ByGroup with { DependenceBy = "g" }).Fit(Counts([20, 10, 10], [15, 0, 0]));
        double statistic = new BilateralRegression("1").Fit(Counts([20, 10, 10])).TestIndependence().LikelihoodRatio.Statistic;
        new[] { fit.TestIndependence().LikelihoodRatio, fit.TestAgainst((ByGroup with { Model = new IndependenceModel() }).Fit(fit.Data)) }
            .Should().OnlyContain(test => test.DegreesOfFreedom == 1 && Math.Abs(test.Statistic - statistic) < 1e-7);
    }

    [Fact]
    public void Small_variances_of_rare_rates_are_not_taken_for_a_corner() =>
        (ByGroup with { Model = new OddsRatioModel(), Link = Link.Identity }).Fit(Counts([10_000, 3, 0], [10_000, 5, 0]))
            .Coefficients[0].StandardError.Should().BeApproximately(Math.Sqrt(3.0 * 10_000 / 10_003) / 20_006, 1e-9);

    [Fact]
    public void A_centre_without_events_leaves_standardised_rates_their_limits()
    {
        Table table = Counts([20, 10, 10], [10, 10, 20], [15, 8, 7], [9, 9, 14], [3, 0, 0], [2, 0, 0]).Table
            .With("site", new[] { "a", "a", "b", "b", "c", "c" }).With("arm", new[] { "p", "t", "p", "t", "p", "t" });
        Interval Ratio(Table rows) =>
            new BilateralRegression("site + arm").Fit(BilateralData.FromCounts(rows, "none", "one", "both")).Standardize("arm").Ratios[0];
        Ratio(table).Upper.Should().BeApproximately(Ratio(table.Where(row => row.Text("site") != "c")).Upper, 1e-6);
    }

    [Fact]
    public void Results_without_an_intercept_say_what_they_are()
    {
        RegressionFit fit = new BilateralRegression("0 + g").Fit(Counts([20, 10, 10], [0, 3, 0]));
        fit.Ratios().ToReport().Warnings.Should().ContainMatch("*not ratios*");
        (fit.Regression with { Link = Link.Log }).Fit(fit.Data).TestTerms()[0].Score.IsAvailable.Should().BeFalse();

        RegressionFit sandwich = (fit.Regression with { Model = new IndependenceModel() }).Fit(fit.Data)
            .WithCovariance(CovarianceKind.Sandwich);
        sandwich.Warnings.Should().ContainMatch("*sandwich gives 'g[b]' no standard error*");
        sandwich.Test("g[b]").Wald.IsAvailable.Should().BeFalse();
    }

    [Fact]
    public void Units_whose_squares_overflow_test_like_any_other()
    {
        double Statistic(string term) => new BilateralRegression(term).Fit(ReferenceCase.Hard("even-odds")).TestOverall().Wald.Statistic;
        new[] { Statistic("I(x * 1e-160)"), Statistic("I(x * 1e160)") }
            .Should().AllSatisfy(value => value.Should().BeApproximately(1.5365952, 1e-6));
    }

    private static BilateralData Counts(params int[][] groups) => BilateralData.FromCounts(
        Table.From(groups.Select((row, i) => new { g = $"{(char)('a' + i)}", none = row[0], one = row[1], both = row[2] })),
        "none",
        "one",
        "both");
}
