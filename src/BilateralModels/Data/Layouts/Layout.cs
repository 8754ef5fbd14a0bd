namespace BilateralModels.Data;

/// <summary>What a shape of data calls its independent units, the groups of rows within them if it has any, and its responses.</summary>
internal sealed record UnitNames(string Subject, string? Subgroup, string Member);

/// <summary>Some organs, visits or relatives, each with one response, in order of subject.</summary>
/// <param name="Rows">Each one's row of covariates. Organs that share their covariates may share a row.</param>
/// <param name="Cells">Where each one's value lies in <see cref="Response.Values"/>.</param>
/// <param name="Starts">Each subject's first member, and last the number of members.</param>
/// <param name="Frequency">How many subjects each stands for, or null for all ones.</param>
internal sealed record Members(int[] Rows, int[] Cells, int[] Starts, double[]? Frequency = null)
{
    /// <summary>Each member's subject, counted from 0.</summary>
    public int[] Subject => field ??= Arrays.RunNumbers(Starts);

    public SubjectRows Subjects => new(Starts.Length - 1, Frequency, Arrays.Gather(Rows, Starts[..^1]), null);

    /// <summary>The number of members, counting frequencies.</summary>
    public double Total => Frequency is null ? Rows.Length : Subject.Sum(subject => Frequency[subject]);
}

/// <summary>Who the rows of a table belong to. Of the response it knows only which values are missing.</summary>
internal abstract class Layout(Table table, string? idColumn, UnitNames names)
{
    /// <summary>The user's table.</summary>
    public Table Table { get; } = table;

    /// <summary>The table of covariates. With left and right columns joined, it has the left organs and then the right.</summary>
    public Table Source { get; protected init; } = table;

    /// <summary>The column of the subjects' ids, if the data have one.</summary>
    public string? IdColumn => idColumn;

    public UnitNames Names => names;

    public SurveyDesign? Survey { get; protected init; }

    /// <summary>The members without a response.</summary>
    public LeftOut LeftOut { get; protected init; } = LeftOut.None;

    /// <summary>The covariates that came as a left and a right column.</summary>
    public OrganPair[] Pairs { get; protected init; } = [];

    /// <summary>The subjects with a response.</summary>
    public abstract SubjectRows Subjects { get; }

    /// <summary>The note of a summary of the data, or nothing.</summary>
    public string SurveyNote => Survey is null ? "" : $"The survey design is {Survey}. These counts are of the sample, unweighted.";

    /// <summary>What is in doubt in the ids, responses and weights.</summary>
    protected Caution[] Doubts { get; init; } = [];

    /// <summary>The columns that place a row, and are checked as covariates are.</summary>
    protected virtual string[] PlacingColumns => [];

    public abstract Layout WithSurvey(SurveyColumns columns);

    /// <summary>The members that have a response and every column, or an error when none do.</summary>
    public abstract Members Complete(string[] columns, out LeftOut leftOut);

    /// <summary>Each member's subgroup, counted from 0 over all subjects, or null if there are none.</summary>
    public virtual int[]? SubgroupsOf(Members members) => null;

    /// <summary>The columns to print beside a prediction from some covariates.</summary>
    public abstract string[] Identifiers(string[] covariates);

    /// <summary>Adds the numbers of subjects and of any subgroups to a summary of so many subjects and members.</summary>
    public abstract Report AddUnits(Report report, double subjects, double responses, Func<Members> members);

    /// <summary>The row of the user's table for a row of <see cref="Source"/>.</summary>
    public int TableRow(int sourceRow) => Pairs.Length > 0 ? sourceRow % Table.RowCount : sourceRow;

    /// <summary>The subject's id, or without an id column its row number from 1, for a row of <see cref="Source"/>.</summary>
    public string IdAt(int sourceRow) => IdColumn is { } id ? Table.Find(id).AsIds.Text(sourceRow)!
        : Invariant($"{(Source.RowCount == 0 ? sourceRow + 1 : Source.RowNumber(sourceRow))}");

    /// <summary>The cautions of an analysis that left some members out.</summary>
    /// <param name="leftOut">Those members.</param>
    /// <param name="columns">The columns of <see cref="Source"/> that it uses as covariates, groups or strata.</param>
    /// <param name="categories">Those of them that it uses as categories.</param>
    /// <param name="used">The subjects that it uses, if not all.</param>
    public Caution[] Cautions(LeftOut leftOut, string[]? columns = null, string[]? categories = null, SubjectRows? used = null) =>
    [
        .. leftOut.Describe(Names.Member).Union(Doubts).Union(SuspectValues.InCovariates(Source, [.. columns ?? [], .. PlacingColumns]))
            .Union(SuspectValues.InCategories(Source, categories ?? [])),
        .. Survey?.CautionsAmong(used ?? Subjects) ?? [],
    ];

    /// <summary>The error for data of which nothing is left.</summary>
    protected BilateralDataException NoneLeft(string noun, LeftOut leftOut, string causes) => new(leftOut.Total > 0
        ? $"No {noun}s are left to analyse. {leftOut.Describe(Names.Member)[0]} Fill in the values, or do without that column."
        : $"There are no {noun}s to analyse: the table has no rows, {causes}or the domain is empty. Check the file and any filter.");
}
