namespace BilateralModels.Groups;

/// <summary>The probability, given the column totals, that a statistic reaches a threshold. Each thread needs its own.</summary>
internal interface IConditionalTail
{
    /// <summary>Sets the totals, and returns the number of pieces whose sum is the tail.</summary>
    int Prepare(Trinomial totals);

    double Piece(int piece, double threshold);
}
