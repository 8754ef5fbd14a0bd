namespace BilateralModels.Fitters;

/// <summary>Finds the highest point of one likelihood under any linear restriction. It is safe to call from several threads.</summary>
internal interface IMaximizer
{
    /// <summary>The maximum, or null when no valid point meets the restriction.</summary>
    /// <remarks>Any point given as near the answer need not be valid. Cancellation stops the search between steps.</remarks>
    Solution? Maximize(Restriction? restriction, double[]? near, CancellationToken cancellation);
}
