namespace BilateralModels.Data;

/// <summary>A summary of a column's values within a group. Each leaves out the missing values.</summary>
public enum SummaryKind
{
    /// <summary>How many values are not missing, in a column such as <c>iop_count</c>.</summary>
    Count,

    /// <summary>The mean, in <c>iop_mean</c>. For false and true it is the share that is true.</summary>
    Mean,

    /// <summary>The standard deviation with the divisor n − 1, in <c>iop_sd</c>.</summary>
    StandardDeviation,

    /// <summary>The middle value, or the mean of the middle two, in <c>iop_median</c>.</summary>
    Median,

    /// <summary>The least number, earliest date or first listed level, in <c>iop_min</c>.</summary>
    Minimum,

    /// <summary>The greatest number, latest date or last listed level, in <c>iop_max</c>.</summary>
    Maximum,

    /// <summary>The sum, in <c>iop_sum</c>. It is missing, and not 0, where every value is.</summary>
    Sum,
}

/// <summary>Reduces a table to a row for each group.</summary>
internal static class Summaries
{
    private static readonly string[] Suffixes = ["count", "mean", "sd", "median", "min", "max", "sum"];

    public static Table Summarize(Table table, string[] by, string[] columns, SummaryKind[] kinds)
    {
        if (!Array.TrueForAll(kinds, Enum.IsDefined))
        {
            throw new ArgumentOutOfRangeException(nameof(kinds), "Use the members of SummaryKind.");
        }

        Table keys = table.Keep(by.Length == 0 ? [] : table.PlacesOf(by, nameof(by)));
        Partition parts = Partition.Of(table, by);
        ArraySegment<int>[] groups = Arrays.Gather([.. parts.Parts()], Order(keys.Take(parts.FirstRows), parts.Count));
        Caution[] split = [.. by.SelectMany(name => SimilarGroups(table, name))];
        Caution[] guesses = [.. SuspectValues.InKeys(table, by), .. split];
        Table result = keys.Take(Array.ConvertAll(groups, rows => rows[0])).Renumbered().Noting(split.Select(doubt => doubt.Message))
            .WithNew("rows", new Column(Array.ConvertAll(groups, rows => (double)rows.Count)).WithGuesses(guesses));
        foreach (int j in columns.Length == 0 ? [] : table.PlacesOf(columns, nameof(columns)))
        {
            string name = table.ColumnNames[j];
            Column column = table.Columns[j];
            int[][] known = Array.ConvertAll(groups, rows => rows.Where(row => !column.IsMissing(row)).ToArray());
            List<string> incomplete = [];
            foreach (SummaryKind kind in kinds.Distinct().DefaultIfEmpty(SummaryKind.Mean))
            {
                string suffix = Suffixes[(int)kind];
                Column summary = Summary(table, name, known, kind).WithGuesses([.. guesses, .. SuspectValues.InCovariates(table, [name])]);
                result = result.WithNew($"{name}_{suffix}", summary.WithLabel(Lengthening.WithLevel(column.Label, suffix)));
                incomplete.AddRange(kind == SummaryKind.Count ? [] : [$"{name}_{suffix}"]);
            }

            string[] extremes = [.. kinds.Intersect([SummaryKind.Minimum, SummaryKind.Maximum]).Select(k => $"{name}_{Suffixes[(int)k]}")];
            if (extremes.Length > 0 && column.Numbers is null && TimeOrder.Of(table, name).AreDates)
            {
                result = result.Warned(StrayDates.Among(table, name, new(table, name)), extremes);
            }

            // A mean hides a code such as 999 from the checks that a fit makes.
            result = result.Noting(SuspectValues.InCovariates(table, [name]).Except(column.Guesses).Select(doubt => doubt.Message))
                .Warned(incomplete.Count == 0 ? null : LeftOut(name, table.RowCount - known.Sum(rows => rows.Length)), incomplete);
        }

        return result;
    }

    private static IEnumerable<Caution> SimilarGroups(Table table, string name)
    {
        Table key = table.Select(name);
        Table known = key.Take(Arrays.Where(table.RowCount, row => !key.Columns[0].AsIds.IsMissing(row)));
        return Ids.Match(known, name).Cautions.Where(doubt => doubt.Code == "similar-ids").Select(MatchedRows.WithoutIdsIfSaved);
    }

    // The groups are the same in any order, so one that is in doubt falls back on the alphabet.
    private static int[] Order(Table keys, int count) => keys.ColumnNames.Reverse().Aggregate(
        Arrays.Make(count, group => group), (groups, name) => Sorting.By(groups, TimeOrder.Of(keys, name).Ranks));

    private static Column Summary(Table table, string name, int[][] groups, SummaryKind kind)
    {
        if (kind == SummaryKind.Count)
        {
            return new(Array.ConvertAll(groups, rows => (double)rows.Length));
        }

        if (kind is SummaryKind.Minimum or SummaryKind.Maximum)
        {
            int[] ranks = ExtremeRanks(table, name);
            int sign = kind == SummaryKind.Minimum ? 1 : -1;
            return table.Find(name).Take(Array.ConvertAll(groups, rows => rows.Length == 0 ? -1 : rows.MinBy(row => sign * ranks[row])));
        }

        double[] numbers = ColumnChecks.NumbersOf(table, name);
        return new(Array.ConvertAll(groups, rows => rows.Length == 0 ? double.NaN : Of(Arrays.Gather(numbers, rows), kind)));
    }

    // The last of "mild", "moderate" and "none" in the alphabet is not the worst. No and yes, and false and true, are in order.
    private static int[] ExtremeRanks(Table table, string name)
    {
        int[] ranks = Sorting.Ranks(table, name);
        bool Only(params string[] pair) => table.Find(name).Coded?.Labels.All(label => CellText.IsAnyOf(label, pair)) ?? true;
        return Only("no", "yes") || Only("false", "true") ? ranks : TimeOrder.Of(table, name).Require().Ranks;
    }

    private static double Of(double[] values, SummaryKind kind)
    {
        double mean = values.Average();
        if (kind == SummaryKind.Median)
        {
            Array.Sort(values);
        }

        return kind switch
        {
            SummaryKind.Mean => mean,
            SummaryKind.Sum => values.Sum(),
            SummaryKind.Median => (values[(values.Length - 1) / 2] + values[values.Length / 2]) / 2,
            _ => Math.Sqrt(values.Sum(value => (value - mean) * (value - mean)) / (values.Length - 1)),
        };
    }

    private static Caution? LeftOut(string name, int count) => count == 0 ? null : Caution.Of("summary-incomplete",
        $"The summaries of '{name}' leave out {Messages.Count(count, "row")} in which it is missing.", ("count", count)).Naming(name);
}
