namespace BilateralModels.HypothesisTests;

internal static class ScoreTest
{
    public const string Name = "Score";

    private static readonly Caution Vanishing = Caution.Of("score-lower-bound",
        "The information vanishes at the fit under the null, which is far from the data, so the score statistic is only a lower bound.");

    private static readonly Caution Held = Caution.Of("score-without-power", "The fit under the null lies on an edge that holds part of "
        + "what is tested fixed, so the score test has little or no power. Use the likelihood-ratio test.");

    public static TestResult Of(Convergence full, Solution restricted, Restriction restriction)
    {
        Uncertainty uncertainty = restricted.Uncertainty;
        double uninformed = uncertainty.UninformedStatistic(restricted.Score);
        Caution? note = FitCautions.Unfinished(full, restricted.Convergence)
            ?? (restricted.OnCorner ? FitCautions.Corner
                : uninformed > 0 ? Vanishing
                : uncertainty.LeavesFree(restriction.Normals) ? null : Held);
        return new(Name, Math.Max(0, uncertainty.Covariance.Quadratic(restricted.Score)) + uninformed, restriction.Rank, note);
    }
}
