namespace BilateralModels.Formulas;

/// <summary>A layout, a response and a coded formula, for the members that have every value.</summary>
internal abstract class ModelFrame(Dataset data)
{
    public Dataset Data => data;

    public Layout Layout => data.Layout;

    public SurveyDesign? Survey => Layout.Survey;

    public abstract FormulaEncoding Encoding { get; }

    /// <summary>The coding of a formula for the dependence, or null.</summary>
    public FormulaEncoding? DependenceEncoding { get; protected init; }

    /// <summary>The rows to fit. Under a survey design their weights include the sampling weights, scaled to a mean of 1.</summary>
    public abstract KernelRows Matrix { get; }

    public Sample Sample => field ??= new(data, Members);

    /// <summary>The numbers of subjects and responses used, and of responses left out for a missing value. No survey weighs them.</summary>
    public abstract (double Subjects, double Responses, double LeftOut) Counts { get; }

    /// <summary>What was left out and why, and what is suspect or was guessed in the columns used.</summary>
    public virtual IEnumerable<Caution> Cautions =>
        Layout.Cautions(LeftOut, Columns, Categories, Subjects).Union(Encoding.Cautions(Layout.Source));

    public RowCoding NewRows => field ??= WithDependence(new(Encoding, Layout.Identifiers(Columns))
    {
        Pairs = Layout.Pairs,
        Ranges = new(
            () => FittedRange.Of(Layout.Source, Members.Rows, Encoding, DependenceEncoding), LazyThreadSafetyMode.PublicationOnly),
    });

    protected LeftOut LeftOut { get; init; } = LeftOut.None;

    /// <summary>The columns that a member needs.</summary>
    protected string[] Columns { get; init; } = [];

    /// <summary>Those of them that are categories outside any formula.</summary>
    protected virtual string[] Categories => [];

    protected abstract Members Members { get; }

    /// <summary>The subjects used, in the order of the input.</summary>
    protected abstract SubjectRows Subjects { get; }

    /// <summary>Adds the size of the data to a summary.</summary>
    public Report AddSize(Report report)
    {
        string affected = data.Response is not YesNo ? ""
            : Invariant($" ({(Survey is null ? Matrix.Tally.Affected : Sample.All.Affected.Count):0.##} affected)");
        return Layout.AddUnits(report, Counts.Subjects, Counts.Responses, () => Members)
            .Fact(Messages.Heading(Layout.Names.Member), Invariant($"{Counts.Responses:0.##}{affected}"));
    }

    /// <summary>Under a survey design, adds a subject's weighted score to the totals. It is given by an origin of the matrix.</summary>
    public void AddScore(SurveyTotals totals, int origin, ReadOnlySpan<double> score) =>
        totals.Add(Subjects.FirstRow(SubjectAt(origin)), score, Subjects.WeightOf(SubjectAt(origin)));

    /// <summary>Under a survey design, the cluster of a subject if there are clusters, and how many like subjects it stands for.</summary>
    public (int? Cluster, double Count) UnitOf(int origin) =>
        (Survey!.ClusterOf(Subjects.FirstRow(SubjectAt(origin))), Subjects.WeightOf(SubjectAt(origin)));

    /// <summary>Refuses a formula with more coefficients than the data have rows that can differ.</summary>
    public void RequireFewerCoefficients(string otherRemedy = "")
    {
        bool bySubject = Matrix.Second is null && this is PairFrame;
        double distinct = bySubject ? Matrix.Headcount.Subjects : Matrix.Headcount.Organs;
        if (Matrix.Width > Math.Ceiling(distinct))
        {
            throw new ModelException(
                Invariant($"The formula has {Matrix.Width} coefficients, but the data have only ")
                + $"{Messages.Count(distinct, bySubject ? "subject" : Layout.Names.Member)}. Remove terms or merge levels{otherRemedy}.");
        }
    }

    /// <summary>Refuses yes/no data from which no regression can learn anything.</summary>
    public void RequireEvents() => YesNo.RequireVariation(Matrix.Tally.Affected, Matrix.Tally.Organs, Layout.Names.Member);

    public static T Guarded<T>(Func<T> build) => MemoryLimit.Guard(build, "The design", "Use fewer rows, levels or terms");

    /// <summary>The place among <see cref="Subjects"/> of an origin of the matrix.</summary>
    protected abstract int SubjectAt(int origin);

    protected virtual RowCoding WithDependence(RowCoding coding) => coding;
}
