namespace BilateralModels.Ordinal;

/// <summary>The link 1 − h(−η), which gives the chance of a grade above a threshold from the predictor less that threshold.</summary>
internal sealed class UpperTailLink(Link lower) : Link
{
    public override string Name => lower.Name;

    /// <summary>A built-in link where there is one, so that its ratios keep their name.</summary>
    public static Link Of(Link link) =>
        link == Logit ? link : link == CLogLog ? LogLog : link == LogLog ? CLogLog : new UpperTailLink(link);

    public override LinkValue Evaluate(double eta)
    {
        (double below, double above, double slope) = lower.Evaluate(-eta);
        return new(above, below, slope);
    }
}
