namespace BilateralModels.Likelihoods;

/// <summary>What leaving out one subject does to a fit, to first order.</summary>
internal static class Deletion
{
    /// <summary>A leverage this close to 1 is 1, to the accuracy of the fit.</summary>
    public const double SoleSupport = 1e-7;

    /// <summary>
    /// The subject's score, inflated for its own pull on the fit: the covariance times this is the fit less the fit without the
    /// subject. Null when the subject alone decides something.
    /// </summary>
    /// <param name="functions">The subject's predictors, and its dependence if any, as linear functions of the point.</param>
    /// <param name="score">Its score in those.</param>
    /// <param name="information">Its information in those.</param>
    /// <param name="covariance">The inverse of the whole information.</param>
    /// <param name="leverage">Its share of the parameters.</param>
    public static double[]? InflatedScore(Matrix functions, double[] score, Matrix information, Matrix covariance, out double leverage)
    {
        // By Woodbury's identity this needs only (1 − W·G)⁻¹u, in the subject's own two or three coordinates.
        int n = functions.Rows;
        Matrix spread = functions.Sandwich(covariance);
        var system = new Matrix(n, n + 1);
        leverage = 0;
        for (int i = 0; i < n; i++)
        {
            for (int j = 0; j < n; j++)
            {
                system[i, j] = (i == j ? 1 : 0) - Vectors.Dot(information.Row(i), spread.Row(j));
            }

            system[i, n] = score[i];
            leverage += 1 - system[i, i];
        }

        // Gauss–Jordan elimination. Rows are swapped from their last entry back, so that the pivots that decide the swap move last.
        for (int k = 0; k < n; k++)
        {
            for (int i = k + 1; i < n; i++)
            {
                for (int j = n; j >= k && Math.Abs(system[i, k]) > Math.Abs(system[k, k]); j--)
                {
                    (system[i, j], system[k, j]) = (system[k, j], system[i, j]);
                }
            }

            if (!(Math.Abs(system[k, k]) > SoleSupport))
            {
                return null;
            }

            Vectors.Scale(system.Row(k), 1 / system[k, k]);
            for (int i = 0; i < n; i++)
            {
                Vectors.AddScaled(system.Row(i), i == k ? 0 : -system[i, k], system.Row(k));
            }
        }

        var inflated = new double[functions.Columns];
        for (int i = 0; i < n; i++)
        {
            Vectors.AddScaled(inflated, system[i, n], functions.Row(i));
        }

        return inflated;
    }
}
