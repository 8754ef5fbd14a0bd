namespace BilateralModels.Regression;

/// <summary>What fits are ranked by.</summary>
public enum Criterion
{
    /// <summary>Akaike's criterion.</summary>
    Aic,

    /// <summary>Schwarz's criterion, with the number of subjects as the sample size.</summary>
    Bic,
}

/// <summary>A fit's place in a ranking.</summary>
public sealed record RankedFit
{
    internal RankedFit(RegressionFit fit, double difference, double weight)
    {
        Fit = fit;
        Difference = difference;
        Weight = weight;
    }

    /// <summary>The name of the model.</summary>
    public string Model => Fit.Regression.Model.Name;

    /// <summary>The name of the link.</summary>
    public string Link => Fit.Regression.Link.Name;

    /// <summary>Akaike's criterion.</summary>
    public double Aic => Fit.Aic;

    /// <summary>Schwarz's criterion.</summary>
    public double Bic => Fit.Bic;

    /// <summary>How far the criterion is above the best fit's.</summary>
    public double Difference { get; }

    /// <summary>exp(−<see cref="Difference"/>/2), as a share of its sum over the ranking.</summary>
    public double Weight { get; }

    /// <summary>The fit.</summary>
    public RegressionFit Fit { get; }

    /// <summary>The model, link and criteria in one line.</summary>
    public override string ToString() => Invariant($"{Model}, {Link}: AIC {Aic:F2}, BIC {Bic:F2}");
}
