namespace BilateralModels.Formulas;

/// <summary>A frame with a row for each subject or set of like subjects, and the way back from its rows to the subjects.</summary>
internal sealed class PairFrame : ModelFrame
{
    private readonly DependenceDesign dependence;

    // The subjects used, in input order, and the rows of the matrix with their places in that order or the merged one.
    private readonly SubjectRows used;
    private readonly SubjectRows rows;
    private readonly int[]? order;

    private PairFrame(Formula formula, Dataset data, DependenceDesign dependence, bool merge)
        : base(data)
    {
        this.dependence = dependence;
        Table table = Layout.Source;
        Columns = dependence.Columns is [_, ..] more ? [.. formula.ColumnsUsed.Union(more)] : formula.ColumnsUsed;
        used = data.Pairs.CompleteSubjects(Columns, out LeftOut leftOut);
        LeftOut = leftOut;
        foreach (string name in dependence.Columns)
        {
            data.Pairs.RequireSubjectLevel(
                used, name, asLevels: dependence.Formula?.AsksForFactor(name) != false,
                $"is in {(dependence.By is null ? "DependenceFormula" : "DependenceBy")}, so it ");
        }

        rows = merge && Survey is null ? RowMerger.Merge(table, used, Columns, () => CodesOf(used), Response.CodeCount) : used;
        IsMerged = !ReferenceEquals(rows, used);
        Encoding = FormulaEncoding.Bind(formula, table, rows.First, rows.Weight, rows.Second).RequireCoefficients();
        DependenceEncoding = dependence.Formula is { } varying ? FormulaEncoding.Bind(varying, table, rows.First, rows.Weight) : null;
        string[] strata = [];
        int[]? stratum = dependence.By is null ? null : Strata(dependence.By, out strata);
        Headcount = ReferenceEquals(used, Layout.Subjects) ? data.Pairs.Headcount : rows.Headcount();
        rows = Survey is null ? rows : rows with { Weight = Survey.Scaled(rows.FirstRows, rows.Weight) };
        Segment[] segments = [new(0, rows.Count, 0, Headcount.Lone > 0, 0)];
        if (strata.Length > 1 || (Headcount.Lone > 0 && Headcount.Pairs > 0))
        {
            // Sorting the indexes before the columns are made spares a second copy of the design.
            (order, segments) = KernelRows.Sort(rows.Count, rows.Lone, rows.Weight, stratum, Math.Max(1, strata.Length));
            rows = rows.Take(order);
        }

        double[] codes = CodesOf(rows);
        segments = Array.ConvertAll(segments, one => one.Counted(Response.TallyOf(codes, rows.Weight, one.Start, one.Count), rows.Weight));
        (DesignMatrix columns, OrganLevelCovariate) = Encoding.Encode(table, rows);
        Matrix = new(columns, codes, rows.Weight, segments, Math.Max(1, strata.Length))
        {
            Dependence = DependenceEncoding?.Encode(table, rows with { Second = null }).Columns.First,
            DependenceNames = DependenceEncoding?.Names ?? [],
            Origin = Survey is null ? null : order ?? Arrays.Make(rows.Count, i => i),
        };
        StratumNames = strata;
    }

    public override KernelRows Matrix { get; }

    /// <summary>How many subjects each row of the matrix stands for, without sampling weights, or null for all ones.</summary>
    public double[]? RowCounts => Survey is null ? Matrix.Weight : Arrays.Gather(used.Weight, order);

    /// <summary>Whether some like subjects share a row.</summary>
    public bool IsMerged { get; }

    public override FormulaEncoding Encoding { get; }

    /// <summary>The sorted levels of the dependence's column, or none without one.</summary>
    public string[] StratumNames { get; }

    /// <summary>A column that differs between the organs of a subject, exactly when the matrix has a second organ.</summary>
    public string? OrganLevelCovariate { get; }

    public override IEnumerable<Caution> Cautions => base.Cautions.Union(DependenceEncoding?.Cautions(Layout.Source) ?? [])
        .Append(dependence.Doubt(Layout.Source, StratumNames.Length)).OfType<Caution>();

    /// <summary>The subjects used, without any sampling weights.</summary>
    public Headcount Headcount { get; }

    public override (double Subjects, double Responses, double LeftOut) Counts => (Headcount.Subjects, Headcount.Organs, LeftOut.Total);

    /// <summary>The fewest subjects with an organ in any level of a factor, or infinity without factors.</summary>
    public double SmallestLevel =>
        Encoding.Factors.Concat(DependenceEncoding?.Factors ?? []).Select(FewestSubjects).DefaultIfEmpty(double.PositiveInfinity).Min();

    protected override string[] Categories => dependence.By is null ? [] : [dependence.By];

    protected override Members Members => Data.Pairs.MembersOf(used);

    protected override SubjectRows Subjects => used;

    private CategoricalResponse Response => (CategoricalResponse)Data.Response;

    /// <summary>Builds the frame. With <paramref name="merge"/>, like subjects may share one weighted row.</summary>
    public static PairFrame Build(Formula formula, Dataset data, DependenceDesign dependence = default, bool merge = true) =>
        Guarded(() => new PairFrame(formula, data, dependence, merge));

    /// <summary>For an unmerged row, its subject's rank in input order among the subjects used, from 0.</summary>
    public int SubjectOf(int row) => order?[row] ?? row;

    /// <summary>The unmerged rows in the order of their subjects in the input, or null if that is their own order.</summary>
    public int[]? RowsInInputOrder()
    {
        int[]? inverse = order is null ? null : new int[order.Length];
        for (int row = 0; row < order?.Length; row++)
        {
            inverse![order[row]] = row;
        }

        return inverse;
    }

    /// <summary>For an unmerged row, its subject's id, or without an id column its row number from 1.</summary>
    public string IdOf(int row) => Layout.IdAt(rows.FirstRow(row));

    /// <summary>For an unmerged row, its organs' rows in the user's table, from 0. The second is -1 for a lone organ.</summary>
    public (int First, int Second) TableRowsOf(int row) =>
        (Layout.TableRow(rows.FirstRow(row)), rows.IsLone(row) ? -1 : Layout.TableRow(rows.SecondRow(row)));

    /// <summary>For unmerged rows, their organs' levels of a column. The second are null if each subject has one value.</summary>
    public (int[] First, int[]? Second, string[] Levels) LevelsOfRows(string column)
    {
        (int[] codes, string[] levels) = Sample.LevelsOf(column);
        if (Array.IndexOf(codes, -1) is >= 0 and var absent)
        {
            throw new BilateralDataException(
                $"Column '{column}' is missing in {Layout.Source.Place(Sample.Rows[absent])}. Give those subjects a level of their own.");
        }

        int[] Of(Func<int, int> row) => BoundVariable.Codes(Layout.Source, column, levels, Arrays.Make(rows.Count, row));
        return (Of(rows.FirstRow), used.Differs(Layout.Source.Find(column), asLevels: true) ? Of(rows.SecondRow) : null, levels);
    }

    /// <summary>Whether both designs use the same subjects, organs, responses and weights, in the same order.</summary>
    public bool SameObservations(PairFrame other)
    {
        if (ReferenceEquals(used, other.used))
        {
            return true;
        }

        IEnumerable<int> all = Enumerable.Range(0, used.Count);
        if (!CodesOf(used).SequenceEqual(other.CodesOf(other.used)) || all.Any(i => used.WeightOf(i) != other.used.WeightOf(i)))
        {
            return false;
        }

        bool Agree<T>(Func<int, T> mine, Func<int, T> theirs) => all.All(i =>
            EqualityComparer<T>.Default.Equals(mine(used.FirstRow(i)), theirs(other.used.FirstRow(i)))
            && EqualityComparer<T>.Default.Equals(mine(used.SecondRow(i)), theirs(other.used.SecondRow(i))));

        // Either the rows are the same rows of the original, or they were moved and every shared column says that they are.
        Table a = Layout.Source;
        Table b = other.Layout.Source;
        if (Agree(Layout.IdAt, other.Layout.IdAt) && (a.RowCount == 0 || b.RowCount == 0 || Agree(a.RowNumber, b.RowNumber)))
        {
            return !SidesDiffer(other);
        }

        string[] shared = [.. a.ColumnNames.Intersect(b.ColumnNames).Where(name => a.ColumnNames.Count(name.Equals) == 1)];
        return shared.Length > 0 && shared.All(name => Agree(a.Find(name).Text, b.Find(name).Text));
    }

    protected override int SubjectAt(int origin) => origin;

    protected override RowCoding WithDependence(RowCoding coding) =>
        coding with { DependenceBy = dependence.By, Strata = StratumNames, Dependence = DependenceEncoding };

    private double[] CodesOf(SubjectRows subjects) => Response.CodesOf(Data.Pairs, subjects);

    private int[] Strata(string column, out string[] names)
    {
        Column values = Layout.Source.Find(column);
        int count = values.Numbers is null
            ? 0 : Enumerable.Range(0, rows.Count).Select(i => values.Numbers[rows.FirstRow(i)]).Distinct().Count();
        return count > Coding.MostLevels ? throw new BilateralDataException(
            Invariant(
                $"Column '{column}' has {count} levels, and the limit is {Coding.MostLevels}. {dependence.Doubt(Layout.Source, count)}"))
            : Data.Pairs.LevelsOf(rows, column, out names);
    }

    // With left and right columns, two fits can keep different organs of one row.
    private bool SidesDiffer(PairFrame other) => Layout.Pairs.Length > 0 && other.Layout.Pairs.Length > 0 && Enumerable.Range(0, used.Count)
        .Any(i => used.FirstRow(i) >= Layout.Table.RowCount != other.used.FirstRow(i) >= other.Layout.Table.RowCount);

    private double FewestSubjects(string factor)
    {
        (int[] codes, string[] labels) = Layout.Source.Find(factor).Factor;
        var subjects = new double[labels.Length];
        for (int i = 0; i < rows.Count; i++)
        {
            int first = codes[rows.FirstRow(i)];
            int second = codes[rows.SecondRow(i)];
            subjects[first] += rows.WeightOf(i);
            subjects[second] += first == second ? 0 : rows.WeightOf(i);
        }

        return subjects.Where(count => count > 0).Min();
    }
}
