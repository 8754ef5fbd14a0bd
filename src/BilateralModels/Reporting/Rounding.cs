namespace BilateralModels.Reporting;

/// <summary>Writes numbers as a manuscript has them: with the same decimals throughout a table. The plots compile this file too.</summary>
internal static class Rounding
{
    public const int UsualDecimals = 2;

    // A ratio that needs more than this should be given for a larger step.
    private const int MostRatioDecimals = 4;
    public const int MostDecimals = 8;

    // Beyond this a number is shorter with an exponent.
    private const double LargestPlain = 1e7;

    public static int? RequireDecimals(int? decimals) => decimals is null or (>= 0 and <= MostDecimals) ? decimals
        : throw new ArgumentOutOfRangeException(nameof(decimals), decimals, Invariant($"Use from 0 to {MostDecimals} decimals."));

    /// <summary>A value with so many decimals. Halves round away from 0. A ratio is never shown as 0 unless it is.</summary>
    public static string Fixed(double value, int decimals, bool ratio = false)
    {
        // A decimal keeps 15 digits, so a half that binary arithmetic left a trace short is a half again, and goes away from 0.
        string text = (Math.Abs(value) < LargestPlain ? (decimal)value : 0)
            .ToString(Invariant($"F{decimals}"), CultureInfo.InvariantCulture);
        return double.IsNaN(value) ? "n/a"
            : double.IsInfinity(value) ? (value > 0 ? "Inf" : "-Inf")
            : Math.Abs(value) >= LargestPlain ? value.ToString("0.0e0", CultureInfo.InvariantCulture)
            : text.AsSpan().ContainsAnyInRange('1', '9') ? text
            : ratio && value > 0 ? "<" + Fixed(Math.Pow(10, -decimals), decimals)
            : text.TrimStart('-');
    }

    public static string WithLimits((double Estimate, double Lower, double Upper) row, int decimals, bool ratio) =>
        $"{Fixed(row.Estimate, decimals, ratio)} ({Fixed(row.Lower, decimals, ratio)} to {Fixed(row.Upper, decimals, ratio)})";

    public static string Fraction(double part, double whole) => double.IsNaN(whole) ? ""
        : double.IsNaN(part) ? Invariant($"{whole:0.##}") : Invariant($"{part:0.##}/{whole:0.##}");

    public static string P(double p) => p < 0.001 ? "<0.001" : p > 0.999 ? ">0.999" : Fixed(p, 3);

    /// <summary>A percentage, which is shown as 0 or 100 only if it is.</summary>
    public static string Percent(double share) =>
        share is > 0 and < 0.0005 ? "<0.1%" : share is >= 0.9995 and < 1 ? ">99.9%" : Fixed(100 * share, 1) + "%";

    /// <summary>The usual two decimals, or more if that would hide an interval's width or make an effect read as none.</summary>
    public static int DecimalsFor(IReadOnlyList<(double Estimate, double Lower, double Upper)> rows, bool ratio)
    {
        int decimals = UsualDecimals;
        bool IsHidden((double Estimate, double Lower, double Upper) row) => row.Lower < row.Upper && (ratio
            ? Fixed(row.Estimate, decimals) == Fixed(1, decimals) && (row.Lower > 1 || row.Upper < 1 || IsNarrowerThan(row, 1))
            : IsNarrowerThan(row, 5));
        bool IsNarrowerThan((double Estimate, double Lower, double Upper) row, int units) =>
            row.Upper - row.Lower < units * Math.Pow(10, -decimals);

        // A limit just clear of no effect is worth one more decimal, or it would seem to contradict its p-value.
        int none = ratio ? 1 : 0;
        bool Touches((double Estimate, double Lower, double Upper) row) => decimals == UsualDecimals
            && (row.Lower > none || row.Upper < none) && Fixed(row.Lower > none ? row.Lower : row.Upper, decimals) == Fixed(none, decimals);
        while (decimals < (ratio ? MostRatioDecimals : MostDecimals) && (rows.Any(IsHidden) || rows.Any(Touches)))
        {
            decimals++;
        }

        return decimals;
    }
}
