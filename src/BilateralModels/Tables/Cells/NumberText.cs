namespace BilateralModels.Data;

/// <summary>Reads numbers under either decimal mark, never under the machine's culture. NaN means "not a number in this form".</summary>
internal static class NumberText
{
    /// <summary>The size from which whole numbers have more digits than a double is sure to keep.</summary>
    public const double LeastRounded = 1e15;

    private const int Longest = 400, ShownDigits = 15;
    private static readonly string[] Infinities = ["Inf", "Infinity", "\u221E"];

    /// <summary>Whether text is a finite number under either mark.</summary>
    public static bool IsFinite(string text) => double.IsFinite(Parse(text, '.')) || double.IsFinite(Parse(text, ','));

    /// <summary>A number with a decimal point and no grouping.</summary>
    public static double Parse(string text) => text.Contains(',', StringComparison.Ordinal) ? double.NaN : Parse(text, '.');

    /// <summary>A number with the given decimal mark. Thousands may be grouped by the other mark, a space or an apostrophe.</summary>
    public static double Parse(ReadOnlySpan<char> text, char mark)
    {
        bool negative = text is ['-' or '\u2212', ..];
        text = negative || text is ['+', ..] ? text[1..] : text;
        if (text.IsEmpty || text.Length > Longest)
        {
            return double.NaN;
        }

        double size = char.IsAsciiDigit(text[0]) || text[0] == mark ? Unsigned(text, mark)
            : CellText.IsAnyOf(text, Infinities) ? double.PositiveInfinity
            : double.NaN;
        return negative ? -size : size;
    }

    private static double Unsigned(ReadOnlySpan<char> text, char mark)
    {
        Span<char> ungrouped = stackalloc char[text.Length];
        int length = 0;
        int at = 0;
        while (at < text.Length && char.IsAsciiDigit(text[at]))
        {
            ungrouped[length++] = text[at++];
        }

        if (at is >= 1 and <= 3 && at < text.Length && text[0] != '0' && text[at] != mark
            && text[at] is '.' or ',' or ' ' or '\'' or '\u00A0' or '\u2009' or '\u202F' or '\u2019')
        {
            for (char separator = text[at]; at < text.Length && text[at] == separator; at += 4, length += 3)
            {
                ReadOnlySpan<char> following = text[(at + 1)..];
                int digits = following.IndexOfAnyExceptInRange('0', '9') is >= 0 and var end ? end : following.Length;
                if (digits != 3 || following[3..].ContainsAny('e', 'E'))
                {
                    return double.NaN;
                }

                following[..3].CopyTo(ungrouped[length..]);
            }
        }

        foreach (char c in text[at..])
        {
            if (c != mark && !char.IsAsciiDigit(c) && c is not ('e' or 'E' or '+' or '-'))
            {
                return double.NaN;
            }

            ungrouped[length++] = c == mark ? '.' : c;
        }

        const NumberStyles Style = NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;
        return double.TryParse(ungrouped[..length], Style, CultureInfo.InvariantCulture, out double value) ? value : double.NaN;
    }

    /// <summary>A number to so many significant digits, by default a spreadsheet's. Whole numbers may be ids, and stay.</summary>
    public static double AsShown(double value, int digits = ShownDigits) => double.IsInteger(value) || !double.IsFinite(value) ? value
        : double.Parse(value.ToString(Invariant($"E{digits - 1}"), CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    /// <summary>The shortest text that reads back as the same number.</summary>
    public static string Exact(double value) => value.ToString(CultureInfo.InvariantCulture);
}
