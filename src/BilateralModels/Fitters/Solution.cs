namespace BilateralModels.Fitters;

/// <summary>A maximum, in the likelihood's own unrestricted coordinates.</summary>
/// <param name="Point">The point. Under separation it is the finite part, to which <see cref="Divergence"/> is added without end.</param>
/// <param name="LogLikelihood">The value there.</param>
/// <param name="Score">The score there, which a restriction leaves nonzero.</param>
/// <param name="Uncertainty">The inverse of the whole information there.</param>
/// <param name="Convergence">How the climb ended.</param>
internal sealed record Solution(double[] Point, double LogLikelihood, double[] Score, Uncertainty Uncertainty, Convergence Convergence)
{
    /// <summary>The direction in which the maximum lies at infinity, or null.</summary>
    public double[]? Divergence { get; init; }

    /// <summary>The directions in which the data are separated, or null.</summary>
    public Subspace? Separated { get; init; }

    /// <summary>Whether the point lies on a corner of the cells, where the information differs from one side to the other.</summary>
    public bool OnCorner { get; init; }

    /// <summary>Under separation, the rows that are left when the separated organs are at their limit.</summary>
    public KernelRows? Remaining { get; init; }

    /// <summary>The other peaks that were met, or null if none was looked for.</summary>
    public double[][]? Rivals { get; init; }

    /// <summary>
    /// Whether a screen has shown that no other peak comes near, so that fits under a nearby restriction have none either.
    /// </summary>
    public bool StandsAlone { get; init; }

    /// <summary>Whether another peak is as high.</summary>
    public bool IsTied { get; init; }

    /// <summary>The directions in which the top is level although the expected information is not 0, or null.</summary>
    public Subspace? Ridge { get; init; }

    /// <summary>The value of a linear function of the point, which is infinite if it grows along the divergence.</summary>
    public double Estimate(ReadOnlySpan<double> function)
    {
        double drift = Divergence is null ? 0 : Vectors.Dot(function, Divergence);
        return drift != 0 && Math.Abs(drift) > Tolerances.Stray * Vectors.Norm(function) * Vectors.Norm(Divergence)
            ? drift * double.PositiveInfinity
            : Vectors.Dot(function, Point);
    }

    public bool IsSeparated(ReadOnlySpan<double> function) => Separated?.Moves(function) == true;

    /// <summary>The same solution, whose ending names the separated ones among some parameters.</summary>
    public Solution NamingSeparated(string[] names, Func<int, double[]> function) =>
        this with { Convergence = Convergence with { Separated = [.. names.Where((_, j) => IsSeparated(function(j)))] } };
}
