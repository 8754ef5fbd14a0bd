using BilateralModels.Bayes;
using BilateralModels.Data;
using BilateralModels.Plots;
using BilateralModels.Tests;
using OxyPlot;
using OxyPlot.Series;

namespace BilateralModels.Examples.Tests;

public class PosteriorPlotTests
{
    private static readonly Posterior Pilot = new BayesianRegression("dose").Sample(
        BilateralData.FromCounts(Table.Read(Fixtures.PathOf("data/pilot-no-events.csv")), "none", "one", "both"));

    [Fact]
    public void A_trace_has_each_chain_in_order_and_the_warnings()
    {
        Plot trace = Plot.Trace(Pilot.Coefficients["dose"]);

        trace.ToPlotModel().Series.Cast<LineSeries>().Should().HaveCount(4).And.Subject
            .SelectMany(chain => chain.Points.Select(point => point.Y)).Should().Equal(Pilot.Coefficients["dose"].Draws);
        trace.Warnings.Should().ContainMatch("*rests on the prior*");
    }

    [Fact]
    public void A_density_has_the_stated_area_between_its_limits_even_against_an_edge()
    {
        foreach (PosteriorEstimate estimate in new[] { Pilot.Coefficients["dose"], Pilot.Standardize("dose").Rates[1] })
        {
            List<DataPoint> shade = Plot.Density(estimate, level: 0.9).ToPlotModel().Series.OfType<AreaSeries>().Single().Points;

            shade[0].X.Should().BeApproximately(estimate.Quantile(0.05), 1e-9);
            shade.Zip(shade.Skip(1), (a, b) => (b.X - a.X) * (a.Y + b.Y) / 2).Sum().Should().BeApproximately(0.9, 0.02);
        }
    }

    [Fact]
    public void An_unknown_rate_is_refused() =>
        FluentActions.Invoking(() => Plot.Density(Pilot.Predict(new Table().With("dose", [1, double.NaN]))[1]))
            .Should().Throw<ArgumentException>().WithMessage("*no finite draws*");
}
