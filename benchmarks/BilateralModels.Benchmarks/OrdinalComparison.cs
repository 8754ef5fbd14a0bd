using System.Globalization;
using BilateralModels.Data;
using BilateralModels.Models;
using BilateralModels.Ordinal;
using MathNet.Numerics.Distributions;

namespace BilateralModels.Benchmarks;

/// <summary>Times fits of four grades beside the clm of R's ordinal package, which fits the independence model.</summary>
internal static class OrdinalComparison
{
    private const int Subjects = 100_000;

    // In standard errors, between clm and the independence model.
    private const double Agreement = 1e-3;

    private static readonly IBilateralModel[] Models = [new OddsRatioModel(), new GaussianCopulaModel(), new IndependenceModel()];

    public static int Run(bool withPeers)
    {
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        Table table = Eyes(Subjects, seed: 1);
        (string Name, double Seconds, double[] Values)[] peers = withPeers ? PeerComparison.AskR("ordinal.R", table) : [];
        GradedData data = GradedData.FromOrgans(table, "id", "grade");
        Console.WriteLine($"Finding the pairs: {Race.Format(Race.Seconds(() => GradedData.FromOrgans(table, "id", "grade"))[0])}");
        double gap = 0;
        foreach ((int k, string formula) in new[] { "age + hba1c + treated", "age + hba1c + insulin" }.Index())
        {
            double theirs = withPeers ? peers[k].Seconds : double.NaN;
            Console.WriteLine($"{formula}{(withPeers ? $": clm takes {Race.Format(theirs)}" : "")}");
            foreach (IBilateralModel model in Models)
            {
                OrdinalRegression all = new(formula) { Model = model };
                OrdinalRegression one = all with { MaxThreads = 1 };
                double[] seconds = Race.Seconds(() => one.Fit(data), () => all.Fit(data));
                OrdinalFit fit = all.Fit(data);
                string Timed(double ours) => Race.Format(ours) + (withPeers ? $" ({theirs / ours:0.0} times as fast)" : "");
                Console.WriteLine(
                    $"  {model.Name}, {fit.Convergence.Passes} passes: "
                    + $"{Timed(seconds[0])} on one thread, {Timed(seconds[1])} on {all.MaxThreads}");
                gap = !withPeers || fit.Dependence.Count > 0 ? gap : Math.Max(gap, fit.Coefficients.Concat(fit.Thresholds)
                    .Zip(peers[k].Values, (item, value) => Math.Abs(item.Estimate - value) / item.StandardError).Max());
            }
        }

        Console.WriteLine(withPeers ? $"The independence model and clm agree within {gap:0.0e0} standard errors" : "");
        return gap < Agreement ? 0 : 1;
    }

    /// <summary>How often limits cover a subject's true effect, and how often proportional odds is wrongly rejected.</summary>
    public static void Coverage()
    {
        const int Studies = 2000;
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        foreach ((int subjects, IBilateralModel model) in new[] { 50, 200 }.SelectMany(count => Models.Select(model => (count, model))))
        {
            var regression = new OrdinalRegression("age + hba1c + insulin + treated") { Model = model };
            int covered = 0;
            int rejected = 0;
            for (int seed = 1; seed <= Studies; seed++)
            {
                OrdinalFit fit = regression.Fit(GradedData.FromOrgans(Eyes(subjects, seed), "id", "grade"));
                covered += fit.Coefficients["hba1c"] is { Lower: < 0.6, Upper: > 0.6 } ? 1 : 0;
                rejected += fit.TestProportionalOdds()[1].PValue < 0.05 ? 1 : 0;
            }

            Console.WriteLine(
                $"{subjects} subjects, {model.Name}: limits cover {100.0 * covered / Studies:0.0}%, "
                + $"test rejects {100.0 * rejected / Studies:0.0}%");
        }
    }

    /// <summary>Two eyes of each subject, one of them treated, with logistic margins and a latent correlation of 0.6.</summary>
    private static Table Eyes(int count, int seed)
    {
        var random = new Random(seed);
        double Draw() => Normal.Sample(random, 0, 1);
        var subjects = Enumerable.Range(0, count)
            .Select(id => (id, age: 60 + 10 * Draw(), hba1c: 8 + Draw(), insulin: random.Next(2), shared: Draw()));
        return Table.From(subjects.SelectMany(subject => Enumerable.Range(0, 2).Select(treated =>
        {
            double share = Normal.CDF(0, 1, Math.Sqrt(0.6) * subject.shared + Math.Sqrt(0.4) * Draw());
            double latent = 0.03 * subject.age + 0.6 * subject.hba1c + 0.4 * subject.insulin - 0.7 * treated
                + Math.Log(share / (1 - share));
            int grade = latent < 5.6 ? 0 : latent < 7 ? 1 : latent < 8.7 ? 2 : 3;
            return new { subject.id, subject.age, subject.hba1c, subject.insulin, treated, grade };
        })));
    }
}
