namespace BilateralModels.Bayes;

/// <summary>A normal prior for one parameter, in place of its default.</summary>
public sealed record NormalPrior
{
    // Beyond these the prior's precision, or its product with a column's units, leaves the range of a double.
    private const double LeastDeviation = 1e-100, MostDeviation = 1e100;

    /// <summary>States a prior on the scale of the link, per unit of the coefficient's column.</summary>
    /// <param name="name">A coefficient as reports name it, or a dependence on its link's scale, such as <c>atanh(rho)</c>.</param>
    /// <param name="mean">The prior's mean.</param>
    /// <param name="standardDeviation">Its standard deviation, not its variance.</param>
    /// <exception cref="ArgumentOutOfRangeException">A number is not finite, or the standard deviation is not positive.</exception>
    public NormalPrior(string name, double mean, double standardDeviation)
    {
        ArgumentNullException.ThrowIfNull(name);
        Name = name;
        Mean = double.IsFinite(mean) ? mean : throw new ArgumentOutOfRangeException(nameof(mean), mean, "A prior's mean must be finite.");
        StandardDeviation = standardDeviation is >= LeastDeviation and <= MostDeviation ? standardDeviation
            : throw new ArgumentOutOfRangeException(
                nameof(standardDeviation), standardDeviation,
                "A prior's standard deviation must be positive and finite. For a log odds ratio, 2.5 is already mild.");
    }

    /// <summary>The parameter.</summary>
    public string Name { get; }

    /// <summary>The prior's mean.</summary>
    public double Mean { get; }

    /// <summary>Its standard deviation.</summary>
    public double StandardDeviation { get; }
}
