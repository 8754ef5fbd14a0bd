namespace BilateralModels.Data;

/// <summary>A table with a row for each member of some clusters, such as families, or for each visit of some subjects.</summary>
/// <remarks>
/// Responses are 0/1, true/false or yes/no in any case, unless the affected label is named. A member with no response is left out
/// of a fit, and its relatives stay. The data never change, and are safe to share between threads.
/// </remarks>
public sealed class ClusterData : Result
{
    private readonly string response;

    // The rows by cluster, subgroup and time.
    private readonly int[] arranged;

    private ClusterData(
        Membership membership, string response, sbyte[] status, Schedule? schedule, int[]? arranged = null, SurveyDesign? survey = null)
    {
        Table = membership.Table;
        Membership = membership;
        this.response = response;
        Status = status;
        Schedule = schedule;
        Survey = survey;
        this.arranged = arranged ?? schedule?.Arrange(membership, status)
            ?? membership.Arrange(Arrays.Make(status.Length, row => row), nested: true).Rows;
        Answered = Array.FindAll(this.arranged, row => status[row] != Responses.Missing && survey?.Includes(row) != false);
        Nesting nesting = Membership.Arrange(Answered, nested: true);
        Clusters = nesting.Clusters;
        Subgroups = membership.Subgroup is null ? 0 : nesting.Subgroups;
        Members = Answered.Length;
        Affected = Answered.Count(row => status[row] == 1);
        Starts = nesting.ClusterStarts;
        LeftOut = LeftOut.None.Add(response, Arrays.Where(status.Length, row => survey?.Includes(row) != false).Length - Members);
    }

    /// <summary>The table that the data were made from.</summary>
    public Table Table { get; }

    /// <summary>The number of clusters with at least one response.</summary>
    public int Clusters { get; }

    /// <summary>The number of subgroups with at least one response, over all clusters. It is 0 when no subgroup column was named.</summary>
    public int Subgroups { get; }

    /// <summary>The number of members with a response.</summary>
    public int Members { get; }

    /// <summary>The number of affected members.</summary>
    public int Affected { get; }

    /// <summary>The members left out for a missing response, and anything suspect in the ids. Fits repeat these.</summary>
    public IReadOnlyList<string> Warnings => Cautions.Messages;

    internal CautionList Cautions => CautionList.Of(CautionsWith(LeftOut, []));

    internal Membership Membership { get; }

    /// <summary>The times, for visits.</summary>
    internal Schedule? Schedule { get; }

    internal SurveyDesign? Survey { get; }

    /// <summary>The rows that have a response and are in any survey's domain, by cluster, subgroup and time.</summary>
    internal int[] Answered { get; }

    /// <summary>Where each cluster starts among them, and last their number.</summary>
    internal int[] Starts { get; }

    internal UnitNames Names => Schedule is null
        ? new("cluster", Membership.Subgroup is null ? null : "subgroup", "member")
        : new("subject", Membership.Subgroup is null ? null : "organ", "observation");

    /// <summary>For each row: 1 if affected, 0 if not, or <see cref="Responses.Missing"/>.</summary>
    internal sbyte[] Status { get; }

    private LeftOut LeftOut { get; }

    /// <summary>Data with a row for each member, in any order.</summary>
    /// <param name="table">The rows.</param>
    /// <param name="cluster">The column of cluster ids, text or numbers.</param>
    /// <param name="response">The yes/no column.</param>
    /// <param name="subgroup">The column that splits each cluster into subgroups, if any. Clusters may share its labels.</param>
    /// <param name="affected">The label that means affected, for a column with two labels of its own.</param>
    /// <exception cref="BilateralDataException">A column is absent, an id is missing, or a response is not yes/no.</exception>
    public static ClusterData FromMembers(Table table, string cluster, string response, string? subgroup = null, string? affected = null)
    {
        ArgumentNullException.ThrowIfNull(table);
        ArgumentNullException.ThrowIfNull(cluster);
        ArgumentNullException.ThrowIfNull(response);
        return Of(table, cluster, response, subgroup, affected, time: null);
    }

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
        Table table, string subject, string response, string time, string? organ = null, string? affected = null)
    {
        ArgumentNullException.ThrowIfNull(table);
        ArgumentNullException.ThrowIfNull(subject);
        ArgumentNullException.ThrowIfNull(response);
        ArgumentNullException.ThrowIfNull(time);
        return Of(table, subject, response, organ, affected, time);
    }

    /// <inheritdoc cref="BilateralData.WithSurveyDesign"/>
    /// <remarks>The subjects of the design are these data's own clusters, such as families or patients.</remarks>
    public ClusterData WithSurveyDesign(string? weights = null, string? cluster = null, string? strata = null, string? domain = null) =>
        new(Membership, response, Status, Schedule, arranged, new(
            Table, new SurveyColumns(weights, cluster, strata, domain).Over(Survey?.Columns), Membership.Cluster, _ => 1));

    /// <summary>A paper's first table. It counts clusters for a column that never varies within one, and members otherwise.</summary>
    /// <inheritdoc cref="BilateralData.Describe" path="/*[not(self::summary)]"/>
    public DescriptiveTable Describe(
        IEnumerable<string> columns, string? by = null, IEnumerable<string>? medians = null, int? decimals = null) =>
        new(Sample.Of(this, Complete([], out Caution[] warnings)), warnings, columns, by, medians, decimals);

    /// <inheritdoc/>
    public override Report ToReport()
    {
        Report report = new Report(Schedule is null ? "Cluster data" : "Visit data").Fact(Messages.Heading(Names.Subject), Clusters);
        (Names.Subgroup is null ? report : report.Fact(Messages.Heading(Names.Subgroup), Subgroups))
            .Fact(Messages.Heading(Names.Member), Members)
            .Fact("Affected", Affected);
        return (Schedule is null ? report : report.Fact("Times", Messages.List(Schedule.Times.Labels)))
            .Warn(Cautions)
            .Note(Table.Notes.Except(Warnings))
            .Note(Survey is null ? "" : $"The survey design is {Survey}. These counts are of the sample, unweighted.");
    }

    /// <summary>The rows that have a response and every column, by cluster, subgroup and time, or an error when none do.</summary>
    internal int[] Complete(IEnumerable<string> columns, out Caution[] warnings)
    {
        int[] rows = Complete(columns, out LeftOut leftOut);
        warnings = CautionsWith(leftOut, columns);
        return rows;
    }

    internal int[] Complete(IEnumerable<string> columns, out LeftOut leftOut)
    {
        leftOut = LeftOut;
        int[] rows = Answered;
        foreach (string name in columns)
        {
            if (Table.Find(name) is { HasMissing: true } column)
            {
                int[] kept = Array.FindAll(rows, row => !column.IsMissing(row));
                leftOut = leftOut.Add(name, rows.Length - kept.Length);
                rows = kept;
            }
        }

        return rows.Length > 0 ? rows : throw new BilateralDataException(leftOut.Total > 0
            ? $"No {Names.Member}s are left to analyse. {leftOut.Describe(Names.Member)[0]} Fill in the values, or do without that column."
            : $"There are no {Names.Member}s to analyse: the table has no rows, or the domain is empty. Check the file and any filter.");
    }

    internal Caution[] CautionsWith(LeftOut leftOut, IEnumerable<string> columns) =>
    [
        .. leftOut.Describe(Names.Member).Union(Membership.Cautions).Union(Table.Find(response).Guesses)
            .Union(SuspectValues.InCovariates(Table, Schedule is null ? columns : columns.Append(Schedule.Column))),
        .. Survey?.CautionsAmong(Arrays.Gather(Answered, Starts[..^1]), _ => 1) ?? [],
    ];

    private static ClusterData Of(Table table, string cluster, string response, string? subgroup, string? affected, string? time) =>
        MemoryLimit.Guard(
            () => new ClusterData(
                Membership.Of(table, cluster, subgroup),
                response,
                Responses.Parse(table, affected, response)[0],
                time is null ? null : new(time, TimeOrder.Of(table, time))),
            "Finding the clusters",
            "Use fewer rows");
}
