namespace BilateralModels.Data;

/// <summary>Sorts subjects into the levels of a column that describes whole subjects, such as a group or a stratum.</summary>
internal static class Grouping
{
    /// <summary>The subjects that have every column, or an error when none do.</summary>
    public static Observations Complete(BilateralData data, ReadOnlySpan<string> columns, out LeftOut leftOut)
    {
        leftOut = data.LeftOut;
        Observations subjects = data.Observations.Complete(data.Source, columns, ref leftOut);
        return subjects.Count > 0 ? subjects : throw new BilateralDataException(
            leftOut.Total > 0
                ? $"No subjects are left to analyse. {leftOut.Describe("organ")[0]} Fill in the values, or do without that column."
                : "There are no subjects to analyse: the table has no rows, every count or weight is 0, or the domain is empty. "
                    + "Check the file and any filter.");
    }

    /// <summary>Refuses a column that differs between the organs of a subject.</summary>
    public static void RequireSubjectLevel(
        BilateralData data, Observations subjects, string name, bool asLevels = true, string? role = null)
    {
        Column column = data.Source.Find(name);
        if (subjects.Second is not null && column.FirstDifference(subjects.First!, subjects.Second, asLevels) is >= 0 and var i)
        {
            int first = subjects.First![i];
            int second = subjects.Second[i];
            _ = column.Factor.Levels(name, [first, second]);
            throw new BilateralDataException(
                $"Column '{name}' {role}must be the same for both organs of a subject, but subject {Messages.Quote(data.IdAt(first))} has "
                + $"{Messages.Quote(column.Text(first))} in {data.Source.Place(first)} and {Messages.Quote(column.Text(second))} in "
                + $"{data.Source.Place(second)}. Correct it, or use the column only in a regression's main formula.");
        }
    }

    /// <summary>Each subject's index among the sorted levels that occur.</summary>
    public static int[] Codes(Table table, Observations subjects, string name, out string[] levels)
    {
        Coding coding = table.Find(name).Factor;
        string[] used = levels = coding.Levels(name, subjects.First);
        int[] codes = Arrays.Gather(coding.Codes, subjects.First);
        return used.Length == coding.Labels.Length
            ? codes
            : Arrays.Gather(Array.ConvertAll(coding.Labels, label => Array.IndexOf(used, label)), codes);
    }

    public static Tally[][] Tallies(
        BilateralData data, string? stratum, string group, out string[] strata, out string[] groups, out Caution[] notes)
    {
        SurveyDesign.RequireNone(data.Survey, "A table of groups", $"Fit a BilateralRegression on '{group}', or use Prevalence.Of.");
        string[] columns = stratum is null ? [group] : [stratum, group];
        Observations subjects = Complete(data, columns, out LeftOut leftOut);
        Array.ForEach(columns, column => RequireSubjectLevel(data, subjects, column));
        strata = [""];
        int[]? outer = stratum is null ? null : Codes(data.Source, subjects, stratum, out strata);
        int[] inner = Codes(data.Source, subjects, group, out groups);
        int width = groups.Length;
        Tally[][] tallies = Arrays.Make(strata.Length, _ => new Tally[width]);
        for (int i = 0; i < subjects.Count; i++)
        {
            tallies[outer?[i] ?? 0][inner[i]] += Tally.Of(subjects.Outcome, subjects.Weight, i, 1);
        }

        notes =
        [
            .. data.CautionsWith(leftOut, columns, categories: columns), .. LevelOrder.Unused(data.Source, group, groups),
            .. stratum is null ? [] : LevelOrder.Unused(data.Source, stratum, strata),
        ];
        return tallies;
    }
}
