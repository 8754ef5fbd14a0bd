using System.Globalization;
using BilateralModels.Data;
using BilateralModels.HypothesisTests;
using BilateralModels.Models;
using BilateralModels.Regression;
using BilateralModels.Simulation;

namespace BilateralModels.Benchmarks;

/// <summary>Times penalised fits beside plain ones and brglm2, and measures what Firth's penalty does for small studies.</summary>
internal static class PenaltyComparison
{
    // In standard errors. It is brglm2's own tolerance that sets this.
    private const double Agreement = 1e-4;

    public static int Run(bool withPeers)
    {
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        double gap = 0;
        foreach (int subjects in new[] { 40, 400, 100_000 })
        {
            Table table = DesignComparison.Visits(subjects, 1);
            var data = BilateralData.FromOrgans(table, "id", "y");
            var plain = new BilateralRegression("age + iop + treated");
            BilateralRegression firth = plain with { Penalty = Penalty.Firth };
            BilateralRegression ridge = plain with { Penalty = Penalty.Ridge(2.5) };
            double[] seconds = Race.Seconds(() => plain.Fit(data), () => firth.Fit(data), () => ridge.Fit(data));
            Console.WriteLine(
                $"{subjects} pairs: plain {Race.Format(seconds[0])}, Firth {Race.Format(seconds[1])} "
                + $"({seconds[1] / seconds[0]:0.0} times), ridge {seconds[2] / seconds[0]:0.0} times");
            if (withPeers)
            {
                (_, double theirs, double[] values) = PeerComparison.AskR("firth.R", table).Single();
                ParameterList ours = (firth with { Model = new IndependenceModel() }).Fit(data).Coefficients;
                gap = Math.Max(gap, ours.Zip(values, (item, value) => Math.Abs(item.Estimate - value) / item.StandardError).Max());
                Console.WriteLine(
                    $"brglm2: {Race.Format(theirs)}, {theirs / seconds[1]:0} times as long; within {gap:0.0e0} errors under independence");
            }
        }

        return gap < Agreement ? 0 : 1;
    }

    /// <summary>Two equal arms under Donner's model, with rates of 12% and 38% and a correlation of 0.5.</summary>
    public static void Coverage()
    {
        const int Replicates = 2000;
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        Console.WriteLine("| Subjects | Penalty | No finite estimate | Bias | Root mean squared error | Coverage of profile limits |");
        foreach ((int subjects, Penalty? penalty) in new[] { 20, 40, 60, 100 }.SelectMany(n => new[] { (n, null), (n, Penalty.Firth) }))
        {
            var arms = new Covariates(new Table().With("arm", [0.0, 1]));
            ParameterSummary slope = new RegressionStudy(new("arm") { Penalty = penalty }, [-2, 1.5], [0.5], subjects, arms)
            {
                IntervalMethod = IntervalMethod.Profile,
                GeeCovariance = null,
            }.Run(Replicates, seed: 1).Parameters[1];
            Console.WriteLine(
                $"| {subjects} | {penalty?.ToString() ?? "none"} | {100 - 100.0 * slope.Estimates / Replicates:0.0}% | "
                + $"{slope.Bias.Value:0.000} ± {slope.Bias.MonteCarloError:0.000} | {Math.Sqrt(slope.MeanSquaredError.Value):0.00} | "
                + $"{100 * slope.Coverage.Value:0.0}% |");
        }
    }
}
