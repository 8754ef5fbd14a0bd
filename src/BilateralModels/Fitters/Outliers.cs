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
    private const int Sample = 200;

    /// <summary>Weights that bring every row to an ordinary size, or null if the design has no gross outlier.</summary>
    public static double[]? ScalingWeights(KernelRows design)
    {
        double[]? sizes = null;
        foreach (double[] column in design.First.Stored.Concat(design.Second?.Stored ?? []).OfType<double[]>().Distinct())
        {
            int stride = (design.Rows + Sample - 1) / Sample;
            double[] gaps = Arrays.Make((design.Rows + stride - 1) / stride, i => column[i * stride]);
            Array.Sort(gaps);
            double median = gaps[gaps.Length / 2];
            gaps = Array.ConvertAll(gaps, value => Math.Abs(value - median));
            Array.Sort(gaps);
            int ties = gaps.AsSpan().Count(0.0);
            double unit = ties < gaps.Length ? gaps[ties + (gaps.Length - ties) / 4] : double.PositiveInfinity;
            for (int row = 0; row < column.Length; row++)
            {
                if (Math.Abs(column[row] - median) > Gross * unit)
                {
                    sizes ??= new double[design.Rows];
                    sizes[row] = Math.Max(sizes[row], Math.Abs(column[row] - median) / unit);
                }
            }
        }

        return sizes?.Select((size, row) => (design.Weight?[row] ?? 1) / Math.Max(1, size * size)).ToArray();
    }
}
