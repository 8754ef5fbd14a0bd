namespace BilateralModels.Data;

/// <summary>A row for each member of some clusters, or for each visit of some subjects' organs.</summary>
internal sealed class ClusterLayout : Layout
{
    private readonly Response response;

    // The rows by cluster, subgroup and time.
    private readonly int[] arranged;

    public ClusterLayout(Table table, string cluster, string? subgroup, string? time, Response response)
        : this(Membership.Of(table, cluster, subgroup), time is null ? null : new(time, TimeOrder.Of(table, time)), response, null, null)
    {
    }

    private ClusterLayout(Membership membership, Schedule? schedule, Response response, int[]? arranged, SurveyDesign? survey)
        : base(membership.Table, membership.Cluster, schedule is null
            ? new("cluster", membership.Subgroup is null ? null : "subgroup", "member")
            : new("subject", membership.Subgroup is null ? null : "organ", "observation"))
    {
        double[] values = response.Values;
        Membership = membership;
        Schedule = schedule;
        Survey = survey;
        this.response = response;
        this.arranged = arranged ?? schedule?.Arrange(membership, values)
            ?? membership.Arrange(Arrays.Make(values.Length, row => row), nested: true).Rows;
        Answered = MembersOf(Array.FindAll(this.arranged, row => !double.IsNaN(values[row]) && survey?.Includes(row) != false));
        int included = survey is null ? values.Length : Arrays.Where(values.Length, survey.Includes).Length;
        LeftOut = LeftOut.Add(response.Columns[0], included - Answered.Rows.Length);
        Doubts = [.. membership.Cautions, .. response.Doubts];
    }

    public Membership Membership { get; }

    /// <summary>The times, for visits.</summary>
    public Schedule? Schedule { get; }

    /// <summary>The members that have a response and are in any survey's domain, by cluster, subgroup and time.</summary>
    public Members Answered { get; }

    public override SubjectRows Subjects => Answered.Subjects;

    protected override string[] PlacingColumns => Schedule is null ? [] : [Schedule.Column];

    public override ClusterLayout WithSurvey(SurveyColumns columns) =>
        new(Membership, Schedule, response, arranged, new(Table, columns.Over(Survey?.Columns), Membership.Cluster, _ => 1));

    public override Members Complete(string[] columns, out LeftOut leftOut)
    {
        int[] rows = Answered.Rows;
        leftOut = LeftOut;
        foreach (string name in columns)
        {
            if (Table.Find(name) is { HasMissing: true } column)
            {
                int[] kept = Array.FindAll(rows, row => !column.IsMissing(row));
                leftOut = leftOut.Add(name, rows.Length - kept.Length);
                rows = kept;
            }
        }

        return rows.Length == 0 ? throw NoneLeft(Names.Member, leftOut, "") : rows == Answered.Rows ? Answered : MembersOf(rows);
    }

    /// <summary>Some rows that are in order of cluster.</summary>
    public Members MembersOf(int[] rows) =>
        new(rows, rows, rows.Length == 0 ? [0] : Arrays.RunStarts(Arrays.Gather(Membership.ClusterIds.Codes, rows)));

    /// <summary>The same members, with each subject's by time and then by organ.</summary>
    public Members ByTime(Members members) => Schedule is not { Times: var times } || Membership.Subgroup is null ? members
        : MembersOf(Arrays.SortedBy(
            Arrays.SortedBy(members.Rows, times.Ranks, times.Labels.Length), Membership.ClusterIds.Codes, Membership.ClusterIds.Count));

    public override int[]? SubgroupsOf(Members members) =>
        Names.Subgroup is null ? null : Arrays.RunNumbers(Membership.Arrange(members.Rows, nested: true).FirstMember);

    public int CountSubgroups(Members members) => Names.Subgroup is null ? 0 : Membership.Arrange(members.Rows, nested: true).Subgroups;

    public override string[] Identifiers(string[] covariates) =>
        [.. new[] { IdColumn, Membership.Subgroup, Schedule?.Column }.OfType<string>(), .. covariates];

    public override Report AddUnits(Report report, double subjects, double responses, Func<Members> members)
    {
        report.Fact(Messages.Heading(Names.Subject), (int)subjects);
        return Names.Subgroup is null ? report : report.Fact(Messages.Heading(Names.Subgroup), CountSubgroups(members()));
    }
}
