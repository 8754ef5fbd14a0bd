namespace BilateralModels.Numerics;

/// <summary>Arithmetic on whole strips. The last register may run past the count.</summary>
internal static unsafe class Strips
{
    private interface IOperation
    {
        T Apply<T>(T a, T b)
            where T : struct, ILanes<T>;
    }

    public static void Multiply(double* a, double* b, double* product, int count) => Run(default(Product), a, b, product, count);

    /// <summary>target = factor·source + constant.</summary>
    public static void Line(double* source, double factor, double constant, double* target, int count) =>
        Run(new Affine(factor, constant), source, source, target, count);

    /// <summary>target = a + factor·b.</summary>
    public static void Add(double* a, double factor, double* b, double* target, int count) => Run(new Sum(factor), a, b, target, count);

    /// <summary>target += factor·a·b.</summary>
    public static void AddProduct(double* target, double factor, double* a, double* b, int count)
    {
        var loop = new ProductLoop(target, factor, a, b, count);
        Simd.Run(ref loop);
    }

    /// <summary>target += factor·log(source).</summary>
    public static void AddLog(double* target, double factor, double* source, int count) =>
        Run(new LogSum(factor), target, source, target, count);

    /// <summary>Turns logs of shares into shares. One too small to count becomes 0, which keeps its products off the subnormals.</summary>
    public static void Exp(double* values, int count) => Run(default(Share), values, values, values, count);

    /// <summary>Sets values to 0 wherever a strip of tests is below a floor.</summary>
    public static void ClearBelow(double* values, double* tests, double floor, int count) =>
        Run(new Mask(floor), values, tests, values, count);

    [MethodImpl(Simd.Inline)]
    private static void Run<TOperation>(TOperation operation, double* a, double* b, double* result, int count)
        where TOperation : struct, IOperation
    {
        var loop = new Loop<TOperation>(operation, a, b, result, count);
        Simd.Run(ref loop);
    }

    private readonly struct Loop<TOperation>(TOperation operation, double* a, double* b, double* result, int count) : IVectorLoop
        where TOperation : struct, IOperation
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            TOperation step = operation;
            double* first = a;
            double* second = b;
            double* target = result;
            for (nint i = 0, end = count; i < end; i += T.Count)
            {
                T.Store(target + i, step.Apply(T.Load(first + i), T.Load(second + i)));
            }
        }
    }

    private readonly struct ProductLoop(double* result, double factor, double* a, double* b, int count) : IVectorLoop
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            T scale = factor;
            double* first = a;
            double* second = b;
            double* target = result;
            for (nint i = 0, end = count; i < end; i += T.Count)
            {
                T.Store(target + i, T.MultiplyAdd(T.Load(first + i) * scale, T.Load(second + i), T.Load(target + i)));
            }
        }
    }

    private readonly struct Product : IOperation
    {
        [MethodImpl(Simd.Inline)]
        public T Apply<T>(T a, T b)
            where T : struct, ILanes<T> => a * b;
    }

    private readonly struct Affine(double factor, double constant) : IOperation
    {
        [MethodImpl(Simd.Inline)]
        public T Apply<T>(T a, T b)
            where T : struct, ILanes<T> => T.MultiplyAdd(a, factor, constant);
    }

    private readonly struct Sum(double factor) : IOperation
    {
        [MethodImpl(Simd.Inline)]
        public T Apply<T>(T a, T b)
            where T : struct, ILanes<T> => T.MultiplyAdd(b, factor, a);
    }

    private readonly struct LogSum(double factor) : IOperation
    {
        [MethodImpl(Simd.Inline)]
        public T Apply<T>(T a, T b)
            where T : struct, ILanes<T> => T.MultiplyAdd(VectorMath.Log(T.Max(b, Tolerances.Least)), factor, a);
    }

    private readonly struct Share : IOperation
    {
        [MethodImpl(Simd.Inline)]
        public T Apply<T>(T a, T b)
            where T : struct, ILanes<T> => T.IfLess(a, -100, 0, VectorMath.Exp(a));
    }

    private readonly struct Mask(double floor) : IOperation
    {
        [MethodImpl(Simd.Inline)]
        public T Apply<T>(T a, T b)
            where T : struct, ILanes<T> => T.IfLess(b, floor, 0, a);
    }
}
