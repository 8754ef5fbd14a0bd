namespace BilateralModels.Data;

/// <summary>Rows matched by an id column.</summary>
/// <param name="Codes">For each row, the rank of its id in order of first appearance.</param>
/// <param name="Count">The number of distinct ids.</param>
/// <param name="Cautions">Signs that ids which differ were meant to match, or the reverse.</param>
internal sealed record Ids(int[] Codes, int Count, Caution[] Cautions)
{
    /// <summary>The remedy for a subject with too many rows, where the cause is not in the rows themselves.</summary>
    public const string IfTheyRestart = "If the ids start again in each clinic, join the clinic and the id in one column with table.With.";

    // Excel shows numbers of twelve digits or more with an exponent.
    private const double LeastShortenedId = 1e11;

    /// <summary>Matches ids by their text, except that 7 and 7.0 are one id. A missing id is an error.</summary>
    public static Ids Match(Table table, string name)
    {
        Column read = table.Find(name);
        Column column = read.AsIds;
        if (column.HasMissing)
        {
            int[] rows = Arrays.Where(column.Count, column.IsMissing);
            throw new BilateralDataException(
                $"Column '{name}' has no id in {Messages.Count(rows.Length, "row")}, starting at {table.Place(rows[0])}, so they cannot be "
                + $"matched. Fill the ids in, or drop the rows with table.Where(row => !row.IsMissing(\"{name}\")).");
        }

        List<Caution> warnings = [.. read.Guesses];
        if (read != column && Arrays.Where(read.Count, read.IsMissing) is [var coded, ..])
        {
            warnings.Add(
                Caution.Of("id-listed-as-missing",
                    $"Column '{name}' has the id {Messages.Quote(column.Text(coded))}, which ReadOptions.MissingValues lists. It was kept "
                    + "as an id. Use MissingValuesByColumn to say which columns a code is for.").Quoting(name));
        }

        if (column.Numbers is { } numbers && Arrays.Where(numbers.Length, row => IsRounded(column, row)) is [var rounded, ..])
        {
            warnings.Add(
                Caution.Of("rounded-ids", $"Ids in column '{name}', such as {Messages.Quote(column.Text(rounded))}, seem to have lost "
                    + "digits, so different ids may have been matched. Store them as text.").Quoting(name));
        }

        if (column.Numbers is not null && column.OneSpellingEach)
        {
            var known = new Dictionary<double, int>();
            int[] codes = Array.ConvertAll(column.Numbers, id =>
            {
                ref int code = ref CollectionsMarshal.GetValueRefOrAddDefault(known, id, out bool seen);
                return seen ? code : code = known.Count - 1;
            });
            return new(codes, known.Count, [.. warnings]);
        }

        var coding = Coding.OfText(column.Count, row => NumericCodes.WithoutZeroDecimals(column.Text(row)!, column.Numbers?[row]));
        if (StandInLabels.Among(coding.Labels) is [var placeholder, ..])
        {
            warnings.Add(Caution.Of("placeholder-id", $"Column '{name}' has {Messages.Quote(placeholder)}, which was matched like any "
                + "other id. Fill in the true ids.").Quoting(name));
        }

        var similar = new Dictionary<string, string>(StringComparer.OrdinalIgnoreCase);
        if (Array.Find(coding.Labels, label => !similar.TryAdd(WithoutLeadingZeros(label), label)) is { } second)
        {
            warnings.Add(
                Caution.Of("similar-ids", $"Column '{name}' has ids that differ only by case or leading zeros, "
                + $"such as {Messages.Quote(similar[WithoutLeadingZeros(second)])} "
                + $"and {Messages.Quote(second)}. They were kept apart: spell them alike if they are the same.").Quoting(name));
        }

        return new(coding.Codes, coding.Labels.Length, [.. warnings]);
    }

    // A spreadsheet saves a long id as 1.23457E+11, and a double cannot tell whole numbers apart beyond 2^53.
    private static bool IsRounded(Column column, int row) => Math.Abs(column.Numbers![row]) >= LeastShortenedId
        && (column.HasSpelling ? column.Text(row)!.AsSpan().ContainsAny('e', 'E') : Math.Abs(column.Numbers[row]) >= 1L << 53);

    private static string WithoutLeadingZeros(string id)
    {
        int digits = id.AsSpan().IndexOfAnyInRange('0', '9');
        return digits >= 0 && id[digits] == '0' ? string.Concat(id.AsSpan(0, digits), id.AsSpan(digits).TrimStart('0')) : id;
    }
}
