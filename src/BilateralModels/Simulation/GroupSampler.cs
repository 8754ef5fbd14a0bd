namespace BilateralModels.Simulation;

/// <summary>Draws one group's counts in a time that does not depend on its size. Threads may share it.</summary>
internal sealed class GroupSampler
{
    private const int MostDirect = 200;

    private readonly int pairs, lone, stride;
    private readonly AliasTable none, loneAffected;

    // The pairs with both organs affected are binomial among those with any. A small group has a table for each such number.
    // A large one splits the number into its least value, whole strides and a remainder, and adds three draws.
    private readonly AliasTable[] direct = [], strides = [], remainders = [];
    private readonly AliasTable least;

    public GroupSampler(int pairs, int lone, double rate, Cells cells)
    {
        this.pairs = pairs;
        this.lone = lone;
        none = new(pairs, Math.Clamp(cells.None, 0, 1));
        loneAffected = new(lone, rate);
        double both = cells.Both > 0 ? cells.Both / (cells.Both + Math.Max(0, cells.One)) : 0;
        int fewest = pairs - none.Highest;
        int span = none.Highest - none.Lowest + 1;
        if (pairs <= MostDirect)
        {
            direct = Arrays.Make(span, extra => new AliasTable(fewest + extra, both));
            return;
        }

        stride = (int)Math.Sqrt(span) + 1;
        least = new(fewest, both);
        strides = Arrays.Make(stride, count => new AliasTable(count * stride, both));
        remainders = Arrays.Make(stride, count => new AliasTable(count, both));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Tally Draw(SeededRandom random)
    {
        int unaffected = none.Draw(random);
        int extra = none.Highest - unaffected;
        int both = stride == 0 ? direct[extra].Draw(random) : DrawInParts(random, extra);
        int affected = lone == 0 ? 0 : loneAffected.Draw(random);
        return new(unaffected, pairs - unaffected - both, both, lone - affected, affected);
    }

    private int DrawInParts(SeededRandom random, int extra) =>
        least.Draw(random) + strides[extra / stride].Draw(random) + remainders[extra % stride].Draw(random);
}
