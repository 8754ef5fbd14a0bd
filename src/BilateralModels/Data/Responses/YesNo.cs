namespace BilateralModels.Data;

/// <summary>A response of 1 for affected and 0 for not. A subject's code is one of <see cref="Outcomes"/>.</summary>
internal sealed class YesNo : CategoricalResponse
{
    private double[]? values;

    // The code of each subject as it was read. Fits of all the subjects take this array as it is.
    private double[]? outcomes;

    public YesNo(Table table, string? affected, params string[] columns)
        : base(columns, SuspectValues.Guesses(table, columns)) => values = YesNoLabels.Parse(table, affected, columns);

    /// <summary>The response of subjects whose codes are known.</summary>
    public YesNo(double[] outcomes)
        : base([], []) => this.outcomes = outcomes;

    public override double[] Values => values ??=
    [
        .. outcomes!.Select(outcome => Outcomes.FirstAffected(outcome) ? 1.0 : 0),
        .. outcomes!.Select(outcome => Outcomes.IsLone(outcome) ? double.NaN : Outcomes.SecondAffected(outcome) ? 1.0 : 0),
    ];

    public override int CodeCount => (int)Outcomes.LoneAffected + 1;

    public override double LoneCode => Outcomes.LoneUnaffected;

    public static void RequireVariation(double affected, double all, string noun)
    {
        if (affected == 0 || affected >= all)
        {
            throw AllEqual(
                $"{(affected == 0 ? "none" : "every one")} of the {Messages.Count(all, noun)} is affected",
                " and which label means affected");
        }
    }

    public override PairLayout PairedBy(PairLayout layout)
    {
        SubjectRows subjects = layout.Subjects;
        double[] read = Values;
        outcomes = new double[layout.Places];
        for (int i = 0; i < subjects.Count; i++)
        {
            outcomes[subjects.Places?[i] ?? i] = read[layout.CellOf(subjects, i, second: false)]
                + (subjects.IsLone(i) ? Outcomes.LoneUnaffected : 2 * read[layout.CellOf(subjects, i, second: true)]);
        }

        return layout;
    }

    public override double[] CodesOf(PairLayout layout, SubjectRows subjects)
    {
        double[] codes = Arrays.Gather(outcomes!, subjects.Places);
        for (int i = 0; subjects.HasBrokenPairs && i < codes.Length; i++)
        {
            codes[i] = subjects.IsLone(i) ? Outcomes.LoneUnaffected + Values[layout.CellOf(subjects, i, second: false)] : codes[i];
        }

        return codes;
    }

    public override Tally TallyOf(double[] codes, double[]? weights, int start, int count) => Tally.Of(codes, weights, start, count);

    public override void Describe(DescriptiveTable table, Sample sample, bool wholeSubjects)
    {
        (string subject, _, string member) = sample.Names;
        Units[] members = table.UnitsOf(null);
        Units[] affected = Array.ConvertAll(members, all => all.Affected);
        table.AddCounts($"Affected {member}s, n (%)", null, member, affected, members);
        if (wholeSubjects)
        {
            Units[] any = Array.ConvertAll(affected, own => Units.Of(sample, own.Members, sample.Subject));
            table.AddCounts(
                $"{Messages.Heading(subject)} with an affected {member}, n (%)", null, subject, any, table.UnitsOf(sample.Subject));
        }
    }
}
