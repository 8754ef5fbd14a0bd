using BilateralModels.Data;
using BilateralModels.Formulas;
using BilateralModels.Likelihoods;
using BilateralModels.Numerics;

namespace BilateralModels.Fitters;

/// <summary>
/// A gross outlier, such as 999999 for a missing value, can make up nearly all of XᵀX and yet lie so far in a tail that it adds no
/// information. Coordinates scaled by XᵀX then hide what the other subjects say, so they are scaled again without it.
/// </summary>
internal static class Outliers
{
    // An organ whose rate moves less than this with its predictor informs nothing.
    private const double FarSlope = 1e-7;

    // Small enough to outweigh the square of a value that is a billion times too large, yet it keeps the columns independent.
    private const double FarWeight = 1e-20;

    // Coordinates are still sound when the other rows keep this share of XᵀX in every direction.
    private const double Shrunk = 1e-4;

    /// <summary>Weights that all but leave out the rows in a far tail, or null when the coordinates are sound as they are.</summary>
    public static unsafe double[]? ScalingWeights(Func<BilateralLikelihood> newLikelihood, Solution solution)
    {
        if (solution.Separated is not null || !solution.Uncertainty.IsVague)
        {
            return null;
        }

        BilateralLikelihood likelihood = newLikelihood();
        DesignMatrix design = likelihood.Design.Matrix;
        var weights = new double[design.Rows];
        (double organs, bool found) = (0, false);
        likelihood.Visit(solution.Point, information: false, block =>
        {
            for (int i = 0; i < block.Rows; i++)
            {
                // A subject that the fit gets badly wrong still pulls on it, and keeps its weight.
                bool Far(double slope, double score) => slope < FarSlope && Math.Abs(score) < 10 * FarSlope * block.Terms.Weight[i];
                bool far = Far(block.First.Slope[i], block.Terms.U1[i]) || (block.TwoOrgans && Far(block.Second.Slope[i], block.Terms.U2[i]));
                weights[block.Start + i] = block.Terms.Weight[i] * (far ? FarWeight : 1);
                organs += weights[block.Start + i] * (Outcomes.IsLone(block.Terms.Outcome[i]) ? 1 : 2);
                found |= far;
            }
        });
        if (!found)
        {
            return null;
        }

        Vectors.Scale(weights, design.Tally.Organs / organs);

        // Dropping the far rows must shrink XᵀX a great deal in some direction.
        BilateralLikelihood squares = likelihood.With(design with { Weight = weights }, new LeastSquaresTerms(0));
        var information = Evaluation.At(squares, new double[likelihood.Size], information: true).Information;
        return !new Cholesky(design.Width).TryFactor(information, 0, -Shrunk * likelihood.Design.Mass) ? weights : null;
    }
}
