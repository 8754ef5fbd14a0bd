using System.Globalization;
using BilateralModels.Data;
using BilateralModels.HypothesisTests;
using BilateralModels.Mixed;

namespace BilateralModels.Benchmarks;

/// <summary>Times random intercepts beside glmer, and shows how time and memory follow the rows and the nodes.</summary>
internal static class MixedComparison
{
    // In standard errors, for one level. With two, glmer has only Laplace's approximation, and is not expected to agree.
    private const double Agreement = 0.05;

    public static int Run(bool withPeers)
    {
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        double gap = Compare("id", visits: 1, withPeers);
        Compare("id/eye", visits: 4, withPeers);
        var regression = new MixedRegression("x + (1 | id)");
        foreach ((int subjects, double deviation) in new[] { (20_000, 1.0), (200_000, 1), (20_000, 4) })
        {
            BilateralData data = MixedCoverage.Pairs(subjects, deviation, seed: 1);
            double seconds = Race.Seconds(() => regression.Fit(data))[0];
            long before = GC.GetTotalAllocatedBytes(precise: true);
            MixedFit fit = regression.Fit(data);
            double bytes = GC.GetTotalAllocatedBytes(precise: true) - before;
            Console.WriteLine(
                $"{subjects} pairs with a deviation of {deviation}: {fit.Nodes} nodes, {fit.Convergence.Passes} passes, "
                + $"{1e6 * seconds / subjects:0.0} µs and {bytes / subjects:0} bytes a pair");
        }

        return gap < Agreement ? 0 : 1;
    }

    private static double Compare(string grouping, int visits, bool withPeers)
    {
        Table table = DesignComparison.Visits(20_000, visits);
        var regression = new MixedRegression($"I((age - 60) / 10) + iop + treated + (1 | {grouping})");
        BilateralData? pairs = visits == 1 ? BilateralData.FromOrgans(table, "id", "y") : null;
        ClusterData rows = DesignComparison.Of(table);
        MixedFit Fit() => pairs is null ? regression.Fit(rows) : regression.Fit(pairs);
        double seconds = Race.Seconds(() => Fit())[0];
        MixedFit fit = Fit();
        Console.WriteLine(
            $"(1 | {grouping}), {table.RowCount} rows: {Race.Format(seconds)}, {fit.Nodes} nodes, {fit.Convergence.Passes} passes");
        if (!withPeers)
        {
            return 0;
        }

        (_, double theirs, double[] values) = PeerComparison.AskR("mixed.R", table).Single();
        Parameter[] ours = [.. fit.Coefficients, .. fit.RandomEffects];
        double gap = ours.Zip(values, (item, value) => Math.Abs(item.Estimate - value) / item.StandardError).Max();
        Console.WriteLine($"glmer: {Race.Format(theirs)}, {theirs / seconds:0} times as long, and within {gap:0.0e0} standard errors");
        return gap;
    }
}
