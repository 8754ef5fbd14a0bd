namespace BilateralModels.Groups;

/// <summary>
/// Separates the roots of Rosner's likelihood equation for a rate. In w = 1 − Rπ that equation is a cubic, or a quartic with
/// unaffected lone organs, and between two of its turning points lies at most one root.
/// </summary>
internal static class RosnerTurns
{
    /// <summary>Writes the turning points, at most three, as rates in rising order.</summary>
    public static int Find(in Tally counts, double dependence, Span<double> rates)
    {
        double d = dependence - 1;
        double b = counts.Affected + counts.One;
        double lone = counts.LoneUnaffected;
        if (counts.None == 0 || d == 0)
        {
            return 0;
        }

        double c3 = b + 2 * counts.None;
        double c2 = -counts.One - 2 * counts.None;
        double c1 = b * d;
        double c0 = -counts.One * d;
        int count = lone == 0
            ? QuadraticRoots(3 * c3, 2 * c2, c1, rates)
            : CubicRoots(4 * (c3 + lone), 3 * (c2 + c3 * d - lone), 2 * (c1 + c2 * d + lone * d), c0 + c1 * d - lone * d, rates);
        for (int i = 0; i < count; i++)
        {
            rates[i] = (1 - rates[i]) / dependence;
        }

        return count;
    }

    // Both solvers give the roots in (0, 1), largest first.
    private static int QuadraticRoots(double a, double b, double c, Span<double> roots)
    {
        double discriminant = b * b - 4 * a * c;
        if (discriminant <= 0)
        {
            return 0;
        }

        double half = -(b + Math.CopySign(Math.Sqrt(discriminant), b)) / 2;
        int count = 0;
        foreach (double root in (ReadOnlySpan<double>)[Math.Max(half / a, c / half), Math.Min(half / a, c / half)])
        {
            if (root is > 0 and < 1)
            {
                roots[count++] = root;
            }
        }

        return count;
    }

    private static int CubicRoots(double a, double b, double c, double d, Span<double> roots)
    {
        var cubic = new Cubic(a, b, c, d);
        Span<double> ends = [1, 0, 0, 0];
        int pieces = QuadraticRoots(3 * a, 2 * b, c, ends[1..]) + 1;
        int count = 0;
        for (int i = 0; i < pieces; i++)
        {
            double high = ends[i];
            double low = ends[i + 1];
            bool rises = cubic.At(high).Value > 0;
            if (rises != cubic.At(low).Value > 0)
            {
                roots[count++] = Roots.Find(ref cubic, rises ? high : low, rises ? low : high, double.NaN);
            }
        }

        return count;
    }

    private readonly struct Cubic(double a, double b, double c, double d) : IRootGuesser
    {
        public (double Value, double Next, bool Arrived) At(double x)
        {
            double value = ((a * x + b) * x + c) * x + d;
            double step = -value / ((3 * a * x + 2 * b) * x + c);
            return (value, x + step, Math.Abs(step) <= Tolerances.LastStep * x);
        }
    }
}
