using System.Globalization;
using BilateralModels.Data;
using BilateralModels.Gee;
using BilateralModels.HypothesisTests;
using BilateralModels.Models;
using BilateralModels.Numerics;
using BilateralModels.Regression;

namespace BilateralModels.Benchmarks;

/// <summary>Times visits beside geepack and surveys beside svyglm, and shows that time and memory follow the rows.</summary>
internal static class DesignComparison
{
    // In standard errors. geepack stops early, and divides its moments by other counts.
    private const double Agreement = 5e-3;

    private static readonly GeeRegression Gee = new("age + month + treated");

    public static int Run()
    {
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        bool same = CompareVisits() & CompareSurveys();
        foreach (WorkingCorrelation kind in new[] { WorkingCorrelation.Nested, WorkingCorrelation.Autoregressive })
        {
            (int Subjects, int Visits)[] sizes = [(10_000, 4), (100_000, 4), (8, 5000), (80, 5000)];
            Action[] fits = [.. sizes.Select(size => Of(Visits(size.Subjects, size.Visits)))
                .Select(Action (data) => () => (Gee with { WorkingCorrelation = kind }).Fit(data))];
            foreach (((int subjects, int visits), Action fit, double seconds) in sizes.Zip(fits, Race.Seconds(fits)))
            {
                long before = GC.GetTotalAllocatedBytes(precise: true);
                double rows = 2.0 * subjects * visits;
                fit();
                double bytes = GC.GetTotalAllocatedBytes(precise: true) - before;
                Console.WriteLine($"{kind}, {subjects} subjects of {2 * visits} rows: {1e9 * seconds / rows:0} ns and {bytes / rows:0} "
                    + "bytes a row");
            }
        }

        return same ? 0 : 1;
    }

    private static bool CompareVisits()
    {
        Table table = Visits(10_000, 4);
        ClusterData data = Of(table);
        WorkingCorrelation[] kinds = Enum.GetValues<WorkingCorrelation>();
        GeeFit Fit(WorkingCorrelation kind) => (Gee with { WorkingCorrelation = kind }).Fit(data);
        var peers = PeerComparison.AskR("designs.R", table)
            .ToDictionary(peer => peer.Name == "exchangeable" ? WorkingCorrelation.Exchangeable : WorkingCorrelation.Independent);

        // Each is timed by itself, as in R, so that none pays for collecting another's garbage.
        double[] seconds = [.. kinds.Select(kind => Race.Seconds(() => Fit(kind))[0]), .. Race.Seconds(() => Of(table))];
        Console.WriteLine($"10,000 subjects with eight rows each. FromVisits: {Race.Format(seconds[^1])}");
        foreach ((WorkingCorrelation kind, double ours) in kinds.Zip(seconds))
        {
            Console.WriteLine($"{kind}: {Race.Format(ours)}"
                + (peers.TryGetValue(kind, out var peer) ? $", geepack {Race.Format(peer.Seconds)}, which is {peer.Seconds / ours:0} "
                + "times as long" : ""));
        }

        return peers.All(peer => Agrees(Fit(peer.Key).Coefficients, peer.Value.Values));
    }

    private static bool CompareSurveys()
    {
        var random = new SeededRandom(2);
        double[] weights = [.. Enumerable.Range(0, 100_000).Select(_ => Math.Exp(random.NextNormal() / 2))];
        Table visits = Visits(weights.Length, 1);
        Table table = new Table();
        table = visits.ColumnNames.Except(["month"]).Aggregate(table, (kept, name) => kept.With(name, visits.Numbers(name)))
            .With("weight", row => weights[(int)row["id"]]).With("stratum", row => row["id"] % 50)
            .With("psu", row => (int)row["id"] / 50 % 4);
        BilateralData eyes = BilateralData.FromOrgans(table, "id", "y");
        BilateralData Designed() => eyes.WithSurveyDesign("weight", "psu", "stratum");
        BilateralData data = Designed();
        BilateralRegression donner = new("age + iop + treated");
        BilateralRegression independent = donner with { Model = new IndependenceModel() };
        (_, double theirs, double[] values) = PeerComparison.AskR("designs.R", table).Single();
        double[] seconds = Race.Seconds(
            () => independent.Fit(data), () => donner.Fit(data), () => new GeeRegression(donner.Formula).Fit(data), () => Designed());
        Console.WriteLine($"A survey of 100,000 subjects. WithSurveyDesign: {Race.Format(seconds[^1])}, svyglm: {Race.Format(theirs)}");
        foreach ((string name, double ours) in new[] { "Independence", "Donner", "GEE" }.Zip(seconds))
        {
            Console.WriteLine($"{name}: {Race.Format(ours)}; svyglm takes {theirs / ours:0} times as long");
        }

        return Agrees(independent.Fit(data).Coefficients, values);
    }

    private static bool Agrees(ParameterList ours, double[] theirs)
    {
        double gap = ours.Select((item, j) =>
            (Math.Abs(item.Estimate - theirs[j]) + Math.Abs(item.StandardError - theirs[ours.Count + j])) / item.StandardError).Max();
        Console.WriteLine($"R is within {gap:0.0e0} standard errors{(gap < Agreement ? "" : ", so it did not solve the same problem")}");
        return gap < Agreement;
    }

    public static ClusterData Of(Table table) => ClusterData.FromVisits(table, "id", "y", "month", "eye");

    /// <summary>Two eyes a subject, one of them treated, with an effect for the subject and another for the eye.</summary>
    public static Table Visits(int subjects, int visits)
    {
        var random = new SeededRandom(subjects, visits);
        double[] Normals(int count) => [.. Enumerable.Range(0, count).Select(_ => random.NextNormal())];
        double[] age = Normals(subjects);
        double[] own = Normals(subjects);
        double[] eye = Normals(2 * subjects);
        IEnumerable<double> Column(Func<int, double> value) => Enumerable.Range(0, 2 * subjects * visits).Select(value);
        Table table = new Table().With("id", Column(i => i / visits / 2)).With("eye", Column(i => i / visits % 2))
            .With("month", Column(i => 12.0 * (i % visits) / visits))
            .With("age", Column(i => 60 + 10 * age[i / visits / 2])).With("iop", Column(_ => 16 + 3 * random.NextNormal()))
            .With("treated", row => (row["id"] + row["eye"]) % 2);
        double Logit(TableRow row) => -3 + 0.03 * row["age"] + 0.05 * row["month"] - 0.4 * row["treated"]
            + 0.8 * own[(int)row["id"]] + 0.6 * eye[(int)(2 * row["id"] + row["eye"])];
        return table.With("y", row => random.NextDouble() * (1 + Math.Exp(-Logit(row))) < 1 ? 1 : 0);
    }
}
