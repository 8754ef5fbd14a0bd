using BilateralModels.HypothesisTests;
using BilateralModels.Regression;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace BilateralModels.Plots;

/// <summary>Draws the fitted rate along a covariate.</summary>
internal static class CurvePlot
{
    public static Plot Of(RegressionFit fit, string column, double level)
    {
        IReadOnlyList<(double Value, double Rate, double Organs)> organs = fit.ObservedRates(column);
        string name = fit.Columns.First(used => used.Equals(column.Trim(), StringComparison.OrdinalIgnoreCase));
        DataPoint[] observed = Bins.Means(organs);
        double[] grid = Theme.Grid(organs[0].Value, organs[^1].Value, 61);
        StandardizedRates curve = fit.Standardize(name, [.. grid.Select(x => Invariant($"{x:R}"))], level);
        IEnumerable<DataPoint> Along(Func<Interval, double> part) => grid.Zip(curve.Rates, (x, rate) => new DataPoint(x, part(rate)));
        string? subtitle = fit.Columns.Count > 1 ? "The curve averages over the other covariates. Observed rates are not adjusted." : null;

        PlotModel Draw()
        {
            LinearAxis rates = Theme.Axis("Organs affected", minimum: 0);
            (rates.LabelFormatter, rates.AbsoluteMaximum) = (Theme.Percent, 1.02);
            PlotModel model = Theme.Model($"Fitted and observed rates by {name}", subtitle, Theme.Axis(name), rates);
            var band = new AreaSeries
            {
                Title = $"{Theme.Percent(level)} band",
                Fill = OxyColor.FromAColor(50, Theme.Colour(0)),
                Color = OxyColors.Transparent,
                Color2 = OxyColors.Transparent,
            };
            band.Points.AddRange(Along(rate => rate.Lower));
            band.Points2.AddRange(Along(rate => rate.Upper));
            model.Series.Add(band);
            string fitted = $"Fitted ({fit.Regression.Model.Name}, {fit.Regression.Link.Name})";
            model.Series.Add(Theme.Line(fitted, 0, Along(rate => rate.Estimate)));
            model.Series.Add(Theme.Dots("Observed", Theme.Colour(1), 4.5, observed));
            return model;
        }

        return new(Draw, curve.Warnings);
    }
}
