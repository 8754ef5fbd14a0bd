namespace BilateralModels.Data;

/// <summary>Finds the numbers of a column that probably stand for a missing value, in two passes and without sorting it.</summary>
internal static class StandInNumbers
{
    // With fewer, any value may be far from the others.
    public const int FewestOrdinaryValues = 5;

    // Nearer to 0, a -1 may be an honest change or score.
    private const double FarFromZero = 4;

    // The ends of float and double, and Stata's and SPSS's missing values, lie beyond this however they were rounded.
    private const double LeastTypeLimit = 1e37;

    // Seven doublings are about a hundredfold. Date serials lie nine above ages.
    private const int LeastGap = 7;

    // Small values such as p-values leave wide gaps honestly, and the stand-ins among them are known codes.
    private const double LeastFarValue = 1000;

    private const int FractionBits = 52, Exponents = 2048, ExponentBias = 1023;

    // Runs of nines, their neighbours for "refused" and "not applicable", and the ends of the integer types.
    private static readonly HashSet<double> Codes =
    [
        9, 9.9, 9.99, 9.999, 77, 88, 97, 98, 99, 99.9, 99.99, 666, 777, 888, 997, 998, 999, 999.9, 999.99, 7777, 8888, 9997, 9998, 9999,
        9999.9, 9999.99, 77777, 88888, 99998, 99999, 999999, 9999999, 99999999, 999999999,
        short.MaxValue, -(double)short.MinValue, ushort.MaxValue, int.MaxValue, -(double)int.MinValue, uint.MaxValue, long.MaxValue,
    ];

    public static bool IsCode(double number) =>
        number == -1 || (Math.Abs(number) is >= 9 and var size && (size >= LeastTypeLimit || Codes.Contains(size)));

    /// <summary>The codes and far values that lie further from the rest than those do from each other, or are alone below 0.</summary>
    public static string[] Among(double[] numbers)
    {
        double low = double.PositiveInfinity;
        double high = double.NegativeInfinity;
        double far = LeastFarSize(numbers);
        int ordinary = 0;
        HashSet<double>? suspects = null;
        foreach (double number in numbers)
        {
            if (number >= low && number <= high)
            {
                ordinary++;
            }
            else if (!double.IsFinite(number))
            {
                continue;
            }
            else if (Math.Abs(number) >= far || IsCode(number))
            {
                (suspects ??= []).Add(number);
            }
            else
            {
                low = Math.Min(low, number);
                high = Math.Max(high, number);
                ordinary = ordinary + 1;
            }
        }

        bool StandsOut(double suspect) =>
            suspect == -1 ? low >= FarFromZero : Math.Max(suspect - high, low - suspect) > high - low || (suspect < 0 && low >= 0);

        // A -1 that does not stand out is data, and the others are judged against it too.
        if (suspects?.Contains(-1) == true && !StandsOut(-1))
        {
            low = Math.Min(low, -1);
            high = Math.Max(high, -1);
        }

        return suspects is null || ordinary < FewestOrdinaryValues || low == high ? []
            : [.. suspects.Where(StandsOut).Order().Select(suspect => suspect.ToString(CultureInfo.InvariantCulture))];
    }

    // Where sizes resume after a wide gap above their median, or infinity. The gap must be wider by as much as the values before it
    // rise above the median, which spares skewed columns. Sizes are counted by their binary exponent.
    private static double LeastFarSize(double[] numbers)
    {
        Span<int> counts = stackalloc int[Exponents];
        int total = 0;
        foreach (double number in numbers)
        {
            // Zeros and NaN have no size, and a code such as 999 must not bridge the gap.
            int exponent = (int)(BitConverter.DoubleToInt64Bits(number) >> FractionBits) & (Exponents - 1);
            if (exponent is > 0 and < Exponents - 1 && (counts[exponent] > 0 || !IsCode(number)))
            {
                counts[exponent]++;
                total++;
            }
        }

        for (int exponent = 0, below = 0, median = 0, last = 0; below < total; below += counts[exponent++])
        {
            if (counts[exponent] == 0)
            {
                continue;
            }

            double size = Math.ScaleB(1, exponent - ExponentBias);
            if (2L * below <= total)
            {
                median = exponent;
            }
            else if (below >= FewestOrdinaryValues && size >= LeastFarValue && exponent - last >= LeastGap + last - median)
            {
                return size;
            }

            last = exponent;
        }

        return double.PositiveInfinity;
    }
}
