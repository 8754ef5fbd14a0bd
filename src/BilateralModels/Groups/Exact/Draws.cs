using MathNet.Numerics;

namespace BilateralModels.Groups;

/// <summary>Random counts by inversion outward from the mode, in time proportional to their standard deviation.</summary>
internal static class Draws
{
    // Chances this small lie below the last digit of a uniform draw.
    private const double Unreachable = 1e-20;

    public static int Binomial(Random random, int trials, double chance)
    {
        if (trials == 0 || !(chance > 0) || chance >= 1)
        {
            return chance >= 1 ? trials : 0;
        }

        int mode = Math.Min(trials, (int)((trials + 1.0) * chance));
        double log = SpecialFunctions.BinomialLn(trials, mode) + mode * Math.Log(chance) + (trials - mode) * Math.Log(1 - chance);
        return Invert(random, trials, (0, mode, trials), Math.Exp(log), (chance, 1 - chance, 0));
    }

    /// <summary>How many of the marked items fall in a sample taken without replacement.</summary>
    public static int Hypergeometric(Random random, int items, int marked, int sample)
    {
        int low = Math.Max(0, sample - (items - marked));
        int high = Math.Min(marked, sample);
        if (low == high)
        {
            return low;
        }

        int mode = Math.Clamp((int)((sample + 1.0) * (marked + 1.0) / (items + 2.0)), low, high);
        double log = SpecialFunctions.BinomialLn(marked, mode) + SpecialFunctions.BinomialLn(items - marked, sample - mode)
            - SpecialFunctions.BinomialLn(items, sample);
        return Invert(random, sample, (low, mode, high), Math.Exp(log), (marked, items - marked - sample + 1.0, 1));
    }

    // In both laws P(k + 1) / P(k) = (n − k)(yes − k·used) / ((k + 1)(no + k·used)).
    private static int Invert(
        Random random, int n, (int Low, int Mode, int High) range, double atMode, (double Yes, double No, double Used) urn)
    {
        double Ratio(int k) => (n - k) * (urn.Yes - k * urn.Used) / ((k + 1.0) * (urn.No + k * urn.Used));
        double left = random.NextDouble() - atMode;
        double above = atMode;
        double below = atMode;
        int up = range.Mode;
        int down = range.Mode;
        while (left >= 0 && above + below > Unreachable)
        {
            above = up < range.High ? above * Ratio(up++) : 0;
            left -= above;
            if (left < 0)
            {
                return up;
            }

            below = down > range.Low ? below / Ratio(--down) : 0;
            left -= below;
            if (left < 0)
            {
                return down;
            }
        }

        return range.Mode;
    }
}
