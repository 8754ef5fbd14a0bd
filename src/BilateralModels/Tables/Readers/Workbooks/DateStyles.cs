using System.Globalization;
using System.Text.RegularExpressions;
using System.Xml.Linq;

namespace BilateralModels.Data;

/// <summary>Knows which of a workbook's styles show a number as a date or a time, which is the only thing that marks one.</summary>
internal sealed partial class DateStyles
{
    // Excel counts a 29 February 1900 that never was, as day 60. Its last day is the end of the year 9999.
    private const int FalseLeapDay = 60, LastDay = 2_958_465, DaysFrom1900To1904 = 1462;

    private readonly bool[] showsDate;
    private readonly bool from1904;

    public DateStyles(XElement? styles, bool from1904)
    {
        static string Format(XElement element) => XlsxWorkbook.Attribute(element, "numFmtId") ?? "0";
        IEnumerable<XElement> Listed(string list) => XlsxWorkbook.Named(styles, list).Elements();
        ILookup<string, string> custom = Listed("numFmts").ToLookup(Format, format => XlsxWorkbook.Attribute(format, "formatCode") ?? "");
        bool IsDate(string id) => custom.Contains(id)
            ? Literals().Replace(custom[id].Last(), "").Any(letter => char.ToLowerInvariant(letter) is 'y' or 'm' or 'd' or 'h' or 's')
            : int.Parse(id, CultureInfo.InvariantCulture)
                is (>= 14 and <= 22) or (>= 27 and <= 36) or (>= 45 and <= 47) or (>= 50 and <= 58);
        showsDate = [.. Listed("cellXfs").Select(Format).Select(IsDate)];
        this.from1904 = from1904;
    }

    /// <summary>The date or time that a number stands for in a style, or null if it is only a number.</summary>
    public string? TextOf(double days, int style)
    {
        if ((uint)style >= showsDate.Length || !showsDate[style] || days is not (>= 0 and < LastDay - DaysFrom1900To1904))
        {
            return null;
        }

        DateTime time = DateTime.FromOADate(days + (from1904 ? DaysFrom1900To1904 : days < FalseLeapDay ? 1 : 0));
        return days < 1 ? time.ToString("HH:mm:ss", CultureInfo.InvariantCulture) : CellValues.TextOf(time);
    }

    // Quoted and escaped text, padding, and colours or conditions in brackets. Elapsed time, such as [h], stays.
    [GeneratedRegex("""
        "[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]
        """)]
    private static partial Regex Literals();
}
