using OxyPlot;

namespace BilateralModels.Plots;

/// <summary>Pools points along their x values.</summary>
internal static class Bins
{
    /// <summary>The weighted means at each x or, past 12 values, in up to ten bins of like weight. Ties are never split.</summary>
    public static DataPoint[] Means(IEnumerable<(double X, double Y, double Weight)> points)
    {
        var values = points.GroupBy(point => point.X)
            .Select(tied => (X: tied.Key, Sum: tied.Sum(point => point.Y * point.Weight), Weight: tied.Sum(point => point.Weight)))
            .OrderBy(value => value.X)
            .ToArray();
        double total = values.Sum(value => value.Weight);
        double before = 0;
        var bins = new (double X, double Y, double Weight)[12];
        for (int i = 0; i < values.Length; i++)
        {
            (double x, double sum, double weight) = values[i];
            ref var bin = ref bins[values.Length <= bins.Length ? i : (int)(10 * (before + weight / 2) / total)];
            bin = (bin.X + x * weight, bin.Y + sum, bin.Weight + weight);
            before += weight;
        }

        return [.. bins.Where(bin => bin.Weight > 0).Select(bin => new DataPoint(bin.X / bin.Weight, bin.Y / bin.Weight))];
    }
}
