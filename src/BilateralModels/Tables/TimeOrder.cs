namespace BilateralModels.Data;

/// <summary>The times of visits, ranked.</summary>
/// <param name="Ranks">Each row's time, as an index of the labels, or −1 where it is missing.</param>
/// <param name="Labels">The distinct times, in order if that is known.</param>
/// <param name="Doubt">Why the order is not known, with the remedy, or null if it is.</param>
internal sealed record TimeOrder(int[] Ranks, string[] Labels, string? Doubt)
{
    /// <summary>Whether the times are dates, or were meant to be.</summary>
    public bool AreDates { get; private init; }

    /// <summary>Orders numbers, dates, listed levels and the names of an enum.</summary>
    public static TimeOrder Of(Table table, string name)
    {
        Column column = table.Find(name);
        if (column.Numbers is { } numbers)
        {
            (int[] ranks, string[] labels) = Coding.OfNumbers(numbers, int.MaxValue)!;
            return new(ranks, labels, null) { AreDates = labels.All(label => DateText.IsPackedDate(NumberText.Parse(label))) };
        }

        Coding coding = column.Factor;
        return column.DeclaredOrder is { } order ? By(coding, Ranked(Array.ConvertAll(coding.Labels, order.AsReadOnly().IndexOf)))
            : !column.Undecided && Array.TrueForAll(coding.Labels, label => double.IsFinite(NumberText.Parse(label)))
                ? By(coding, Ranked(Array.ConvertAll(coding.Labels, NumberText.Parse)))
            : new Dates(table, name) is { AreMeant: true } dates ? ByDate(dates) with { AreDates = true }
            : new(coding.Codes, coding.Labels,
                $"column '{name}' holds labels with no stated order. List them in order with table.WithLevels, or use numbers");
    }

    /// <summary>Each value's place among the distinct values, from 0.</summary>
    public static int[] Ranked<T>(T[] values)
    {
        T[] distinct = [.. values.Distinct()];
        Array.Sort(distinct);
        return Array.ConvertAll(values, value => Array.BinarySearch(distinct, value));
    }

    /// <summary>The same times, or an error if their order is not known.</summary>
    public TimeOrder Require() => Doubt is null ? this : throw new BilateralDataException(Dates.Sentence(Doubt));

    // Which of the day and the month comes first does not matter if the order is the same either way.
    private static TimeOrder ByDate(Dates dates)
    {
        int[][] rankings = Array.ConvertAll(dates.Readings, Ranked);
        string? doubt = dates.Fault ?? (rankings.All(ranks => ranks.SequenceEqual(rankings[0])) ? null : dates.Ambiguity);
        return doubt is null ? By(dates.Coding, rankings[0]) : new(dates.Coding.Codes, dates.Coding.Labels, doubt);
    }

    private static TimeOrder By(Coding coding, int[] ranks) => new(
        Arrays.Gather([-1, .. ranks], coding.Codes, shift: 1),
        [.. coding.Labels.Zip(ranks).DistinctBy(time => time.Second).OrderBy(time => time.Second).Select(time => time.First)],
        null);
}
