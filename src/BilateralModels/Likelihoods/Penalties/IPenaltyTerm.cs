namespace BilateralModels.Likelihoods;

/// <summary>A penalty on a design's coefficients, whatever coordinates a fit puts them in.</summary>
internal interface IDesignPenalty
{
    /// <summary>For a quadratic penalty, the root of its curvature in each coefficient. Collinear columns can then be fitted.</summary>
    double[]? Stiffness => null;

    bool IsConcave => Stiffness is not null;

    IPenaltyTerm In(ScaledDesign design, Link link, int threads);
}

/// <summary>What a penalty adds to a log-likelihood. An instance serves one thread.</summary>
internal interface IPenaltyTerm
{
    bool IsConcave { get; }

    /// <summary>Adds to the value and the score and, when asked, the part of its curvature that counts as information.</summary>
    void Add(double[] point, Evaluation result, bool information);
}
