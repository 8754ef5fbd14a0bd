using BilateralModels.Regression;
using MathNet.Numerics.Distributions;
using OxyPlot;
using OxyPlot.Annotations;

namespace BilateralModels.Plots;

/// <summary>Draws the randomised quantile residuals of Dunn and Smyth (1996), which are standard normal under the right model.</summary>
internal static class ResidualPlots
{
    private const int MostSubjects = 200_000;
    private const int MostDots = 3000;

    // A subject that the fit calls impossible has an infinite residual, which must still be seen. No finite one is larger than this.
    private const double Largest = 38;

    public static Plot AgainstFitted(RegressionFit fit, long seed)
    {
        DataPoint[] all = Residuals(fit, seed);
        DataPoint[] means = Bins.Means(all.Select(point => (point.X, point.Y, 1.0)));
        new Random(seed.GetHashCode()).Shuffle(all);
        DataPoint[] shown = [.. all.Take(MostDots)];
        PlotModel Draw()
        {
            var rates = Theme.Axis("Fitted rate");
            rates.LabelFormatter = Theme.Percent;
            PlotModel model =
                Theme.Model("Residuals against fitted rates", Sampled(fit, shown.Length), rates, Theme.Axis("Quantile residual"));
            model.Annotations.Add(Theme.Guide(LineAnnotationType.Horizontal, 0));
            model.Series.Add(Theme.Dots("Subjects", OxyColor.FromAColor(90, Theme.Colour(0)), 2.5, shown));
            var line = Theme.Line("Mean in each bin", 1, means);
            line.MarkerFill = line.Color;
            line.Dashes = null;
            line.MarkerType = MarkerType.Square;
            line.MarkerSize = 3.5;
            model.Series.Add(line);
            return model;
        }

        return new(Draw, fit.Warnings);
    }

    public static Plot AgainstNormal(RegressionFit fit, long seed)
    {
        double[] sorted = [.. Residuals(fit, seed).Select(point => point.Y).Order()];
        int n = sorted.Length;
        int stride = 1 + n / MostDots;

        // In the middle the dots overlap, so thinning there loses nothing. The tails are kept whole.
        DataPoint[] shown =
        [
            .. Enumerable.Range(0, n).Where(i => i % stride == 0 || Math.Min(i, n - 1 - i) < 200)
                .Select(i => new DataPoint(Normal.InvCDF(0, 1, (i + 0.5) / n), sorted[i])),
        ];
        PlotModel Draw()
        {
            PlotModel model = Theme.Model(
                "Normal Q-Q plot of residuals",
                n > 0.9 * MostSubjects ? Sampled(fit, n) : null,
                Theme.Axis("Normal quantile"),
                Theme.Axis("Quantile residual"));
            LineAnnotation diagonal = Theme.Guide(LineAnnotationType.LinearEquation, 0);
            diagonal.Slope = 1;
            model.Annotations.Add(diagonal);
            model.Series.Add(Theme.Dots(null, OxyColor.FromAColor(150, Theme.Colour(0)), 2.5, shown));
            return model;
        }

        return new(Draw, fit.Warnings, 520, 480);
    }

    private static string? Sampled(RegressionFit fit, int shown) =>
        shown >= MostDots && shown < fit.Subjects ? Invariant($"The dots are a random {shown} of the {fit.Subjects:0} subjects.") : null;

    private static DataPoint[] Residuals(RegressionFit fit, long seed) =>
        [.. fit.QuantileResiduals(seed, MostSubjects).Select(one => new DataPoint(one.Rate, Math.Clamp(one.Residual, -Largest, Largest)))];
}
