namespace BilateralModels.Gee;

/// <summary>
/// One thread's scratch for some subjects' rows. Each holds the covariates times the scaled slope, and then the residual, all times the
/// root of the weight. Once they are whitened, the sums of their products are the information bordered by the score.
/// </summary>
internal sealed unsafe class WhitenedRows(OrganColumns covariates, ResidualTerms terms, double[]? weights, int mostRows)
{
    // Products are summed for this many columns at once, which keeps the multiply-add units busy.
    private const int Group = 4;

    private readonly int width = covariates.Stored.Length, stride = StrideFor(covariates.Stored.Length);
    private readonly double[] values = new double[(long)mostRows * StrideFor(covariates.Stored.Length)];

    public int Count { get; private set; }

    private double[] Ones { get; } = [.. Enumerable.Repeat(1.0, mostRows)];

    /// <summary>A row's covariates and then its residual.</summary>
    public ReadOnlySpan<double> this[int row] => values.AsSpan(row * stride, width + 1);

    public static int StrideFor(int width) => (width + Math.Max(Group, Simd.Width)) & -Math.Max(Group, Simd.Width);

    /// <summary>A square matrix with the rows' stride, for <see cref="AddProducts"/>.</summary>
    public static double[] NewSums(int width) => new double[StrideFor(width) * StrideFor(width)];

    public void Load(int start, int count)
    {
        Count = count;
        ReadOnlySpan<double> slopes = terms.Slopes.AsSpan(start, count);
        ReadOnlySpan<double> ones = Ones.AsSpan(0, count);
        for (int j = 0; j < width; j++)
        {
            if (covariates.Factor?.Covers(j) != true)
            {
                SetColumn(j, slopes, covariates.Stored[j] is { } column ? column.AsSpan(start, count) : ones);
            }
        }

        for (int i = 0; covariates.Factor is { } factor && i < count; i++)
        {
            Span<double> levels = values.AsSpan(i * stride + factor.Start, factor.Width);
            levels.Clear();
            levels[Math.Max(0, factor.Codes[start + i])] = factor.Codes[start + i] < 0 ? 0 : slopes[i];
        }

        SetColumn(width, terms.Residuals.AsSpan(start, count), ones);
        for (int i = 0; weights is not null && i < count; i++)
        {
            Vectors.Scale(values.AsSpan(i * stride, width + 1), Math.Sqrt(weights[start + i]));
        }
    }

    /// <summary>Whitens the subject that starts at one of the rows.</summary>
    public void Whiten(int first, Whitener whitener)
    {
        fixed (double* rows = values)
        {
            whitener.Apply(rows + first * stride, stride);
        }
    }

    /// <summary>Replaces the rows by one for each subject, which holds its score.</summary>
    /// <param name="starts">Where the subjects start in the design, and last where they end.</param>
    public WhitenedRows CollapseToScores(ReadOnlySpan<int> starts)
    {
        fixed (double* rows = values)
        {
            fixed (int* first = starts)
            {
                var loop = new ScoreLoop(rows, first, starts.Length - 1, stride, width);
                Simd.Run(ref loop);
            }
        }

        Count = starts.Length - 1;
        return this;
    }

    /// <summary>Adds the sums of products of the columns: at least their lower triangle.</summary>
    public void AddProducts(double[] sums)
    {
        fixed (double* rows = values, target = sums)
        {
            var loop = new ProductLoop(rows, Count, stride, width, target);
            Simd.Run(ref loop);
        }
    }

    [MethodImpl(Simd.Hot)]
    private void SetColumn(int column, ReadOnlySpan<double> first, ReadOnlySpan<double> second)
    {
        fixed (double* rows = values, a = first, b = second)
        {
            double* target = rows + column;
            for (nint i = 0, step = stride; i < first.Length; i++, target += step)
            {
                *target = a[i] * b[i];
            }
        }
    }

    private readonly struct ScoreLoop(double* rows, int* starts, int subjects, int stride, int residual) : IVectorLoop
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            // A score overwrites a row that has been read, and the residuals' own column comes last.
            for (int s = 0; s < subjects; s++)
            {
                double* end = rows + (long)(starts[s + 1] - starts[0]) * stride;
                for (int column = 0; column <= residual; column += T.Count)
                {
                    T sum = 0;
                    for (double* row = rows + (long)(starts[s] - starts[0]) * stride; row < end; row += stride)
                    {
                        sum = T.MultiplyAdd(T.Load(row + column), row[residual], sum);
                    }

                    T.Store(rows + s * stride + column, sum);
                }
            }
        }
    }

    private readonly struct ProductLoop(double* rows, int count, int stride, int last, double* sums) : IVectorLoop
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            int step = stride;
            for (int j = 0; j <= last; j += Group)
            {
                for (int column = 0; column < j + Group; column += T.Count)
                {
                    double* target = sums + j * step + column;
                    T a = T.Load(target);
                    T b = T.Load(target + step);
                    T c = T.Load(target + 2 * step);
                    T d = T.Load(target + 3 * step);
                    for (double* row = rows, end = rows + (long)count * step; row < end; row += step)
                    {
                        T x = T.Load(row + column);
                        a = T.MultiplyAdd(x, row[j], a);
                        b = T.MultiplyAdd(x, row[j + 1], b);
                        c = T.MultiplyAdd(x, row[j + 2], c);
                        d = T.MultiplyAdd(x, row[j + 3], d);
                    }

                    T.Store(target, a);
                    T.Store(target + step, b);
                    T.Store(target + 2 * step, c);
                    T.Store(target + 3 * step, d);
                }
            }
        }
    }
}
