namespace BilateralModels.Data;

/// <summary>Gives a column the levels that the user lists, and says when an analysis does without one of them.</summary>
internal static class LevelOrder
{
    /// <summary>The column as a factor with those levels. Its values keep their own spelling.</summary>
    public static Column Apply(Table table, string name, IEnumerable<string> levels)
    {
        ArgumentNullException.ThrowIfNull(levels);
        string[] listed = [.. levels.Select(CellText.Value)];
        if (listed.Length == 0 || listed.Contains(""))
        {
            throw new ArgumentException(
                $"List the levels of {Messages.Quote(name)}, none of them empty or a mark of a missing value.", nameof(levels));
        }

        if (listed.CountBy(level => level).FirstOrDefault(level => level.Value > 1).Key is { } repeated)
        {
            throw new ArgumentException($"The level {Messages.Quote(repeated)} is listed twice. List each once.", nameof(levels));
        }

        Column column = table.Find(name);
        Coding coding = column.Factor;
        string[] spelled = [.. listed];
        var taken = new bool[listed.Length];

        // Exact matches go first, so that of "low" and "Low" it is the stray one that gets named.
        foreach (string label in coding.Labels.OrderByDescending(listed.Contains))
        {
            int index = CellText.IndexOf(listed, label);
            if (index < 0 || taken[index])
            {
                int row = Array.IndexOf(coding.Codes, Array.IndexOf(coding.Labels, label));
                throw new BilateralDataException(
                    $"Column '{name}' has {Messages.Quote(label)} in {table.Place(row)}, which is not among the levels "
                    + $"{Messages.List(listed)}.{Messages.Nearest(label, listed)} Add it to the list, correct the value, "
                    + "or drop its rows with table.Where.");
            }

            spelled[index] = label;
            taken[index] = true;
        }

        return column.Listed(coding, spelled);
    }

    /// <summary>The warning for listed levels that are not among those used, if there are any.</summary>
    public static IEnumerable<Caution> Unused(Table table, string name, IEnumerable<string> used) =>
        table.Find(name).ListedLevels?.Except(used).ToArray() is [_, ..] absent
            ? [Caution.Of("unused-level", $"Column '{name}' lists {Messages.List(absent)}, which none of the rows used has, so the "
                + "analysis has no such level.").Naming(name)]
            : [];
}
