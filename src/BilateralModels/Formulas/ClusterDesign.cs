namespace BilateralModels.Formulas;

/// <summary>
/// A formula applied to clusters or visits. Each row of the matrix is a lone organ, whose origin is its row in the table.
/// </summary>
internal sealed class ClusterDesign : IDesign
{
    private readonly LeftOut leftOut;
    private readonly int[] rows;
    private readonly int[] starts;

    private ClusterDesign(Formula formula, ClusterData data, bool byTime)
    {
        Data = data;
        int[] ids = data.Membership.ClusterIds.Codes;
        rows = data.Complete(formula.ColumnsUsed, out leftOut);
        if (byTime && data is { Schedule.Times: var times, Membership.Subgroup: not null })
        {
            rows = Arrays.SortedBy(Arrays.SortedBy(rows, times.Ranks, times.Labels.Length), ids, data.Membership.ClusterIds.Count);
        }

        starts = rows == data.Answered ? data.Starts : Arrays.RunStarts(Arrays.Gather(ids, rows));
        double[]? weights = null;
        if (data.Survey?.Scaled(Arrays.Gather(rows, starts[..^1]), null) is { } scaled)
        {
            weights = new double[rows.Length];
            for (int s = 0; s + 1 < starts.Length; s++)
            {
                weights.AsSpan(starts[s]..starts[s + 1]).Fill(scaled[s]);
            }
        }

        sbyte[] status = data.Status;
        double[] outcomes = GC.AllocateUninitializedArray<double>(rows.Length);
        bool inOrder = rows.Length == status.Length;
        for (int i = 0; i < rows.Length; i++)
        {
            outcomes[i] = Outcomes.LoneUnaffected + status[rows[i]];
            inOrder = inOrder && rows[i] == i;
        }

        // A table that is sorted already lends its columns as they are.
        var organs = new Observations(outcomes, weights, inOrder ? null : rows, null);
        Encoding = FormulaEncoding.Bind(formula, data.Table, organs.First, null).RequireCoefficients();
        Segment all = new(0, rows.Length, 0, Lone: true, organs.Total());
        Matrix = new(Encoding.Names, Encoding.Encode(data.Table, organs).First, null, organs.Outcome, weights, [all], 1) { Origin = rows };
    }

    public ClusterData Data { get; }

    public KernelRows Matrix { get; }

    public FormulaEncoding Encoding { get; }

    public Sample Sample => field ??= Sample.Of(Data, rows);

    public SurveyDesign? Survey => Data.Survey;

    public (double Subjects, double Responses, double LeftOut) Counts => (starts.Length - 1, rows.Length, leftOut.Total);

    public IReadOnlyList<Caution> Cautions =>
        field ??= [.. Data.CautionsWith(leftOut, Encoding.ColumnsUsed).Union(Encoding.Cautions(Data.Table))];

    public RowCoding NewRows => field ??= new(
        Encoding, [.. new[] { IdColumn, Data.Membership.Subgroup, Data.Schedule?.Column }.OfType<string>(), .. Encoding.ColumnsUsed]);

    public string? IdColumn => Data.Membership.Cluster;

    /// <summary>Builds the design. A subject's rows go by organ and then time, or <paramref name="byTime"/> the other way round.</summary>
    public static ClusterDesign Build(Formula formula, ClusterData data, bool byTime) =>
        MemoryLimit.Guard(() => new ClusterDesign(formula, data, byTime), "The design", "Use fewer rows, levels or terms");

    /// <summary>Where each subject starts among some of the matrix's origins, and last their number.</summary>
    public int[] StartsOf(int[] origins) =>
        origins == rows ? starts : Arrays.RunStarts(Arrays.Gather(Data.Membership.ClusterIds.Codes, origins));

    public Report AddSize(Report report)
    {
        UnitNames names = Data.Names;
        report.Fact(Messages.Heading(names.Subject), starts.Length - 1);
        return (names.Subgroup is null ? report : report.Fact(Messages.Heading(names.Subgroup), Sample.Subgroup![^1] + 1))
            .Fact(Messages.Heading(names.Member), Invariant($"{rows.Length} ({Sample.Affected.AsSpan().Count(true)} affected)"));
    }
}
