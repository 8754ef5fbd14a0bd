using BilateralModels.HypothesisTests;
using BilateralModels.Ordinal;
using BilateralModels.Regression;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace BilateralModels.Plots;

/// <summary>Draws the fitted rate along a covariate, beside the observed rates, for all the data or for each of some groups.</summary>
internal sealed class CurvePlot
{
    private const int GridPoints = 61, MostGroups = 7, CountFontSize = 10;

    // The room under 0% and over the highest limit, as shares of the rates' range, which keeps dots and their counts whole.
    private const double Floor = 0.04, Headroom = 0.1;

    private readonly FormulaFit fit;
    private readonly string column;
    private readonly string? by;
    private readonly double level;
    private readonly ObservedRate[][] observed;

    // Where the fitted rates are, and those rates for each group.
    private readonly double[] grid;
    private readonly Interval[][] fitted;
    private readonly StandardizedRates rates;

    public CurvePlot(FormulaFit fit, string column, string? by, double level)
    {
        ObservedRate[] all = [.. fit.ObservedRates(column, by, level)];
        this.fit = fit;
        this.by = by;
        this.level = level;
        this.column = fit.Columns.First(used => used.Equals(column.Trim(), StringComparison.OrdinalIgnoreCase));
        observed = [.. all.GroupBy(rate => rate.Subgroup).Select(group => group.ToArray())];
        IsFactor = double.IsNaN(all[0].Value);
        bool twoValued = all.All(rate => rate.Least.Equals(rate.Greatest)) && all.DistinctBy(rate => rate.Rate.Name).Count() <= 2;
        if (IsFactor ? !twoValued : observed.Length > MostGroups)
        {
            throw new BilateralDataException(IsFactor
                ? $"A curve needs a numeric column, or one with two values, but '{column}' is a factor with more. "
                    + "Give Standardize(column).Rates to Plot.Forest."
                : Invariant($"'{by}' has {observed.Length} levels, and a plot has room for {MostGroups}. Merge some of them."));
        }

        grid = IsFactor ? [0, 1]
            : twoValued ? [all.Min(rate => rate.Value), all.Max(rate => rate.Value)]
            : Theme.Grid(all.Min(rate => rate.Least), all.Max(rate => rate.Greatest), GridPoints);
        rates = IsFactor ? fit.Standardize(column, (IReadOnlyList<string>?)null, by, level) : fit.Standardize(column, grid, by, level);
        fitted = [.. rates.Rates.Chunk(grid.Length)];
    }

    private bool IsFactor { get; }

    private bool IsChance => fit.ResponseKind is ResponseKind.YesNo or ResponseKind.Grade;

    private bool HasCurves => grid.Length > 2;

    // One group's rates carry every warning but that about comparing the groups, which a plot does not do.
    private StandardizedRates First => field ??= by is null ? rates : rates[rates.Subgroups[0]];

    public Plot ToPlot() => new(Draw, First.Warnings, 720, 460);

    private string LevelAt(int k) => First.Rates[k].Name;

    /// <summary>Where a group's dot for a value lies. Groups step aside for each other, and fitted points for the observed ones.</summary>
    private double Place(double value, int group, bool isFitted = false) =>
        value + (grid[^1] - grid[0]) * ((group - (observed.Length - 1) / 2.0) * (HasCurves ? 0.008 : 0.6 / observed.Length)
            + (isFitted ? 0.07 : 0));

    private double Place(ObservedRate rate, int group) => Place(IsFactor ? (rate.Rate.Name == LevelAt(0) ? 0 : 1) : rate.Value, group);

    private IEnumerable<(double X, Interval Rate)> Shown(int group) => grid.Zip(fitted[group]).Where(at => !HasCurves
        || (at.First >= observed[group][0].Least - (grid[1] - grid[0]) && at.First <= observed[group][^1].Greatest + (grid[1] - grid[0])));

    private PlotModel Draw()
    {
        string label = fit.LabelOf(column);
        LinearAxis shares = ResponseAxis();
        string noun = IsChance ? "rates" : "means";
        string subtitle = $"Dots are observed {noun}, with {Theme.Percent(level)} limits and their numbers.";
        PlotModel model = Theme.Model(
            $"Fitted and observed {noun} by {label}{(by is null ? "" : $" and {fit.LabelOf(by)}")}", subtitle, HasCurves
                ? Theme.Axis(label) : TwoValues(label), shares);
        model.Subtitle += fit.Columns.Count > (by is null ? 1 : 2)
            ? $"\nFitted {noun} average over the other covariates. Observed ones are not adjusted." : "";
        string method = fit is RegressionFit { Regression: var regression } ? $" ({regression.Model.Name}, {regression.Link.Name})" : "";
        foreach ((int g, ObservedRate[] dots) in observed.Index())
        {
            AddFitted(model, g, by is null ? "Fitted" + method : $"{by} = {dots[0].Subgroup}");
            OxyColor colour = Theme.Colour(by is null ? 1 : g);
            model.Series.Add(Theme.Bars(colour, 1, dots.Select(dot => Bar(Place(dot, g), dot.Rate))));
            model.Series.Add(
                Theme.Dots(by is null ? "Observed" : null, colour, 4, dots.Select(dot => new DataPoint(Place(dot, g), dot.Rate.Estimate))));
        }

        model.Annotations.Add(new Lettering(WriteCounts));
        return model;
    }

    // A mean without limits has no bar.
    private static (DataPoint Bottom, DataPoint Top) Bar(double x, Interval rate) => double.IsFinite(rate.Upper - rate.Lower)
        ? (new(x, rate.Lower), new(x, rate.Upper)) : (new(x, rate.Estimate), new(x, rate.Estimate));

    private LinearAxis ResponseAxis()
    {
        (DataPoint Bottom, DataPoint Top)[] bars =
            [.. observed.SelectMany((dots, g) => dots.Select(dot => dot.Rate).Concat(Shown(g).Select(at => at.Rate)))
                .Select(rate => Bar(0, rate))];
        double top = bars.Max(bar => bar.Top.Y);
        double bottom = fit.ResponseKind == ResponseKind.Measurement ? bars.Min(bar => bar.Bottom.Y) : 0;
        string title = fit switch
        {
            RegressionFit => "Organs affected",
            OrdinalFit grades => $"Organs with {grades.Event}",
            _ => IsChance ? "Share affected" : fit.ResponseKind == ResponseKind.Count ? "Mean count" : "Mean",
        };
        LinearAxis axis = Theme.Axis(title, bottom - Floor * (top - bottom), top + Headroom * (top - bottom));
        axis.LabelFormatter = IsChance ? share => share is >= 0 and < 1.001 ? Theme.Percent(share) : "" : axis.LabelFormatter;
        axis.IntervalLength = 45;
        return axis;
    }

    private TwoValueAxis TwoValues(string label) => new(grid)
    {
        Title = label,
        Minimum = grid[0] - (grid[1] - grid[0]) / 2,
        Maximum = grid[1] + (grid[1] - grid[0]) / 2,
        LabelFormatter = x => Theme.Literal(LevelAt(x == grid[0] ? 0 : 1)),
    };

    private void AddFitted(PlotModel model, int g, string title)
    {
        IEnumerable<DataPoint> Along(Func<Interval, double> part) =>
            Shown(g).Select(at => new DataPoint(HasCurves ? at.X : Place(at.X, g, isFitted: true), part(at.Rate)));
        LineSeries line = Theme.Line(title, g, Along(rate => rate.Estimate));
        if (HasCurves)
        {
            var band = new AreaSeries
            {
                Title = by is null ? $"{Theme.Percent(level)} band" : null,
                Fill = OxyColor.FromAColor(45, Theme.Colour(g)),
                Color = OxyColors.Transparent,
                Color2 = OxyColors.Transparent,
            };
            // A rate without limits has a warning, and a band from 0 to 1 would only hide the other groups.
            band.Points.AddRange(Along(rate => rate.Note is null ? rate.Lower : rate.Estimate));
            band.Points2.AddRange(Along(rate => rate.Note is null ? rate.Upper : rate.Estimate));
            model.Series.Add(band);
        }
        else
        {
            line.MarkerFill = line.Color;
            line.Dashes = null;
            line.LineStyle = LineStyle.None;
            line.MarkerType = MarkerType.Square;
            line.MarkerSize = 5;
            line.Title = by is null ? line.Title : $"Fitted, {line.Title}";
            model.Series.Add(Theme.Bars(line.Color, 2, Along(rate => Bar(0, rate).Bottom.Y).Zip(Along(rate => Bar(0, rate).Top.Y))));
        }

        model.Series.Add(line);
    }

    /// <summary>Writes each dot's number over its upper limit, and higher still where that place is taken.</summary>
    private void WriteCounts(IRenderContext page, PlotModel model)
    {
        const int BarWidth = 8;
        ScreenPoint Screen(DataPoint point) => model.Axes[0].Transform(point.X, point.Y, model.Axes[1]);
        List<OxyRect> taken =
        [
            .. observed.SelectMany((dots, g) => dots.Select(dot => Bar(Place(dot, g), dot.Rate)))
                .Select(bar => new OxyRect(Screen(bar.Top), Screen(bar.Bottom)).Inflate(new(BarWidth / 2, 0, BarWidth / 2, 0))),
        ];
        foreach ((int g, ObservedRate dot) in observed.SelectMany((dots, g) => dots.Select(dot => (g, dot)))
            .OrderBy(at => at.dot.Rate.Upper))
        {
            string text = Invariant($"{dot.Count:0.##}");
            OxySize size = page.MeasureText(text, model.DefaultFont, CountFontSize, FontWeights.Normal);
            ScreenPoint at = Screen(Bar(Place(dot, g), dot.Rate).Top);
            var box = new OxyRect(at.X - size.Width / 2, at.Y - size.Height - 1, size.Width, size.Height);
            while (taken.Exists(other => other.Intersect(box) is { Width: > 0, Height: > 0 }))
            {
                box = box.Offset(0, -1);
            }

            taken.Add(box);
            page.DrawText(
                new(at.X, box.Bottom), text, Theme.Colour(by is null ? 1 : g), model.DefaultFont, CountFontSize, FontWeights.Normal, 0,
                HorizontalAlignment.Center, VerticalAlignment.Bottom);
        }
    }

    private sealed class TwoValueAxis(double[] values) : LinearAxis
    {
        public override void GetTickValues(
            out IList<double> majorLabelValues, out IList<double> majorTickValues, out IList<double> minorTickValues)
        {
            majorLabelValues = values;
            majorTickValues = values;
            minorTickValues = [];
        }
    }
}
