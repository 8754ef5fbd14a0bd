namespace BilateralModels.Likelihoods;

/// <summary>
/// A unit's share of a fit as weighted least squares: uncorrelated rows of variance 1, whose cross-product is its information and whose
/// product with the residuals is its score.
/// </summary>
/// <param name="Rows">The rows, as linear functions of the point.</param>
/// <param name="Residuals">Their residuals.</param>
/// <param name="Target">
/// LᵀL, in any units, where L takes the rows back to the responses, whose working covariance is L·Lᵀ. Null stands for the identity.
/// </param>
internal sealed record SubjectPart(Matrix Rows, double[] Residuals, Matrix? Target = null)
{
    /// <summary>The part that has some score and information.</summary>
    /// <param name="functions">The unit's predictors, as linear functions of the point.</param>
    /// <param name="score">Its score in those.</param>
    /// <param name="information">Its information in those.</param>
    /// <param name="slopes">The slopes of the means, if each predictor has one response.</param>
    public static SubjectPart Of(Matrix functions, double[] score, Matrix information, double[]? slopes = null)
    {
        (double[] values, Matrix axes) = Eigen.Of(information);
        int[] kept = Arrays.Where(values.Length, k => values[k] > Tolerances.Rounding * Uncancelled(information, axes.Row(k)));
        var rows = new Matrix(kept.Length, functions.Columns);
        var back = new Matrix(score.Length, kept.Length);
        var residuals = new double[kept.Length];
        for (int i = 0; i < kept.Length; i++)
        {
            double root = Math.Sqrt(values[kept[i]]);
            Span<double> axis = axes.Row(kept[i]);
            functions.AddRows(axis, rows.Row(i));
            Vectors.Scale(rows.Row(i), root);
            residuals[i] = Vectors.Dot(axis, score) / root;
            for (int j = 0; j < slopes?.Length; j++)
            {
                back[j, i] = slopes[j] * axis[j] / root;
            }
        }

        return new(rows, residuals, slopes is null ? null : back.CrossProduct(_ => 1));
    }

    /// <summary>The part of a row of a kernel's block, which has a predictor or two and perhaps a dependence.</summary>
    /// <param name="design">The design of the pass.</param>
    /// <param name="block">A block with its information filled.</param>
    /// <param name="i">The row in the block.</param>
    /// <param name="size">The size of the point.</param>
    /// <param name="dependence">The row's dependence as a function of the point, or null.</param>
    /// <param name="slopes">The slopes of two organs' means, for estimating equations.</param>
    public static unsafe SubjectPart Of(ScaledDesign design, Block block, int i, int size, double[]? dependence, double[]? slopes = null)
    {
        TermStrip terms = block.Terms;
        int count = (block.TwoOrgans ? 2 : 1) + (dependence is null ? 0 : 1);
        var functions = new Matrix(count, size);
        var information = new Matrix(count, count);
        var score = new double[count];
        design.Covariates(design.Matrix.First, block.Start + i, functions.Row(0));
        score[0] = terms.U1[i];
        information[0, 0] = terms.W11[i];
        if (block.TwoOrgans)
        {
            design.Covariates(design.Matrix.Second!, block.Start + i, functions.Row(1));
            score[1] = terms.U2[i];
            information[0, 1] = information[1, 0] = terms.W12[i];
            information[1, 1] = terms.W22[i];
        }

        if (dependence is not null)
        {
            int last = count - 1;
            dependence.CopyTo(functions.Row(last));
            score[last] = terms.UTheta[i] * terms.Weight[i];
            information[last, last] = terms.WTheta[i];
            for (int organ = 0; organ < last; organ++)
            {
                information[organ, last] = information[last, organ] = (organ == 0 ? terms.C1 : terms.C2)[i];
            }
        }

        return Of(functions, score, information, slopes);
    }

    /// <summary>The information along an axis if nothing in it cancelled, which sets the size of its rounding error.</summary>
    private static double Uncancelled(Matrix information, ReadOnlySpan<double> axis)
    {
        double sum = 0;
        for (int j = 0; j < axis.Length; j++)
        {
            sum += axis[j] * axis[j] * information[j, j];
        }

        return sum;
    }
}
