using BilateralModels.Data;
using BilateralModels.Gee;
using BilateralModels.Groups;
using BilateralModels.Models;
using BilateralModels.Regression;

namespace BilateralModels.Tests.Effects;

public class LevelTests
{
    private static readonly Table Doses = new Table().With("dose", ["high", "low", "medium"]).With("mg", [20.0, 5, 10])
        .With("n", [5.0, 20, 12]).With("o", [6.0, 4, 7]).With("b", [14.0, 1, 6]);

    [Fact]
    public void The_first_level_is_the_reference_and_every_summary_says_so()
    {
        BilateralData data = Clinic.Of(Clinic.Table.WithLevels("site", ["west", "east", "north"]).Where(row => row["age"] > 0));
        RegressionFit fit = new BilateralRegression("site").Fit(data);
        RegressionFit plain = new BilateralRegression("site").Fit(Clinic.Eyes);
        fit.Coefficients.Select(item => item.Name).Should().Equal("(Intercept)", "site[east]", "site[north]");
        fit.Coefficients["site[east]"].Estimate.Should().BeApproximately(-plain.Coefficients["site[west]"].Estimate, 1e-8);
        fit.Predict(Clinic.Table)[0].Rate.Estimate.Should().BeApproximately(plain.Predict(Clinic.Table)[0].Rate.Estimate, 1e-9);
        new object[] { fit, fit.Ratios(), new GeeRegression("site").Fit(data) }.Should()
            .OnlyContain(summary => summary.ToString()!.Contains("site = west"));
    }

    [Fact]
    public void Groups_and_their_trend_follow_the_levels()
    {
        GroupTable listed = GroupTable.From(Counts(Doses.WithLevels("dose", ["low", "medium", "high"])), "dose");
        listed.Groups.Select(group => group.Name).Should().Equal("low", "medium", "high");
        var trend = listed.Fit(new DonnerModel()).TestTrend();
        trend.Note.Should().Be("The rates rise with the scores 'low' = 1, 'medium' = 2, 'high' = 3.");
        trend.Statistic.Should().BeApproximately(
            GroupTable.From(Counts(Doses), "dose").Fit(new DonnerModel()).TestTrend([3, 1, 2]).Statistic, 1e-8);
    }

    [Fact]
    public void Numbers_become_a_factor_and_a_level_without_rows_is_named()
    {
        RegressionFit fit = new BilateralRegression("mg").Fit(Counts(Doses.WithLevels("mg", [0, 20, 10, 5])));
        fit.Coefficients.Select(item => item.Name).Should().Equal("(Intercept)", "mg[10]", "mg[5]");
        fit.Warnings.Should().ContainSingle().Which.Should().Contain("lists '0'");
    }

    [Fact]
    public void Left_and_right_columns_keep_their_levels()
    {
        Table table = new Table().With("l", [1.0, 0, 1, 0, 1]).With("r", [0.0, 0, 1, 1, 0])
            .With("a", ["z", "y", "z", "z", "y"]).With("b", ["y", "z", "y", "y", "z"]).WithLevels("b", ["z", "y"]);
        PairedTable.From(BilateralData.FromPairs(table, "l", "r").WithOrganCovariate("t", "a", "b"), "t").First.Should().Be("z");
    }

    [Fact]
    public void A_value_that_is_not_listed_is_an_error()
    {
        FluentActions.Invoking(() => Doses.WithLevels("dose", ["low", "med", "high"]))
            .Should().Throw<BilateralDataException>().WithMessage("*'dose' has 'medium' in row 3*");
        FluentActions.Invoking(() => new Table().With("x", ["Low", "low"]).WithLevels("x", ["low"]))
            .Should().Throw<BilateralDataException>().WithMessage("*'Low' in row 1*");
        FluentActions.Invoking(() => Doses.WithLevels("dose", ["low", "low"])).Should().Throw<ArgumentException>().WithMessage("*twice*");
    }

    private static BilateralData Counts(Table table) => BilateralData.FromCounts(table, "n", "o", "b");
}
