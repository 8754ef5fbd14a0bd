using System.Globalization;
using System.Xml.Linq;
using BilateralModels.Data;
using BilateralModels.Fitters;
using BilateralModels.Gee;
using BilateralModels.Groups;
using BilateralModels.HypothesisTests;
using BilateralModels.Models;
using BilateralModels.Plots;
using BilateralModels.Regression;
using BilateralModels.Simulation;
using BilateralModels.Tests;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace BilateralModels.Examples.Tests;

public class PlotTests
{
    private static readonly BilateralData Survey =
        BilateralData.FromCounts(Table.Read(Fixtures.PathOf("data/blindness.csv")), none: "none", one: "one", both: "both");

    private static readonly BilateralData Eyes =
        BilateralData.FromOrgans(Table.Read(Fixtures.PathOf("data/clinic-eyes.csv")).WithLabel("age", "Age (years)"), "id", "progressed");

    private static readonly RegressionFit Fit = new BilateralRegression("age").Fit(Survey);

    [Fact]
    public void The_curve_is_the_inverse_logit_and_the_dots_are_shares_of_eyes()
    {
        PlotModel model = Plot.FittedCurve(Fit, "age").ToPlotModel();
        Dots(model).Should().HaveCount(7);
        Dots(model)[0].Should().Match<ScatterPoint>(dot => dot.X == 52 && Math.Abs(dot.Y - 27 / 1978.0) < 1e-12);
        Dots(model)[6].Y.Should().BeApproximately(49 / 286.0, 1e-12);
        var band = (AreaSeries)model.Series[0];
        foreach ((int i, DataPoint point) in ((LineSeries)model.Series[1]).Points.Index())
        {
            point.Y.Should().BeApproximately(1 / (1 + Math.Exp(9.00393 - 0.0909668 * point.X)), 1e-5);
            point.Y.Should().BeGreaterThan(band.Points[i].Y).And.BeLessThan(band.Points2[i].Y);
        }
    }

    [Fact]
    public void Each_organ_counts_at_its_own_value_unless_the_fit_left_it_out()
    {
        Table table = new Table()
            .With("os", new double?[] { 1, 0, 1, 0, null, 1 }).With("od", [0.0, 0, 1, 1, 1, 0])
            .With("l", new double?[] { 1, 1, 2, 2, 1, null }).With("r", [2.0, 1, 2, 1, 2, 1]);
        RegressionFit fit = new BilateralRegression("x") { Model = new IndependenceModel() }
            .Fit(BilateralData.FromPairs(table, "os", "od").WithOrganCovariate("x", "l", "r"));
        Dots(Plot.FittedCurve(fit, "x").ToPlotModel()).Select(dot => (dot.X, dot.Y)).Should().Equal((1, 2 / 5.0), (2, 3 / 5.0));
    }

    [Fact]
    public void A_row_of_counts_gives_normal_residuals_for_all_its_subjects()
    {
        List<ScatterPoint> dots = Dots(Plot.QuantileQuantile(Fit).ToPlotModel());
        dots.Should().HaveCount(2910);
        dots.Select(dot => dot.Y).Should().OnlyHaveUniqueItems();
        dots.Where(dot => Math.Abs(dot.X) < 2).Should().OnlyContain(dot => Math.Abs(dot.X - dot.Y) < 0.15);
    }

    [Fact]
    public void The_numbers_behind_the_plots_are_public()
    {
        Fit.Columns.Should().Equal("age");
        Fit.ObservedRates("AGE").Select(dot => (dot.Value, dot.Rate.Estimate, dot.Count)).First().Should().Be((52, 27 / 1978.0, 1978));
        Fit.QuantileResiduals().Should().HaveCount(2910);
        Fit.QuantileResiduals(limit: 500).Count.Should().BeCloseTo(500, 21, "each of the 21 rows is rounded up or down");
    }

    [Fact]
    public void The_profile_peaks_at_0_and_its_limits_lie_on_the_cut()
    {
        PlotModel model = Plot.Profile(Fit, "rho").ToPlotModel();
        ((LineSeries)model.Series[0]).Points.Max(point => point.Y).Should().BeApproximately(0, 1e-6);
        Dots(model).Should().HaveCount(2).And.OnlyContain(dot => Math.Abs(dot.Y + 3.841459 / 2) < 1e-4);
    }

    [Fact]
    public void A_forest_shows_names_as_written_and_marks_limits_without_end()
    {
        string[] names = ["a", "<script>&x_{1}^{2}\u0001", "\u4E0A\u6D77"];
        Table table = new Table().With("g", names).With("n", [9.0, 7, 12]).With("o", [4.0, 5, 0]).With("b", [3.0, 6, 0]);
        RegressionFit fit = new BilateralRegression("factor(g)").Fit(BilateralData.FromCounts(table, "n", "o", "b"));
        Plot plot = Plot.Forest(fit.Intervals());
        Texts(plot.WithTitle(names[1])).Should().Contain(["<script>&x_{1}^{2} ", "g[\u4E0A\u6D77]"])
            .And.Contain(text => text.Contains("warning"));
        plot.ToPlotModel().Annotations.OfType<ArrowAnnotation>().Should().NotBeEmpty();
        Plot.Forest(Fit.Ratios(), EffectScale.OddsRatio).ToPlotModel().Axes[0].Should().BeAssignableTo<LogarithmicAxis>();
        Plot.Profile(fit, "g[\u4E0A\u6D77]").ToSvg().Should().NotContain("NaN");
    }

    [Fact]
    public void A_forest_of_a_table_has_its_labels_headings_and_references()
    {
        EffectTable table = new BilateralRegression("age + sex").Fit(Eyes).Tabulate(crude: true).Rename("sex[male]", "Men");
        Texts(Plot.Forest(table)).Should()
            .Contain(["Age (years), per 1", "sex", "female", "Men", "Reference", "104/462", "Crude", "Adjusted"]);
        Texts(Plot.Forest(Fit.Ratios(), null, new Dictionary<string, string> { ["age"] = "Age" })).Should().Contain("Age");
    }

    [Fact]
    public void Every_row_has_its_label_past_a_thousand()
    {
        Texts(Plot.Forest(Enumerable.Repeat(Fit.Ratios()[0], 1200), EffectScale.OddsRatio)).Count(text => text == "age").Should().Be(1200);
    }

    [Theory]
    [InlineData(0.98, 1.03)]
    [InlineData(0.55, 2.9)]
    [InlineData(0.11, 0.95)]
    [InlineData(1e-8, 1e8)]
    public void A_log_axis_has_enough_ticks_to_read(double low, double high)
    {
        Plot plot = Plot.Forest(Fit.Ratios(), EffectScale.Ratio)
            .WithStyle(model => (model.Axes[0].Minimum, model.Axes[0].Maximum) = (low, high));
        Texts(plot).Count(text => double.TryParse(text, CultureInfo.InvariantCulture, out _)).Should().BeInRange(4, 10);
    }

    [Fact]
    public void Groups_get_a_curve_each_and_two_values_get_points()
    {
        GeeFit gee = new GeeRegression("age + treated").Fit(Eyes);
        PlotModel curves = Plot.FittedCurve(gee, "age", by: "treated").ToPlotModel();
        PlotModel points = Plot.FittedCurve(gee, "treated").ToPlotModel();
        curves.Series.OfType<LineSeries>().Single(line => line.Title == "treated = yes").Points[0].Y.Should()
            .BeApproximately(gee.Predict(Table.From([new { age = 40, treated = "yes" }]))[0].Estimate, 1e-12);
        curves.Axes[1].Minimum.Should().BeNegative("a dot at 0% must be whole");
        points.Series.OfType<AreaSeries>().Should().BeEmpty();
        Texts(Plot.FittedCurve(gee, "treated")).Should().Contain(["no", "yes", "437", "443"]);
    }

    [Fact]
    public void The_line_about_warnings_can_go_and_pictures_can_share_a_page()
    {
        Plot warned = Plot.Forest(new BilateralRegression("age * sex").Fit(Eyes).Ratios());
        warned.ToSvg().Should().Contain("warning");
        warned.WithoutWarningLine().ToSvg().Should().NotContain("warning");
        warned.WithoutWarningLine().Warnings.Should().NotBeEmpty();

        new[] { warned, Plot.Residuals(Fit) }.SelectMany(plot => XElement.Parse(plot.ToSvg()).Descendants())
            .Where(element => element.Attribute("id") is not null)
            .GroupBy(element => element.Attribute("id")!.Value, element => element.ToString())
            .Should().OnlyContain(same => same.Distinct().Count() == 1);
    }

    [Fact]
    public void No_plot_depends_on_the_culture_or_changes_between_uses()
    {
        StudyPlan plan = new HomogeneityStudy(new DonnerModel(), [0.25, 0.35], [0.4], [100, 100]).Plan();
        Plot[] All() =>
        [
            Plot.FittedCurve(Fit, "age", 0.975), Plot.Forest(Fit.Ratios(), EffectScale.Ratio), Plot.Residuals(Fit),
            Plot.QuantileQuantile(Fit),
            Plot.Profile(Fit, "age"), Plot.PowerCurves(plan, [50, 200]),
            Plot.Traces(Fit, (Fit.Regression with { Fitter = new QlbFitter() }).Fit(Survey)),
        ];
        using var sandbox = new Sandbox(withData: false);
        string[] expected = [.. All().Select(plot => plot.ToSvg())];
        var commas = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        commas.NumberFormat.NumberDecimalSeparator = ",";
        commas.NumberFormat.NegativeSign = "~";
        CultureInfo.CurrentCulture = commas;
        foreach ((Plot plot, string svg) in All().Zip(expected))
        {
            plot.WithTitle("Another").ToSvg().Should().Contain("Another");
            plot.Save("plot.svg");
            File.ReadAllText("plot.svg").Should().Be(svg).And.NotContain("NaN");
        }
    }

    [Fact]
    public void Bad_requests_say_what_to_do()
    {
        RegressionFit byGroup = new BilateralRegression("group").Fit(Survey);
        FluentActions.Invoking(() => Plot.FittedCurve(Fit, "aeg"))
            .Should().Throw<BilateralDataException>().WithMessage("*Did you mean 'age'*");
        FluentActions.Invoking(() => Plot.FittedCurve(byGroup, "group"))
            .Should().Throw<BilateralDataException>().WithMessage("*Plot.Forest*");
        FluentActions.Invoking(() => Plot.Traces(Fit, byGroup)).Should().Throw<ArgumentException>().WithMessage("*same data, formula*");
        FluentActions.Invoking(() => Plot.Forest(Fit.Intervals(), EffectScale.Ratio))
            .Should().Throw<ArgumentException>().WithMessage("*(Intercept)*");
        FluentActions.Invoking(() => Plot.Residuals(Fit).Save("plot.png")).Should().Throw<ArgumentException>().WithMessage("*.svg*");
    }

    private static List<ScatterPoint> Dots(PlotModel model) => model.Series.OfType<ScatterSeries>().Single().Points;

    private static IEnumerable<string> Texts(Plot plot) => XElement.Parse(plot.ToSvg()).Descendants()
        .Where(element => element.Name.LocalName == "text").Select(element => element.Value.Replace("\u200B", ""));
}
