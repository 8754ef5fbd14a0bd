using BilateralModels.Bayes;

namespace BilateralModels.Plots;

public sealed partial class Plot
{
    /// <summary>Each chain's draws in order. Chains that have mixed overlap in one level band.</summary>
    /// <param name="estimate">A parameter of a <see cref="Posterior"/>, or any rate, difference or ratio from it.</param>
    /// <exception cref="ArgumentException">Its draws are not finite.</exception>
    public static Plot Trace(PosteriorEstimate estimate) => PosteriorPlots.Trace(Given(estimate));

    /// <summary>
    /// The smoothed density of the draws, shaded between the credible limits, with each chain's own as a thin line. A positive quantity
    /// with a long upper tail is drawn on a log scale.
    /// </summary>
    /// <param name="estimate">A parameter of a <see cref="Posterior"/>, or any rate, difference or ratio from it.</param>
    /// <param name="level">The chance between the limits.</param>
    /// <exception cref="ArgumentException">Its draws are not finite or are all equal, or the level is not between 0 and 1.</exception>
    public static Plot Density(PosteriorEstimate estimate, double level = 0.95) => PosteriorPlots.Density(Given(estimate), level);
}
