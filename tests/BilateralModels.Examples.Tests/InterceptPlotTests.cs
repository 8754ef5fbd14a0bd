using BilateralModels.Data;
using BilateralModels.HypothesisTests;
using BilateralModels.Mixed;
using BilateralModels.Plots;
using BilateralModels.Tests;
using OxyPlot;
using OxyPlot.Series;

namespace BilateralModels.Examples.Tests;

public class InterceptPlotTests
{
    // The normal quantile at 0.95.
    private const double Z90 = 1.6448536269514722;

    private static readonly Table Centres = Table.Read(Fixtures.PathOf("data/centres.csv"));
    private static readonly MixedFit Nested = new MixedRegression("arm + (1 | site/id)").Fit(BilateralData.FromOrgans(Centres, "id", "y"));

    [Fact]
    public void The_sites_are_named_in_order_with_limits_at_the_chosen_level()
    {
        Plot plot = Plot.Intercepts(Nested, level: 0.9);
        PlotModel model = plot.ToPlotModel();
        IReadOnlyList<Interval> sites = Nested.Intercepts("site");

        Dots(model).Select(dot => dot.X).Should().BeInAscendingOrder().And.Equal(sites.Select(site => site.Estimate));
        Ends(model).Select(end => end.X).Should().Equal(sites.SelectMany(Limits), Close);
        plot.ToSvg().Replace("\u200B", "").Should().ContainAll(Centres.Text("site").Distinct()).And.NotContain("NaN");
    }

    [Fact]
    public void Many_subjects_are_thinned_to_even_steps_of_rank_from_the_first_to_the_last()
    {
        PlotModel model = Plot.Intercepts(Nested, "id", 0.9).ToPlotModel();
        IReadOnlyList<Interval> all = Nested.Intercepts("id");
        int subjects = Centres.Text("id").Distinct().Count();
        int[] ranks = [.. Dots(model).Select(dot => (int)dot.X)];

        model.Subtitle.Should().Contain($"300 of {subjects}");
        model.Axes[1].Title.Should().Contain("90%");
        ranks.Should().HaveCount(300).And.StartWith(1).And.EndWith(subjects);
        ranks.Zip(ranks[1..], (a, b) => b - a).Should().OnlyContain(step => Math.Abs(step - (subjects - 1) / 299.0) < 1);
        Dots(model).Select(dot => dot.Y).Should().Equal(ranks.Select(rank => all[rank - 1].Estimate));
        Ends(model).Select(end => end.Y).Should().Equal(ranks.SelectMany(rank => Limits(all[rank - 1])), Close);
    }

    [Theory]
    [InlineData(60, true)]
    [InlineData(61, false)]
    public void Up_to_sixty_units_are_named_and_all_carry_the_warnings(int units, bool named)
    {
        Table table = Centres.With("unit", row => $"U{row["id"] % units}").With("y", row => row["id"] == 475 ? double.NaN : row["y"]);
        Plot plot = Plot.Intercepts(new MixedRegression("arm + (1 | unit)").Fit(BilateralData.FromOrgans(table, "id", "y")));

        Dots(plot.ToPlotModel()).Should().HaveCount(units);
        plot.ToSvg().Contains("U17").Should().Be(named);
        plot.Warnings.Should().ContainMatch("*left out*");
    }

    [Fact]
    public void An_unknown_level_is_refused() => FluentActions.Invoking(() => Plot.Intercepts(Nested, "eye"))
        .Should().Throw<ModelException>().WithMessage("*no random intercept for 'eye'*");

    private static bool Close(double a, double b) => Math.Abs(a - b) < 1e-9;

    private static double[] Limits(Interval unit) => [unit.Estimate - Z90 * unit.StandardError, unit.Estimate + Z90 * unit.StandardError];

    private static List<ScatterPoint> Dots(PlotModel model) => model.Series.OfType<ScatterSeries>().Single().Points;

    private static IEnumerable<DataPoint> Ends(PlotModel model) =>
        model.Series.OfType<LineSeries>().Single().Points.Where(point => point.IsDefined());
}
