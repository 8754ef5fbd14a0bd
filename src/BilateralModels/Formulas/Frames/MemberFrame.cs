namespace BilateralModels.Formulas;

/// <summary>A frame of any layout and response with a row for each member, whose origin is its place in <see cref="Ordered"/>.</summary>
internal sealed class MemberFrame : ModelFrame
{
    private MemberFrame(Formula formula, Dataset data, bool byTime)
        : base(data)
    {
        Columns = formula.ColumnsUsed;
        Members = data.Layout.Complete(Columns, out LeftOut leftOut);
        LeftOut = leftOut;
        Ordered = byTime && data.Layout is ClusterLayout visits ? visits.ByTime(Members) : Members;
        int count = Ordered.Rows.Length;
        double[]? weights = Survey is null ? Members.Frequency : Survey.Scaled(Members.Subjects.FirstRows, Members.Frequency);
        weights = weights is null ? null : Arrays.Gather(weights, Members.Subject);
        int[] origins = GC.AllocateUninitializedArray<int>(count);
        double[] codes = Arrays.Gather(data.Response.Values, Ordered.Cells);
        double loneCode = data.Response.LoneCode;
        for (int m = 0; m < count; m++)
        {
            origins[m] = m;
            codes[m] += loneCode;
        }

        // A table that is sorted already lends its columns as they are.
        bool inOrder = count == Layout.Source.RowCount && origins.AsSpan().SequenceEqual(Ordered.Rows);
        var organs = new SubjectRows(count, weights, inOrder ? null : Ordered.Rows, null);
        Encoding = FormulaEncoding.Bind(formula, Layout.Source, organs.First, Survey is null ? weights : null).RequireCoefficients();
        Segment all = new Segment(0, count, 0, Lone: true, 0).Counted(data.Response.TallyOf(codes, weights, 0, count), weights);
        Matrix = new(Encoding.Encode(Layout.Source, organs).Columns, codes, weights, [all], 1) { Origin = origins };
    }

    public override KernelRows Matrix { get; }

    public override FormulaEncoding Encoding { get; }

    /// <summary>The members in the order of the matrix.</summary>
    public Members Ordered { get; }

    public override (double Subjects, double Responses, double LeftOut) Counts =>
        (Members.Frequency?.Sum() ?? Members.Starts.Length - 1, Members.Total, LeftOut.Total);

    protected override Members Members { get; }

    protected override SubjectRows Subjects => field ??= Members.Subjects;

    /// <summary>Builds the frame. A subject's rows go by organ and then time, or <paramref name="byTime"/> the other way round.</summary>
    public static MemberFrame Build(Formula formula, Dataset data, bool byTime) => Guarded(() => new MemberFrame(formula, data, byTime));

    /// <summary>The rows of the table behind some rows of the matrix, and where each subject starts among them.</summary>
    public (int[] Rows, int[] Starts) Locate(KernelRows some) => some.Origin == Matrix.Origin ? (Ordered.Rows, Ordered.Starts)
        : (Arrays.Gather(Ordered.Rows, some.Origin), Arrays.RunStarts(Arrays.Gather(Ordered.Subject, some.Origin)));

    protected override int SubjectAt(int origin) => Members.Subject[origin];
}
