using BilateralModels.Groups;
using BilateralModels.Links;
using BilateralModels.Models;
using BilateralModels.Numerics;
using BilateralModels.Regression;
using BilateralModels.Simulation;
using CsCheck;
using MathNet.Numerics.Integration;

namespace BilateralModels.Tests.Models;

public class GaussianCopulaTests
{
    private static readonly GaussianCopulaModel Model = new();

    [Fact]
    [Trait("Suite", "Widths")]
    public void Every_cell_keeps_nine_digits_however_small_it_is() =>
        Gen.Select(Gen.Double[-9, 9], Gen.Double[-9, 9], Gen.Double[-3, 3], Gen.Int[0, 3]).Check((h, k, theta, kind) =>
        {
            (h, k) = kind switch { 0 => (h, h), 1 => (h / 4, k / 4), 2 => (h, h + k / 1000), _ => (h, k) };
            double r = Math.Tanh(theta);
            Cells cells = Model.GetCells(new(Tails.Normal(-h), Tails.Normal(h)), new(Tails.Normal(-k), Tails.Normal(k)), r);
            double[] expected = [Beyond(h, k, r), Beyond(-h, k, -r), Beyond(h, -k, -r), Beyond(-h, -k, r)];
            new[] { cells.None, cells.FirstOnly, cells.SecondOnly, cells.Both }.Should()
                .Equal(expected, (a, b) => Math.Abs(a - b) < 1e-9 * b + 1e-250);
        }, count: 400);

    [Theory]
    [InlineData(-1)]
    [InlineData(-0.999999)]
    [InlineData(0.3)]
    [InlineData(1)]
    public void Rates_of_a_half_follow_Sheppard(double r) =>
        Model.GetCells(new(0.5), new(0.5), r).Both.Should().BeApproximately(0.25 + Math.Asin(r) / (2 * Math.PI), 1e-14);

    [Theory]
    [InlineData(0.2, 0.7, 1, 0.2)]
    [InlineData(0.2, 0.7, -1, 0)]
    [InlineData(0.6, 0.7, -1, 0.3)]
    [InlineData(0, 0.7, 0.5, 0)]
    [InlineData(1, 0.7, 0.5, 0.7)]
    public void The_ends_of_the_ranges_give_the_bounds_of_Frechet(double first, double second, double r, double both) =>
        Model.GetCells(new(first), new(second), r).Both.Should().BeApproximately(both, 1e-14);

    [Fact]
    public void Groups_with_a_dependence_each_fit_as_under_any_saturated_model()
    {
        GroupFit fit = ExampleTables.Retinitis.Fit(Model, DependenceScope.PerGroup);
        GroupFit donner = ExampleTables.Retinitis.Fit(new DonnerModel(), DependenceScope.PerGroup);
        fit.LogLikelihood.Should().BeApproximately(donner.LogLikelihood, 1e-8);
        fit.Rates.Select(rate => rate.StandardError).Should()
            .Equal(donner.Rates.Select(rate => rate.StandardError), (a, b) => Math.Abs(a - b) < 1e-7);
    }

    [Fact]
    public void It_is_ranked_only_when_asked_for_and_can_be_simulated()
    {
        var regression = new BilateralRegression("age");
        regression.Rank(ReferenceCase.Blindness, links: [Link.Probit]).Select(row => row.Model).Should().NotContain(Model.Name);
        regression.Rank(ReferenceCase.Blindness, [Model], [Link.Probit])[0].Fit.LogLikelihood.Should().BeApproximately(-769.851846, 1e-5);

        StudyResult result = new HomogeneityStudy(Model, [0.3, 0.3], [0.6], [150, 150]).Run(400, seed: 1);
        result.Parameters[^1].Bias.Value.Should().BeApproximately(0, 0.015);
        result.LikelihoodRatio.RejectionRate.Should().BeApproximately(0.05, 0.035);
    }

    /// <summary>
    /// P(X &gt; h, Y &gt; k) as the integral over X of its density times a conditional tail, in which every term is positive.
    /// </summary>
    private static double Beyond(double h, double k, double r)
    {
        const int Panels = 1500;
        double spread = Math.Sqrt(1 - r * r);
        double width = 30.0 / Panels;
        double Density(double x) => Math.Exp(-x * x / 2) / Math.Sqrt(2 * Math.PI) * Tails.Normal((k - r * x) / spread);
        return Enumerable.Range(0, Panels).Sum(i => GaussLegendreRule.Integrate(Density, h + i * width, h + (i + 1) * width, 20));
    }
}
