namespace BilateralModels.Numerics;

/// <summary>One double, so that scalar callers share the vector arithmetic.</summary>
[method: MethodImpl(Simd.Inline)]
internal readonly unsafe struct OneLane(double value) : ILanes<OneLane>
{
    public readonly double Value = value;

    public static int Count => 1;

    [MethodImpl(Simd.Inline)]
    public static implicit operator OneLane(double value) => new(value);

    [MethodImpl(Simd.Inline)]
    public static OneLane operator +(OneLane a, OneLane b) => new(a.Value + b.Value);

    [MethodImpl(Simd.Inline)]
    public static OneLane operator -(OneLane a, OneLane b) => new(a.Value - b.Value);

    [MethodImpl(Simd.Inline)]
    public static OneLane operator *(OneLane a, OneLane b) => new(a.Value * b.Value);

    [MethodImpl(Simd.Inline)]
    public static OneLane operator /(OneLane a, OneLane b) => new(a.Value / b.Value);

    [MethodImpl(Simd.Inline)]
    public static OneLane Load(double* source) => new(*source);

    [MethodImpl(Simd.Inline)]
    public static void Store(double* target, OneLane value) => *target = value.Value;

    [MethodImpl(Simd.Inline)]
    public static OneLane MultiplyAdd(OneLane a, OneLane b, OneLane c) =>
        new(double.MultiplyAddEstimate(a.Value, b.Value, c.Value));

    [MethodImpl(Simd.Inline)]
    public static OneLane Sqrt(OneLane a) => new(Math.Sqrt(a.Value));

    [MethodImpl(Simd.Inline)]
    public static OneLane Abs(OneLane a) => new(double.Abs(a.Value));

    [MethodImpl(Simd.Inline)]
    public static OneLane Min(OneLane a, OneLane b) => new(double.MinNative(a.Value, b.Value));

    [MethodImpl(Simd.Inline)]
    public static OneLane Max(OneLane a, OneLane b) => new(double.MaxNative(a.Value, b.Value));

    [MethodImpl(Simd.Inline)]
    public static OneLane IfLess(OneLane a, OneLane b, OneLane then, OneLane otherwise) => a.Value < b.Value ? then : otherwise;

    [MethodImpl(Simd.Inline)]
    public static double Sum(OneLane a) => a.Value;

    [MethodImpl(Simd.Inline)]
    public static bool AnyLess(OneLane a, OneLane b) => a.Value < b.Value;

    [MethodImpl(Simd.Inline)]
    public static OneLane BitsToExponent(OneLane a) =>
        new(BitConverter.UInt64BitsToDouble(BitConverter.DoubleToUInt64Bits(a.Value) << 52));

    [MethodImpl(Simd.Inline)]
    public static OneLane ExponentToBits(OneLane a) => new(VectorMath.TwoTo52 + (BitConverter.DoubleToUInt64Bits(a.Value) >>> 52));
}
