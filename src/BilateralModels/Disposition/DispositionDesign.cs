namespace BilateralModels.Disposition;

/// <summary>
/// The members in sorted order, with their covariates in scaled coordinates. The first <see cref="Width"/> coordinates set the
/// dispositions, through mean plus excess and through β. The rest set the excesses, and so move only the relative dispositions.
/// </summary>
/// <remarks>
/// A covariate far from 0, such as a year, can put the clusters' logit A in the millions. Then α follows the excess if A is negative, and
/// the mean if it is positive, so the coordinates must be those of whichever it is. <see cref="Mirrored"/> gives the other set.
/// </remarks>
internal sealed record DispositionDesign
{
    /// <exception cref="ModelException">The columns are collinear.</exception>
    public DispositionDesign(DispositionTerms terms, ClusterData data, Nesting nesting)
    {
        Terms = terms;
        Nesting = nesting;
        int outer = terms.ClusterWidth;
        int shared = terms.Shared;
        int width = terms.Width;

        // Each member has its columns twice and a few numbers of its own, and each cluster or subgroup has a row of slopes.
        double numbers = (2.0 * width + 4) * nesting.Rows.Length + (double)Size * (nesting.Clusters + nesting.Subgroups);
        MemoryLimit.Require(
            sizeof(double) * numbers, Invariant($"A design of {nesting.Rows.Length} members and {Size} coefficients"), "Use fewer terms");
        Columns = terms.Encode(data.Table, nesting.Rows).Columns;
        Affected = Array.ConvertAll(nesting.Rows, row => data.Status[row] == 1);

        // Row j of each gives column j's coefficient from the coordinates.
        var sums = new Matrix(width, Size);
        var excesses = new Matrix(shared, Size);
        Matrix joint = Whiten(0, width);
        Place(joint, terms.IsWeibull ? shared : width, sums, 0, 0);
        Place(joint, outer, excesses, 0, width);
        if (shared > outer)
        {
            Place(Whiten(outer, shared), shared - outer, excesses, outer, width + outer);
        }

        // Inside exp(xᵀβ) the intercept cannot offset a column's mean, so those columns are scaled by themselves.
        if (terms.IsWeibull && width > shared)
        {
            Place(Whiten(shared, width), width - shared, sums, shared, shared);
        }

        Coefficients = Matrix.FromRows(
            [
                .. Enumerable.Range(0, shared).Select(j => Vectors.Plus(sums.Row(j), -1, excesses.Row(j))),
                .. Enumerable.Range(0, shared).Select(j => excesses.Row(j).ToArray()),
                .. Enumerable.Range(shared, width - shared).Select(j => sums.Row(j).ToArray()),
            ],
            Size);

        Matrix Units(int[] starts, int from, int to)
        {
            var rows = new Matrix(starts.Length - 1, Size);
            for (int unit = 0; unit < rows.Rows; unit++)
            {
                AddColumns(rows.Row(unit), starts[unit], sums, 0, to);
                AddColumns(rows.Row(unit), starts[unit], excesses, from, to);
            }

            return rows;
        }

        Clusters = Units(nesting.ClusterStarts, 0, outer);
        Subgroups = shared > outer ? Units(nesting.FirstMember, outer, shared) : Clusters;
        Members = new Matrix(Affected.Length, width);
        for (int m = 0; m < Members.Rows; m++)
        {
            AddColumns(Members.Row(m), m, sums, terms.IsWeibull ? shared : 0, width);
        }
    }

    public DispositionTerms Terms { get; }

    public Nesting Nesting { get; }

    /// <summary>The members' columns, unscaled.</summary>
    public OrganColumns Columns { get; }

    public bool[] Affected { get; }

    public int Width => Terms.Width;

    public int Size => Terms.Names.Length;

    public bool IsNested => Subgroups != Clusters;

    /// <summary>Row j gives the user's coefficient j from a point.</summary>
    public Matrix Coefficients { get; private init; }

    /// <summary>Whether the clusters' coordinates after <see cref="Width"/> set minus their means, in place of their excesses.</summary>
    public bool ByMean { get; private init; }

    /// <summary>Whether the covariates' origin is so far from the data that a small step moves the clusters' logit a long way.</summary>
    public bool HasRemoteOrigin =>
        !Terms.IsWeibull && Enumerable.Range(0, Clusters.Rows).Any(c => Vectors.Norm(Clusters.Row(c)[..Width]) > 10);

    /// <summary>For each cluster, the slopes of its disposition's logit and then, from <see cref="Width"/> on, of its excess.</summary>
    public Matrix Clusters { get; }

    /// <summary>The same for each subgroup. Without subgroup terms these are the clusters again.</summary>
    public Matrix Subgroups { get; }

    /// <summary>For each member, the slopes of its whole logit, or in the Weibull form of xᵀβ alone.</summary>
    public Matrix Members { get; }

    /// <summary>The design by means, and the matrices that take a point to it and back.</summary>
    public (DispositionDesign Design, Matrix Forth, Matrix Back) Mirrored()
    {
        int outer = Terms.ClusterWidth;
        int shared = Terms.Shared;
        Matrix coefficients = Coefficients.Copy();
        Matrix forth = Matrix.Identity(Size);
        Matrix back = Matrix.Identity(Size);
        for (int j = outer - 1; j >= 0; j--)
        {
            // Minus a mean is its excess less their sum, and the sums lie in the first coordinates.
            ReadOnlySpan<double> excess = Coefficients.Row(shared + j);
            double[] sum = Vectors.Plus(Coefficients.Row(j), 1, excess);
            Vectors.Plus(new double[Size], -1, excess).CopyTo(coefficients.Row(j));
            Vectors.Plus(sum, 1, excess).CopyTo(coefficients.Row(shared + j));
            for (int k = j + 1; k < outer; k++)
            {
                Vectors.AddScaled(sum, -excess[Width + k], back.Row(Width + k)[..Width]);
            }

            Vectors.AddScaled(back.Row(Width + j), 1 / excess[Width + j], sum.AsSpan(0, Width));
            Vectors.AddScaled(forth.Row(Width + j), -1 / excess[Width + j], sum.AsSpan(0, Width));
        }

        return (this with { Coefficients = coefficients, ByMean = true }, forth, back);
    }

    /// <summary>Every member's predictors at a point.</summary>
    public IEnumerable<Logits> LogitsAt(double[] point)
    {
        double[] coefficients = Coefficients.Multiply(point);
        return Enumerable.Range(0, Affected.Length).Select(m => Terms.LogitsOf(Columns, m, coefficients));
    }

    private static void Place(Matrix block, int count, Matrix target, int row, int column)
    {
        for (int j = 0; j < count; j++)
        {
            block.Row(j)[..count].CopyTo(target.Row(row + j)[column..]);
        }
    }

    /// <summary>The upper triangular matrix that gives some columns' coefficients from coordinates in which they are orthonormal.</summary>
    private Matrix Whiten(int from, int to)
    {
        var columns = new DesignMatrix(Terms.ColumnNames[from..to], new(Columns.Columns[from..to], null), null);
        var matrix = new KernelRows(columns, new double[Affected.Length], null, [new(0, Affected.Length, 0, false, Affected.Length)], 1);
        return ScaledDesign.Of(matrix, threads: 1).Coefficients;
    }

    private void AddColumns(Span<double> target, int member, Matrix map, int from, int to)
    {
        for (int j = from; j < to; j++)
        {
            Vectors.AddScaled(target, Columns[member, j], map.Row(j)[..target.Length]);
        }
    }
}
