namespace BilateralModels.Ordinal;

/// <summary>
/// A design whose rows are sorted by their grades. A segment's stratum is its <see cref="Grading.Pair"/>, so all rows of a block
/// fell in one cell. A point has the scaled slopes, then each threshold at the mean of the covariates, and then any dependence.
/// </summary>
internal sealed class OrdinalDesign
{
    public OrdinalDesign(Formula formula, Dataset data, int threads)
    {
        Design = PairFrame.Build(formula, data);
        Counts = new((Grading)data.Response, Design.Matrix.Outcome, Design.RowCounts);
        KernelRows rows = Design.Matrix;
        if (Grades < 2)
        {
            throw Response.AllEqual(
                $"every one of the {Messages.Count(Counts.Organs[0], "organ")} has the grade {Messages.Quote(Counts.Names[0])}", "");
        }

        // Organs that share their covariates can change places, which halves the cells.
        int[] cells = Counts.Recode(rows.Outcome);
        for (int i = 0; rows.Second is null && i < cells.Length; i++)
        {
            (int first, int second) = Grading.Split(cells[i], Grades);
            cells[i] = Grading.Pair(Math.Max(first, second), Math.Min(first, second), Grades);
        }

        Sorted = rows.Regrouped(rows.Weight, cells, Counts.Cells);
        Scaled = ScaledDesign.Of(Sorted, threads);
    }

    public PairFrame Design { get; }

    public GradeCounts Counts { get; }

    public ScaledDesign Scaled { get; private set; }

    /// <summary>The formula's own columns.</summary>
    public KernelRows Sorted { get; }

    /// <summary>The columns that passes read, in the same order.</summary>
    public KernelRows Rows => Scaled.Matrix;

    public int Grades => Counts.Names.Length;

    public int Thresholds => Grades - 1;

    /// <summary>The number of coefficients. The formula's intercept is not one: it only centres the others.</summary>
    public int Slopes => Scaled.Width - 1;

    /// <summary>The number of coordinates before the dependence.</summary>
    public int Width => Slopes + Thresholds;

    /// <summary>The coefficients, and then the thresholds with names such as <c>mild|moderate</c>.</summary>
    public string[] Names => [.. Rows.Names[1..], .. Counts.Names.Zip(Counts.Names[1..], (lower, upper) => $"{lower}|{upper}")];

    public IEnumerable<Caution> Cautions => Design.Cautions.Concat(Counts.Cautions);

    /// <summary>The same design in coordinates that a gross outlier does not dominate, or null if it has none.</summary>
    public OrdinalDesign? Rescaled(int threads)
    {
        if (Outliers.ScalingWeights(Sorted) is not { } weights)
        {
            return null;
        }

        ScaledDesign scaled = ScaledDesign.Of(Sorted with { Weight = weights }, threads);
        return With(scaled with { Matrix = scaled.Matrix with { Weight = Sorted.Weight } });
    }

    /// <summary>Every so many rows of each cell, in the same coordinates, with weights that make up for the others.</summary>
    public OrdinalDesign Thinned(int stride)
    {
        var weights = new double[Rows.Rows];
        foreach ((int row, Segment segment) in Rows.RowsWithSegments(stride))
        {
            weights[row] = (Rows.Weight?[row] ?? 1) * segment.Count / ((segment.Count + stride - 1) / stride);
        }

        return With(Scaled with { Matrix = Rows.Regrouped(weights) });
    }

    /// <summary>The position of each organ's grade among those that the organs used have.</summary>
    public double[] Positions()
    {
        double[] positions = Array.ConvertAll(((Grading)Design.Data.Response).Names, name => (double)Array.IndexOf(Counts.Names, name));
        return Array.ConvertAll(Design.Sample.Values, grade => positions[(int)grade]);
    }

    /// <summary>Row j gives parameter j from a point.</summary>
    public Matrix Functions(int size)
    {
        var functions = Matrix.Identity(size);
        for (int j = 0; j < Width; j++)
        {
            Span<double> row = functions.Row(j)[..Slopes];
            Scaled.Coefficients.Row(j < Slopes ? j + 1 : 0)[1..].CopyTo(row);
            Vectors.Scale(row, j < Slopes ? 1 : -1);
        }

        return functions;
    }

    /// <summary>An organ's fit improves as the threshold above its grade rises from its predictor, and the one below falls.</summary>
    public Separation? Separate(int size, Restriction? restriction)
    {
        var x = new double[Scaled.Width];
        Inequality Away(int index, int threshold, int sign)
        {
            var row = new double[size];
            Vectors.AddScaled(row.AsSpan(0, Slopes), -sign, x.AsSpan(1));
            row[Slopes + threshold] = sign;
            return new(index, row);
        }

        IEnumerable<Inequality> All(int stride)
        {
            foreach ((int row, Segment segment) in Rows.RowsWithSegments(stride))
            {
                (int first, int second) = Grading.Split(segment.Stratum, Grades);
                for (int side = 0; side < (segment.Lone ? 1 : 2); side++)
                {
                    Scaled.Covariates(side == 0 ? Rows.First : Rows.Second ?? Rows.First, row, x);
                    int grade = side == 0 ? first : second;
                    if (grade > 0)
                    {
                        yield return Away(4 * row + 2 * side, grade - 1, -1);
                    }

                    if (grade < Thresholds)
                    {
                        yield return Away(4 * row + 2 * side + 1, grade, 1);
                    }
                }
            }
        }

        return Separation.Among(All, Rows.Rows, 4, Width, size, restriction);
    }

    private OrdinalDesign With(ScaledDesign scaled)
    {
        var copy = (OrdinalDesign)MemberwiseClone();
        copy.Scaled = scaled;
        return copy;
    }
}
