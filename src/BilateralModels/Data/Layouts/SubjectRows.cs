namespace BilateralModels.Data;

/// <summary>Subjects, or sets of like subjects, with the table rows that hold their organs' covariates.</summary>
/// <param name="Count">Their number.</param>
/// <param name="Weight">Positive weights, or null for all ones.</param>
/// <param name="First">The first organ's row, or null when the subjects are the table's rows in order.</param>
/// <param name="Second">The second organ's row, or null when it is always the first's. A lone organ repeats its row.</param>
internal sealed record SubjectRows(int Count, double[]? Weight, int[]? First, int[]? Second)
{
    /// <summary>Whether each has only one organ, or null if none has.</summary>
    public bool[]? Lone { get; init; }

    /// <summary>Whether that organ is the second that the data gave, or null if none is.</summary>
    public bool[]? OnlySecond { get; init; }

    /// <summary>Each one's place among the subjects as they were read, or null if they are those.</summary>
    public int[]? Places { get; private init; }

    /// <summary>Whether some pair has lost an organ since it was read.</summary>
    public bool HasBrokenPairs { get; private init; }

    public int[] FirstRows => First ?? Arrays.Make(Count, i => i);

    public int FirstRow(int i) => First?[i] ?? i;

    public int SecondRow(int i) => Second?[i] ?? FirstRow(i);

    public double WeightOf(int i) => Weight?[i] ?? 1;

    public bool IsLone(int i) => Lone?[i] == true;

    public Headcount Headcount()
    {
        double lone = Lone is null ? 0 : Weight is null ? Lone.AsSpan().Count(true) : Weight.Where((_, i) => Lone[i]).Sum();
        return new((Weight?.Sum() ?? Count) - lone, lone);
    }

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

    public SubjectRows Take(int[] indexes) =>
        new(indexes.Length, Arrays.Gather(Weight, indexes), Arrays.Gather(First, indexes) ?? indexes, Arrays.Gather(Second, indexes))
        {
            Lone = Arrays.Gather(Lone, indexes),
            OnlySecond = Arrays.Gather(OnlySecond, indexes),
            Places = Arrays.Gather(Places, indexes) ?? indexes,
            HasBrokenPairs = HasBrokenPairs,
        };

    public SubjectRows Where(Func<int, bool> test) => Arrays.Where(Count, test) is var kept && kept.Length < Count ? Take(kept) : this;

    public SubjectRows WithoutZeroWeights() => Weight?.Contains(0) == true ? Where(i => Weight[i] > 0) : this;

    /// <summary>Whether a complete column differs between the organs of any subject.</summary>
    public bool Differs(Column column, bool asLevels) => Second is not null && column.FirstDifference(First!, Second, asLevels) >= 0;

    /// <summary>Leaves out the organs that lack a value in a column. The fellow of such an organ becomes a lone organ.</summary>
    public SubjectRows Complete(Column column, out double organs)
    {
        SubjectRows all = Second is null ? this : this with
        {
            First = [.. First!],
            Second = [.. Second],
            Lone = [.. Lone ?? new bool[Count]],
            OnlySecond = [.. OnlySecond ?? new bool[Count]],
            HasBrokenPairs = true,
        };
        var kept = new List<int>(Count);
        organs = 0;
        for (int i = 0; i < Count; i++)
        {
            bool noFirst = column.IsMissing(FirstRow(i));
            bool noSecond = column.IsMissing(SecondRow(i));
            if (noFirst && noSecond)
            {
                organs += WeightOf(i) * (IsLone(i) ? 1 : 2);
                continue;
            }

            if (noFirst || noSecond)
            {
                organs += WeightOf(i);
                all.Lone![i] = true;
                all.OnlySecond![i] = noFirst;
                all.First![i] = noFirst ? SecondRow(i) : FirstRow(i);
                all.Second![i] = all.First[i];
            }

            kept.Add(i);
        }

        return organs == 0 ? this : all.Take([.. kept]);
    }
}

/// <summary>The numbers of subjects with two organs and with one, by weight.</summary>
internal readonly record struct Headcount(double Pairs, double Lone)
{
    public double Subjects => Pairs + Lone;

    public double Organs => 2 * Pairs + Lone;
}
