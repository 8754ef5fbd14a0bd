namespace BilateralModels.Groups;

/// <summary>The conditional tail of any statistic, by computing it for every table.</summary>
internal sealed class EnumeratedTail(TableWalker walker, TableStatistic statistic) : IConditionalTail
{
    public int Prepare(Trinomial totals)
    {
        walker.Prepare(totals);
        return walker.Pieces;
    }

    public double Piece(int piece, double threshold)
    {
        double tail = 0;
        walker.WalkPiece(piece, probability => tail += probability > 0 && statistic.Of(walker.Rows) >= threshold ? probability : 0);
        return tail;
    }
}
