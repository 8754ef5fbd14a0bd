namespace BilateralModels.Groups;

/// <summary>
/// Every table of a design, from the most extreme down, with its column totals and its probability given them. Any of the tests
/// rejects, among tables with the same totals, those beyond a cutoff: the statistic of the first table that it accepts.
/// </summary>
internal sealed class TableListing
{
    private readonly double[] negated;
    private readonly (double Weight, int Totals)[] tables;
    private readonly double[][] checkpoints;
    private readonly int stride;

    public TableListing(ExactProblem problem, Func<TableStatistic> statistic, ProgressRange run)
    {
        Size = problem.Subjects;
        Totals = Trinomial.All(Size);
        var starts = new int[Totals.Length + 1];
        run.Part(0, 0.1).For(Totals.Length, problem.Walker, (walker, s) => walker.Walk(Totals[s], _ => starts[s + 1]++));
        for (int s = 0; s < Totals.Length; s++)
        {
            starts[s + 1] += starts[s];
        }

        negated = new double[starts[^1]];
        tables = new (double, int)[starts[^1]];
        run.Part(0.1, 1).For(Totals.Length, () => (Walker: problem.Walker(), Statistic: statistic()), (tools, s) =>
        {
            int next = starts[s];
            tools.Walker.Walk(Totals[s], weight =>
            {
                negated[next] = -tools.Statistic.Of(tools.Walker.Rows);
                tables[next++] = (weight, s);
            });
        });
        Array.Sort(negated, tables);

        stride = Math.Max(Totals.Length, Count / 256 + 1);
        checkpoints = new double[Count / stride + 1][];
        checkpoints[0] = new double[Totals.Length];
        for (int i = 1; i < checkpoints.Length; i++)
        {
            checkpoints[i] = Extend(i - 1, i * stride);
        }
    }

    public int Size { get; }

    public Trinomial[] Totals { get; }

    public int Count => tables.Length;

    public static bool IsBeyond(double statistic, double cutoff) => TableStatistic.Threshold(statistic) > cutoff;

    /// <summary>
    /// The greatest count, from 0 to <paramref name="most"/>, that passes a test which only ever turns from true to false.
    /// </summary>
    public static int Last(int most, Func<int, bool> passes)
    {
        int low = 0;
        while (low < most)
        {
            int middle = low + (most - low + 1) / 2;
            bool passed = passes(middle);
            low = passed ? middle : low;
            most = passed ? most : middle - 1;
        }

        return low;
    }

    /// <summary>The cutoff that lets through no more than so many of the most extreme tables.</summary>
    public double Cutoff(int count) => count < Count ? -negated[count] : double.NegativeInfinity;

    /// <summary>The conditional tails of so many of the most extreme tables.</summary>
    public double[] Tails(int count) => Extend(count / stride, count);

    /// <summary>The conditional tails of the tables beyond their cutoffs.</summary>
    public double[] Tails(double[] cutoffs)
    {
        var tails = new double[Totals.Length];
        for (int i = 0; i < Count; i++)
        {
            tails[tables[i].Totals] += IsBeyond(-negated[i], cutoffs[tables[i].Totals]) ? tables[i].Weight : 0;
        }

        return tails;
    }

    public double EstimatedPValue(Trinomial totals, double threshold) =>
        Vectors.Dot(Tails(Last(Count, count => -negated[count - 1] >= threshold)), totals.Shares.Law(Size));

    /// <summary>The cutoffs of the tables whose conditional p-values are at most the level.</summary>
    public double[] ConditionalCutoffs(double level)
    {
        double[] tails = new double[Totals.Length];
        double[] cutoffs = [.. Totals.Select(_ => double.NegativeInfinity)];
        for (int i = 0; i < Count; i++)
        {
            int s = tables[i].Totals;
            tails[s] += tables[i].Weight;
            cutoffs[s] = tails[s] > level ? Math.Max(cutoffs[s], -negated[i]) : cutoffs[s];
        }

        return cutoffs;
    }

    /// <summary>The cutoffs of the tables whose E p-values are at most the level.</summary>
    public double[] EstimatedCutoffs(double level, ProgressRange run)
    {
        var cutoffs = new double[Totals.Length];
        run.For(Totals.Length, () => new double[Totals.Length], (law, s) =>
        {
            Totals[s].Shares.Law(Size, law);
            int block = Last(checkpoints.Length - 1, i => Vectors.Dot(checkpoints[i], law) <= level);
            int count = block * stride;
            double tail = Vectors.Dot(checkpoints[block], law);
            while (count < Count && (tail += tables[count].Weight * law[tables[count].Totals]) <= level)
            {
                count++;
            }

            cutoffs[s] = Cutoff(count);
        });
        return cutoffs;
    }

    private double[] Extend(int checkpoint, int count)
    {
        double[] tails = [.. checkpoints[checkpoint]];
        for (int i = checkpoint * stride; i < count; i++)
        {
            tails[tables[i].Totals] += tables[i].Weight;
        }

        return tails;
    }
}
