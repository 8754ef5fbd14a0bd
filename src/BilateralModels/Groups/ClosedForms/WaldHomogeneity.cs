namespace BilateralModels.Groups;

/// <summary>
/// The Wald statistic for equal rates in linear time, as a weighted regression of the rates on how they follow the dependence.
/// </summary>
internal static class WaldHomogeneity
{
    /// <summary>The statistic, and whether every contrast has a variance. Without one it is the limit, which may be infinite.</summary>
    /// <remarks>It takes the estimated rates, their information, and the variance of the dependence that they share.</remarks>
    public static (double Statistic, bool Available) Of(ReadOnlySpan<double> rates, ReadOnlySpan<GroupInformation> groups, double variance)
    {
        (double level, double follow, int anchor) = Centre(rates, groups);
        double yy = 0;
        double xy = 0;
        double xx = 0;
        double forced = double.NaN;
        bool available = true;
        for (int i = 0; i < rates.Length; i++)
        {
            double y = rates[i] - level;
            double x = variance > 0 ? groups[i].Follow - follow : 0;
            if (groups[i].Variance > 0)
            {
                double weight = 1 / groups[i].Variance;
                yy += weight * y * y;
                xy += weight * x * y;
                xx += weight * x * x;
            }
            else if (i != anchor)
            {
                // A second rate without an error of its own fixes the shift in the dependence, and a third has no freedom left.
                if (double.IsNaN(forced) && Math.Abs(x) > Tolerances.Cancellation * Math.Abs(follow))
                {
                    forced = y / x;
                    continue;
                }

                available = false;
                if (Math.Abs(double.IsNaN(forced) ? y : y - x * forced) > Tolerances.Cancellation)
                {
                    return (double.PositiveInfinity, false);
                }
            }
        }

        if (variance == 0)
        {
            return (yy, available);
        }

        xx += 1 / variance;
        double shift = double.IsNaN(forced) ? xy / xx : forced;
        return (Math.Max(0, yy - shift * (2 * xy - shift * xx)), available);
    }

    // The weighted means, which are those of the first group of infinite weight if there is one.
    private static (double Level, double Follow, int Anchor) Centre(ReadOnlySpan<double> rates, ReadOnlySpan<GroupInformation> groups)
    {
        double weights = 0;
        double level = 0;
        double follow = 0;
        for (int i = 0; i < rates.Length; i++)
        {
            if (groups[i].Variance == 0)
            {
                return (rates[i], groups[i].Follow, i);
            }

            double weight = 1 / groups[i].Variance;
            weights += weight;
            level += weight * rates[i];
            follow += weight * groups[i].Follow;
        }

        return (level / weights, follow / weights, -1);
    }
}
