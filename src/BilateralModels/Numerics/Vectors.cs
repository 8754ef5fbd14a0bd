namespace BilateralModels.Numerics;

/// <summary>Arithmetic on vectors of parameters.</summary>
internal static class Vectors
{
    // Shorter vectors gain nothing from registers.
    private const int Long = 16;

    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        double sum = 0;
        int i = 0;
        if (a.Length >= Long)
        {
            Vector<double> sums = default;
            for (; i <= a.Length - Vector<double>.Count; i += Vector<double>.Count)
            {
                sums += new Vector<double>(a[i..]) * new Vector<double>(b[i..]);
            }

            sum = Vector.Sum(sums);
        }

        for (; i < a.Length; i++)
        {
            sum += a[i] * b[i];
        }

        return sum;
    }

    public static double Norm(ReadOnlySpan<double> a)
    {
        double norm = Math.Sqrt(Dot(a, a));
        if (norm is < Tolerances.SquareUnderflow or double.PositiveInfinity)
        {
            // The squares left the range of a double.
            norm = 0;
            foreach (double value in a)
            {
                norm = double.Hypot(norm, value);
            }
        }

        return norm;
    }

    /// <summary>target += factor·source.</summary>
    public static void AddScaled(Span<double> target, double factor, ReadOnlySpan<double> source)
    {
        int i = 0;
        for (; source.Length >= Long && i <= source.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            (new Vector<double>(target[i..]) + factor * new Vector<double>(source[i..])).CopyTo(target[i..]);
        }

        for (; i < source.Length; i++)
        {
            target[i] += factor * source[i];
        }
    }

    public static void Scale(Span<double> target, double factor)
    {
        foreach (ref double value in target)
        {
            value *= factor;
        }
    }

    /// <summary>a + factor·b, as a new array.</summary>
    public static double[] Plus(ReadOnlySpan<double> a, double factor, ReadOnlySpan<double> b)
    {
        double[] sum = a.ToArray();
        AddScaled(sum, factor, b);
        return sum;
    }

    public static double[] Unit(int size, int index, double length = 1)
    {
        var unit = new double[size];
        unit[index] = length;
        return unit;
    }

    /// <summary>The unit vectors of some coordinates.</summary>
    public static IEnumerable<double[]> Units(int size, Range coordinates) =>
        Enumerable.Range(0, size).Take(coordinates).Select(index => Unit(size, index));
}
