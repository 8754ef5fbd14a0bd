namespace BilateralModels.Data;

/// <summary>The times of visits, ranked.</summary>
/// <param name="Ranks">Each row's time, as an index of the labels, or −1 where it is missing.</param>
/// <param name="Labels">The distinct times, in order if that is known.</param>
/// <param name="Doubt">Why the order is not known, with the remedy, or null if it is.</param>
internal sealed record TimeOrder(int[] Ranks, string[] Labels, string? Doubt)
{
    /// <summary>Orders numbers, dates, listed levels and the names of an enum.</summary>
    public static TimeOrder Of(Table table, string name)
    {
        Column column = table.Find(name);
        (int[] codes, string[] labels) = column.Numbers is { } numbers ? Coding.OfNumbers(numbers, int.MaxValue)! : column.Factor;
        double[][] readings = column.DeclaredOrder is { } order ? [Array.ConvertAll(labels, label => (double)Array.IndexOf(order, label))]
            : column.Numbers is not null ? [Arrays.Make(labels.Length, k => (double)k)]
            : !column.Undecided && Array.TrueForAll(labels, NumberText.IsFinite) ? [Array.ConvertAll(labels, NumberText.Parse)]
            : [.. ((string[])["MM/dd/yyyy", "dd/MM/yyyy"]).Select(pattern => AsDates(labels, pattern)).OfType<double[]>()];
        int[][] rankings = Array.ConvertAll(readings, Ranked);
        if (rankings is not [var ranks, ..] || !rankings[^1].SequenceEqual(ranks))
        {
            return new(codes, labels, rankings.Length == 0
                ? $"column '{name}' holds labels with no stated order. List them in order with table.WithLevels, or use numbers"
                : $"the dates in column '{name}' could have the day or the month first. Write them as in 2024-01-31");
        }

        return new(
            Arrays.Gather([-1, .. ranks], codes, shift: 1),
            [.. labels.Zip(ranks).DistinctBy(time => time.Second).OrderBy(time => time.Second).Select(time => time.First)], null);
    }

    private static int[] Ranked(double[] values)
    {
        double[] distinct = [.. values.Distinct().Order()];
        return Array.ConvertAll(values, value => Array.BinarySearch(distinct, value));
    }

    /// <summary>The labels as instants, with the day and the month in a pattern's order, or null if one is not a date that way.</summary>
    private static double[]? AsDates(string[] labels, string pattern)
    {
        var format = (DateTimeFormatInfo)DateTimeFormatInfo.InvariantInfo.Clone();
        format.ShortDatePattern = pattern;
        format.MonthDayPattern = pattern[0] == 'M' ? "MMMM dd" : "dd MMMM";
        const DateTimeStyles Styles = DateTimeStyles.AdjustToUniversal | DateTimeStyles.NoCurrentDateDefault;

        // A date that starts with its year is read alike everywhere.
        double[] instants = Array.ConvertAll(labels, label => DateText.IsDate(label) && DateTime.TryParse(
            label, label.AsSpan().IndexOfAnyExceptInRange('0', '9') == 4
                ? DateTimeFormatInfo.InvariantInfo : format, Styles, out DateTime date)
            ? date.Ticks : double.NaN);
        return instants.Contains(double.NaN) ? null : instants;
    }
}
