namespace BilateralModels.Data;

/// <summary>Subjects, or sets of like subjects, with the table rows that hold their organs' covariates.</summary>
/// <param name="Outcome">One of <see cref="Outcomes"/> for each.</param>
/// <param name="Weight">Positive weights, or null for all ones.</param>
/// <param name="First">The first organ's row, or null when the subjects are the table's rows in order.</param>
/// <param name="Second">The second organ's row, or null when it is always the first's. A lone organ repeats its row.</param>
internal sealed record Observations(double[] Outcome, double[]? Weight, int[]? First, int[]? Second)
{
    public int Count => Outcome.Length;

    public int[] FirstRows => First ?? Arrays.Make(Count, i => i);

    public static double OutcomeOf(sbyte first, sbyte second) =>
        first < 0 || second < 0 ? Outcomes.LoneUnaffected + Math.Max(first, second) : first + 2 * second;

    public int FirstRow(int i) => First?[i] ?? i;

    public int SecondRow(int i) => Second?[i] ?? FirstRow(i);

    public double WeightOf(int i) => Weight?[i] ?? 1;

    public Tally Total() => Tally.Of(Outcome, Weight, 0, Count);

    /// <summary>How many subjects each row of a table stands for.</summary>
    public double[] SubjectsByRow(int rows)
    {
        var counts = new double[rows];
        for (int i = 0; i < Count; i++)
        {
            counts[FirstRow(i)] += WeightOf(i);
        }

        return counts;
    }

    public Observations Take(int[] indexes) => new(
        Arrays.Gather(Outcome, indexes), Arrays.Gather(Weight, indexes), Arrays.Gather(First, indexes) ?? indexes,
        Arrays.Gather(Second, indexes));

    public Observations WithoutZeroWeights() => Weight is not null && Weight.Contains(0)
        ? Take(Arrays.Where(Count, i => Weight[i] > 0))
        : this;

    /// <summary>Leaves out the organs that lack a value in any of the columns. The fellow of such an organ becomes a lone organ.</summary>
    public Observations Complete(Table table, ReadOnlySpan<string> columns, ref LeftOut leftOut)
    {
        Observations kept = this;
        foreach (string name in columns)
        {
            if (table.Find(name) is { HasMissing: true } column)
            {
                kept = kept.Complete(column, out double organs);
                leftOut = leftOut.Add(name, organs);
            }
        }

        return kept;
    }

    /// <summary>Whether a complete column differs between the organs of any subject.</summary>
    public bool Differs(Column column, bool asLevels) => Second is not null && column.FirstDifference(First!, Second, asLevels) >= 0;

    private Observations Complete(Column column, out double organs)
    {
        double[] outcome = Second is null ? Outcome : [.. Outcome];
        int[]? first = Second is null ? First : [.. First!];
        int[]? second = Second is null ? null : [.. Second];
        var kept = new List<int>(Count);
        organs = 0;
        for (int i = 0; i < Count; i++)
        {
            bool noFirst = column.IsMissing(FirstRow(i));
            bool noSecond = column.IsMissing(SecondRow(i));
            if (noFirst && noSecond)
            {
                organs += WeightOf(i) * (Outcomes.IsLone(outcome[i]) ? 1 : 2);
                continue;
            }

            if (noFirst || noSecond)
            {
                organs += WeightOf(i);
                bool affected = noFirst ? Outcomes.SecondAffected(outcome[i]) : Outcomes.FirstAffected(outcome[i]);
                outcome[i] = affected ? Outcomes.LoneAffected : Outcomes.LoneUnaffected;
                first![i] = second![i] = noFirst ? second[i] : first[i];
            }

            kept.Add(i);
        }

        return organs == 0 ? this : new Observations(outcome, Weight, first, second).Take([.. kept]);
    }
}
