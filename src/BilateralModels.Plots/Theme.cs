using System.Text;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace BilateralModels.Plots;

/// <summary>The look that all plots share.</summary>
internal static class Theme
{
    public const string WarningStyle =
        "margin:.4em 0;padding:.3em .7em;max-width:60em;border-left:4px solid #e69f00;background:rgba(230,159,0,.14)";

    // Beyond these a number is shorter with an exponent.
    private const double SmallestPlain = 1e-4, LargestPlain = 1e7;

    // The palette of Okabe and Ito (2008). Lines also differ in their dashes, so that colour is never the only cue.
    private static readonly OxyColor[] Palette =
        [.. new[] { "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#000000", "#E69F00", "#56B4E9" }.Select(OxyColor.Parse)];

    private static readonly double[][] Dashes = [[], [5, 3], [1.5, 2], [6, 2, 1.5, 2], [10, 3]];

    public static OxyColor Grey { get; } = OxyColor.Parse("#666666");

    public static OxyColor Colour(int index) => Palette[index % Palette.Length];

    public static PlotModel Model(string title, string? subtitle, Axis bottom, Axis left)
    {
        var model = new PlotModel
        {
            Title = Literal(title),
            Subtitle = subtitle is null ? null : Literal(subtitle),
            Culture = CultureInfo.InvariantCulture,
            Background = OxyColors.White,
            TextColor = OxyColor.Parse("#222222"),
            SubtitleColor = OxyColor.Parse("#555555"),
            DefaultFont = "Arial",
            DefaultFontSize = 13,
            TitleFontSize = 16,
            SubtitleFontSize = 12,
            TitlePadding = 10,
            TitleHorizontalAlignment = TitleHorizontalAlignment.CenteredWithinView,
            Padding = new OxyThickness(14, 12, 24, 10),
            PlotAreaBorderColor = Grey,
            PlotAreaBorderThickness = new OxyThickness(1, 0, 0, 1),
        };
        bottom.Position = AxisPosition.Bottom;
        left.Position = AxisPosition.Left;
        foreach (Axis axis in new[] { bottom, left })
        {
            axis.MajorGridlineStyle = LineStyle.Solid;
            axis.MajorGridlineColor = OxyColor.Parse("#ECECEC");
            axis.TicklineColor = Grey;
            axis.MinorTickSize = 0;
            axis.MajorTickSize = 4;
            axis.AxisTitleDistance = 10;
            axis.Title = axis.Title is null ? null : Literal(axis.Title);
            model.Axes.Add(axis);
        }

        model.Legends.Add(new Legend
        {
            LegendPlacement = LegendPlacement.Outside,
            LegendPosition = LegendPosition.BottomCenter,
            LegendOrientation = LegendOrientation.Horizontal,
            LegendSymbolLength = 30,
            LegendItemSpacing = 16,
            LegendFontSize = 12,
            LegendMargin = 4,
        });
        return model;
    }

    public static LinearAxis Axis(string? title, double minimum = double.NaN, double maximum = double.NaN) =>
        new() { Title = title, Minimum = minimum, Maximum = maximum, MinimumPadding = 0.04, MaximumPadding = 0.04, IntervalLength = 55 };

    public static LineSeries Line(string? title, int index, IEnumerable<DataPoint> points)
    {
        var line = new LineSeries
        {
            Title = title is null ? null : Literal(title),
            Color = Colour(index),
            Dashes = Dashes[index % Dashes.Length] is { Length: > 0 } dashes ? [.. dashes] : null,
            StrokeThickness = 2,
        };
        line.Points.AddRange(points);
        return line;
    }

    /// <summary>Separate strokes, such as limits.</summary>
    public static LineSeries Bars(OxyColor colour, double thickness, IEnumerable<(DataPoint From, DataPoint To)> bars)
    {
        LineSeries line = Line(null, 0, bars.SelectMany(bar => new[] { bar.From, bar.To, DataPoint.Undefined }));
        line.Color = colour;
        line.StrokeThickness = thickness;
        return line;
    }

    public static ScatterSeries Dots(string? title, OxyColor colour, double size, IEnumerable<DataPoint> points)
    {
        var dots = new ScatterSeries
        {
            Title = title is null
            ? null : Literal(title),
            MarkerType = MarkerType.Circle,
            MarkerFill = colour,
            MarkerSize = size
        };
        dots.Points.AddRange(points.Select(point => new ScatterPoint(point.X, point.Y)));
        return dots;
    }

    public static LineAnnotation Guide(LineAnnotationType type, double at) =>
        new() { Type = type, X = at, Y = at, Color = Grey, LineStyle = LineStyle.LongDash, Layer = AnnotationLayer.BelowSeries };

    public static string Percent(double share) => Invariant($"{100 * share:0.######}%");

    /// <summary>Three significant digits, or four where a ratio would otherwise read as 1.</summary>
    public static string Number(double value) => Math.Abs(value) switch
    {
        0 => "0",
        double.NaN => "n/a",
        double.PositiveInfinity => value > 0 ? "Inf" : "-Inf",
        < SmallestPlain or >= LargestPlain => value.ToString("0.00e0", CultureInfo.InvariantCulture),
        var size => value.ToString(
            Invariant($"F{(size is >= 1 and < 1.05 ? 3 : Math.Max(0, 2 - (int)Math.Floor(Math.Log10(size))))}"),
            CultureInfo.InvariantCulture),
    };

    /// <summary>One line that XML can hold. Half of a surrogate pair is read as the replacement character.</summary>
    public static string Printable(string text) => string.Concat(text.EnumerateRunes()
        .Select(rune => Rune.IsControl(rune) || rune.Value is 0x2028 or 0x2029 or 0xFFFE or 0xFFFF ? " " : rune.ToString()));

    /// <summary>Such text, with an invisible break in the marks that OxyPlot takes for subscripts and superscripts.</summary>
    public static string Literal(string text) =>
        Printable(text).Replace("_{", "_\u200B{", StringComparison.Ordinal).Replace("^{", "^\u200B{", StringComparison.Ordinal);

    public static double[] Grid(double from, double to, int points) =>
        [.. Enumerable.Range(0, points).Select(i => double.Lerp(from, to, i / (points - 1.0)))];
}
