namespace BilateralModels.Formulas;

/// <summary>
/// A natural cubic spline basis without an intercept: cubic B-splines, rotated so that the second derivative is 0 at both ends, and
/// continued as straight lines beyond them. Knots and rotation follow the conventions of R's ns().
/// </summary>
internal sealed class NaturalSpline
{
    private const int Order = 4;

    private readonly double[] knots;
    private readonly double[][] reflections = new double[2][];

    /// <summary>The basis of some rising knots, the two ends included.</summary>
    public NaturalSpline(double[] distinct)
    {
        double low = distinct[0];
        double high = distinct[^1];
        knots = [low, low, low, .. distinct, high, high, high];
        Width = distinct.Length - 1;

        // Two Householder reflections move the two constraints into the first two coordinates, which are then dropped.
        for (int k = 0; k < 2; k++)
        {
            var all = new double[knots.Length];
            BSplines(k == 0 ? low : high, 2, all);
            double[] v = all[1..(Width + 3)];
            if (k == 1)
            {
                Reflect(0, v);
                v[0] = 0;
            }

            double norm = (v[k] < 0 ? -1 : 1) * Math.Sqrt(v.Sum(value => value * value));
            reflections[k] = Array.ConvertAll(v, value => value / norm);
            reflections[k][k] += 1;
        }
    }

    public int Width { get; }

    public double[] Knots => knots[(Order - 1)..^(Order - 1)];

    /// <summary>Puts the knots at equally spaced quantiles, as if each value were repeated by its weight. Null if any coincide.</summary>
    public static NaturalSpline? Place(double[] values, double[]? weights, int degrees)
    {
        var quantiles = new Numerics.Quantiles(values, weights);
        var knots = new double[degrees + 1];
        knots[0] = quantiles.Least;
        for (int k = 1; k <= degrees; k++)
        {
            knots[k] = quantiles.Interpolated(k, degrees);
            if (knots[k] <= knots[k - 1])
            {
                return null;
            }
        }

        return new(knots);
    }

    public double[][] Columns(double[] values)
    {
        double[][] columns = Arrays.Make(Width, _ => new double[values.Length]);
        double[] basis = new double[knots.Length];
        double[] slope = new double[knots.Length];
        for (int i = 0; i < values.Length; i++)
        {
            double inside = Math.Clamp(values[i], knots[0], knots[^1]);
            BSplines(inside, 0, basis);
            if (inside != values[i])
            {
                BSplines(inside, 1, slope);
                Vectors.AddScaled(basis, values[i] - inside, slope);
            }

            Span<double> kept = basis.AsSpan(1, Width + 2);
            Reflect(0, kept);
            Reflect(1, kept);
            for (int j = 0; j < Width; j++)
            {
                columns[j][i] = kept[j + 2];
            }
        }

        return columns;
    }

    // The recurrence of Cox and de Boor. Its last steps differentiate when a derivative is wanted.
    private void BSplines(double x, int derivative, Span<double> basis)
    {
        int interval = Order - 1;
        while (interval < knots.Length - Order - 1 && x >= knots[interval + 1])
        {
            interval++;
        }

        basis.Clear();
        basis[interval] = 1;
        for (int degree = 1; degree < Order; degree++)
        {
            for (int j = interval - degree; j <= interval; j++)
            {
                double rising = basis[j] == 0 ? 0 : basis[j] / (knots[j + degree] - knots[j]);
                double falling = basis[j + 1] == 0 ? 0 : basis[j + 1] / (knots[j + degree + 1] - knots[j + 1]);
                basis[j] = degree >= Order - derivative
                    ? degree * (rising - falling)
                    : (x - knots[j]) * rising + (knots[j + degree + 1] - x) * falling;
            }
        }
    }

    private void Reflect(int k, Span<double> values)
    {
        double[] v = reflections[k];
        double dot = 0;
        for (int j = 0; j < v.Length; j++)
        {
            dot += v[j] * values[j];
        }

        Vectors.AddScaled(values, -dot / v[k], v);
    }
}
