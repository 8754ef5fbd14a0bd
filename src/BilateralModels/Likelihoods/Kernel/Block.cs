namespace BilateralModels.Likelihoods;

/// <summary>
/// One thread's scratch for up to <see cref="Simd.Rows"/> rows of one segment. Each stage of a pass reads some strips and fills
/// others while all are in cache. The last register is padded with copies of the last row, at weight 0.
/// </summary>
internal sealed unsafe class Block
{
    public const int AheadRuns = 3 * Numerics.Lookahead.Runs;

    private const int FixedStrips = 2 * OrganStrip.Strips + CellStrip.Strips + TermStrip.Strips + 4;

    [ThreadStatic]
    private static Block? spare;

    // Keeps the pinned memory alive behind the pointers.
    private readonly double[] memory;

    private Block(int columns)
    {
        memory = GC.AllocateArray<double>((FixedStrips + columns) * Simd.Stride + 8, pinned: true);
        double* start = (double*)(((nint)Unsafe.AsPointer(ref memory[0]) + 63) & ~63);
        Terms = new(start);
        First = new(start += TermStrip.Strips * Simd.Stride);
        Cells = new(start += OrganStrip.Strips * Simd.Stride);
        Second = new(start += CellStrip.Strips * Simd.Stride);
        Ones = start + OrganStrip.Strips * Simd.Stride;
        Spare = Ones + Simd.Stride;
        Ahead = (double**)(Spare + 2 * Simd.Stride);
        Covariates = Spare + 3 * Simd.Stride;
        new Span<double>(Ones, Simd.Stride).Fill(1);
    }

    public OrganStrip First { get; }

    public OrganStrip Second { get; }

    public CellStrip Cells { get; }

    public TermStrip Terms { get; }

    public double* Ones { get; }

    /// <summary>Two strips that any stage may overwrite.</summary>
    public double* Spare { get; }

    /// <summary>The runs to fetch ahead, shared among the loops of the link, the score and the value.</summary>
    public double** Ahead { get; }

    /// <summary>The block's copy of the design: the first organ's columns, then the second's.</summary>
    public double* Covariates { get; }

    /// <summary>The strips that the row terms asked the kernel for.</summary>
    public double* Own { get; set; }

    public Segment Segment { get; set; }

    /// <summary>The design row that the block starts at.</summary>
    public int Start { get; set; }

    public int Rows { get; set; }

    /// <summary>The rows with their padding.</summary>
    public int Count { get; set; }

    /// <summary>Whether the rows are pairs whose organs have predictors of their own.</summary>
    public bool TwoOrgans { get; set; }

    /// <summary>The working dependence of the block's stratum, or null if a formula gives each row its own.</summary>
    public double? Theta { get; set; }

    /// <summary>The sums over the block that do not involve covariates.</summary>
    public BlockSums Sums;

    public static Block Rent(int columns)
    {
        Block? block = spare;
        spare = null;
        return block is not null && block.memory.Length > (FixedStrips + columns) * Simd.Stride ? block : new Block(columns);
    }

    public Lookahead Lookahead(int loop) => new(Ahead + loop * Numerics.Lookahead.Runs);

    /// <summary>Writes the weighted score of one of the block's rows for each of the design's coefficients.</summary>
    public void CopyScore(KernelRows design, int i, Span<double> score)
    {
        for (int j = 0, row = Start + i; j < design.Width; j++)
        {
            score[j] = Terms.U1[i] * design.First[row, j] + (TwoOrgans ? Terms.U2[i] * design.Second![row, j] : 0);
        }
    }

    public void Return() => spare = this;
}
