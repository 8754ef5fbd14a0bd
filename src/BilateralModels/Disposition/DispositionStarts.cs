namespace BilateralModels.Disposition;

/// <summary>Points to climb from.</summary>
internal sealed class DispositionStarts(DispositionDesign design)
{
    // A step wins by chance features of a few members, so beyond this many it is not looked for.
    private const int MostScattered = 5000;

    private readonly bool remote = design.HasRemoteOrigin;

    private double Logit { get; } =
        Math.Log((design.Affected.AsSpan().Count(true) + 0.5) / (design.Affected.AsSpan().Count(false) + 0.5));

    /// <summary>
    /// Starts without aggregation, at the overall rate. The Weibull form gets several levels of xᵀβ, since a covariate's slope
    /// β·exp(xᵀβ) takes the same value at a small and at a large β, and each can make a peak.
    /// </summary>
    public IEnumerable<double[]> Independent()
    {
        int shared = design.Terms.Shared;
        int width = design.Width;
        double[] point = new double[design.Size];
        if (!design.Terms.IsWeibull)
        {
            Project(design.Members, 0, width, m => Logit - (design.Columns.Offset?[m] ?? 0), point);
            yield return point;
            yield break;
        }

        foreach (double level in width > shared ? [0, -1, -3, 1] : new double[] { 0 })
        {
            point = new double[design.Size];
            Project(design.Members, shared, width, m => level - (design.Columns.Offset?[m] ?? 0), point);
            yield return AtOverallRate(point);
        }
    }

    /// <summary>
    /// Starts without aggregation whose xᵀβ points every way, and ever further. Two covariates can offset each other inside the
    /// exponential, which makes the Weibull term a step that only such a start reaches.
    /// </summary>
    public IEnumerable<double[]> Scattered()
    {
        int shared = design.Terms.Shared;
        int width = design.Width;
        var random = new SeededRandom(1);
        for (int i = 0; design.Terms.IsWeibull && width > shared + 1 && design.Affected.Length <= MostScattered && i < 48; i++)
        {
            double[] point = Arrays.Make(design.Size, j => j >= shared && j < width ? random.NextNormal() : 0);
            Vectors.Scale(point, Math.Pow(3, i % 4) / Vectors.Norm(point));

            // No start may leave the affected members a chance that underflows.
            double lowest = design.LogitsAt(point).Where((_, m) => design.Affected[m]).Min(logits => logits.Member);
            Vectors.Scale(point, lowest < -5 ? Math.Log(6) / Math.Log(1 - Math.Max(lowest, -double.MaxValue)) : 1);
            yield return AtOverallRate(point);
        }
    }

    /// <summary>
    /// A point without aggregation, moved to about the given α in clusters and subgroups while it keeps about the same risks.
    /// </summary>
    public double[] Aggregated(double[] independent, double outer, double inner)
    {
        double[] point = [.. independent];
        inner = design.IsNested ? inner : 1;
        Project(design.Clusters, 0, design.Terms.ClusterWidth, _ => -Math.Log(outer * inner), point);
        void Aim(Matrix units, int from, int to, double alpha) => Project(units, design.Width + from, design.Width + to, unit =>
        {
            // At a remote origin the clusters' excess is that of a likelihood that ignores it.
            double logit = from == 0 && remote ? -1000 : Vectors.Dot(units.Row(unit)[..design.Width], point);
            return logit - Math.Log(alpha) - Chance.Log(logit) + Math.Log(1 - alpha * Chance.Of(logit).Some);
        }, point);

        Aim(design.Clusters, 0, design.Terms.ClusterWidth, outer);
        if (inner < 1)
        {
            Aim(design.Subgroups, design.Terms.ClusterWidth, design.Terms.Shared, inner);
        }

        return point;
    }

    /// <summary>The point by means that has about the α of one whose excesses are −log α.</summary>
    public double[] ByMean(double[] start)
    {
        double[] point = [.. start];
        Array.Clear(point, design.Width, design.Terms.ClusterWidth);
        Project(design.Clusters, design.Width, design.Width + design.Terms.ClusterWidth, unit =>
        {
            ReadOnlySpan<double> row = design.Clusters.Row(unit);
            double logRisk =
                Chance.Log(Vectors.Dot(row[..design.Width], start)) - Vectors.Dot(row[design.Width..], start.AsSpan(design.Width));
            return Math.Log(VectorMath.ExpM1(Math.Max(-logRisk, 0.01)));
        }, point);
        return point;
    }

    /// <summary>
    /// A point moved onto a restriction by changing only the coefficients that it names, or null. The nearest point in scaled coordinates
    /// would have the others make up for them, which inside exp(xᵀβ) can overflow.
    /// </summary>
    public double[]? Meeting(Restriction restriction, double[] point)
    {
        Matrix metric = design.Coefficients.CrossProduct(j => 1 / Vectors.Dot(design.Coefficients.Row(j), design.Coefficients.Row(j)));

        var normals = Matrix.FromRows(restriction.Normals.Axes, design.Size);
        Cholesky whole = new(design.Size);
        Cholesky across = new(normals.Rows);
        if (!whole.TryFactor(metric, Tolerances.Rounding) || !across.TryFactor(normals.Sandwich(whole.Inverse()), Tolerances.Rounding))
        {
            return null;
        }

        double[] gap = normals.Multiply(Vectors.Plus(restriction.Origin, -1, point));
        across.Solve(gap);
        double[] step = normals.Transpose().Multiply(gap);
        whole.Solve(step);
        return Vectors.Plus(point, 1, step);
    }

    private double[] AtOverallRate(double[] point)
    {
        double shift = design.LogitsAt(point).Average(logits => Math.Max(logits.Member, -10));
        Project(design.Subgroups, 0, design.Terms.Shared, _ => Logit - shift, point);
        return point;
    }

    /// <summary>Adds to some coordinates the least-squares fit of their columns to a target.</summary>
    private static void Project(Matrix rows, int from, int to, Func<int, double> target, double[] point)
    {
        var gram = new Matrix(to - from, to - from);
        var fit = new double[to - from];
        for (int i = 0; i < rows.Rows; i++)
        {
            gram.AddOuter(1, rows.Row(i)[from..to]);
            Vectors.AddScaled(fit, target(i), rows.Row(i)[from..to]);
        }

        var cholesky = new Cholesky(fit.Length);
        if (fit.Length > 0 && cholesky.TryFactorSingular(gram))
        {
            cholesky.Solve(fit);
            Vectors.AddScaled(point.AsSpan(from), 1, fit);
        }
    }
}
