namespace BilateralModels.HypothesisTests;

/// <summary>
/// The mean fitted rate over all organs in the data, or in each subgroup, had each been at a given level of a column. Limits are by the
/// delta method, and take the other covariates as fixed.
/// </summary>
public sealed class StandardizedRates : Result
{
    private readonly Standardization means;
    private readonly double level;
    private readonly string title, note;

    // The subgroups shown. With several, each row's name starts with its own.
    private readonly int[] shown;

    internal StandardizedRates(FormulaFit fit, string column, IReadOnlyList<string>? levels, string? by, double level)
    {
        Numerics.Tails.Multiplier(level);
        means = new(fit, column, levels, by);
        this.level = level;
        note = fit.Sample.EventNote;
        title = $"Rates standardised by {fit.LabelOf(column)}{(by is null ? "" : $", within {fit.LabelOf(by)}")}";
        shown = [.. Enumerable.Range(0, means.Subgroups.Length)];
    }

    private StandardizedRates(StandardizedRates whole, int subgroup)
    {
        means = whole.means;
        level = whole.level;
        note = whole.note;
        title = $"{whole.title} = {means.Subgroups[subgroup]}";
        shown = [subgroup];
    }

    /// <summary>Each level's rate, with limits from the logit scale.</summary>
    public ResultList<Interval> Rates => field ??= List(title, g => means.Levels.Select((_, k) => means.Rate(g, k, level)));

    /// <summary>Each later level's rate minus each earlier one's, those against the reference level first.</summary>
    public ResultList<Interval> Differences => field ??= List("Differences of standardised rates", g => Pairs(g, ratio: false));

    /// <summary>The ratios of the same pairs, with limits from the log scale.</summary>
    public ResultList<Interval> Ratios => field ??= List("Ratios of standardised rates", g => Pairs(g, ratio: true));

    /// <summary>The subgroups, in the order of the rows, or none.</summary>
    public IReadOnlyList<string> Subgroups => shown.Length > 1 ? means.Subgroups.AsReadOnly() : [];

    /// <summary>Cautions about the fit and these rates.</summary>
    public IReadOnlyList<string> Warnings => Cautions.Messages;

    internal CautionList Cautions => means.Cautions.And(shown.Length > 1 ? means.Uniformity : null);

    /// <summary>The rates, differences and ratios of one subgroup.</summary>
    /// <exception cref="KeyNotFoundException">There is no such subgroup.</exception>
    public StandardizedRates this[string subgroup] => Data.CellText.IndexOf([.. Subgroups], subgroup ?? "") is >= 0 and var g
        ? new(this, g)
        : throw new KeyNotFoundException($"There is no subgroup {Messages.Quote(subgroup)} among {Messages.List(Subgroups)}.");

    /// <summary>The Wald test that the differences are the same in all subgroups. It needs an interaction in the formula.</summary>
    /// <exception cref="ModelException">There are no subgroups, or only one level.</exception>
    public TestResult TestEqualDifferences() => TestEqual(ratio: false);

    /// <summary>The same for the ratios, on the log scale.</summary>
    /// <inheritdoc cref="TestEqualDifferences" path="/exception"/>
    public TestResult TestEqualRatios() => TestEqual(ratio: true);

    /// <inheritdoc/>
    public override Report ToReport()
    {
        Report report = Interval.AddTo(new Report(title), "Rates", Rates);
        Interval.AddTo(Interval.AddTo(report, "Differences", Differences), "Ratios", Ratios).Warn(Cautions).Note(note, means.DesignNote);
        return shown.Length > 1 && means.Levels.Length > 1
            ? TestResult.AddTo(report, "Wald tests of one effect in all subgroups", [TestEqualDifferences(), TestEqualRatios()])
            : report;
    }

    private TestResult TestEqual(bool ratio) => shown.Length > 1 && means.Levels.Length > 1 ? means.TestEqual(ratio)
        : throw new ModelException("There are no effects to compare. Standardise to two or more levels, and name subgroups with 'by'.");

    private IEnumerable<Interval> Pairs(int subgroup, bool ratio) => means.Levels.SelectMany((_, earlier) =>
        Enumerable.Range(earlier + 1, means.Levels.Length - earlier - 1).Select(k => means.Compare(subgroup, k, earlier, ratio, level)));

    private ResultList<Interval> List(string caption, Func<int, IEnumerable<Interval>> rows) => Interval.List(
        caption,
        [.. shown.SelectMany(g => rows(g).Select(row => row with
        {
            Name = shown.Length > 1 ? $"{means.By} = {means.Subgroups[g]}: {row.Name}" : row.Name,
            Inherited = means.Cautions,
        }))],
        Cautions,
        note);
}
