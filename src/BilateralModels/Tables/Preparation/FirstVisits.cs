namespace BilateralModels.Data;

/// <summary>A unit for the time between two dates.</summary>
public enum TimeUnit
{
    /// <summary>Days.</summary>
    Days,

    /// <summary>Weeks of 7 days.</summary>
    Weeks,

    /// <summary>Twelfths of a year, or 30.4375 days.</summary>
    Months,

    /// <summary>Years of 365.25 days.</summary>
    Years,
}

/// <summary>Measures each visit against its organ's first: the time since then, the value then, and the change.</summary>
internal static class FirstVisits
{
    private const double DaysInYear = 365.25;

    // Fellow organs are sometimes examined a day or two apart for one visit.
    private const int MostDaysApart = 3;

    // One fewer than a double is sure of, and the most decimals that Math.Round takes.
    private const int SureDigits = 14, MostDecimals = 15;

    public static Table WithTime(Table table, string name, string date, MatchedRows organs, TimeUnit unit)
    {
        double length = unit switch
        {
            TimeUnit.Days => 1,
            TimeUnit.Weeks => 7,
            TimeUnit.Months => DaysInYear / 12,
            TimeUnit.Years => DaysInYear,
            _ => throw new ArgumentOutOfRangeException(nameof(unit), unit, "Use a member of TimeUnit."),
        };
        var dates = new Dates(table, date);
        DateTime[] instants = dates.Require();
        int[] codes = dates.Coding.Codes;
        int[] firsts = Earliest(organs.Parts, Arrays.Gather([-1, .. TimeOrder.Ranked(instants)], codes, shift: 1));
        double[] times = Arrays.Make(table.RowCount, row =>
            codes[row] < 0 ? double.NaN : (instants[codes[row]] - instants[codes[firsts[organs.Parts.Codes[row]]]]).TotalDays / length);
        return table.With(name, new Column(times).WithGuesses([.. organs.Cautions, .. table.Find(date).Guesses]))
            .Warned(StrayDates.AmongVisits(table, date, dates), name)
            .Warned(UnequalStarts(name, dates, firsts, organs, "so one date has two times. To count from the subject's first visit, "
                + "leave 'organ' out. Keep it if each organ has its own start, such as its surgery."), name)
            .Warned(organs.Untimed(date, $"They have no '{name}', and if one was a first visit, the later times are too short."), name);
    }

    /// <summary>Adds each organ's value at baseline, or else the change from it.</summary>
    public static Table WithBaseline(Table table, string name, string from, string time, MatchedRows organs, string? at, bool asChange)
    {
        TimeOrder times = at is null ? TimeOrder.Of(table, time).Require() : TimeOrder.Of(table, time);
        int[] ranks = at is null ? times.Ranks : Only(times, time, at);
        int[] firsts = Earliest(organs.Parts, ranks);
        int[] sources = Arrays.Gather(firsts, organs.Parts.Codes);
        if (Arrays.Where(ranks.Length, row => ranks[row] >= 0 && row != sources[row] && ranks[row] == ranks[sources[row]])
            is [var twin, ..])
        {
            throw organs.Repeated(sources[twin], twin, time);
        }

        Column values = table.Find(from);
        Column column = asChange ? Changes(table, from, sources) : values.Take(sources);
        column = column.WithGuesses([.. organs.Cautions, .. table.Find(time).Guesses])
            .WithLabel(Lengthening.WithLevel(values.Label, asChange ? "change from baseline" : "baseline"));
        int lacking = firsts.Count(row => row < 0 || values.IsMissing(row));
        Dates? dates = at is null && times.AreDates ? new(table, time) : null;
        return table.With(name, column)
            .Warned(dates is null ? null : StrayDates.AmongVisits(table, time, dates), name)
            .Warned(dates is null ? null : UnequalStarts(name, dates, firsts, organs, "so their baselines are from different visits. For "
                + "the subject's first visit alone, take 'time' from table.WithTimeSinceFirstVisit without 'organ', and give at: \"0\"."),
                name)
            .Warned(organs.Untimed(time, "None of them was taken for a baseline."), name)
            .Warned(at is null && !times.AreDates ? LateStarts(name, time, times, firsts, organs.Noun) : null, name)
            .Warned(lacking == 0 ? null : Caution.Of("baseline-missing",
                $"Column '{name}' is missing for {Messages.Count(lacking, organs.Noun)} without a value of '{from}' at "
                + $"{(at is null ? "the first visit" : $"{time} = {Messages.Quote(at)}")}. No later value was used in its place.",
                ("count", lacking)).Naming(name), name);
    }

    // Each part's row of least rank, or -1 if none has a rank.
    private static int[] Earliest(Partition parts, int[] ranks)
    {
        int[] firsts = Arrays.Make(parts.Count, _ => -1);
        for (int row = 0; row < ranks.Length; row++)
        {
            ref int first = ref firsts[parts.Codes[row]];
            first = ranks[row] >= 0 && (first < 0 || ranks[row] < ranks[first]) ? row : first;
        }

        return firsts;
    }

    // An organ that missed its subject's first visit starts later than its fellow.
    private static Caution? UnequalStarts(string name, Dates dates, int[] firsts, MatchedRows organs, string outcome)
    {
        if (dates.Readings is not [var instants, ..] || organs.Parts.Count == organs.Subjects.Count)
        {
            return null;
        }

        DateTime Day(int row) => instants[dates.Coding.Codes[row]].Date;
        int[] rows =
        [
            .. firsts.Where(row => row >= 0).GroupBy(row => organs.Subjects.Codes[row])
                .Where(fellows => (fellows.Max(Day) - fellows.Min(Day)).Days > MostDaysApart).Select(fellows => fellows.First()),
        ];
        string said = Invariant($"Column '{name}' starts from each organ's own first date. Those of fellow organs are more than ")
            + Invariant($"{MostDaysApart} days apart in {Messages.Count(rows.Length, "subject")}");
        return rows.Length == 0 ? null
            : Caution.Of("first-visits-differ", $"{said} ({organs.SubjectsAt(rows)}), {outcome}", ("count", rows.Length)).Naming(name)
                with
            { Redacted = $"{said}, {outcome}" };
    }

    private static int[] Only(TimeOrder times, string time, string at) => CellText.IndexOf(times.Labels, at.Trim()) is >= 0 and var wanted
        ? Array.ConvertAll(times.Ranks, rank => rank == wanted ? rank : -1)
        : throw new BilateralDataException(
            $"Column '{time}' has no visit {Messages.Quote(at)} to take as the baseline.{Messages.Nearest(at, times.Labels)} "
            + $"Its values are: {Messages.List(times.Labels)}.");

    // A difference hides a code such as 999 from the checks that a fit makes.
    private static Column Changes(Table table, string from, int[] sources)
    {
        double[] numbers = ColumnChecks.NumbersOf(table, from);
        double Change(int row) => sources[row] < 0 ? double.NaN : Difference(numbers[row], numbers[sources[row]]);
        return new Column(Arrays.Make(numbers.Length, Change)).WithGuesses([.. SuspectValues.InCovariates(table, [from])]);
    }

    // In binary, 0.7 - 0.4 falls just short of 0.3, and so of an endpoint such as a loss of three lines.
    private static double Difference(double value, double baseline) =>
        SureDigits - Math.Ceiling(Math.Log10(Math.Max(Math.Abs(value), Math.Abs(baseline)))) is >= 0 and <= MostDecimals and var decimals
            ? Math.Round(value - baseline, (int)decimals) + 0.0
            : value - baseline;

    // Where times are those of a schedule, a first visit at month 6 is already under treatment.
    private static Caution? LateStarts(string name, string time, TimeOrder times, int[] firsts, string noun) =>
        firsts.Count(row => row >= 0 && times.Ranks[row] > 0) is > 0 and var late
            ? Caution.Of("baseline-late", $"For {Messages.Count(late, noun)} without a row at {time} = {Messages.Quote(times.Labels[0])}, "
                + $"column '{name}' takes a later visit as the baseline. To leave it missing instead, name the baseline visit with 'at'.",
                ("count", late)).Naming(name)
            : null;
}
