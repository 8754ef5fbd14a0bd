namespace BilateralModels.Data;

// The verbs for dates, visits, organs and acuity.
public sealed partial class Table
{
    /// <summary>Rewrites a column of dates as in 2024-01-31, which settles dates such as 01/02/2024 for every later step.</summary>
    /// <param name="column">The dates. One that starts with a year of four digits is read as it stands.</param>
    /// <param name="order">How they are written. A month without a day, such as Sep-22, becomes its first day.</param>
    /// <exception cref="BilateralDataException">There is no such column, or a value is not a date in that order.</exception>
    public Table WithDates(string column, DateOrder order) => Dates.Rewrite(this, column, order);

    /// <summary>Adds or replaces a column with the time since the earliest date of each row's organ.</summary>
    /// <remarks>Warnings name dates far from the others, and subjects whose organs' first dates are more than 3 days apart.</remarks>
    /// <param name="name">The new column.</param>
    /// <param name="date">The dates, in any order of rows. A row without one gets no time, with a warning.</param>
    /// <param name="subject">The subjects' ids.</param>
    /// <param name="organ">The column that tells a subject's organs apart. Without it, time runs from the subject's first visit.</param>
    /// <param name="unit">The unit of the time.</param>
    /// <exception cref="BilateralDataException">An id is missing, or a value is not a date or could be more than one.</exception>
    public Table WithTimeSinceFirstVisit(string name, string date, string subject, string? organ = null, TimeUnit unit = TimeUnit.Days) =>
        FirstVisits.WithTime(this, name, date, new(this, subject, organ), unit);

    /// <summary>Keeps, for each organ and window, the visit nearest to the target, and adds a column that names the window.</summary>
    /// <remarks>Of two visits that are equally near, the earlier stays. <see cref="Notes"/> counts the visits that are dropped.</remarks>
    /// <param name="name">The new column, whose levels are in the order of the targets.</param>
    /// <param name="time">The visits' times, as numbers.</param>
    /// <param name="windows">The windows, in the unit of the times. Each includes its ends. An end that two share is the earlier's.</param>
    /// <param name="subject">The subjects' ids.</param>
    /// <param name="organ">The column that tells a subject's organs apart, if there is one.</param>
    /// <exception cref="ArgumentException">Windows overlap or share a name, or one does not hold its target.</exception>
    /// <exception cref="BilateralDataException">An id is missing, no visit is in any window, or the nearest has two rows.</exception>
    public Table KeepNearestVisits(
        string name, string time, IEnumerable<(string Name, double Target, double From, double To)> windows, string subject,
        string? organ = null) => VisitWindows.KeepNearest(this, name, time, Copy(windows), new(this, subject, organ));

    /// <summary>Adds or replaces a column with the value that each row's organ had at baseline.</summary>
    /// <remarks>Where that value is missing, no later one takes its place, and a warning counts such organs.</remarks>
    /// <param name="name">The new column.</param>
    /// <param name="from">The values.</param>
    /// <param name="time">The visits, as numbers, dates or listed levels.</param>
    /// <param name="subject">The subjects' ids.</param>
    /// <param name="organ">The column that tells a subject's organs apart, if there is one.</param>
    /// <param name="at">The baseline visit, such as "0" or "V1". By default each organ's first.</param>
    /// <exception cref="BilateralDataException">An id is missing, the times have no known order, or a baseline has two rows.</exception>
    public Table WithBaseline(string name, string from, string time, string subject, string? organ = null, string? at = null) =>
        FirstVisits.WithBaseline(this, name, from, time, new(this, subject, organ), at, asChange: false);

    /// <summary>Adds or replaces a column with each row's value less the one that its organ had at baseline.</summary>
    /// <inheritdoc cref="WithBaseline"/>
    public Table WithChange(string name, string from, string time, string subject, string? organ = null, string? at = null) =>
        FirstVisits.WithBaseline(this, name, from, time, new(this, subject, organ), at, asChange: true);

    /// <summary>Keeps the rows of each subject's better organ.</summary>
    /// <remarks>
    /// A tie goes to the organ whose label comes first, a lone organ is kept, and one without a value is the worse. Warnings count each.
    /// Before choosing by acuity, give light perception and its absence values with <c>logMarOf</c> in <see cref="WithAcuity"/>.
    /// </remarks>
    /// <param name="by">The numbers or listed levels that decide.</param>
    /// <param name="lowerIsBetter">True for logMAR or pressure, and false for letters.</param>
    /// <param name="subject">The subjects' ids.</param>
    /// <param name="organ">The column that tells a subject's organs apart.</param>
    /// <param name="time">The visits, to choose afresh at each. Without it an organ must have one value, such as its baseline.</param>
    /// <exception cref="BilateralDataException">An id is missing, an organ has two values, or a subject has three organs.</exception>
    public Table KeepBetterOrgan(string by, bool lowerIsBetter, string subject, string organ, string? time = null) =>
        OrganChoice.Keep(this, by, lowerIsBetter, subject, organ, time, better: true);

    /// <summary>Keeps the rows of each subject's worse organ.</summary>
    /// <inheritdoc cref="KeepBetterOrgan"/>
    public Table KeepWorseOrgan(string by, bool lowerIsBetter, string subject, string organ, string? time = null) =>
        OrganChoice.Keep(this, by, lowerIsBetter, subject, organ, time, better: false);

    /// <summary>Adds or replaces a column of visual acuity as numbers, from Snellen fractions in feet or metres such as 6/9-2.</summary>
    /// <remarks>
    /// A letter gained or missed is 0.02 logMAR. Counting fingers is logMAR 1.85 and hand movements 2.30 (Schulze-Bonsel and others
    /// 2006). Light perception and its absence are missing. Warnings count each of these.
    /// </remarks>
    /// <param name="name">The new column.</param>
    /// <param name="from">The acuities as written.</param>
    /// <param name="scale">The scale of the new column.</param>
    /// <param name="numbersAre">The scale of any plain numbers among the acuities, which are otherwise an error.</param>
    /// <param name="logMarOf">
    /// Your own logMAR, or NaN for missing, for CF, HM, PL and NPL however they are spelled, or for any other text in the column.
    /// </param>
    /// <exception cref="BilateralDataException">A value is not an acuity, such as a fraction that Excel made a date.</exception>
    public Table WithAcuity(
        string name, string from, AcuityScale scale = AcuityScale.LogMar, AcuityScale? numbersAre = null,
        IReadOnlyDictionary<string, double>? logMarOf = null) => new Acuities(this, from, numbersAre, logMarOf).AddTo(name, scale);
}
