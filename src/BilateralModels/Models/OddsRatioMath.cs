namespace BilateralModels.Models;

/// <summary>
/// Plackett's cells. The textbook root subtracts like terms, so each diagonal's smaller cell comes from the rationalised root,
/// in which every term is positive, and its larger cell from the gap that the margins fix.
/// </summary>
internal readonly unsafe struct OddsRatioMath : IModelMath
{
    public static bool TakesExponential => true;

    [MethodImpl(Simd.Inline)]
    public static void Equal<T>(
        T p, T q, T theta, out T none, out T single, out T both, out T bothSlope, out T aloneSlope, out T thetaSlope)
        where T : struct, ILanes<T>
    {
        T gap = T.Abs(q - p);
        T least = T.Min(p, q);
        T variance = p * q;
        T root = T.Sqrt(T.MultiplyAdd(theta * 4, variance, gap * gap));
        T share = (theta + theta) * least;
        T below = root + gap + share;
        T above = root + 1;
        T inverse = 1 / (below * above * root);
        T small = share * least * (above * root * inverse);
        T large = small + gap;
        single = (variance + variance) * (below * root * inverse);
        both = T.IfLess(p, q, small, large);
        none = T.IfLess(p, q, large, small);
        T scaled = theta * single;
        T overRoot = below * above * inverse;
        bothSlope = (both + scaled) * overRoot;
        aloneSlope = (none + scaled) * overRoot;
        thetaSlope = scaled * single * overRoot;
    }

    [MethodImpl(Simd.Inline)]
    public static void Unequal<T>(T p1, T q1, T p2, T q2, T theta, CellStrip cells, nint i)
        where T : struct, ILanes<T>
    {
        T along = q1 * q2 - p1 * p2;
        T across = p1 * q2 - q1 * p2;
        T gapAlong = T.Abs(along);
        T gapAcross = T.Abs(across);
        T scaledGap = theta * gapAcross;

        // The last term keeps a rate of exactly 0 or 1 from dividing 0 by 0.
        T root = T.Sqrt(along * along + scaledGap * scaledGap + (theta + theta) * (p1 * q1 + p2 * q2))
            + Tolerances.Underflow;
        T a = T.IfLess(along, 0, q1, p1);
        T b = T.IfLess(along, 0, q2, p2);
        T small = (theta + theta) * a * b / (gapAlong + theta * (a + b) + root);
        T both = T.IfLess(along, 0, small + gapAlong, small);
        T none = T.IfLess(along, 0, small, small + gapAlong);
        a = T.IfLess(across, 0, p1, q1);
        b = T.IfLess(across, 0, q2, p2);
        small = (a + a) * b / (scaledGap + a + b + root);
        T first = T.IfLess(across, 0, small, small + gapAcross);
        T second = T.IfLess(across, 0, small + gapAcross, small);
        T inverse = 1 / root;
        T scaledFirst = theta * first;
        T scaledSecond = theta * second;
        T.Store(cells.None + i, none);
        T.Store(cells.FirstOnly + i, first);
        T.Store(cells.SecondOnly + i, second);
        T.Store(cells.Both + i, both);
        T.Store(cells.BothSlope1 + i, (both + scaledSecond) * inverse);
        T.Store(cells.AloneSlope1 + i, (none + scaledFirst) * inverse);
        T.Store(cells.BothSlope2 + i, (both + scaledFirst) * inverse);
        T.Store(cells.AloneSlope2 + i, (none + scaledSecond) * inverse);
        T.Store(cells.ThetaSlope + i, scaledFirst * second * inverse);
    }
}
