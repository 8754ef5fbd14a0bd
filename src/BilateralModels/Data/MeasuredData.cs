namespace BilateralModels.Data;

/// <summary>
/// A table with a measurement or a count for each organ, at one visit or at several. Its other columns are the covariates.
/// </summary>
/// <remarks>
/// An organ or visit with no value is left out, and the subject's others stay. The data never change, and are safe to share between
/// threads.
/// </remarks>
public sealed class MeasuredData : Result
{
    private MeasuredData(Dataset data) => Dataset = data;

    /// <inheritdoc cref="BilateralData.Table"/>
    public Table Table => Dataset.Layout.Table;

    /// <summary>The number of subjects with at least one value, counting weights.</summary>
    public double Subjects => Dataset.Layout.Subjects.Headcount().Subjects;

    /// <summary>The number of values, counting weights.</summary>
    public double Observations => Dataset.Layout.Answered.Total;

    /// <summary>What was left out for a missing value, and anything in doubt in the ids or the values. Fits repeat these.</summary>
    public IReadOnlyList<string> Warnings => Dataset.Cautions.Messages;

    internal Dataset Dataset { get; }

    /// <summary>Data with a row for each organ, in any order. A subject with one row is a lone organ.</summary>
    /// <param name="table">The rows. Any column may differ between a subject's two rows.</param>
    /// <param name="subject">The column of ids, text or numbers.</param>
    /// <param name="response">The column of measurements or counts.</param>
    /// <exception cref="BilateralDataException">
    /// A column is absent, an id is missing or has over two rows, or a response is not a finite number.
    /// </exception>
    public static MeasuredData FromOrgans(Table table, string subject, string response) =>
        new(Dataset.OfOrgans(table, subject, response, columns => new Measurement(table, columns)));

    /// <summary>Data with a row for each subject and a value for each side. A row with one side missing is a lone organ.</summary>
    /// <param name="table">The rows.</param>
    /// <param name="left">The left organ's value.</param>
    /// <param name="right">The right organ's value.</param>
    /// <exception cref="BilateralDataException">A column is absent, or a response is not a finite number.</exception>
    public static MeasuredData FromPairs(Table table, string left, string right) =>
        new(Dataset.OfSides(table, left, right, columns => new Measurement(table, columns)));

    /// <summary>Data with a row for each visit of each organ, in any order. Visits may be missed.</summary>
    /// <param name="table">The rows. Any column may change between organs and between visits.</param>
    /// <param name="subject">The column of subject ids, text or numbers.</param>
    /// <param name="response">The column of measurements or counts.</param>
    /// <param name="time">The column of times: numbers, dates, or labels with listed levels. Only their order is used.</param>
    /// <param name="organ">The column that tells a subject's two organs apart. By default there is one organ.</param>
    /// <exception cref="BilateralDataException">
    /// A column is absent, an id or a time is missing, a response is not a finite number, or two rows have one subject, organ and time.
    /// </exception>
    public static MeasuredData FromVisits(Table table, string subject, string response, string time, string? organ = null) =>
        new(Dataset.OfVisits(table, subject, response, time, organ, columns => new Measurement(table, columns)));

    /// <inheritdoc cref="GradedData.WithWeights"/>
    /// <remarks>It is for data of one visit.</remarks>
    public MeasuredData WithWeights(string column) => new(Dataset.WithWeights(column));

    /// <inheritdoc cref="BilateralData.WithSurveyDesign"/>
    public MeasuredData WithSurveyDesign(string? weights = null, string? cluster = null, string? strata = null, string? domain = null) =>
        new(Dataset.WithSurvey(weights, cluster, strata, domain));

    /// <inheritdoc cref="BilateralData.WithOrganCovariate"/>
    public MeasuredData WithOrganCovariate(string name, string left, string right) => new(Dataset.WithOrganCovariate(name, left, right));

    /// <inheritdoc cref="BilateralData.Describe"/>
    public DescriptiveTable Describe(
        IEnumerable<string> columns, string? by = null, IEnumerable<string>? medians = null, int? decimals = null) =>
        Dataset.Describe(columns, by, medians, decimals);

    /// <summary>The size of the data, and the centre and range of their values.</summary>
    public override Report ToReport()
    {
        var sample = new Sample(Dataset, Dataset.Layout.Answered);
        Spread spread = Spread.Of(sample.All, sample.Values);
        double[] values = [.. sample.Values.DefaultIfEmpty(double.NaN)];
        Report report = Dataset.Layout.AddUnits(new("Measured data"), Subjects, Observations, () => sample.Members)
            .Fact(Messages.Heading(sample.Names.Member), Observations)
            .FactIf("Times", Dataset.Layout is ClusterLayout { Schedule.Times: var times } ? Messages.List(times.Labels) : null)
            .Table(
                string.Join(" and ", Dataset.Response.Columns.Select(Table.LabelOf)),
                ["Mean", "SD", "Least", "Median", "Greatest"],
                [[spread.Mean, spread.StandardDeviation, values.Min(), spread.Median, values.Max()]]);
        return Dataset.Annotate(report).Note(sample.Survey?.Columns.Weights is null ? "" : "The mean, SD and median are weighted.");
    }
}
