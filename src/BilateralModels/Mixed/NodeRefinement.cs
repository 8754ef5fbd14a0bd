namespace BilateralModels.Mixed;

/// <summary>
/// Climbs with more and more nodes until the peak stops moving. With too few, the score and information fit no one likelihood and a climb
/// only wanders, so it goes in short bursts, and takes more nodes as soon as they would change its value.
/// </summary>
/// <param name="withNodes">Makes the likelihood for a number of nodes.</param>
/// <param name="restriction">The equations, or null.</param>
/// <param name="fitter">The tolerance, and the limit on iterations at each number of nodes.</param>
/// <param name="tidy">Gives the usual one among the points that have the same likelihood.</param>
internal sealed class NodeRefinement(
    Func<int, MixedLikelihood> withNodes, Restriction? restriction, NewtonFitter fitter, Func<double[], double[]> tidy)
{
    // The nodes are enough once the next rise moves no estimate by this many standard errors.
    private const double SettledShift = 1e-3;

    // Nor may it move the log-likelihood by this much for each thousand of it, or for less than a thousand.
    private const double SettledValue = 1e-4;

    // Within this multiple of that, the nodes are good enough to finish a climb on.
    private const double Usable = 30;

    // Newton's method seldom needs more steps than this where the nodes suffice.
    private const int Burst = 5;

    private static readonly int[] NodeCounts = [8, 12, 16, 24, 32, 48, 64, 96, 128, 192];

    /// <summary>The number of nodes from which two rises reach a given one.</summary>
    public static int TwoBelow(int nodes) => NodeCounts[Math.Max(0, Array.IndexOf(NodeCounts, nodes) - 2)];

    /// <summary>The distance between two values, over the most that settled nodes allow.</summary>
    public static double Gap(double value, double other) => Math.Abs(value - other) / (SettledValue * Math.Max(1, Math.Abs(value) / 1000));

    /// <summary>The peak above a start, or null if the start is not valid.</summary>
    public RefinedPeak? Climb(double[] start, int fewest, int most, FitMonitor monitor)
    {
        Peak? before = null;
        Convergence? record = null;
        MixedLikelihood likelihood = withNodes(fewest);
        for (int burst = Burst; ;)
        {
            var search = new PeakSearch(likelihood, restriction);
            search.Try(search.Reduce(start), fitter with { MaxIterations = Math.Min(burst, fitter.MaxIterations) }, monitor);
            if (search.Best is not { } peak)
            {
                return null;
            }

            start = tidy(peak.Climb.WholePoint);
            record = record is null ? peak.Convergence : peak.Convergence.After(record);
            bool paused = peak.Convergence.Reason == StopReason.IterationLimit && burst < fitter.MaxIterations;
            bool settled = before is not null && !paused && HasSettled(before, peak);
            if (settled || (likelihood.Nodes == most && !paused))
            {
                return new(search, record, likelihood.Nodes, settled);
            }

            MixedLikelihood finer = likelihood.Nodes == most ? likelihood
                : withNodes(Array.Find(NodeCounts, nodes => nodes > likelihood.Nodes));
            if (!paused || Gap(Evaluation.At(finer, start, information: false).Value, peak.Value) > Usable)
            {
                before = peak;
                likelihood = finer;
                burst = Burst;
            }
            else if (likelihood.Nodes == most && before is not null && Gap(peak.Value, ValueBelow(likelihood, start)) > Usable)
            {
                return new(search, record, likelihood.Nodes, IsSettled: false);
            }
            else
            {
                burst = Math.Min(fitter.MaxIterations, 3 * burst);
            }
        }
    }

    private static bool HasSettled(Peak before, Peak after) => Gap(after.Value, before.Value) < 1
        && Math.Abs(after.Climb.Here.Information.Quadratic(Vectors.Plus(after.Climb.Point, -1, before.Climb.Point)))
            < SettledShift * SettledShift;

    private double ValueBelow(MixedLikelihood likelihood, double[] point) =>
        Evaluation.At(withNodes(Array.FindLast(NodeCounts, nodes => nodes < likelihood.Nodes)), point, information: false).Value;
}

/// <summary>Where a refinement ended.</summary>
/// <param name="Search">The last search, whose best peak is the answer.</param>
/// <param name="Convergence">The record of all its climbs.</param>
/// <param name="Nodes">The nodes at each level.</param>
/// <param name="IsSettled">Whether the last rise in the nodes left the peak where it was.</param>
internal sealed record RefinedPeak(PeakSearch Search, Convergence Convergence, int Nodes, bool IsSettled)
{
    public Peak Peak => Search.Best!;
}
