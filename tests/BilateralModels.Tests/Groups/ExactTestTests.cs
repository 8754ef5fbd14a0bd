using System.Text.Json.Nodes;
using BilateralModels.Groups;
using BilateralModels.Models;
using CsCheck;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace BilateralModels.Tests.Groups;

public class ExactTestTests
{
    private static readonly GroupTable Small = Tables.Of([7, 3, 2], [2, 4, 6]);

    public static TheoryData<int> Cases => Fixtures.Indexes("exact");

    [Theory]
    [MemberData(nameof(Cases))]
    public void Agrees_with_the_reference(int index)
    {
        JsonNode reference = Fixtures.Cases("exact")[index]!;
        JsonNode expected = reference["expected"]!;
        foreach ((string name, JsonNode? value) in expected.AsObject().Where(entry => entry.Key != "statistic"))
        {
            ExactTest test =
                Tables.Of(reference).TestExact(Tables.Model((string)reference["model"]!), Enum.Parse<ExactMethod>(name, ignoreCase: true));
            test.Statistic.ShouldAgreeWith(expected["statistic"]);
            test.PValue.Should().BeApproximately((double)value!, 1e-7, name);
            test.ErrorBound.Should().BeInRange(0, 2e-8);
        }
    }

    [Theory]
    [InlineData("donner", ExactStatistic.Score)]
    [InlineData("rosner", ExactStatistic.Score)]
    [InlineData("dallal", ExactStatistic.Score)]
    [InlineData("rosner", ExactStatistic.LikelihoodRatio)]
    [InlineData("donner", ExactStatistic.RosnerType)]
    public void Matches_plain_enumeration(string name, ExactStatistic statistic) =>
        Tables.Random(5, 2).Where(rows => rows.Aggregate(1, (n, row) => n * (row.Sum() + 1) * (row.Sum() + 2) / 2) <= 1300)
            .Check(15, rows =>
            {
                var plain = new PlainEnumeration(Tables.Model(name), [.. rows.Select(row => row.Sum())], statistic);
                PlainEnumeration.Entry observed = plain.Find(rows);
                ExactTest Test(ExactMethod method) =>
                    Tables.Of(rows).TestExact(Tables.Model(name), method, new() { Statistic = statistic });

                double estimated = plain.Estimated(observed);
                Test(ExactMethod.Conditional).PValue.Should().BeApproximately(plain.Conditional(observed), 1e-12);
                Test(ExactMethod.Estimated).PValue.Should().BeApproximately(estimated, 1e-10);
                ShouldBeSupremum(Test(ExactMethod.Maximized), [.. plain.AsExtreme(observed)]);
                if (plain.All.Length <= 400)
                {
                    ShouldBeSupremum(
                        Test(ExactMethod.EstimatedMaximized),
                        [.. plain.All.Where(table => plain.Estimated(table) <= estimated * (1 + 1e-9))]);
                }
            });

    [Fact]
    public void Wald_tables_without_a_variance_count_as_extreme_unless_their_rates_are_equal()
    {
        // Of the 6 ways to deal two unaffected and two fully affected subjects, the 2 that separate them are as extreme.
        ExactTest test = Tables.Of([2, 0, 0], [0, 0, 2])
            .TestExact(new DonnerModel(), ExactMethod.Conditional, new() { Statistic = ExactStatistic.Wald });
        test.PValue.Should().BeApproximately(2.0 / 6, 1e-12);
        test.Warnings.Should().ContainMatch("*at its limit*");
    }

    [Fact]
    public void The_Wald_statistic_can_order_tables()
    {
        int[][] rows = [[3, 2, 0], [1, 1, 2]];
        var plain = new PlainEnumeration(new DallalModel(), [5, 4], ExactStatistic.Wald);
        Tables.Of(rows).TestExact(new DallalModel(), ExactMethod.Conditional, new() { Statistic = ExactStatistic.Wald })
            .PValue.Should().BeApproximately(plain.Conditional(plain.Find(rows)), 1e-12);
    }

    [Theory]
    [InlineData(0.001)]
    [InlineData(0.3)]
    public void Berger_Boos_maximises_within_the_Clopper_Pearson_limits(double epsilon)
    {
        int[][] rows = [[7, 1, 0], [2, 4, 1]];
        int[] totals = [9, 5, 1];
        bool Inside(double[] point) => totals.Zip(point).All(cell =>
            Binomial.CDF(cell.Second, 15, cell.First) > epsilon / 6 - 1e-9
                && 1 - Binomial.CDF(cell.Second, 15, cell.First - 1) > epsilon / 6 - 1e-9);
        var plain = new PlainEnumeration(new RosnerModel(), [8, 7]);
        ExactTest test = Tables.Of(rows).TestExact(new RosnerModel(), ExactMethod.BergerBoos, new() { Epsilon = epsilon });

        CellPoint at = test.At!.Value;
        Inside([at.None, at.One, at.Both]).Should().BeTrue();
        test.PValue.Should()
            .BeApproximately(epsilon + PlainEnumeration.Chance(plain.AsExtreme(plain.Find(rows)), at.None, at.One, at.Both), 1e-10);
        test.PValue.Should().BeGreaterThan(epsilon + PlainEnumeration.GridMaximum(plain.AsExtreme(plain.Find(rows)), Inside) - 1e-7);
    }

    [Fact]
    public void A_tiny_tail_keeps_its_digits()
    {
        double expected = 3 / SpecialFunctions.Binomial(120, 40);
        Tables.Of([40, 0, 0], [40, 0, 0], [0, 0, 40]).TestExact(new DonnerModel()).PValue
            .Should().BeApproximately(expected, 1e-10 * expected);
    }

    [Theory]
    [InlineData(200)]
    [InlineData(300_000_000)]
    public void Rare_events_in_large_groups_are_not_refused(int size)
    {
        // Under Dallal's model only the subjects with an event count, and all five lie in one of three equal groups.
        GroupTable table = Tables.Of([size - 5, 3, 2], [size, 0, 0], [size, 0, 0]);
        double expected = 3 * Enumerable.Range(0, 5).Aggregate(1.0, (chance, i) => chance * (size - i) / (3.0 * size - i));
        table.TestExact(new DallalModel()).PValue.Should().BeApproximately(expected, 1e-13);
        table.TestExact(new DallalModel(), ExactMethod.Estimated).ErrorBound.Should().BeInRange(1e-300, 1e-10 * expected);
    }

    [Fact]
    public void Too_much_work_is_refused_with_the_alternative()
    {
        foreach (ExactMethod method in Enum.GetValues<ExactMethod>())
        {
            FluentActions.Invoking(() => ExampleTables.Blindness.TestExact(new RosnerModel(), method))
                .Should().Throw<ModelException>().WithMessage("*too large*TestMonteCarlo*");
        }

        FluentActions.Invoking(() => Small.TestExact(new RosnerModel(), ExactMethod.Maximized, new() { MaxWork = 100 }))
            .Should().Throw<ModelException>().WithMessage("*limit is 1.0e2*");
    }

    [Fact]
    public void What_does_not_apply_is_refused()
    {
        FluentActions.Invoking(() => Tables.Of([1, 2, 3, 1], [3, 2, 1]).TestExact(new DonnerModel()))
            .Should().Throw<ModelException>().WithMessage("*1 lone organ*TestMonteCarlo*");
        FluentActions.Invoking(() => Small.TestExact(new OddsRatioModel())).Should().Throw<ModelException>().WithMessage("*DonnerModel*");
        FluentActions.Invoking(() => Small.TestMonteCarlo(new DonnerModel(), ExactMethod.Maximized)).Should().Throw<ModelException>()
            .WithMessage("*no Monte Carlo version*");
        FluentActions.Invoking(() => new ExactOptions { Epsilon = 0 }).Should().Throw<ArgumentOutOfRangeException>()
            .WithMessage("Epsilon must lie between 0 and 1*");
    }

    [Theory]
    [InlineData(ExactMethod.Estimated)]
    [InlineData(ExactMethod.Maximized)]
    [InlineData(ExactMethod.EstimatedMaximized)]
    public void A_run_reports_progress_and_can_be_cancelled(ExactMethod method)
    {
        List<double> seen = [];
        Small.TestExact(new DonnerModel(), method, progress: new Listener(seen.Add));
        seen.Should().BeInAscendingOrder().And.EndWith(1).And.HaveCountGreaterThan(10);

        using var source = new CancellationTokenSource();
        FluentActions.Invoking(() => Small.TestExact(new DonnerModel(), method, null, new Listener(_ => source.Cancel()), source.Token))
            .Should().Throw<OperationCanceledException>();
    }

    [Theory]
    [InlineData(ExactMethod.Conditional, 0.0434989697)]
    [InlineData(ExactMethod.Estimated, 0.0308127523)]
    public void Monte_Carlo_estimates_the_reference_and_repeats_with_its_seed(ExactMethod method, double exact)
    {
        MonteCarloTest test = Small.TestMonteCarlo(new DonnerModel(), method, seed: 7);
        test.PValue.Should().BeApproximately(exact, 4 * test.StandardError);
        test.StandardError.Should().BeApproximately(Math.Sqrt(exact * (1 - exact) / 100_000), 3e-5);
        Small.TestMonteCarlo(new DonnerModel(), method, seed: 7).PValue.Should().Be(test.PValue);
        Enumerable.Range(1, 4).Select(seed => Small.TestMonteCarlo(new DonnerModel(), method, 5000, seed).PValue).Distinct().Should()
            .HaveCountGreaterThan(1);
    }

    [Fact]
    public void Monte_Carlo_on_lone_organs_alone_is_Fishers_test()
    {
        MonteCarloTest test = Tables.Of([0, 0, 0, 3, 1], [0, 0, 0, 1, 3]).TestMonteCarlo(new DonnerModel(), replicates: 20_000);
        test.PValue.Should().BeApproximately(34.0 / 70, 4 * test.StandardError);
    }

    [Theory]
    [InlineData(ExactMethod.Conditional)]
    [InlineData(ExactMethod.Estimated)]
    public void Monte_Carlo_with_lone_organs_nears_the_asymptotic_test_in_large_groups(ExactMethod method)
    {
        GroupTable table = Tables.Of([900, 700, 2300, 1730, 3670], [700, 500, 1700, 1600, 3300]);
        MonteCarloTest test = table.TestMonteCarlo(new RosnerModel(), method, replicates: 20_000);
        test.PValue.Should().BeApproximately(table.Fit(new RosnerModel()).TestHomogeneity().Score.PValue, 4 * test.StandardError);
    }

    private static void ShouldBeSupremum(ExactTest test, PlainEnumeration.Entry[] tables)
    {
        CellPoint at = test.At!.Value;
        test.PValue.Should().BeApproximately(PlainEnumeration.Chance(tables, at.None, at.One, at.Both), 1e-10);
        test.PValue.Should().BeGreaterThan(PlainEnumeration.GridMaximum(tables) - 1e-7);
    }

    private sealed class Listener(Action<double> heard) : IProgress<double>
    {
        public void Report(double value) => heard(value);
    }
}
