using MathNet.Numerics;

namespace BilateralModels.Groups;

/// <summary>Whole numbers of subjects with none, one and both organs affected: a row of a table, or its column totals.</summary>
internal readonly record struct Trinomial(int None, int One, int Both)
{
    public int Size => None + One + Both;

    /// <summary>The position among all outcomes of this size, in the order of <see cref="All"/>.</summary>
    public int Index => RowStart(Size, None) + One;

    public Tally Tally => new(None, One, Both);

    public CellPoint Shares => new((double)None / Size, (double)One / Size, (double)Both / Size);

    public static Trinomial operator -(Trinomial a, Trinomial b) => new(a.None - b.None, a.One - b.One, a.Both - b.Both);

    public static Trinomial Of(in Tally counts) => new((int)counts.None, (int)counts.One, (int)counts.Both);

    public static double Count(double size) => (size + 1) * (size + 2) / 2;

    public static int RowStart(int size, int none) => none * (2 * size + 3 - none) / 2;

    public static Trinomial[] All(int size) =>
    [
        .. Enumerable.Range(0, size + 1).SelectMany(a => Enumerable.Range(0, size - a + 1).Select(b => new Trinomial(a, b, size - a - b))),
    ];

    /// <summary>The log of a Poisson probability. Three of them, over that of their sum, make a trinomial one without overflow.</summary>
    public static double LogPoisson(int count, double mean)
    {
        double k = count;
        double gap = (k - mean) / (k + mean);
        if (count < 170 || Math.Abs(gap) > 0.1)
        {
            return count == 0 ? -mean : k * Math.Log(mean) - mean - SpecialFunctions.FactorialLn(count);
        }

        // Near a large mean those three terms cancel, so Stirling's series and that of log(k / mean) are combined first.
        double series = 0;
        for (int power = 17; power >= 3; power -= 2)
        {
            series = gap * gap * (series + 1.0 / power);
        }

        return -gap * (k - mean + 2 * k * series) - Math.Log(double.Tau * k) / 2 - (1 - 1 / (30 * k * k)) / (12 * k);
    }

    /// <summary>The range of <see cref="None"/> in a part of these subjects.</summary>
    public (int First, int Last) NoneRange(int size) => (Math.Max(0, size - One - Both), Math.Min(size, None));

    /// <summary>The range of <see cref="One"/> in a part of these subjects, given its <see cref="None"/>.</summary>
    public (int First, int Last) OneRange(int size, int none) => (Math.Max(0, size - none - Both), Math.Min(size - none, One));

    public double LogProbability(in CellPoint point) =>
        LogPoisson(None, Size * point.None) + LogPoisson(One, Size * point.One) + LogPoisson(Both, Size * point.Both)
        - LogPoisson(Size, Size);
}
