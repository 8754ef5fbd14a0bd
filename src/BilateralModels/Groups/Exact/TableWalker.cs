namespace BilateralModels.Groups;

/// <summary>Visits every table with given column totals, with its probability given them. Each thread needs its own.</summary>
/// <remarks>If merged, tables that only reorder neighbouring groups of one size are visited once, with their joint probability.</remarks>
internal sealed class TableWalker(int[] sizes, bool merge, CancellationToken cancellation)
{
    private readonly PartLaw[] laws = Array.ConvertAll(sizes, size => new PartLaw(size));
    private readonly Tally[] rows = new Tally[sizes.Length];
    private Trinomial totals;
    private double scale;

    /// <summary>The table being visited.</summary>
    public ReadOnlySpan<Tally> Rows => rows;

    /// <summary>The number of pieces into which the walk divides.</summary>
    public int Pieces => totals.NoneRange(sizes[0]).Last - totals.NoneRange(sizes[0]).First + 1;

    public void Prepare(Trinomial columnTotals)
    {
        totals = columnTotals;
        scale = Math.Exp(-totals.LogProbability(totals.Shares));
        foreach (PartLaw law in laws)
        {
            law.Prepare(totals);
        }
    }

    public void Walk(Trinomial columnTotals, Action<double> visit)
    {
        Prepare(columnTotals);
        Walk(0, totals.NoneRange(sizes[0]), totals, scale, (0, 0), visit);
    }

    public void WalkPiece(int piece, Action<double> visit)
    {
        int none = totals.NoneRange(sizes[0]).First + piece;
        Walk(0, (none, none), totals, scale, (0, 0), visit);
    }

    // The run counts the groups so far of the same size as the last, and of the same outcome, to give the number of orders.
    private void Walk(
        int group, (int First, int Last) range, Trinomial left, double weight, (int Size, int Outcome) run, Action<double> visit)
    {
        cancellation.ThrowIfCancellationRequested();
        int size = sizes[group];
        bool alike = merge && group > 0 && sizes[group - 1] == size;
        Trinomial previous = alike ? Trinomial.Of(rows[group - 1]) : default;
        for (int none = Math.Max(range.First, previous.None); none <= range.Last; none++)
        {
            (int first, int last) = left.OneRange(size, none);
            for (int one = none == previous.None ? Math.Max(first, previous.One) : first; one <= last; one++)
            {
                Trinomial row = new(none, one, size - none - one);
                Trinomial rest = left - row;
                (int Size, int Outcome) next = (alike ? run.Size + 1 : 1, row == previous ? run.Outcome + 1 : 1);
                double probability = weight * laws[group][row] * next.Size / next.Outcome;
                rows[group] = row.Tally;
                if (group == sizes.Length - 1)
                {
                    visit(probability);
                }
                else
                {
                    Walk(group + 1, rest.NoneRange(sizes[group + 1]), rest, probability, next, visit);
                }
            }
        }
    }
}
