namespace BilateralModels.Numerics;

/// <summary>The runtime's own vector: four doubles with AVX2, two with SSE or on Arm.</summary>
[method: MethodImpl(Simd.Inline)]
internal readonly unsafe struct PortableLanes(Vector<double> value) : ILanes<PortableLanes>
{
    public readonly Vector<double> Value = value;

    public static int Count => Vector<double>.Count;

    [MethodImpl(Simd.Inline)]
    public static implicit operator PortableLanes(double value) => new(Vector.Create(value));

    [MethodImpl(Simd.Inline)]
    public static PortableLanes operator +(PortableLanes a, PortableLanes b) => new(a.Value + b.Value);

    [MethodImpl(Simd.Inline)]
    public static PortableLanes operator -(PortableLanes a, PortableLanes b) => new(a.Value - b.Value);

    [MethodImpl(Simd.Inline)]
    public static PortableLanes operator *(PortableLanes a, PortableLanes b) => new(a.Value * b.Value);

    [MethodImpl(Simd.Inline)]
    public static PortableLanes operator /(PortableLanes a, PortableLanes b) => new(a.Value / b.Value);

    [MethodImpl(Simd.Inline)]
    public static PortableLanes Load(double* source) => new(Vector.Load(source));

    [MethodImpl(Simd.Inline)]
    public static void Store(double* target, PortableLanes value) => value.Value.Store(target);

    [MethodImpl(Simd.Inline)]
    public static PortableLanes MultiplyAdd(PortableLanes a, PortableLanes b, PortableLanes c) =>
        new(Vector.MultiplyAddEstimate(a.Value, b.Value, c.Value));

    [MethodImpl(Simd.Inline)]
    public static PortableLanes Sqrt(PortableLanes a) => new(Vector.SquareRoot(a.Value));

    [MethodImpl(Simd.Inline)]
    public static PortableLanes Abs(PortableLanes a) => new(Vector.Abs(a.Value));

    [MethodImpl(Simd.Inline)]
    public static PortableLanes Min(PortableLanes a, PortableLanes b) => new(Vector.MinNative(a.Value, b.Value));

    [MethodImpl(Simd.Inline)]
    public static PortableLanes Max(PortableLanes a, PortableLanes b) => new(Vector.MaxNative(a.Value, b.Value));

    [MethodImpl(Simd.Inline)]
    public static PortableLanes IfLess(PortableLanes a, PortableLanes b, PortableLanes then, PortableLanes otherwise) =>
        new(Vector.ConditionalSelect(Vector.LessThan(a.Value, b.Value), then.Value, otherwise.Value));

    [MethodImpl(Simd.Inline)]
    public static double Sum(PortableLanes a) => Vector.Sum(a.Value);

    [MethodImpl(Simd.Inline)]
    public static bool AnyLess(PortableLanes a, PortableLanes b) => Vector.LessThanAny(a.Value, b.Value);

    [MethodImpl(Simd.Inline)]
    public static PortableLanes BitsToExponent(PortableLanes a) => new((a.Value.As<double, ulong>() << 52).As<ulong, double>());

    [MethodImpl(Simd.Inline)]
    public static PortableLanes ExponentToBits(PortableLanes a) =>
        new((a.Value.As<double, ulong>() >>> 52).As<ulong, double>() | Vector.Create(VectorMath.TwoTo52));
}
