namespace BilateralModels.Fitters;

/// <summary>A step in the coefficients from a bound, followed by a Newton step in each stratum's correlation.</summary>
/// <remarks>Those are the climb's last coordinates. <paramref name="propose"/> writes the step in the coefficients.</remarks>
internal sealed class BoundStepper(Climb climb, BoundFitter fitter, int strata, Action<double[]> propose) : IStepper
{
    /// <summary>This many standard errors from the maximum, the gain of a step is lost in the rounding of the log-likelihood.</summary>
    public const double NoiseFloor = 1e-5;

    private const int MostBlockedSteps = 12;
    private const int MostProjectedSteps = 10_000;

    private readonly int size = climb.Point.Length;
    private readonly Cholesky information = new(climb.Point.Length);
    private readonly double[] direction = new double[climb.Point.Length];
    private readonly Anderson? anderson = fitter.Accelerate ? new(climb.Point.Length) : null;
    private int steps;
    private int blockedSteps;
    private int lastBlocked = int.MinValue;
    private double distance;
    private double distanceAtCheck = double.PositiveInfinity;
    private bool tooSlow;

    public double Distance()
    {
        bool check = steps == 0 || (steps >= 64 && int.IsPow2(steps));
        distance = climb.Distance(information, check, fitter.Tolerance, direction);

        if (check)
        {
            double perStep = Math.Log(distanceAtCheck / distance) / (steps / 2.0);
            tooSlow = steps >= 256 && !(perStep * MostProjectedSteps > Math.Log(distance / fitter.Tolerance));
            distanceAtCheck = distance;
        }

        return distance;
    }

    public Step Advance()
    {
        if (!climb.Here.Interior || blockedSteps >= MostBlockedSteps)
        {
            return Step.MetEdge;
        }

        if (tooSlow && fitter.AllowHandover)
        {
            return lastBlocked > steps / 2 ? Step.MetEdge : Step.TooSlow;
        }

        climb.Blocked = false;
        anderson?.Leave(climb.Point);
        Array.Clear(direction);
        propose(direction);
        bool moved = climb.Walk(direction, information: false);

        Array.Clear(direction);
        for (int k = size - strata; k < size; k++)
        {
            direction[k] = climb.Here.Squares[k] > 0 ? climb.Here.Score[k] / climb.Here.Squares[k] : 0;
        }

        moved |= climb.Walk(direction, information: false);
        blockedSteps = climb.Blocked ? blockedSteps + 1 : 0;
        lastBlocked = climb.Blocked ? steps : lastBlocked;
        if (anderson?.Extrapolate(climb.Point, direction) == true && !climb.Walk(direction, information: false, tries: 3))
        {
            anderson.Forget();
        }

        steps++;
        return moved ? Step.Taken : blockedSteps > 0 ? Step.MetEdge : distance < NoiseFloor ? Step.AtPrecision : Step.TooSlow;
    }
}
