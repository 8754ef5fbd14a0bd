using BilateralModels.Data;
using BilateralModels.Formulas;
using BilateralModels.HypothesisTests;
using BilateralModels.Regression;
using BilateralModels.Reporting;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace BilateralModels.Plots;

/// <summary>Draws the fitted rate along a covariate.</summary>
internal static class CurvePlot
{
    public static Plot Of(RegressionFit fit, string column, double level)
    {
        FormulaEncoding encoding = fit.Design.Encoding;
        string name = encoding.ColumnsUsed.FirstOrDefault(used => used.Equals(column.Trim(), StringComparison.OrdinalIgnoreCase))
            ?? throw new BilateralDataException(
                $"The formula does not use the column {Spelling.Quote(column)}.{Spelling.Nearest(column, encoding.ColumnsUsed)} "
                + $"It uses: {Spelling.List(encoding.ColumnsUsed)}.");
        if (encoding.LevelsOf(name) is not null)
        {
            throw new BilateralDataException(
                $"A curve needs a numeric column, but {Spelling.Quote(name)} is a factor. Give fit.Standardize(column).Rates to Plot.Forest.");
        }

        (double X, double Y, double Weight)[] organs = [.. Organs(fit, name)];
        DataPoint[] observed = Bins.Means(organs);
        double[] grid = Theme.Grid(organs.Min(organ => organ.X), organs.Max(organ => organ.X), 61);
        StandardizedRates curve = fit.Standardize(name, [.. grid.Select(x => Invariant($"{x:R}"))], level);
        IEnumerable<DataPoint> Along(Func<Interval, double> part) => grid.Zip(curve.Rates, (x, rate) => new DataPoint(x, part(rate)));
        string? subtitle = encoding.ColumnsUsed.Length > 1 ? "The curve averages over the other covariates. Observed rates are not adjusted." : null;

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
            model.Series.Add(Theme.Line($"Fitted ({fit.Regression.Model.Name}, {fit.Regression.Link.Name})", 0, Along(rate => rate.Estimate)));
            model.Series.Add(Theme.Dots("Observed", Theme.Colour(1), 4.5, observed));
            return model;
        }

        return new(Draw, curve.Warnings);
    }

    // Only the organs that the fit used, each at its own value of the covariate.
    private static IEnumerable<(double X, double Y, double Weight)> Organs(RegressionFit fit, string column)
    {
        string[] used = fit.Design.Encoding.ColumnsUsed;
        Observations subjects = Grouping.Complete(fit.Data, fit.Regression.DependenceBy is { } by ? [.. used, by] : used, out _);
        double[] x = fit.Data.Source.Numbers(column);
        for (int i = 0; i < subjects.Count; i++)
        {
            double outcome = subjects.Outcome[i];
            yield return (x[subjects.FirstRow(i)], Outcomes.FirstAffected(outcome) ? 1 : 0, subjects.WeightOf(i));
            if (!Outcomes.IsLone(outcome))
            {
                yield return (x[subjects.SecondRow(i)], Outcomes.SecondAffected(outcome) ? 1 : 0, subjects.WeightOf(i));
            }
        }
    }
}
