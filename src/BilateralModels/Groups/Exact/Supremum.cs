namespace BilateralModels.Groups;

/// <summary>The highest value of an unconditional tail, by branch and bound on its Bernstein form, which no peak can escape.</summary>
/// <remarks>
/// There is a conditional tail for each of <see cref="Trinomial.All"/> of so many subjects. Given a level, the search of the box stops as
/// soon as it knows on which side the supremum lies.
/// </remarks>
internal sealed class Supremum(int size, double[] tails, CellBox box, double? level, CancellationToken cancellation)
{
    // The search ends when the supremum is known to both of these, which is past the last digit that a p-value prints.
    private const double Absolute = 2e-8, Relative = 1e-6;

    private readonly double[] law = new double[tails.Length];

    /// <summary>The value at <see cref="At"/>.</summary>
    public double Value { get; private set; } = -1;

    public CellPoint At { get; private set; }

    /// <summary>How far above <see cref="Value"/> the supremum can be.</summary>
    public double Gap => Math.Max(0, Bound - Value);

    private double Bound { get; set; }

    /// <summary>Searches the box from a point in it.</summary>
    public Supremum From(CellPoint start)
    {
        Try(start);
        var whole = new BernsteinTriangle(size, tails);
        Explore(whole, whole.UpperBound());
        return this;
    }

    private void Try(CellPoint point)
    {
        double value = Vectors.Dot(tails, point.Law(size, law));
        if (value > Value)
        {
            Value = value;
            At = point;
        }
    }

    private bool IsSettled(double bound) =>
        Value > level || bound <= level || bound <= Value + Math.Clamp(Relative * Value, Tolerances.Underflow, Absolute);

    private void Explore(BernsteinTriangle triangle, (double Value, CellPoint At) bound)
    {
        cancellation.ThrowIfCancellationRequested();
        (bool overlaps, (int Corner, double Share)? crossing) = box.Meet(triangle.Corners);
        if (overlaps && crossing is null && !IsSettled(bound.Value))
        {
            Try(bound.At);
        }

        if (!overlaps || IsSettled(bound.Value))
        {
            Bound = overlaps ? Math.Max(Bound, bound.Value) : Bound;
            triangle.Dispose();
            return;
        }

        (int corner, double share) = crossing ?? (triangle.Roughest(), 0.5);
        (BernsteinTriangle near, BernsteinTriangle far) = triangle.Split(corner, share);
        triangle.Dispose();
        (double Value, CellPoint At) a = near.UpperBound();
        (double Value, CellPoint At) b = far.UpperBound();
        bool nearFirst = a.Value >= b.Value;
        Explore(nearFirst ? near : far, nearFirst ? a : b);
        Explore(nearFirst ? far : near, nearFirst ? b : a);
    }
}
