namespace BilateralModels.HypothesisTests;

/// <summary>Zou and Donner's (2008) limits for a difference of two rates, which keep the skew of each rate's own logit limits.</summary>
internal static class RateDifference
{
    /// <summary>Replaces the Wald limits and p-value of one rate less another, unless either rate has no limits of its own.</summary>
    public static Interval Combine(Interval wald, Interval first, Interval second, WaldLaw law)
    {
        static bool HasLimits(Interval rate) => rate is { Estimate: > 0 and < 1, StandardError: > 0 and < double.PositiveInfinity };
        if (!HasLimits(first) || !HasLimits(second))
        {
            return wald;
        }

        double a = first.StandardError;
        double b = second.StandardError;
        double correlation = Math.Clamp((a * a + b * b - wald.StandardError * wald.StandardError) / (2 * a * b), -1, 1);

        // How far the difference reaches at a multiplier, upward if that is positive.
        double Reach(double z)
        {
            double own = Shift(first, z);
            double other = Shift(second, -z);
            return Math.Sqrt(Math.Max(0, own * own + other * other - 2 * correlation * own * other));
        }

        // The p-value is that of the multiplier at which a limit meets 0. Beyond this one it is 0 to every digit.
        const double Farthest = 1e6;
        double size = Math.Abs(wald.Estimate);
        double Shortfall(double z) => size - Reach(-Math.Sign(wald.Estimate) * z);
        double multiplier = law.Multiplier(wald.Level);
        return wald with
        {
            Lower = Math.Max(-1, wald.Estimate - Reach(-multiplier)),
            Upper = Math.Min(1, wald.Estimate + Reach(multiplier)),
            PValue = size == 0 ? 1 : Shortfall(Farthest) >= 0 ? 0 : law.TwoSided(Tails.Critical(z => Shortfall(z) / size, 0, multiplier)),
            MethodName = "Zou-Donner",
        };
    }

    /// <summary>The distance from a rate to its logit limit at a signed multiplier.</summary>
    private static double Shift(Interval rate, double z)
    {
        double p = rate.Estimate;
        return Math.Abs(1 / (1 + (1 - p) / p * Math.Exp(-z * rate.StandardError / (p * (1 - p)))) - p);
    }
}
