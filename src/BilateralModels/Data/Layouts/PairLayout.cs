namespace BilateralModels.Data;

/// <summary>Subjects with one or two organs, with their frequency weights, survey design and left and right covariates.</summary>
internal sealed class PairLayout : Layout
{
    private static readonly UnitNames Organs = new("subject", null, "organ");

    private readonly PairShape shape;
    private readonly string? weightColumn;

    public PairLayout(Table table, PairShape shape)
        : this(table, shape, null, [], table, null)
    {
    }

    private PairLayout(Table table, PairShape shape, string? weightColumn, OrganPair[] pairs, Table source, SurveyColumns? survey)
        : base(table, shape.IdColumn, Organs)
    {
        this.shape = shape;
        this.weightColumn = weightColumn;
        Pairs = pairs;
        Source = source;
        double[]? weights =
            weightColumn is null ? null : ColumnChecks.CountsOf(table, weightColumn, "frequency weights, whole numbers from 0 up");
        Doubts = weightColumn is null ? shape.Doubts : [.. shape.Doubts, .. table.Find(weightColumn).Guesses];
        SubjectRows subjects = weights is null ? shape.Subjects : Weighted(shape.Subjects, weights);
        double Frequency(int row) => weights is null || double.IsNaN(weights[row]) ? 1 : weights[row];
        if (survey is not null)
        {
            double[]? counted = shape.Subjects.Weight is null ? null : shape.Subjects.SubjectsByRow(table.RowCount);
            Survey = new(table, survey, shape.IdColumn, row => Frequency(row) * (counted?[row] ?? 1));
            subjects = subjects.Where(i => Survey.Includes(subjects.FirstRow(i)));
        }

        Subjects = pairs.Length == 0 ? subjects : Sided(subjects);
        Headcount = Subjects.Headcount();
        foreach ((string column, int[] rows, int organs) in shape.Unanswered)
        {
            LeftOut = LeftOut.Add(column, organs * rows.Where(row => Survey?.Includes(row) != false).Sum(Frequency));
        }
    }

    public override SubjectRows Subjects { get; }

    public Headcount Headcount { get; }

    /// <inheritdoc cref="PairShape.Places"/>
    public int Places => shape.Places;

    public PairLayout WithWeights(string column) =>
        new(Table, shape, column ?? throw new ArgumentNullException(nameof(column)), Pairs, Source, Survey?.Columns);

    public override PairLayout WithSurvey(SurveyColumns columns) =>
        new(Table, shape, weightColumn, Pairs, Source, columns.Over(Survey?.Columns));

    public PairLayout WithOrganCovariate(string name, string left, string right)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        Arguments.NotNull(left, right);
        if (!shape.HasSides)
        {
            throw new BilateralDataException(
                $"The covariate '{name}' needs data from FromPairs, which say which organ is affected. "
                + "With FromOrgans, any column may already differ between a subject's rows.");
        }

        string[]? levels = Table.Find(left).ListedLevels ?? Table.Find(right).ListedLevels;
        Table source = Pairs.Length > 0 ? Source : Table.Take(Arrays.Make(2 * Table.RowCount, i => i % Table.RowCount));
        source = source.With(name, Column.Stack(Table.Find(left), Table.Find(right)));
        source = levels is null ? source : source.WithLevels(name, levels);
        return new(Table, shape, weightColumn, [.. Pairs, new(name, left, right)], source, Survey?.Columns);
    }

    /// <summary>The subjects with an organ that has every column, or an error when there are none.</summary>
    public SubjectRows CompleteSubjects(ReadOnlySpan<string> columns, out LeftOut leftOut)
    {
        SubjectRows kept = Subjects;
        leftOut = LeftOut;
        foreach (string name in columns)
        {
            if (Source.Find(name) is { HasMissing: true } column)
            {
                kept = kept.Complete(column, out double organs);
                leftOut = leftOut.Add(name, organs);
            }
        }

        return kept.Count > 0 ? kept : throw NoneLeft("subject", leftOut, "every count or weight is 0, ");
    }

    public override Members Complete(string[] columns, out LeftOut leftOut) => MembersOf(CompleteSubjects(columns, out leftOut));

    public Members MembersOf(SubjectRows subjects)
    {
        var starts = new int[subjects.Count + 1];
        for (int i = 0; i < subjects.Count; i++)
        {
            starts[i + 1] = starts[i] + (subjects.IsLone(i) ? 1 : 2);
        }

        var members = new Members(new int[starts[^1]], new int[starts[^1]], starts, subjects.Weight);
        for (int i = 0; i < subjects.Count; i++)
        {
            for (int m = starts[i]; m < starts[i + 1]; m++)
            {
                members.Rows[m] = m == starts[i] ? subjects.FirstRow(i) : subjects.SecondRow(i);
                members.Cells[m] = CellOf(subjects, i, second: m > starts[i]);
            }
        }

        return members;
    }

    /// <summary>Where the value of a subject's first or second organ lies in <see cref="Response.Values"/>.</summary>
    public int CellOf(SubjectRows subjects, int i, bool second) => IdColumn is not null
        ? second ? subjects.SecondRow(i) : subjects.FirstRow(i)
        : (subjects.Places?[i] ?? i) + (second || subjects.OnlySecond?[i] == true ? Places : 0);

    public override string[] Identifiers(string[] covariates) => IdColumn is not null ? [IdColumn, .. covariates]
        : Pairs.Length == 0 ? covariates : [.. covariates, .. Pairs.SelectMany(pair => new[] { pair.Left, pair.Right })];

    public override Report AddUnits(Report report, double subjects, double responses, Func<Members> members) => report.Fact(
        "Subjects",
        Invariant($"{subjects:0.##}") + (2 * subjects - responses is > 0 and var lone ? Invariant($" ({lone:0.##} with one organ)") : ""));

    /// <summary>Refuses a column that differs between the organs of a subject.</summary>
    public void RequireSubjectLevel(SubjectRows subjects, string name, bool asLevels = true, string? role = null)
    {
        Column column = Source.Find(name);
        if (subjects.Second is not null && column.FirstDifference(subjects.First!, subjects.Second, asLevels) is >= 0 and var i)
        {
            int first = subjects.First![i];
            int second = subjects.Second[i];
            _ = column.Factor.Levels(name, [first, second]);
            throw new BilateralDataException(
                $"Column '{name}' {role}must be the same for both organs of a subject, but subject {Messages.Quote(IdAt(first))} has "
                + $"{Messages.Quote(column.Text(first))} in {Source.Place(first)} and {Messages.Quote(column.Text(second))} in "
                + $"{Source.Place(second)}. Correct it, or use the column only in a regression's main formula.");
        }
    }

    /// <summary>Each subject's index among the sorted levels of a column that occur.</summary>
    public int[] LevelsOf(SubjectRows subjects, string name, out string[] levels)
    {
        Coding coding = Source.Find(name).Factor;
        string[] used = coding.Levels(name, subjects.First);
        int[] codes = Arrays.Gather(coding.Codes, subjects.First);
        levels = used;
        return used.Length == coding.Labels.Length ? codes
            : Arrays.Gather(Array.ConvertAll(coding.Labels, label => Array.IndexOf(used, label)), codes);
    }

    private SubjectRows Weighted(SubjectRows subjects, double[] weights)
    {
        var combined = new double[subjects.Count];
        for (int i = 0; i < combined.Length; i++)
        {
            int first = subjects.FirstRow(i);
            int second = subjects.SecondRow(i);
            if (weights[first] != weights[second])
            {
                throw new BilateralDataException(double.IsNaN(weights[first] + weights[second])
                    ? $"Column '{weightColumn}' has no weight in {Table.Place(double.IsNaN(weights[first]) ? first : second)}. "
                        + "Fill it in: a weight of 0 leaves the subject out."
                    : $"Column '{weightColumn}' differs between {Table.Place(first)} and {Table.Place(second)}, the organs of subject "
                        + $"{Messages.Quote(IdAt(first))}. A weight counts subjects, so give both rows the same one.");
            }

            combined[i] = subjects.WeightOf(i) * weights[first];
        }

        return (subjects with { Weight = combined }).WithoutZeroWeights();
    }

    // Points each organ at its own half of the stacked table.
    private SubjectRows Sided(SubjectRows subjects)
    {
        int right = Table.RowCount;
        int[] first = Arrays.Make(subjects.Count, i => subjects.FirstRow(i) + (subjects.OnlySecond?[i] == true ? right : 0));
        return subjects with { First = first, Second = Arrays.Make(subjects.Count, i => subjects.IsLone(i) ? first[i] : first[i] + right) };
    }
}
