namespace BilateralModels.Data;

/// <summary>A layout with its response. Each public class of data is a view of one, and every analysis is fitted to one.</summary>
internal sealed record Dataset(Layout Layout, Response Response)
{
    /// <summary>The layout of data that are known to be pairs.</summary>
    public PairLayout Pairs => (PairLayout)Layout;

    /// <summary>The layout of data that are known to be clusters or visits.</summary>
    public ClusterLayout Clusters => (ClusterLayout)Layout;

    /// <summary>The members without a response, and anything in doubt in the ids, responses, weights and design.</summary>
    public CautionList Cautions => new(() => Layout.Cautions(Layout.LeftOut));

    public static Dataset OfOrgans(Table table, string subject, string response, Func<string[], Response> read)
    {
        Arguments.NotNull(table, subject, response);
        return Read([response], read, own => own.PairedBy(new(table, PairShape.OfOrgans(table, subject, own))));
    }

    public static Dataset OfSides(Table table, string left, string right, Func<string[], Response> read)
    {
        Arguments.NotNull(table, left, right);
        return Read([left, right], read, own => own.PairedBy(new(table, PairShape.OfSides(table, own))));
    }

    public static Dataset OfVisits(Table table, string subject, string response, string time, string? organ, Func<string[], Response> read)
    {
        Arguments.NotNull(table, subject, response);
        ArgumentNullException.ThrowIfNull(time);
        return Read([response], read, own => new ClusterLayout(table, subject, organ, time, own));
    }

    public static Dataset OfMembers(Table table, string cluster, string response, string? subgroup, Func<string[], Response> read)
    {
        Arguments.NotNull(table, cluster, response);
        return Read([response], read, own => new ClusterLayout(table, cluster, subgroup, null, own));
    }

    public static Dataset Guarded(Func<Dataset> read) => MemoryLimit.Guard(read, "Finding the subjects", "Use fewer rows");

    public Dataset WithWeights(string column) => new(Pairs.WithWeights(column), Response);

    public Dataset WithSurvey(string? weights, string? cluster, string? strata, string? domain) =>
        new(Layout.WithSurvey(new(weights, cluster, strata, domain)), Response);

    public Dataset WithOrganCovariate(string name, string left, string right) => new(Pairs.WithOrganCovariate(name, left, right), Response);

    /// <summary>The responses of the members that have some columns, or an error when none do.</summary>
    public Sample SampleWith(string[] columns, out LeftOut leftOut) => new(this, Layout.Complete(columns, out leftOut));

    public DescriptiveTable Describe(IEnumerable<string> columns, string? by, IEnumerable<string>? medians, int? decimals) =>
        new(SampleWith([], out _), Cautions, columns, by, medians, decimals);

    /// <summary>Ends a summary of the data with its cautions and notes.</summary>
    public Report Annotate(Report report) =>
        report.Warn(Cautions).Note(Layout.Table.Notes.Except(Cautions.Messages)).Note(Layout.SurveyNote);

    private static Dataset Read(string[] columns, Func<string[], Response> read, Func<Response, Layout> arrange) => Guarded(() =>
    {
        Response response = read(columns);
        return new(arrange(response), response);
    });
}
