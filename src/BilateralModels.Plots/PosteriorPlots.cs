using BilateralModels.Bayes;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Series;

namespace BilateralModels.Plots;

/// <summary>Draws the traces and the density of a posterior's draws.</summary>
internal static class PosteriorPlots
{
    private const int MostPoints = 1000, MostNamedChains = 7, GridPoints = 241;

    // The share of the draws on each side that a density leaves off its axis, so that one far draw cannot flatten the picture.
    private const double Trimmed = 0.001;

    public static Plot Trace(PosteriorEstimate estimate)
    {
        double[][] chains = ChainsOf(estimate);
        int stride = (chains[0].Length - 1) / MostPoints + 1;
        PlotModel Draw()
        {
            PlotModel model = Theme.Model(
                $"Trace of {estimate.Name}",
                Invariant($"R-hat {estimate.RHat:0.000}, effective size {estimate.EffectiveSize:0} of {estimate.Draws.Count} draws")
                    + (stride > 1 ? Invariant($". One in {stride} is shown") : ""),
                Theme.Axis("Draw", 0, chains[0].Length + 1),
                Theme.Axis(estimate.Name));
            foreach ((int c, double[] chain) in chains.Index())
            {
                LineSeries line = ChainLine(
                    c, chains.Length, chain.Select((draw, i) => new DataPoint(i + 1, draw)).Where((_, i) => i % stride == 0));
                (line.Dashes, line.StrokeThickness, line.Color) = (null, 0.7, OxyColor.FromAColor(170, line.Color));
                model.Series.Add(line);
            }

            return model;
        }

        return new(Draw, estimate.Warnings, 780, 420);
    }

    public static Plot Density(PosteriorEstimate estimate, double level)
    {
        if (level is not (> 0 and < 1))
        {
            throw new ArgumentOutOfRangeException(nameof(level), level, "A level lies between 0 and 1, such as 0.95.");
        }

        double[][] chains = ChainsOf(estimate);
        (double lower, double upper) = (estimate.Quantile((1 - level) / 2), estimate.Quantile((1 + level) / 2));
        (double from, double to) = (Math.Min(lower, estimate.Quantile(Trimmed)), Math.Max(upper, estimate.Quantile(1 - Trimmed)));

        // Silverman's (1986) rule, but never so narrow that the grid would miss a draw.
        double spread = Math.Min(estimate.StandardDeviation, (estimate.Quantile(0.75) - estimate.Quantile(0.25)) / 1.34);
        double width = to > from ? Math.Max(0.9 * spread * Math.Pow(estimate.Draws.Count, -0.2), (to - from) / GridPoints)
            : throw new ArgumentException($"The draws of '{estimate.Name}' are all but equal, so they have no density.", nameof(estimate));
        double[] grid = [.. Theme.Grid(from, to, GridPoints).Append(lower).Append(upper).Distinct().Order()];
        (double least, double most) = (estimate.Draws.Min(), estimate.Draws.Max());
        DataPoint[][] own = Array.ConvertAll(chains, chain => Array.ConvertAll(
            grid, x => new DataPoint(x, Smoothed(chain, x, width) + Smoothed(chain, 2 * least - x, width)
                + Smoothed(chain, 2 * most - x, width))));
        DataPoint[] whole = [.. grid.Select((x, i) => new DataPoint(x, own.Average(curve => curve[i].Y)))];
        PlotModel Draw()
        {
            PlotModel model = Theme.Model(
                $"Posterior of {estimate.Name}",
                $"Median {Theme.Number(estimate.Median)}, {Theme.Percent(level)} credible limits "
                    + $"{Theme.Number(lower)} to {Theme.Number(upper)}",
                Theme.Axis(estimate.Name, from, to),
                Theme.Axis("Density", 0));
            var shade = new AreaSeries { Color = OxyColors.Transparent, Fill = OxyColor.FromAColor(45, Theme.Grey) };
            shade.Points.AddRange(whole.Where(point => point.X >= lower && point.X <= upper));
            model.Series.Add(shade);
            model.Annotations.Add(Theme.Guide(LineAnnotationType.Vertical, estimate.Median));
            foreach ((int c, DataPoint[] curve) in chains.Length > 1 ? own.Index() : [])
            {
                model.Series.Add(ChainLine(c, chains.Length, curve));
            }

            LineSeries all = Theme.Line("All draws", 0, whole);
            all.Color = OxyColors.Black;
            model.Series.Add(all);
            return model;
        }

        return new(Draw, estimate.Warnings);
    }

    /// <summary>A normal kernel's estimate. The caller adds its mirror images in the extreme draws, so it does not sag at an edge.</summary>
    private static double Smoothed(double[] draws, double x, double width) =>
        draws.Select(draw => (draw - x) / width).Where(z => Math.Abs(z) < 5).Sum(z => Math.Exp(-z * z / 2))
        / (draws.Length * width * Math.Sqrt(Math.Tau));

    private static LineSeries ChainLine(int chain, int chains, IEnumerable<DataPoint> points)
    {
        LineSeries line = Theme.Line(chains <= MostNamedChains ? Invariant($"Chain {chain + 1}") : null, chain, points);
        line.StrokeThickness = 1;
        return line;
    }

    private static double[][] ChainsOf(PosteriorEstimate estimate) => double.IsFinite(estimate.Mean)
        ? [.. estimate.Draws.Chunk(estimate.Draws.Count / estimate.Chains)]
        : throw new ArgumentException($"'{estimate.Name}' has no finite draws to plot. See its Warnings.", nameof(estimate));
}
