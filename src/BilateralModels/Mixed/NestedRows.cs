namespace BilateralModels.Mixed;

/// <summary>
/// The rows of a design in order of outer and then inner unit, with their covariates in scaled coordinates. With one level of intercepts,
/// each inner unit is an outer one too. Within a unit the pairs come first.
/// </summary>
internal sealed class NestedRows
{
    /// <summary>Sorts the rows of a matrix, whose origins are its rows' places in the whole design.</summary>
    public NestedRows(MixedDesign design, ScaledDesign scaled, KernelRows matrix)
    {
        RandomLevel outer = design.Levels[0];
        RandomLevel inner = design.Levels[^1];
        int[] outerOf = Arrays.Gather(outer.Codes, matrix.Origin!);
        int[] innerOf = Arrays.Gather(inner.Codes, matrix.Origin!);
        int[] order = Arrays.SortedBy(Arrays.SortedBy(Arrays.Make(matrix.Rows, i => i), innerOf, inner.Count), outerOf, outer.Count);
        InnerStarts = order.Length == 0 ? [0] : Arrays.RunStarts(Arrays.Gather(innerOf, order));
        int[] leaders = Arrays.Gather(order, InnerStarts[..^1]);
        OuterStarts = order.Length == 0 ? [0] : Arrays.RunStarts(Arrays.Gather(outerOf, leaders));
        InnerCodes = Arrays.Gather(innerOf, leaders);
        OuterCodes = Arrays.Gather(outerOf, Arrays.Gather(leaders, OuterStarts[..^1]));
        Outcome = Arrays.Gather(matrix.Outcome, order);
        IsNested = design.Levels.Length > 1;
        Width = scaled.Width;
        Weight = design.InnermostIsPair ? null : Arrays.Gather(matrix.Weight, order);
        Copies = design.InnermostIsPair ? Arrays.Gather(matrix.Weight, leaders) : null;
        Subjects = matrix.Tally.Subjects;

        OrganColumns[] organs = matrix.Second is null ? [matrix.First] : [matrix.First, matrix.Second];
        MemoryLimit.Require(8.0 * order.Length * Width * organs.Length, "A mixed model of this size", "Use fewer rows or terms");
        Offsets = Array.ConvertAll(organs, organ => Arrays.Gather(organ.Offset, order));
        Covariates = Array.ConvertAll(organs, organ =>
        {
            var covariates = new Matrix(order.Length, Width);
            for (int i = 0; i < order.Length; i++)
            {
                scaled.Covariates(organ, order[i], covariates.Row(i));
            }

            return covariates;
        });
    }

    public bool IsNested { get; }

    public int Width { get; }

    public double Subjects { get; }

    /// <summary>Each inner unit's first row, and last the number of rows.</summary>
    public int[] InnerStarts { get; }

    /// <summary>Each outer unit's first inner one, and last the number of those.</summary>
    public int[] OuterStarts { get; }

    /// <summary>Each inner unit's code in its level.</summary>
    public int[] InnerCodes { get; }

    public int[] OuterCodes { get; }

    public double[] Outcome { get; }

    /// <summary>How many subjects of its unit each row stands for, or null for all ones.</summary>
    public double[]? Weight { get; }

    /// <summary>How many like units each inner one stands for, or null for all ones.</summary>
    public double[]? Copies { get; }

    /// <summary>The first organs' covariates, and the second's if they differ.</summary>
    public Matrix[] Covariates { get; }

    public double[]?[] Offsets { get; }

    /// <summary>The first outer unit of each run of about equal rows, and last their number. No count of threads enters.</summary>
    public int[] Chunks => field ??= Outcome.Length == 0 ? [0]
        : ChunkRunner.Divide(Arrays.Gather(InnerStarts, OuterStarts), fewestRows: 128, mostChunks: 32);
}
