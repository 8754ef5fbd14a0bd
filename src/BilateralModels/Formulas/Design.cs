namespace BilateralModels.Formulas;

/// <summary>A formula applied to bilateral data: the matrix to fit, and the way back from its rows to the subjects.</summary>
internal sealed class Design : IDesign
{
    private readonly BilateralData data;
    private readonly DependenceDesign dependence;
    private readonly string[] columns;
    private readonly LeftOut leftOut;

    // The subjects used, in input order, and the rows of the matrix with their places in that order or the merged one.
    private readonly Observations used;
    private readonly Observations rows;
    private readonly int[]? order;

    private Design(Formula formula, BilateralData data, DependenceDesign dependence, bool merge)
    {
        this.data = data;
        this.dependence = dependence;
        string? dependenceBy = dependence.By;
        Table table = data.Source;
        columns = dependence.Columns is [_, ..] more ? [.. formula.ColumnsUsed.Union(more)] : formula.ColumnsUsed;
        used = Grouping.Complete(data, columns, out leftOut);
        foreach (string name in dependence.Columns)
        {
            Grouping.RequireSubjectLevel(
                data, used, name, asLevels: dependence.Formula?.AsksForFactor(name) != false,
                $"is in {(dependenceBy is null ? "DependenceFormula" : "DependenceBy")}, so it ");
        }

        rows = merge && data.Survey is null ? RowMerger.Merge(table, used, columns, data.GradesOf(used)) : used;
        IsMerged = !ReferenceEquals(rows, used);
        Encoding = FormulaEncoding.Bind(formula, table, rows.First, rows.Weight, rows.Second).RequireCoefficients();
        DependenceEncoding = dependence.Formula is { } varying ? FormulaEncoding.Bind(varying, table, rows.First, rows.Weight) : null;
        string[] strata = [];
        int[]? stratum = dependenceBy is null ? null : Strata(dependenceBy, out strata);
        Tally tally = Tally = ReferenceEquals(rows, data.Observations) ? data.Tally : rows.Total();
        if (data.Survey is { } survey)
        {
            rows = rows with { Weight = survey.Scaled(rows.FirstRows, rows.Weight) };
            tally = rows.Total();
        }

        Segment[] segments = [new(0, rows.Count, 0, tally.Lone > 0, tally)];
        if (strata.Length > 1 || (tally.Lone > 0 && tally.Pairs > 0))
        {
            // Sorting the indexes before the columns are made spares a second copy of the design.
            (order, segments) = KernelRows.Sort(rows.Outcome, rows.Weight, stratum, Math.Max(1, strata.Length));
            rows = rows.Take(order);
        }

        (OrganColumns first, OrganColumns? second, OrganLevelCovariate) = Encoding.Encode(table, rows);
        Matrix = new(Encoding.Names, first, second, rows.Outcome, rows.Weight, segments, Math.Max(1, strata.Length))
        {
            Dependence = DependenceEncoding?.Encode(table, rows with { Second = null }).First,
            DependenceNames = DependenceEncoding?.Names ?? [],
            Origin = data.Survey is null ? null : order ?? Arrays.Make(rows.Count, i => i),
        };
        StratumNames = strata;
    }

    public BilateralData Data => data;

    public KernelRows Matrix { get; }

    /// <summary>The grades of each row of the matrix, or null for yes/no data.</summary>
    public Coding? RowGrades => data.GradesOf(rows);

    /// <summary>How many subjects each row of the matrix stands for, without sampling weights, or null for all ones.</summary>
    public double[]? RowCounts => data.Survey is null ? Matrix.Weight : Arrays.Gather(used.Weight, order);

    /// <summary>Whether some like subjects share a row.</summary>
    public bool IsMerged { get; }

    public FormulaEncoding Encoding { get; }

    /// <summary>The coding of the formula for the dependence, or null.</summary>
    public FormulaEncoding? DependenceEncoding { get; }

    /// <summary>The columns that the dependence varies with.</summary>
    public string[] DependenceColumns => dependence.Columns;

    /// <summary>The sorted levels of the dependence's column, or none without one.</summary>
    public string[] StratumNames { get; }

    /// <summary>A column that differs between the organs of a subject, exactly when the matrix has a second organ.</summary>
    public string? OrganLevelCovariate { get; }

    /// <summary>The organs and columns that were left out and why, and what is suspect or was guessed in the columns used.</summary>
    public IReadOnlyList<Caution> Cautions => field ??=
    [
        .. data.CautionsWith(leftOut, columns, dependence.By is null ? [] : [dependence.By], used).Union(Encoding.Cautions(data.Source))
            .Union(DependenceEncoding?.Cautions(data.Source) ?? []),
        .. new[] { dependence.Doubt(data.Source, StratumNames.Length) }.OfType<Caution>(),
    ];

    public Sample Sample => field ??= Sample.Of(data, used);

    public RowCoding NewRows => field ??= new(
        Encoding, [.. columns.Prepend(data.IdColumn).OfType<string>(), .. data.Pairs.SelectMany(pair => new[] { pair.Left, pair.Right })])
    {
        Pairs = data.Pairs,
        DependenceBy = dependence.By,
        Strata = StratumNames,
        Dependence = DependenceEncoding,
    };

    public string? IdColumn => data.IdColumn;

    public SurveyDesign? Survey => data.Survey;

    /// <summary>The subjects used, without any sampling weights.</summary>
    public Tally Tally { get; }

    public (double Subjects, double Responses, double LeftOut) Counts => (Tally.Subjects, Tally.Organs, leftOut.Total);

    /// <summary>The fewest subjects with an organ in any level of a factor, or infinity without factors.</summary>
    public double SmallestLevel =>
        Encoding.Factors.Concat(DependenceEncoding?.Factors ?? []).Select(FewestSubjects).DefaultIfEmpty(double.PositiveInfinity).Min();

    /// <summary>Builds the design. With <paramref name="merge"/>, like subjects may share one weighted row.</summary>
    public static Design Build(
        Formula formula, BilateralData data, string? dependenceBy, bool merge = true, Formula? dependenceFormula = null) =>
        MemoryLimit.Guard(
            () => new Design(formula, data, new(dependenceBy, dependenceFormula), merge), "The design", "Use fewer rows, levels or terms");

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
    public string IdOf(int row) => data.IdAt(rows.FirstRow(row));

    /// <summary>For an unmerged row, its organs' rows in the user's table, from 0. The second is -1 for a lone organ.</summary>
    public (int First, int Second) TableRowsOf(int row) =>
        (data.TableRow(rows.FirstRow(row)), Outcomes.IsLone(rows.Outcome[row]) ? -1 : data.TableRow(rows.SecondRow(row)));

    /// <summary>For unmerged rows, their organs' levels of a column. The second are null if each subject has one value.</summary>
    public (int[] First, int[]? Second, string[] Levels) LevelsOfRows(string column)
    {
        (int[] codes, string[] levels) = Sample.LevelsOf(column);
        if (Array.IndexOf(codes, -1) is >= 0 and var absent)
        {
            throw new BilateralDataException(
                $"Column '{column}' is missing in {data.Source.Place(Sample.Rows[absent])}. Give those subjects a level of their own.");
        }

        int[] Of(Func<int, int> row) => BoundVariable.Codes(data.Source, column, levels, Arrays.Make(rows.Count, row));
        return (Of(rows.FirstRow), used.Differs(data.Source.Find(column), asLevels: true) ? Of(rows.SecondRow) : null, levels);
    }

    /// <summary>Whether both designs use the same subjects, organs, responses and weights, in the same order.</summary>
    public bool SameObservations(Design other)
    {
        if (ReferenceEquals(used, other.used))
        {
            return true;
        }

        IEnumerable<int> all = Enumerable.Range(0, used.Count);
        if (!used.Outcome.AsSpan().SequenceEqual(other.used.Outcome) || all.Any(i => used.WeightOf(i) != other.used.WeightOf(i)))
        {
            return false;
        }

        bool Agree<T>(Func<int, T> mine, Func<int, T> theirs) => all.All(i =>
            EqualityComparer<T>.Default.Equals(mine(used.FirstRow(i)), theirs(other.used.FirstRow(i)))
            && EqualityComparer<T>.Default.Equals(mine(used.SecondRow(i)), theirs(other.used.SecondRow(i))));

        // Either the rows are the same rows of the original, or they were moved and every shared column says that they are.
        Table a = data.Source;
        Table b = other.data.Source;
        if (Agree(data.IdAt, other.data.IdAt) && (a.RowCount == 0 || b.RowCount == 0 || Agree(a.RowNumber, b.RowNumber)))
        {
            return !SidesDiffer(other);
        }

        string[] shared = [.. a.ColumnNames.Intersect(b.ColumnNames).Where(name => a.ColumnNames.Count(name.Equals) == 1)];
        return shared.Length > 0 && shared.All(name => Agree(a.Find(name).Text, b.Find(name).Text));
    }

    public Report AddSize(Report report) => report
        .Fact("Subjects", Invariant($"{Tally.Subjects:0.##}{(Tally.Lone > 0 ? Invariant($" ({Tally.Lone:0.##} with one organ)") : "")}"))
        .Fact("Organs", Invariant($"{Tally.Organs:0.##}{(data.Grades is null ? Invariant($" ({Tally.Affected:0.##} affected)") : "")}"));

    /// <summary>Under a survey design, adds the weighted score of a row of the matrix, given by its origin, to the totals.</summary>
    public void AddScore(SurveyTotals totals, int origin, ReadOnlySpan<double> score) =>
        totals.Add(used.FirstRow(origin), score, used.WeightOf(origin));

    private int[] Strata(string column, out string[] names)
    {
        Column values = data.Source.Find(column);
        int count = values.Numbers is null
            ? 0 : Enumerable.Range(0, rows.Count).Select(i => values.Numbers[rows.FirstRow(i)]).Distinct().Count();
        return count > Coding.MostLevels ? throw new BilateralDataException(
            Invariant(
                $"Column '{column}' has {count} levels, and the limit is {Coding.MostLevels}. {dependence.Doubt(data.Source, count)}"))
            : Grouping.Codes(data.Source, rows, column, out names);
    }

    // With left and right columns, two fits can keep different organs of one row.
    private bool SidesDiffer(Design other) => data.Pairs.Length > 0 && other.data.Pairs.Length > 0 && Enumerable.Range(0, used.Count)
        .Any(i => used.FirstRow(i) >= data.Table.RowCount != other.used.FirstRow(i) >= other.data.Table.RowCount);

    private double FewestSubjects(string factor)
    {
        (int[] codes, string[] labels) = data.Source.Find(factor).Factor;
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
