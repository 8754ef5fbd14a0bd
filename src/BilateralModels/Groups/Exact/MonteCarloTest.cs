namespace BilateralModels.Groups;

/// <summary>A Monte Carlo estimate of the conditional or the E test that all groups have the same rate.</summary>
public sealed class MonteCarloTest : Result
{
    private const int Block = 256;

    private readonly IBilateralModel model;
    private readonly ExactStatistic kind;

    internal MonteCarloTest(
        GroupTable table, IBilateralModel model, ExactMethod method, int replicates, long seed, ExactStatistic statistic, ProgressRange run)
    {
        ClassicModel classic = ClassicModels.ForExactTest(model);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(replicates);
        this.model = model;
        kind = Require.Defined(statistic);
        Method = Require.Defined(method);
        Replicates = replicates;
        Seed = seed;
        if (method is not (ExactMethod.Conditional or ExactMethod.Estimated))
        {
            throw new ModelException($"{method} has no Monte Carlo version. Use ExactMethod.Conditional or ExactMethod.Estimated.");
        }

        if (statistic == ExactStatistic.RosnerType && table.Total.Lone > 0)
        {
            throw new ModelException("The Rosner-type statistic is undefined with lone organs. Use ExactStatistic.Score.");
        }

        Statistic = new TableStatistic(classic, kind, table.Groups.Count).Of(table.Tallies);
        PValue = (CountExtreme(table, classic, run) + 1.0) / (replicates + 1.0);
        Cautions = table.Cautions.And([.. ExactTest.CautionsOf(table, classic, kind, Statistic)]);
        run.Finish();
    }

    /// <summary>The method.</summary>
    public ExactMethod Method { get; }

    /// <summary>The statistic of the observed table.</summary>
    public double Statistic { get; }

    /// <summary>The share of tables that were as extreme, counting the observed one, so that it is never 0.</summary>
    public double PValue { get; }

    /// <summary>The Monte Carlo standard error of <see cref="PValue"/>.</summary>
    public double StandardError => Math.Sqrt(PValue * (1 - PValue) / Replicates);

    /// <summary>The number of random tables.</summary>
    public int Replicates { get; }

    /// <summary>The seed, which gives the same result on any number of cores.</summary>
    public long Seed { get; }

    /// <summary>Cautions about the table and its statistic.</summary>
    public IReadOnlyList<string> Warnings => Cautions.Messages;

    internal CautionList Cautions { get; }

    /// <inheritdoc/>
    public override Report ToReport() => new Report($"Monte Carlo test of equal rates, {model.Name} model")
        .Fact("Method", ExactTest.Describe(Method, new()))
        .Fact(ExactTest.Describe(kind), Statistic)
        .Fact("p", Cell.P(PValue))
        .Fact("Std. error of p", StandardError)
        .Fact("Replicates", Replicates)
        .Fact("Seed", Seed)
        .Warn(Cautions)
        .Note(PValue * (Replicates + 1.0) < 1.5 ? "No random table was as extreme, so the true p-value may be far smaller." : "");

    // The conditional test shuffles pairs among pairs and lone organs among lone organs. The E test draws from the estimated law.
    private void Draw(Random random, GroupTable table, CellPoint law, Tally[] drawn)
    {
        int Count(int sample, double items, double marked, double chance) => Method == ExactMethod.Conditional
            ? Draws.Hypergeometric(random, (int)items, (int)marked, sample) : Draws.Binomial(random, sample, chance);
        Tally left = table.Total;
        for (int i = 0; i < drawn.Length; i++)
        {
            int pairs = (int)table.Tallies[i].Pairs;
            int lone = (int)table.Tallies[i].Lone;
            int none = Count(pairs, left.Pairs, left.None, law.None);
            int one = Count(pairs - none, left.One + left.Both, left.One, law.One / (law.One + law.Both));
            int affected = Count(lone, left.Lone, left.LoneAffected, law.Rate);
            drawn[i] = new(none, one, pairs - none - one, lone - affected, affected);
            left += new Tally(-none, -one, none + one - pairs, affected - lone, -affected);
        }
    }

    private int CountExtreme(GroupTable table, ClassicModel classic, ProgressRange run)
    {
        CellPoint law = new NullFit(classic, DependenceScope.Common, table.Tallies).Cells(0);
        double threshold = TableStatistic.Threshold(Statistic);
        int size = table.Groups.Count;
        int extreme = 0;
        (TableStatistic Statistic, Tally[] Drawn) Tools() => (new(classic, kind, size), new Tally[size]);
        run.For((Replicates - 1) / Block + 1, Tools, (tools, block) =>
        {
            var random = new SeededRandom(Seed, block);
            int count = 0;
            for (int i = Math.Min(Block, Replicates - block * Block); i > 0; i--)
            {
                Draw(random, table, law, tools.Drawn);
                count += tools.Statistic.Of(tools.Drawn) >= threshold ? 1 : 0;
            }

            Interlocked.Add(ref extreme, count);
        });
        return extreme;
    }
}
