using BilateralModels.Numerics;
using Xunit.Abstractions;

namespace BilateralModels.Tests.Bayes;

public class CalibrationTests(ITestOutputHelper output)
{
    // Kolmogorov's statistic passes this once in 10,000, and there are 28 of them.
    private const double MostDistance = 2.23;

    [Fact]
    public void True_values_have_uniform_ranks_among_the_draws()
    {
        List<double[]> pooled = [];
        foreach (string model in ReferenceCase.ModelNames)
        {
            double[][] ranks = Arrays.Make(18 * Calibration.Effort, seed => new Calibration(model, seed).Ranks());
            ShouldBeUniform(model, ranks);
            pooled.AddRange(ranks);
        }

        ShouldBeUniform("all", [.. pooled]);
    }

    private void ShouldBeUniform(string name, double[][] ranks)
    {
        int n = ranks.Length;
        double[] distances = Arrays.Make(4, k => Math.Sqrt(n)
            * ranks.Select(own => own[k]).Order().Select((rank, i) => Math.Max(rank - (double)i / n, (i + 1.0) / n - rank)).Max());
        double[] covered = Arrays.Make(4, k => ranks.Average(own => own[k] is > 0.025 and < 0.975 ? 1.0 : 0));
        output.WriteLine(
            $"{name}, {n} studies: distances {string.Join(' ', distances.Select(value => $"{value:0.00}"))}, "
            + $"95% limits cover {string.Join(' ', covered.Select(value => $"{value:P1}"))}");

        distances.Should().OnlyContain(distance => distance < MostDistance, name);
        covered.Should().OnlyContain(share => Math.Abs(share - 0.95) < 4.5 * Math.Sqrt(0.95 * 0.05 / n), name);
    }
}
