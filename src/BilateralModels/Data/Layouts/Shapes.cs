namespace BilateralModels.Data;

/// <summary>What a shape of table says about its subjects, before any weights.</summary>
/// <param name="Subjects">The subjects with at least one response.</param>
internal sealed record Layout(Observations Subjects)
{
    /// <summary>The id column, for a table with a row per organ.</summary>
    public string? IdColumn { get; init; }

    /// <summary>Whether a row holds a left and a right response, so that left and right covariates have a meaning.</summary>
    public bool HasSides { get; init; }

    /// <summary>The left responses by row, where a lone organ may be the right one.</summary>
    public sbyte[]? Left { get; init; }

    /// <summary>The rows that lack each response, with the number of organs that such a row stands for.</summary>
    public (string Column, int[] Rows, int Organs)[] Unanswered { get; init; } = [];

    public Caution[] Cautions { get; init; } = [];

    /// <summary>The organs' grades, if the responses are graded. The outcomes then say only which organs were seen.</summary>
    public GradeColumns? Grades { get; init; }
}

/// <summary>Finds the subjects in each shape of table.</summary>
internal static class Shapes
{
    public static Layout Organs(Table table, string subject, string response, Func<sbyte[][]> read)
    {
        var ids = Ids.Match(table, subject);
        sbyte[] responses = read()[0];
        int[] first = new int[ids.Count];
        int[] second = new int[ids.Count];
        int[] seen = new int[ids.Count];
        for (int row = 0; row < responses.Length; row++)
        {
            int id = ids.Codes[row];
            if (++seen[id] > 2)
            {
                throw new BilateralDataException(
                    Invariant($"Subject {Messages.Quote(table.Find(subject).AsIds.Text(row))} in column '{subject}' has ")
                    + Invariant($"{ids.Codes.Count(id)} rows, ")
                    + $"among them {table.Place(first[id])}, {table.Place(second[id])} and {table.Place(row)}, "
                    + "but a subject has at most two organs. For repeated visits use ClusterData.FromVisits. "
                    + $"Otherwise remove the repeats, or keep one visit with table.Where. {Ids.IfTheyRestart}");
            }

            first[id] = seen[id] == 1 ? row : first[id];
            second[id] = row;
        }

        var outcome = new double[ids.Count];
        for (int id = 0; id < ids.Count; id++)
        {
            first[id] = responses[first[id]] < 0 ? second[id] : first[id];
            second[id] = responses[second[id]] < 0 ? first[id] : second[id];
            outcome[id] = Observations.OutcomeOf(responses[first[id]], first[id] == second[id] ? Responses.Missing : responses[second[id]]);
        }

        return new(Answered(new(outcome, null, first, second), id => responses[first[id]] >= 0))
        {
            IdColumn = subject,
            Unanswered = [(response, Unanswered(responses), 1)],
            Cautions = [.. ids.Cautions, .. table.Find(response).Guesses],
        };
    }

    public static Layout Pairs(Table table, string left, string right, Func<sbyte[][]> read)
    {
        RequireDistinct(table, [left, right]);
        sbyte[][] sides = read();
        double[] outcome = Arrays.Make(table.RowCount, row => Observations.OutcomeOf(sides[0][row], sides[1][row]));
        return new(Answered(new(outcome, null, null, null), row => sides[0][row] >= 0 || sides[1][row] >= 0))
        {
            HasSides = true,
            Left = sides[0],
            Unanswered = [(left, Unanswered(sides[0]), 1), (right, Unanswered(sides[1]), 1)],
            Cautions = [.. SuspectValues.Guesses(table, [left, right])],
        };
    }

    public static Layout Totals(Table table, string affected)
    {
        double[] totals = ColumnChecks.CountsOf(
            table, affected, "the number of affected organs, 0, 1 or 2 (for grades use GradedData and OrdinalRegression)", most: 2);
        double[] outcome = Array.ConvertAll(totals, total => total == 2 ? Outcomes.Both : total == 1 ? Outcomes.FirstOnly : Outcomes.None);
        return new(Answered(new(outcome, null, null, null), row => !double.IsNaN(totals[row])))
        {
            Unanswered = [(affected, Arrays.Where(totals.Length, row => double.IsNaN(totals[row])), 2)],
            Cautions = table.Find(affected).Guesses,
        };
    }

    public static Layout Counts(Table table, (string Column, double Outcome)[] cells)
    {
        RequireDistinct(table, Array.ConvertAll(cells, cell => cell.Column));
        double[][] counts = Array.ConvertAll(cells, cell => ColumnChecks.CountsOf(table, cell.Column, "counts, whole numbers from 0 up"));
        for (int j = 0; j < cells.Length; j++)
        {
            if (Array.FindIndex(counts[j], double.IsNaN) is >= 0 and var row)
            {
                throw new BilateralDataException(
                    $"Column '{cells[j].Column}' has no count in {table.Place(row)}. Write 0 if there were no such subjects, "
                    + "or drop the row.");
            }
        }

        int width = cells.Length;
        int size = width * table.RowCount;
        var subjects = new Observations(
            Arrays.Make(size, i => cells[i % width].Outcome), Arrays.Make(size, i => counts[i % width][i / width]),
            Arrays.Make(size, i => i / width), null);

        return new(subjects.WithoutZeroWeights())
        {
            Cautions = [.. TotalsWarning(table, counts), .. SuspectValues.Guesses(table, cells.Select(cell => cell.Column))],
        };
    }

    // A printed table often ends with its totals, which would count every subject twice.
    private static Caution[] TotalsWarning(Table table, double[][] counts)
    {
        int last = table.RowCount - 1;
        bool totals = last >= 2 && counts.Any(column => column[last] > 0) && (counts.All(column => 2 * column[last] == column.Sum())
            || table.RowText(last).Any(Footers.IsTotal));
        return totals ? [Caution.Of("totals-row",
            $"The last row, {table.Place(last)}, looks like a total of the others. If it is, drop it with table.Where.")] : [];
    }

    private static int[] Unanswered(sbyte[] responses) => Arrays.Where(responses.Length, row => responses[row] < 0);

    private static Observations Answered(Observations subjects, Func<int, bool> answered) =>
        Arrays.Where(subjects.Count, answered) is var kept && kept.Length < subjects.Count ? subjects.Take(kept) : subjects;

    private static void RequireDistinct(Table table, string[] names)
    {
        if (names.GroupBy(table.Find).FirstOrDefault(same => same.Count() > 1) is { } repeated)
        {
            throw new BilateralDataException($"Column '{repeated.First()}' is named twice. Each argument needs a column of its own.");
        }
    }
}
