namespace BilateralModels.Mixed;

/// <summary>A link averaged over a normal intercept: the mean rate of many units that share a predictor.</summary>
internal sealed class AveragedLink(Link link, double deviation) : Link
{
    // The link grows steeper in the node as the deviation grows. These counts keep nine digits of a logit up to a deviation of 4.
    private readonly GaussHermite rule = GaussHermite.Of(deviation == 0 ? 1 : deviation < 1 ? 32 : deviation < 2 ? 64 : 192);

    public override string Name => link.Name;

    public override LinkValue Evaluate(double eta) => Evaluate(eta, out _);

    /// <summary>The mean rate, and its slope in the standard deviation.</summary>
    public LinkValue Evaluate(double eta, out double byDeviation)
    {
        double rate = 0;
        double complement = 0;
        double slope = 0;
        byDeviation = 0;
        for (int k = 0; k < rule.Nodes.Length; k++)
        {
            LinkValue value = link.Evaluate(eta + deviation * rule.Nodes[k]);
            double weight = rule.Weights[k];
            rate = rate + weight * value.Rate;
            complement = complement + weight * value.Complement;
            slope = slope + weight * value.Slope;
            byDeviation += weight * value.Slope * rule.Nodes[k];
        }

        return new(rate / (rate + complement), complement / (rate + complement), slope);
    }
}
