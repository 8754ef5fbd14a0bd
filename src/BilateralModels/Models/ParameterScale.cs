namespace BilateralModels.Models;

/// <summary>The values that a parameter can take, and the working scale on which it is fitted and its Wald limits are found.</summary>
/// <param name="Lower">The least value.</param>
/// <param name="Upper">The greatest.</param>
/// <param name="IsLog">Whether the working value is the logarithm, and not the value itself.</param>
internal sealed record ParameterScale(double Lower, double Upper, bool IsLog = false)
{
    public static ParameterScale Real { get; } = new(double.NegativeInfinity, double.PositiveInfinity);

    public static ParameterScale Chance { get; } = new(0, 1);

    /// <summary>A correlation, or a difference of two chances.</summary>
    public static ParameterScale Signed { get; } = new(-1, 1);

    public static ParameterScale Ratio { get; } = new(0, double.PositiveInfinity, IsLog: true);

    public double ToWorking(double value) => IsLog ? Math.Log(value) : value;

    public double ToNatural(double working) => Math.Clamp(IsLog ? Math.Exp(working) : working, Lower, Upper);

    /// <summary>Limits that lie equally far from a value on the working scale, from a reach on the natural one, cut to the range.</summary>
    public (double Lower, double Upper) Limits(double value, double reach) => IsLog
        ? (value / Math.Exp(reach / value), value * Math.Exp(reach / value))
        : (double.MaxNative(Lower, value - reach), double.MinNative(Upper, value + reach));

    /// <summary>The derivative of a value in its working value.</summary>
    public double Slope(double value) => IsLog ? value : 1;
}
