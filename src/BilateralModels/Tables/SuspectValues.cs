namespace BilateralModels.Data;

/// <summary>Warns of what was guessed about the columns that an analysis uses, and of values in them that may not be data.</summary>
internal static class SuspectValues
{
    public static IEnumerable<Caution> Guesses(Table table, IEnumerable<string> names) =>
        names.SelectMany(name => table.Find(name).Guesses);

    /// <summary>The guesses about columns that go by their text, as keys do.</summary>
    public static IEnumerable<Caution> InKeys(Table table, IEnumerable<string> names) =>
        names.SelectMany(name => table.Find(name).GuessesAsIds);

    /// <summary>The warnings for columns that serve as covariates, groups or strata.</summary>
    public static IEnumerable<Caution> InCovariates(Table table, IEnumerable<string> names)
    {
        foreach (string name in names)
        {
            Column column = table.Find(name);
            foreach (Caution guess in column.Guesses)
            {
                yield return guess;
            }

            if (column.Placeholders is [_, ..] found)
            {
                yield return Caution.Of("placeholder-value",
                    $"Column '{name}' has {Messages.List(found)}{(column.Numbers is null ? "" : ", far from its other values")}. That was "
                    + "used as data. If it marks a missing value, list it in ReadOptions.MissingValuesByColumn, or replace it with null in "
                    + "table.With.").Quoting(name);
            }

            if (column is { Count: >= StandInNumbers.FewestOrdinaryValues, Numbers: { } numbers }
                && Array.TrueForAll(numbers, number => double.IsNaN(number) || DateText.IsPackedDate(number)))
            {
                yield return Caution.Of("dates-as-numbers", $"Column '{name}' seems to hold dates written as numbers, such as 20240131, "
                    + "whose differences are not times. If so, derive a number from them, such as years since entry.").Naming(name);
            }
        }
    }

    /// <summary>The further warnings for columns that serve as categories.</summary>
    public static IEnumerable<Caution> InCategories(Table table, IEnumerable<string> names) => names.SelectMany(name =>
        table.Find(name) is { Numbers: not null } column ? column.Codes!.Cautions(name) : AcuityLevels(table.Find(name), name));

    private static IEnumerable<Caution> AcuityLevels(Column column, string name) =>
        column.ListedLevels is null && ColumnChecks.AreAcuities(column.Factor.Labels)
            ?
            [
                Caution.Of("acuity-as-categories", $"Column '{name}' seems to hold visual acuities, which were used as categories with no "
                    + $"order. Make numbers of them with table.WithAcuity(\"logMar\", from: \"{name}\"), or list the categories with "
                    + "table.WithLevels.").Naming(name),
            ]
            : [];
}
