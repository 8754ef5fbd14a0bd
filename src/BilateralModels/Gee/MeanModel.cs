namespace BilateralModels.Gee;

/// <summary>A family with a link, as a pass over the rows uses them.</summary>
/// <param name="Family">The family.</param>
/// <param name="Link">The link.</param>
/// <param name="LoneCode">What the response adds to a value in the code of a lone row.</param>
/// <param name="Unit">The scale that the variance is taken at, so that residuals are near 1 in any units.</param>
internal readonly unsafe record struct MeanModel(Family Family, Link Link, double LoneCode, double Unit = 1)
{
    // A mean that must be positive is held at the first in a far tail, and at the second where its link reaches 0.
    private const double FarFloor = 1e-100, EndFloor = 1e-10;

    /// <summary>Whether the variance vanishes at both 0 and 1. The kernel then fills the rates itself, and keeps them off both.</summary>
    public bool IsBinomial => Family.Variance.Binomial > 0;

    public VarianceFunction Variance => Family.Variance.Times(Unit);

    public double QuasiLikelihood(double response, LinkValue mean) => Family.QuasiLikelihood(response, mean) / Unit;

    /// <summary>The Pearson residual, and the mean's slope over the same standard deviation.</summary>
    [MethodImpl(Simd.Inline)]
    public static T Residual<T>(OrganStrip organ, nint i, T response, VarianceFunction variance, out T slope)
        where T : struct, ILanes<T>
    {
        T mean = T.Load(organ.Rate + i);
        T complement = T.Load(organ.Complement + i);
        T inverse = 1 / T.Sqrt(T.MultiplyAdd(mean, T.MultiplyAdd(complement, variance.Binomial, variance.Linear), variance.Constant));
        slope = T.Load(organ.Slope + i) * inverse;

        // The complement keeps the digits of a rate near 1.
        return (variance.Binomial > 0 ? T.IfLess(response, 0.5, 0 - mean, complement) : response - mean) * inverse;
    }

    /// <summary>Fills a block's means from its predictors, unless the kernel has.</summary>
    public void Fill(Block block)
    {
        for (int side = 0; !IsBinomial && side < (block.TwoOrgans ? 2 : 1); side++)
        {
            OrganStrip organ = side == 0 ? block.First : block.Second;
            Link.Fill(organ, block.Count, 0, block.Lookahead(0));
            bool ends = double.IsFinite(Link.Domain.Lower);
            double floor = ends ? EndFloor : FarFloor;
            bool held = Family.Variance.Constant == 0 && Extremes.Of(organ.Rate, block.Count).Least < floor;
            for (int i = 0; held && i < block.Count; i++)
            {
                organ.Slope[i] = organ.Rate[i] < floor && !ends ? floor * Link.FarTail(organ.Eta[i]).Hazard : organ.Slope[i];
                organ.Rate[i] = Math.Max(organ.Rate[i], floor);
            }

            block.Sums.OnEdge |= held && ends;
        }
    }
}
