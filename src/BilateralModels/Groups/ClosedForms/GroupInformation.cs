namespace BilateralModels.Groups;

/// <summary>
/// One group's share of the expected information, as rate = <see cref="Follow"/> · dependence + an independent error. On an
/// edge it is the limit, in which the rate has no error of its own and follows the edge.
/// </summary>
/// <param name="Variance">The variance of the rate when the dependence is known.</param>
/// <param name="Follow">How far the rate moves with the dependence.</param>
/// <param name="OnDependence">The information on the dependence with the rate estimated: infinite when an edge fixes it.</param>
/// <param name="OnEdge">Whether a cell or the rate is at its limit.</param>
internal readonly record struct GroupInformation(double Variance, double Follow, double OnDependence, bool OnEdge)
{
    /// <summary>A group's information from its cells at an estimate.</summary>
    public static GroupInformation At(ClassicModel model, in Tally counts, double rate, in GroupCells cells)
    {
        if (rate is 0 or 1)
        {
            return new(0, 0, rate == 1 && counts.Pairs > 0 && model != ClassicModel.Donner ? double.PositiveInfinity : 0, true);
        }

        double m = counts.Pairs;
        double lone = counts.Lone / (rate * (1 - rate));
        if (m == 0)
        {
            return new(1 / lone, 0, 0, false);
        }

        int empty = (cells.None == 0 ? 1 : 0) + (cells.One == 0 ? 1 : 0) + (cells.Both == 0 ? 1 : 0);
        if (empty > 1)
        {
            return new(0, 0, double.PositiveInfinity, true);
        }

        double a = cells.None > 0 ? m / cells.None : 0;
        double b = cells.One > 0 ? m / cells.One : 0;
        double c = cells.Both > 0 ? m / cells.Both : 0;
        double u = cells.NoneByRate;
        double v = cells.OneByRate;
        double w = cells.ByRate;
        double e = cells.ByDependence;
        double onRate = a * u * u + b * v * v + c * w * w + lone;
        if (empty == 0)
        {
            // The determinant as a sum of squares, which does not cancel near an edge.
            double determinant = e * e * (4 * (a * b + a * c + b * c) + lone * (a + 4 * b + c));
            return new(1 / onRate, -e * (a * u - 2 * b * v + c * w) / onRate, determinant / onRate, false);
        }

        double across = cells.None == 0 ? u : cells.One == 0 ? w - 1 : w;
        if (Math.Abs(across) < Tolerances.Cancellation * Math.Min(rate, 1 - rate))
        {
            return new(1 / onRate, 0, double.PositiveInfinity, true);
        }

        double follow = -e / across;
        double x = u * follow + e;
        double y = v * follow - 2 * e;
        double z = w * follow + e;
        return new(0, follow, a * x * x + b * y * y + c * z * z + lone * follow * follow, true);
    }

    /// <summary>The variance of a dependence, which is 0 both when an edge fixes it and when nothing is known of it.</summary>
    public static double Invert(double information) => information > 0 ? 1 / information : 0;
}
