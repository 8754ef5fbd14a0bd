namespace BilateralModels.Bayes;

/// <summary>The mean rate of some organs at any coefficients, as the value of a pass of the kernel.</summary>
internal sealed unsafe class RateAverage(string[] names, OrganColumns organs, double[] shares, Link link, int threads) : RowTerms
{
    private readonly (double Lower, double Upper) domain = link.Domain;
    private readonly Kernel kernel = new(
        KernelRows.Arrange(names, organs, null, Array.ConvertAll(shares, _ => (double)Outcomes.LoneUnaffected), shares, null, 1),
        link, threads);

    /// <summary>Whether any predictor so far has been beyond the link's domain.</summary>
    public bool LeftDomain { get; private set; }

    public double At(ReadOnlySpan<double> coefficients)
    {
        coefficients.CopyTo(kernel.Beta);
        kernel.Run(this, withInformation: false);
        return Math.Min(kernel.Value, 1);
    }

    public override void Compute(Block block, bool information)
    {
        // Without a score, a rate that is held at its floor adds no correction to the value.
        new Span<double>(block.Terms.U1, block.Count).Clear();
        block.Sums.Value = Vectors.Dot(new(block.Terms.Weight, block.Rows), new(block.First.Rate, block.Rows));
        (double least, double most) = Extremes.Of(block.First.Eta, block.Count);
        if (least < domain.Lower - Tolerances.Cancellation || most > domain.Upper + Tolerances.Cancellation)
        {
            LeftDomain = true;
        }
    }
}
