namespace BilateralModels.Likelihoods;

/// <summary>
/// A design with coordinates z in which XᵀX is <see cref="Mass"/> times the identity, so that units and correlations among the columns
/// never reach a fitter. Columns are used where they lie unless they are nearly dependent, like a year and its square; then an
/// orthonormal copy stands in for them.
/// </summary>
/// <param name="Matrix">The design that passes read.</param>
/// <param name="Basis">Row k holds the multipliers of that design's columns for a unit step in z[k].</param>
/// <param name="Coefficients">Row j gives the user's coefficient j from z. It is upper triangular.</param>
/// <param name="Mass">Half the number of organs.</param>
internal sealed record ScaledDesign(KernelRows Matrix, Matrix Basis, Matrix Coefficients, double Mass)
{
    // Working from XᵀX squares the condition number, so a pivot below this share would cost digits that the fit needs.
    private const double NearlyDependent = 1e-4;

    // Rounding in the data leaves about 1e-16 of the columns that were combined, so less than this of them is no information.
    private const double Collinear = 1e-11;

    public int Width => Basis.Rows;

    /// <summary>The scaling of the columns of a formula for the dependence, or null.</summary>
    public ScaledDesign? Dependence { get; private init; }

    /// <summary>Scales a design. The squares of a ridge's stiffnesses join the diagonal of XᵀX, and so tell any columns apart.</summary>
    /// <exception cref="ModelException">The columns are collinear.</exception>
    public static ScaledDesign Of(KernelRows design, int threads, double[]? stiffness = null)
    {
        double mass = design.Headcount.Organs / 2;
        var kernel = new Kernel(design, link: null, threads);
        kernel.Run(new LeastSquaresTerms(0), withInformation: true);
        var gram = new Matrix(design.Width, design.Width);
        kernel.CopyInformation(gram);
        for (int j = 0; j < stiffness?.Length; j++)
        {
            gram[j, j] += stiffness[j] * stiffness[j];
        }

        Vectors.Scale(gram.Values, 1 / mass);

        // The negative ridge also turns away columns so small that their squares have lost digits.
        var cholesky = new Cholesky(design.Width);
        if (!cholesky.TryFactor(gram, NearlyDependent, ridge: -Tolerances.SquareUnderflow))
        {
            return Orthonormal(design, mass, stiffness);
        }

        Matrix coefficients = cholesky.InverseRoot();
        return new(design, coefficients.Transpose(), coefficients, mass);
    }

    /// <summary>The same with the columns of any formula for the dependence scaled too. Their first coordinate is their mean.</summary>
    /// <exception cref="ModelException">Those columns are collinear.</exception>
    public ScaledDesign WithDependence(int threads)
    {
        if (Matrix.Dependence is not { } columns)
        {
            return this;
        }

        ScaledDesign own = Of(Matrix with { Names = Matrix.DependenceNames, First = columns, Second = null, Dependence = null }, threads);
        return this with { Matrix = Matrix with { Dependence = own.Matrix.First }, Dependence = own };
    }

    /// <summary>
    /// The linear function of z, padded to <paramref name="size"/>, that equals the given combination of the user's coefficients.
    /// </summary>
    public double[] Function(ReadOnlySpan<double> combination, int size)
    {
        var function = new double[size];
        Coefficients.AddRows(combination, function);
        return function;
    }

    /// <summary>The z, padded to <paramref name="size"/>, that gives the user's coefficients.</summary>
    public double[] Coordinates(IReadOnlyList<double> coefficients, int size)
    {
        var z = new double[size];
        for (int j = Width - 1; j >= 0; j--)
        {
            z[j] = (coefficients[j] - Vectors.Dot(Coefficients.Row(j), z)) / Coefficients[j, j];
        }

        return z;
    }

    /// <summary>Writes an organ's covariates, in z, to the start of <paramref name="target"/>.</summary>
    public void Covariates(OrganColumns organ, int row, Span<double> target)
    {
        Span<double> x = stackalloc double[Width];
        for (int j = 0; j < x.Length; j++)
        {
            x[j] = organ[row, j];
        }

        Basis.Multiply(x, target);
    }

    /// <summary>Gram–Schmidt on the rows themselves, run twice, which loses half as many digits as working from XᵀX.</summary>
    private static ScaledDesign Orthonormal(KernelRows design, double mass, double[]? stiffness)
    {
        int width = design.Width;
        OrganColumns[] organs = design.Second is null ? [design.First] : [design.First, design.Second];
        Data.MemoryLimit.Require(8.0 * design.Rows * width * organs.Length, "Fitting nearly collinear columns", "Use fewer terms");
        var weights = new double[design.Rows];
        foreach (Segment segment in design.Segments)
        {
            for (int i = segment.Start; i < segment.Start + segment.Count; i++)
            {
                weights[i] = (design.Weight?[i] ?? 1) * (segment.Lone ? 0.5 : 1) / (mass * organs.Length);
            }
        }

        var columns = new double[width][][];
        var steps = new Matrix(width, width);
        double Inner(int a, int b)
        {
            double sum = 0;
            for (int j = 0; j < stiffness?.Length; j++)
            {
                sum += stiffness[j] * steps[a, j] * (stiffness[j] * steps[b, j]) / mass;
            }

            for (int organ = 0; organ < organs.Length; organ++)
            {
                double[] x = columns[a][organ];
                double[] y = columns[b][organ];
                for (int i = 0; i < weights.Length; i++)
                {
                    sum += weights[i] * x[i] * y[i];
                }
            }

            return sum;
        }

        var basis = Numerics.Matrix.Identity(width);
        var lengths = new double[width];
        List<string> faults = [];
        for (int j = 0; j < width; j++)
        {
            double[][] column =
                Array.ConvertAll(organs, organ => (double[]?)organ.Columns[j]?.Clone() ?? [.. Enumerable.Repeat(1.0, design.Rows)]);
            columns[j] = column;
            void ScaleColumn(double factor)
            {
                Array.ForEach(column, values => Vectors.Scale(values, factor));
                Vectors.Scale(steps.Row(j), factor);
            }

            // A power of two brings the values near 1 without rounding them, so that their squares cannot overflow.
            steps[j, j] = 1;
            double largest = column.Max(values => values.Max(Math.Abs));
            double unit = largest > Tolerances.Least ? Math.ScaleB(1, Math.ILogB(largest)) : 1;
            ScaleColumn(1 / unit);
            double length = Math.Sqrt(Inner(j, j));
            lengths[j] = length * unit;
            for (int k = 0; k < 2 * j; k++)
            {
                double part = Inner(k % j, j);
                for (int organ = 0; organ < column.Length; organ++)
                {
                    Vectors.AddScaled(column[organ], -part, columns[k % j][organ]);
                }

                Vectors.AddScaled(steps.Row(j), -part, steps.Row(k % j));
            }

            double combined = Enumerable.Range(0, j + 1).Sum(k => Math.Abs(steps[j, k]) * lengths[k]);
            double left = Math.Sqrt(Inner(j, j));
            if (left > Collinear * combined)
            {
                ScaleColumn(1 / left);
                continue;
            }

            string[] partners = [.. design.Names.Where((_, k) => k < j && Math.Abs(steps[j, k]) * lengths[k] > Tolerances.Stray * length)];
            string fault = partners.Length == 0 ? " is 0 in every row" : $" is a linear combination of {Messages.List(partners)}";
            faults.Add(Messages.Quote(design.Names[j]) + fault);
            ScaleColumn(0);
        }

        if (faults.Count > 0)
        {
            throw new ModelException(
                "The columns are collinear, so their coefficients cannot be told apart: "
                + $"{string.Join("; ", faults.Take(5))}{(faults.Count > 5 ? "; and more" : "")}. "
                + "Remove one of each such set from the formula, or merge levels that have no subjects of their own.");
        }

        // An intercept stays a column of ones, which is not stored, so its scale goes into the basis.
        basis[0, 0] = design.HasIntercept ? columns[0][0][0] : 1;
        OrganColumns Organ(int organ) =>
            new([.. columns.Select((column, j) => j == 0 && design.HasIntercept ? null : column[organ])], organs[organ].Offset);
        return new(design with { First = Organ(0), Second = design.Second is null ? null : Organ(1) }, basis, steps.Transpose(), mass);
    }
}
