namespace BilateralModels.HypothesisTests;

internal static class ScoreTest
{
    public const string Name = "Score";

    private const string Vanishing =
        "The information vanishes at the fit under the null, which is far from the data, so the score statistic is only a lower bound.";

    private const string Held = "The fit under the null lies on an edge that holds part of what is tested fixed, "
        + "so the score test has little or no power. Use the likelihood-ratio test.";

    public static TestResult Of(Convergence full, Solution restricted, Restriction restriction)
    {
        Uncertainty uncertainty = restricted.Uncertainty;
        double uninformed = uncertainty.UninformedStatistic(restricted.Score);
        string? note = Cautions.Unfinished(full, restricted.Convergence)
            ?? (restricted.OnCorner ? Cautions.Corner
                : uninformed > 0 ? Vanishing
                : uncertainty.LeavesFree(restriction.Normals) ? null : Held);
        return new(Name, Math.Max(0, uncertainty.Covariance.Quadratic(restricted.Score)) + uninformed, restriction.Rank, note);
    }
}
