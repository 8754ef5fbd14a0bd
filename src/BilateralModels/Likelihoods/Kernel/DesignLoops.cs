namespace BilateralModels.Likelihoods;

/// <summary>
/// The stages of a pass that touch the covariates. They take columns four at a time, so widths are padded to a multiple of 4.
/// </summary>
internal static unsafe class DesignLoops
{
    public static int Padded(int width) => (width + 3) & ~3;

    /// <summary>
    /// Copies a block's part of an array to a strip, and pads it with its last value. A null array is all <paramref name="absent"/>.
    /// </summary>
    public static void Copy(double[]? source, double absent, Block block, double* strip)
    {
        var target = new Span<double>(strip, block.Count);
        if (source is null)
        {
            target.Fill(absent);
            return;
        }

        source.AsSpan(block.Start, block.Rows).CopyTo(target);
        for (int i = block.Rows; i < target.Length; i++)
        {
            target[i] = target[i - 1];
        }
    }

    /// <summary>Notes where a later block's outcomes and first columns lie, for the stages that fetch them ahead.</summary>
    public static void LookAhead(KernelRows design, Block block)
    {
        int slot = 0;
        void Note(double[]? column)
        {
            if (column is not null && slot < Block.AheadRuns)
            {
                block.Ahead[slot++] = (double*)Unsafe.AsPointer(ref column[block.Start]) + 2 * Simd.Rows;
            }
        }

        Note(design.Outcome);
        Note(design.Weight);
        foreach (double[]? column in design.First.Stored)
        {
            Note(column);
        }

        while (slot < Block.AheadRuns)
        {
            block.Ahead[slot++] = block.Ones;
        }
    }

    /// <summary>Brings an organ's covariates into the block, and computes its predictors on the way.</summary>
    public static void Pack(OrganColumns organ, double[] beta, Block block, double* packed, double* eta)
    {
        Copy(organ.Offset, 0, block, eta);
        double[]?[] columns = organ.Columns;
        for (int j = 0; j < beta.Length; j += 4, packed += 4 * Simd.Stride)
        {
            fixed (double* a = Column(j), b = Column(j + 1), c = Column(j + 2), d = Column(j + 3), factors = &beta[j])
            {
                var loop =
                    new PackLoop(Source(a, j), Source(b, j + 1), Source(c, j + 2), Source(d, j + 3), factors, packed, eta, block.Count);
                Simd.Run(ref loop);
            }
        }

        double[]? Column(int j) => j < columns.Length ? columns[j] : null;

        double* Source(double* column, int j)
        {
            if (column is null || block.Count == block.Rows)
            {
                return column is null ? block.Ones : column + block.Start;
            }

            // A ragged last register would read past the segment, so it is padded in place first.
            double* strip = packed + (j & 3) * Simd.Stride;
            Copy(columns[j], 0, block, strip);
            return strip;
        }
    }

    /// <summary>sums[j] += Σ left·column j.</summary>
    public static void AddProducts(double* left, double* columns, int width, int count, double* sums)
    {
        var loop = new RowLoop(left, columns, width, count, sums);
        Simd.Run(ref loop);
    }

    /// <summary>Adds the lower triangle of Σ (w·x + v·y)·xᵀ to a square matrix. <paramref name="v"/> may be null.</summary>
    public static void AddGram(double* w, double* x, double* v, double* y, int width, Block block, double* gram, int stride)
    {
        var loop = new GramLoop(w, x, v, y, width, block.Count, block.Spare, gram, stride);
        Simd.Run(ref loop);
    }

    /// <summary>Writes xᵀAx for each row, from the first rows and columns of a symmetric matrix.</summary>
    public static void Quadratic(Matrix a, double* x, int width, int count, double* target)
    {
        fixed (double* values = a.Values)
        {
            var loop = new QuadraticLoop(values, a.Columns, x, width, count, target);
            Simd.Run(ref loop);
        }
    }

    private readonly struct QuadraticLoop(double* a, int stride, double* x, int width, int count, double* target) : IVectorLoop
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            for (nint i = 0, end = count; i < end; i += T.Count)
            {
                T sum = 0;
                double* row = a;
                double* lanes = x + i;
                for (int j = 0; j < width; j++, row += stride)
                {
                    T own = T.Load(lanes + j * Simd.Stride);
                    T inner = own * (row[j] / 2);
                    for (int k = 0; k < j; k++)
                    {
                        inner = T.MultiplyAdd(T.Load(lanes + k * Simd.Stride), row[k], inner);
                    }

                    sum = T.MultiplyAdd(own, inner, sum);
                }

                T.Store(target + i, sum + sum);
            }
        }
    }

    private readonly struct PackLoop(double* a, double* b, double* c, double* d, double* beta, double* packed, double* eta, int count)
        : IVectorLoop
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            T b0 = beta[0];
            T b1 = beta[1];
            T b2 = beta[2];
            T b3 = beta[3];
            double* s0 = a;
            double* s1 = b;
            double* s2 = c;
            double* s3 = d;
            double* target = packed;
            double* sum = eta;
            for (nint i = 0, end = count; i < end; i += T.Count)
            {
                T x0 = T.Load(s0 + i);
                T x1 = T.Load(s1 + i);
                T x2 = T.Load(s2 + i);
                T x3 = T.Load(s3 + i);
                T.Store(target + i, x0);
                T.Store(target + i + Simd.Stride, x1);
                T.Store(target + i + 2 * Simd.Stride, x2);
                T.Store(target + i + 3 * Simd.Stride, x3);
                T.Store(sum + i,
                    T.MultiplyAdd(x3, b3, T.MultiplyAdd(x2, b2, T.MultiplyAdd(x1, b1, T.MultiplyAdd(x0, b0, T.Load(sum + i))))));
            }
        }
    }

    private readonly struct RowLoop(double* left, double* columns, int width, int count, double* sums) : IVectorLoop
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            double* row = left;
            for (int j = 0; j < width; j += 4)
            {
                double* x = columns + j * Simd.Stride;
                T s0 = 0;
                T s1 = 0;
                T s2 = 0;
                T s3 = 0;
                for (nint i = 0, end = count; i < end; i += T.Count)
                {
                    T u = T.Load(row + i);
                    s0 = T.MultiplyAdd(u, T.Load(x + i), s0);
                    s1 = T.MultiplyAdd(u, T.Load(x + i + Simd.Stride), s1);
                    s2 = T.MultiplyAdd(u, T.Load(x + i + 2 * Simd.Stride), s2);
                    s3 = T.MultiplyAdd(u, T.Load(x + i + 3 * Simd.Stride), s3);
                }

                Flush(sums + j, s0, s1, s2, s3);
            }
        }
    }

    private readonly struct GramLoop(
        double* w, double* x, double* v, double* y, int width, int count, double* left, double* gram, int stride)
        : IVectorLoop
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            nint end = count;
            double* rows = left;
            double* weight = w;
            for (int j = 0; j < width; j += 2)
            {
                double* own = x + j * Simd.Stride;
                for (nint i = 0; i < end; i += T.Count)
                {
                    T factor = T.Load(weight + i);
                    T.Store(rows + i, factor * T.Load(own + i));
                    T.Store(rows + i + Simd.Stride, factor * T.Load(own + i + Simd.Stride));
                }

                double* fellow = y + j * Simd.Stride;
                for (nint i = 0; v is not null && i < end; i += T.Count)
                {
                    T factor = T.Load(v + i);
                    T.Store(rows + i, T.MultiplyAdd(factor, T.Load(fellow + i), T.Load(rows + i)));
                    T.Store(rows + i + Simd.Stride,
                        T.MultiplyAdd(factor, T.Load(fellow + i + Simd.Stride), T.Load(rows + i + Simd.Stride)));
                }

                // Two rows by four columns fills the multiply-add units and still fits sixteen registers.
                for (int k = 0; k <= j; k += 4)
                {
                    double* right = x + k * Simd.Stride;
                    T a0 = 0;
                    T a1 = 0;
                    T a2 = 0;
                    T a3 = 0;
                    T b0 = 0;
                    T b1 = 0;
                    T b2 = 0;
                    T b3 = 0;
                    for (nint i = 0; i < end; i += T.Count)
                    {
                        T a = T.Load(rows + i);
                        T b = T.Load(rows + i + Simd.Stride);
                        T x0 = T.Load(right + i);
                        T x1 = T.Load(right + i + Simd.Stride);
                        T x2 = T.Load(right + i + 2 * Simd.Stride);
                        T x3 = T.Load(right + i + 3 * Simd.Stride);
                        a0 = T.MultiplyAdd(a, x0, a0);
                        b0 = T.MultiplyAdd(b, x0, b0);
                        a1 = T.MultiplyAdd(a, x1, a1);
                        b1 = T.MultiplyAdd(b, x1, b1);
                        a2 = T.MultiplyAdd(a, x2, a2);
                        b2 = T.MultiplyAdd(b, x2, b2);
                        a3 = T.MultiplyAdd(a, x3, a3);
                        b3 = T.MultiplyAdd(b, x3, b3);
                    }

                    Flush(gram + j * stride + k, a0, a1, a2, a3);
                    Flush(gram + (j + 1) * stride + k, b0, b1, b2, b3);
                }
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private static void Flush<T>(double* sums, T s0, T s1, T s2, T s3)
        where T : struct, ILanes<T>
    {
        sums[0] += T.Sum(s0);
        sums[1] += T.Sum(s1);
        sums[2] += T.Sum(s2);
        sums[3] += T.Sum(s3);
    }
}
