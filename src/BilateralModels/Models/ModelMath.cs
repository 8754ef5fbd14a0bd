namespace BilateralModels.Models;

internal readonly unsafe struct DonnerMath : IModelMath
{
    [MethodImpl(Simd.Inline)]
    public static void Equal<T>(
        T p, T q, T theta, out T none, out T single, out T both, out T bothSlope, out T aloneSlope, out T thetaSlope)
        where T : struct, ILanes<T>
    {
        thetaSlope = p * q;
        none = q * T.MultiplyAdd(theta, p, q);
        single = (1 - theta) * thetaSlope;
        both = p * T.MultiplyAdd(theta, q, p);
        T tilt = theta * 0.5 * (q - p);
        bothSlope = p + tilt;
        aloneSlope = q - tilt;
    }

    [MethodImpl(Simd.Inline)]
    public static void Unequal<T>(T p1, T q1, T p2, T q2, T theta, CellStrip cells, nint i)
        where T : struct, ILanes<T>
    {
        T variance1 = p1 * q1;
        T variance2 = p2 * q2;
        T thetaSlope = T.Sqrt(variance1 * variance2);
        T covariance = theta * thetaSlope;
        T tilt1 = covariance * (q1 - p1) / (variance1 + variance1);
        T tilt2 = covariance * (q2 - p2) / (variance2 + variance2);
        Covarying.Store(p1, q1, p2, q2, covariance, tilt1, tilt2, thetaSlope, cells, i);
    }
}

internal readonly unsafe struct RosnerMath : IModelMath
{
    [MethodImpl(Simd.Inline)]
    public static void Equal<T>(
        T p, T q, T theta, out T none, out T single, out T both, out T bothSlope, out T aloneSlope, out T thetaSlope)
        where T : struct, ILanes<T>
    {
        T tilt = (theta - 1) * p;
        thetaSlope = p * p;
        bothSlope = theta * p;
        aloneSlope = q - tilt;
        none = T.MultiplyAdd(tilt, p, q * q);
        single = p * aloneSlope;
        both = p * bothSlope;
    }

    [MethodImpl(Simd.Inline)]
    public static void Unequal<T>(T p1, T q1, T p2, T q2, T theta, CellStrip cells, nint i)
        where T : struct, ILanes<T>
    {
        T excess = theta - 1;
        Covarying.Store(p1, q1, p2, q2, excess * p1 * p2, excess * p2, excess * p1, p1 * p2, cells, i);
    }
}

internal readonly unsafe struct DallalMath : IModelMath
{
    [MethodImpl(Simd.Inline)]
    public static void Equal<T>(
        T p, T q, T theta, out T none, out T single, out T both, out T bothSlope, out T aloneSlope, out T thetaSlope)
        where T : struct, ILanes<T>
    {
        thetaSlope = p;
        single = (1 - theta) * p;
        none = q - single;
        both = theta * p;
        bothSlope = theta * 0.5;
        aloneSlope = 1 - bothSlope;
    }

    public static void Unequal<T>(T p1, T q1, T p2, T q2, T theta, CellStrip cells, nint i)
        where T : struct, ILanes<T> => throw new InvalidOperationException("Unequal rates are refused before a Dallal fit starts.");
}

internal readonly unsafe struct IndependenceMath : IModelMath
{
    [MethodImpl(Simd.Inline)]
    public static void Equal<T>(
        T p, T q, T theta, out T none, out T single, out T both, out T bothSlope, out T aloneSlope, out T thetaSlope)
        where T : struct, ILanes<T>
    {
        none = q * q;
        single = p * q;
        both = p * p;
        bothSlope = p;
        aloneSlope = q;
        thetaSlope = 0;
    }

    [MethodImpl(Simd.Inline)]
    public static void Unequal<T>(T p1, T q1, T p2, T q2, T theta, CellStrip cells, nint i)
        where T : struct, ILanes<T> => Covarying.Store<T>(p1, q1, p2, q2, 0, 0, 0, 0, cells, i);
}

/// <summary>Cells written as the independent ones plus a covariance, whose derivatives in the two rates are the tilts.</summary>
internal static unsafe class Covarying
{
    [MethodImpl(Simd.Inline)]
    public static void Store<T>(T p1, T q1, T p2, T q2, T covariance, T tilt1, T tilt2, T thetaSlope, CellStrip cells, nint i)
        where T : struct, ILanes<T>
    {
        T.Store(cells.None + i, q1 * q2 + covariance);
        T.Store(cells.FirstOnly + i, p1 * q2 - covariance);
        T.Store(cells.SecondOnly + i, q1 * p2 - covariance);
        T.Store(cells.Both + i, p1 * p2 + covariance);
        T.Store(cells.BothSlope1 + i, p2 + tilt1);
        T.Store(cells.AloneSlope1 + i, q2 - tilt1);
        T.Store(cells.BothSlope2 + i, p1 + tilt2);
        T.Store(cells.AloneSlope2 + i, q1 - tilt2);
        T.Store(cells.ThetaSlope + i, thetaSlope);
    }
}
