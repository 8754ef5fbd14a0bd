using BilateralModels.Groups;
using BilateralModels.HypothesisTests;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using Ends = (double Estimate, double Lower, double Upper);

namespace BilateralModels.Plots;

/// <summary>Draws estimates and their limits, with labels on the left and columns of numbers on the right.</summary>
internal sealed class ForestPlot
{
    // A ratio past e^20 has run away under separation. Other estimates are left off the axis only where its width would overflow.
    private const double LargestLogRatio = 20, LargestEstimate = 1e300;

    // In pixels.
    private const int AxisWidth = 340, RowHeight = 26, Subspace = 140, Indent = 16, Gap = 12, FontSize = 13;

    // How far a crude effect lies above its row's middle, and the adjusted one below, in rows.
    private const double Dodge = 0.16;

    private readonly ForestRow[] rows;
    private readonly string[]? headers;
    private readonly EffectScale? scale;
    private readonly double low, high, margin, labelWidth;
    private readonly double[] widths;

    public ForestPlot(ForestRow[] rows, string[]? headers, EffectScale? scale)
    {
        this.rows = rows;
        this.headers = headers;
        this.scale = scale;

        // The layout is worked out on the scale that is seen. An estimate that has run away does not get to squash the others.
        double[] values =
        [
            .. rows.SelectMany(row => new[] { row.Effect, row.Crude }).OfType<Ends>()
                .SelectMany(ends => new[] { ends.Lower, ends.Estimate, ends.Upper }).Select(Seen)
                .Where(x => Math.Abs(x) < (IsLog ? LargestLogRatio : LargestEstimate)),
            .. scale is null ? [] : new[] { 0.0 },
        ];
        low = values.DefaultIfEmpty().Min();
        high = values.DefaultIfEmpty().Max();
        margin = high > low ? 0.08 * (high - low) : 1;
        low = low - margin;
        high = high + margin;

        var ruler = new TextRuler();
        double Width(string? text, bool bold) =>
            ruler.MeasureText(text ?? "", "", FontSize, bold ? FontWeights.Bold : FontWeights.Normal).Width;
        labelWidth = Gap + rows.Max(row => Width(Theme.Literal(row.Label), IsBold(row)) + IndentOf(row));
        widths =
            [.. rows[0].Figures.Select((_, j) => Gap + Math.Max(Width(headers?[j], true), rows.Max(row => Width(row.Figures[j], false))))];
    }

    private bool IsLog => scale is EffectScale.Ratio or EffectScale.OddsRatio;

    private bool HasCrude => Array.Exists(rows, row => row.Crude is not null);

    public Plot ToPlot(string title, string axis, IEnumerable<string> warnings) => new(
        () => Draw(title, axis + (IsLog ? " (log scale)" : "")),
        warnings,
        (int)(labelWidth + AxisWidth + widths.Sum()) + 3 * Gap,
        Subspace + RowHeight * (rows.Length + (headers is null ? 0 : 1) + (HasCrude ? 1 : 0)));

    private static bool IsBold(ForestRow row) => row.Kind is EffectRowKind.Heading or EffectRowKind.Slope;

    private static int IndentOf(ForestRow row) => row.Kind is EffectRowKind.Level or EffectRowKind.Reference ? Indent : 0;

    private double Seen(double value) => IsLog ? Math.Log(value) : value;

    private double Natural(double seen) => IsLog ? Math.Exp(seen) : seen;

    private PlotModel Draw(string title, string axis)
    {
        Axis effects = IsLog ? new RoundLogAxis() : new LinearAxis { IntervalLength = 55 };
        effects.Minimum = Natural(low);
        effects.Maximum = Natural(high);
        effects.Title = axis;
        var lines =
            new LinearAxis { Minimum = -0.6, Maximum = rows.Length - 0.4, StartPosition = 1, EndPosition = 0, IsAxisVisible = false };
        PlotModel model = Theme.Model(title, null, effects, lines);
        model.PlotMargins = new(labelWidth, headers is null ? 0 : RowHeight, widths.Sum(), double.NaN);
        model.PlotAreaBorderThickness = new(0, 0, 0, 1);
        model.Annotations.Add(new Lettering(Write));
        if (scale is not null)
        {
            model.Annotations.Add(Theme.Guide(LineAnnotationType.Vertical, Natural(0)));
        }

        if (HasCrude)
        {
            AddEffects(model, "Crude", Theme.Grey, MarkerType.Square, row => row.Crude, -Dodge);
        }

        AddEffects(model, HasCrude ? "Adjusted" : null, Theme.Colour(0), MarkerType.Circle, row => row.Effect, HasCrude ? Dodge : 0);
        DataPoint[] references =
            [.. rows.Index().Where(row => row.Item.Kind == EffectRowKind.Reference).Select(row => new DataPoint(Natural(0), row.Index))];
        if (references.Length > 0)
        {
            var hollow = Theme.Dots(null, OxyColors.White, 4, references);
            hollow.MarkerStroke = Theme.Grey;
            hollow.MarkerStrokeThickness = 1.5;
            model.Series.Add(hollow);
        }

        return model;
    }

    private void AddEffects(PlotModel model, string? title, OxyColor colour, MarkerType marker, Func<ForestRow, Ends?> effect, double shift)
    {
        List<(DataPoint, DataPoint)> limits = [];
        List<DataPoint> estimates = [];
        foreach ((int y, ForestRow row) in rows.Index())
        {
            DataPoint At(double seen) => new(Natural(Math.Clamp(seen, low, high)), y + shift);
            if (effect(row) is not var (estimate, lower, upper) || double.IsNaN(lower) || double.IsNaN(upper))
            {
                continue;
            }

            limits.Add((At(Seen(lower)), At(Seen(upper))));
            estimates.AddRange(Seen(estimate) >= low && Seen(estimate) <= high ? [new(estimate, y + shift)] : []);
            foreach (double end in new[] { Seen(lower), Seen(upper) }.Where(end => end < low || end > high))
            {
                DataPoint tail = At(end < low ? low + margin : high - margin);
                model.Annotations.Add(
                    new ArrowAnnotation { StartPoint = tail, EndPoint = At(end), Color = colour, HeadLength = 5, HeadWidth = 2 });
            }
        }

        var dots = Theme.Dots(title, colour, marker == MarkerType.Circle ? 4.5 : 3.5, estimates);
        dots.MarkerType = marker;
        model.Series.Add(Theme.Bars(colour, 2, limits));
        model.Series.Add(dots);
    }

    private void Write(IRenderContext page, PlotModel model)
    {
        void Put(string text, double x, double y, bool bold, HorizontalAlignment side) => page.DrawText(
            new(x, y), Theme.Literal(text), model.TextColor, model.DefaultFont, FontSize, bold ? FontWeights.Bold : FontWeights.Normal,
            0, side, VerticalAlignment.Middle);
        void PutFigures(string[] figures, double y, bool bold)
        {
            foreach ((int j, string text) in figures.Index().Where(figure => figure.Item.Length > 0))
            {
                Put(text, model.PlotArea.Right + widths[..(j + 1)].Sum(), y, bold, HorizontalAlignment.Right);
            }
        }

        PutFigures(headers ?? [], model.PlotArea.Top - RowHeight / 2.0, bold: true);
        foreach ((int i, ForestRow row) in rows.Index())
        {
            double y = model.Axes[1].Transform(i);
            Put(row.Label, model.PlotArea.Left - labelWidth + IndentOf(row), y, IsBold(row), HorizontalAlignment.Left);
            PutFigures(row.Figures, y, bold: false);
        }
    }
}
