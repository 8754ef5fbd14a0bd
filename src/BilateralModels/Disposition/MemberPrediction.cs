namespace BilateralModels.Disposition;

/// <summary>What a disposition fit predicts for one row of a table. Its numbers are NaN where the row lacks a covariate.</summary>
public sealed record MemberPrediction
{
    internal MemberPrediction(Interval risk, double disposition, double cluster, double subgroup)
    {
        Risk = risk;
        Disposition = disposition;
        ClusterRelativeDisposition = cluster;
        SubgroupRelativeDisposition = subgroup;
    }

    /// <summary>The chance that the member is affected, with Wald limits found on the logit scale.</summary>
    public Interval Risk { get; }

    /// <summary>False when there is no risk to give. The note of <see cref="Risk"/> then says why.</summary>
    public bool IsAvailable => !double.IsNaN(Risk.Estimate);

    /// <summary>δ: the member's risk once a relative in the same subgroup, or without nesting in the same cluster, is affected.</summary>
    public double Disposition { get; }

    /// <summary>
    /// α₀ of the member's cluster. Below 1 the outcome runs in families, and above 1 it spreads more evenly than by chance.
    /// </summary>
    public double ClusterRelativeDisposition { get; }

    /// <summary>α of the member's subgroup, which is 1 without nesting.</summary>
    public double SubgroupRelativeDisposition { get; }
}
