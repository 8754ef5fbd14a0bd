namespace BilateralModels.Data;

/// <summary>What a shape of table says about subjects with one or two organs, before any weights.</summary>
/// <param name="Subjects">The subjects with at least one response.</param>
/// <param name="Places">The number of subjects that were read, with a response or without.</param>
internal sealed record PairShape(SubjectRows Subjects, int Places)
{
    /// <summary>The id column, for a table with a row per organ.</summary>
    public string? IdColumn { get; init; }

    /// <summary>Whether a row holds a left and a right response, so that left and right covariates have a meaning.</summary>
    public bool HasSides { get; init; }

    /// <summary>The rows that lack each response, with the number of organs that such a row stands for.</summary>
    public (string Column, int[] Rows, int Organs)[] Unanswered { get; init; } = [];

    public Caution[] Doubts { get; init; } = [];

    /// <summary>A row for each organ.</summary>
    public static PairShape OfOrgans(Table table, string subject, Response response)
    {
        var ids = Ids.Match(table, subject);
        double[] values = response.Values;
        var first = new int[ids.Count];
        var second = new int[ids.Count];
        var seen = new int[ids.Count];
        for (int row = 0; row < values.Length; row++)
        {
            int id = ids.Codes[row];
            if (++seen[id] > 2)
            {
                throw new BilateralDataException(
                    Invariant($"Subject {Messages.Quote(table.Find(subject).AsIds.Text(row))} in column '{subject}' has ")
                    + Invariant($"{ids.Codes.Count(id)} rows, ")
                    + $"among them {table.Place(first[id])}, {table.Place(second[id])} and {table.Place(row)}, "
                    + $"but a subject has at most two organs. For repeated visits use {response.VisitData}.FromVisits. "
                    + $"Otherwise remove the repeats, or keep one visit with table.Where. {Ids.IfTheyRestart}");
            }

            first[id] = seen[id] == 1 ? row : first[id];
            second[id] = row;
        }

        var lone = new bool[ids.Count];
        for (int id = 0; id < ids.Count; id++)
        {
            first[id] = double.IsNaN(values[first[id]]) ? second[id] : first[id];
            second[id] = double.IsNaN(values[second[id]]) ? first[id] : second[id];
            lone[id] = first[id] == second[id];
        }

        var subjects = new SubjectRows(ids.Count, null, first, second) { Lone = UnlessNone(lone) };
        return new(subjects.Where(id => !double.IsNaN(values[first[id]])), ids.Count)
        {
            IdColumn = subject,
            Unanswered = [(response.Columns[0], Arrays.Where(values.Length, row => double.IsNaN(values[row])), 1)],
            Doubts = [.. ids.Cautions, .. response.Doubts],
        };
    }

    /// <summary>A row for each subject, with a left and a right response.</summary>
    public static PairShape OfSides(Table table, Response response)
    {
        RequireDistinct(table, response.Columns);
        int rows = table.RowCount;
        double[] values = response.Values;
        bool[] noLeft = Arrays.Make(rows, row => double.IsNaN(values[row]));
        bool[] noRight = Arrays.Make(rows, row => double.IsNaN(values[rows + row]));
        var subjects = new SubjectRows(rows, null, null, null)
        {
            Lone = UnlessNone(Arrays.Make(rows, row => noLeft[row] != noRight[row])),
            OnlySecond = UnlessNone(noLeft),
        };
        return new(subjects.Where(row => !noLeft[row] || !noRight[row]), rows)
        {
            HasSides = true,
            Unanswered =
                [.. response.Columns.Zip([noLeft, noRight], (name, missing) => (name, Arrays.Where(rows, row => missing[row]), 1))],
            Doubts = response.Doubts,
        };
    }

    public static bool[]? UnlessNone(bool[] flags) => flags.Contains(true) ? flags : null;

    public static void RequireDistinct(Table table, string[] names)
    {
        if (names.GroupBy(table.Find).FirstOrDefault(same => same.Count() > 1) is { } repeated)
        {
            throw new BilateralDataException($"Column '{repeated.First()}' is named twice. Each argument needs a column of its own.");
        }
    }
}
