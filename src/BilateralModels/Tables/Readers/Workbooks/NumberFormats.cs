using System.Text.RegularExpressions;

namespace BilateralModels.Data;

/// <summary>What a cell's format makes of the number that it holds.</summary>
internal enum Shown : byte
{
    AsItIs,
    AsDate,
    AsPercentage,

    /// <summary>Divided by a thousand or a million.</summary>
    InThousands,
}

/// <summary>Reads the number formats of any workbook. Only its format marks a number as a date.</summary>
internal static partial class NumberFormats
{
    // Excel counts a 29 February 1900 that never was, as day 60. Its last day is the end of the year 9999.
    private const int FalseLeapDay = 60, LastDay = 2_958_465, DaysFrom1900To1904 = 1462;

    // With e and b for the years of an era, and the Thai letters for day, month, year, hour, minute and second.
    private static readonly SearchValues<char> DateLetters = SearchValues.Create("ymdhsebYMDHSEBวดปชนท");

    /// <param name="id">The format's number. Those that are built in include the East Asian and Thai ones.</param>
    /// <param name="code">Its code, if the workbook spells it out.</param>
    public static Shown Of(int id, string? code)
    {
        if (string.IsNullOrEmpty(code))
        {
            return id is (>= 14 and <= 22) or (>= 27 and <= 36) or (>= 45 and <= 47) or (>= 50 and <= 58) or (>= 71 and <= 81)
                ? Shown.AsDate
                : id is 9 or 10 or 67 or 68 ? Shown.AsPercentage : Shown.AsItIs;
        }

        // The first section is that of positive numbers. A date has no place for a digit.
        string bare = Literals().Replace(code, "").Split(';')[0];
        return !bare.AsSpan().ContainsAny("0#?") && bare.AsSpan().ContainsAny(DateLetters) ? Shown.AsDate
            : bare.Contains('%', StringComparison.Ordinal) ? Shown.AsPercentage
            : bare.TrimEnd().TrimEnd(',') is [.., '0' or '#'] digits && bare.AsSpan(digits.Length).StartsWith(',') ? Shown.InThousands
            : Shown.AsItIs;
    }

    /// <summary>The cell for a number, with the date or the time that it stands for as its text.</summary>
    public static SheetCell Cell(int row, int column, double number, Shown shown, bool from1904)
    {
        if (shown != Shown.AsDate || number is not (>= 0 and < LastDay - DaysFrom1900To1904))
        {
            return new(row, column, null, number) { Shown = shown };
        }

        DateTime time = DateTime.FromOADate(number + (from1904 ? DaysFrom1900To1904 : number < FalseLeapDay ? 1 : 0));
        return new(row, column, number < 1 ? time.ToString("HH:mm:ss", CultureInfo.InvariantCulture) : CellValues.TextOf(time));
    }

    // Quoted and escaped text, padding, colours or conditions in brackets, fractions of a second, and the names of the general format.
    // Elapsed time, such as [h], stays.
    [GeneratedRegex("""
        "[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|(?<=[sท]\]?)[.,]0+|General|Standaa?rd|G/\w+
        """, RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Literals();
}
