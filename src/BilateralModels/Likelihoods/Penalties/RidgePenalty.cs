namespace BilateralModels.Likelihoods;

/// <summary>Minus half the sum of the squares of the coefficients, each times its stiffness.</summary>
internal sealed record RidgePenalty(double[] Stiffness) : IDesignPenalty
{
    /// <summary>The penalty of a prior standard deviation for each coefficient times its column's scale.</summary>
    public static RidgePenalty Of(double[] columnScales, double deviation) => new(Array.ConvertAll(columnScales, own => own / deviation));

    /// <summary>
    /// With more columns than rows, a direction that moves no row and no equation is 0 at the maximum. Holding those there leaves a search
    /// only as many coordinates as there are rows.
    /// </summary>
    public static Restriction? Narrow(Restriction? restriction, ScaledDesign design, int size)
    {
        OrganColumns[] organs = [.. new[] { design.Matrix.First, design.Matrix.Second }.OfType<OrganColumns>()];
        if (design.Width <= organs.Length * design.Matrix.Rows)
        {
            return restriction;
        }

        var used = Subspace.Of(size, Vectors.Units(size, design.Width..));
        var x = new double[size];
        foreach ((OrganColumns organ, int row) in organs.SelectMany(organ => Arrays.Make(design.Matrix.Rows, row => (organ, row))))
        {
            design.Covariates(organ, row, x);
            used.TryAdd(x);
        }

        Subspace idle = Subspace.Of(size, [.. used.Axes, .. restriction?.Normals.Axes ?? []]).Complement();
        return Restriction.Join(restriction, size, idle.Axes.Select(axis => (axis, 0.0)));
    }

    public IPenaltyTerm In(ScaledDesign design, Link link, int threads)
    {
        Matrix root = design.Coefficients.Copy();
        for (int j = 0; j < root.Rows; j++)
        {
            Vectors.Scale(root.Row(j), Stiffness[j]);
        }

        return new Term(root);
    }

    private sealed class Term(Matrix root) : IPenaltyTerm
    {
        private readonly double[] strain = new double[root.Rows];
        private Matrix? curvature;

        public bool IsConcave => true;

        public void Add(double[] point, Evaluation result, bool information)
        {
            root.Multiply(point.AsSpan(0, root.Columns), strain);
            result.Value -= Vectors.Dot(strain, strain) / 2;
            Vectors.Scale(strain, -1);
            root.AddRows(strain, result.Score);
            for (int j = 0; information && j < root.Columns; j++)
            {
                Vectors.AddScaled(result.Information.Row(j), 1, (curvature ??= root.CrossProduct(_ => 1)).Row(j));
            }
        }
    }
}
