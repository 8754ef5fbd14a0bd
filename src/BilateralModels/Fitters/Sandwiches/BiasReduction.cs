namespace BilateralModels.Fitters;

/// <summary>
/// Gathers the sandwich of Bell and McCaffrey (2002), known as CR2. Each unit's residuals are stretched until, under the working model,
/// they vary as its errors do. The work is in coordinates in which the whole information is the identity.
/// </summary>
internal sealed class BiasReduction
{
    private readonly Uncertainty bread;

    // The first takes a function of the point to those coordinates, and the second takes a score back.
    private readonly Matrix root, back;
    private readonly Matrix meat;
    private readonly List<CarryingUnit> units = [];

    public BiasReduction(Uncertainty bread)
    {
        this.bread = bread;
        int size = bread.Covariance.Rows;
        (double[] variances, Matrix axes) = Eigen.Of(bread.Covariance);
        int[] kept = Arrays.Where(size, k => variances[k] > Tolerances.LastDigit * variances.Max());
        Matrix Scaled(double power) => Matrix.FromRows(
            Array.ConvertAll(kept, k => Vectors.Plus(new double[size], Math.Pow(variances[k], power), axes.Row(k))), size);
        root = Scaled(0.5);
        back = Scaled(-0.5).Transpose();
        meat = new(kept.Length, kept.Length);
        Sole = new(size);
    }

    /// <summary>The directions that one unit alone decides. It leaves no residual there, so no sandwich knows their variance.</summary>
    public Subspace Sole { get; }

    /// <summary>Adds some like units, given the part of them all.</summary>
    public void Add(SubjectPart part, double count)
    {
        int n = part.Rows.Rows;
        var rows = new Matrix(n, root.Rows);
        for (int i = 0; i < n; i++)
        {
            root.Multiply(part.Rows.Row(i), rows.Row(i));
        }

        Vectors.Scale(rows.Values, 1 / Math.Sqrt(count));
        Matrix stretch = Stretch(rows, part.Target);
        var stretched = new Matrix(n, root.Rows);
        for (int i = 0; i < n; i++)
        {
            rows.AddRows(stretch.Row(i), stretched.Row(i));
        }

        var score = new double[root.Rows];
        stretched.AddRows(part.Residuals, score);
        meat.AddOuter(1, score);
        units.Add(new(rows, stretched, count));
    }

    /// <summary>The covariance of what was added. Few clusters limit its rank, and that alone leaves nothing undetermined.</summary>
    public Uncertainty Uncertainty(bool clusters)
    {
        var degrees = new UnitDegrees(root, [.. units]);
        return bread.Sandwich(back.Sandwich(meat), clusters ? units.Count - 1 - Sole.Rank : int.MaxValue).Collapsing(Sole) with
        {
            Degrees = degrees.Of,
            Satterthwaite = degrees,
        };
    }

    /// <summary>S·(S·(1 − H)·S)^(−1/2), for a unit's block H of the hat matrix and its target S.</summary>
    private Matrix Stretch(Matrix rows, Matrix? target)
    {
        int n = rows.Rows;
        var rest = Matrix.Identity(n);
        for (int i = 0; i < n; i++)
        {
            Vectors.AddScaled(rest.Row(i), -1, rows.Multiply(rows.Row(i)));
        }

        (double[] values, Matrix axes) = Eigen.Of(rest);
        int[] sole = Arrays.Where(n, k => values[k] < Deletion.SoleSupport);
        foreach (int k in sole)
        {
            Sole.TryAdd(root.Transpose().Multiply(rows.Transpose().Multiply(axes.Row(k))), Tolerances.Stray);
        }

        target = n > 1 && target?.LargestDiagonal() is > 0 and var largest ? target.Times(1 / largest) : null;
        if (target is not null)
        {
            (values, axes) = Eigen.Of(target.Sandwich(rest));
        }

        var stretch = new Matrix(n, n);
        foreach (int k in Arrays.Where(n, k => values[k] > 0).OrderByDescending(k => values[k]).Take(n - sole.Length))
        {
            ReadOnlySpan<double> image = target is null ? axes.Row(k) : target.Multiply(axes.Row(k));
            for (int i = 0; i < n; i++)
            {
                Vectors.AddScaled(stretch.Row(i), image[i] / Math.Sqrt(values[k]), axes.Row(k));
            }
        }

        return stretch;
    }
}
