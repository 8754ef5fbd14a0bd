using BilateralModels.Data;
using BilateralModels.HypothesisTests;
using BilateralModels.Ordinal;
using BilateralModels.Plots;
using BilateralModels.Tests;
using OxyPlot;
using OxyPlot.Series;

namespace BilateralModels.Examples.Tests;

public class GradePlotTests
{
    private static readonly OrdinalFit Fit =
        new OrdinalRegression("hba1c").Fit(GradedData.FromOrgans(Table.Read(Fixtures.PathOf("data/grades.csv")), "id", "grade"));

    [Fact]
    public void The_curve_is_the_chance_of_the_chosen_grade_or_above_and_its_axis_says_so()
    {
        PlotModel model = Plot.FittedCurve(Fit.AtLeast("2"), "hba1c").ToPlotModel();
        model.Axes[1].Title.Should().Be("Organs with grade '2' or above");
        ((LineSeries)model.Series[1]).Points.Should().NotBeEmpty().And.AllSatisfy(point => point.Y.Should().BeApproximately(
            1 / (1 + Math.Exp(Fit.Thresholds["1|2"].Estimate - Fit.Coefficients[0].Estimate * point.X)), 1e-10));
    }

    [Theory]
    [InlineData("hba1c")]
    [InlineData("1|2")]
    [InlineData("psi")]
    public void A_profile_meets_its_cut_at_the_limits(string name)
    {
        Interval limits = Fit.Interval(name, level: 0.9);
        List<ScatterPoint> dots = Plot.Profile(Fit, name, 0.9).ToPlotModel().Series.OfType<ScatterSeries>().Single().Points;
        dots.Select(dot => dot.X).Should().Equal(limits.Lower, limits.Upper);
        dots.Should().AllSatisfy(dot => dot.Y.Should().BeApproximately(-2.705543 / 2, 1e-6));
    }
}
