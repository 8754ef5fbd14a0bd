namespace BilateralModels.Data;

/// <summary>Reads yes/no columns.</summary>
internal static class YesNoLabels
{
    /// <summary>For each row of each column in turn: 1 if affected, 0 if not, or NaN. The columns share one pair of labels.</summary>
    /// <remarks>Unless those are usual ones, the user names the one that means 1, by the given argument.</remarks>
    public static double[] Parse(Table table, string? affected, string[] columns, string argument = "affected")
    {
        Coding[] codings = Array.ConvertAll(columns, name => table.Find(name).Factor);
        string? wanted = affected?.Trim();
        string? other = null;
        if (wanted is not null && codings.SelectMany(coding => coding.Labels).Distinct().ToArray() is { Length: > 0 } labels
            && !labels.Any(label => Same(label, wanted)) && !labels.All(label => Standard(label) + Standard(wanted) == 1))
        {
            throw new BilateralDataException(
                $"The {argument} label {Messages.Quote(wanted)} does not occur in {Messages.List(columns)}."
                + $"{Messages.Nearest(wanted, labels)} The values are: {Messages.List(labels)}."
                + (labels.Length == 1 ? " If the label is right and no row has it, derive a 0/1 column with table.With." : ""));
        }

        string graded = codings.SelectMany(coding => coding.Labels).Distinct().Skip(2).Any()
            ? "If it holds ordered grades, use GradedData and OrdinalRegression. " : "";
        var responses = new double[columns.Length][];
        for (int j = 0; j < columns.Length; j++)
        {
            (int[] codes, string[] names) = codings[j];
            var meaning = new double[names.Length + 1];
            meaning[0] = double.NaN;

            // The commonest label is met first, so that a rare typing slip is the one that gets named.
            var counts = new int[names.Length + 1];
            Array.ForEach(codes, code => counts[code + 1]++);
            foreach (int code in Enumerable.Range(0, names.Length).OrderByDescending(code => counts[code + 1]))
            {
                string label = names[code];
                int? value = wanted is null ? Standard(label) : Same(label, wanted) ? 1 : Same(label, other ??= label) ? 0 : null;
                meaning[code + 1] = value ?? throw Unreadable(table, columns[j], codings[j], code, wanted, other, graded);
            }

            responses[j] = Arrays.Gather(meaning, codes, shift: 1);
        }

        return responses is [var only] ? only : [.. responses[0], .. responses[1]];
    }

    private static bool Same(string a, string b) => CellText.Alike(a, b) || (Standard(a) is { } value && value == Standard(b));

    /// <summary>1 for a usual spelling of yes, 0 for one of no, and otherwise null.</summary>
    public static int? Standard(string label) =>
        CellText.IsAnyOf(label, ["true", "yes"]) || NumberText.Parse(label) == 1 ? 1
        : CellText.IsAnyOf(label, ["false", "no"]) || NumberText.Parse(label) == 0 ? 0
        : null;

    private static BilateralDataException Unreadable(
        Table table, string column, Coding coding, int code, string? wanted, string? other, string graded)
    {
        string found = $"{table.Place(Array.IndexOf(coding.Codes, code))} has {Messages.Quote(coding.Labels[code])}";
        if (wanted is not null)
        {
            return new(
                $"Column '{column}' must hold two labels, {Messages.Quote(wanted)} and one other, "
                + $"but beside {Messages.Quote(other)}, {found}. "
                + $"Correct the value, or derive a yes/no column with table.With. {graded}".TrimEnd());
        }

        string count = double.IsInteger(NumberText.Parse(coding.Labels[code]))
            ? "If it counts affected organs, use BilateralData.FromTotals. "
            : "";
        return new(
            $"Column '{column}' must be a yes/no response (0/1, true/false or yes/no), but {found}. {count}{graded}"
            + "If it has two labels of its own, name the affected one with the argument affected. Its values are: "
            + $"{Messages.List(coding.Labels)}.");
    }
}
