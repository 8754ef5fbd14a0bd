namespace BilateralModels.Regression;

/// <summary>
/// Finds pairs that a slope in the formula for the dependence takes to the end of its range. The cells have a corner there, on which one
/// such pair can pin the rates as an edge does.
/// </summary>
internal static class ExtremePairs
{
    public static Caution Warning { get; } = Caution.Of("dependence-at-end",
        "The formula for the dependence takes some pair to the end of its range, where that one pair can pin the estimates and make Wald "
        + "results far too sure. Look for an extreme value in the formula's columns, and quote likelihood-ratio tests and profile limits.");

    public static bool Exist(PairFrame design, BilateralMaximizer maximizer, Solution solution)
    {
        if (design.DependenceEncoding?.HasNumericTerms != true || solution.Convergence.OnBoundary || !maximizer.Kernel.Scale.IsTransformed)
        {
            return false;
        }

        // A correlation of 0.9993 rounds the corner about as little as an odds ratio of 3,000.
        double far = maximizer.Kernel.Scale.Link == DependenceLink.Atanh ? 4 : 8;
        KernelRows rows = design.Matrix;
        Matrix functions = maximizer.Functions();
        double[] estimates = functions.Multiply(solution.Point);
        var combination = new double[functions.Rows];
        foreach ((int row, _) in rows.RowsWithSegments().Where(at => !at.Segment.Lone))
        {
            for (int k = 0; k < rows.Dependences; k++)
            {
                combination[rows.Width + k] = rows.Dependence![row, k];
            }

            // A strong dependence that many pairs determine is no edge.
            if (Math.Abs(Vectors.Dot(combination, estimates)) > far
                && solution.Uncertainty.StandardError(functions.Transpose().Multiply(combination)) is > 1 and < double.PositiveInfinity)
            {
                return true;
            }
        }

        return false;
    }
}
