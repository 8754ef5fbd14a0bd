namespace BilateralModels.Data;

/// <summary>
/// A column of numbers as categories. Its levels are named by their values, unless one value is written in two ways, like the
/// diagnoses 365.1 and 365.10. The numbers are then codes, and go by their text as ids do.
/// </summary>
internal sealed class NumericCodes
{
    private readonly Column column;
    private readonly Coding byValue;
    private readonly (string First, string Second)? apart, together;

    public NumericCodes(Column column, Coding byValue)
    {
        this.column = column;
        this.byValue = byValue;
        var seen = new string?[column.OneSpellingEach ? 0 : byValue.Labels.Length];
        for (int row = 0; seen.Length > 0 && row < column.Count; row++)
        {
            if (column.Text(row) is { } text && (seen[byValue.Codes[row]] ??= text) is var first && first != text)
            {
                double value = column.Numbers![row];
                ReadOnlySpan<char> bare = WithoutZeroDecimals(text, value);
                apart ??= bare.SequenceEqual(WithoutZeroDecimals(first, value)) ? null : (first, text);
                together ??= bare.Length < Math.Min(text.Length, first.Length) ? (first, text) : null;
                seen[byValue.Codes[row]] = bare.Length == first.Length ? text : first;
            }
        }

        GoByText = apart is not null || column.Unfiltered?.Codes!.GoByText == true;
    }

    public bool GoByText { get; }

    public Coding Levels => GoByText ? Written : byValue;

    /// <summary>A level for each way of writing a number, in order of value.</summary>
    public Coding Written => field ??= ByText();

    /// <summary>A code without decimals that are all 0. The value tells 7.000, which is 7, from a grouped 7.000, which is not.</summary>
    public static ReadOnlySpan<char> WithoutZeroDecimals(string code, double? value) =>
        code.AsSpan().TrimEnd('0') is [_, .., '.' or ','] head && !head[..^1].TrimStart('-').ContainsAnyExceptInRange('0', '9')
            && (value is null ? head[^1] == '.' : NumberText.Parse(head[..^1], '.') == value) ? head[..^1] : code;

    /// <summary>Whether a level is a number that is not written as its value would be.</summary>
    public static bool IsCode(string level) =>
        NumberText.IsFinite(level) && NumberText.Parse(level).ToString(CultureInfo.InvariantCulture) != level;

    /// <summary>What was decided about numbers that are written in two ways, if there are any.</summary>
    public IEnumerable<Caution> Cautions(string name)
    {
        string Pair((string First, string Second) texts) => $"Column '{name}' has both {Messages.Quote(texts.First)} and "
            + Messages.Quote(texts.Second);
        if (apart is { } split)
        {
            yield return Caution.Of("codes-kept-apart", $"{Pair(split)}, which were kept apart as different codes. If they are one number, "
                + $"use table.With(\"{name}\", table.Numbers(\"{name}\")).").Quoting(name);
        }

        string[] levels = byValue.Labels;
        if (levels.Length <= Coding.MostLevels && levels.Zip(levels.Skip(1)).FirstOrDefault(DifferByRounding) is ({ }, { }) near)
        {
            yield return Caution.Of("levels-differ-by-rounding", $"{Pair(near)}, which differ only by rounding error but are two levels. "
                + $"Merge them with table.With(\"{name}\", row => Math.Round(row[\"{name}\"], 10)).").Quoting(name);
        }

        if (together is { } joined)
        {
            yield return Caution.Of("codes-merged", $"{Pair(joined)}, which were taken for one level. If they are different codes, "
                + $"use table.With(\"{name}\", table.Text(\"{name}\")).").Quoting(name);
        }
    }

    private static bool DifferByRounding((string First, string Second) levels) =>
        NumberText.AsShown(NumberText.Parse(levels.First)) == NumberText.AsShown(NumberText.Parse(levels.Second));

    private Coding ByText()
    {
        double[] numbers = column.Numbers!;
        var written = Coding.OfText(column.Count, row => WithoutZeroDecimals(column.Text(row) ?? "", numbers[row]));
        var values = new double[written.Labels.Length + 1];
        for (int row = 0; row < numbers.Length; row++)
        {
            values[written.Codes[row] + 1] = numbers[row];
        }

        return written.SortedBy(values[1..]);
    }
}
