namespace BilateralModels.Gee;

/// <summary>
/// The correlation that GEE weighs a subject's responses by. With a row for each of two organs, all but Independent are one.
/// </summary>
public enum WorkingCorrelation
{
    /// <summary>One correlation, estimated from the Pearson residuals.</summary>
    Exchangeable,

    /// <summary>None. The estimates are those of an ordinary regression.</summary>
    Independent,

    /// <summary>One correlation within an organ or subgroup, and another between them.</summary>
    Nested,

    /// <summary>For visits: α between an organ's successive visits, α² for those two apart and so on, times ρ between the organs.</summary>
    Autoregressive,

    /// <summary>For visits: a correlation for each pair of places in the schedule.</summary>
    Unstructured,
}

/// <summary>The variance that GEE weighs a response by.</summary>
public enum WorkingVariance
{
    /// <summary>π(1 − π).</summary>
    Binomial,

    /// <summary>π. With the log link this is the modified Poisson regression of Zou and Donner (2013), whose rates may pass 1.</summary>
    /// <remarks>On <see cref="MeasuredData"/> it makes the response a count, whose variance is a multiple of its mean.</remarks>
    Poisson,

    /// <summary>One variance for all, which suits a measurement. It is for <see cref="MeasuredData"/>.</summary>
    Constant,
}

/// <summary>The working correlation of one class of pairs of responses.</summary>
public sealed record PairCorrelation
{
    internal PairCorrelation(string name, double estimate, double pairs)
    {
        Name = name;
        Estimate = estimate;
        Pairs = pairs;
    }

    /// <summary>Which pairs are in the class.</summary>
    public string Name { get; }

    /// <summary>The moment estimate.</summary>
    public double Estimate { get; }

    /// <summary>The number of those pairs over all subjects, by weight.</summary>
    public double Pairs { get; }
}
