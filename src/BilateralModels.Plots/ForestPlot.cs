using BilateralModels.Groups;
using BilateralModels.Reporting;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;

namespace BilateralModels.Plots;

internal sealed record ForestRow(string Name, double Estimate, double Lower, double Upper, string? Note);

/// <summary>Draws estimates and their limits, with names on the left and numbers on the right.</summary>
internal static class ForestPlot
{
    // A ratio past e^20 has run away under separation. Other estimates are left off the axis only where its width would overflow.
    private const double LargestLogRatio = 20, LargestEstimate = 1e300;

    public static Plot Of(ForestRow[] rows, EffectScale? scale, string limits, Report? source)
    {
        bool log = scale is EffectScale.Ratio or EffectScale.OddsRatio;
        if (rows.Length == 0)
        {
            throw new ArgumentException("A forest plot needs at least one estimate, but the list is empty.");
        }

        if (log && Array.Find(rows, row => row.Estimate < 0 || row.Lower < 0) is { } negative)
        {
            throw new ArgumentException(
                $"Ratios cannot be negative, but '{negative.Name}' goes below 0. Use EffectScale.Difference.", nameof(scale));
        }

        // The layout is worked out on the scale that is seen. An estimate that has run away does not get to squash the others.
        double Seen(double value) => log ? Math.Log(value) : value;
        double Natural(double seen) => log ? Math.Exp(seen) : seen;
        IEnumerable<double> ends = rows.SelectMany(row => new[] { row.Lower, row.Estimate, row.Upper }).Select(Seen);
        double[] values =
            [.. ends.Where(x => Math.Abs(x) < (log ? LargestLogRatio : LargestEstimate)), .. scale is null ? [] : new[] { 0.0 }];
        (double low, double high) = (values.DefaultIfEmpty().Min(), values.DefaultIfEmpty().Max());
        double margin = high > low ? 0.08 * (high - low) : 1;
        (low, high) = (low - margin, high + margin);
        string[] names = [.. rows.Select(row => Theme.Literal(row.Name))];
        string[] numbers =
            [.. rows.Select(row => $"{Theme.Number(row.Estimate)}  ({Theme.Number(row.Lower)} to {Theme.Number(row.Upper)})")];

        PlotModel Draw()
        {
            Axis effects = log ? new RoundLogAxis() : new LinearAxis { IntervalLength = 70 };
            (effects.Minimum, effects.Maximum) = (Natural(low), Natural(high));
            effects.Title = $"{(log ? "Ratio" : scale is null ? "Estimate" : "Difference")} with {limits}{(log ? " (log scale)" : "")}";
            PlotModel model = Theme.Model(source?.Title ?? "Estimates", null, effects, Labels(names, AxisPosition.Left));
            model.Axes.Add(Labels(numbers, AxisPosition.Right));
            if (scale is not null)
            {
                model.Annotations.Add(Theme.Guide(LineAnnotationType.Vertical, Natural(0)));
            }

            foreach ((int y, ForestRow row) in rows.Index().Where(item => !double.IsNaN(item.Item.Lower) && !double.IsNaN(item.Item.Upper)))
            {
                DataPoint At(double seen) => new(Natural(Math.Clamp(seen, low, high)), y);
                model.Series.Add(Theme.Line(null, 0, [At(Seen(row.Lower)), At(Seen(row.Upper))]));
                foreach (double end in new[] { Seen(row.Lower), Seen(row.Upper) }.Where(end => end < low || end > high))
                {
                    (DataPoint tail, DataPoint head) = (At(end < low ? low + margin : high - margin), At(end));
                    model.Annotations.Add(
                        new ArrowAnnotation { StartPoint = tail, EndPoint = head, Color = Theme.Colour(0), HeadLength = 5, HeadWidth = 2 });
                }
            }

            model.Series.Add(Theme.Dots(null, Theme.Colour(0), 4.5, rows.Select((row, y) => new DataPoint(row.Estimate, y))
                .Where(point => Seen(point.X) >= low && Seen(point.X) <= high)));
            return model;
        }

        int width = Math.Max(680, 360 + 7 * (names.Max(name => name.Length) + numbers.Max(text => text.Length)));
        return new(Draw, source?.Warnings ?? rows.Select(row => row.Note).OfType<string>(), width, 150 + 30 * rows.Length);
    }

    private static LinearAxis Labels(string[] labels, AxisPosition side) => new()
    {
        Position = side,
        Minimum = -0.6,
        Maximum = labels.Length - 0.4,
        StartPosition = 1,
        EndPosition = 0,
        MajorStep = 1,
        MinorStep = 1,
        TickStyle = TickStyle.None,
        LabelFormatter = y => labels.ElementAtOrDefault((int)Math.Round(y)) ?? "",
    };
}
