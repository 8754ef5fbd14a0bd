namespace BilateralModels.Numerics;

/// <summary>A register of doubles. Arithmetic written against it compiles once for each width.</summary>
internal unsafe interface ILanes<T>
    where T : struct, ILanes<T>
{
    static abstract int Count { get; }

    static abstract implicit operator T(double value);

    static abstract T operator +(T a, T b);

    static abstract T operator -(T a, T b);

    static abstract T operator *(T a, T b);

    static abstract T operator /(T a, T b);

    static abstract T Load(double* source);

    static abstract void Store(double* target, T value);

    /// <summary>a·b + c, fused where the processor can.</summary>
    static abstract T MultiplyAdd(T a, T b, T c);

    static abstract T Sqrt(T a);

    static abstract T Abs(T a);

    /// <summary>The smaller value. What it makes of NaN depends on the processor.</summary>
    static abstract T Min(T a, T b);

    static abstract T Max(T a, T b);

    static abstract T IfLess(T a, T b, T then, T otherwise);

    static abstract double Sum(T a);

    static abstract bool AnyLess(T a, T b);

    /// <summary>Moves the lowest twelve bits into the sign and exponent.</summary>
    static abstract T BitsToExponent(T a);

    /// <summary>Moves the sign and exponent into the lowest twelve bits of 2^52.</summary>
    static abstract T ExponentToBits(T a);
}
