namespace BilateralModels.Groups;

/// <summary>The highest value of an unconditional tail, by branch and bound on its Bernstein form, which no peak can escape.</summary>
internal sealed class Supremum
{
    // The search ends when the supremum is known to both of these, which is past the last digit that a p-value prints.
    private const double Absolute = 2e-8, Relative = 1e-6;

    private readonly int size;
    private readonly double[] tails;
    private readonly double[] law;
    private readonly CellBox box;
    private readonly double? level;
    private readonly CancellationToken cancellation;

    /// <summary>Searches the box. Given a level, it stops as soon as it knows on which side of it the supremum lies.</summary>
    /// <param name="size">The number of subjects.</param>
    /// <param name="tails">The conditional tail for each of <see cref="Trinomial.All"/>.</param>
    /// <param name="box">Where to search.</param>
    /// <param name="start">A point in the box.</param>
    /// <param name="level">The level, or null for the supremum itself.</param>
    /// <param name="cancellation">Stops the search.</param>
    public Supremum(int size, double[] tails, CellBox box, CellPoint start, double? level, CancellationToken cancellation)
    {
        this.size = size;
        this.tails = tails;
        law = new double[tails.Length];
        this.box = box;
        this.level = level;
        this.cancellation = cancellation;
        Try(start);
        var whole = new BernsteinTriangle(size, tails);
        Explore(whole, whole.Ceiling());
    }

    /// <summary>The value at <see cref="At"/>.</summary>
    public double Value { get; private set; } = -1;

    public CellPoint At { get; private set; }

    /// <summary>How far above <see cref="Value"/> the supremum can be.</summary>
    public double Gap => Math.Max(0, Bound - Value);

    private double Bound { get; set; }

    private void Try(CellPoint point)
    {
        double value = Vectors.Dot(tails, point.Law(size, law));
        if (value > Value)
        {
            Value = value;
            At = point;
        }
    }

    private bool IsSettled(double ceiling) =>
        Value > level || ceiling <= level || ceiling <= Value + Math.Clamp(Relative * Value, Tolerances.Underflow, Absolute);

    private void Explore(BernsteinTriangle triangle, (double Value, CellPoint At) ceiling)
    {
        cancellation.ThrowIfCancellationRequested();
        (bool overlaps, (int Corner, double Share)? crossing) = box.Meet(triangle.Corners);
        if (overlaps && crossing is null && !IsSettled(ceiling.Value))
        {
            Try(ceiling.At);
        }

        if (!overlaps || IsSettled(ceiling.Value))
        {
            Bound = overlaps ? Math.Max(Bound, ceiling.Value) : Bound;
            triangle.Dispose();
            return;
        }

        (int corner, double share) = crossing ?? (triangle.Roughest(), 0.5);
        (BernsteinTriangle near, BernsteinTriangle far) = triangle.Split(corner, share);
        triangle.Dispose();
        (double Value, CellPoint At) a = near.Ceiling();
        (double Value, CellPoint At) b = far.Ceiling();
        bool nearFirst = a.Value >= b.Value;
        Explore(nearFirst ? near : far, nearFirst ? a : b);
        Explore(nearFirst ? far : near, nearFirst ? b : a);
    }
}
