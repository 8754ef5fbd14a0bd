namespace BilateralModels.Fitters;

/// <summary>
/// The degrees of freedom of a bias-reduced sandwich: those of the Wishart law with its mean and total variance under the working model
/// (Pustejovsky and Tipton 2018). For one contrast they are Satterthwaite's.
/// </summary>
/// <remarks>
/// With P_ij(s, t) for the covariance of unit i's term in contrast s and unit j's in t, that variance sums products of P.
/// </remarks>
internal abstract class Satterthwaite
{
    /// <summary>The mean of the sandwich under the working model.</summary>
    public abstract Matrix Expected { get; }

    /// <summary>The degrees of freedom of some linear functions together. Infinite where they have no variance to estimate.</summary>
    public double Of(IReadOnlyList<double[]> functions)
    {
        int size = Expected.Rows;
        int q = functions.Count;
        var factor = new Cholesky(q);
        var given = Matrix.FromRows(functions, size);
        if (!factor.TryFactor(given.Sandwich(Expected), Tolerances.Pivot))
        {
            return double.PositiveInfinity;
        }

        Matrix mixing = factor.InverseRoot().Transpose();
        var standard = new Matrix(q, size);
        for (int s = 0; s < q; s++)
        {
            given.AddRows(mixing.Row(s), standard.Row(s));
        }

        return TotalVariance(standard) is > 0 and var variance ? Math.Max(1, q * (q + 1) / variance) : double.PositiveInfinity;
    }

    /// <summary>The same, from sums that hold nothing of any one unit.</summary>
    public abstract SummedDegrees Summed();

    /// <summary>The sum of the variances of the entries of some contrasts' sandwich.</summary>
    protected abstract double TotalVariance(Matrix contrasts);
}

/// <summary>Some like units: the rows of one, before and after they are stretched, and their number.</summary>
internal readonly record struct CarryingUnit(Matrix Rows, Matrix Stretched, double Count);

/// <summary>Degrees of freedom from the units themselves, in coordinates to which the root takes a function of the point.</summary>
internal sealed class UnitDegrees(Matrix root, CarryingUnit[] units) : Satterthwaite
{
    public override Matrix Expected => field ??= NewExpected();

    public override SummedDegrees Summed()
    {
        int size = root.Columns;
        (int A, int B)[] pairs = SummedDegrees.Pairs(size);
        Terms[] terms = TermsOf(Matrix.Identity(size));
        Matrix[] crossed = Arrays.Make(size * size, k => Crossed(terms, k / size, k % size));
        double Product(int a, int b, int c, int d) =>
            Vectors.Dot(crossed[a * size + c].Values, crossed[b * size + d].Values) + Own(terms, a, b, c, d);
        double Entry(int a, int b, int c, int d) => Product(a, b, c, d) + Product(a, c, d, b);
        var form = new Matrix(pairs.Length, pairs.Length);
        foreach ((int i, (int a, int b)) in pairs.Index())
        {
            foreach ((int j, (int c, int d)) in pairs.Index().Take(i + 1))
            {
                form[i, j] = form[j, i] = (Entry(a, b, c, d) + Entry(b, a, c, d) + Entry(a, b, d, c) + Entry(b, a, d, c))
                    / ((a == b ? 2 : 1) * (c == d ? 2 : 1));
            }
        }

        return new(Expected, form);
    }

    protected override double TotalVariance(Matrix contrasts)
    {
        Terms[] terms = TermsOf(contrasts);
        double sum = 0;
        for (int s = 0; s < contrasts.Rows; s++)
        {
            for (int t = 0; t <= s; t++)
            {
                Matrix crossed = Crossed(terms, s, t);
                sum += (s == t ? 1 : 2) * (Vectors.Dot(crossed.Values, crossed.Values)
                    + Vectors.Dot(crossed.Values, crossed.Transpose().Values) + Own(terms, s, s, t, t) + Own(terms, s, t, t, s));
            }
        }

        return sum;
    }

    /// <summary>What the sum of P_ij(a, b)·P_ij(c, d) gains where i = j, beyond the product of the pulls that any i and j have.</summary>
    private static double Own(Terms[] terms, int a, int b, int c, int d)
    {
        double sum = 0;
        foreach ((Matrix weights, Matrix pulls, double count) in terms)
        {
            double first = Vectors.Dot(pulls.Row(a), pulls.Row(b));
            double second = Vectors.Dot(pulls.Row(c), pulls.Row(d));
            sum += count * (((Vectors.Dot(weights.Row(a), weights.Row(b)) - first) * (Vectors.Dot(weights.Row(c), weights.Row(d)) - second))
                - (first * second));
        }

        return sum;
    }

    /// <summary>The sum of the outer products of the units' pulls in two contrasts.</summary>
    private Matrix Crossed(Terms[] terms, int s, int t)
    {
        var sum = new Matrix(root.Rows, root.Rows);
        foreach ((_, Matrix pulls, double count) in terms)
        {
            for (int k = 0; k < root.Rows; k++)
            {
                Vectors.AddScaled(sum.Row(k), count * pulls[s, k], pulls.Row(t));
            }
        }

        return sum;
    }

    private Terms[] TermsOf(Matrix contrasts)
    {
        double[][] rooted = Arrays.Make(contrasts.Rows, s => root.Multiply(contrasts.Row(s)));
        return Array.ConvertAll(units, unit =>
        {
            var terms = new Terms(new(rooted.Length, unit.Rows.Rows), new(rooted.Length, root.Rows), unit.Count);
            for (int s = 0; s < rooted.Length; s++)
            {
                unit.Stretched.Multiply(rooted[s], terms.Weights.Row(s));
                unit.Rows.AddRows(terms.Weights.Row(s), terms.Pulls.Row(s));
            }

            return terms;
        });
    }

    private Matrix NewExpected()
    {
        var sum = new Matrix(root.Columns, root.Columns);
        foreach ((Matrix weights, Matrix pulls, double count) in TermsOf(Matrix.Identity(root.Columns)))
        {
            for (int s = 0; s < sum.Rows; s++)
            {
                Vectors.AddScaled(sum.Row(s), count, Vectors.Plus(weights.Multiply(weights.Row(s)), -1, pulls.Multiply(pulls.Row(s))));
            }
        }

        return sum;
    }

    /// <summary>For each contrast, the weights of a unit's residuals in its term, and the pull of the estimate on that term.</summary>
    private readonly record struct Terms(Matrix Weights, Matrix Pulls, double Count);
}

/// <summary>Degrees of freedom as a saved model has them: the total variance is a quadratic form in the contrasts' cross-product.</summary>
internal sealed class SummedDegrees(Matrix expected, Matrix form) : Satterthwaite
{
    /// <summary>The form grows as the fourth power of the parameters, and with this many it fills about 20 MB of a file.</summary>
    public const int MostParameters = 40;

    public override Matrix Expected => expected;

    /// <summary>The form, over <see cref="Pairs"/>.</summary>
    public Matrix Form => form;

    /// <summary>The entries of a lower triangle.</summary>
    public static (int A, int B)[] Pairs(int size) =>
        [.. Enumerable.Range(0, size).SelectMany(a => Enumerable.Range(0, a + 1).Select(b => (a, b)))];

    public override SummedDegrees Summed() => this;

    protected override double TotalVariance(Matrix contrasts)
    {
        Matrix products = contrasts.CrossProduct(_ => 1);
        return form.Quadratic(Array.ConvertAll(Pairs(expected.Rows), pair => products[pair.A, pair.B]));
    }
}
