namespace BilateralModels.Likelihoods;

/// <summary>
/// A design's covariates as a pass uses them. Most are packed into the block, and a wide factor is looked up. Sums over covariates have a
/// slot for each packed column, padded to a multiple of 4, and then one for each of the factor's.
/// </summary>
internal sealed unsafe class KernelColumns
{
    private readonly OrganColumns first;
    private readonly OrganColumns? second;
    private readonly WideFactor? factor;
    private readonly WideFactor? secondFactor;
    private readonly double[] packedBeta;

    public KernelColumns(KernelRows design)
    {
        first = design.First.Dense;
        second = design.Second?.Dense;
        factor = design.First.Factor;
        secondFactor = design.Second?.Factor;
        Padded = DesignLoops.Padded(first.Stored.Length);
        Slots = Padded + (factor?.Width ?? 0);
        packedBeta = new double[Padded];
        Beta = factor is null ? packedBeta : new double[design.Width];
    }

    /// <summary>The coefficients in the design's order, perhaps padded with zeros. <see cref="TakeBeta"/> must follow a change.</summary>
    public double[] Beta { get; }

    public int Padded { get; }

    public int Slots { get; }

    public int SlotOf(int column) =>
        factor is null || column < factor.Start ? column : factor.Covers(column) ? Padded + column - factor.Start : column - factor.Width;

    /// <summary>Some leading sums, and then one for each of so many of the design's columns.</summary>
    public ReadOnlySpan<double> InDesignOrder(double[] sums, int start, int leading, int width) =>
        factor is null ? sums.AsSpan(start, leading + width) : Reordered(sums, start, leading, width);

    public void TakeBeta()
    {
        if (factor is not null)
        {
            Beta.AsSpan(0, factor.Start).CopyTo(packedBeta);
            Beta.AsSpan(factor.Start + factor.Width).CopyTo(packedBeta.AsSpan(factor.Start));
        }
    }

    /// <summary>Brings the covariates of the first organ, 0, or of the second into the block, and fills its predictors.</summary>
    public void Pack(int organ, Block block)
    {
        double* eta = (organ == 0 ? block.First : block.Second).Eta;
        DesignLoops.Pack(organ == 0 ? first : second!, packedBeta, block, Packed(organ, block), eta);
        if (FactorOf(organ) is { } levels)
        {
            FactorLoops.AddToPredictors(levels, Beta, block, eta);
        }
    }

    /// <summary>Adds Σ value·x over an organ's covariates x.</summary>
    public void AddProducts(int organ, double* values, Block block, double* sums)
    {
        DesignLoops.AddProducts(values, Packed(organ, block), Padded, block.Count, sums);
        if (FactorOf(organ) is { } levels)
        {
            FactorLoops.AddProducts(levels, values, block, sums + Padded);
        }
    }

    /// <summary>Adds Σ (w·x + v·y)·xᵀ over an organ's covariates x and its fellow's y. Without a fellow v is null.</summary>
    public void AddGram(int organ, double* w, double* v, Block block, double* gram)
    {
        double* x = Packed(organ, block);
        DesignLoops.AddGram(w, x, v, Packed(1 - organ, block), first.Stored.Length, block, gram, Slots);
        if (FactorOf(organ) is { } levels)
        {
            FactorLoops.AddGram(levels, levels, x, first.Stored.Length, w, block, gram);
            if (v is not null)
            {
                FactorLoops.AddGram(FactorOf(1 - organ)!, levels, x, first.Stored.Length, v, block, gram);
            }
        }
    }

    /// <summary>Writes xᵀAx for each row's covariates x of an organ. A is symmetric, with a row and a column for each slot.</summary>
    public void Quadratic(int organ, Matrix a, Block block, double* target)
    {
        DesignLoops.Quadratic(a, Packed(organ, block), first.Stored.Length, block.Count, target);
        if (FactorOf(organ) is { } levels)
        {
            FactorLoops.AddToQuadratic(levels, a, Packed(organ, block), first.Stored.Length, block, target);
        }
    }

    private WideFactor? FactorOf(int organ) => organ == 0 ? factor : secondFactor;

    private double* Packed(int organ, Block block) => block.Covariates + organ * Padded * Simd.Stride;

    private double[] Reordered(double[] sums, int start, int leading, int width) =>
        Arrays.Make(leading + width, k => sums[start + (k < leading ? k : leading + SlotOf(k - leading))]);
}
