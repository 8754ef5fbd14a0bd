using MathNet.Numerics;

namespace BilateralModels.Numerics;

/// <summary>Tail probabilities that keep their digits, and the critical values that go with them.</summary>
internal static class Tails
{
    public static double ChiSquare(double statistic, int degreesOfFreedom) =>
        double.IsNaN(statistic) ? double.NaN
        : statistic <= 0 || degreesOfFreedom == 0 ? 1
        : double.IsPositiveInfinity(statistic) ? 0
        : degreesOfFreedom == 1 ? SpecialFunctions.Erfc(Math.Sqrt(statistic / 2))
        : SpecialFunctions.GammaUpperRegularized(degreesOfFreedom / 2.0, statistic / 2);

    /// <summary>The chance that a standard normal variable exceeds <paramref name="z"/>.</summary>
    public static double Normal(double z) => double.IsNaN(z) ? z : SpecialFunctions.Erfc(z / Math.Sqrt(2)) / 2;

    /// <summary>The value that a standard normal variable exceeds with the given chance.</summary>
    public static double NormalCritical(double tail) => Math.Sqrt(2) * SpecialFunctions.ErfcInv(2 * tail);

    /// <summary>The normal multiplier of a two-sided interval. Refuses a level outside (0.1, 1).</summary>
    public static double Multiplier(double level) =>
        WhyTooLow(level) is { } why ? throw new ArgumentOutOfRangeException(nameof(level), level, why) : AnyMultiplier(level);

    /// <summary>The objection to a confidence level that was probably meant as one of significance, or null.</summary>
    public static string? WhyTooLow(double level) => level is not (> 0 and <= 0.1) ? null : Invariant(
        $"Limits at a level of {level} miss more often than not. For a significance level of {level}, pass {1 - level:G10}.");

    /// <summary>The multiplier at any level in (0, 1), as a curve of limits needs.</summary>
    public static double AnyMultiplier(double level) => level switch
    {
        0.95 => 1.959963984540054,
        > 0 and < 1 => NormalCritical((1 - level) / 2),
        _ => throw new ArgumentOutOfRangeException(nameof(level), level, "A confidence level lies between 0 and 1, such as 0.95."),
    };

    /// <summary>The chance of at most so many events in some trials. Neither count need be whole.</summary>
    public static double Binomial(double events, double trials, double chance) =>
        events >= trials ? 1 : events <= -1 ? 0 : SpecialFunctions.BetaRegularized(trials - events, events + 1, 1 - chance);

    /// <summary>The limits of Clopper and Pearson (1934).</summary>
    public static (double Lower, double Upper) BinomialLimits(double events, double trials, double level)
    {
        double tail = (1 - level) / 2;

        // The lower limit is sought in its logarithm, so that it keeps its digits however small it is.
        double Lower(double count)
        {
            double Excess(double log) => SpecialFunctions.BetaRegularized(count, trials - count + 1, Math.Exp(log)) - tail;
            double least = Math.Log(Tolerances.Least);
            return count <= 0 || Excess(least) >= 0 ? 0 : Math.Exp(Roots.Find(Excess, least, -tail, 0, 1 - tail, Tolerances.Rounding));
        }

        return (Lower(events), 1 - Lower(trials - events));
    }

    public static double F(double statistic, int numerator, double denominator) =>
        double.IsNaN(statistic) ? double.NaN
        : statistic <= 0 ? 1
        : SpecialFunctions.BetaRegularized(denominator / 2.0, numerator / 2.0, denominator / (denominator + numerator * statistic));

    public static double ChiSquareCritical(double tail, int degreesOfFreedom) =>
        Critical(x => ChiSquare(x, degreesOfFreedom), tail, degreesOfFreedom + 10);

    /// <summary>Where an upper tail that starts from 1 at 0 falls to a given chance, from a guess at that place.</summary>
    public static double Critical(Func<double, double> upper, double tail, double high)
    {
        while (upper(high) > tail)
        {
            high *= 2;
        }

        return Roots.Find(x => upper(x) - tail, 0, 1 - tail, high, upper(high) - tail, Tolerances.Pivot);
    }

    /// <summary>The normal quantile of a point within the chance of the value that was seen, taken from the nearer tail.</summary>
    public static double QuantileResidual(double[] chances, int seen, double uniform)
    {
        double below = chances[..seen].Sum() + uniform * chances[seen];
        double above = chances[(seen + 1)..].Sum() + (1 - uniform) * chances[seen];
        return below < above ? -NormalCritical(below) : NormalCritical(above);
    }
}
