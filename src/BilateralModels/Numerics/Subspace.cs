namespace BilateralModels.Numerics;

/// <summary>An orthonormal basis that grows a vector at a time, by Gram–Schmidt run twice.</summary>
internal sealed class Subspace(int size)
{
    private readonly List<double[]> axes = [];

    public int Size => size;

    public int Rank => axes.Count;

    public IReadOnlyList<double[]> Axes => axes;

    public static Subspace Of(int size, IEnumerable<double[]> vectors, double tolerance = Tolerances.Cancellation)
    {
        var subspace = new Subspace(size);
        foreach (double[] vector in vectors)
        {
            subspace.TryAdd(vector, tolerance);
        }

        return subspace;
    }

    /// <summary>The subspace of axes that are orthonormal already, and must keep their last digits.</summary>
    public static Subspace Exactly(int size, IEnumerable<double[]> orthonormal)
    {
        var subspace = new Subspace(size);
        subspace.axes.AddRange(orthonormal);
        return subspace;
    }

    /// <summary>
    /// The part of a vector outside the span. Its coordinates within the span are added to <paramref name="along"/>, if given.
    /// </summary>
    public double[] Residual(ReadOnlySpan<double> vector, Span<double> along = default)
    {
        double[] residual = vector.ToArray();
        for (int round = 0; round < 2; round++)
        {
            for (int k = 0; k < axes.Count; k++)
            {
                double part = Vectors.Dot(axes[k], residual);
                Vectors.AddScaled(residual, -part, axes[k]);
                if (!along.IsEmpty)
                {
                    along[k] += part;
                }
            }
        }

        return residual;
    }

    /// <summary>Adds the vector's direction, unless all but <paramref name="tolerance"/> of its length is in the span already.</summary>
    public bool TryAdd(ReadOnlySpan<double> vector, double tolerance = Tolerances.Cancellation)
    {
        if (axes.Count == size)
        {
            return false;
        }

        double[] residual = Residual(vector);
        double length = Vectors.Norm(residual);
        if (!(length > tolerance * Vectors.Norm(vector)))
        {
            return false;
        }

        Vectors.Scale(residual, 1 / length);
        axes.Add(residual);
        return true;
    }

    /// <summary>The length of a vector's part within the span.</summary>
    public double LengthWithin(ReadOnlySpan<double> vector)
    {
        double sum = 0;
        foreach (double[] axis in axes)
        {
            double part = Vectors.Dot(axis, vector);
            sum += part * part;
        }

        return Math.Sqrt(sum);
    }

    /// <summary>Whether a linear function changes along some direction of the span, by more than its axes may be off.</summary>
    public bool Moves(ReadOnlySpan<double> function) => LengthWithin(function) > Tolerances.Stray * Vectors.Norm(function);

    /// <summary>
    /// A basis of everything outside the span. It comes from the unit vectors in order, so trailing coordinates that the span
    /// does not touch stay last and unmixed.
    /// </summary>
    public Subspace Complement()
    {
        Subspace whole = Exactly(size, axes);
        for (int i = 0; i < size; i++)
        {
            // Some unit vector always has at least 1/√size of its length outside a span that is not yet whole.
            whole.TryAdd(Vectors.Unit(size, i), 0.5 / Math.Sqrt(size));
        }

        return Exactly(size, whole.axes.Skip(axes.Count));
    }
}
