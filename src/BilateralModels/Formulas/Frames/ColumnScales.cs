namespace BilateralModels.Formulas;

/// <summary>The spread of a design's columns over its organs, which puts a penalty or a prior on a like footing for each.</summary>
/// <remarks>
/// A scale is the gap between a column's values if it has two, or else twice its standard deviation (Gelman and others 2008).
/// </remarks>
internal sealed record ColumnScales(double[] Means, double[] Scales)
{
    public static ColumnScales Of(KernelRows design)
    {
        var columns = new ColumnScales(new double[design.Width], new double[design.Width]);
        for (int j = 0; j < design.Width; j++)
        {
            (columns.Means[j], columns.Scales[j]) = Measure(design, j);
        }

        return columns;
    }

    private static (double Mean, double Scale) Measure(KernelRows design, int column)
    {
        double least = double.PositiveInfinity;
        double most = double.NegativeInfinity;
        double organs = design.Headcount.Organs;
        double mean = 0;
        Visit(design, column, (value, weight) =>
        {
            least = Math.Min(least, value);
            most = Math.Max(most, value);
            mean += weight / organs * value;
        });

        // Shares of the range keep the squares finite in any units.
        double range = most - least;
        double squares = 0;
        bool between = false;
        Visit(design, column, (value, weight) =>
        {
            double share = (value - mean) / range;
            squares = squares + weight * share * share;
            between = between || (value > least && value < most);
        });
        return (mean, between ? 2 * range * Math.Sqrt(squares / organs) : range);
    }

    private static void Visit(KernelRows design, int column, Action<double, double> visitor)
    {
        foreach (Segment segment in design.Segments)
        {
            OrganColumns? second = segment.Lone ? null : design.Second;
            for (int row = segment.Start; row < segment.Start + segment.Count; row++)
            {
                double weight = design.Weight?[row] ?? 1;
                visitor(design.First[row, column], segment.Lone || second is not null ? weight : 2 * weight);
                if (second is not null)
                {
                    visitor(second[row, column], weight);
                }
            }
        }
    }
}
