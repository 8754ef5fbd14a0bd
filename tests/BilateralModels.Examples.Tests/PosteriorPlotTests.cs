using BilateralModels.Bayes;
using BilateralModels.Data;
using BilateralModels.Plots;
using BilateralModels.Tests;
using OxyPlot;
using OxyPlot.Axes;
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
    public void A_density_has_the_stated_area_between_its_limits()
    {
        List<DataPoint> shade = Shade(Plot.Density(Pilot.Dependence[0], level: 0.9).ToPlotModel());

        shade[0].X.Should().BeApproximately(Pilot.Dependence[0].Quantile(0.05), 1e-9);
        shade.Zip(shade.Skip(1), (a, b) => (b.X - a.X) * (a.Y + b.Y) / 2).Sum().Should().BeApproximately(0.9, 0.02);
    }

    [Fact]
    public void A_skewed_ratio_is_named_as_one_and_has_the_density_of_its_coefficient_on_a_log_axis()
    {
        PlotModel ratio = Plot.Density(Pilot.Ratios()["dose"]).ToPlotModel();
        double top = Shade(Plot.Density(Pilot.Coefficients["dose"]).ToPlotModel()).Max(point => point.Y);

        ratio.Axes[0].Should().BeAssignableTo<LogarithmicAxis>().Which.Title.Should().StartWith("Odds ratio for dose");
        Shade(ratio).Max(point => point.Y).Should().BeApproximately(top, top / 100);
    }

    [Fact]
    public void An_unknown_rate_is_refused() =>
        FluentActions.Invoking(() => Plot.Density(Pilot.Predict(new Table().With("dose", [1, double.NaN]))[1]))
            .Should().Throw<ArgumentException>().WithMessage("*no finite draws*");

    private static List<DataPoint> Shade(PlotModel model) => model.Series.OfType<AreaSeries>().Single().Points;
}
