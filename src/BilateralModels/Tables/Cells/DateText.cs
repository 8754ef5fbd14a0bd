using System.Text.RegularExpressions;

namespace BilateralModels.Data;

/// <summary>Recognises dates, times and durations, so that they are never taken for categories.</summary>
internal static partial class DateText
{
    private const int Longest = 60;

    // How months begin in English, German, French, Spanish, Portuguese, Italian and Dutch.
    private const string Month = "(jan|ene|gen|feb|f[eé]v|m[aä]r|mrz|mrt|maa|apr|a[bv]r|ma[yig]|mei|ju[nli]|giu|lug|aug|ago|ao[uû]|se[pt]"
        + @"|o[ckut]t|nov|d[eéi][cz])\p{L}{0,7}\.?";

    private const string ShortMonth = "(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)";
    private const string Day = @"[0-3]?\d(st|nd|rd|th|er)?", Year = @"(1[89]|20)\d\d", MonthNumber = "(0?[1-9]|1[0-2])";
    private const string Gap = @"([-/., ]{0,2}| de )", Time = @"\d\d?[:.]\d\d.*";

    private const string Dates =
        @"(\d\d?|\d{4})(?<mark>[-/]|\. ?)\d\d?\k<mark>(\d\d|\d{4})\.?"
        + $@"|{Year}([-/]|\. ?)\d\d?([-/]|\. ?)\d\.?"
        + $@"|{Day}{Gap}{Month}{Gap}(\d\d|{Year})"
        + $@"|{Day}[-/., ]+\p{{L}}{{3,12}}[-/., ]+{Year}( \p{{L}}\.)?"
        + $@"|{Month}{Gap}({Day}[-/., ]+(\d\d|{Year})|{Year})"
        + $@"|{ShortMonth}[- ]?\d\d|{Day}[- ]?{ShortMonth}"
        + $@"|{Year}{Gap}{Month}({Gap}{Day})?"
        + $@"|{Year}[-/m]{MonthNumber}|{MonthNumber}[-/]{Year}"
        + $@"|{Year} ?[年년] ?\d\d? ?[月월]( ?\d\d? ?[日일])?"
        + $@"|[0-3]?\d\. ?{MonthNumber}\."
        + $@"|{Year}[01]\d[0-3]\dT\d{{4,6}}Z?";

    private const string Span = @"[-+]?\d+ ?(y|yrs?|years?|mos?|mons?|months?|w|weeks?|d|days?|h|hrs?|hours?|m|mins?|minutes?|s|secs?)";

    // As pandas, the databases and ISO 8601 write them. One span alone, as in "6 months", may name a visit.
    private const string Durations =
        $@"({Span},? ?)+({Span}|[-+]?\d\d?:\d\d.*)|[-+]?(\d+[ .])?\d+:\d\d:\d\d.*|-?P(\d+[YMD])*T([\d.]+[HMS])+";

    public static bool IsDate(string label) => label.Length <= Longest && Pattern().IsMatch(label);

    /// <summary>Whether a number reads as a year, a month and a day, like 20240131.</summary>
    public static bool IsPackedDate(double number) =>
        number is >= 1900_01_01 and <= 2099_12_31 && double.IsInteger(number)
        && (int)number / 100 % 100 is >= 1 and <= 12 && (int)number % 100 is >= 1 and <= 31;

    // A weekday may come first and a time last. A time alone needs seconds or two-digit hours, since 1:20 is a titre.
    [GeneratedRegex(
        $@"^((\p{{L}}{{2,13}}\.?,? )?({Dates})([- T:,]+{Time})?|{Durations}|[0-2]\d:[0-5]\d|\d\d?:\d\d ?[ap]m"
            + $@"|\p{{L}}{{3}} {Month} +{Day} {Time})$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant | RegexOptions.ExplicitCapture)]
    private static partial Regex Pattern();
}
