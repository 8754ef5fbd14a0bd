namespace BilateralModels.Numerics;

/// <summary>A function whose root is sought, with its own way of guessing where the root is.</summary>
internal interface IRootGuesser
{
    /// <summary>The value at a point, the next guess, which may be NaN, and whether that guess is close enough.</summary>
    (double Value, double Next, bool Arrived) At(double x);
}

/// <summary>The one root finder. It takes a function's guesses while they stay inside the bracket, and bisects otherwise.</summary>
internal static class Roots
{
    private const int MostSteps = 300;

    // Guesses can cycle without leaving the bracket, so after this many every third step bisects.
    private const int TrustedSteps = 8;

    /// <summary>Finds a root between a point where the function is positive and one where it is not, without allocating.</summary>
    public static double Find<T>(ref T function, double positive, double negative, double start)
        where T : struct, IRootGuesser, allows ref struct
    {
        double x = start;
        for (int i = 0; i < MostSteps; i++)
        {
            bool inside = (x > positive && x < negative) || (x < positive && x > negative);
            x = inside && (i <= TrustedSteps || i % 3 != 0) ? x : positive + (negative - positive) / 2;
            (double value, double next, bool arrived) = function.At(x);
            positive = value > 0 ? x : positive;
            negative = value > 0 ? negative : x;
            if (arrived || Math.Abs(negative - positive) <= Tolerances.LastDigit / 2 * Math.Abs(x))
            {
                return arrived ? next : x;
            }

            x = next;
        }

        return positive;
    }

    /// <summary>
    /// Finds where a costly function changes sign. It may jump or be infinite, and the answer is then on its finite side.
    /// </summary>
    public static double Find(Func<double, double> f, double a, double fa, double b, double fb, double tolerance)
    {
        var secant = new Illinois(f, a, fa, b, fb, tolerance);
        (_, double start, bool arrived) = secant.Guess();
        if (!arrived)
        {
            Find(ref secant, fa > 0 ? a : b, fa > 0 ? b : a, start);
        }

        return secant.Nearest;
    }

    /// <summary>Guesses by the secant through the bracket's ends, halving the value at an end that fails to move.</summary>
    private struct Illinois(Func<double, double> f, double a, double fa, double b, double fb, double tolerance) : IRootGuesser
    {
        public readonly double Nearest => fa == 0 || (double.IsFinite(fa) && !double.IsFinite(fb)) ? a : b;

        public (double Value, double Next, bool Arrived) At(double x)
        {
            double fx = f(x);
            bool sameSide = fx > 0 == fb > 0;
            a = sameSide ? a : b;
            fa = sameSide ? fa / 2 : fb;
            b = x;
            fb = fx;
            return Guess();
        }

        public readonly (double Value, double Next, bool Arrived) Guess()
        {
            double x = double.IsFinite(fa + fb) ? b - fb * (b - a) / (fb - fa) : double.NaN;

            // Stepping just past the root closes the bracket at once.
            x = Math.Abs(x - b) < tolerance / 2 ? b + Math.CopySign(tolerance / 2, a - b) : x;
            return (fb, x, fa == 0 || fb == 0 || Math.Abs(b - a) <= tolerance);
        }
    }
}
