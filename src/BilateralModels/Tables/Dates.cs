namespace BilateralModels.Data;

/// <summary>The order in which dates are written.</summary>
public enum DateOrder
{
    /// <summary>31/01/2024.</summary>
    DayMonthYear,

    /// <summary>01/31/2024, or Jan-24 for a month of 2024.</summary>
    MonthDayYear,

    /// <summary>24-01-31, or 24-Jan for a month of 2024.</summary>
    YearMonthDay,
}

/// <summary>The labels of a column as dates, under every order of day, month and year that they all allow.</summary>
internal sealed class Dates
{
    private const int MonthsInYear = 12, MostDays = 31;

    // With fewer dates of either form, chance could sort their days so.
    private const int LeastSwapEvidence = 4;

    // Few studies run longer, so a reading within this is never ruled out for its spread.
    private static readonly TimeSpan UsualSpread = TimeSpan.FromDays(3653);

    private readonly Table table;
    private readonly string name;
    private readonly WrittenDate?[] written;

    public Dates(Table table, string name, DateOrder? order = null)
    {
        this.table = table;
        this.name = name;
        Coding = table.Find(name).Factor;
        written = Array.ConvertAll(Coding.Labels, WrittenDate.Of);
        Readings = order is { } stated ? [.. Under(stated)] : Possible();
        Fault = Readings.Length == 0 ? Unreadable(order) : order is null ? Yearless() ?? Swapped() : null;
    }

    public Coding Coding { get; }

    /// <summary>For each order that fits, the instant of each label.</summary>
    public DateTime[][] Readings { get; }

    /// <summary>Why no reading can be trusted, with the remedy, as a sentence without its capital and full stop. Otherwise null.</summary>
    public string? Fault { get; }

    /// <summary>Whether most labels are dates, so that the rest are slips.</summary>
    public bool AreMeant => 2 * written.Count(date => date is not null) > written.Length;

    /// <summary>What to say, in the form of <see cref="Fault"/>, where it matters that the readings differ.</summary>
    public string Ambiguity
    {
        get
        {
            int label = Arrays.Where(written.Length, k => Readings.Any(reading => reading[k] != Readings[0][k]))[0];
            bool year = Readings.Any(reading => reading[label].Year != Readings[0][label].Year);
            return $"the dates in column '{name}' could have the day or the {(year ? "year" : "month")} first: {Example(label)}. "
                + $"Say which with table.WithDates(\"{name}\", DateOrder.DayMonthYear) or another order";
        }
    }

    /// <summary>The column with each date written as in 2024-01-31.</summary>
    public static Table Rewrite(Table table, string name, DateOrder order)
    {
        var dates = new Dates(table, name, Enum.IsDefined(order) ? order : throw new ArgumentOutOfRangeException(nameof(order)));
        Dictionary<string, DateTime> instants = dates.Coding.Labels.Zip(dates.Require()).ToDictionary();
        Column old = table.Find(name);
        var column = new Column(dates.Coding.Relabel(label => CellValues.TextOf(instants[label])!)) { DeclaredText = true };
        return table.With(name, column.WithGuesses(old.Guesses).WithLabel(old.Label))
            .Warned(StrayDates.Among(table, name, dates), name)
            .Warned(dates.Swapped() is { } doubt ? Caution.Of("dates-swapped", Sentence(doubt)).Naming(name) : null, name);
    }

    /// <summary>The one instant of each label.</summary>
    /// <exception cref="BilateralDataException">A label is not a date, or could be more than one.</exception>
    public DateTime[] Require()
    {
        string? fault = Fault ?? (Readings.Any(reading => !reading.SequenceEqual(Readings[0])) ? Ambiguity
            : Array.FindIndex(written, date => date!.Numbers.Length == 0) is >= 0 and var clock
                ? $"column '{name}' must hold dates, but {Example(clock)}, which is only a time. Add its date"
            : null);
        return fault is null ? Readings[0] : throw new BilateralDataException(Sentence(fault));
    }

    public static string Sentence(string fault) => $"{char.ToUpperInvariant(fault[0])}{fault[1..]}.";

    private IEnumerable<DateTime[]> Under(DateOrder order) =>
        Array.ConvertAll(written, date => date?.Under(order)) is var all && !all.Contains(null) ? [[.. all.OfType<DateTime>()]] : [];

    // Most dates such as 25/03/24 are also valid with the year first, but are then spread over thirty years, as their days are.
    private DateTime[][] Possible()
    {
        static TimeSpan Spread(DateTime[] reading) => reading.Length == 0 ? default : reading.Max() - reading.Min();
        DateTime[][] usual = [.. Under(DateOrder.DayMonthYear), .. Under(DateOrder.MonthDayYear)];
        bool IsCredible(DateTime[] rival) => Spread(rival) < UsualSpread || usual.All(reading => Spread(rival) < Spread(reading));
        return [.. usual, .. Under(DateOrder.YearMonthDay).Where(IsCredible)];
    }

    private string Example(int label) => $"{table.Place(Array.IndexOf(Coding.Codes, label))} has {Messages.Quote(Coding.Labels[label])}";

    private string Unreadable(DateOrder? order)
    {
        DateOrder[] orders = order is { } stated ? [stated] : Enum.GetValues<DateOrder>();
        int Refused(params DateOrder[] tried) => Array.FindIndex(written, date => Array.TrueForAll(tried, one => date?.Under(one) is null));
        string remedy = table.Find(name).Numbers is null
            ? "Correct it, or list it in ReadOptions.MissingValues if it marks a missing value"
            : "If these are a spreadsheet's counts of days, give the cells a date format and save the file again";
        return Refused(orders) is >= 0 and var label
            ? $"column '{name}' must hold dates, but {Example(label)}, which is not one{(order is null ? "" : $" in the order {order}")}. "
                + remedy
            : $"the dates in column '{name}' are not all written in one order: {Example(Refused(DateOrder.MonthDayYear))}, and "
                + $"{Example(Refused(DateOrder.DayMonthYear))}. Correct them, or use table.WithDates on each file before stacking";
    }

    // Sep-22 is a month of 2022 or a day in September, and days without a year cannot be put in order.
    private string? Yearless()
    {
        int[] labels = Arrays.Where(written.Length, k => written[k]!.IsMonthAndNumber);
        return labels is [var first, ..] && labels.All(k => WrittenDate.Whole(written[k]!.Numbers[0]) is >= 1 and <= MostDays)
            ? $"in column '{name}', {Example(first)}, where the number could be a year or a day. If it is the year, say so with "
                + $"table.WithDates(\"{name}\", DateOrder.{(written[first]!.MonthFirst ? "MonthDayYear" : "YearMonthDay")}). "
                + "Otherwise export the dates with their years"
            : null;
    }

    // A spreadsheet set to the other order converts the dates that it can, swapping day and month, and leaves the rest as text.
    private string? Swapped()
    {
        ILookup<bool, int> days = Arrays.Where(written.Length, k => written[k]!.Numbers.Length == 3)
            .ToLookup(k => written[k]!.StartsWithYear, k => Readings[0][k].Day);
        return days.Count == 2 && days.All(form => form.Count() >= LeastSwapEvidence && form.All(day => day <= MonthsInYear == form.Key))
            ? $"column '{name}' has true dates only up to the 12th of a month, and text for the later days, so "
                + "a spreadsheet has probably swapped the day and the month of the former. Import the original file's dates as text"
            : null;
    }
}
