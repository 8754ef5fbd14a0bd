using BilateralModels.Data;
using BilateralModels.Gee;
using BilateralModels.Plots;
using BilateralModels.Tests;
using OxyPlot;
using OxyPlot.Series;

namespace BilateralModels.Examples.Tests;

public class MeanPlotTests
{
    private static readonly GeeFit Fit =
        new GeeRegression("age").Fit(MeasuredData.FromOrgans(Table.Read(Fixtures.PathOf("data/pressure.csv")), "id", "iop"));

    [Fact]
    public void The_curve_of_a_measurement_is_its_line_on_an_axis_of_means()
    {
        PlotModel model = Plot.FittedCurve(Fit, "age").ToPlotModel();
        model.Axes[1].Title.Should().Be("Mean");
        ((LineSeries)model.Series[1]).Points.Should().NotBeEmpty().And.AllSatisfy(point =>
            point.Y.Should().BeApproximately(Fit.Coefficients[0].Estimate + Fit.Coefficients[1].Estimate * point.X, 1e-10));
    }

    [Fact]
    public void Its_forest_has_differences_and_no_events() =>
        Plot.Forest(Fit.Tabulate()).ToSvg().Should().Contain("Mean difference").And.NotContain("Events");
}
