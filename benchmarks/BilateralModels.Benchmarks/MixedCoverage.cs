using System.Globalization;
using BilateralModels.Data;
using BilateralModels.HypothesisTests;
using BilateralModels.Mixed;
using BilateralModels.Numerics;

namespace BilateralModels.Benchmarks;

/// <summary>The bias and coverage of a subject's intercept with two organs each, where its posterior is furthest from normal.</summary>
internal static class MixedCoverage
{
    private const int Replicates = 500;
    private const double Intercept = -1, Slope = 1;

    public static void Run()
    {
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        var regression = new MixedRegression("x + (1 | id)") { MaxThreads = 1 };
        Console.WriteLine("| Subjects | σ | Median slope | Its coverage | Median σ | Its coverage | Median nodes | Not converged |");
        foreach ((int subjects, double deviation) in new[] { (200, 2.0), (200, 4), (1000, 4) })
        {
            MixedFit[] fits =
                [.. ParallelEnumerable.Range(0, Replicates).Select(seed => regression.Fit(Pairs(subjects, deviation, seed)))];
            double Median(Func<MixedFit, double> value) => fits.Select(value).Order().ElementAt(Replicates / 2);
            string Summary(Func<MixedFit, Parameter> of, double truth) => $"{Median(fit => of(fit).Estimate):0.000} | "
                + $"{100.0 * fits.AsParallel().Select(of).Count(item => item.Lower <= truth && truth <= item.Upper) / Replicates:0.0}%";
            Console.WriteLine(
                $"| {subjects} | {deviation} | {Summary(fit => fit.Coefficients["x"], Slope)} | "
                + $"{Summary(fit => fit.RandomEffects[0], deviation)} | {Median(fit => fit.Nodes)} | "
                + $"{fits.Count(fit => !fit.Convergence.Converged)} |");
        }
    }

    /// <summary>Pairs of which one organ has x = 1.</summary>
    public static BilateralData Pairs(int subjects, double deviation, long seed)
    {
        var random = new SeededRandom(seed, subjects);
        double[] own = [.. Enumerable.Range(0, subjects).Select(_ => deviation * random.NextNormal())];
        IEnumerable<double> Column(Func<int, double> value) => Enumerable.Range(0, 2 * subjects).Select(value);
        Table table = new Table().With("id", Column(i => i / 2)).With("x", Column(i => i % 2))
            .With("y", Column(i => random.NextDouble() * (1 + Math.Exp(-Intercept - Slope * (i % 2) - own[i / 2])) < 1 ? 1 : 0));
        return BilateralData.FromOrgans(table, "id", "y");
    }
}
