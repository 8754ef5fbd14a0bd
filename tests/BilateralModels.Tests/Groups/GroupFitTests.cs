using BilateralModels.Data;
using BilateralModels.Groups;
using BilateralModels.HypothesisTests;
using BilateralModels.Models;

namespace BilateralModels.Tests.Groups;

public class GroupFitTests
{
    [Fact]
    public void A_bad_table_is_refused_by_name()
    {
        static void Refused(Func<object> make, string message) => make.Should().Throw<BilateralDataException>().WithMessage(message);
        Refused(() => Tables.Of([1, 2, 3]), "*at least two groups*only 'a'*");
        Refused(() => Tables.Of([1, 2, 3], [0, 0, 0]), "*'b' is empty*");
        Refused(() => Tables.Of([1, 2, 3], [1, 2, 3, -4]), "*'b'*LoneUnaffected = -4*");
        Refused(() => Tables.Of([int.MaxValue, int.MaxValue, 3], [1, 2, 3]), "*at most 1e9*");
        Refused(() => new GroupTable([new("x", 1, 1, 1), new("x", 1, 1, 1)]), "*named 'x'*");
        Refused(() => new GroupTable([new("x", 1, 1, 1), new(" ", 1, 1, 1)]), "Group 2*no name*");
    }

    [Fact]
    public void Data_are_tabulated_by_a_column_and_what_is_left_out_is_said()
    {
        Table rows = new Table().With("arm", ["t", "c", "t", "c", null]).With("left", new double?[] { 1, 0, null, 1, 1 })
            .With("right", [1.0, 0, 1, 0, 1]);
        var table = GroupTable.From(BilateralData.FromPairs(rows, "left", "right"), "arm");
        table.Groups.Should().Equal(new GroupCounts("c", 1, 1, 0), new GroupCounts("t", 0, 0, 1) { LoneAffected = 1 });
        table.Fit(new DonnerModel()).Warnings.Should().ContainMatch("*'arm'*");
    }

    [Fact]
    public void The_summary_leads_with_the_score_test_and_warns_of_small_groups()
    {
        GroupFit fit = ExampleTables.Retinitis.Fit(new DonnerModel());
        fit.TestHomogeneity().Recommended.Should().BeSameAs(fit.TestHomogeneity().Score);
        fit.ToString().Should().Match("*Score*Likelihood ratio*Fewer than 30 subjects in 'DOM', 'AR', 'SL':*");
        ExampleTables.Blindness.Fit(new DonnerModel()).Warnings.Should().BeEmpty();
    }

    [Fact]
    public void Where_Rosners_score_test_fails_the_likelihood_ratio_leads()
    {
        GroupTable split = Tables.Of([20, 0, 0], [0, 0, 20]);
        HomogeneityTests tests = split.Fit(new RosnerModel()).TestHomogeneity();
        tests.Score.Statistic.Should().BeApproximately(0.49, 0.005);
        tests.Score.Note.Should().Contain("adds 1/4");
        tests.Recommended.Should().BeSameAs(tests.LikelihoodRatio);
        tests.Wald.IsAvailable.Should().BeFalse();
        split.Fit(new DonnerModel()).TestHomogeneity().Score.Statistic.Should().BeApproximately(40, 1e-9);

        tests = Tables.Of([20, 1, 0], [0, 0, 20]).Fit(new RosnerModel()).TestHomogeneity();
        tests.Recommended.Should().BeSameAs(tests.LikelihoodRatio);
        tests.Warnings.Should().ContainMatch("*disagree sharply*conditional*");
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void With_everyone_in_one_column_every_statistic_is_zero(int column)
    {
        int[] Row(int size) => [.. Enumerable.Range(0, 3).Select(cell => cell == column ? size : 0)];
        foreach (IBilateralModel model in Tables.Classic.Append(new OddsRatioModel()).Append(new IndependenceModel()))
        {
            GroupFit fit = Tables.Of(Row(5), Row(8)).Fit(model);
            HomogeneityTests tests = fit.TestHomogeneity();
            new[] { tests.Score, tests.Wald, tests.LikelihoodRatio, tests.RosnerType!, fit.TestTrend() }
                .Should().OnlyContain(test => Math.Abs(test.Statistic) < 1e-6, model.Name);
        }
    }

    [Fact]
    public void A_group_with_no_events_is_marked_and_forbids_a_negative_correlation()
    {
        GroupFit fit = Tables.Of([10, 0, 0], [2, 12, 2]).Fit(new DonnerModel());
        fit.Dependence[0].Estimate.Should().Be(0);
        fit.LogLikelihood.Should().BeApproximately(4 * Math.Log(0.25) + 12 * Math.Log(0.5), 1e-12);
        fit.Warnings.Should().ContainMatch("A rate of 0 or 1 holds 'rho'*OddsRatioModel*");
        fit.Convergence.OnBoundary.Should().BeTrue();
        fit.Correlations[0].Should().BeNull();
        fit.Warnings.Should().ContainMatch("The rate of 'a' is estimated as 0*");
        Tables.Of([10, 0, 0], [5, 0, 0]).Fit(new RosnerModel()).Warnings.Should().ContainMatch("*say nothing of 'R'*");
    }

    [Fact]
    public void Implied_correlations_follow_the_model()
    {
        GroupFit fit = ExampleTables.Retinitis.Fit(new RosnerModel());
        fit.Correlations[0].Should().BeApproximately(0.39300305 * (1.66385287 - 1) / (1 - 0.39300305), 1e-7);
        ExampleTables.Retinitis.Fit(new DonnerModel()).Correlations
            .Should().OnlyContain(value => Math.Abs(value!.Value - 0.641628344) < 1e-8);
    }

    [Fact]
    public void The_adjusted_chi_square_refuses_what_it_cannot_do()
    {
        static void Refused(GroupTable table, string message) =>
            table.Invoking(t => t.TestAdjustedChiSquare()).Should().Throw<ModelException>().WithMessage(message);
        Refused(Tables.Of([1, 2, 3, 1], [1, 2, 3]), "*lone organ*");
        Refused(Tables.Of([4, 0, 0], [0, 0, 3]), "*undefined*");
        Refused(Tables.Of([4, 0, 0], [0, 3, 0]), "*is -1*");
    }

    [Fact]
    public void Models_are_ranked_by_AIC()
    {
        var ranking = ExampleTables.Retinitis.RankModels(Tables.Classic);
        ranking.Select(row => row.Model).Should().Equal("Donner", "Dallal", "Per group", "Rosner");
        ranking[0].Aic.Should().BeApproximately(2 * 216.898348 + 10, 1e-5);
        ExampleTables.Retinitis.RankModels().Should().HaveCount(6).And.Subject.Last().Model.Should().Be("Independence");
    }

    [Fact]
    public void Goodness_of_fit_counts_the_cells_of_lone_organs()
    {
        // Pairs with a rate of one half and lone organs with a rate of one half fit exactly.
        GroupFit fit = Tables.Of([3, 2, 3, 4, 4], [6, 4, 6]).Fit(new DallalModel());
        (fit.GoodnessOfFit!.Pearson.DegreesOfFreedom, fit.TestEqualDependence().DegreesOfFreedom).Should().Be((2, 1));
        fit.GoodnessOfFit.Deviance.Statistic.Should().BeApproximately(0, 1e-10);
        ExampleTables.Retinitis.Fit(new DallalModel(), DependenceScope.PerGroup).GoodnessOfFit.Should().BeNull();
    }

    [Fact]
    public void A_model_of_ones_own_gets_every_test_and_interval()
    {
        GroupFit fit = ExampleTables.Retinitis.Fit(new OwnDonner());
        HomogeneityTests tests = fit.TestHomogeneity();
        double[] actual =
        [
            tests.LikelihoodRatio.Statistic, tests.Wald.Statistic, tests.Score.Statistic, tests.RosnerType!.Statistic,
            fit.Rates["DOM"].StandardError, fit.Dependence[0].StandardError, fit.GoodnessOfFit!.Pearson.Statistic,
                fit.TestEqualDependence().Statistic,
        ];
        actual.Should().Equal([12.0385389, 16.3267297, 11.3158139, 11.3558456, 0.0820078117, 0.0534306818, 1.33620861, 1.27342012],
            (a, b) => Math.Abs(a / b - 1) < 1e-5);
        Tables.Of([9, 7, 23, 20, 34], [7, 5, 13, 19, 36]).Fit(new OwnDonner()).Compare("b", "a", EffectScale.Ratio, IntervalMethod.Score)
            .Lower.Should().BeApproximately(0.78988202, 1e-6);
    }

    [Fact]
    public void Under_independence_the_score_test_is_Pearsons_on_organs()
    {
        // Donner's adjusted statistic for this table is 11.425803, with a correlation of 0.647076963.
        GroupFit fit = ExampleTables.Retinitis.Fit(new IndependenceModel());
        fit.TestHomogeneity().Score.Statistic.Should().BeApproximately(11.425803 * 1.647076963, 1e-5);
        fit.Dependence.Should().BeEmpty();
        fit.Invoking(f => f.TestEqualDependence()).Should().Throw<ModelException>().WithMessage("*no dependence to compare*");
    }

    [Fact]
    public void Each_groups_own_odds_ratio_has_Woolfs_standard_error()
    {
        GroupFit fit = Tables.Of([15, 6, 7], [3, 0, 4], [3, 2, 0]).Fit(new OddsRatioModel(), DependenceScope.PerGroup);
        fit.Dependence["psi[a]"].Estimate.Should().BeApproximately(15.0 * 7 / 9, 1e-9);
        fit.Dependence[0].StandardError.Should().BeApproximately(15.0 * 7 / 9 * Math.Sqrt(1 / 15.0 + 2 / 3.0 + 1 / 7.0), 1e-9);
        fit.Dependence.Skip(1).Select(psi => psi.Estimate).Should().Equal(double.PositiveInfinity, 0);
    }

    private sealed class OwnDonner : IBilateralModel
    {
        public string Name => "Own";

        public double? Independence => 0;

        public Cells GetCells(Margin first, Margin second, double dependence) => new DonnerModel().GetCells(first, second, dependence);
    }
}
