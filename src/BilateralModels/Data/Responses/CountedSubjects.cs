namespace BilateralModels.Data;

/// <summary>Reads the shapes of yes/no data that do not say which organ is affected.</summary>
internal static class CountedSubjects
{
    /// <summary>A row for each subject, with the number of its organs that are affected.</summary>
    public static Dataset Totals(Table table, string affected)
    {
        double[] totals = ColumnChecks.CountsOf(
            table, affected, "the number of affected organs, 0, 1 or 2 (for grades use GradedData and OrdinalRegression)", most: 2);
        var shape = new PairShape(new SubjectRows(totals.Length, null, null, null).Where(row => !double.IsNaN(totals[row])), totals.Length)
        {
            Unanswered = [(affected, Arrays.Where(totals.Length, row => double.IsNaN(totals[row])), 2)],
            Doubts = table.Find(affected).Guesses,
        };
        double[] outcomes = Array.ConvertAll(totals, total => total == 2 ? Outcomes.Both : total == 1 ? Outcomes.FirstOnly : Outcomes.None);
        return new(new PairLayout(table, shape), new YesNo(outcomes));
    }

    /// <summary>A row for each stratum, with a column of counts for each outcome.</summary>
    public static Dataset Counts(Table table, (string Column, double Outcome)[] cells)
    {
        PairShape.RequireDistinct(table, Array.ConvertAll(cells, cell => cell.Column));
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
        double[] outcomes = Arrays.Make(size, i => cells[i % width].Outcome);
        PairShape shape = Coded(outcomes, Arrays.Make(size, i => counts[i % width][i / width]), Arrays.Make(size, i => i / width));
        Caution[] doubts = [.. TotalRow(table, counts), .. SuspectValues.Guesses(table, cells.Select(cell => cell.Column))];
        return new(new PairLayout(table, shape with { Doubts = doubts }), new YesNo(outcomes));
    }

    /// <summary>Subjects with <see cref="Outcomes"/> codes, with their weights and their rows if those are not the usual ones.</summary>
    public static PairShape Coded(double[] outcomes, double[]? weights, int[]? rows)
    {
        bool[]? lone = outcomes.ContainsAny(Outcomes.LoneUnaffected, Outcomes.LoneAffected)
            ? Array.ConvertAll(outcomes, Outcomes.IsLone) : null;
        return new(new SubjectRows(outcomes.Length, weights, rows, null) { Lone = lone }.WithoutZeroWeights(), outcomes.Length);
    }

    // A printed table often ends with its totals, which would count every subject twice.
    private static Caution[] TotalRow(Table table, double[][] counts)
    {
        int last = table.RowCount - 1;
        bool totals = last >= 2 && counts.Any(column => column[last] > 0) && (counts.All(column => 2 * column[last] == column.Sum())
            || table.RowText(last).Any(Footers.IsTotal));
        return !totals ? [] : [Caution.Of(
            "totals-row", $"The last row, {table.Place(last)}, looks like a total of the others. If it is, drop it with table.Where.")];
    }
}
