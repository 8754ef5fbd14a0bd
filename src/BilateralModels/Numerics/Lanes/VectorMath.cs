namespace BilateralModels.Numerics;

/// <summary>Elementary functions on registers, good to a few units in the last place, with no branch or scalar fallback.</summary>
internal static class VectorMath
{
    public const double TwoTo52 = 4503599627370496;
    public const double InverseRootTwoPi = 0.3989422804014327;

    private const double Ln2High = 0.6931471803691238;
    private const double Ln2Low = 1.9082149292705877e-10;

    // Adding this rounds to a whole number and leaves the biased exponent in the lowest bits.
    private const double Rounder = 1.5 * TwoTo52 + 1023;

    /// <summary>Splits e^x into scale·(1 + result), which also gives e^x − 1 without cancellation. x is clamped to ±700.</summary>
    [MethodImpl(Simd.Inline)]
    public static T ExpParts<T>(T x, out T scale)
        where T : struct, ILanes<T>
    {
        x = T.Max(T.Min(x, 700), -700);
        T rounded = T.MultiplyAdd(x, 1.4426950408889634, Rounder);
        scale = T.BitsToExponent(rounded);
        T n = rounded - Rounder;
        T r = T.MultiplyAdd(n, -Ln2Low, T.MultiplyAdd(n, -Ln2High, x));
        T r2 = r * r;

        // The even and odd terms of the Taylor series run as two chains, which halves the latency.
        T even = T.MultiplyAdd(r2, 1.0 / 479001600, 1.0 / 3628800);
        T odd = T.MultiplyAdd(r2, 1.0 / 6227020800, 1.0 / 39916800);
        even = T.MultiplyAdd(even, r2, 1.0 / 40320);
        odd = T.MultiplyAdd(odd, r2, 1.0 / 362880);
        even = T.MultiplyAdd(even, r2, 1.0 / 720);
        odd = T.MultiplyAdd(odd, r2, 1.0 / 5040);
        even = T.MultiplyAdd(even, r2, 1.0 / 24);
        odd = T.MultiplyAdd(odd, r2, 1.0 / 120);
        even = T.MultiplyAdd(even, r2, 0.5);
        odd = T.MultiplyAdd(odd, r2, 1.0 / 6);
        return T.MultiplyAdd(T.MultiplyAdd(odd, r, even), r2, r);
    }

    [MethodImpl(Simd.Inline)]
    public static T Exp<T>(T x)
        where T : struct, ILanes<T> => T.MultiplyAdd(ExpParts(x, out T scale), scale, scale);

    /// <summary>The natural logarithm of a positive number between 1e-300 and 1e300.</summary>
    [MethodImpl(Simd.Inline)]
    public static T Log<T>(T x)
        where T : struct, ILanes<T>
    {
        // Taking the exponent of x·√2 leaves a mantissa between √½ and √2.
        T exponent = T.ExponentToBits(x * 1.4142135623730951) - (TwoTo52 + 1023);
        T power = T.BitsToExponent(exponent + Rounder);
        T s = (x - power) / (x + power);
        T s2 = s * s;
        T s4 = s2 * s2;
        T even = T.MultiplyAdd(s4, 2.0 / 19, 2.0 / 15);
        T odd = T.MultiplyAdd(s4, 2.0 / 17, 2.0 / 13);
        even = T.MultiplyAdd(even, s4, 2.0 / 11);
        odd = T.MultiplyAdd(odd, s4, 2.0 / 9);
        even = T.MultiplyAdd(even, s4, 2.0 / 7);
        odd = T.MultiplyAdd(odd, s4, 2.0 / 5);
        even = T.MultiplyAdd(even, s4, 2.0 / 3);
        T series = T.MultiplyAdd(T.MultiplyAdd(odd, s2, even), s2, 2);
        return T.MultiplyAdd(series, s, exponent * 0.6931471805599453);
    }

    /// <summary>Φ(−x)·exp(x²/2) for x from 0 to 40.</summary>
    [MethodImpl(Simd.Inline)]
    public static T ScaledNormalTail<T>(T x)
        where T : struct, ILanes<T>
    {
        // A Chebyshev fit of (x + 5) times the function, in t = (x − 5)/(x + 5). Its error is 2e-17.
        ReadOnlySpan<double> terms =
        [
            2.2061860857956886e-09, 7.573702456952603e-09, -1.0623937439932971e-08, -6.65400740125251e-08,
            4.385236079192329e-08, 4.343124300104718e-07, -3.376318795644607e-07, -2.770264894685992e-06,
            3.981274923141603e-06, 1.6681694446690882e-05, -4.976288868029808e-05, -5.937586780212169e-05,
            0.0005448990707733159, -0.0007978693739469138, -0.0029933767701593532, 0.020795066797416595,
            -0.06911863870640436, 0.16502036617051113, -0.31353315667129955, 0.49530561596997386,
            -0.6653825028900567, 0.769193049750063,
        ];
        T inverse = 1 / (x + 5);
        T t = (x - 5) * inverse;
        T t2 = t * t;
        T odd = terms[0];
        T even = terms[1];
        for (int i = 2; i < 22; i += 2)
        {
            odd = T.MultiplyAdd(odd, t2, terms[i]);
            even = T.MultiplyAdd(even, t2, terms[i + 1]);
        }

        return T.MultiplyAdd(odd, t, even) * inverse;
    }

    /// <summary>e^x − 1, accurate near 0, where the runtime's own is not.</summary>
    public static double ExpM1(double x) =>
        Math.Abs(x) < 0.34 ? ExpParts<OneLane>(x, out _).Value : Math.Exp(x) - 1;

    /// <summary>log(1 + x), accurate near 0.</summary>
    public static double LogP1(double x)
    {
        double sum = 1 + x;
        return sum == 1 ? x : Math.Abs(x) < 0.5 ? Math.Log(sum) * x / (sum - 1) : Math.Log(sum);
    }
}
