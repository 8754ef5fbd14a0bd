namespace BilateralModels.Likelihoods;

/// <summary>Linear equations on a likelihood's coordinates, kept as orthonormal normals and the solution nearest to 0.</summary>
internal sealed class Restriction
{
    /// <summary>Equations rows·point = values. A row that depends on those before it is taken to agree with them.</summary>
    public Restriction(int size, IEnumerable<(double[] Row, double Value)> equations)
    {
        Normals = new Subspace(size);
        Origin = new double[size];
        foreach ((double[] row, double value) in equations)
        {
            if (Normals.TryAdd(row, 10 * Tolerances.LastDigit))
            {
                double[] axis = Normals.Axes[^1];
                Vectors.AddScaled(Origin, (value - Vectors.Dot(row, Origin)) / Vectors.Dot(row, axis), axis);
            }
        }
    }

    public Subspace Normals { get; }

    public double[] Origin { get; }

    public int Rank => Normals.Rank;

    public static Restriction Fix(double[] row, double value) => new(row.Length, [(row, value)]);

    /// <summary>The equations of <paramref name="restriction"/>, if any, and further ones.</summary>
    public static Restriction Join(Restriction? restriction, int size, IEnumerable<(double[] Row, double Value)> more) =>
        new(size, [.. restriction?.Normals.Axes.Select(axis => (axis, Vectors.Dot(axis, restriction.Origin))) ?? [], .. more]);

    /// <summary>The same equations in other coordinates, from which a matrix gives these.</summary>
    public Restriction After(Matrix map) =>
        new(map.Columns, Normals.Axes.Select(axis => (map.Transpose().Multiply(axis), Vectors.Dot(axis, Origin))));

    /// <summary>Whether any equation involves a coordinate from <paramref name="first"/> on.</summary>
    public bool Touches(int first) => Normals.Axes.Any(axis => Vectors.Norm(axis.AsSpan(first)) > 0);
}
