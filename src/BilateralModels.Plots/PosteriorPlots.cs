using BilateralModels.Bayes;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace BilateralModels.Plots;

/// <summary>Draws the traces and the density of a posterior's draws.</summary>
internal static class PosteriorPlots
{
    private const int MostPoints = 1000, MostNamedChains = 7, GridPoints = 241;

    // The share of the draws on each side that a density leaves off its axis, so that one far draw cannot flatten the picture.
    private const double Trimmed = 0.001;

    // A positive quantity gets a log axis when its upper limit is this many times as far from the median as its lower one.
    private const double Skewed = 4;

    public static Plot Trace(PosteriorEstimate estimate)
    {
        double[][] chains = ChainsOf(estimate);
        int stride = (chains[0].Length - 1) / MostPoints + 1;
        PlotModel Draw()
        {
            PlotModel model = Theme.Model(
                $"Trace: {estimate.Label}",
                Invariant($"R-hat {estimate.RHat:0.000}, effective size {estimate.EffectiveSize:0} of {estimate.Draws.Count} draws")
                    + (stride > 1 ? Invariant($". One in {stride} is shown") : ""),
                Theme.Axis("Draw", 0, chains[0].Length + 1),
                AxisOf(estimate));
            foreach ((int c, double[] chain) in chains.Index())
            {
                LineSeries line = ChainLine(
                    c, chains.Length, chain.Select((draw, i) => new DataPoint(i + 1, draw)).Where((_, i) => i % stride == 0));
                line.Color = OxyColor.FromAColor(170, line.Color);
                line.Dashes = null;
                line.StrokeThickness = 0.7;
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

        bool logged = IsSkewed(estimate);
        double Scaled(double value) => logged ? Math.Log(value) : value;
        double At(double chance) => Scaled(estimate.Quantile(chance));
        double[][] chains = Array.ConvertAll(ChainsOf(estimate), chain => Array.ConvertAll(chain, Scaled));
        double lower = estimate.Quantile((1 - level) / 2);
        double upper = estimate.Quantile((1 + level) / 2);
        double from = Math.Min(Scaled(lower), At(Trimmed));
        double to = Math.Max(Scaled(upper), At(1 - Trimmed));

        // Silverman's (1986) rule, but never so narrow that the grid would miss a draw.
        double spread = Math.Min(logged ? double.PositiveInfinity : estimate.StandardDeviation, (At(0.75) - At(0.25)) / 1.34);
        double width = to > from ? Math.Max(0.9 * spread * Math.Pow(estimate.Draws.Count, -0.2), (to - from) / GridPoints)
            : throw new ArgumentException($"The draws of '{estimate.Name}' are all but equal, so they have no density.", nameof(estimate));
        double[] grid = [.. Theme.Grid(from, to, GridPoints).Select(x => logged ? Math.Exp(x) : x).Union([lower, upper]).Order()];
        double least = Scaled(estimate.Draws.Min());
        double most = Scaled(estimate.Draws.Max());
        double Height(double[] chain, double x) => new[] { x, 2 * least - x, 2 * most - x }.Sum(image => Smoothed(chain, image, width));
        DataPoint[][] own = Array.ConvertAll(chains, chain => Array.ConvertAll(grid, x => new DataPoint(x, Height(chain, Scaled(x)))));
        DataPoint[] whole = [.. grid.Select((x, i) => new DataPoint(x, own.Average(curve => curve[i].Y)))];
        PlotModel Draw()
        {
            PlotModel model = Theme.Model(
                $"Posterior: {estimate.Label}",
                $"Median {Theme.Number(estimate.Median)}, {Theme.Percent(level)} credible limits "
                    + $"{Theme.Number(lower)} to {Theme.Number(upper)}",
                AxisOf(estimate, grid[0], grid[^1]),
                Theme.Axis(logged ? "Density of the logarithm" : "Density", 0));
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

    private static bool IsSkewed(PosteriorEstimate estimate) =>
        estimate.Draws.Min() > 0 && estimate.Upper - estimate.Median > Skewed * (estimate.Median - estimate.Lower);

    private static Axis AxisOf(PosteriorEstimate estimate, double from = double.NaN, double to = double.NaN) => IsSkewed(estimate)
        ? new RoundLogAxis { Title = $"{estimate.Label} (log scale)", Minimum = from, Maximum = to }
        : Theme.Axis(estimate.Label, from, to);

    /// <summary>A normal kernel's estimate. The caller adds its mirror images in the extreme draws, lest it sag at an edge.</summary>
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
