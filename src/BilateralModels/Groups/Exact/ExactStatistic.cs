namespace BilateralModels.Groups;

/// <summary>The statistic by which an exact or Monte Carlo test orders tables.</summary>
public enum ExactStatistic
{
    /// <summary>The score statistic, which is the default.</summary>
    Score,

    /// <summary>The likelihood-ratio statistic. Every table is fitted, so it suits small tables.</summary>
    LikelihoodRatio,

    /// <summary>
    /// The Wald statistic. Every table is fitted, so it suits small tables. Where a contrast of the rates has no variance it is
    /// taken at its limit, which is infinite unless that contrast is 0.
    /// </summary>
    Wald,

    /// <summary>The Rosner-type statistic, which is undefined with lone organs.</summary>
    RosnerType,
}
