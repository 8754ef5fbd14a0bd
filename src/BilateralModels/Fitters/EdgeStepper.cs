namespace BilateralModels.Fitters;

/// <summary>
/// Newton steps within the valid region, by sequential quadratic programming. The curvature is that of the Lagrangian, found by
/// differences of the analytic score. Each step solves a quadratic model against the nearby constraints, and is then bent back onto them,
/// so every iterate is valid and a maximum on the edge is reached exactly.
/// </summary>
internal sealed class EdgeStepper(Climb climb) : IStepper
{
    /// <summary>
    /// Below this many standard errors from the maximum, a step that no longer helps has met the noise of the differences.
    /// </summary>
    public const double NoiseFloor = 1e-4;

    // These differences are one-sided, so their step is shorter than a central one's. On a sharp ridge it shrinks further.
    private const double Difference = Tolerances.Difference / 10, LeastShrink = 1e-7;

    // Newton's method needs about ten steps where its curvature is right.
    private const int MostDirectSteps = 25;

    private readonly ILikelihood likelihood = climb.Likelihood;
    private readonly int size = climb.Point.Length;
    private readonly Cholesky curvature = new(climb.Point.Length);
    private readonly Evaluation nearby = new(climb.Point.Length);
    private readonly List<Tangent> constraints = [];
    private List<(Tangent Constraint, double Multiplier)> active = [];
    private Matrix lastHessian = new(climb.Point.Length, climb.Point.Length);
    private double[] direction = [];
    private double distance = double.PositiveInfinity;
    private double modelDistance = double.PositiveInfinity;

    // Whether the likelihood gives its own curvature. Between two close constraints that can mislead, and differences take over.
    private bool direct = climb.Likelihood.IsTall;
    private bool scoring;
    private int steps;
    private int idle;
    private int failures;

    // A curvature above this changes within one ordinary difference.
    private double Sharp => 1e3 * Math.Sqrt(likelihood.Subjects);

    private bool IsSharp => !direct && lastHessian.LargestDiagonal() > Math.Max(Sharp, 100 * likelihood.Subjects);

    /// <summary>The longest step from a point.</summary>
    public static double Reach(double[] point) => Math.Max(4, Vectors.Norm(point));

    public double Distance()
    {
        long[] known =
            [.. constraints.TakeLast(4 * size).Concat(active.Select(entry => entry.Constraint)).Select(one => one.Id).Distinct()];
        constraints.Clear();
        constraints.AddRange(known.Select(id => Tangent.At(likelihood, id, climb.Point)).Where(constraint => constraint.IsFinite));

        // Differences can mislead on a sharp ridge, so there every other step is a scoring step, and both kinds must see the end.
        scoring = !scoring && IsSharp;
        if (scoring)
        {
            climb.WithInformation();
        }

        lastHessian = scoring ? lastHessian : Hessian();
        Matrix hessian = scoring ? climb.Here.Information : Convexify(lastHessian);
        double last = modelDistance;
        double before = distance;
        double ridge = Tolerances.Rounding * (Math.Min(hessian.LargestDiagonal(), likelihood.Subjects) + 0.01);
        double reach = Reach(climb.Point);
        modelDistance = double.NaN;
        for (int round = 0; round < 60 + 2 * size; round++)
        {
            if (!curvature.TryFactor(hessian, 0, ridge))
            {
                ridge *= 100;
                continue;
            }

            SolveModel();
            if (AddCrossedConstraints(Math.Min(1, reach / Vectors.Norm(direction))))
            {
                continue;
            }

            if (Vectors.Norm(direction) <= reach)
            {
                break;
            }

            ridge = Math.Max(4 * ridge, modelDistance * modelDistance / Vectors.Dot(direction, direction));
        }

        distance = IsSharp ? Math.Max(modelDistance, last) : modelDistance;
        idle = distance < NoiseFloor && distance > 0.8 * before ? idle + 1 : 0;
        return distance;
    }

    public Step Advance()
    {
        if (idle >= (IsSharp ? 5 : 3))
        {
            return Step.AtPrecision;
        }

        // Where a constraint curves away from the step, the trial is pulled back out to it, or the model's curvature would be wrong.
        bool Repair(double[] trial, double length) => Region.Repair(
            likelihood, trial, 0,
            [.. active.Select(entry => new Constraint(entry.Constraint.Id, (1 - length) * entry.Constraint.Room))], tries: 12);
        double allowance = 4 * Constraint.Rounding * Math.Min(active.Sum(entry => entry.Multiplier), 100 * likelihood.Subjects);
        bool moved = double.IsFinite(distance) && (climb.Walk(direction, information: false, tries: 20, Repair, allowance)
            || climb.Walk(
                direction, information: false, tries: 30, (trial, _) => Region.Repair(likelihood, trial, 0, [], tries: 12), allowance));
        if (direct && (!moved || idle > 0 || ++steps > MostDirectSteps))
        {
            direct = false;
            idle = 0;
            return Step.Taken;
        }

        failures = moved ? 0 : failures + 1;
        return failures <= (IsSharp ? 1 : 0) ? Step.Taken : distance < NoiseFloor ? Step.AtPrecision : Step.Stalled;
    }

    /// <summary>
    /// The principal curvatures along the constraints that hold the point, and those across them, each found without the other.
    /// </summary>
    private (double[] Stiffness, Matrix Axes) Principal(Matrix? hessian)
    {
        Subspace across = Across();
        var basis = Matrix.FromRows([.. across.Axes, .. across.Complement().Axes], size);
        if (hessian is null)
        {
            return (new double[size], basis);
        }

        Matrix blocks = basis.Sandwich(hessian);
        for (int j = 0; j < across.Rank; j++)
        {
            for (int k = across.Rank; k < size; k++)
            {
                blocks[j, k] = 0;
                blocks[k, j] = 0;
            }
        }

        (double[] stiffness, Matrix axes) = Eigen.Of(blocks);
        return (stiffness, Matrix.FromRows([.. Enumerable.Range(0, size).Select(j => basis.Transpose().Multiply(axes.Row(j)))], size));
    }

    /// <summary>The normals of the constraints that hold the point.</summary>
    private Subspace Across() => Subspace.Of(
        size, constraints.Where(one => active.Exists(entry => entry.Constraint.Id == one.Id)).Select(one => one.Gradient),
        Tangent.Negligible);

    /// <summary>
    /// Differences are taken along the last curvature's own axes, each with a step to match. Otherwise a sharp ridge, like that of an
    /// odds ratio on its way to infinity, would be stepped across and would spoil every entry, as would the end of a link's domain.
    /// </summary>
    private Matrix Hessian()
    {
        if (direct && likelihood.Curvature(climb.Point, active.Select(entry => (entry.Constraint.Id, entry.Multiplier))) is { } found)
        {
            climb.Passes++;
            return found;
        }

        (double[] stiffness, Matrix axes) = Principal(lastHessian.LargestDiagonal() > Sharp / 100 ? lastHessian : null);
        var hessian = new Matrix(size, size);
        var gradient = new double[size];
        double[] lengths = Array.ConvertAll(stiffness, value => Difference * Math.Clamp(Sharp / Math.Abs(value), LeastShrink, 1));
        for (int j = 0; j < size; j++)
        {
            double h = lengths[j];
            double[] point = Vectors.Plus(climb.Point, h, axes.Row(j));
            climb.Evaluate(point, nearby, information: false);
            if (!double.IsFinite(nearby.Value))
            {
                h = -h;
                point = Vectors.Plus(climb.Point, h, axes.Row(j));
                climb.Evaluate(point, nearby, information: false);
            }

            double[] change = Vectors.Plus(nearby.Score, -1, climb.Here.Score);
            foreach ((Tangent constraint, double multiplier) in active)
            {
                if (constraints.Find(known => known.Id == constraint.Id) is { } here)
                {
                    likelihood.Slack(constraint.Id, point, gradient);
                    Vectors.AddScaled(change, multiplier, Vectors.Plus(gradient, -1, here.Gradient));
                }
            }

            change = axes.Multiply(change);
            for (int k = 0; k < size; k++)
            {
                // Each entry is measured twice, and the longer step has the less rounding error.
                double part = double.IsFinite(change[k]) ? -change[k] / h * lengths[j] / (lengths[j] + lengths[k]) : 0;
                hessian[j, k] += part;
                hessian[k, j] += part;
            }
        }

        return axes.Transpose().Sandwich(hessian);
    }

    /// <summary>
    /// Makes the curvature positive. Stiffening it across the constraints that hold the point leaves the step along them unchanged, so that
    /// is tried first; only then are negative eigenvalues turned over.
    /// </summary>
    private Matrix Convexify(Matrix hessian)
    {
        if (curvature.TryFactor(hessian, Tolerances.Pivot))
        {
            return hessian;
        }

        double scale = hessian.Values.Max(Math.Abs);
        Subspace across = Across();
        Matrix stiff = hessian.Copy();
        foreach (double[] normal in across.Axes)
        {
            stiff.AddOuter(scale, normal);
        }

        if (curvature.TryFactor(stiff, Tolerances.Pivot))
        {
            return stiff;
        }

        (double[] values, Matrix vectors) = Principal(stiff);
        return vectors.CrossProduct(k => Math.Abs(values[k]));
    }

    /// <summary>In coordinates with unit curvature, the best step is the projection of the score on the valid region.</summary>
    private void SolveModel()
    {
        var region = new Polyhedron(size);
        foreach (Tangent constraint in constraints)
        {
            double[] normal = [.. constraint.Gradient];
            curvature.Forward(normal);
            region.Add(normal, -constraint.Room);
        }

        direction = [.. climb.Here.Score];
        curvature.Forward(direction);
        region.Project(direction, Tolerances.LastDigit * Vectors.Norm(direction), out List<(int Face, double Multiplier)> held);
        active = held.ConvertAll(entry => (constraints[entry.Face], entry.Multiplier));
        modelDistance = Math.Sqrt(Vectors.Dot(direction, direction) + active.Sum(entry => entry.Multiplier * entry.Constraint.Room));
        curvature.Backward(direction);
    }

    /// <summary>Adds the worst constraints that the step crosses. Returns whether the step must be solved again.</summary>
    private bool AddCrossedConstraints(double fraction)
    {
        List<Constraint> crossed = [];
        likelihood.FindConstraints(Vectors.Plus(climb.Point, fraction, direction), -Constraint.Rounding, all: false, crossed);
        climb.Passes++;
        Tangent[] added =
        [
            .. crossed.OrderBy(one => one.Slack).Where(one => !constraints.Exists(known => known.Id == one.Id)).Take(size + 2)
                .Select(constraint => Tangent.At(likelihood, constraint.Id, climb.Point)).Where(constraint => constraint.IsFinite),
        ];
        constraints.AddRange(added);
        return added.Any(constraint => constraint.Room + Vectors.Dot(constraint.Gradient, direction) < -Constraint.Rounding);
    }
}
