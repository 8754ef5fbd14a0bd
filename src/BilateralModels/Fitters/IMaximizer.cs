namespace BilateralModels.Fitters;

/// <summary>Finds the highest point of one likelihood under any linear restriction. It is safe to call from several threads.</summary>
internal interface IMaximizer
{
    /// <summary>The maximum, or null when no valid point meets the restriction.</summary>
    /// <param name="restriction">The equations, or null for none.</param>
    /// <param name="near">A point near the answer, if one is known. It need not be valid.</param>
    /// <param name="cancellation">Stops the search between steps.</param>
    Solution? Maximize(Restriction? restriction, double[]? near, CancellationToken cancellation);
}
