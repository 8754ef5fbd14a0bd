namespace BilateralModels.Data;

/// <summary>Turns columns such as iop_od and iop_os into a row for each of od and os.</summary>
internal static class Lengthening
{
    private const string Separators = " _.-:,/()[]";

    public static Table ToLong(Table table, string key, string[] values, string[] columns)
    {
        int[] places = table.PlacesOf(columns, nameof(columns));
        string[] sources = [.. places.Select(j => table.ColumnNames[j])];
        (int Value, string Level)[] roles = Roles(values, sources);
        string[] levels = [.. roles.Select(role => role.Level).Distinct(StringComparer.OrdinalIgnoreCase)];
        Table kept = table.Keep([.. Enumerable.Range(0, table.Columns.Count).Except(places)]);
        MemoryLimit.Require(
            (double)sizeof(double) * table.RowCount * levels.Length * (kept.Columns.Count + values.Length + 1),
            "Making the long table", "Select only the columns that you need");

        Table result = kept.Repeat(levels.Length).WithNew(key, KeyColumn(table.RowCount, levels));
        foreach ((int v, string value) in values.Index())
        {
            int[] found = Array.ConvertAll(levels, level => Source(roles, sources, v, level));
            Column[] parts =
                Arrays.Make(levels.Length, k => found[k] < 0 ? Column.Missing(table.RowCount) : table.Columns[places[found[k]]]);
            Column whole = ColumnStack.Of(parts, inTurns: true);
            string?[] labels =
                [.. Arrays.Where(levels.Length, k => found[k] >= 0).Select(k => WithoutLevel(parts[k].Label, levels[k])).Distinct()];
            result = result.WithNew(value, whole.WithLabel(labels is [var only] ? only : null))
                .Noting(labels.Length < 2 ? null : $"Column '{value}' has no label, since those of its parts differ. Use table.WithLabel.")
                .Warned(ColumnStack.LevelsInDoubt(value, parts, whole), value)
                .Warned(Absent(key, value, [.. levels.Where((_, k) => found[k] < 0)]), value);
        }

        return result;
    }

    /// <summary>The label of the column for one level, which <see cref="ToLong"/> undoes.</summary>
    public static string? WithLevel(string? label, string level) => label is null ? null : $"{label}, {level}";

    private static string? WithoutLevel(string? label, string level) =>
        label is null ? null : Remainder(label, level, atEnd: true) ?? label;

    // Which measurement each column holds, and for which level. The longest name wins, so va_near_od belongs to va_near and not to va.
    private static (int Value, string Level)[] Roles(string[] values, string[] sources)
    {
        (int Value, string? Level)[] roles = Array.ConvertAll(sources, source => values.Index()
            .OrderByDescending(value => value.Item.Length)
            .Select(value => (value.Index, Level: LevelIn(source, value.Item)))
            .FirstOrDefault(role => role.Level is not null));
        int stray = Array.FindIndex(roles, role => role.Level is null);
        if (stray >= 0 && values.Length == 1)
        {
            return Array.ConvertAll(sources, source => (0, source));
        }

        if (stray >= 0)
        {
            throw new BilateralDataException(
                $"Column '{sources[stray]}' does not start or end with any of the values {Messages.List(values)}. "
                + $"Use table.Rename to give it a name such as '{values[0]}_od'.");
        }

        return Enumerable.Range(0, values.Length).Except(roles.Select(role => role.Value)).ToArray() is [var unused, ..]
            ? throw new BilateralDataException(
                $"None of the columns {Messages.List(sources)} starts or ends with the value '{values[unused]}'. List its columns too.")
            : Array.ConvertAll(roles, role => (role.Value, role.Level!));
    }

    private static string? LevelIn(string name, string value) =>
        Remainder(name, value, atEnd: false) ?? Remainder(name, value, atEnd: true);

    // What is left of a name without a word at one end, if the word ends at a separator, a digit or a capital: iop_od, iop6 or iopOD.
    private static string? Remainder(string name, string word, bool atEnd)
    {
        const StringComparison Rule = StringComparison.OrdinalIgnoreCase;
        if (name.Length <= word.Length || !(atEnd ? name.EndsWith(word, Rule) : name.StartsWith(word, Rule)))
        {
            return null;
        }

        int cut = atEnd ? name.Length - word.Length : word.Length;
        char before = name[cut - 1];
        char after = name[cut];
        bool apart = Separators.Contains(before) || Separators.Contains(after) || char.IsDigit(before) != char.IsDigit(after)
            || (char.IsLower(before) && char.IsUpper(after));
        string rest = atEnd ? name[..cut].TrimEnd(' ', '_', '.', '-', ':', ',', '/') : WithoutLeadingSeparator(name[cut..]);
        return apart && rest.Length > 0 ? rest : null;
    }

    // In day_-7 the second mark is a sign.
    private static string WithoutLeadingSeparator(string rest) =>
        rest is [_, '-', >= '0' and <= '9', ..] && Separators.Contains(rest[0]) ? rest[1..] : rest.AsSpan().Trim(Separators).ToString();

    private static int Source((int Value, string Level)[] roles, string[] sources, int value, string level) =>
        Arrays.Where(roles.Length, i => roles[i].Value == value && roles[i].Level.Equals(level, StringComparison.OrdinalIgnoreCase)) switch
        {
            [] => -1,
            [var only] => only,
            var several => throw new BilateralDataException(
                $"The columns {Messages.List(Arrays.Gather(sources, several))} all hold one value for '{level}'. Rename or leave out one."),
        };

    // Levels such as 0, 6 and 12 are times. Any others keep the order of their columns.
    private static Column KeyColumn(int rows, string[] levels)
    {
        if (Array.Find(levels, level => CellText.IsMissing(level)) is { } mark)
        {
            throw new BilateralDataException($"The level '{mark}' would be read as a missing value. Rename its columns.");
        }

        // Each copy doubles the cycles of levels that are there.
        int[] codes = GC.AllocateUninitializedArray<int>(checked(rows * levels.Length));
        Arrays.Make(Math.Min(levels.Length, codes.Length), level => level).CopyTo(codes, 0);
        for (long done = levels.Length; done < codes.Length; done *= 2)
        {
            Array.Copy(codes, 0, codes, done, Math.Min(done, codes.Length - done));
        }

        var coding = new Coding(codes, codes.Length == 0 ? [] : levels);
        return Array.TrueForAll(levels, level => double.IsFinite(NumberText.Parse(level)))
            ? Column.OfNumerals(coding, '.')!
            : new Column(coding).Listed(coding, levels);
    }

    private static Caution? Absent(string key, string value, string[] levels) => levels.Length == 0 ? null : Caution.Of("column-absent",
        $"No column holds '{value}' where '{key}' is {Messages.List(levels)}, so it is missing in those rows. If the columns spell a level "
        + "in two ways, use table.Rename first.").Naming(value);
}
