namespace BilateralModels.Likelihoods;

/// <summary>What other data, with their own parameters at their best, add to the likelihood of a dependence that they share.</summary>
internal interface IDependenceTerm
{
    /// <summary>Their log-likelihood, its slope, and their expected information, at a working dependence. It is safe for threads.</summary>
    (double Value, double Slope, double Information) At(double theta);
}
