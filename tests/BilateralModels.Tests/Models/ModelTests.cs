using BilateralModels.Models;
using CsCheck;

namespace BilateralModels.Tests.Models;

public class ModelTests
{
    [Fact]
    public void The_cells_meet_each_definition() =>
        Gen.Select(Gen.Double[0.001, 0.999], Gen.Double[0.001, 0.999], Gen.Double[0.01, 1], Gen.Bool).Check(
            (a, b, t, equal) =>
            {
                b = equal ? a : b;
                Cells Of(IBilateralModel model, double second, double dependence)
                {
                    Cells cells = model.GetCells(new(a), new(second), dependence);
                    (cells.Both + cells.FirstOnly).Should().BeApproximately(a, 1e-14);
                    (cells.Both + cells.SecondOnly).Should().BeApproximately(second, 1e-14);
                    (cells.None + cells.One + cells.Both).Should().BeApproximately(1, 1e-14);
                    return cells;
                }

                Of(new DonnerModel(), b, t).Both.Should().BeApproximately(a * b + t * Math.Sqrt(a * (1 - a) * b * (1 - b)), 1e-14);
                Of(new RosnerModel(), b, 2 * t).Both.Should().BeApproximately(2 * t * a * b, 1e-14);
                Of(new DallalModel(), a, t).Both.Should().BeApproximately(t * a, 1e-14);
                Of(new IndependenceModel(), b, t).Both.Should().BeApproximately(a * b, 1e-14);
                Cells plackett = Of(new OddsRatioModel(), b, Math.Exp(40 * t - 20));
                Math.Log(plackett.Both * plackett.None / (plackett.FirstOnly * plackett.SecondOnly))
                    .Should().BeApproximately(40 * t - 20, 1e-12);
            },
            count: 500);

    [Fact]
    public void Cells_keep_their_digits_at_a_rate_that_rounds_to_1()
    {
        var high = new Margin(1, 1e-30);
        new DonnerModel().GetCells(high, high, 0.4).None.Should().BeApproximately(0.4e-30, 1e-44);
        new RosnerModel().GetCells(high, high, 1).None.Should().BeApproximately(1e-60, 1e-74);
        new OddsRatioModel().GetCells(high, high, 5).None.Should().BeApproximately(5e-60, 1e-73);
    }

    [Fact]
    public void Dallal_refuses_unequal_rates() =>
        FluentActions.Invoking(() => new DallalModel().GetCells(new(0.2), new(0.3), 0.5))
            .Should().Throw<ModelException>().WithMessage("*different rates*");
}
