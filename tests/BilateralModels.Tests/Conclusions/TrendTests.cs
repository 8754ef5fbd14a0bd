using BilateralModels.Data;
using BilateralModels.Groups;
using BilateralModels.HypothesisTests;
using BilateralModels.Models;

namespace BilateralModels.Tests.Conclusions;

public class TrendTests
{
    private static readonly GroupFit Doses =
        GroupTable.From(BilateralData.FromCounts(ReferenceCase.Read("hard/trend-order"), "none", "one", "both"), "dose")
            .Fit(new DonnerModel());

    [Fact]
    public void Scores_are_given_by_name()
    {
        TestResult ranks = Doses.TestTrend([("low", 1), ("medium", 2), ("high", 3)]);
        TestResult doses = Doses.TestTrend(new Dictionary<string, double> { ["high"] = 20, ["low"] = 5, ["medium"] = 10 });

        ranks.Statistic.Should().BeApproximately(10.2865, 0.00005);
        doses.Statistic.Should().BeApproximately(10.0882, 0.00005);
        doses.ToString().Should().ContainAll("rise with", "'low' = 5", "'high' = 20").And.NotContain("alphabetical");
        Doses.TestTrend([("low", 3), ("medium", 2), ("high", 1)]).Note.Should().Contain("fall with");
    }

    [Fact]
    public void An_order_that_the_alphabet_chose_is_shown_and_doubted()
    {
        TestResult guessed = Doses.TestTrend();

        guessed.Statistic.Should().BeApproximately(2.980, 0.0005);
        guessed.ToString().Should().ContainAll("'high' = 1, 'low' = 2, 'medium' = 3", "alphabetical");
    }

    [Fact]
    public void Every_group_needs_exactly_one_score()
    {
        Doses.Invoking(fit => fit.TestTrend([("low", 1), ("high", 3)])).Should().Throw<ArgumentException>().WithMessage("*'medium'*");
        Doses.Invoking(fit => fit.TestTrend([("low", 1), ("medum", 2), ("high", 3)])).Should().Throw<ArgumentException>()
            .WithMessage("*'medum'*");
    }
}
