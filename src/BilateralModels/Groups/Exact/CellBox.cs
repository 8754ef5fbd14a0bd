using MathNet.Numerics.Distributions;

namespace BilateralModels.Groups;

/// <summary>The part of the simplex between lower and upper limits for each cell.</summary>
internal readonly record struct CellBox(CellPoint Lower, CellPoint Upper)
{
    public static CellBox Whole { get; } = new(default, new(1, 1, 1));

    /// <summary>Clopper–Pearson limits at 1 − ε/3 for each cell, which cover all three with a chance of at least 1 − ε.</summary>
    public static CellBox Around(Trinomial totals, double epsilon)
    {
        int n = totals.Size;
        double Low(int count) => count == 0 ? 0 : Beta.InvCDF(count, n - count + 1, epsilon / 6);
        return new(
            new(Low(totals.None), Low(totals.One), Low(totals.Both)),
            new(1 - Low(n - totals.None), 1 - Low(n - totals.One), 1 - Low(n - totals.Both)));
    }

    /// <summary>Whether a triangle reaches into the box, and, if it also leaves it, where to split it.</summary>
    public (bool Overlaps, (int Corner, double Share)? Crossing) Meet(ReadOnlySpan<CellPoint> corners)
    {
        (int, double)? crossing = null;
        Span<double> depth = stackalloc double[3];
        for (int side = 0; side < 6; side++)
        {
            int cell = side / 2;
            for (int i = 0; i < 3; i++)
            {
                depth[i] = side % 2 == 0 ? corners[i][cell] - Lower[cell] : Upper[cell] - corners[i][cell];
            }

            bool outside = Math.Min(depth[0], Math.Min(depth[1], depth[2])) < -Tolerances.Pivot;
            if (outside && Math.Max(depth[0], Math.Max(depth[1], depth[2])) <= Tolerances.Pivot)
            {
                return (false, null);
            }

            for (int i = 0; i < 3 && crossing is null; i++)
            {
                double from = depth[(i + 1) % 3];
                double to = depth[(i + 2) % 3];
                crossing = Math.Min(from, to) < -Tolerances.Pivot && Math.Max(from, to) > Tolerances.Pivot ? (i, from / (from - to)) : null;
            }
        }

        return (true, crossing);
    }
}
