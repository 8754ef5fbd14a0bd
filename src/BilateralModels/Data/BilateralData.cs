using System.Globalization;

namespace BilateralModels.Data;

/// <summary>A table together with what it says about each subject's two organs. Its other columns are the covariates.</summary>
/// <remarks>
/// Responses are 0/1, true/false or yes/no in any case, unless the affected label is named. An organ with no response is left
/// out, and its fellow counts as a lone organ. The data never change, and are safe to share between threads.
/// </remarks>
public sealed class BilateralData : Result
{
    private readonly Layout layout;
    private readonly string? weightColumn;

    /// <summary>
    /// A subject for each row of a table, from <see cref="Outcomes"/> codes. Nothing is copied, and weights may be fractions.
    /// </summary>
    internal BilateralData(Table table, double[] outcomes, double[]? weights = null)
        : this(table, new Layout(new Observations(outcomes, weights, null, null).WithoutZeroWeights()) { HasSides = true })
    {
    }

    private BilateralData(
        Table table, Layout layout, string? weightColumn = null, OrganPair[]? pairs = null, Table? source = null, SurveyColumns? survey =
            null)
    {
        Table = table;
        this.layout = layout;
        this.weightColumn = weightColumn;
        Pairs = pairs ?? [];
        Source = source ?? table;
        double[]? weights = weightColumn is null
            ? null
            : ColumnChecks.CountsOf(table, weightColumn, "frequency weights, whole numbers from 0 up");
        Observations subjects = weights is null ? layout.Subjects : Weighted(layout.Subjects, weights);
        double Frequency(int row) => weights is null || double.IsNaN(weights[row]) ? 1 : weights[row];
        if (survey is not null)
        {
            double[]? counted = layout.Subjects.Weight is null ? null : layout.Subjects.SubjectsByRow(table.RowCount);
            Survey = new(table, survey, layout.IdColumn, row => Frequency(row) * (counted?[row] ?? 1));
            Observations all = subjects;
            subjects = all.Take(Arrays.Where(all.Count, i => Survey.Includes(all.FirstRow(i))));
        }

        Observations = source is null ? subjects : Sided(subjects);
        Tally = Observations.Total();
        LeftOut = LeftOut.None;
        foreach ((string column, int[] rows, int organs) in layout.Unanswered)
        {
            LeftOut = LeftOut.Add(column, organs * rows.Where(row => Survey?.Includes(row) != false).Sum(Frequency));
        }
    }

    /// <summary>The table that the data were made from.</summary>
    public Table Table { get; }

    /// <summary>The number of subjects with at least one response, counting weights.</summary>
    public double Subjects => Tally.Subjects;

    /// <summary>The number of organs with a response, counting weights.</summary>
    public double Organs => Tally.Organs;

    /// <summary>The number of subjects with a response for one organ only, counting weights.</summary>
    public double LoneOrgans => Tally.Lone;

    /// <summary>The organs left out for a missing response, and anything in doubt in the ids or responses. Fits repeat these.</summary>
    public IReadOnlyList<string> Warnings => Cautions.Messages;

    internal CautionList Cautions => CautionList.Of(CautionsWith(LeftOut));

    /// <summary>The table whose rows <see cref="Observations"/> index: with organ covariates, the left organs and then the right.</summary>
    internal Table Source { get; }

    internal Observations Observations { get; }

    internal Tally Tally { get; }

    internal SurveyDesign? Survey { get; }

    internal string? IdColumn => layout.IdColumn;

    /// <summary>The grades, where these are the subjects of a <see cref="GradedData"/>.</summary>
    internal GradeColumns? Grades => layout.Grades;

    internal LeftOut LeftOut { get; }

    internal OrganPair[] Pairs { get; }

    /// <summary>Data with a row for each organ, in any order. A subject with one row is a lone organ.</summary>
    /// <param name="table">The rows. Any column may differ between a subject's two rows.</param>
    /// <param name="subject">The column of ids, text or numbers.</param>
    /// <param name="response">The yes/no column.</param>
    /// <param name="affected">The label that means affected, for a column with two labels of its own.</param>
    /// <exception cref="BilateralDataException">
    /// A column is absent, an id is missing or has over two rows, or a response is not yes/no.
    /// </exception>
    public static BilateralData FromOrgans(Table table, string subject, string response, string? affected = null)
    {
        ArgumentNullException.ThrowIfNull(table);
        ArgumentNullException.ThrowIfNull(subject);
        ArgumentNullException.ThrowIfNull(response);
        return Of(table, () => Shapes.Organs(table, subject, response, () => Responses.Parse(table, affected, response)));
    }

    /// <summary>Data with a row for each subject and a response for each side. A row with one side missing is a lone organ.</summary>
    /// <param name="table">The rows.</param>
    /// <param name="left">The yes/no column of the left organ.</param>
    /// <param name="right">The yes/no column of the right organ.</param>
    /// <param name="affected">The label that means affected, for columns with two labels of their own.</param>
    /// <exception cref="BilateralDataException">A column is absent, or a response is not yes/no.</exception>
    public static BilateralData FromPairs(Table table, string left, string right, string? affected = null)
    {
        ArgumentNullException.ThrowIfNull(table);
        ArgumentNullException.ThrowIfNull(left);
        ArgumentNullException.ThrowIfNull(right);
        return Of(table, () => Shapes.Pairs(table, left, right, () => Responses.Parse(table, affected, left, right)));
    }

    /// <summary>Data with a row for each subject and the number of its organs that are affected.</summary>
    /// <param name="table">The rows.</param>
    /// <param name="affected">The column that holds 0, 1 or 2.</param>
    /// <exception cref="BilateralDataException">The column is absent, or holds another value.</exception>
    public static BilateralData FromTotals(Table table, string affected)
    {
        ArgumentNullException.ThrowIfNull(table);
        ArgumentNullException.ThrowIfNull(affected);
        return Of(table, () => Shapes.Totals(table, affected));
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
        ArgumentNullException.ThrowIfNull(none);
        ArgumentNullException.ThrowIfNull(one);
        ArgumentNullException.ThrowIfNull(both);
        (string Column, double Outcome)[] cells =
        [
            (none, Outcomes.None), (one, Outcomes.FirstOnly), (both, Outcomes.Both),
            (loneUnaffected!, Outcomes.LoneUnaffected), (loneAffected!, Outcomes.LoneAffected),
        ];
        return Of(table, () => Shapes.Counts(table, Array.FindAll(cells, cell => cell.Column is not null)));
    }

    /// <summary>Counts each subject as often as a column says, exactly as if its rows were repeated. It replaces earlier weights.</summary>
    /// <param name="column">Whole numbers from 0 up, equal for the two organs of a subject. They multiply any counts.</param>
    /// <exception cref="BilateralDataException">A weight is missing, negative or fractional, or differs within a subject.</exception>
    public BilateralData WithWeights(string column)
    {
        ArgumentNullException.ThrowIfNull(column);
        return new(Table, layout, column, Pairs, Pairs.Length > 0 ? Source : null, Survey?.Columns);
    }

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
        new(Table, layout, weightColumn, Pairs, Pairs.Length > 0
            ? Source : null, new SurveyColumns(weights, cluster, strata, domain).Over(Survey?.Columns));

    /// <summary>Joins a left and a right column of data from <see cref="FromPairs"/> into one covariate for formulas.</summary>
    /// <param name="name">The name that formulas use. It hides any column of that name.</param>
    /// <param name="left">The column for the left organ.</param>
    /// <param name="right">The column for the right organ.</param>
    /// <exception cref="BilateralDataException">A column is absent, or the data have another shape.</exception>
    public BilateralData WithOrganCovariate(string name, string left, string right)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        ArgumentNullException.ThrowIfNull(left);
        ArgumentNullException.ThrowIfNull(right);
        if (!layout.HasSides)
        {
            throw new BilateralDataException(
                $"The covariate '{name}' needs data from FromPairs, which say which organ is affected. "
                + "With FromOrgans, any column may already differ between a subject's rows.");
        }

        string[]? levels = Table.Find(left).ListedLevels ?? Table.Find(right).ListedLevels;
        var both = Column.Stack(Table.Find(left), Table.Find(right));
        Table source = Pairs.Length > 0 ? Source : Table.Take(Arrays.Make(2 * Table.RowCount, i => i % Table.RowCount));
        source = source.With(name, both);
        source = levels is null ? source : source.WithLevels(name, levels);
        return new(Table, layout, weightColumn, [.. Pairs, new(name, left, right)], source, Survey?.Columns);
    }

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
        new(Sample.Of(this, Grouping.Complete(this, [], out _)), Cautions, columns, by, medians, decimals);

    /// <summary>The numbers of subjects and organs, by outcome.</summary>
    public override Report ToReport() => new Report("Bilateral data")
        .Fact("Subjects", Subjects)
        .Fact("Organs", Organs)
        .Table(
            "Subjects by organs affected",
            ["None", "One", "Both", "Lone unaffected", "Lone affected"],
            [[Tally.None, Tally.One, Tally.Both, Tally.LoneUnaffected, Tally.LoneAffected]])
        .Warn(Cautions)
        .Note(Table.Notes.Except(Warnings))
        .Note(Survey is null ? "" : $"The survey design is {Survey}. These counts are of the sample, unweighted.");

    /// <summary>The warnings of an analysis that left some organs out.</summary>
    /// <param name="leftOut">Those organs.</param>
    /// <param name="columns">The columns of <see cref="Source"/> that it uses as covariates, groups or strata.</param>
    /// <param name="categories">Those of them that it uses as categories.</param>
    /// <param name="used">The subjects that it uses, if not all.</param>
    internal Caution[] CautionsWith(LeftOut leftOut, string[]? columns = null, string[]? categories = null, Observations? used = null) =>
    [
        .. leftOut.Describe("organ").Union(layout.Cautions).Union(weightColumn is null ? [] : Table.Find(weightColumn).Guesses)
            .Union(SuspectValues.InCovariates(Source, columns ?? [])).Union(SuspectValues.InCategories(Source, categories ?? [])),
        .. Survey?.CautionsAmong((used ?? Observations).FirstRows, (used ?? Observations).WeightOf) ?? [],
    ];

    /// <summary>The row of the user's table for a row of <see cref="Source"/>.</summary>
    internal int TableRow(int sourceRow) => Pairs.Length > 0 ? sourceRow % Table.RowCount : sourceRow;

    /// <summary>The subject's id, or without an id column its row number from 1, for a row of <see cref="Source"/>.</summary>
    internal string IdAt(int sourceRow) => layout.IdColumn is { } id
        ? Table.Find(id).AsIds.Text(sourceRow)!
        : (Source.RowCount == 0 ? sourceRow + 1 : Source.RowNumber(sourceRow)).ToString(CultureInfo.InvariantCulture);

    /// <summary>The subjects in each sorted level of a column.</summary>
    internal Tally[] TallyBy(string column, out string[] levels, out Caution[] notes) =>
        Grouping.Tallies(this, null, column, out _, out levels, out notes)[0];

    /// <summary>The subjects by stratum and then by group. A group that a stratum lacks has an empty tally.</summary>
    internal Tally[][] TallyBy(string stratum, string group, out string[] strata, out string[] groups, out Caution[] notes) =>
        Grouping.Tallies(this, stratum, group, out strata, out groups, out notes);

    /// <summary>The grades of some subjects' organs, as <see cref="GradeColumns.PairsOf"/> codes them, or null for yes/no data.</summary>
    internal Coding? GradesOf(Observations subjects) => Grades?.PairsOf(subjects, sharedRows: layout.HasSides && Pairs.Length == 0);

    internal static BilateralData Of(Table table, Func<Layout> layout) =>
        MemoryLimit.Guard(() => new BilateralData(table, layout()), "Finding the subjects", "Use fewer rows");

    private Observations Weighted(Observations subjects, double[] weights)
    {
        var combined = new double[subjects.Count];
        for (int i = 0; i < combined.Length; i++)
        {
            int first = subjects.FirstRow(i);
            int second = subjects.SecondRow(i);
            if (weights[first] != weights[second])
            {
                throw new BilateralDataException(double.IsNaN(weights[first] + weights[second])
                    ? $"Column '{weightColumn}' has no weight in {Table.Place(double.IsNaN(weights[first]) ? first : second)}. "
                        + "Fill it in: a weight of 0 leaves the subject out."
                    : $"Column '{weightColumn}' differs between {Table.Place(first)} and {Table.Place(second)}, the organs of subject "
                        + $"{Messages.Quote(IdAt(first))}. A weight counts subjects, so give both rows the same one.");
            }

            combined[i] = subjects.WeightOf(i) * weights[first];
        }

        return (subjects with { Weight = combined }).WithoutZeroWeights();
    }

    // Points each organ at its own half of the stacked table.
    private Observations Sided(Observations subjects)
    {
        int right = Table.RowCount;
        int[] first = Arrays.Make(subjects.Count, i => subjects.FirstRow(i) + (layout.Left?[subjects.FirstRow(i)] < 0 ? right : 0));
        int[] second = Arrays.Make(subjects.Count, i => Outcomes.IsLone(subjects.Outcome[i]) ? first[i] : first[i] + right);
        return subjects with { First = first, Second = second };
    }
}
