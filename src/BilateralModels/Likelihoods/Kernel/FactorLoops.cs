namespace BilateralModels.Likelihoods;

/// <summary>
/// The stages of <see cref="DesignLoops"/> for a wide factor, whose level picks one term in place of a sum over its columns.
/// </summary>
internal static unsafe class FactorLoops
{
    public static void AddToPredictors(WideFactor factor, double[] beta, Block block, double* eta)
    {
        ReadOnlySpan<int> codes = factor.Codes.AsSpan(block.Start, block.Rows);
        for (int i = 0; i < block.Count; i++)
        {
            int code = codes[Math.Min(i, codes.Length - 1)];
            eta[i] += code < 0 ? 0 : beta[factor.Start + code];
        }
    }

    /// <summary>Adds each row's value to the sum of its level.</summary>
    public static void AddProducts(WideFactor factor, double* values, Block block, double* sums)
    {
        ReadOnlySpan<int> codes = factor.Codes.AsSpan(block.Start, block.Rows);
        for (int i = 0; i < codes.Length; i++)
        {
            if (codes[i] >= 0)
            {
                sums[codes[i]] += values[i];
            }
        }
    }

    /// <summary>Adds what each row's level brings to xᵀAx, where the factor's columns follow the packed ones and their padding.</summary>
    public static void AddToQuadratic(WideFactor factor, Matrix a, double* x, int width, Block block, double* target)
    {
        ReadOnlySpan<int> codes = factor.Codes.AsSpan(block.Start, block.Rows);
        for (int i = 0; i < codes.Length; i++)
        {
            int slot = DesignLoops.Padded(width) + codes[i];
            target[i] += codes[i] < 0 ? 0 : a[slot, slot];
            for (int j = 0; codes[i] >= 0 && j < width; j++)
            {
                target[i] += 2 * a[slot, j] * x[j * Simd.Stride + i];
            }
        }
    }

    /// <summary>
    /// Adds w times an organ's covariates to the row of the information that belongs to a level of the same or the other organ.
    /// </summary>
    /// <param name="levels">The factor of the organ that picks the row.</param>
    /// <param name="factor">The factor of the organ whose covariates are added.</param>
    /// <param name="x">Its other covariates, packed.</param>
    /// <param name="width">Their number.</param>
    /// <param name="w">The weights.</param>
    /// <param name="block">The rows.</param>
    /// <param name="gram">A square matrix, in which the factor's columns follow the others and their padding.</param>
    public static void AddGram(WideFactor levels, WideFactor factor, double* x, int width, double* w, Block block, double* gram)
    {
        ReadOnlySpan<int> rows = levels.Codes.AsSpan(block.Start, block.Rows);
        ReadOnlySpan<int> columns = factor.Codes.AsSpan(block.Start, block.Rows);
        int padded = DesignLoops.Padded(width);
        for (int i = 0; i < rows.Length; i++)
        {
            if (rows[i] < 0)
            {
                continue;
            }

            double* target = gram + (padded + rows[i]) * (padded + factor.Width);
            for (int j = 0; j < width; j++)
            {
                target[j] += w[i] * x[j * Simd.Stride + i];
            }

            if (columns[i] >= 0)
            {
                target[padded + columns[i]] += w[i];
            }
        }
    }
}
