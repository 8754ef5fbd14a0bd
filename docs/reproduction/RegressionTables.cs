using BilateralModels.Data;
using BilateralModels.HypothesisTests;
using BilateralModels.Simulation;

namespace BilateralModels.Reproduction;

/// <summary>The estimation, type I error and power studies of the two regression papers.</summary>
internal static class RegressionTables
{
    private const int PublishedReplicates = 10_000;
    private static readonly int[] PowerSizes = [50, 80, 100, 200, 400];

    public static void Run(Page page, string paper)
    {
        Dictionary<RegressionSetting, StudyResult> results = [];
        StudyResult Result(RegressionSetting setting) => results.TryGetValue(setting, out StudyResult? known) ? known
            : results[setting] = (setting.Study(results.Count) with { GeeCovariance = paper == "qlb" ? CovarianceKind.ModelBased : null })
                .Run(page.Replicates(PublishedReplicates), seed: results.Count);
        Entry[] entries = [.. Read(paper, Result)];
        page.Title(paper == "qlb" ? "Logistic regression under Donner's model" : "Donner's model under five links");
        page.Line(
            "A close measure agrees within 4 standard errors of the difference, or 3% for a mean standard error or width. "
            + "The others depend on the papers' own covariates, which are not published, so their ratio to the published value is shown.");
        page.Table(
            ["Measure", "Values", "Agree", "Mean, published", "Mean, ours", "Ratio: quartiles"],
            entries.GroupBy(entry => entry.Family).OrderBy(family => !family.First().IsClose).Select(family => new[]
            {
                family.Key, $"{family.Count()}", family.First().IsClose ? $"{family.Count(entry => !entry.Differs)}" : "",
                $"{family.Average(entry => entry.Published):F4}", $"{family.Average(entry => entry.Ours.Value):F4}",
                family.First().IsClose ? "" : string.Join(" ", new[] { 0.25, 0.5, 0.75 }.Select(share =>
                    $"{Page.Quantile(family.Select(entry => entry.Ours.Value / entry.Published), share):F2}")),
            }));

        page.Line("## Type I error by link");
        page.Table(
            ["Link", "Test", "Mean, published", "Mean, ours"],
            entries.Where(entry => entry.Setting.IsNull)
                .GroupBy(entry => (entry.Setting.Link, entry.Target)).OrderBy(group => group.Key.Link).Select(group => new[]
                {
                    group.Key.Link, group.Key.Target,
                    $"{group.Average(entry => entry.Published):F4}", $"{group.Average(entry => entry.Ours.Value):F4}",
                }));

        page.Line("## Power");
        page.Line(
            "Each cell is the mean over the three values of ρ for the likelihood-ratio, "
            + $"Wald and score tests{(paper == "qlb" ? " and GEE" : "")}.");
        string[] alternatives = paper == "qlb" ? ["-2 2 -1 1", "-1 2 -1 2"] : ["-1 2", "-1 2 -1 2"];
        string Powers(string link, string coefficients, int size) => string.Join(" ", RegressionSetting.Correlations
            .SelectMany(rho => Result(new(link, coefficients, size, rho)).Tests)
            .GroupBy(test => test.Kind, (_, tests) => $"{tests.Average(test => test.RejectionRate):F2}"));
        page.Table(
            ["Link", "β", .. PowerSizes.Select(size => $"n = {size}")],
            from coefficients in alternatives
            from link in entries.Select(entry => entry.Setting.Link).Distinct()
            select (string[])[link, coefficients, .. PowerSizes.Select(size => Powers(link, coefficients, size))]);
        page.Line($"In all {results.Count} settings and {results.Values.Sum(result => result.Replicates):N0} replicates, "
            + $"{results.Values.Sum(result => result.Failed)} fits failed, "
            + $"{results.Values.Sum(result => result.Tests.Sum(test => test.Failed))} tests failed, "
            + $"{results.Values.Sum(result => result.OnBoundary)} fits lay on the boundary and "
            + $"{results.Values.Sum(result => result.Separated)} were separated.");

        ListDifferences(page, entries);
        page.Csv(
            "link,coefficients,subjects,rho,target,measure,published,ours,monte_carlo_error",
            entries.Select(
                entry => $"{entry.Setting.Link},{entry.Setting.Coefficients},{entry.Setting.Subjects},{entry.Setting.Rho},{entry.Target},"
                + $"{entry.Measure},{entry.Published},{entry.Ours.Value:G4},{entry.Ours.MonteCarloError:G2}"));
    }

    private static void ListDifferences(Page page, Entry[] entries)
    {
        // How many replicates the published coverages behave as, from their scatter about ours.
        double scatter = entries.Where(entry => entry.Measure == "coverage")
            .Average(entry => Math.Pow(entry.Published - entry.Ours.Value, 2) - Math.Pow(entry.Ours.MonteCarloError, 2));
        double implied = 0.95 * 0.05 / Math.Max(scatter, 0.95 * 0.05 / PublishedReplicates);
        bool IsRepeated(Entry entry) => entries.Count(other => other.Setting with { Subjects = entry.Setting.Subjects } == entry.Setting
            && (other.Target, other.Measure, other.Published) == (entry.Target, entry.Measure, entry.Published)) > 1;
        string Cause(Entry entry) =>
            entry.Measure == "se" ? $"The estimates' actual standard deviation is {entry.Spread:F4}"
            : entry.Setting.IsNull && IsRepeated(entry) ? "The paper prints this same rate for both sample sizes"
            : entry.IsWithinChance(implied) ? $"Within chance at {implied:N0} replicates"
            : "Not known";

        Entry[] differing = [.. entries.Where(entry => entry.IsClose && entry.Differs).OrderBy(entry => entry.Family)];
        page.Line("## Close measures that differ");
        page.Line($"{differing.Length} differ. The published coverages scatter about ours as they would with {implied:N0} replicates.");
        if (differing.Length > 0)
        {
            page.Table(["Setting", "Measure", "Published", "Ours", "Evidence"], differing.Select(entry =>
                new[]
                {
                    $"{entry.Setting}", $"{entry.Target} {entry.Measure}", $"{entry.Published}", $"{entry.Ours.Value:F4}", Cause(entry),
                }));
        }
    }

    private static IEnumerable<Entry> Read(string paper, Func<RegressionSetting, StudyResult> run)
    {
        Table table = Page.Published("published-regression.csv").Where(row => row.Text("paper") == paper);
        string?[] links = table.Text("link");
        string?[] coefficients = table.Text("coefficients");
        string?[] targets = table.Text("target");
        string?[] measures = table.Text("measure");
        double[] subjects = table.Numbers("subjects");
        foreach (double rho in RegressionSetting.Correlations)
        {
            foreach ((int i, double published) in table.Numbers($"rho_{rho}").Index())
            {
                var setting = new RegressionSetting(links[i]!, coefficients[i]!, (int)subjects[i], rho);
                yield return new(setting, targets[i]!, measures[i]!, published, run(setting));
            }
        }
    }

    private sealed record Entry(RegressionSetting Setting, string Target, string Measure, double Published, StudyResult Result)
    {
        public MonteCarloValue Ours => Measure switch
        {
            "bias" => Parameter.Bias,
            "mse" => Parameter.MeanSquaredError,
            "se" => Parameter.AverageStandardError,
            "coverage" => Parameter.Coverage,
            "width" => Parameter.IntervalWidth,
            _ => Result.Tests.Where(test => $"{test.Kind}" == Target)
                .Select(test => new MonteCarloValue(test.RejectionRate, test.MonteCarloError)).Single(),
        };

        public string Family =>
            Measure == "rejection" ? Setting.IsNull ? "type I error" : "power" : $"{(Target == "rho" ? "ρ" : "β")} {Measure}";

        public bool IsClose => Setting.IsNull || Target == "rho" || Measure == "coverage";

        public bool Differs =>
            Measure is "se" or "width" ? Math.Abs(Ours.Value / Published - 1) > 0.03 : !IsWithinChance(PublishedReplicates);

        public double Spread => Math.Sqrt(Parameter.MeanSquaredError.Value - Math.Pow(Parameter.Bias.Value, 2));

        // Half of the last printed digit.
        private double Rounding => Measure is "mse" or "bias" ? 0.00005 : 0.0005;

        private ParameterSummary Parameter => Result.Parameters.Single(parameter => parameter.Name == Target);

        public bool IsWithinChance(double publishedReplicates) =>
            Math.Abs(Ours.Value - Published) <= 4 * Ours.MonteCarloError * Math.Sqrt(1 + Result.Replicates / publishedReplicates)
                + Rounding;
    }
}
