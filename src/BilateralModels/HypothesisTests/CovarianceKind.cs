namespace BilateralModels.HypothesisTests;

/// <summary>Where standard errors and Wald tests come from.</summary>
public enum CovarianceKind
{
    /// <summary>The inverse of the expected information, which trusts the model.</summary>
    ModelBased,

    /// <summary>The sandwich of subjects' scores, which holds when the dependence is modelled wrongly.</summary>
    Sandwich,

    /// <summary>The sandwich with the small-sample correction of Mancl and DeRouen (2001). For GEE only.</summary>
    ManclDeRouen,

    /// <summary>
    /// The sandwich for few or unequal subjects or clusters: Bell and McCaffrey's (2002) CR2, with t limits on Satterthwaite's degrees of
    /// freedom for each contrast, and Pustejovsky and Tipton's (2018) F test for several. A survey design may have clusters and weights,
    /// but no strata.
    /// </summary>
    SmallSample,
}
