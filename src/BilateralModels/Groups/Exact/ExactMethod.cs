namespace BilateralModels.Groups;

/// <summary>How an exact test removes the unknown cell probabilities that all groups share under the null hypothesis.</summary>
public enum ExactMethod
{
    /// <summary>Holds the column totals fixed. The quickest, and never above its level.</summary>
    Conditional,

    /// <summary>E: uses their estimates. Close to its level, but it may exceed it.</summary>
    Estimated,

    /// <summary>M: takes the supremum over all of them. Never above its level.</summary>
    Maximized,

    /// <summary>E+M: as M, with tables ordered by their E p-values. Never above its level, and usually the most powerful.</summary>
    EstimatedMaximized,

    /// <summary>Takes the supremum over a 1 − ε confidence set, and adds ε. Never above its level.</summary>
    BergerBoos,
}
