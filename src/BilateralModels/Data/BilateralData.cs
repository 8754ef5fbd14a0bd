namespace BilateralModels.Data;

/// <summary>A table together with what it says about each subject's two organs. Its other columns are the covariates.</summary>
/// <remarks>
/// Responses are 0/1, true/false or yes/no in any case, unless the affected label is named. An organ with no response is left
/// out, and its fellow counts as a lone organ. The data never change, and are safe to share between threads.
/// </remarks>
public sealed class BilateralData : Result
{
    /// <summary>A subject for each row of a table, from <see cref="Outcomes"/> codes. Weights may be fractions.</summary>
    internal BilateralData(Table table, double[] outcomes, double[]? weights = null)
        : this(new Dataset(
            new PairLayout(table, CountedSubjects.Coded(outcomes, weights, null) with { HasSides = true }), new YesNo(outcomes)))
    {
    }

    internal BilateralData(Dataset data) => Dataset = data;

    /// <summary>The table that the data were made from.</summary>
    public Table Table => Dataset.Layout.Table;

    /// <summary>The number of subjects with at least one response, counting weights.</summary>
    public double Subjects => Dataset.Pairs.Headcount.Subjects;

    /// <summary>The number of organs with a response, counting weights.</summary>
    public double Organs => Dataset.Pairs.Headcount.Organs;

    /// <summary>The number of subjects with a response for one organ only, counting weights.</summary>
    public double LoneOrgans => Dataset.Pairs.Headcount.Lone;

    /// <summary>The organs left out for a missing response, and anything in doubt in the ids or responses. Fits repeat these.</summary>
    public IReadOnlyList<string> Warnings => Dataset.Cautions.Messages;

    internal Dataset Dataset { get; }

    internal SurveyDesign? Survey => Dataset.Layout.Survey;

    internal Tally Tally => Tally.Of(OutcomesOf(Dataset.Pairs.Subjects), Dataset.Pairs.Subjects.Weight, 0, Dataset.Pairs.Subjects.Count);

    /// <summary>Data with a row for each organ, in any order. A subject with one row is a lone organ.</summary>
    /// <param name="table">The rows. Any column may differ between a subject's two rows.</param>
    /// <param name="subject">The column of ids, text or numbers.</param>
    /// <param name="response">The yes/no column.</param>
    /// <param name="affected">The label that means affected, for a column with two labels of its own.</param>
    /// <exception cref="BilateralDataException">
    /// A column is absent, an id is missing or has over two rows, or a response is not yes/no.
    /// </exception>
    public static BilateralData FromOrgans(Table table, string subject, string response, string? affected = null) =>
        new(Dataset.OfOrgans(table, subject, response, columns => new YesNo(table, affected, columns)));

    /// <summary>Data with a row for each subject and a response for each side. A row with one side missing is a lone organ.</summary>
    /// <param name="table">The rows.</param>
    /// <param name="left">The yes/no column of the left organ.</param>
    /// <param name="right">The yes/no column of the right organ.</param>
    /// <param name="affected">The label that means affected, for columns with two labels of their own.</param>
    /// <exception cref="BilateralDataException">A column is absent, or a response is not yes/no.</exception>
    public static BilateralData FromPairs(Table table, string left, string right, string? affected = null) =>
        new(Dataset.OfSides(table, left, right, columns => new YesNo(table, affected, columns)));

    /// <summary>Data with a row for each subject and the number of its organs that are affected.</summary>
    /// <param name="table">The rows.</param>
    /// <param name="affected">The column that holds 0, 1 or 2.</param>
    /// <exception cref="BilateralDataException">The column is absent, or holds another value.</exception>
    public static BilateralData FromTotals(Table table, string affected)
    {
        Arguments.NotNull(table, affected);
        return new(Dataset.Guarded(() => CountedSubjects.Totals(table, affected)));
    }

    /// <summary>Data with a row for each stratum and its counts of subjects.</summary>
    /// <param name="table">The rows.</param>
    /// <param name="none">The column that counts subjects with neither organ affected.</param>
    /// <param name="one">The column that counts subjects with exactly one of two affected.</param>
    /// <param name="both">The column that counts subjects with both affected.</param>
    /// <param name="loneUnaffected">The column, if any, that counts subjects seen in one organ, which is unaffected.</param>
    /// <param name="loneAffected">The column, if any, that counts subjects seen in one organ, which is affected.</param>
    /// <exception cref="BilateralDataException">A column is absent, or a count is missing, negative or fractional.</exception>
    public static BilateralData FromCounts(
        Table table, string none, string one, string both, string? loneUnaffected = null, string? loneAffected = null)
    {
        ArgumentNullException.ThrowIfNull(table);
        Arguments.NotNull(none, one, both);
        (string Column, double Outcome)[] cells =
        [
            (none, Outcomes.None), (one, Outcomes.FirstOnly), (both, Outcomes.Both),
            (loneUnaffected!, Outcomes.LoneUnaffected), (loneAffected!, Outcomes.LoneAffected),
        ];
        return new(Dataset.Guarded(() => CountedSubjects.Counts(table, Array.FindAll(cells, cell => cell.Column is not null))));
    }

    /// <summary>Counts each subject as often as a column says, exactly as if its rows were repeated. It replaces earlier weights.</summary>
    /// <param name="column">Whole numbers from 0 up, equal for the two organs of a subject. They multiply any counts.</param>
    /// <exception cref="BilateralDataException">A weight is missing, negative or fractional, or differs within a subject.</exception>
    public BilateralData WithWeights(string column) => new(Dataset.WithWeights(column));

    /// <summary>
    /// Says how the subjects were sampled, so that fits have weighted estimates and design-based standard errors. An analysis that cannot
    /// honour the design refuses it. A part that is left out stays as an earlier design had it.
    /// </summary>
    /// <param name="weights">The column of sampling weights, whose scale does not matter. By default all are equal.</param>
    /// <param name="cluster">
    /// The column of sites or first-stage units, whose labels count within a stratum. By default each subject is one.
    /// </param>
    /// <param name="strata">The column of strata. By default there is one.</param>
    /// <param name="domain">
    /// A yes/no column of the subjects to analyse. Use it in place of a filter, so that the other clusters still count.
    /// </param>
    /// <exception cref="BilateralDataException">
    /// A weight is missing or negative, a subject's rows disagree on the design, or a stratum has only one cluster.
    /// </exception>
    public BilateralData WithSurveyDesign(string? weights = null, string? cluster = null, string? strata = null, string? domain = null) =>
        new(Dataset.WithSurvey(weights, cluster, strata, domain));

    /// <summary>Joins a left and a right column of data from <see cref="FromPairs"/> into one covariate for formulas.</summary>
    /// <param name="name">The name that formulas use. It hides any column of that name.</param>
    /// <param name="left">The column for the left organ.</param>
    /// <param name="right">The column for the right organ.</param>
    /// <exception cref="BilateralDataException">A column is absent, or the data have another shape.</exception>
    public BilateralData WithOrganCovariate(string name, string left, string right) => new(Dataset.WithOrganCovariate(name, left, right));

    /// <summary>
    /// A paper's first table. It counts subjects for a column that is the same for both organs, and organs for any other.
    /// </summary>
    /// <param name="columns">The columns. Text, listed levels and 0/1 columns get n (%), and other numbers their mean (SD).</param>
    /// <param name="by">
    /// A column whose levels are described apart, beside all of the data. It may differ between a subject's organs.
    /// </param>
    /// <param name="medians">The columns that get their median and quartiles in place of the mean.</param>
    /// <param name="decimals">The decimals of means and medians. By default each column gets those that its spread needs.</param>
    /// <exception cref="BilateralDataException">A column is absent, or mixes numbers and text.</exception>
    public DescriptiveTable Describe(
        IEnumerable<string> columns, string? by = null, IEnumerable<string>? medians = null, int? decimals = null) =>
        Dataset.Describe(columns, by, medians, decimals);

    /// <summary>The numbers of subjects and organs, by outcome.</summary>
    public override Report ToReport()
    {
        Tally tally = Tally;
        return Dataset.Annotate(new Report("Bilateral data").Fact("Subjects", Subjects).Fact("Organs", Organs).Table(
            "Subjects by organs affected",
            ["None", "One", "Both", "Lone unaffected", "Lone affected"],
            [[tally.None, tally.One, tally.Both, tally.LoneUnaffected, tally.LoneAffected]]));
    }

    internal double[] OutcomesOf(SubjectRows subjects) => ((YesNo)Dataset.Response).CodesOf(Dataset.Pairs, subjects);

    /// <summary>The subjects in each sorted level of a column.</summary>
    internal Tally[] TallyBy(string column, out string[] levels, out Caution[] notes) =>
        TallyBy(null, column, out _, out levels, out notes)[0];

    /// <summary>The subjects by any stratum and then by group. A group that a stratum lacks has an empty tally.</summary>
    internal Tally[][] TallyBy(string? stratum, string group, out string[] strata, out string[] groups, out Caution[] notes)
    {
        SurveyDesign.RequireNone(Survey, "A table of groups", $"Fit a BilateralRegression on '{group}', or use Prevalence.Of.");
        PairLayout layout = Dataset.Pairs;
        string[] columns = stratum is null ? [group] : [stratum, group];
        SubjectRows subjects = layout.CompleteSubjects(columns, out LeftOut leftOut);
        Array.ForEach(columns, column => layout.RequireSubjectLevel(subjects, column));
        strata = [""];
        int[]? outer = stratum is null ? null : layout.LevelsOf(subjects, stratum, out strata);
        int[] inner = layout.LevelsOf(subjects, group, out groups);
        int width = groups.Length;
        double[] outcomes = OutcomesOf(subjects);
        Tally[][] tallies = Arrays.Make(strata.Length, _ => new Tally[width]);
        for (int i = 0; i < subjects.Count; i++)
        {
            tallies[outer?[i] ?? 0][inner[i]] += Tally.Of(outcomes, subjects.Weight, i, 1);
        }

        notes =
        [
            .. layout.Cautions(leftOut, columns, categories: columns), .. LevelOrder.Unused(layout.Source, group, groups),
            .. stratum is null ? [] : LevelOrder.Unused(layout.Source, stratum, strata),
        ];
        return tallies;
    }
}
