using BilateralModels.Bayes;
using BilateralModels.Reporting;

namespace BilateralModels.Tests.Bayes;

public class DiagnosticsTests
{
    /// <summary>The expected values are rhat, ess_bulk, ess_tail and mcse_mean of R's posterior 1.4.0, on the same four series.</summary>
    [Theory]
    [InlineData(500, 0, 0, 1, false, 1.00026535, 1924.84972, 1929.88201, 0.00652783454)]
    [InlineData(500, 0.9, 0, 1, false, 1.03559133, 112.612729, 222.598772, 0.0612835359)]
    [InlineData(301, 0.5, 0.4, 1, false, 1.14938985, 20.7147607, 53.6571692, 0.0795121815)]
    [InlineData(400, -0.5, 0, 3, false, 1.17783844, 4064.69486, 28.8138947, 0.00794723515)]
    [InlineData(250, 0.7, 0, 1, true, 1.01175254, 203.6846, 476.422045, 0.113733113)]
    public void Slow_shifted_wider_and_tied_chains_are_judged_as_in_R(
        int length, double memory, double shift, double scale, bool tied, params double[] expected)
    {
        var draws = new double[4 * length];
        long state = 1;
        double value = 0;
        for (int i = 0; i < draws.Length; i++)
        {
            state = state * 16807 % int.MaxValue;
            value = (i % length == 0 ? 0 : memory * value) + (double)state / int.MaxValue - 0.5;
            draws[i] = tied ? Math.Round(4 * value) : i < 3 * length ? value : scale * value + shift;
        }

        var estimate = new PosteriorEstimate("x", draws, chains: 4, 0, CautionList.None);

        new[] { estimate.RHat, estimate.EffectiveSize, estimate.TailEffectiveSize, estimate.MonteCarloError }
            .Should().Equal(expected, (actual, theirs) => Math.Abs(actual / theirs - 1) < 1e-6);
        estimate.Warnings.Any(warning => warning.Contains("not reliable", StringComparison.Ordinal)).Should().Be(expected[0] > 1.01);
    }

    [Fact]
    public void Summaries_are_those_of_the_draws()
    {
        var estimate =
            new PosteriorEstimate("x", [.. Enumerable.Range(0, 201).Select(i => i * 7 % 201 / 2.0)], chains: 3, 0, CautionList.None);

        (estimate.Mean, estimate.Median, estimate.Lower, estimate.Upper, estimate.Quantile(0.1)).Should().Be((50, 50, 2.5, 97.5, 10));
        (estimate.ChanceAbove(90), estimate.ChanceBelow(10)).Should().Be((20 / 201.0, 20 / 201.0));
        estimate.StandardDeviation.Should().BeApproximately(Math.Sqrt(201 * 202 / 12.0) / 2, 1e-12);
    }
}
