namespace BilateralModels.Fitters;

/// <summary>The part of the dependence that a climb left on its way to an end of its range, which its working scale puts at ±∞.</summary>
/// <param name="Directions">The directions that move only the pairs which are as good as there.</param>
/// <param name="Divergence">One of them that takes all of those pairs further out, or zeros if none does.</param>
/// <param name="Point">The point, with those pairs far enough out to be at their limit and no further.</param>
internal sealed record EndlessDependence(IReadOnlyList<double[]> Directions, double[] Divergence, double[] Point)
{
    /// <summary>A climb ends near a corner and not on it, so a variance or an angle this small there is one that would be 0.</summary>
    public const double Corner = 1e-3;

    // A pair is as good as at its limit this far out, or when its cells move by this share of what they do at 0.
    private const double FarOut = 8, NegligibleEffect = 1e-5;

    // The standard error of a dependence that nothing holds back.
    private const double Unbounded = 100;

    // Beyond e^±32 the information's terms cancel to rounding error.
    private const double Limit = 32;

    public static EndlessDependence? AmongPairs(BilateralLikelihood likelihood, Solution solution)
    {
        ModelKernel model = likelihood.Model;
        int[] patterns = likelihood.Design.Matrix.DependencePatterns();
        Dictionary<int, (double[] Function, double Theta, bool IsAtLimit)> pairs = [];
        likelihood.VisitPairs(solution.Point, (row, first, second) =>
        {
            double[] function = pairs.TryGetValue(patterns[row], out var known) ? known.Function : likelihood.DependenceOf(row);
            double theta = Vectors.Dot(function, solution.Point);
            bool atLimit = IsAtLimit(theta, at => Math.Abs(model.Terms(first, second, at).ThetaSlope));
            pairs[patterns[row]] = (function, theta, atLimit && (known.Function is null || known.IsAtLimit));
        });

        // A correlation's distance from 1 is of the order of e^−2θ, so it is lost to rounding twice as soon.
        return Among(pairs.Values, solution, model.Scale.Link == DependenceLink.Atanh ? Limit / 2 : Limit);
    }

    /// <summary>The same for a likelihood whose pairs all share one dependence, which is its last coordinate.</summary>
    public static EndlessDependence? Find(ILikelihood likelihood, Solution solution)
    {
        double[] point = solution.Point;
        int last = likelihood.Size - 1;
        double InformationAt(double theta) =>
            Evaluation.At(likelihood, [.. point[..last], theta], information: true).Information[last, last];
        return solution.Uncertainty.IsVague || Math.Abs(point[last]) > Limit
            ? Among([(Vectors.Unit(point.Length, last), point[last], IsAtLimit(point[last], InformationAt))], solution, Limit)
            : null;
    }

    /// <summary>The solution with these dependences at the end of their range, such as odds ratios of 0 or ∞.</summary>
    /// <remarks>
    /// They follow the first <paramref name="width"/> coordinates. <paramref name="independent"/> gives the information that independent
    /// organs would have at a point.
    /// </remarks>
    public Solution Mark(Solution solution, ILikelihood likelihood, Separation? separation, int width, Func<double[], Matrix> independent)
    {
        // What seemed uninformed so far out was judged from rounding error, and is judged again.
        int size = Point.Length;
        IEnumerable<double[]> known = solution.Uncertainty.Flat?.Axes.SkipLast(solution.Uncertainty.Uninformed?.Rank ?? 0) ?? [];
        var undetermined = Subspace.Of(size, [.. known, .. separation?.Free.Axes ?? [], .. Directions], Tolerances.Stray);
        double[] divergence = solution.Divergence ?? new double[size];

        // The other parameters' covariance is that with these dependences fixed, however far along the climb left them.
        var uncertainty = Uncertainty.At(likelihood, Point, Evaluation.At(likelihood, Point, information: true), undetermined);
        IEnumerable<double[]> corners = Corners(width, independent(solution.Point), uncertainty.Covariance, undetermined);
        var held = Subspace.Of(size, [.. uncertainty.Fixed?.Axes ?? [], .. corners], Corner);
        return solution with
        {
            Divergence = Vectors.Plus(divergence, Math.Max(1, Vectors.Norm(divergence)), Divergence),
            Uncertainty = uncertainty with { Fixed = held },
            OnCorner = held.Rank > (uncertainty.Fixed?.Rank ?? 0),
            Convergence = solution.Convergence with { OnBoundary = true },
        };
    }

    /// <summary>
    /// The directions across the corners that the cells have at an infinite odds ratio. A maximum on one is fixed across it as by a
    /// constraint, so the variance there is next to nothing beside what independent organs would give.
    /// </summary>
    private static IEnumerable<double[]> Corners(int width, Matrix independent, Matrix covariance, Subspace undetermined)
    {
        var coefficients = Matrix.FromRows([.. Vectors.Units(covariance.Rows, ..width)], covariance.Rows);
        (double[] variances, Matrix axes) = Eigen.Of(coefficients.Sandwich(covariance));
        return variances
            .Select((variance, k) => (variance, axis: undetermined.Residual(coefficients.Transpose().Multiply(axes.Row(k)))))
            .Where(entry => Vectors.Norm(entry.axis) > 0.01 && entry.variance * independent.Quadratic(entry.axis) < Corner)
            .Select(entry => entry.axis);
    }

    private static bool IsAtLimit(double theta, Func<double, double> effect) =>
        Math.Abs(theta) > FarOut || effect(theta) < NegligibleEffect * effect(0);

    private static EndlessDependence? Among(
        IReadOnlyCollection<(double[] Function, double Theta, bool IsAtLimit)> pairs, Solution solution, double limit)
    {
        int size = solution.Point.Length;

        // A dependence that an edge pins at such an end is there too, though it has no variance.
        bool IsOut((double[] Function, double Theta, bool IsAtLimit) pair) => pair.IsAtLimit
            && (solution.Uncertainty.StandardError(pair.Function) > Unbounded || Math.Abs(pair.Theta) > Limit);
        var held = Subspace.Of(size, pairs.Where(pair => !IsOut(pair)).Select(pair => pair.Function), Tolerances.Stray);
        (double[] Function, double Theta)[] free =
        [
            .. pairs.Where(IsOut).Select(pair => (Function: held.Residual(pair.Function), pair.Theta))
                .Where(pair => Vectors.Norm(pair.Function) > Tolerances.Stray),
        ];
        if (free.Length == 0)
        {
            return null;
        }

        Polyhedron outward = new(size);
        double[] divergence = new double[size];
        double[] point = [.. solution.Point];
        Array.ForEach(free, pair => outward.Add(Vectors.Plus(new double[size], Math.Sign(pair.Theta), pair.Function), 1));
        bool exists = outward.Project(divergence, Tolerances.Cancellation, out _);
        var directions = Subspace.Of(size, free.Select(pair => pair.Function), Tolerances.Stray);
        if (directions.Rank == free.Length)
        {
            // Each can then be set by itself.
            Vectors.AddScaled(point, 1, new Restriction(
                size, free.Select(pair => (pair.Function, Math.CopySign(limit, pair.Theta) - pair.Theta))).Origin);
        }

        return new(directions.Axes, exists ? divergence : new double[size], point);
    }
}
