namespace BilateralModels.Likelihoods;

/// <summary>A block's log-likelihood, and the score, squared scores and information of its dependence parameter.</summary>
internal struct BlockSums
{
    public double Value;
    public double Score;
    public double Squares;
    public double Information;

    /// <summary>Whether some row touches or crosses a constraint.</summary>
    public bool OnEdge;
}
