namespace BilateralModels.Likelihoods;

/// <summary>
/// The columns of a formula for the dependence as a pass uses them. They give each row its θ, and have sums of their own.
/// </summary>
/// <remarks>They are packed among a block's covariates from the given strip on.</remarks>
internal sealed unsafe class DependenceColumns(OrganColumns columns, int firstStrip)
{
    /// <summary>The coefficients of the next pass, padded with zeros.</summary>
    public double[] Zeta { get; } = new double[DesignLoops.Padded(columns.Stored.Length)];

    public int Width => columns.Stored.Length;

    public int Padded => Zeta.Length;

    /// <summary>The length of their sums: the score, and then the lower triangle of the information in a square.</summary>
    public int Sums => Padded + Padded * Padded;

    public double* Column(Block block, int k) => block.Covariates + (firstStrip + k) * Simd.Stride;

    public void Pack(Block block) => DesignLoops.Pack(columns, Zeta, block, Column(block, 0), block.Cells.Theta);

    public void Accumulate(Block block, bool information, double* sums)
    {
        Strips.Multiply(block.Terms.UTheta, block.Terms.Weight, block.Spare, block.Count);
        DesignLoops.AddProducts(block.Spare, Column(block, 0), Padded, block.Count, sums);
        if (information)
        {
            DesignLoops.AddGram(block.Terms.WTheta, Column(block, 0), null, null, Width, block, sums + Padded, Padded);
        }
    }
}
