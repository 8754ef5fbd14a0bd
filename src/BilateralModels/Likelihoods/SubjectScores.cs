namespace BilateralModels.Likelihoods;

/// <summary>Each subject's score at an estimate, from any analysis. Every sandwich is made from these.</summary>
/// <param name="Rows">The rows that were fitted.</param>
/// <param name="Map">The matrix that takes a score to the coordinates of the point.</param>
/// <param name="Visit">Shows each subject's first row and its weighted score to a visitor.</param>
/// <param name="Parts">Shows the first row and the weighted part of each subject whose first row is wanted to a visitor.</param>
internal sealed record SubjectScores(
    KernelRows Rows, Matrix Map, Action<Action<int, double[]>> Visit, Action<Predicate<int>, Action<int, SubjectPart>> Parts)
{
    /// <summary>Gives <see cref="OuterProducts"/> in one vectorised pass, where the analysis has one.</summary>
    public Func<Matrix>? QuickProducts { get; init; }

    /// <summary>The scores that a pass of the kernel leaves in its blocks, then any of parameters that are no coefficients.</summary>
    /// <remarks>The pass is told whether to fill the information too, which a row's part needs.</remarks>
    public static SubjectScores OfBlocks(
        KernelRows rows, Matrix map, Action<bool, Action<Block>> pass, Func<Block, int, SubjectPart> part,
        Action<Block, int, double[]>? others = null)
    {
        void Scores(Action<int, double[]> visitor)
        {
            var score = new double[map.Columns];
            pass(false, block =>
            {
                for (int i = 0; i < block.Rows; i++)
                {
                    block.CopyScore(rows, i, score);
                    others?.Invoke(block, i, score);
                    visitor(block.Start + i, score);
                }
            });
        }

        void Parts(Predicate<int> wanted, Action<int, SubjectPart> visitor) => pass(true, block =>
        {
            for (int i = 0; i < block.Rows; i++)
            {
                if (wanted(block.Start + i))
                {
                    visitor(block.Start + i, part(block, i));
                }
            }
        });

        return new(rows, map, Scores, Parts);
    }

    /// <summary>The sum of the scores' outer products. A weight of w stands for w subjects, so one factor of it comes off.</summary>
    public Matrix OuterProducts()
    {
        if (QuickProducts is not null)
        {
            return QuickProducts();
        }

        var products = new Matrix(Map.Columns, Map.Columns);
        Visit((row, score) => products.AddOuter(1 / (Rows.Weight?[row] ?? 1), score));
        return Map.Sandwich(products);
    }
}
