using BilateralModels.Groups;
using BilateralModels.Models;
using MathNet.Numerics.Distributions;

namespace BilateralModels.Tests.Groups;

public class ExactDesignTests
{
    [Theory]
    [InlineData("donner", null)]
    [InlineData("rosner", ExactMethod.Conditional)]
    [InlineData("donner", ExactMethod.Estimated)]
    [InlineData("dallal", ExactMethod.Maximized)]
    [InlineData("rosner", ExactMethod.EstimatedMaximized)]
    [InlineData("donner", ExactMethod.BergerBoos)]
    public void Size_and_power_are_those_of_testing_every_table(string name, ExactMethod? method)
    {
        IBilateralModel model = Tables.Model(name);
        double PValue(PlainEnumeration.Entry table) =>
            method is { } exact ? Tables.Of(table.Rows).TestExact(model, exact).PValue : 1 - ChiSquared.CDF(1, table.Statistic);
        PlainEnumeration.Entry[] rejected = [.. new PlainEnumeration(model, [5, 4]).All.Where(table => PValue(table) <= 0.11)];
        RejectionRegion region = new ExactDesign(model, [5, 4]) { Method = method, Alpha = 0.11 }.Evaluate();

        rejected.Should().NotBeEmpty();
        region.Size.Should()
            .BeApproximately(PlainEnumeration.Chance(rejected, region.SizeAt.None, region.SizeAt.One, region.SizeAt.Both), 1e-10);
        region.Size.Should().BeGreaterThan(PlainEnumeration.GridMaximum(rejected) - 1e-7);

        double[] rates = [0.2, 0.7];
        Cells[] laws = [.. rates.Select(rate => model.GetCells(new(rate), new(rate), 0.9))];
        double power = rejected.Sum(table => table.Rows.Zip(laws).Aggregate(table.Ways, (chance, group) =>
            chance * Math.Pow(group.Second.None, group.First[0]) * Math.Pow(group.Second.One, group.First[1])
                * Math.Pow(group.Second.Both, group.First[2])));
        region.Power(rates, [0.9]).Should().BeApproximately(power, 1e-10);
    }

    [Theory]
    [InlineData(ExactMethod.Maximized)]
    [InlineData(ExactMethod.EstimatedMaximized)]
    public void The_size_of_a_maximised_test_never_exceeds_its_level(ExactMethod method)
    {
        foreach ((IBilateralModel model, int[] sizes) in Tables.Classic.Zip<IBilateralModel, int[]>([[4, 4], [2, 2, 3], [3, 6]]))
        {
            // Every attained p-value is a level at which the test must be valid.
            var tables = new PlainEnumeration(model, sizes).All.Select(table =>
                (Table: table, Tables.Of(table.Rows).TestExact(model, method).PValue)).ToArray();
            foreach (double level in tables.Select(table => Math.Round(table.PValue, 9) + 1e-9).Where(level => level < 0.3).Distinct())
            {
                PlainEnumeration.GridMaximum(tables.Where(table => table.PValue <= level).Select(table => table.Table)).Should()
                    .BeLessThan(level + 1e-7);
            }

            new ExactDesign(model, [12, 10]) { Method = method }.Evaluate().Size.Should().BeInRange(0.02, 0.05);
        }
    }

    [Fact]
    public void The_asymptotic_error_rates_are_those_simulated_by_Ma_and_Shan()
    {
        foreach ((ExactStatistic statistic, double published) in new[] { (ExactStatistic.LikelihoodRatio, 0.067),
            (ExactStatistic.Score, 0.0539) })
        {
            RejectionRegion region = new ExactDesign(new RosnerModel(), [20, 20]) { Options = new() { Statistic = statistic } }.Evaluate();
            region.Power([0.5, 0.5], [1.4]).Should().BeApproximately(published, 4 * Math.Sqrt(published / 50_000));
        }
    }

    [Fact]
    public void Bad_designs_are_refused()
    {
        FluentActions.Invoking(() => new ExactDesign(new DonnerModel(), [5])).Should().Throw<ArgumentException>()
            .WithMessage("*two or more groups*");
        FluentActions.Invoking(() => new ExactDesign(new DonnerModel(), [500, 500, 500]).Evaluate()).Should().Throw<ModelException>()
            .WithMessage("*simulation*");
        FluentActions.Invoking(() => new ExactDesign(new RosnerModel(), [3, 3]).Evaluate().Power([0.2, 0.8], [2]))
            .Should().Throw<ModelException>().WithMessage("*0.8*valid region*");
    }
}
