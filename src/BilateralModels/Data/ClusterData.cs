namespace BilateralModels.Data;

/// <summary>A table with a row for each member of some clusters, such as families, or for each visit of some subjects.</summary>
/// <remarks>
/// Responses are 0/1, true/false or yes/no in any case, unless the affected label is named. A member with no response is left out
/// of a fit, and its relatives stay. The data never change, and are safe to share between threads.
/// </remarks>
public sealed class ClusterData : Result
{
    private ClusterData(Dataset data) => Dataset = data;

    /// <summary>The table that the data were made from.</summary>
    public Table Table => Layout.Table;

    /// <summary>The number of clusters with at least one response.</summary>
    public int Clusters => Layout.Answered.Starts.Length - 1;

    /// <summary>The number of subgroups with at least one response, over all clusters. It is 0 when no subgroup column was named.</summary>
    public int Subgroups => Layout.CountSubgroups(Layout.Answered);

    /// <summary>The number of members with a response.</summary>
    public int Members => Layout.Answered.Rows.Length;

    /// <summary>The number of affected members.</summary>
    public int Affected => Layout.Answered.Cells.Count(cell => Status[cell] == 1);

    /// <summary>The members left out for a missing response, and anything suspect in the ids. Fits repeat these.</summary>
    public IReadOnlyList<string> Warnings => Dataset.Cautions.Messages;

    internal Dataset Dataset { get; }

    internal ClusterLayout Layout => Dataset.Clusters;

    /// <summary>For each row: 1 if affected, 0 if not, or NaN.</summary>
    internal double[] Status => Dataset.Response.Values;

    /// <summary>Data with a row for each member, in any order.</summary>
    /// <param name="table">The rows.</param>
    /// <param name="cluster">The column of cluster ids, text or numbers.</param>
    /// <param name="response">The yes/no column.</param>
    /// <param name="subgroup">The column that splits each cluster into subgroups, if any. Clusters may share its labels.</param>
    /// <param name="affected">The label that means affected, for a column with two labels of its own.</param>
    /// <exception cref="BilateralDataException">A column is absent, an id is missing, or a response is not yes/no.</exception>
    public static ClusterData FromMembers(Table table, string cluster, string response, string? subgroup = null, string? affected = null) =>
        new(Dataset.OfMembers(table, cluster, response, subgroup, columns => new YesNo(table, affected, columns)));

    /// <summary>
    /// Data with a row for each visit of each organ, in any order. Visits may be missed. The subjects are the clusters, and their organs
    /// the subgroups.
    /// </summary>
    /// <param name="table">The rows. Any column may change between organs and between visits.</param>
    /// <param name="subject">The column of subject ids, text or numbers.</param>
    /// <param name="response">The yes/no column.</param>
    /// <param name="time">The column of times: numbers, dates, or labels with listed levels. Only their order is used.</param>
    /// <param name="organ">The column that tells a subject's two organs apart. By default there is one organ.</param>
    /// <param name="affected">The label that means affected, for a column with two labels of its own.</param>
    /// <exception cref="BilateralDataException">
    /// A column is absent, an id or a time is missing, a response is not yes/no, or two rows have one subject, organ and time.
    /// </exception>
    public static ClusterData FromVisits(
        Table table, string subject, string response, string time, string? organ = null, string? affected = null) =>
        new(Dataset.OfVisits(table, subject, response, time, organ, columns => new YesNo(table, affected, columns)));

    /// <inheritdoc cref="BilateralData.WithSurveyDesign"/>
    /// <remarks>The subjects of the design are these data's own clusters, such as families or patients.</remarks>
    public ClusterData WithSurveyDesign(string? weights = null, string? cluster = null, string? strata = null, string? domain = null) =>
        new(Dataset.WithSurvey(weights, cluster, strata, domain));

    /// <summary>A paper's first table. It counts clusters for a column that never varies within one, and members otherwise.</summary>
    /// <inheritdoc cref="BilateralData.Describe" path="/*[not(self::summary)]"/>
    public DescriptiveTable Describe(
        IEnumerable<string> columns, string? by = null, IEnumerable<string>? medians = null, int? decimals = null) =>
        Dataset.Describe(columns, by, medians, decimals);

    /// <inheritdoc/>
    public override Report ToReport()
    {
        Report report = Layout
            .AddUnits(new(Layout.Schedule is null ? "Cluster data" : "Visit data"), Clusters, Members, () => Layout.Answered)
            .Fact(Messages.Heading(Layout.Names.Member), Members).Fact("Affected", Affected);
        return Dataset.Annotate(Layout.Schedule is { Times: var times } ? report.Fact("Times", Messages.List(times.Labels)) : report);
    }
}
