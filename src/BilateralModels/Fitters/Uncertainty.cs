namespace BilateralModels.Fitters;

/// <summary>
/// The limit of the inverse information at a point: 0 across the constraints that it touches, and unbounded where the data say nothing.
/// </summary>
/// <param name="Covariance">The covariance of what is estimable. Along flat directions it holds nothing.</param>
/// <param name="Fixed">The normals of the touching constraints, or null in the interior.</param>
/// <param name="Flat">The directions in which the data do not determine the point, or null.</param>
internal sealed record Uncertainty(Matrix Covariance, Subspace? Fixed, Subspace? Flat)
{
    /// <summary>A variance above this, in scaled coordinates, may belong to a coefficient on its way to infinity.</summary>
    public const double VagueVariance = 1000;

    /// <summary>An information this small, in scaled coordinates, is a standard error of 30,000 on the linear predictor.</summary>
    public const double NoInformation = 1e-9;

    /// <summary>The flat directions whose information was too small to invert, or null.</summary>
    public Subspace? Uninformed { get; private init; }

    /// <summary>Each parameter's degrees of freedom, if the model states them and no sandwich estimates them. Otherwise null.</summary>
    public double[]? StatedDegrees { get; private init; }

    /// <summary>Whether the data say nothing, or next to nothing, in some direction.</summary>
    public bool IsVague => Flat is not null || Covariance.LargestDiagonal() > VagueVariance;

    /// <summary>The flat directions in which a sandwich has no meat, or null.</summary>
    public Subspace? Collapsed { get; init; }

    /// <summary>Whether a sandwich has too few clusters for its meat to show where it has none.</summary>
    public bool LacksRank { get; private init; }

    /// <summary>
    /// The degrees of freedom with which the covariance of some linear functions is estimated, which need not be whole. Null stands for
    /// infinitely many.
    /// </summary>
    public Func<IReadOnlyList<double[]>, double>? Degrees { get; init; }

    /// <summary>Where those come from, if they depend on the functions.</summary>
    public Satterthwaite? Satterthwaite { get; init; }

    /// <summary>
    /// Inverts the information of an evaluation. The likelihood is known to be constant in the unidentified directions. With those come the
    /// pinned ones: the normals of touching constraints that the likelihood itself does not know.
    /// </summary>
    public static Uncertainty At(
        ILikelihood likelihood, double[] point, Evaluation at, Subspace? unidentified = null, double[][]? pinned = null)
    {
        int size = point.Length;
        if (at.Interior && unidentified is null && Invert(at.Information) is { } inverse)
        {
            return new(inverse, null, null);
        }

        List<Constraint> touching = [];
        likelihood.FindConstraints(point, Constraint.Touching, all: true, touching);
        var constraints = Subspace.Of(size, pinned ?? []);
        foreach (Constraint constraint in touching)
        {
            constraints.TryAdd(Tangent.At(likelihood, constraint.Id, point).Gradient, Tolerances.Stray);
        }

        Matrix free =
            Matrix.FromRows(
                Subspace.Of(size, [.. constraints.Axes, .. unidentified?.Axes ?? []], Tolerances.Stray).Complement().Axes, size);
        Matrix within = free.Sandwich(at.Information);
        var uninformed = new Subspace(size);
        Matrix? reduced = Invert(within);
        if (reduced is null)
        {
            (double[] values, Matrix vectors) = Eigen.Of(within);
            reduced = new Matrix(free.Rows, free.Rows);
            for (int k = 0; k < values.Length; k++)
            {
                if (values[k] > NoInformation + Tolerances.LastDigit * within.LargestDiagonal())
                {
                    reduced.AddOuter(1 / values[k], vectors.Row(k));
                }
                else
                {
                    uninformed.TryAdd(free.Transpose().Multiply(vectors.Row(k)));
                }
            }
        }

        var flat = Subspace.Of(size, [.. unidentified?.Axes ?? [], .. uninformed.Axes]);
        return new(free.Transpose().Sandwich(reduced), constraints.Rank > 0 ? constraints : null, flat.Rank > 0 ? flat : null)
        {
            Uninformed = uninformed,
        };
    }

    /// <summary>The same, with degrees of freedom that the model states for each of the parameters in the rows of a matrix.</summary>
    public Uncertainty WithStatedDegrees(double[] degrees, Matrix functions) =>
        this with { StatedDegrees = degrees, Degrees = new ParameterDegrees(degrees, functions, Covariance).Of };

    /// <summary>Whether a linear function of the point changes along a flat direction.</summary>
    public bool IsUndetermined(ReadOnlySpan<double> function) => Flat?.Moves(function) == true;

    public double StandardError(ReadOnlySpan<double> function)
    {
        if (IsUndetermined(function))
        {
            return double.PositiveInfinity;
        }

        // Scaling first keeps the square of a function in extreme units in range.
        double largest = 0;
        foreach (double value in function)
        {
            largest = Math.Max(largest, Math.Abs(value));
        }

        if (largest == 0 || (Fixed is not null && Vectors.Norm(Fixed.Residual(function)) <= Tolerances.Stray * Vectors.Norm(function)))
        {
            return 0;
        }

        Span<double> scaled = stackalloc double[function.Length];
        Vectors.AddScaled(scaled, 1 / largest, function);
        return largest * Math.Sqrt(Math.Max(0, Covariance.Quadratic(scaled)));
    }

    /// <summary>The covariance of linear functions. What is undetermined has an infinite variance and NaN covariances.</summary>
    public double[,] CovarianceOf(double[][] functions)
    {
        Matrix covariance = Matrix.FromRows(functions, Covariance.Rows).Sandwich(Covariance);
        for (int i = 0; i < functions.Length; i++)
        {
            double error = StandardError(functions[i]);
            for (int j = 0; j < functions.Length && error is 0 or double.PositiveInfinity; j++)
            {
                covariance[i, j] = covariance[j, i] = error == 0 || i == j ? error : double.NaN;
            }
        }

        return covariance.ToArray();
    }

    /// <summary>The least that a score's uninformed part adds to its statistic.</summary>
    public double UninformedStatistic(double[] score) =>
        Uninformed?.LengthWithin(score) is > 100 * Tolerances.Stray and var part ? part * part / NoInformation : 0;

    /// <summary>Whether every combination of some orthonormal functions can still vary within the constraints.</summary>
    public bool LeavesFree(Subspace functions) =>
        Fixed is null
        || Subspace.Of(functions.Size, [.. Fixed.Axes, .. functions.Axes], Tolerances.Stray).Rank == Fixed.Rank + functions.Rank;

    /// <summary>The same, with some more directions taken as undetermined.</summary>
    public Uncertainty Without(Subspace? directions) => directions is not { Rank: > 0 } ? this
        : this with { Flat = Subspace.Of(directions.Size, [.. Flat?.Axes ?? [], .. directions.Axes], Tolerances.Stray) };

    /// <summary>The same, with some more directions in which a sandwich has no meat.</summary>
    public Uncertainty Collapsing(Subspace directions) => directions.Rank == 0 ? this : Without(directions) with
    {
        Collapsed = Subspace.Of(directions.Size, [.. Collapsed?.Axes ?? [], .. directions.Axes], Tolerances.Stray),
    };

    /// <summary>The sandwich of the subjects' scores, which follows the frame's survey design if it has one.</summary>
    public Uncertainty Sandwich(SubjectScores scores, ModelFrame frame)
    {
        if (frame.Survey is not { } survey)
        {
            return Sandwich(scores.OuterProducts());
        }

        var totals = new SurveyTotals(survey, scores.Map.Columns, scores.Map);
        scores.Visit((row, score) => frame.AddScore(totals, scores.Rows.Origin![row], score));
        return Sandwich(totals.Covariance(), totals.MostRank) with { Degrees = _ => survey.DegreesOfFreedom };
    }

    /// <summary>
    /// The same constraints around another meat. Where the subjects that decide a value leave no residual, as a level's only subject does,
    /// the meat has nothing, and would pass that value off as certain. It is undetermined instead.
    /// </summary>
    /// <remarks>A design of few clusters allows only so much rank, and what the meat lacks for that reason alone marks nothing.</remarks>
    public Uncertainty Sandwich(Matrix meat, int mostRank = int.MaxValue)
    {
        Uncertainty sandwich = this with { Covariance = Covariance.Sandwich(meat) };

        // Nearly always the sandwich exceeds a trace of its bread in every direction, which one factorisation shows.
        var margin = Matrix.Of(meat.Rows, Vectors.Plus(sandwich.Covariance.Values, -Tolerances.Cancellation, Covariance.Values));
        if (new Cholesky(meat.Rows).TryFactor(margin, Tolerances.Pivot))
        {
            return sandwich;
        }

        (double[] variances, Matrix axes) = Eigen.Of(Covariance);
        var root = Matrix.FromRows(
            [
                .. variances.Index().Where(axis => axis.Item > Tolerances.Rounding * variances.Max())
                    .Select(axis => Vectors.Plus(new double[meat.Rows], Math.Sqrt(axis.Item), axes.Row(axis.Index))),
            ],
            meat.Rows);
        (double[] shares, Matrix within) = Eigen.Of(root.Sandwich(meat));
        var collapsed = Subspace.Of(meat.Rows, shares.Index().Where(share => share.Item < Tolerances.Cancellation)
            .Select(share => root.Transpose().Multiply(within.Row(share.Index))));
        return shares.Length - collapsed.Rank >= Math.Max(1, mostRank)
            ? sandwich with { LacksRank = true } : sandwich.Without(collapsed) with { Collapsed = collapsed };
    }

    private static Matrix? Invert(Matrix information)
    {
        var cholesky = new Cholesky(information.Rows);
        Matrix? inverse = cholesky.TryFactor(information, Tolerances.Pivot) ? cholesky.Inverse() : null;
        return inverse is not null && inverse.LargestDiagonal() < 0.1 / NoInformation ? inverse : null;
    }
}
