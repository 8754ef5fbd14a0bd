namespace BilateralModels.Groups;

/// <summary>
/// The 2 x 2 table of one organ against its fellow, as when one eye of each patient is treated. Effects are of the second level against
/// the first. A table never changes, and is safe to share between threads.
/// </summary>
public sealed class PairedTable : Result
{
    private static readonly Caution NoDiscordance = Caution.Of("no-discordant-pairs",
        "No subject is affected in one organ alone, so there is nothing to compare the organs by.");

    // Below this many discordant pairs, the chi-square test rejects too often or too seldom.
    private const int FewDiscordant = 25;

    /// <summary>Makes a table from its numbers of subjects.</summary>
    /// <param name="neither">Those with neither organ affected.</param>
    /// <param name="firstOnly">Those affected in the first organ alone, such as the control.</param>
    /// <param name="secondOnly">Those affected in the second alone, such as the treated one.</param>
    /// <param name="both">Those with both affected.</param>
    /// <exception cref="BilateralDataException">A count is negative, or all are 0.</exception>
    public PairedTable(int neither, int firstOnly, int secondOnly, int both)
        : this([neither, firstOnly, secondOnly, both], null, ["first", "second"], [])
    {
    }

    private PairedTable(double[] counts, string? column, string[] levels, Caution[] cautions)
    {
        Neither = counts[0];
        FirstOnly = counts[1];
        SecondOnly = counts[2];
        Both = counts[3];
        Column = column;
        First = levels[0];
        Second = levels[1];
        Cautions = CautionList.Of(cautions);
        if (counts.Min() < 0 || Subjects == 0)
        {
            throw new BilateralDataException(column is null
                ? "The counts of a paired table must be 0 or more, and not all 0."
                : $"No subject has an organ at each level of '{column}'. For a column of whole subjects, use GroupTable.From.");
        }
    }

    /// <summary>The first level, which is the reference.</summary>
    public string First { get; }

    /// <summary>The second level.</summary>
    public string Second { get; }

    /// <summary>The subjects with neither organ affected.</summary>
    public double Neither { get; }

    /// <summary>The subjects affected only in the organ at the first level.</summary>
    public double FirstOnly { get; }

    /// <summary>The subjects affected only in the organ at the second level.</summary>
    public double SecondOnly { get; }

    /// <summary>The subjects with both organs affected.</summary>
    public double Both { get; }

    /// <summary>The number of subjects in the table.</summary>
    public double Subjects => Neither + FirstOnly + SecondOnly + Both;

    /// <summary>What was left out when the table was made from data. Results repeat these.</summary>
    public IReadOnlyList<string> Warnings => Cautions.Messages;

    internal CautionList Cautions { get; }

    private string? Column { get; }

    private double Discordant => FirstOnly + SecondOnly;

    /// <summary>Counts the subjects that have an organ at each of a column's two levels. Others are left out, with a warning.</summary>
    /// <param name="data">The subjects.</param>
    /// <param name="by">
    /// The column, such as the treatment or the side. <see cref="Table.WithLevels(string, IEnumerable{string})"/> orders it.
    /// </param>
    /// <exception cref="BilateralDataException">The column is absent, has not two levels, or never differs within a subject.</exception>
    public static PairedTable From(BilateralData data, string by)
    {
        Arguments.NotNull(data, by);
        SurveyDesign.RequireNone(data.Survey, "A paired table", $"Fit a BilateralRegression on '{by}', and Standardize it.");
        PairLayout layout = data.Dataset.Pairs;
        SubjectRows subjects = layout.CompleteSubjects([by], out LeftOut leftOut);
        (int[] codes, string[] labels) = layout.Source.Find(by).Factor;
        string[] levels = layout.Source.Find(by).Factor.Levels(by, subjects.First, subjects.Second);
        if (levels.Length != 2)
        {
            throw new BilateralDataException(
                $"A paired table needs a column with two levels, but '{by}' has {Messages.List(levels)}. Keep two of them with "
                + "table.Where.");
        }

        var counts = new double[4];
        double lone = 0;
        double alike = 0;
        foreach ((int i, double outcome) in data.OutcomesOf(subjects).Index())
        {
            int first = codes[subjects.FirstRow(i)];
            int second = codes[subjects.SecondRow(i)];
            bool swapped = labels[first] != levels[0] && outcome is Outcomes.FirstOnly or Outcomes.SecondOnly;
            ref double count = ref Outcomes.IsLone(outcome) ? ref lone
                : ref first == second ? ref alike
                : ref counts[(int)(swapped ? Outcomes.Both - outcome : outcome)];
            count += subjects.WeightOf(i);
        }

        string[] reasons =
        [
            .. new[] { (Count: lone, Why: "with only one organ"), (Count: alike, Why: $"with the same '{by}' in both organs") }
                .Where(reason => reason.Count > 0).Select(reason => $"{Messages.Count(reason.Count, "subject")} {reason.Why}"),
        ];
        return new(counts, layout.Source.LabelOf(by), levels,
        [
            .. layout.Cautions(leftOut, [by], [by]),
            .. reasons.Take(1).Select(
                _ => Caution.Of("pairs-left-out", $"The paired table leaves out {string.Join(" and ", reasons)}. A BilateralRegression "
                    + "uses them all.", ("lone", lone), ("alike", alike))),
        ]);
    }

    /// <summary>The second level's rate less the first's, with the score limits of Tango (1998), which invert the χ² test.</summary>
    /// <param name="level">The confidence level.</param>
    public Interval Difference(double level = 0.95)
    {
        double b = SecondOnly;
        double c = FirstOnly;
        double n = Subjects;
        double z = Tails.Multiplier(level);

        // The upper limit, from the variance at the best chance of c for each difference. The lower one is its mirror image.
        double Upper(double more, double fewer)
        {
            double Excess(double difference)
            {
                double linear = (2 * n - more + fewer) * difference - more - fewer;
                double chance =
                    (Math.Sqrt(Math.Max(0, linear * linear + 8 * n * fewer * difference * (1 - difference))) - linear) / (4 * n);
                return n * difference - (more - fewer) - z * Math.Sqrt(Math.Max(0, n * (2 * chance + difference * (1 - difference))));
            }

            return more == n ? 1 : Roots.Find(Excess, (more - fewer) / n, -1, 1, Excess(1), Tolerances.Rounding);
        }

        double error = Math.Sqrt(b + c - (b - c) * (b - c) / n) / n;
        return new($"{Second} - {First}", (b - c) / n, error, -Upper(c, b), Upper(b, c), level, IntervalMethod.Score)
        {
            PValue = TestMcNemar(exact: false).PValue,
            Inherited = Cautions,
        };
    }

    /// <summary>The odds ratio within subjects, <see cref="SecondOnly"/> over <see cref="FirstOnly"/>, with exact limits.</summary>
    /// <param name="level">The confidence level.</param>
    public Interval OddsRatio(double level = 0.95)
    {
        Tails.Multiplier(level);
        double b = SecondOnly;
        double c = FirstOnly;
        double Lower(double events) => 1 / (1 / Tails.BinomialLimits(events, b + c, level).Lower - 1);
        double error = b * c > 0 ? b / c * Math.Sqrt(1 / b + 1 / c) : double.PositiveInfinity;
        return new($"{Second} / {First}", b / c, error, Lower(b), 1 / Lower(c), level, IntervalMethod.Score)
        {
            IsExact = true,
            PValue = TestMcNemar().PValue,
            Remark = Discordant == 0 ? NoDiscordance : null,
            Inherited = Cautions,
        };
    }

    /// <summary>McNemar's (1947) test that both levels have one rate. Its statistic is χ², without a continuity correction.</summary>
    /// <param name="exact">Whether the p-value is twice the smaller binomial tail, as by default, or is the tail of χ².</param>
    public TestResult TestMcNemar(bool exact = true)
    {
        double gap = SecondOnly - FirstOnly;
        Caution? note = Discordant == 0 ? NoDiscordance
            : exact || Discordant >= FewDiscordant ? null
            : Caution.Of("few-discordant-pairs", $"With only {Messages.Count(Discordant, "discordant pair")}, prefer the exact p-value to "
                + "the chi-square one.", ("count", Discordant));
        return new(exact ? "McNemar, exact" : "McNemar, chi-square", Discordant == 0 ? 0 : gap * gap / Discordant, 1, note)
        {
            ExactPValue = exact ? Math.Min(1, 2 * Tails.Binomial(Math.Min(FirstOnly, SecondOnly), Discordant, 0.5)) : null,
            Inherited = Cautions,
        };
    }

    /// <inheritdoc/>
    public override Report ToReport()
    {
        string Named(string level) => Column is null ? level : $"{Column} = {level}";
        string Affected(double count) => Invariant($"{count:0.##} affected ({Rounding.Percent(count / Subjects)})");
        Cell[] Row(string what, Interval effect, string method) => [what, effect.Estimate, effect.Lower, effect.Upper, Cell.P(
            effect.PValue), method];
        Interval difference = Difference();
        Interval ratio = OddsRatio();
        return new Report("One organ against its fellow")
            .Fact("Subjects", Subjects)
            .Fact(Named(First), Affected(FirstOnly + Both) + ", the reference")
            .Fact(Named(Second), Affected(SecondOnly + Both))
            .Table(
                "Subjects",
                ["", $"{Named(First)}, affected", $"{Named(First)}, unaffected"],
                [[$"{Named(Second)}, affected", Both, SecondOnly], [$"{Named(Second)}, unaffected", FirstOnly, Neither]])
            .Table(
                "Effects",
                ["", "Estimate", "Lower 95%", "Upper 95%", "p", "Limits and test"],
                [
                    Row($"Difference, {difference.Name}", difference, "Tango, McNemar's chi-square"),
                    Row($"Conditional odds ratio, {ratio.Name}", ratio, "exact, McNemar's exact"),
                ])
            .Warn(Cautions)
            .Warn(TestMcNemar(exact: false).Remark)
            .Note("The conditional odds ratio compares a subject's own organs. It usually lies further from 1 than a regression's, which "
            + "compares rates.");
    }
}
