namespace BilateralModels.Groups;

/// <summary>A design with a model and a statistic: the engines that compute its tails, and how much work they will need.</summary>
/// <remarks>Work is counted in steps. A step is one outcome of half a table, and takes a few nanoseconds.</remarks>
internal sealed class ExactProblem
{
    /// <summary>The most tables, or halves of tables, that are held in memory at once.</summary>
    public const double MaxListed = 2e7;

    private readonly CancellationToken cancellation;
    private readonly int cut;

    public ExactProblem(ClassicModel model, ExactStatistic kind, IEnumerable<int> sizes, Trinomial? typical, CancellationToken cancellation)
    {
        Model = model;
        Kind = kind;
        Sizes = [.. sizes.Order()];
        this.cancellation = cancellation;
        Subjects = Sizes.Sum();
        cut = Enumerable.Range(1, Sizes.Length - 1).MinBy(at => MatchingWork(typical ?? Even, at));
    }

    public ClassicModel Model { get; }

    public ExactStatistic Kind { get; }

    /// <summary>The sizes of the groups, smallest first.</summary>
    public int[] Sizes { get; }

    public int Subjects { get; }

    /// <summary>The number of tables, and the number that differ in more than the order of groups of one size.</summary>
    public (double All, double Distinct) Tables =>
        (Sizes.Aggregate(1.0, (n, size) => n * Trinomial.Count(size)), Distinct(Sizes, Trinomial.Count));

    public double WorkPerTable => Sizes.Length * (TableStatistic.IsAdditive(Kind) ? 4 : 250);

    /// <summary>The work for the conditional tails at all column totals.</summary>
    public double AllTailsWork => TableStatistic.IsAdditive(Kind) ? Trinomial.Count(Subjects) * TailWork(Even) : WalkingWork;

    /// <summary>The work of a typical search for a supremum.</summary>
    public double SupremumWork => Subjects > 2000 ? double.PositiveInfinity : 30 * Math.Pow(Subjects + 30.0, 3);

    /// <summary>The work of listing all tables and finding the cutoffs of an E test once.</summary>
    public double ListingWork => Tables.Distinct > MaxListed ? double.PositiveInfinity : WalkingWork + 40 * Tables.Distinct + CutoffsWork;

    public double CutoffsWork => 4 * Math.Pow(Trinomial.Count(Subjects), 2) + Tables.Distinct;

    private double WalkingWork => Tables.Distinct * WorkPerTable + 4 * Trinomial.Count(Subjects) * (Walked(Even) + PreparingWork(Even));

    private Trinomial Even => new(Subjects / 3, (Subjects + 1) / 3, (Subjects + 2) / 3);

    /// <summary>Rules out so many groups that the engines, which recurse on them, could exhaust the stack.</summary>
    public static double LeastWork(int groups) => groups > 1000 ? double.PositiveInfinity : 0;

    public TableStatistic Statistic() => new(Model, Kind, Sizes.Length);

    public TableWalker Walker() => new(Sizes, merge: true, cancellation);

    public IConditionalTail Tail() =>
        TableStatistic.IsAdditive(Kind)
            ? new MatchedTail(Model, Kind, Sizes, cut, cancellation)
            : new EnumeratedTail(Walker(), Statistic());

    /// <summary>The work for the conditional tail at these totals, which is infinite if it needs too much memory.</summary>
    public double TailWork(Trinomial totals) =>
        PreparingWork(totals) + (TableStatistic.IsAdditive(Kind) ? MatchingWork(totals, cut) : Walked(totals) * WorkPerTable);

    // The ways of choosing k of n things with repeats.
    private static double Multisets(double n, int k) => Enumerable.Range(1, k).Aggregate(1.0, (ways, i) => ways * (n + i - 1) / i);

    private static double Distinct(int[] sizes, Func<double, double> outcomes) =>
        sizes.CountBy(size => size).Aggregate(1.0, (ways, alike) => ways * Multisets(outcomes(alike.Key), alike.Value));

    private static (int Least, int Middle) SmallerColumns(Trinomial totals)
    {
        Span<int> columns = [totals.None, totals.One, totals.Both];
        columns.Sort();
        return (columns[0], columns[1]);
    }

    // At most so many tables have these totals: the last group is implied by the others, and the largest column by the other two.
    private static double Count(int[] sizes, Trinomial totals)
    {
        (int least, int middle) = SmallerColumns(totals);
        double byGroups = sizes.Order().SkipLast(1).Aggregate(1.0, (ways, size) => ways * Outcomes(size, totals));
        return Math.Min(byGroups, Multisets(least + 1.0, sizes.Length - 1) * Multisets(middle + 1.0, sizes.Length - 1));
    }

    private static double Outcomes(double size, Trinomial totals)
    {
        (int least, int middle) = SmallerColumns(totals);
        return Math.Min(Trinomial.Count(size), (Math.Min(size, least) + 1) * (Math.Min(size, middle) + 1));
    }

    private double PreparingWork(Trinomial totals) =>
        50 * Sizes.Length * (1 + Math.Min(Subjects - Sizes[^1], 2.0 * SmallerColumns(totals).Middle));

    private double Walked(Trinomial totals) => Math.Min(Count(Sizes, totals), Distinct(Sizes[..^1], size => Outcomes(size, totals)));

    private double MatchingWork(Trinomial totals, int at)
    {
        int[] a = Sizes[..at];
        int[] b = Sizes[at..];
        return Math.Max(Count(a, totals), Count(b, totals)) > MaxListed
            ? double.PositiveInfinity
            : Count([.. a, b.Sum()], totals) + Count([a.Sum(), .. b], totals);
    }
}
