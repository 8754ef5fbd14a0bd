namespace BilateralModels.Fitters;

/// <summary>
/// Fisher scoring, which costs one pass a step and is all that most fits need. Near the maximum the information hardly changes, so it
/// is kept, and corrected toward the observed curvature from the steps themselves. At an edge, or if that is still slow, an
/// <see cref="EdgeStepper"/> takes over.
/// </summary>
/// <param name="climb">The climb.</param>
/// <param name="tolerance">The distance at which the climb will stop.</param>
/// <param name="scoringOnly">Whether to stop instead of handing over, so that the caller can look for the cause first.</param>
internal sealed class NewtonStepper(Climb climb, double tolerance, bool scoringOnly = false) : IStepper
{
    // Over a step this short, in units of the linear predictor, the curvature is nearly constant.
    private const double Short = 0.05;

    private readonly Cholesky information = new(climb.Point.Length);
    private readonly Secants secants = new(climb.Point.Length);
    private readonly double[] direction = new double[climb.Point.Length];
    private EdgeStepper? edge;
    private double distance = double.PositiveInfinity;
    private double before;
    private bool scoringFails;
    private int steps;
    private int blockedSteps;

    public double Distance()
    {
        if (edge is null)
        {
            before = distance;
            distance = climb.Distance(information, steps == 0 || climb.Here.HasInformation, tolerance, direction);

            // Edge steps cost a tall likelihood little more than scoring steps do, so it has less patience with a constraint.
            scoringFails = !double.IsFinite(distance) || blockedSteps > (!climb.Likelihood.IsTall ? 3 : scoringOnly ? 1 : 0) || steps > 30
                || (steps > 3 && before < 0.3 && distance > 0.55 * before);
            if (!scoringFails || scoringOnly)
            {
                return distance;
            }

            edge = new EdgeStepper(climb);
        }

        return edge.Distance();
    }

    public Step Advance()
    {
        if (edge is not null)
        {
            return edge.Advance();
        }

        if (!scoringFails && Score())
        {
            return Step.Taken;
        }

        if (scoringOnly)
        {
            return Step.Stalled;
        }

        edge = new EdgeStepper(climb);
        edge.Distance();
        return edge.Advance();
    }

    private bool Score()
    {
        secants.Solve(information, climb.Point, climb.Here.Score, direction);
        double length = Vectors.Norm(direction);
        Vectors.Scale(direction, Math.Min(1, EdgeStepper.Reach(climb.Point) / length));

        // The last point needs its information for the standard errors, so a step that is expected to be the last one gets it too.
        bool refresh = length > Short / 5 || distance * distance < tolerance * before;
        climb.Blocked = false;
        if (!climb.Walk(direction, refresh, tries: 12))
        {
            return false;
        }

        secants.Arrive(climb.Point, climb.Here.Score, keep: length < Short);
        steps++;
        blockedSteps += climb.Blocked ? 1 : 0;
        return true;
    }
}
