using BilateralModels.Formulas;

namespace BilateralModels.Fitters;

/// <summary>
/// A gross outlier, such as 999999 for a missing value, makes up nearly all of XᵀX. Coordinates scaled by XᵀX suit a fit in which it keeps
/// its coefficient near 0. They hide a fit in which it lies far out in a tail, so that needs coordinates scaled by the other rows.
/// </summary>
internal static class Outliers
{
    // A value this many times further from the median than the nearer ones costs more digits than the fitters can spare.
    private const double Gross = 300;

    // Enough rows to place a median and a quartile.
    private const int Sample = 1000;

    /// <summary>Weights that bring every row to an ordinary size, or null if the design has no gross outlier.</summary>
    public static double[]? ScalingWeights(DesignMatrix design)
    {
        double[]? sizes = null;
        foreach (double[] column in design.First.Columns.Concat(design.Second?.Columns ?? []).OfType<double[]>().Distinct())
        {
            double[] sample = [.. Enumerable.Sequence(0, design.Rows - 1, design.Rows / Sample + 1).Select(row => column[row]).Order()];
            double median = sample[sample.Length / 2];
            double[] gaps = [.. sample.Select(value => Math.Abs(value - median)).Where(gap => gap > 0).Order()];
            for (int row = 0; gaps.Length > 0 && row < column.Length; row++)
            {
                if (Math.Abs(column[row] - median) / gaps[gaps.Length / 4] is > Gross and var size)
                {
                    sizes ??= new double[design.Rows];
                    sizes[row] = Math.Max(sizes[row], size);
                }
            }
        }

        return sizes?.Select((size, row) => (design.Weight?[row] ?? 1) / Math.Max(1, size * size)).ToArray();
    }
}
