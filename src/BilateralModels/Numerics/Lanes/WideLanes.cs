using System.Runtime.Intrinsics;

namespace BilateralModels.Numerics;

/// <summary>Eight doubles, for AVX-512.</summary>
[method: MethodImpl(Simd.Inline)]
internal readonly unsafe struct WideLanes(Vector512<double> value) : ILanes<WideLanes>
{
    public readonly Vector512<double> Value = value;

    public static int Count => 8;

    [MethodImpl(Simd.Inline)]
    public static implicit operator WideLanes(double value) => new(Vector512.Create(value));

    [MethodImpl(Simd.Inline)]
    public static WideLanes operator +(WideLanes a, WideLanes b) => new(a.Value + b.Value);

    [MethodImpl(Simd.Inline)]
    public static WideLanes operator -(WideLanes a, WideLanes b) => new(a.Value - b.Value);

    [MethodImpl(Simd.Inline)]
    public static WideLanes operator *(WideLanes a, WideLanes b) => new(a.Value * b.Value);

    [MethodImpl(Simd.Inline)]
    public static WideLanes operator /(WideLanes a, WideLanes b) => new(a.Value / b.Value);

    [MethodImpl(Simd.Inline)]
    public static WideLanes Load(double* source) => new(Vector512.Load(source));

    [MethodImpl(Simd.Inline)]
    public static void Store(double* target, WideLanes value) => value.Value.Store(target);

    [MethodImpl(Simd.Inline)]
    public static WideLanes MultiplyAdd(WideLanes a, WideLanes b, WideLanes c) =>
        new(Vector512.MultiplyAddEstimate(a.Value, b.Value, c.Value));

    [MethodImpl(Simd.Inline)]
    public static WideLanes Sqrt(WideLanes a) => new(Vector512.Sqrt(a.Value));

    [MethodImpl(Simd.Inline)]
    public static WideLanes Abs(WideLanes a) => new(Vector512.Abs(a.Value));

    [MethodImpl(Simd.Inline)]
    public static WideLanes Min(WideLanes a, WideLanes b) => new(Vector512.MinNative(a.Value, b.Value));

    [MethodImpl(Simd.Inline)]
    public static WideLanes Max(WideLanes a, WideLanes b) => new(Vector512.MaxNative(a.Value, b.Value));

    [MethodImpl(Simd.Inline)]
    public static WideLanes IfLess(WideLanes a, WideLanes b, WideLanes then, WideLanes otherwise) =>
        new(Vector512.ConditionalSelect(Vector512.LessThan(a.Value, b.Value), then.Value, otherwise.Value));

    [MethodImpl(Simd.Inline)]
    public static double Sum(WideLanes a) => Vector512.Sum(a.Value);

    [MethodImpl(Simd.Inline)]
    public static bool AnyLess(WideLanes a, WideLanes b) => Vector512.LessThanAny(a.Value, b.Value);

    [MethodImpl(Simd.Inline)]
    public static WideLanes BitsToExponent(WideLanes a) => new((a.Value.As<double, ulong>() << 52).As<ulong, double>());

    [MethodImpl(Simd.Inline)]
    public static WideLanes ExponentToBits(WideLanes a) =>
        new((a.Value.As<double, ulong>() >>> 52).As<ulong, double>() | Vector512.Create(VectorMath.TwoTo52));
}
