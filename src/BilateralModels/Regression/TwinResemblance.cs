namespace BilateralModels.Regression;

/// <summary>
/// How alike the twins of each kind are, and how the kinds differ. Each kind has a rate of its own. The twins must have been sampled
/// without regard to their outcomes, as from a register.
/// </summary>
public sealed class TwinResemblance : Result
{
    private const int MostKinds = 6;

    private readonly (string Kind, Tally Counts)[] kinds;

    private TwinResemblance(BilateralData data, string zygosity, double level)
    {
        Tails.Multiplier(level);
        SurveyDesign.RequireNone(data.Survey, "A comparison of twins", "Fit a BilateralRegression with a DependenceFormula.");
        Tally[] tallies = data.TallyBy(zygosity, out string[] names, out Caution[] notes);
        kinds = [.. names.Zip(tallies)];
        if (kinds.Length is < 2 or > MostKinds)
        {
            throw new BilateralDataException(
                Invariant(
                    $"Column '{zygosity}' must have 2 to {MostKinds} kinds of twins, but has {Messages.List(names)}. Check the column."));
        }

        // The counts alone are fitted, under a column name that needs no quoting.
        Table counts = new Table().With("kind", Column.OfText(names)).WithLevels("kind", names)
            .With("0", tallies.Select(t => t.None)).With("1", tallies.Select(t => t.One)).With("2", tallies.Select(t => t.Both))
            .With("no", tallies.Select(t => t.LoneUnaffected)).With("yes", tallies.Select(t => t.LoneAffected));
        RegressionFit Fit(IBilateralModel model) =>
            new BilateralRegression("kind") { Model = model, DependenceBy = "kind" }.Fit(
                BilateralData.FromCounts(counts, "0", "1", "2", "no", "yes"));

        // Dallal's γ is the casewise concordance, and with a rate for each kind both models fit the counts exactly.
        RegressionFit casewise = Fit(new DallalModel());
        RegressionFit liability = Fit(new GaussianCopulaModel());
        Cautions = CautionList.Of(
        [
            .. notes,
            .. new[] { casewise, liability }.Select(fit => FitCautions.Unfinished(fit.Convergence)),
            .. kinds.Where(kind => Math.Min(kind.Counts.None, Math.Min(kind.Counts.One, kind.Counts.Both)) == 0).Select(kind =>
                Caution.Of("missing-twin-outcome", $"The {Messages.Quote(kind.Kind)} twins " + (kind.Counts.Pairs == 0
                    ? "have no complete pair, so their resemblance is unknown."
                    : "lack one of the three outcomes, so their estimates lie at an end of their range or say nothing. "
                        + "Quote the limits, which are widened for the empty cell.")).Naming(kind.Kind)),
        ]);

        Interval Own(Interval interval, string name) => interval with { Name = name, Inherited = Cautions };
        Interval Limits(RegressionFit fit, int k)
        {
            Interval limits = Own(LimitsOf(fit, k, level), names[k]);
            Tally pairs = tallies[k];
            bool unknown = pairs.One + pairs.Both == 0 || (fit == liability && pairs.None + pairs.One == 0);
            return unknown ? limits with { Estimate = double.NaN, StandardError = double.NaN } : limits;
        }

        (int Later, int Earlier)[] compared =
            [.. names.SelectMany((_, i) => Enumerable.Range(i + 1, names.Length - i - 1).Select(k => (k, i)))];
        ResultList<Interval> List(string title, IEnumerable<Interval> rows) => Interval.List(title, [.. rows], Cautions);
        Concordances = List("Casewise concordance", names.Select((_, k) => Limits(casewise, k)));
        Correlations = List("Tetrachoric correlation", names.Select((_, k) => Limits(liability, k)));
        ResultList<Interval> Differences(RegressionFit fit, ResultList<Interval> each, string title) => List(title, compared.Select(pair =>
            Own(Difference(fit, each, pair.Later, pair.Earlier, level), $"{names[pair.Later]} - {names[pair.Earlier]}")));
        ConcordanceDifferences = Differences(casewise, Concordances, "Difference in concordance");
        CorrelationDifferences = Differences(liability, Correlations, "Difference in correlation");
    }

    /// <summary>For each kind, the chance that a twin is affected given that its fellow is, with profile limits.</summary>
    public ResultList<Interval> Concordances { get; }

    /// <summary>For each kind, the correlation of the twins' normal liabilities, with profile limits.</summary>
    public ResultList<Interval> Correlations { get; }

    /// <summary>Each later kind's concordance less each earlier one's, with limits combined from their own (Zou 2007).</summary>
    public ResultList<Interval> ConcordanceDifferences { get; }

    /// <summary>The same for the correlations.</summary>
    public ResultList<Interval> CorrelationDifferences { get; }

    /// <summary>What was left out, and what to know before quoting the estimates.</summary>
    public IReadOnlyList<string> Warnings => Cautions.Messages;

    internal CautionList Cautions { get; }

    /// <summary>Estimates both measures for each kind of twins. A twin without its fellow counts toward the rate.</summary>
    /// <param name="data">The pairs, each as a subject whose two organs are the twins.</param>
    /// <param name="zygosity">
    /// The column of the kinds, such as <c>dz</c> and <c>mz</c>. Differences are of a later level less an earlier.
    /// </param>
    /// <param name="level">The confidence level.</param>
    /// <exception cref="BilateralDataException">The column is absent, has one level, or differs within a pair.</exception>
    public static TwinResemblance Of(BilateralData data, string zygosity, double level = 0.95)
    {
        Arguments.NotNull(data, zygosity);
        return new(data, zygosity, level);
    }

    /// <inheritdoc/>
    public override Report ToReport()
    {
        Report report = new Report("Resemblance of twins").Table(
            "Pairs",
            ["", "Neither", "One", "Both", "Lone twins"],
            kinds.Select(Cell[] (kind) => [kind.Kind, kind.Counts.None, kind.Counts.One, kind.Counts.Both, kind.Counts.Lone]));
        Interval.AddTo(report, "Casewise concordance", [.. Concordances, .. ConcordanceDifferences]);
        return Interval.AddTo(report, "Tetrachoric correlation", [.. Correlations, .. CorrelationDifferences]).Warn(Cautions)
            .Note("A difference has limits and a p-value that combine the two kinds' profile limits (Zou 2007).")
            .Note("Nothing is adjusted for age or sex, which twins share. For that, fit a regression with a DependenceFormula.");
    }

    /// <summary>
    /// Profile limits. With an empty cell the χ² cut is too shallow, so the likelihood is let fall to 1 − level of its peak, which is
    /// the mid-p limit of a count of 0.
    /// </summary>
    private Interval LimitsOf(RegressionFit fit, int kind, double level)
    {
        Tally counts = kinds[kind].Counts;

        // Pairs with neither affected say nothing of a concordance, but do of a correlation.
        bool isEmpty = counts.One == 0 || counts.Both == 0 || (counts.None == 0 && fit.Kernel.Scale.Lower < 0);
        double cut = isEmpty ? Math.Min(1 - Tails.ChiSquare(-2 * Math.Log(1 - level), 1), Math.BitDecrement(1)) : level;
        (Parameter dependence, double[] function) = fit.Model.Find(fit.Model.Dependence[kind].Name);
        return fit.Inference.Invert(dependence, function, IntervalMethod.Profile).AtAnyLevel(cut) with { Level = level };
    }

    /// <summary>
    /// The kinds are independent, so each limit of a difference is as far from it as the root of the squares of the two distances that
    /// lead there. The p-value is 1 less the level at which a limit reaches 0.
    /// </summary>
    private Interval Difference(RegressionFit fit, ResultList<Interval> each, int later, int earlier, double level)
    {
        // Beyond this a level cannot be told from 1.
        const double MostZ = 8;
        double estimate = each[later].Estimate - each[earlier].Estimate;
        double Reach(int side, double at)
        {
            Interval a = LimitsOf(fit, later, at);
            Interval b = LimitsOf(fit, earlier, at);
            return side < 0 ? double.Hypot(a.Estimate - a.Lower, b.Upper - b.Estimate)
                : double.Hypot(a.Upper - a.Estimate, b.Estimate - b.Lower);
        }

        if (double.IsNaN(estimate))
        {
            return fit.Model.Unknown("", level, null) with { Method = IntervalMethod.Profile };
        }

        double Excess(double z) => Reach(-Math.Sign(estimate), 1 - 2 * Tails.Normal(z)) - Math.Abs(estimate);
        double root = Math.Abs(estimate) < Tolerances.Stray ? 0
            : Excess(MostZ) is > 0 and var beyond ? Roots.Find(Excess, 0, -Math.Abs(estimate), MostZ, beyond, Tolerances.Stray)
            : MostZ;
        double error = double.Hypot(each[later].StandardError, each[earlier].StandardError);
        return new("", estimate, error, estimate - Reach(-1, level), estimate + Reach(1, level), level, IntervalMethod.Profile)
        {
            PValue = 2 * Tails.Normal(root),
            Remark = root < MostZ ? null : Caution.Of("p-value-bound", "A p-value near 1e-15 is only an upper bound."),
        };
    }
}
