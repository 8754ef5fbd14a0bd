namespace BilateralModels.Numerics;

/// <summary>
/// What an estimate over its standard error is referred to: the normal, or t when the variance has few degrees of freedom.
/// </summary>
internal sealed class WaldLaw(double degreesOfFreedom)
{
    // The last level and its multiplier, which a million predictions share. A reference is replaced whole, so threads cannot tear it.
    private Tuple<double, double>? last;

    public static WaldLaw Normal { get; } = new(double.PositiveInfinity);

    public double DegreesOfFreedom => degreesOfFreedom;

    public bool IsNormal => double.IsPositiveInfinity(degreesOfFreedom);

    public double TwoSided(double ratio) => IsNormal ? 2 * Tails.Normal(Math.Abs(ratio)) : Tails.F(ratio * ratio, 1, degreesOfFreedom);

    /// <summary>The multiplier of a two-sided interval. Refuses a level outside (0, 1).</summary>
    public double Multiplier(double level)
    {
        double normal = Tails.AnyMultiplier(level);
        if (IsNormal)
        {
            return normal;
        }

        Tuple<double, double>? known = last;
        if (known?.Item1 != level)
        {
            known = Tuple.Create(level, Tails.Critical(TwoSided, 1 - level, normal));
            last = known;
        }

        return known.Item2;
    }
}
