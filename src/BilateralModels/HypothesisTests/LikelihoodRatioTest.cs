namespace BilateralModels.HypothesisTests;

internal static class LikelihoodRatioTest
{
    public const string Name = "Likelihood ratio";

    private static readonly Caution NotMaximum = Caution.Of("not-maximum",
        "The fit under the null is higher than the fit itself, which is therefore not the maximum. Refit from another start.");

    public static TestResult Of(Solution full, Solution restricted, int rank) =>
        Of(full.LogLikelihood, restricted.LogLikelihood, rank, FitCautions.Unfinished(full.Convergence, restricted.Convergence));

    public static TestResult Of(double full, double restricted, int rank, Caution? note)
    {
        double statistic = 2 * (full - restricted);
        double noise = 100 * Tolerances.SameHeight + 10 * Tolerances.Rounding * Math.Abs(full);
        return rank == 0 ? TestResult.Unavailable(Name, 0, Caution.Of("nothing-to-test",
            "The data inform none of the further parameters, so there is nothing to test."))
            : statistic >= -noise ? new(Name, Math.Max(0, statistic), rank, note)
            : TestResult.Unavailable(Name, rank, Caution.Join(note, NotMaximum)!);
    }
}
