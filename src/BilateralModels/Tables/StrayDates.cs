namespace BilateralModels.Data;

/// <summary>Finds dates that lie so far from the rest of their column that they are probably placeholders or slips.</summary>
internal static class StrayDates
{
    // A gap must also be this many times the spread of the middle half of the dates, which spares a study of long standing.
    private const int Spreads = 3;

    private static readonly TimeSpan Decade = TimeSpan.FromDays(3653), Year = TimeSpan.FromDays(366);

    // What spreadsheets and databases write for no date, or for no end. The years 1 and 9999 are refused when they are read.
    private static readonly DateTime[] Placeholders =
    [
        new(1800, 1, 1), new(1899, 12, 30), new(1899, 12, 31), new(1900, 1, 1), new(1901, 1, 1), new(1904, 1, 1),
        new(2099, 1, 1), new(2099, 12, 31), new(2100, 1, 1), new(2199, 12, 31),
    ];

    // Day zero of SAS, Stata and Unix, the last also as seen west of Greenwich. Patients were born on these days.
    private static readonly DateTime[] Epochs = [new(1960, 1, 1), new(1969, 12, 31), new(1970, 1, 1)];

    /// <summary>The warning for dates of any kind, which may be births and so lie decades apart, or null.</summary>
    public static Caution? Among(Table table, string name, Dates dates) =>
        dates.Readings is [var instants, ..] ? Warning(table, name, dates, Isolated(instants, Placeholders, Decade)) : null;

    /// <summary>The warning for dates of visits, or null.</summary>
    public static Caution? AmongVisits(Table table, string name, Dates dates)
    {
        if (dates.Readings is not [var instants, ..])
        {
            return null;
        }

        HashSet<DateTime> strays = Isolated(instants, [.. Placeholders, .. Epochs], Year);
        strays.UnionWith(BeyondGaps([.. instants.Except(strays).Order()]));
        return Warning(table, name, dates, strays);
    }

    // The suspects that have no ordinary date near them.
    private static HashSet<DateTime> Isolated(DateTime[] instants, DateTime[] suspects, TimeSpan near)
    {
        ILookup<bool, DateTime> suspected = instants.ToLookup(instant => suspects.Contains(instant.Date));
        return suspected.Contains(false)
            ? [.. suspected[true].Where(suspect => suspected[false].All(other => (other - suspect).Duration() > near))]
            : [];
    }

    // Going outwards from the middle half, whatever lies beyond the first wide gap.
    private static DateTime[] BeyondGaps(DateTime[] sorted)
    {
        if (sorted.Length < 3)
        {
            return [];
        }

        int low = (sorted.Length + 1) / 4;
        int high = sorted.Length - 1 - low;
        var wide = TimeSpan.FromDays(Math.Max(Decade.TotalDays, Spreads * (sorted[high] - sorted[low]).TotalDays));
        while (low > 0 && sorted[low] - sorted[low - 1] <= wide)
        {
            low--;
        }

        while (high < sorted.Length - 1 && sorted[high + 1] - sorted[high] <= wide)
        {
            high++;
        }

        return [.. sorted[..low], .. sorted[(high + 1)..]];
    }

    // Null also where an earlier step has left the same warning with the column.
    private static Caution? Warning(Table table, string name, Dates dates, HashSet<DateTime> strays)
    {
        if (strays.Count == 0)
        {
            return null;
        }

        (int[] codes, string[] labels) = dates.Coding;
        int[] rows = Arrays.Where(codes.Length, row => codes[row] >= 0 && strays.Contains(dates.Readings[0][codes[row]]));
        string said = $"Column '{name}' has a date far from the others in {Messages.Count(rows.Length, "row")}";
        Caution caution = Caution.Of("dates-outlying",
            $"{said}, starting at {table.Place(rows[0])}: {Messages.List(rows.Select(row => labels[codes[row]]).Distinct())}. Such a date "
            + "is used as it stands, so an early one counts as the first. Correct it, or if it marks a missing date, list it in "
            + "ReadOptions.MissingValues as the file writes it.", ("count", rows.Length));
        caution = caution.Naming(name) with { Redacted = $"{said}." };
        return Array.Exists(table.Find(name).Guesses, old => old.Redacted == caution.Redacted) ? null : caution;
    }
}
