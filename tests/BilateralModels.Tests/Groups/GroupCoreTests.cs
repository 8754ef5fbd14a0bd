using BilateralModels.Data;
using BilateralModels.Groups;
using BilateralModels.HypothesisTests;
using BilateralModels.Models;
using BilateralModels.Regression;
using CsCheck;

namespace BilateralModels.Tests.Groups;

public class GroupCoreTests
{
    [Theory]
    [InlineData("donner", DependenceScope.Common)]
    [InlineData("rosner", DependenceScope.Common)]
    [InlineData("dallal", DependenceScope.Common)]
    [InlineData("rosner", DependenceScope.PerGroup)]
    public void Agrees_with_the_general_regression(string name, DependenceScope scope) =>
        Gen.OneOf(Tables.Random(4, 15), Tables.Random(3, 15, cells: 5)).Check(40, rows =>
        {
            GroupTable table = Tables.Of(rows);
            GroupFit fit = table.Fit(Tables.Model(name), scope);
            RegressionFit general =
                new BilateralRegression("Name") { Model = fit.Model, DependenceBy = scope == DependenceScope.PerGroup ? "Name" : null }
                .Fit(BilateralData.FromCounts(Table.From(table.Groups), "None", "One", "Both", "LoneUnaffected", "LoneAffected"));
            HomogeneityTests tests = fit.TestHomogeneity();
            TestSet expected = general.Test("Name");

            fit.LogLikelihood.Should().BeApproximately(general.LogLikelihood, 1e-6);
            tests.LikelihoodRatio.Statistic.Should().BeApproximately(expected.LikelihoodRatio.Statistic, 1e-5);
            if (tests.Score.Note is null)
            {
                tests.Score.Statistic.Should().BeApproximately(expected.Score.Statistic, 1e-4 * (1 + expected.Score.Statistic));
            }

            if (general.Convergence.Separated.Count == 0)
            {
                Interval odds = fit.Compare("b", "a", EffectScale.OddsRatio);
                Math.Log(odds.Estimate).Should().BeApproximately(general.Coefficients["Name[b]"].Estimate, 1e-4);
                (odds.StandardError / odds.Estimate).Should().BeApproximately(general.Coefficients["Name[b]"].StandardError, 1e-4);
            }
        });

    [Theory]
    [InlineData(1.0707, 1, 0, 2, 0, 4, 0, 0, 0, 2, 0, 0, 7)]
    [InlineData(1.5321, 1, 0, 209, 0, 133, 18, 260, 1, 131)]
    [InlineData(1.1975, 0, 147, 25, 2, 148, 225, 230, 0, 236, 0, 233, 110)]
    [InlineData(0.96, 0, 1, 0, 21, 0, 4, 1, 11, 12, 0, 2, 4)]
    public void Finds_a_narrow_peak_of_Rosners_likelihood(double near, params int[] counts)
    {
        int[][] rows = [.. counts.Chunk(3)];
        Tables.Of(rows).Fit(new RosnerModel()).LogLikelihood
            .Should().BeGreaterThan(GridProfile(new RosnerModel(), rows, near, 20_000) - 1e-9);
    }

    [Fact]
    public void Newtons_steps_do_not_cycle_around_a_sharp_bend()
    {
        int[][] rows = [[0, 24, 5], [20, 0, 1]];
        Tables.Of(rows).Fit(new DonnerModel()).LogLikelihood.Should().BeGreaterThan(GridProfile(new DonnerModel(), rows, 0, 2000));
    }

    [Fact]
    public void No_point_of_a_grid_is_higher_than_Rosners_fit() => Tables.Random(3, 12).Check(60, rows =>
        Tables.Of(rows).Fit(new RosnerModel()).LogLikelihood.Should()
            .BeGreaterThan(Enumerable.Range(0, 60).Max(i => GridProfile(new RosnerModel(), rows, i / 20.0, 100)) - 1e-9));

    [Fact]
    public void Sparse_tables_give_valid_results_in_any_order() =>
        Gen.OneOf(Tables.Random(4, 3), Tables.Random(3, 2, cells: 5)).CheckInParallel(rows =>
    {
        foreach ((IBilateralModel model, DependenceScope scope) in Tables.Classic.SelectMany(model =>
            Enum.GetValues<DependenceScope>().Select(scope => (model, scope))))
        {
            GroupFit fit = Tables.Of(rows).Fit(model, scope);
            GroupFit reversed = Tables.Of([.. rows.Reverse()]).Fit(model, scope);
            fit.Rates.Concat(fit.Dependence).Should().OnlyContain(value => double.IsFinite(value.Estimate) && value.StandardError >= 0);
            fit.TestHomogeneity().Score.Statistic.Should().BeApproximately(reversed.TestHomogeneity().Score.Statistic, 1e-8);
            fit.LogLikelihood.Should().BeApproximately(reversed.LogLikelihood, 1e-7);
            fit.TestHomogeneity().Wald.Should().Match<TestResult>(test => double.IsFinite(test.Statistic) || test.Note != null);
            (fit.ToString() + fit.ComparePairs(scale: EffectScale.OddsRatio)).Should().NotContain("NaN");
        }
    }, count: 300);

    [Fact]
    public void Scaling_the_counts_scales_the_statistics()
    {
        foreach (ClassicModel model in Enum.GetValues<ClassicModel>())
        {
            HomogeneityStatistics Of(double k) =>
                new GroupWorkspace(model, DependenceScope.Common, 2)
                    .FitAndTest([new(9 * k, 7 * k, 23 * k, 2 * k, k), new(17 * k, 5 * k, 3 * k)]);
            foreach (double k in new[] { 0.01, 1e7 })
            {
                (Of(k).LikelihoodRatio / k).Should().BeApproximately(Of(1).LikelihoodRatio, 1e-8);
                (Of(k).Wald / k).Should().BeApproximately(Of(1).Wald, 1e-8);
                (Of(k).Score / k).Should().BeApproximately(Of(1).Score, 1e-8);
            }
        }
    }

    [Theory]
    [InlineData(DependenceScope.Common)]
    [InlineData(DependenceScope.PerGroup)]
    public void The_core_allocates_nothing(DependenceScope scope)
    {
        Tally[] groups = [new(10, 0, 3), new(0, 2, 6), new(9, 7, 23, 20, 34)];
        foreach (ClassicModel model in Enum.GetValues<ClassicModel>())
        {
            var workspace = new GroupWorkspace(model, scope, groups.Length);
            workspace.FitAndTest(groups);
            long before = GC.GetAllocatedBytesForCurrentThread();
            workspace.FitAndTest(groups);
            (GC.GetAllocatedBytesForCurrentThread() - before).Should().Be(0);
        }
    }

    [Fact]
    public void Repeating_the_groups_leaves_the_search_as_long()
    {
        GroupFit few = ExampleTables.Retinitis.Fit(new RosnerModel());
        GroupFit many =
            new GroupTable(Enumerable.Range(0, 4000).Select(i => few.Table.Groups[i % 4] with { Name = $"g{i}" })).Fit(new RosnerModel());
        many.Convergence.Iterations.Should().BeCloseTo(few.Convergence.Iterations, 1);
        many.TestHomogeneity().Wald.Statistic.Should().BeApproximately(6296.64492, 1e-4);
    }

    private static double GridProfile(IBilateralModel model, int[][] rows, double dependence, int steps) => rows.Sum(row =>
        Enumerable.Range(0, steps + 1).Select(i => new Margin((double)i / steps)).Select(rate => model.GetCells(rate, rate, dependence))
            .Where(cells => cells.Least >= 0)
            .Max(
                cells => row.Zip([cells.None, cells.One, cells.Both], (count, chance) => count == 0 ? 0 : count * Math.Log(chance)).Sum()));
}
