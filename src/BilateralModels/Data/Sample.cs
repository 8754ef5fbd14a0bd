namespace BilateralModels.Data;

/// <summary>
/// The responses that an analysis uses, one to a member and in order of subject, whatever their kind and layout. Tables and averages are
/// made from this, so that each is written once.
/// </summary>
internal sealed record Sample(Dataset Data, Members Members)
{
    /// <summary>Each member's response.</summary>
    public double[] Values { get; private init; } = Arrays.Gather(Data.Response.Values, Members.Cells);

    /// <summary>The covariates.</summary>
    public Table Table => Data.Layout.Source;

    /// <inheritdoc cref="Members.Rows"/>
    public int[] Rows => Members.Rows;

    /// <inheritdoc cref="Members.Subject"/>
    public int[] Subject => Members.Subject;

    /// <inheritdoc cref="Layout.SubgroupsOf"/>
    public int[]? Subgroup => field ??= Data.Layout.SubgroupsOf(Members);

    public UnitNames Names => Data.Layout.Names;

    public SurveyDesign? Survey => Data.Layout.Survey;

    public int Count => Rows.Length;

    public Units All => new(this, Arrays.Make(Count, m => m));

    /// <summary>The note that says what counts as an event, where the response is not itself yes/no, or nothing.</summary>
    public string EventNote { get; private init; } = "";

    /// <summary>The same members, with a response of 1 for those that pass a test and 0 for the others.</summary>
    public Sample Indicating(Func<int, bool> test, string eventNote = "") =>
        this with { Values = Arrays.Make(Count, m => test(m) ? 1.0 : 0), EventNote = eventNote };

    /// <summary>How many members one stands for in the sample.</summary>
    public double CountOf(int member) => Members.Frequency?[Subject[member]] ?? 1;

    /// <summary>What a member counts for in a mean or a share.</summary>
    public double WeightOf(int member) => CountOf(member) * (Survey?.WeightOf(Rows[member]) ?? 1);

    /// <summary>The variance of the weighted sum of some members' values, which sum to 0, with each subject's taken together.</summary>
    public double VarianceOfTotal(int[] members, Func<int, double> value)
    {
        double squares = 0;
        double subjects = 0;
        double sum = 0;
        SurveyTotals? totals = Survey is null ? null : new(Survey, 1);
        foreach ((int i, int m) in members.Index())
        {
            sum += value(m);
            if (i + 1 == members.Length || Subject[members[i + 1]] != Subject[m])
            {
                totals?.Add(Rows[m], [WeightOf(m) * sum], CountOf(m));
                squares = squares + CountOf(m) * sum * sum;
                subjects = subjects + CountOf(m);
                sum = 0;
            }
        }

        return totals?.Covariance()[0, 0] ?? squares * subjects / (subjects - 1);
    }

    /// <summary>Each member's level of a column, or −1 where it is missing, and the levels that occur.</summary>
    public Coding LevelsOf(string column)
    {
        Coding all = Table.Find(column).Factor;
        string[] levels = all.Levels(column, Rows);
        int[] index = [-1, .. all.Labels.Select(label => Array.IndexOf(levels, label))];
        return new(Arrays.Gather(index, Arrays.Gather(all.Codes, Rows), shift: 1), levels);
    }

    /// <summary>The same, or one nameless level for everyone if there is no column.</summary>
    public Coding Split(string? by) => by is null ? new(new int[Count], [""]) : LevelsOf(by);

    /// <summary>The warning for the members that a split leaves out, if there are any.</summary>
    public Caution[] LeftOutOf(Coding split, string? by) =>
        LeftOut.None.Add(by ?? "", Arrays.Where(Count, m => split.Codes[m] < 0).Sum(CountOf)).Describe(Names.Member);

    public Quantiles QuantilesOf(double[] values) => new(values, Enumerable.Range(0, Count).Select(WeightOf));
}
