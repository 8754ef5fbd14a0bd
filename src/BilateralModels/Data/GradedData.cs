namespace BilateralModels.Data;

/// <summary>A table together with the ordered grade of each subject's two organs. Its other columns are the covariates.</summary>
/// <remarks>
/// Grades are numbers in their own order, or text in the order of <see cref="Table.WithLevels(string, IEnumerable{string})"/> or of an
/// enum. Only their order counts. An organ with no grade is left out, and its fellow counts as a lone organ. The data never change, and
/// are safe to share between threads.
/// </remarks>
public sealed class GradedData : Result
{
    private GradedData(Dataset data) => Dataset = data;

    /// <inheritdoc cref="BilateralData.Table"/>
    public Table Table => Dataset.Layout.Table;

    /// <summary>The grades that some organ has, from the lowest.</summary>
    public IReadOnlyList<string> Grades => Counts.Names.AsReadOnly();

    /// <summary>The number of subjects with at least one grade, counting weights.</summary>
    public double Subjects => Dataset.Pairs.Headcount.Subjects;

    /// <summary>The number of organs with a grade, counting weights.</summary>
    public double Organs => Dataset.Pairs.Headcount.Organs;

    /// <summary>The number of subjects with a grade for one organ only, counting weights.</summary>
    public double LoneOrgans => Dataset.Pairs.Headcount.Lone;

    /// <summary>The organs and listed grades that were left out, and anything in doubt in the ids or grades. Fits repeat these.</summary>
    public IReadOnlyList<string> Warnings => Dataset.Cautions.And(Counts.Cautions).Messages;

    internal Dataset Dataset { get; }

    private GradeCounts Counts =>
        field ??= new(Grading, Grading.CodesOf(Dataset.Pairs, Dataset.Pairs.Subjects), Dataset.Pairs.Subjects.Weight);

    private Grading Grading => (Grading)Dataset.Response;

    /// <summary>Data with a row for each organ, in any order. A subject with one row is a lone organ.</summary>
    /// <param name="table">The rows. Any column may differ between a subject's two rows.</param>
    /// <param name="subject">The column of ids, text or numbers.</param>
    /// <param name="response">The column of grades.</param>
    /// <exception cref="BilateralDataException">
    /// A column is absent, an id is missing or has over two rows, or the grades have no order or number over 20.
    /// </exception>
    public static GradedData FromOrgans(Table table, string subject, string response) =>
        new(Dataset.OfOrgans(table, subject, response, columns => new Grading(table, columns)));

    /// <summary>Data with a row for each subject and a grade for each side. A row with one side missing is a lone organ.</summary>
    /// <param name="table">The rows.</param>
    /// <param name="left">The left organ's grade. Levels that are listed for one side serve for both.</param>
    /// <param name="right">The right organ's grade.</param>
    /// <exception cref="BilateralDataException">A column is absent, or the grades have no order or number over 20.</exception>
    public static GradedData FromPairs(Table table, string left, string right) =>
        new(Dataset.OfSides(table, left, right, columns => new Grading(table, columns)));

    /// <summary>Counts each subject as often as a column says, exactly as if its rows were repeated. It replaces earlier weights.</summary>
    /// <param name="column">Whole numbers from 0 up, equal for the two organs of a subject.</param>
    /// <exception cref="BilateralDataException">A weight is missing, negative or fractional, or differs within a subject.</exception>
    public GradedData WithWeights(string column) => new(Dataset.WithWeights(column));

    /// <inheritdoc cref="BilateralData.WithSurveyDesign"/>
    public GradedData WithSurveyDesign(string? weights = null, string? cluster = null, string? strata = null, string? domain = null) =>
        new(Dataset.WithSurvey(weights, cluster, strata, domain));

    /// <inheritdoc cref="BilateralData.WithOrganCovariate"/>
    public GradedData WithOrganCovariate(string name, string left, string right) => new(Dataset.WithOrganCovariate(name, left, right));

    /// <inheritdoc cref="BilateralData.Describe"/>
    public DescriptiveTable Describe(
        IEnumerable<string> columns, string? by = null, IEnumerable<string>? medians = null, int? decimals = null) =>
        Dataset.Describe(columns, by, medians, decimals);

    /// <summary>The numbers of subjects and organs, by grade.</summary>
    public override Report ToReport()
    {
        Report report = new Report("Graded data").Fact("Subjects", Subjects).Fact("Organs", Organs);
        return Dataset.Annotate(Grading.Columns is [var left, var right] ? Counts.AddTo(report, left, right)
            : Counts.AddTo(report, "the first organ in the table", "its fellow")).Warn(Counts.Cautions);
    }
}
