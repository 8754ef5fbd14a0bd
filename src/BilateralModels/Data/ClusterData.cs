using BilateralModels.Reporting;

namespace BilateralModels.Data;

/// <summary>A table with a row for each member of some clusters, such as families. Its other columns are the covariates.</summary>
/// <remarks>
/// Responses are 0/1, true/false or yes/no in any case, unless the affected label is named. A member with no response is left out
/// of a fit, and its relatives stay. The data never change, and are safe to share between threads.
/// </remarks>
public sealed class ClusterData : Result
{
    private readonly string response;

    private ClusterData(Table table, string cluster, string response, string? subgroup, string? affected)
    {
        (Table, this.response) = (table, response);
        Membership = Membership.Of(table, cluster, subgroup);
        Status = Responses.Parse(table, affected, response)[0];
        int[] answered = Arrays.Where(Status.Length, row => Status[row] != Responses.Missing);
        Nesting nesting = Membership.Arrange(answered, nested: true);
        (Clusters, Subgroups, Members) = (nesting.Clusters, subgroup is null ? 0 : nesting.Subgroups, answered.Length);
        Affected = Status.AsSpan().Count((sbyte)1);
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
    public IReadOnlyList<string> Warnings => WarningsWith(LeftOut, []);

    internal Membership Membership { get; }

    internal UnitNames Names => new("cluster", Membership.Subgroup is null ? null : "subgroup", "member");

    /// <summary>For each row: 1 if affected, 0 if not, or <see cref="Responses.Missing"/>.</summary>
    internal sbyte[] Status { get; }

    private LeftOut LeftOut => LeftOut.None.Add(response, Status.Length - Members);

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
        return MemoryLimit.Guard(
            () => new ClusterData(table, cluster, response, subgroup, affected), "Finding the clusters", "Use fewer rows");
    }

    /// <summary>A paper's first table. It counts clusters for a column that never varies within one, and members otherwise.</summary>
    /// <inheritdoc cref="BilateralData.Describe" path="/*[not(self::summary)]"/>
    public DescriptiveTable Describe(
        IEnumerable<string> columns, string? by = null, IEnumerable<string>? medians = null, int? decimals = null) =>
        new(Sample.Of(this, Complete([], out string[] warnings)), warnings, columns, by, medians, decimals);

    /// <inheritdoc/>
    public override Report ToReport()
    {
        Report report = new Report("Cluster data").Fact("Clusters", Clusters);
        return (Membership.Subgroup is null ? report : report.Fact("Subgroups", Subgroups))
            .Fact("Members", Members)
            .Fact("Affected", Affected)
            .Warn(Warnings)
            .Note(Table.Notes.Except(Warnings));
    }

    /// <summary>The rows that have a response and every column, or an error when none do.</summary>
    internal int[] Complete(IEnumerable<string> columns, out string[] warnings)
    {
        LeftOut leftOut = LeftOut;
        int[] rows = Arrays.Where(Status.Length, row => Status[row] != Responses.Missing);
        foreach (string name in columns)
        {
            if (Table.Find(name) is { HasMissing: true } column)
            {
                int[] kept = Array.FindAll(rows, row => !column.IsMissing(row));
                (leftOut, rows) = (leftOut.Add(name, rows.Length - kept.Length), kept);
            }
        }

        warnings = WarningsWith(leftOut, columns);
        return rows.Length > 0 ? rows : throw new BilateralDataException(leftOut.Total > 0
            ? $"No members are left to analyse. {warnings[0]} Fill in the values, or do without that column."
            : "There are no members to analyse: the table has no rows. Check the file and any filter.");
    }

    private string[] WarningsWith(LeftOut leftOut, IEnumerable<string> columns) =>
    [
        .. leftOut.Describe("member").Union(Membership.Warnings).Union(Table.Find(response).Guesses)
            .Union(SuspectValues.InCovariates(Table, columns)),
    ];
}
