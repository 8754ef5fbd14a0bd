using BilateralModels.Data;
using BilateralModels.Groups;
using BilateralModels.HypothesisTests;
using BilateralModels.Models;
using BilateralModels.Regression;

namespace BilateralModels.Tests.Groups;

public class StratifiedTests
{
    private static readonly GroupTable Otitis = Tables.Of([9, 7, 23, 20, 34], [7, 5, 13, 19, 36]);

    [Theory]
    [InlineData("donner", EffectScale.Difference)]
    [InlineData("rosner", EffectScale.Ratio)]
    [InlineData("dallal", EffectScale.OddsRatio)]
    public void Agrees_with_a_regression_on_stratum_and_group(string name, EffectScale scale)
    {
        var data = BilateralData.FromPairs(Table.Read(Fixtures.PathOf("data/clinic-pairs.csv")), "left", "right");
        var regression = new BilateralRegression("site + sex") { Model = Tables.Model(name), Link = scale.Link(), DependenceBy = "site" };
        RegressionFit expected = regression.Fit(data);
        TestSet interaction = (regression with { Formula = "site * sex" }).Fit(data).Test("site:sex");
        StratifiedFit fit = StratifiedTable.From(data, "site", "sex").Fit(regression.Model, "male", "female", scale);

        double slope = expected.Coefficients["sex[male]"].Estimate;
        fit.CommonEffect().Estimate.Should().BeApproximately(scale == EffectScale.Difference ? slope : Math.Exp(slope), 1e-6);
        fit.Dependence.Select(value => value.Estimate).Should()
            .Equal(expected.Dependence.Select(value => value.Estimate), (a, b) => Math.Abs(a - b) < 1e-5);
        fit.TestEffect(method: IntervalMethod.Score).PValue.Should().BeApproximately(expected.Test("sex").Score.PValue, 1e-6);
        TestSet tests = fit.TestHomogeneity();
        tests.LikelihoodRatio.PValue.Should().BeApproximately(interaction.LikelihoodRatio.PValue, 1e-6);
        tests.Wald.PValue.Should().BeApproximately(interaction.Wald.PValue, 1e-6);
        tests.Score.PValue.Should().BeApproximately(interaction.Score.PValue, 1e-6);
    }

    [Fact]
    public void Two_copies_of_a_table_have_its_effect_and_half_its_variance()
    {
        StratifiedFit fit = new StratifiedTable([("x", Otitis), ("y", Otitis)]).Fit(new DonnerModel(), "b", "a");
        fit.CommonEffect().Upper.Should().BeApproximately(-0.0118967275 + (0.12433847 + 0.0118967275) / Math.Sqrt(2), 1e-7);
        fit.TestHomogeneity().LikelihoodRatio.Statistic.Should().BeApproximately(0, 1e-8);
        fit.StratumEffects(IntervalMethod.Profile)[1].Upper.Should().BeApproximately(0.123475215, 1e-6);
        fit.ToString().Should().Match("*Common effect*rho[y]*in all strata*");
    }

    [Fact]
    public void Strata_that_say_nothing_of_the_effect_are_left_out_by_name()
    {
        var table = new StratifiedTable([("x", Otitis), ("quiet", Tables.Of([5, 0, 0], [6, 0, 0])), ("other", ExampleTables.Retinitis)]);
        StratifiedFit fit = table.Fit(new DonnerModel(), "b", "a", EffectScale.Ratio);
        fit.CommonEffect(IntervalMethod.Score).Lower.Should().BeApproximately(0.78988202, 1e-6);
        fit.Warnings.Should().ContainMatch("*undefined effect*'quiet'*").And.ContainMatch("*only one of the two groups*'other'*");
        fit.Invoking(f => f.TestHomogeneity()).Should().Throw<ModelException>().WithMessage("Only the stratum 'x' defines the effect*");
        table.Invoking(t => t.Fit(new DonnerModel(), "a", "DOM")).Should().Throw<ModelException>();
        table.Invoking(t => t.Fit(new DonnerModel(), "a", "z")).Should().Throw<ArgumentException>().WithMessage("*no group 'z'*");
    }

    [Fact]
    public void Bad_strata_are_refused()
    {
        FluentActions.Invoking(() => new StratifiedTable([("x", Otitis)]))
            .Should().Throw<BilateralDataException>().WithMessage("*two strata*");
        FluentActions.Invoking(() => new StratifiedTable([("x", Otitis), ("x", Otitis)])).Should().Throw<BilateralDataException>()
            .WithMessage("*named 'x'*");
    }
}
