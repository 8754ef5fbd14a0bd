namespace BilateralModels.Likelihoods;

/// <summary>
/// The stage of a pass that turns a block's rates and outcomes into its <see cref="TermStrip"/> and <see cref="BlockSums"/>.
/// </summary>
internal abstract unsafe class RowTerms
{
    public abstract void Compute(Block block, bool information);

    /// <summary>Adds a block to the sums that these terms keep for parameters of their own. See <see cref="Kernel.Own"/>.</summary>
    public virtual void Accumulate(Block block, KernelColumns columns, bool information, double* sums)
    {
    }
}
