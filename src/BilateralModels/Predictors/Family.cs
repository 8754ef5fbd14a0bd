namespace BilateralModels.HypothesisTests;

/// <summary>What a fit's response is.</summary>
public enum ResponseKind
{
    /// <summary>Affected or not. Its means are chances.</summary>
    YesNo,

    /// <summary>An ordered grade. Its means are the chances of some grade or above.</summary>
    Grade,

    /// <summary>Any number.</summary>
    Measurement,

    /// <summary>A whole number from 0 up.</summary>
    Count,
}

/// <summary>The variance of a response at a mean μ, up to a scale: Constant + μ·(Linear + Binomial·(1 − μ)).</summary>
internal readonly record struct VarianceFunction(double Constant = 0, double Linear = 0, double Binomial = 0)
{
    public double At(double mean) => Constant + mean * (Linear + Binomial * (1 - mean));

    public VarianceFunction Times(double scale) => new(scale * Constant, scale * Linear, scale * Binomial);
}

/// <summary>What a regression needs to know of a kind of response.</summary>
/// <param name="Kind">The response.</param>
/// <param name="Range">The values that its mean can take, and the scale on which the limits of a mean are found.</param>
/// <param name="Variance">Its variance.</param>
/// <param name="QuasiLikelihood">The integral of a response's residual over that variance, up to a mean.</param>
/// <param name="Effects">The links under which a difference between predictors has a name, or its exponential has.</param>
/// <param name="RatioRemedy">What to do for ratios under any other link.</param>
internal sealed record Family(
    ResponseKind Kind, ParameterScale Range, VarianceFunction Variance, Func<double, LinkValue, double> QuasiLikelihood,
    (Link Link, string Name)[] Effects, string RatioRemedy)
{
    public static Family Binomial { get; } = new(
        ResponseKind.YesNo,
        ParameterScale.Of(DependenceLink.Logit),
        new(Binomial: 1),
        (y, mean) => Math.Log(y > 0 ? mean.Rate : mean.Complement),
        [(Link.Logit, "Odds ratio"), (Link.Log, "Risk ratio"), (Link.CLogLog, "Hazard ratio"), (Link.Identity, "Risk difference")],
        "Use Link.Logit for odds ratios or Link.Log for risk ratios, or Standardize for ratios of rates under any link.");

    public static Family Cumulative { get; } = Binomial with { Kind = ResponseKind.Grade };

    /// <summary>A yes/no response under the Poisson variance (Zou and Donner 2013), whose fitted rates may pass 1.</summary>
    public static Family ModifiedPoisson { get; } =
        Binomial with { Variance = new(Linear: 1), QuasiLikelihood = (y, mean) => (y > 0 ? Math.Log(mean.Rate) : 0) - mean.Rate };

    public static Family Normal { get; } = new(
        ResponseKind.Measurement,
        ParameterScale.Real,
        new(Constant: 1),
        (y, mean) => -(y - mean.Rate) * (y - mean.Rate) / 2,
        [(Link.Identity, "Mean difference"), (Link.Log, "Ratio of means")],
        "They are differences between means, which Tabulate shows. For ratios of means, use Link.Log.");

    public static Family Poisson { get; } = new(
        ResponseKind.Count,
        ParameterScale.Ratio,
        new(Linear: 1),
        (y, mean) => (y > 0 ? y * Math.Log(mean.Rate / y) : 0) - (mean.Rate - y),
        [(Link.Identity, "Mean difference"), (Link.Log, "Rate ratio")],
        "For rate ratios, use Link.Log.");

    /// <summary>Whether the mean is the chance of an event. Its scale is then 1, and is not estimated.</summary>
    public bool IsChance => Kind is ResponseKind.YesNo or ResponseKind.Grade;

    /// <summary>What results call the mean.</summary>
    public string Mean => IsChance ? "rate" : "mean";

    /// <summary>The values that a difference between two means can take.</summary>
    public ParameterScale Differences => IsChance ? ParameterScale.Signed : ParameterScale.Real;

    /// <summary>The words for a mean that a link has taken beyond its range.</summary>
    public string OutOfRange => IsChance ? "rate outside 0 to 1" : "mean below 0";

    /// <summary>The measure of a formula's effects. An offset makes a risk into a rate for each unit of follow-up.</summary>
    public EffectMeasure MeasureUnder(Link link, Formula formula)
    {
        bool followed = IsChance && Array.Exists(formula.Variables, variable => variable.Kind == VariableKind.Offset);
        string? name = followed && link == Link.Log ? "Rate ratio" : Array.Find(Effects, effect => effect.Link == link).Name;
        return new(name ?? "Coefficient", name is not null && link != Link.Identity, $"the {link.Name} link")
        {
            Remedy = RatioRemedy,
            Proviso = !followed || link != Link.CLogLog ? ""
                : "These are hazard ratios only if follow-up does not end at the event: the offset must be the time for which an organ "
                    + "would have been watched whatever happened. Times to the event need Cox's model.",
        };
    }

    /// <summary>The predictors at which a link takes the mean to the ends of its range.</summary>
    public (double Lower, double Upper) DomainOf(Link link) =>
        IsChance ? link.Domain : (Range.Lower == 0 ? link.Domain.Lower : double.NegativeInfinity, double.PositiveInfinity);
}
