namespace BilateralModels.Likelihoods;

/// <summary>A likelihood seen within the null space of a restriction, in orthonormal coordinates of that space.</summary>
internal sealed class RestrictedLikelihood(ILikelihood inner, Restriction restriction) : ILikelihood
{
    private readonly Matrix basis = Matrix.FromRows(restriction.Normals.Complement().Axes, inner.Size);
    private readonly double[] whole = new double[inner.Size];
    private readonly double[] wholeGradient = new double[inner.Size];
    private readonly Evaluation wholeResult = new(inner.Size);

    public int Size => basis.Rows;

    public double Subjects => inner.Subjects;

    public bool IsTall => inner.IsTall;

    public double Inexactness => inner.Inexactness;

    /// <summary>The coordinates of the nearest point of the space.</summary>
    public double[] Reduce(double[] point) => basis.Multiply(point);

    /// <summary>The whole point, in a buffer that the next call overwrites.</summary>
    public double[] Expand(double[] point)
    {
        restriction.Origin.CopyTo(whole, 0);
        basis.AddRows(point, whole);
        return whole;
    }

    public void Evaluate(double[] point, Evaluation result, bool information)
    {
        inner.Evaluate(Expand(point), wholeResult, information);
        result.Value = wholeResult.Value;
        result.Interior = wholeResult.Interior;
        result.HasInformation = information;
        basis.Multiply(wholeResult.Score, result.Score);

        // Only the bound fitters read these, and their restrictions leave the dependence coordinates as they are.
        basis.Multiply(wholeResult.Squares, result.Squares);
        if (information)
        {
            basis.Sandwich(wholeResult.Information, result.Information);
        }
    }

    public void FindConstraints(double[] point, double below, bool all, List<Constraint> found) =>
        inner.FindConstraints(Expand(point), below, all, found);

    public Matrix? Curvature(double[] point, IEnumerable<(long Constraint, double Multiplier)> constraints) =>
        inner.Curvature(Expand(point), constraints) is { } curvature ? basis.Sandwich(curvature) : null;

    public double Slack(long constraint, double[] point, double[] gradient)
    {
        double slack = inner.Slack(constraint, Expand(point), wholeGradient);
        basis.Multiply(wholeGradient, gradient);
        if (Vectors.Norm(gradient) < Tolerances.Cancellation * Vectors.Norm(wholeGradient))
        {
            // The restriction fixes this slack, and what is left of its gradient is rounding error.
            Array.Clear(gradient);
        }

        return slack;
    }
}
