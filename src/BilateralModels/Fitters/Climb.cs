namespace BilateralModels.Fitters;

/// <summary>
/// A point on its way up a likelihood. Every fitter moves it through <see cref="Walk"/>, which keeps it valid and uphill.
/// </summary>
internal sealed class Climb
{
    // The share of the promised gain that a step must deliver. Asking for some stops a doubled step from swinging across the peak.
    private const double LeastShare = 0.05;

    // A subject's score is about 1 in scaled coordinates, so a mean this large comes from one cell that is nearly 0.
    private const double TrappedScore = 10;

    private double[] trial;
    private Evaluation there;

    public Climb(ILikelihood likelihood, double[] start)
    {
        Likelihood = likelihood;
        Point = [.. start];
        trial = new double[start.Length];
        Here = new Evaluation(start.Length);
        there = new Evaluation(start.Length);
        Evaluate(Point, Here, information: true);
    }

    public ILikelihood Likelihood { get; }

    public double[] Point { get; private set; }

    /// <summary>The point in the unrestricted likelihood's coordinates, in a buffer that later calls overwrite.</summary>
    public double[] WholePoint => (Likelihood as RestrictedLikelihood)?.Expand(Point) ?? Point;

    public Evaluation Here { get; private set; }

    public int Passes { get; set; }

    /// <summary>Set when a step had to be shortened because it reached a constraint. A stepper clears it.</summary>
    public bool Blocked { get; set; }

    /// <summary>Differences in the log-likelihood below this are rounding error.</summary>
    public double Noise => 10 * Tolerances.LastDigit * (Math.Abs(Here.Value) + Likelihood.Subjects);

    public void Evaluate(double[] point, Evaluation result, bool information)
    {
        Likelihood.Evaluate(point, result, information);
        Passes++;
    }

    /// <summary><see cref="Here"/>, after one more pass if it lacks the information.</summary>
    public Evaluation WithInformation()
    {
        if (!Here.HasInformation)
        {
            Evaluate(Point, Here, information: true);
        }

        return Here;
    }

    /// <summary>
    /// The score in the information's metric, found in a buffer. The information costs far more than a step, so unless told to renew it,
    /// an old factor serves until it says that the distance is within the tolerance.
    /// </summary>
    public double Distance(Cholesky information, bool renew, double tolerance, double[] buffer)
    {
        double Measure()
        {
            Here.Score.CopyTo(buffer, 0);
            information.Forward(buffer);
            return Vectors.Norm(buffer);
        }

        return !renew && Measure() is var distance && !(distance <= tolerance) ? distance
            : WithInformation().Interior && information.TryFactorSingular(Here.Information) ? Measure()
            : double.PositiveInfinity;
    }

    /// <summary>Steps along a direction, halving until the new point is valid and high enough. Returns whether it moved.</summary>
    /// <param name="direction">The full step.</param>
    /// <param name="information">Whether the new point needs its information.</param>
    /// <param name="tries">How many lengths to try.</param>
    /// <param name="repair">
    /// Brings a trial, at the given fraction of the step, onto the valid region. Without it trials must be interior.
    /// </param>
    /// <param name="allowance">What mending may cost in log-likelihood.</param>
    public bool Walk(
        double[] direction, bool information, int tries = 40, Func<double[], double, bool>? repair = null, double allowance = 0)
    {
        double slope = Vectors.Dot(Here.Score, direction);
        for (double length = 1; tries > 0 && (slope > 0 || repair is not null); tries--, length /= 2)
        {
            Point.CopyTo(trial, 0);
            Vectors.AddScaled(trial, length, direction);
            if (repair?.Invoke(trial, length) == false)
            {
                continue;
            }

            Evaluate(trial, there, information);
            if (repair is null && !there.Interior)
            {
                Blocked = true;
                continue;
            }

            double gain = there.Value - Here.Value;
            if (Math.Abs(gain) < (repair is null ? Noise : 0) + Likelihood.Inexactness)
            {
                // The values are too close to compare, but the slopes at the two ends still measure the gain.
                gain = length * (slope + Vectors.Dot(there.Score, direction)) / 2;
            }

            gain += repair is null ? 0 : Noise + allowance;

            // Many rows can pay for a step that all but empties one row's observed cell, from where Newton's steps only crawl back.
            bool trapped = Likelihood.IsTall
                && Vectors.Norm(there.Score) > TrappedScore * Likelihood.Subjects + 10 * Vectors.Norm(Here.Score);
            if (!trapped && gain >= LeastShare * length * Math.Max(slope, 0)
                && double.IsFinite(gain + Vectors.Dot(there.Score, there.Score)))
            {
                (Point, trial) = (trial, Point);
                (Here, there) = (there, Here);
                return true;
            }
        }

        return false;
    }
}
