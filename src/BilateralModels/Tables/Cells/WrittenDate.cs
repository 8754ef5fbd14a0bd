using System.Text.RegularExpressions;

namespace BilateralModels.Data;

/// <summary>A date taken apart, before it is known which of its numbers is the day, the month or the year.</summary>
/// <param name="Numbers">Its numbers, as written and in order.</param>
/// <param name="Month">The month that a word names, or 0.</param>
/// <param name="MonthFirst">Whether that word comes before every number.</param>
/// <param name="Time">The time of day, in UTC if it names a zone.</param>
internal sealed partial record WrittenDate(string[] Numbers, int Month, bool MonthFirst, TimeSpan Time)
{
    /// <summary>The day on which a time without a date is put. A zone may move it back by one.</summary>
    public static readonly DateTime NoDay = new(1, 1, 2);

    // Outside these, four digits are a slip or belong to another calendar.
    private const int FirstYear = 1800, LastYear = 2199;

    // Two digits below this are of the present century, as in .NET's invariant culture.
    private const int CenturyPivot = 50;

    private const int LeastMonthLetters = 3;

    // In English, German, French, Spanish, Portuguese, Italian, Dutch and the Scandinavian languages. Any start of a name will do.
    private static readonly string[][] MonthNames =
    [
        ["january", "januari", "jänner", "janvier", "enero", "janeiro", "gennaio"],
        ["february", "februari", "février", "fevrier", "febrero", "fevereiro", "febbraio"],
        ["march", "märz", "mrz", "mars", "marzo", "março", "maart", "mrt", "marts"],
        ["aprile", "avril", "abril"],
        ["mayo", "maio", "maggio", "mei", "maj"],
        ["june", "junio", "juin", "junho", "giugno"],
        ["july", "julio", "juillet", "julho", "luglio"],
        ["augustus", "augusti", "août", "aout", "agosto"],
        ["september", "septembre", "septiembre", "setembro", "settembre"],
        ["october", "oktober", "octobre", "octubre", "outubro", "ottobre"],
        ["november", "novembre", "noviembre", "novembro"],
        ["december", "dezember", "décembre", "decembre", "diciembre", "dezembro", "dicembre", "desember"],
    ];

    /// <summary>Whether it is a month beside one number that could be a day or a year, as in Sep-22.</summary>
    public bool IsMonthAndNumber => Numbers is [{ Length: <= 2 }] && Month > 0;

    public bool StartsWithYear => Numbers is [{ Length: 4 }, ..];

    /// <summary>The parts of a label, or null if it is neither a date nor a time.</summary>
    public static WrittenDate? Of(string label)
    {
        string text = Packed().Replace(label, "$1-$2-$3 $4:$5:$6").TrimEnd(':', ' ');
        System.Text.RegularExpressions.Match clock = Clock().Match(text);
        DateTime time = NoDay;
        const DateTimeStyles Styles = DateTimeStyles.AdjustToUniversal;
        string hours = DottedHalfDay().Replace(clock.Value, "$1m");
        if (clock.Success && !DateTime.TryParse($"0001-01-02 {hours}", CultureInfo.InvariantCulture, Styles, out time))
        {
            return null;
        }

        string[] tokens = [.. Tokens().Matches(text.Remove(clock.Index, clock.Length)).Select(token => token.Value)];
        string[] numbers = Array.FindAll(tokens, token => char.IsAsciiDigit(token[0]));

        // The last such word, since a weekday comes first and "mar." is also Tuesday.
        int word = Array.FindLastIndex(tokens, token => MonthOf(token) > 0);
        int parts = numbers.Length + (word < 0 ? 0 : 1);

        // Beside only two numbers, a strange word is the month in another language.
        bool known = parts switch
        {
            0 => clock.Success && tokens.Length == 0,
            2 when word < 0 => DateText.IsDate(text) && tokens.Except(numbers).All(token => token.Length == 1),
            2 or 3 => DateText.IsDate(text) || (word >= 0 && parts == tokens.Length),
            _ => false,
        };
        return known && numbers.All(number => number.Length is 1 or 2 or 4)
            ? new(numbers, word < 0 ? 0 : MonthOf(tokens[word]), word >= 0 && !tokens[..word].Intersect(numbers).Any(), time - NoDay)
            : null;
    }

    /// <summary>The instant, or null if there is none in that order. A month without a day starts on its first.</summary>
    /// <remarks>A year of four digits at the start, or a month's name, says more than the order does.</remarks>
    public DateTime? Under(DateOrder order)
    {
        bool yearFirst = StartsWithYear || (order == DateOrder.YearMonthDay && !MonthFirst && Numbers is [.., { Length: <= 2 }]);
        return (Numbers, Month) switch
        {
            ([], 0) => NoDay + Time,
            ([var year], > 0) when yearFirst || MonthFirst => At(year, Month, 1),
            ([var a, var b], > 0) => yearFirst ? At(a, Month, Whole(b)) : At(b, Month, Whole(a)),
            ([var a, var b], 0) => yearFirst ? At(a, Whole(b), 1) : At(b, Whole(a), 1),
            ([var a, var b, var c], 0) when yearFirst => At(a, Whole(b), Whole(c)),
            ([var a, var b, var c], 0) when order == DateOrder.DayMonthYear => At(c, Whole(b), Whole(a)),
            ([var a, var b, var c], 0) when order == DateOrder.MonthDayYear => At(c, Whole(a), Whole(b)),
            _ => null,
        };
    }

    public static int Whole(string digits) => int.Parse(digits, CultureInfo.InvariantCulture);

    private static int MonthOf(string word)
    {
        bool Starts(string name) => word.Length >= LeastMonthLetters && name.StartsWith(word, StringComparison.OrdinalIgnoreCase);
        return Arrays.Where(MonthNames.Length, k => Array.Exists(MonthNames[k], Starts)) is [var only] ? only + 1 : 0;
    }

    private DateTime? At(string digits, int month, int day)
    {
        int year = Whole(digits) + (digits.Length != 2 ? 0 : Whole(digits) < CenturyPivot ? 2000 : 1900);
        return year is >= FirstYear and <= LastYear && month is >= 1 and <= 12 && day >= 1 && day <= DateTime.DaysInMonth(year, month)
            ? new DateTime(year, month, day) + Time
            : null;
    }

    [GeneratedRegex(@"^([0-9]{4})([0-9]{2})([0-9]{2})(?:T([0-9]{2})([0-9]{2})([0-9]{2})?Z?)?$")]
    private static partial Regex Packed();

    [GeneratedRegex(@"(?<=^|[ T:,])[0-9]{1,2}:[0-9]{2}(:[0-9]{2}(\.[0-9]+)?)?( ?[AaPp]\.? ?[Mm]\.?)?(Z| ?[-+][0-9]{2}(:?[0-9]{2})?)?")]
    private static partial Regex Clock();

    [GeneratedRegex(@"([AaPp])\.? ?[Mm]\.?")]
    private static partial Regex DottedHalfDay();

    [GeneratedRegex(@"[0-9]+|\p{L}+")]
    private static partial Regex Tokens();
}
