using BilateralModels.Data;
using BilateralModels.Groups;
using BilateralModels.HypothesisTests;
using BilateralModels.Models;
using BilateralModels.Regression;

namespace BilateralModels.Tests.Groups;

public class GroupEffectTests
{
    private static readonly GroupFit Retinitis = ExampleTables.Retinitis.Fit(new RosnerModel());

    [Theory]
    [InlineData(EffectScale.Difference, IntervalMethod.Wald, -0.148131925)]
    [InlineData(EffectScale.Ratio, IntervalMethod.Profile, 0.790141121)]
    [InlineData(EffectScale.OddsRatio, IntervalMethod.Score, 0.524191187)]
    public void Non_inferiority_at_the_reference_lower_limit_has_p_of_a_fortieth(EffectScale scale, IntervalMethod method, double margin)
    {
        GroupFit fit = Tables.Of([9, 7, 23, 20, 34], [7, 5, 13, 19, 36]).Fit(new DonnerModel());
        Enum.GetValues<Alternative>().Select(side => fit.TestEffect("b", "a", scale, margin, side, method).PValue)
            .Should().Equal([0.05, 0.975, 0.025], (a, b) => Math.Abs(a - b) < 1e-6);
    }

    [Fact]
    public void P_values_are_adjusted_within_their_family()
    {
        // The published p-values against ISO are 0.1363, 0.8284 and 0.0748.
        static bool Near(double a, double b) => Math.Abs(a - b) < 2e-4;
        Retinitis.CompareWith("ISO").Select(row => row.AdjustedPValue).Should().Equal([2 * 0.1363, 0.8284, 3 * 0.0748], Near);
        Retinitis.CompareWith("ISO", Adjustment.Bonferroni).Select(row => row.AdjustedPValue)
            .Should().Equal([3 * 0.1363, 1, 3 * 0.0748], Near);
        Retinitis.ComparePairs(Adjustment.None).Should().OnlyContain(row => row.AdjustedPValue == row.PValue);
        Retinitis.ComparePairs()[0].AdjustedPValue.Should()
            .BeApproximately(3 * 0.2135, 2e-4, "Holm's p-values never fall as the raw ones rise");
    }

    [Fact]
    public void Successive_differences_give_the_published_homogeneity_tests()
    {
        TestSet tests =
            Retinitis.Test(new Hypothesis(new double[,] { { 1, -1, 0, 0 }, { 0, 1, -1, 0 }, { 0, 0, 1, -1 }, { 1, 0, 0, -1 } }));
        new[] { tests.LikelihoodRatio, tests.Wald, tests.Score }.Select(test => Math.Round(test.Statistic, 4)).Should()
            .Equal(5.8862, 6.2966, 6.8475);
        Retinitis.Test(Hypothesis.Of([("DOM", 1), ("SL", -1)])).Wald.PValue.Should().BeApproximately(0.0207, 5e-5);
    }

    [Fact]
    public void The_score_interval_of_one_independent_rate_is_Wilsons()
    {
        const double Z = 1.959963984540054;
        const double N = 56;
        const double Rate = 20 / N;
        Interval interval = ExampleTables.Retinitis.Fit(new IndependenceModel()).Contrast([1, 0, 0, 0], IntervalMethod.Score);
        interval.Lower.Should()
            .BeApproximately((Rate + Z * Z / (2 * N) - Z * Math.Sqrt(Rate * (1 - Rate) / N + Z * Z / (4 * N * N))) / (1 + Z * Z / N), 1e-7);
    }

    [Fact]
    public void The_trend_test_is_the_regressions_score_test()
    {
        var data = BilateralData.FromCounts(Table.Read(Fixtures.PathOf("data/blindness.csv")), "none", "one", "both");
        foreach (IBilateralModel model in Tables.Classic)
        {
            double expected = new BilateralRegression("age") { Model = model }.Fit(data).Test("age").Score.Statistic;
            GroupFit fit = GroupTable.From(data, "group").Fit(model);
            fit.TestTrend(data.Table.Numbers("age")).Statistic.Should().BeApproximately(expected, 1e-4);
            fit.TestTrend().Statistic.Should().BeApproximately(expected, 1e-4, "the ages are equally spaced");
        }
    }

    [Fact]
    public void With_an_empty_column_the_trend_test_adds_to_the_cells()
    {
        TestResult trend = Tables.Of([20, 0, 0], [0, 0, 20]).Fit(new RosnerModel()).TestTrend();
        trend.Statistic.Should().BeApproximately(0.49, 0.005);
        trend.Note.Should().Contain("adds 1/4");
    }

    [Fact]
    public void A_ratio_to_a_group_without_events_is_infinite_with_a_finite_profile_limit()
    {
        GroupFit fit = Tables.Of([6, 3, 3], [12, 0, 0], [5, 0, 0]).Fit(new DallalModel());
        Interval ratio = fit.Compare("a", "b", EffectScale.Ratio, IntervalMethod.Profile);
        (ratio.Estimate, ratio.Upper).Should().Be((double.PositiveInfinity, double.PositiveInfinity));

        // Under Dallal's model this is the ratio of two binomial chances of any event, 6 of 12 and 0 of 12.
        double best = Enumerable.Range(1, 99_999).Select(i => i / 1e5)
            .Max(p => 6 * Math.Log(p * (1 - p)) + 12 * Math.Log(1 - p / ratio.Lower));
        (2 * (12 * Math.Log(0.5) - best)).Should().BeApproximately(3.841459, 1e-4);
        fit.TestEffect("a", "b", EffectScale.Ratio).IsAvailable.Should().BeFalse();
        fit.Compare("b", "c", EffectScale.Ratio, IntervalMethod.Score).Note.Should().Contain("undefined");
    }

    [Fact]
    public void Bad_questions_are_refused()
    {
        static void Refused(Func<object> ask, string message) => ask.Should().Throw<ArgumentException>().WithMessage(message);
        Refused(() => Retinitis.Compare("DOM", "ISSO"), "*no group 'ISSO'*Did you mean 'ISO'*");
        Refused(() => Retinitis.Compare("DOM", "DOM"), "*two different*");
        Refused(() => Retinitis.Compare("DOM", "AR", level: 95), "*between 0 and 1*");
        Refused(() => Retinitis.TestEffect("DOM", "AR", EffectScale.Ratio, 0), "*above 0*");
        Refused(() => Retinitis.TestTrend([1, 2]), "*4 groups but 2 scores*");
        Refused(() => Retinitis.TestTrend([1, 1, 1, 1]), "*not all be equal*");
        Refused(() => Retinitis.Contrast([0, 0, 0, 0]), "*Every weight is 0*");
    }
}
