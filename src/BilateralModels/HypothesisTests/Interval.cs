namespace BilateralModels.HypothesisTests;

/// <summary>Which test an interval inverts.</summary>
public enum IntervalMethod
{
    /// <summary>The estimate plus and minus a multiple of its standard error, on the scale that suits it.</summary>
    Wald,

    /// <summary>The values that the likelihood-ratio test does not reject.</summary>
    Profile,

    /// <summary>The values that the score test does not reject.</summary>
    Score,
}

/// <summary>An estimate with its confidence limits.</summary>
public sealed record Interval
{
    internal Interval(
        string name, double estimate, double standardError, double lower, double upper, double level, IntervalMethod method)
    {
        Name = name;
        Estimate = estimate;
        StandardError = standardError;
        Lower = lower;
        Upper = upper;
        Level = level;
        Method = method;
    }

    /// <summary>What is estimated.</summary>
    public string Name { get; internal init; }

    /// <summary>The estimate.</summary>
    public double Estimate { get; internal init; }

    /// <summary>Its standard error on the same scale, by the delta method where it is derived.</summary>
    public double StandardError { get; internal init; }

    /// <summary>The lower limit, which is infinite or the end of the range where the data set none.</summary>
    public double Lower { get; internal init; }

    /// <summary>The upper limit, likewise.</summary>
    public double Upper { get; internal init; }

    /// <summary>The confidence level.</summary>
    public double Level { get; internal init; }

    /// <summary>How the limits were found.</summary>
    public IntervalMethod Method { get; internal init; }

    /// <summary>Whether they invert a count's score test by its binomial distribution (Clopper and Pearson 1934), and not by χ².</summary>
    public bool IsExact { get; internal init; }

    /// <summary>
    /// For a contrast, or a difference or ratio of rates, the two-sided p-value of no effect, from the test that the limits invert.
    /// Otherwise NaN.
    /// </summary>
    public double PValue { get; internal init; } = double.NaN;

    /// <summary>A caution about this interval, or null.</summary>
    public string? Note => Remark?.Message;

    /// <summary>The warnings of the fit that it came from.</summary>
    public IReadOnlyList<string> Warnings => Inherited.Messages;

    internal Caution? Remark { get; init; }

    internal CautionList Inherited { get; init; } = CautionList.None;

    /// <summary>What the row is, where its table's title would mislead.</summary>
    internal string? Kind { get; init; }

    /// <summary>What reports call the limits.</summary>
    internal string MethodName { get => field ?? (IsExact ? "exact" : Method.ToString()); init; }

    /// <summary>The interval as a report, for Markdown, HTML, CSV or JSON.</summary>
    public Report ToReport() => AddTo(new Report(Name), "Estimate", [this]).Warn(Inherited);

    /// <summary>The estimate and limits in one line, with any note and warnings.</summary>
    public override string ToString() =>
        Inherited.After(
            Invariant($"{Name} = {(Cell)Estimate} ({100 * Level:0.###}% {MethodName} limits {(Cell)Lower} to {(Cell)Upper})")
                + (double.IsNaN(PValue) ? "" : $", p = {Cell.P(PValue)}"),
            Remark);

    internal static ResultList<Interval> List(
        string title, IReadOnlyList<Interval> intervals, IEnumerable<Caution> cautions, string note = "") =>
        new(intervals, () => AddTo(new Report(title), "Estimates", intervals).Warn(cautions).Note(note));

    internal static Report AddTo(Report report, string caption, IReadOnlyList<Interval> intervals, RowContext? context = null)
    {
        bool tested = intervals.Any(row => !double.IsNaN(row.PValue));
        bool kinds = intervals.Any(row => row.Kind is not null);
        T[] Columns<T>(T[] always, T p, T kind, T[]? carried) =>
            [.. always, .. tested ? [p] : Array.Empty<T>(), .. kinds ? [kind] : Array.Empty<T>(), .. carried ?? []];
        return report
            .Table(
                intervals is [var first, ..] ? Invariant($"{caption}, with {100 * first.Level:0.###}% {first.MethodName} limits") : caption,
                Columns(["", "Estimate", "Std. error", "Lower", "Upper"], "p", "What it is", context?.Shown),
                intervals.Select((row, i) => Columns<Cell>(
                    [row.Name, row.Estimate, row.StandardError, row.Lower, row.Upper], Cell.P(row.PValue), row.Kind, context?.CellsOf(i))))
            .Warn(intervals.Select(row => row.Remark));
    }

    /// <summary>The same interval after a rising transformation, whose slope at the estimate scales the standard error.</summary>
    internal Interval Map(Func<double, double> rising, double slope) => this with
    {
        Estimate = rising(Estimate),
        StandardError = double.IsFinite(StandardError) && double.IsFinite(slope) ? StandardError * slope : double.PositiveInfinity,
        Lower = rising(Lower),
        Upper = rising(Upper),
    };

    /// <summary>A derived value has no profile limits to recommend, so its note only says why it has no Wald ones.</summary>
    internal Interval WithoutAdvice() => this with { Remark = Remark?.Code == "no-wald-limits" ? FitCautions.NoLimits : Remark };

    /// <summary>The same interval with a further remark, if there is one.</summary>
    internal Interval Noting(Caution? remark) => remark is null ? this : this with { Remark = Caution.Join(Remark, remark) };

    internal Interval Exponentiate() => Map(Math.Exp, Math.Exp(Estimate));
}
