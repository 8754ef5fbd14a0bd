namespace BilateralModels.Gee;

/// <summary>
/// Multiplies a subject's rows by L⁻¹, where L·Lᵀ is their working correlation, so that they can be summed as if independent.
/// </summary>
internal abstract unsafe class Whitener
{
    /// <summary>Whitens rows in place. They are a whole number of registers long.</summary>
    public abstract void Apply(double* rows, int stride);

    /// <summary>The <see cref="SubjectPart.Target"/> of rows with some variances, or null if one is too near 0 to have one.</summary>
    public Matrix? Target(double[] variances)
    {
        int n = variances.Length;
        var inverse = new Matrix(n, WhitenedRows.StrideFor(n));
        for (int i = 0; i < n; i++)
        {
            inverse[i, i] = 1 / Math.Sqrt(variances[i]);
        }

        fixed (double* rows = inverse.Values)
        {
            Apply(rows, inverse.Columns);
        }

        var factor = new Cholesky(n);
        return factor.TryFactor(inverse.Transpose().CrossProduct(_ => 1), Tolerances.Cancellation) ? factor.Inverse() : null;
    }
}

/// <summary>How two hidden values move on between one row and the next: a matrix that multiplies them, and the covariance added.</summary>
internal readonly record struct Transition(double T00, double T01, double T10, double T11, double Q00, double Q01, double Q11);

/// <summary>
/// Whitens in linear time, by a Kalman filter. Each row is the first of two hidden values plus its own noise, and what the earlier rows
/// do not predict of it is independent of them. The algebra holds for negative variances too, and so for negative correlations.
/// </summary>
internal sealed unsafe class ChainWhitener : Whitener
{
    private readonly Step[] steps;

    private ChainWhitener(Step[] steps) => this.steps = steps;

    /// <summary>The filter, or null if the correlations are not positive definite. The hidden values are 0 before the first row.</summary>
    public static ChainWhitener? Of(int rows, Func<int, Transition> move, double noise)
    {
        var steps = new Step[rows];
        double p00 = 0;
        double p01 = 0;
        double p11 = 0;
        for (int i = 0; i < rows; i++)
        {
            (double t00, double t01, double t10, double t11, double q00, double q01, double q11) = move(i);
            double a = t00 * p00 + t01 * p01;
            double b = t00 * p01 + t01 * p11;
            double c = t10 * p00 + t11 * p01;
            double d = t10 * p01 + t11 * p11;
            p00 = a * t00 + b * t01 + q00;
            p01 = a * t10 + b * t11 + q01;
            p11 = c * t10 + d * t11 + q11;
            double variance = p00 + noise;
            if (!(variance > Tolerances.Cancellation))
            {
                return null;
            }

            steps[i] = new(t00, t01, t10, t11, p00 / variance, p01 / variance, 1 / Math.Sqrt(variance));
            p00 = p00 * noise / variance;
            p11 = p11 - p01 * p01 / variance;
            p01 = p01 * noise / variance;
        }

        return new(steps);
    }

    public override void Apply(double* rows, int stride)
    {
        var loop = new Loop(steps, rows, stride);
        Simd.Run(ref loop);
    }

    private readonly record struct Step(double T00, double T01, double T10, double T11, double Gain0, double Gain1, double Scale);

    private readonly struct Loop(Step[] steps, double* rows, int stride) : IVectorLoop
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            for (int column = 0; column < stride; column += T.Count)
            {
                T own = 0;
                T other = 0;
                double* row = rows + column;
                foreach (ref readonly Step step in steps.AsSpan())
                {
                    T moved = T.MultiplyAdd(own, step.T00, other * step.T01);
                    other = T.MultiplyAdd(own, step.T10, other * step.T11);
                    own = moved;
                    T surprise = T.Load(row) - own;
                    T.Store(row, surprise * step.Scale);
                    own = T.MultiplyAdd(surprise, step.Gain0, own);
                    other = T.MultiplyAdd(surprise, step.Gain1, other);
                    row += stride;
                }
            }
        }
    }
}

/// <summary>Whitens by any matrix, in quadratic time.</summary>
internal sealed unsafe class DenseWhitener : Whitener
{
    private readonly Matrix inverseRoot;

    private DenseWhitener(Matrix inverseRoot) => this.inverseRoot = inverseRoot;

    /// <summary>The whitener, or null if the matrix is not positive definite.</summary>
    public static DenseWhitener? Of(Matrix correlations) =>
        new Cholesky(correlations.Rows) is var factor && factor.TryFactor(correlations, Tolerances.Cancellation)
            ? new(factor.InverseRoot().Transpose()) : null;

    public override void Apply(double* rows, int stride)
    {
        var loop = new Loop(inverseRoot, rows, stride);
        Simd.Run(ref loop);
    }

    private readonly struct Loop(Matrix lower, double* rows, int stride) : IVectorLoop
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            // From the last row up, so that each still finds the rows before it unchanged.
            for (int i = lower.Rows - 1; i >= 0; i--)
            {
                ReadOnlySpan<double> factors = lower.Row(i)[..(i + 1)];
                for (int column = 0; column < stride; column += T.Count)
                {
                    T sum = 0;
                    for (int k = 0; k < factors.Length; k++)
                    {
                        sum = T.MultiplyAdd(T.Load(rows + k * stride + column), factors[k], sum);
                    }

                    T.Store(rows + i * stride + column, sum);
                }
            }
        }
    }
}
