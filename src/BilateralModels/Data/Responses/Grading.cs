namespace BilateralModels.Data;

/// <summary>The grades in one column, or in a left and a right one, on one ordered scale.</summary>
internal sealed class Grading : CategoricalResponse
{
    public const int MostGrades = 20;

    // Elsewhere these are levels like any other, such as of an image's quality.
    private static readonly string[] Ungraded =
    [
        "ungradable", "ungradeable", "ungraded", "not gradable", "not gradeable", "not graded", "cannot grade", "can't grade",
        "unassessable", "not assessable", "unreadable",
    ];

    /// <exception cref="BilateralDataException">The values have no order, or are too many to be grades.</exception>
    public Grading(Table table, string[] columns)
        : base(columns, SuspectValues.Guesses(table, columns))
    {
        int rows = table.RowCount;
        (string[] scale, double[] values) = StatedOrder(table) is { } stated ? (stated, Ranks(table, stated)) : ([], Numbers(table));
        Coding coding = Coding.OfNumbers(values, MostGrades) ?? throw TooMany(values.Where(double.IsFinite).Distinct().Count());
        double[] found = Array.ConvertAll(coding.Labels, NumberText.Parse);
        string Spelling(int grade) => Array.IndexOf(coding.Codes, grade) is var organ && table.Find(columns[organ / rows]) is var column
            && column.Numbers is null ? column.Text(organ % rows)! : coding.Labels[grade];
        Values = Column.Values(coding, label => Array.IndexOf(coding.Labels, label));
        Names = Arrays.Make(found.Length, grade => scale.Length > 0 ? scale[(int)found[grade]] : Spelling(grade));
        Scale = scale.Length > 0 ? scale : Names;
        string[] suspects = scale.Length == 0 ? StandIns(found)
            : [.. columns.SelectMany(name => table.Find(name).Placeholders).Union(Names.Where(name => CellText.IsAnyOf(name, Ungraded)))];
        Cautions = suspects.Length == 0 ? [] :
        [
            Caution.Of("placeholder-grade", $"The grades in {Messages.List(columns)} include {Messages.List(suspects)}, which took a place "
                + "in their order. If that marks an organ that could not be graded, list it in ReadOptions.MissingValuesByColumn, or "
                + "replace it with null in table.With.").Naming(columns),
        ];
    }

    /// <summary>Each organ's place among the <see cref="Names"/>.</summary>
    public override double[] Values { get; }

    public override int CodeCount => Pair(Names.Length, -1, Names.Length);

    /// <summary>The grades that occur, from the lowest.</summary>
    public string[] Names { get; }

    /// <summary>The same with any that were only listed.</summary>
    public string[] Scale { get; }

    public Caution[] Cautions { get; }

    /// <summary>The code of a subject's two grades, out of so many. A lone organ's fellow has the grade −1.</summary>
    public static int Pair(int first, int second, int grades) => first * (grades + 1) + second + 1;

    public static (int First, int Second) Split(int pair, int grades) => (pair / (grades + 1), pair % (grades + 1) - 1);

    /// <summary>The <see cref="Pair"/> of each subject.</summary>
    public override double[] CodesOf(PairLayout layout, SubjectRows subjects)
    {
        var pairs = new double[subjects.Count];
        for (int i = 0; i < pairs.Length; i++)
        {
            int fellow = subjects.IsLone(i) ? -1 : (int)Values[layout.CellOf(subjects, i, second: true)];
            pairs[i] = Pair((int)Values[layout.CellOf(subjects, i, second: false)], fellow, Names.Length);
        }

        return pairs;
    }

    public override void Describe(DescriptiveTable table, Sample sample, bool wholeSubjects)
    {
        double[] grades = sample.Values;
        table.AddLevels("Grade", sample.Names.Member, Names, table.UnitsOf(null), m => grades[m]);
        if (wholeSubjects)
        {
            double Worse(int first) => Math.Max(grades[first], grades[sample.Members.Starts[sample.Subject[first] + 1] - 1]);
            table.AddLevels("Highest grade", sample.Names.Subject, Names, table.UnitsOf(sample.Subject), Worse);
        }
    }

    /// <summary>Codes such as 9 and −1 beyond a gap that is wider than any between the other grades, and a −1 below 0, 1, 2.</summary>
    private static string[] StandIns(double[] grades)
    {
        static bool IsCode(double grade) => grade == 8 || StandInNumbers.IsCode(grade);
        double[] rest = [.. grades.SkipWhile(grade => grade < 0 && IsCode(grade)).Reverse().SkipWhile(IsCode).Reverse()];
        double step = rest.Zip(rest.Skip(1), (lower, upper) => upper - lower).DefaultIfEmpty(double.PositiveInfinity).Max();
        double[] low = [.. grades.TakeWhile(grade => !rest.Contains(grade))];
        double[] high = grades[(low.Length + rest.Length)..];
        low = rest.Length > 0 && low is [.., var below] && (rest[0] - below > step || (rest[0] == 0 && rest[^1] > -below)) ? low : [];
        high = high is [var above, ..] && above - rest[^1] > step ? high : [];
        return [.. low.Concat(high).Select(NumberText.Exact)];
    }

    private string[]? StatedOrder(Table table)
    {
        string[][] orders = [.. Columns.Select(name => table.Find(name).DeclaredOrder).OfType<string[]>()];
        return orders is [var left, var right]
            && (left.Length != right.Length || left.Where((name, k) => CellText.IndexOf(right, name) != k).Any())
            ? throw new BilateralDataException(
                $"Column '{Columns[0]}' has the grades {Messages.List(left)}, but '{Columns[1]}' has {Messages.List(right)}. "
                + "Give both the same list with table.WithLevels.")
            : orders.FirstOrDefault();
    }

    private double[] Ranks(Table table, string[] scale) =>
    [
        .. Columns.Select(name => LevelOrder.Apply(table, name, scale))
            .SelectMany(listed => Column.Values(listed.Factor, label => Array.IndexOf(listed.ListedLevels!, label))),
    ];

    private double[] Numbers(Table table)
    {
        double[] Of(string name)
        {
            Column column = table.Find(name);
            string[] labels = column.Numbers is null ? column.Factor.Labels : [];
            if (labels.Length > 0 && Array.TrueForAll(labels, label => YesNoLabels.Standard(label) is not null))
            {
                return Column.Values(column.Factor, label => YesNoLabels.Standard(label)!.Value);
            }

            if (!column.Undecided && Array.Find(labels, label => double.IsNaN(NumberText.Parse(label))) is { } word)
            {
                throw labels.Length > MostGrades ? TooMany(labels.Length) : new BilateralDataException(
                    $"Column '{name}' holds text, such as {Messages.Quote(word)} in "
                    + $"{table.Place(Array.IndexOf(column.Factor.Codes, Array.IndexOf(labels, word)))}, so the order of its grades is not "
                    + $"known. List them from the lowest with table.WithLevels(\"{name}\", [...]). They are: {Messages.List(labels)}.");
            }

            double[] numbers = ColumnChecks.NumbersOf(table, name);
            return Array.FindIndex(numbers, double.IsInfinity) is >= 0 and var row
                ? throw new BilateralDataException($"Column '{name}' has an infinite grade in {table.Place(row)}. Correct the value.")
                : numbers;
        }

        return Columns is [var only] ? Of(only) : [.. Of(Columns[0]), .. Of(Columns[1])];
    }

    private BilateralDataException TooMany(int count) => new(
        Invariant($"There are {count} different values in {Messages.List(Columns)}, and grades can have at most {MostGrades}. ")
        + "That looks like a measurement. Cut it into bands with table.With, or use a model for continuous outcomes.");
}
