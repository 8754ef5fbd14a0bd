using BilateralModels.Groups;
using BilateralModels.HypothesisTests;
using BilateralModels.Mixed;
using BilateralModels.Reporting;
using OxyPlot;
using OxyPlot.Annotations;

namespace BilateralModels.Plots;

/// <summary>Draws predicted intercepts in order: by name while the names fit, and otherwise by rank.</summary>
internal static class InterceptPlot
{
    private const int MostNamed = 60, MostDrawn = 300;

    public static Plot Of(MixedFit fit, string? grouping, double level)
    {
        ResultList<Interval> intercepts = fit.Intercepts(grouping, level);
        if (intercepts.Count <= MostNamed)
        {
            return Plot.Forest(intercepts, EffectScale.Difference);
        }

        // Neighbours in rank overlap, so evenly spaced ones, with both ends, show the same picture.
        (int Rank, Interval Row)[] shown =
        [
            .. Theme.Grid(0, intercepts.Count - 1, Math.Min(MostDrawn, intercepts.Count))
                .Select(rank => (int)Math.Round(rank)).Select(rank => (rank + 1, intercepts[rank])),
        ];
        Report report = intercepts.ToReport();
        PlotModel Draw()
        {
            PlotModel model = Theme.Model(
                report.Title,
                shown.Length < intercepts.Count ? Invariant($"{shown.Length} of {intercepts.Count}, at even steps of rank") : null,
                Theme.Axis("Rank", 0, intercepts.Count + 1),
                Theme.Axis($"Intercept, with {Theme.Percent(level)} limits"));
            model.Annotations.Add(Theme.Guide(LineAnnotationType.Horizontal, 0));
            model.Series.Add(Theme.Bars(OxyColor.FromAColor(110, Theme.Colour(0)), 1, shown.Where(unit => double.IsFinite(unit.Row.Upper))
                .Select(unit => (new DataPoint(unit.Rank, unit.Row.Lower), new DataPoint(unit.Rank, unit.Row.Upper)))));
            model.Series.Add(Theme.Dots(null, Theme.Colour(0), 2, shown.Select(unit => new DataPoint(unit.Rank, unit.Row.Estimate))));
            return model;
        }

        return new(Draw, report.Warnings);
    }
}
