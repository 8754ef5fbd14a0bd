namespace BilateralModels.Models;

/// <summary>The values that a parameter can take, and the working scale on which it is fitted and its Wald limits are found.</summary>
/// <remarks>The link gives the working value.</remarks>
internal sealed record ParameterScale(double Lower, double Upper, DependenceLink Link = DependenceLink.Identity)
{
    public static ParameterScale Real { get; } = new(double.NegativeInfinity, double.PositiveInfinity);

    public static ParameterScale Chance { get; } = new(0, 1);

    /// <summary>A correlation, or a difference of two chances.</summary>
    public static ParameterScale Signed { get; } = new(-1, 1);

    public static ParameterScale Ratio { get; } = Of(DependenceLink.Log);

    /// <summary>The standard deviation of a random intercept. Far beyond a predictor's usual range, no quadrature can follow it.</summary>
    public static ParameterScale Deviation { get; } = new(0, double.PositiveInfinity) { Horizon = 20 };

    /// <summary>The distance from the estimate beyond which a limit is taken as the end of the range, if the scale sets one.</summary>
    public double? Horizon { get; private init; }

    /// <summary>Whether the working value is not the value itself. The range's ends then lie at infinity.</summary>
    public bool IsTransformed => Link != DependenceLink.Identity;

    /// <summary>The whole range of a link.</summary>
    public static ParameterScale Of(DependenceLink link) => link switch
    {
        DependenceLink.Log => new(0, double.PositiveInfinity, link),
        DependenceLink.Logit => new(0, 1, link),
        DependenceLink.Atanh => new(-1, 1, link),
        _ => Real,
    };

    /// <summary>What the working value of a parameter is called, such as log(psi).</summary>
    public string WorkingName(string name) => IsTransformed ? $"{Link.ToString().ToLowerInvariant()}({name})" : name;

    public double ToWorking(double value) => Link switch
    {
        DependenceLink.Log => Math.Log(value),
        DependenceLink.Logit => Math.Log(value / (1 - value)),
        DependenceLink.Atanh => Math.Atanh(value),
        _ => value,
    };

    public double ToNatural(double working) => Link switch
    {
        DependenceLink.Log => Math.Exp(working),
        DependenceLink.Logit => 1 / (1 + Math.Exp(-working)),
        DependenceLink.Atanh => Math.Tanh(working),
        _ => Math.Clamp(working, Lower, Upper),
    };

    /// <summary>Limits that lie equally far from a value on the working scale, from a reach on the natural one, cut to the range.</summary>
    public (double Lower, double Upper) Limits(double value, double reach) => IsTransformed
        ? (ToNatural(ToWorking(value) - reach / Slope(value)), ToNatural(ToWorking(value) + reach / Slope(value)))
        : (double.MaxNative(Lower, value - reach), double.MinNative(Upper, value + reach));

    /// <summary>The derivative of a value in its working value.</summary>
    public double Slope(double value) => Link switch
    {
        DependenceLink.Log => value,
        DependenceLink.Logit => value * (1 - value),
        DependenceLink.Atanh => (1 - value) * (1 + value),
        _ => 1,
    };
}
