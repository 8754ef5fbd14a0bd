namespace BilateralModels.HypothesisTests;

/// <summary>
/// The mean fitted rate, measurement or count over all organs in the data, or in each subgroup, had each been at a given level of a column.
/// Standard errors are by the delta method, and take the other covariates as fixed. <see cref="WithSampledCovariates"/> does not.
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
        Tails.Multiplier(level);
        means = new(fit, column, levels, by);
        this.level = level;
        note = !fit.Predictor.HasExposure ? fit.Sample.EventNote
            : $"Each {fit.Sample.Names.Member} keeps its own offset, so a mean is over the exposures of these data, and not for one unit.";
        title = $"{Heading} standardised by {fit.LabelOf(column)}{(by is null ? "" : $", within {fit.LabelOf(by)}")}";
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

    private StandardizedRates(StandardizedRates original)
    {
        means = original.means.Sampled();
        level = original.level;
        note = original.note;
        title = original.title;
        shown = original.shown;
    }

    /// <summary>Each level's rate or mean. Limits are from the logit scale for a rate, and from the log scale for a count.</summary>
    public ResultList<Interval> Rates => field ??= List(title, g => means.Levels.Select((_, k) => means.Mean(g, k, level)));

    /// <summary>The same list as <see cref="Rates"/>, under the name that suits measurements and counts.</summary>
    public ResultList<Interval> Means => Rates;

    /// <summary>Each later level's rate minus each earlier one's, those against the reference level first.</summary>
    /// <remarks>For chances, the limits combine those of the two rates (Zou and Donner 2008), and the p-value goes with them.</remarks>
    public ResultList<Interval> Differences =>
        field ??= List($"Differences of standardised {means.Family.Mean}s", g => Pairs(g, ratio: false));

    /// <summary>The ratios of the same pairs, with limits from the log scale.</summary>
    /// <exception cref="ModelException">The mean of a measurement is not above 0.</exception>
    public ResultList<Interval> Ratios =>
        field ??= RequireRatios().List($"Ratios of standardised {means.Family.Mean}s", g => Pairs(g, ratio: true));

    /// <summary>The subgroups, in the order of the rows, or none.</summary>
    public IReadOnlyList<string> Subgroups => shown.Length > 1 ? means.Subgroups.AsReadOnly() : [];

    /// <summary>Cautions about the fit and these rates.</summary>
    public IReadOnlyList<string> Warnings => Cautions.Messages;

    internal CautionList Cautions => means.Cautions.And(shown.Length > 1 ? means.Uniformity : null);

    /// <summary>The rates, differences and ratios of one subgroup.</summary>
    /// <exception cref="KeyNotFoundException">There is no such subgroup.</exception>
    public StandardizedRates this[string subgroup] => CellText.IndexOf([.. Subgroups], subgroup ?? "") is >= 0 and var g
        ? new(this, g)
        : throw new KeyNotFoundException($"There is no subgroup {Messages.Quote(subgroup)} among {Messages.List(Subgroups)}.");

    /// <summary>
    /// The same estimates, with standard errors and limits for the population that the subjects were drawn from. They add the variation of
    /// the other covariates between samples, as a bootstrap of subjects does. The tests between subgroups still take those as fixed.
    /// </summary>
    public StandardizedRates WithSampledCovariates() => new(this);

    /// <summary>The Wald test that the differences are the same in all subgroups. It needs an interaction in the formula.</summary>
    /// <exception cref="ModelException">There are no subgroups, or only one level.</exception>
    public TestResult TestEqualDifferences() => TestEqual(ratio: false);

    /// <summary>The same for the ratios, on the log scale.</summary>
    /// <inheritdoc cref="TestEqualDifferences" path="/exception"/>
    public TestResult TestEqualRatios() => RequireRatios().TestEqual(ratio: true);

    /// <inheritdoc/>
    public override Report ToReport()
    {
        // Many measurements have an arbitrary 0, so their ratios are given only when asked for.
        bool ratios = means.Family.Range.Lower == 0;
        Report report = Interval.AddTo(Interval.AddTo(new Report(title), Heading, Rates), "Differences", Differences);
        (ratios ? Interval.AddTo(report, "Ratios", Ratios) : report).Warn(Cautions).Note(note, means.DesignNote, CovariateNote);
        return shown.Length == 1 || means.Levels.Length == 1 ? report : TestResult.AddTo(
            report, "Wald tests of one effect in all subgroups",
            ratios ? [TestEqualDifferences(), TestEqualRatios()] : [TestEqualDifferences()]);
    }

    private string CovariateNote => !means.HasOtherCovariates ? ""
        : means.Fitted is null
            ? "Standard errors hold the other covariates fixed at the values in these data. For the population that the subjects were "
                + "drawn from, use WithSampledCovariates()."
        : "Standard errors allow for the sampling of the other covariates."
            + (shown.Length > 1 ? " The tests between subgroups hold them fixed." : "");

    private string Heading => Messages.Heading(means.Family.Mean);

    private StandardizedRates RequireRatios() => means.HasRatios ? this
        : throw new ModelException("Some standardised means are not above 0, so they have no ratios. Use Differences.");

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
        $"{note} {CovariateNote}".Trim());
}
