namespace BilateralModels.Likelihoods;

/// <summary>
/// One pass over a design. Each block is read from memory once, and goes through the predictor, the link, the row terms and the sums
/// while it is in cache. Rows are cut into chunks that depend on the data alone, and the chunks' sums are added in order, so the
/// result is the same to the last bit on any number of threads.
/// </summary>
internal sealed unsafe class Kernel
{
    private const int LeastChunk = 4096;
    private const int MostChunks = 64;
    private const int Scalars = 2;

    private readonly KernelRows design;
    private readonly TailGuard? guard;
    private readonly KernelColumns columns;
    private readonly DependenceColumns? dependence;
    private readonly int stratumLength;
    private readonly int dependenceStart;
    private readonly int ownStart;
    private readonly int ownStrips;
    private readonly int gramStart;
    private readonly int chunkRows;
    private readonly int threads;
    private readonly ChunkRunner? runner;

    // For each chunk: the value and an edge count; each dependence's three sums and shared information; a formula's own sums;
    // the terms' own sums; the score; the information.
    private readonly double[][] sums;
    private RowTerms? terms;
    private bool information;

    /// <summary>Prepares passes over a design. Without a link, the terms see the predictors alone.</summary>
    /// <remarks>Terms with parameters of their own get some more sums, and some more strips in <see cref="Block.Own"/>.</remarks>
    public Kernel(KernelRows design, Link? link, int maxThreads, (int Sums, int Strips) own = default)
    {
        this.design = design;
        guard = link is null ? null : new TailGuard(link);
        columns = new(design);
        int slots = columns.Slots;
        stratumLength = 3 + slots;
        dependence = link is null || design.Dependence is null ? null : new(design.Dependence, OrganStrips);
        dependenceStart = Scalars + design.Dependences * stratumLength;
        ownStart = dependenceStart + (dependence?.Sums ?? 0);
        ownStrips = own.Strips;
        gramStart = ownStart + own.Sums + slots;
        Theta = dependence?.Zeta ?? new double[design.Strata];

        // A chunk's sums must stay small beside its rows.
        int sumsByRows = design.Dependences + Math.Max(columns.Padded, slots * slots / Math.Max(columns.Padded, 32));
        chunkRows = Math.Max(Math.Max(LeastChunk, 32 * sumsByRows), design.Rows / MostChunks + 1);
        chunkRows = design.Rows < 4 * LeastChunk ? int.MaxValue / 2 : (chunkRows + Simd.Rows - 1) / Simd.Rows * Simd.Rows;
        sums = new double[Math.Max(1, (design.Rows + chunkRows - 1) / chunkRows)][];
        for (int chunk = 0; chunk < sums.Length; chunk++)
        {
            sums[chunk] = new double[gramStart + slots * slots];
        }

        threads = maxThreads;
        runner = sums.Length > 1 ? new ChunkRunner(RunChunk) : null;
    }

    /// <summary>The coefficients of the next pass, perhaps padded with zeros.</summary>
    public double[] Beta => columns.Beta;

    /// <summary>Each stratum's working dependence for the next pass, or the coefficients of its formula.</summary>
    public double[] Theta { get; }

    public TailGuard Guard => guard!;

    private int OrganStrips => (design.Second is null ? 1 : 2) * columns.Padded;

    public double Value => sums[0][0];

    public bool OnEdge => sums[0][1] > 0;

    public ReadOnlySpan<double> Score => columns.InDesignOrder(sums[0], gramStart - columns.Slots, 0, design.Width);

    /// <summary>A stratum's dependence score, squared scores and information, then its information shared with each coefficient.</summary>
    public ReadOnlySpan<double> Stratum(int stratum) => columns.InDesignOrder(sums[0], Scalars + stratum * stratumLength, 3, design.Width);

    /// <summary>The score of a formula's coefficients. What each shares with the rates' is in <see cref="Stratum"/>.</summary>
    public ReadOnlySpan<double> FormulaScore => sums[0].AsSpan(dependenceStart, dependence!.Width);

    /// <summary>The sums that <see cref="RowTerms.Accumulate"/> made.</summary>
    public ReadOnlySpan<double> Own => sums[0].AsSpan(ownStart..(gramStart - columns.Slots));

    public double FormulaInformation(int k, int l) => sums[0][dependenceStart + (1 + Math.Max(k, l)) * dependence!.Padded + Math.Min(k, l)];

    public void CopyInformation(Matrix target)
    {
        for (int i = 0; i < design.Width; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                int a = columns.SlotOf(i);
                int b = columns.SlotOf(j);
                target[i, j] = target[j, i] = sums[0][gramStart + Math.Max(a, b) * columns.Slots + Math.Min(a, b)];
            }
        }
    }

    public void Run(RowTerms rowTerms, bool withInformation)
    {
        Prepare(rowTerms, withInformation);
        if (runner is null)
        {
            RunChunk(0);
            return;
        }

        runner.Run(sums.Length, threads);
        for (int chunk = 1; chunk < sums.Length; chunk++)
        {
            Vectors.AddScaled(sums[0], 1, sums[chunk].AsSpan(0, information ? sums[0].Length : gramStart));
        }
    }

    /// <summary>Shows each block to a visitor, in order, once its terms are filled. Without terms, only the first predictors are.</summary>
    public void Visit(RowTerms? rowTerms, bool withInformation, Action<Block> visitor)
    {
        Prepare(rowTerms, withInformation);
        Walk(0, design.Rows, null, visitor);
    }

    private void Prepare(RowTerms? rowTerms, bool withInformation)
    {
        terms = rowTerms;
        information = withInformation;
        columns.TakeBeta();
    }

    private void RunChunk(int chunk)
    {
        Array.Clear(sums[chunk], 0, information ? sums[chunk].Length : gramStart);
        fixed (double* totals = sums[chunk])
        {
            Walk(chunk * chunkRows, (int)Math.Min(design.Rows, (chunk + 1L) * chunkRows), totals, null);
        }
    }

    private void Walk(int from, int to, double* totals, Action<Block>? visitor)
    {
        int covariates = OrganStrips + (dependence?.Padded ?? 0);
        Block block = Block.Rent(covariates + ownStrips);
        block.Own = block.Covariates + covariates * Simd.Stride;
        foreach (Segment segment in design.Segments)
        {
            block.Segment = segment;
            block.TwoOrgans = design.Second is not null && !segment.Lone;
            block.Theta = dependence is null ? Theta[segment.Stratum] : null;
            int end = Math.Min(to, segment.Start + segment.Count);
            for (int start = Math.Max(from, segment.Start); start < end; start += Simd.Rows)
            {
                block.Start = start;
                block.Rows = Math.Min(Simd.Rows, end - start);
                block.Count = (block.Rows + Simd.Width - 1) & -Simd.Width;
                Compute(block);
                if (visitor is null)
                {
                    Accumulate(block, totals);
                }
                else
                {
                    visitor(block);
                }
            }
        }

        block.Return();
    }

    private void Compute(Block block)
    {
        if (terms is null)
        {
            columns.Pack(0, block);
            dependence?.Pack(block);
            return;
        }

        TermStrip strip = block.Terms;
        DesignLoops.LookAhead(design, block);
        DesignLoops.Copy(design.Outcome, 0, block, strip.Outcome);
        DesignLoops.Copy(design.Weight, 1, block, strip.Weight);
        new Span<double>(strip.Weight + block.Rows, block.Count - block.Rows).Clear();
        columns.Pack(0, block);
        bool firstHeld = guard?.Fill(block.First, block.Count, block.Lookahead(0)) == true;
        bool secondHeld = false;
        if (block.TwoOrgans)
        {
            columns.Pack(1, block);
            secondHeld = guard?.Fill(block.Second, block.Count, block.Lookahead(0)) == true;
            if (firstHeld || secondHeld)
            {
                guard!.KeepRatios(block.First, firstHeld, block.Second, secondHeld, block.Count);
                firstHeld = secondHeld = true;
            }
        }

        if (!block.Segment.Lone)
        {
            dependence?.Pack(block);
        }

        block.Sums = default;
        terms.Compute(block, information);
        if (firstHeld)
        {
            guard!.Correct(block, block.First, strip.U1, strip.W11, strip.C1);
        }

        if (secondHeld)
        {
            guard!.Correct(block, block.Second, strip.U2, strip.W22, strip.C2);
        }
    }

    private void Accumulate(Block block, double* totals)
    {
        double* stratum = totals + Scalars + block.Segment.Stratum * stratumLength;
        totals[0] += block.Sums.Value;
        totals[1] += block.Sums.OnEdge ? 1 : 0;
        stratum[0] += block.Sums.Score;
        stratum[1] += block.Sums.Squares;
        stratum[2] += block.Sums.Information;

        TermStrip strip = block.Terms;
        AddOrgan(0, strip.U1, strip.C1, strip.W11);
        if (block.TwoOrgans)
        {
            AddOrgan(1, strip.U2, strip.C2, strip.W22);
        }

        terms!.Accumulate(block, columns, information, totals + ownStart);
        if (!block.Segment.Lone)
        {
            dependence?.Accumulate(block, information, totals + dependenceStart);
        }

        void AddOrgan(int organ, double* score, double* cross, double* weight)
        {
            columns.AddProducts(organ, score, block, totals + gramStart - columns.Slots);
            if (information)
            {
                columns.AddGram(organ, weight, block.TwoOrgans ? strip.W12 : null, block, totals + gramStart);
                if (block.Sums.Information != 0)
                {
                    AddShared(organ, cross, block, stratum + 3);
                }
            }
        }
    }

    /// <summary>
    /// Adds the information that an organ's coefficients share with the dependence, or with each coefficient of its formula.
    /// </summary>
    private void AddShared(int organ, double* cross, Block block, double* sums)
    {
        columns.AddProducts(organ, cross, block, sums);
        for (int k = 1; k < dependence?.Width; k++)
        {
            Strips.Multiply(cross, dependence.Column(block, k), block.Spare, block.Count);
            columns.AddProducts(organ, block.Spare, block, sums + k * stratumLength);
        }
    }
}
