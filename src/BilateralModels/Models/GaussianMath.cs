namespace BilateralModels.Models;

/// <summary>
/// The Gaussian copula's cells, with θ = atanh r. Each organ is turned so that its rarer response lies beyond a positive threshold, and
/// each small cell is then a sum or a mild difference of <see cref="NormalWedges"/>. Working from e^θ keeps the digits of 1 − |r|.
/// </summary>
internal readonly unsafe struct GaussianMath : IModelMath
{
    public static bool TakesExponential => true;

    [MethodImpl(Simd.Inline)]
    public static void Equal<T>(
        T p, T q, T theta, out T none, out T single, out T both, out T bothSlope, out T aloneSlope, out T thetaSlope)
        where T : struct, ILanes<T>
    {
        T rare = T.Min(p, q);
        T h = NormalWedges.Quantile(rare);
        T inverse = 1 / theta;
        NormalWedges.At(h, rare, h * inverse, out NormalWedges<T> wedges);
        T small = T.Min(wedges.Outer + wedges.Outer, rare);
        T large = small + T.Abs(q - p);
        T rest = 1 - wedges.Tail;
        single = T.Min(wedges.Inner + wedges.Inner, rare);
        both = T.IfLess(p, q, small, large);
        none = T.IfLess(p, q, large, small);
        bothSlope = T.IfLess(p, q, wedges.Tail, rest);
        aloneSlope = T.IfLess(p, q, rest, wedges.Tail);
        thetaSlope = (wedges.Density + wedges.Density) / (theta + inverse);
    }

    [MethodImpl(Simd.Hot)]
    public static void Unequal<T>(T p1, T q1, T p2, T q2, T theta, CellStrip cells, nint i)
        where T : struct, ILanes<T>
    {
        // Turning one organ alone changes the sign of r.
        T inverse = 1 / theta;
        T rare1 = T.Min(p1, q1);
        T rare2 = T.Min(p2, q2);
        T along = T.IfLess(p1, q1, T.IfLess(p2, q2, theta, inverse), T.IfLess(p2, q2, inverse, theta));
        Turned(T.Max(rare1, rare2), T.Min(rare1, rare2), along, out Corner<T> corner);

        // The chances of the rare response in one organ alone, and in its fellow given that it is at its own threshold.
        T only1 = T.IfLess(rare1, rare2, corner.Rarer, corner.Commoner);
        T only2 = T.IfLess(rare1, rare2, corner.Commoner, corner.Rarer);
        T with1 = T.IfLess(rare1, rare2, corner.WithRarer, corner.WithCommoner);
        T with2 = T.IfLess(rare1, rare2, corner.WithCommoner, corner.WithRarer);
        T without1 = T.IfLess(rare1, rare2, corner.WithoutRarer, 1 - corner.WithCommoner);
        T without2 = T.IfLess(rare1, rare2, 1 - corner.WithCommoner, corner.WithoutRarer);
        T joint = corner.Joint;
        T neither = joint + (1 - rare1 - rare2);
        T.Store(cells.Both + i, T.IfLess(p1, q1, T.IfLess(p2, q2, joint, only1), T.IfLess(p2, q2, only2, neither)));
        T.Store(cells.FirstOnly + i, T.IfLess(p1, q1, T.IfLess(p2, q2, only1, joint), T.IfLess(p2, q2, neither, only2)));
        T.Store(cells.SecondOnly + i, T.IfLess(p1, q1, T.IfLess(p2, q2, only2, neither), T.IfLess(p2, q2, joint, only1)));
        T.Store(cells.None + i, T.IfLess(p1, q1, T.IfLess(p2, q2, neither, only2), T.IfLess(p2, q2, only1, joint)));
        T.Store(cells.BothSlope1 + i, T.IfLess(p2, q2, with1, without1));
        T.Store(cells.AloneSlope1 + i, T.IfLess(p2, q2, without1, with1));
        T.Store(cells.BothSlope2 + i, T.IfLess(p1, q1, with2, without2));
        T.Store(cells.AloneSlope2 + i, T.IfLess(p1, q1, without2, with2));
        T.Store(cells.ThetaSlope + i, (corner.Density + corner.Density) / (theta + inverse));
    }

    [MethodImpl(Simd.Hot)]
    private static void Turned<T>(T commoner, T rarer, T along, out Corner<T> corner)
        where T : struct, ILanes<T>
    {
        // Each organ's threshold, and how far the other's lies from its mean given that one. Only the second can be negative.
        T h = NormalWedges.Quantile(commoner);
        T k = T.Max(h, NormalWedges.Quantile(rarer));
        T mean = (k + h) * 0.5 / along;
        T gap = (k - h) * 0.5 * along;
        T fromRarer = mean - gap;
        NormalWedges.At(h, commoner, mean + gap, out NormalWedges<T> first);
        NormalWedges.At(k, rarer, T.Abs(fromRarer), out NormalWedges<T> second);
        T wide = T.MultiplyAdd(rarer, 0.5, second.Inner);
        T excess = commoner - rarer;
        T alone = T.IfLess(
            first.Inner,
            first.Outer,
            T.MultiplyAdd(excess, -0.5, first.Inner + T.IfLess(fromRarer, 0, 0 - second.Inner, second.Inner)),
            T.IfLess(fromRarer, 0, second.Outer, wide) - first.Outer);
        corner.Joint = T.Min(first.Outer + T.IfLess(fromRarer, 0, wide, second.Outer), rarer);

        // Rounding must not leave a cell far smaller than its slope, which would read as an edge.
        corner.Rarer = T.Min(T.Max(alone, first.Density * Tolerances.Stray / (along + 1 / along)), rarer);
        corner.Commoner = corner.Rarer + excess;
        corner.WithCommoner = first.Tail;
        corner.WithRarer = T.IfLess(fromRarer, 0, 1 - second.Tail, second.Tail);
        corner.WithoutRarer = T.IfLess(fromRarer, 0, second.Tail, 1 - second.Tail);
        corner.Density = first.Density;
    }

    /// <summary>The chances of the rare response in both organs or in one alone, and in the fellow of an organ at its threshold.</summary>
    private struct Corner<T>
    {
        public T Joint, Rarer, Commoner, WithRarer, WithoutRarer, WithCommoner, Density;
    }
}
