using BilateralModels.Groups;
using BilateralModels.Models;
using BilateralModels.Simulation;

namespace BilateralModels.Reproduction;

/// <summary>The two figures of the paper on homogeneity under Dallal's model.</summary>
internal static class DallalFigures
{
    private static readonly DependenceScope[] Scopes = [DependenceScope.PerGroup, DependenceScope.Common];
    private static readonly int[] Groups = [2, 4, 6], Sizes = [30, 50, 70];
    private static readonly string[] Tests = ["Likelihood ratio", "Wald", "Score", "Rosner-type"];

    public static void TypeOneErrors(Page page)
    {
        const int Configurations = 1000;
        var figure = new Svg(Scopes.Length, Groups.Length, Tests);
        List<string[]> summary = [];
        List<string> data = [];
        var random = new Random(1);
        foreach ((DependenceScope scope, int groups) in Scopes.SelectMany(scope => Groups.Select(groups => (scope, groups))))
        {
            figure.Panel($"{groups} groups, {Name(scope)}", [.. Sizes.Select(size => $"m = {size}")], 0.02, 0.22, 0.02, [0.04, 0.06]);
            foreach ((int place, int size) in Sizes.Index())
            {
                // Each configuration is short, so it is the configurations that share the cores.
                HomogeneityStudy[] studies =
                [
                    .. Enumerable.Range(0, Configurations).Select(_ => Configuration(random, scope, groups, size)),
                ];
                int seed = data.Count * Configurations;
                StudyResult[] results =
                [
                    .. studies.AsParallel().AsOrdered().Select((study, i) => study.Run(page.Replicates(10_000), seed + i)),
                ];
                summary.Add([Name(scope), $"{groups}", $"{size}", .. Tests.Select((name, test) =>
                {
                    double[] box = [.. new[] { 0, 0.25, 0.5, 0.75, 1 }.Select(
                        share => Page.Quantile(results.Select(result => result.Tests[test].RejectionRate), share))];
                    int[] verdicts =
                    [
                        .. Enum.GetValues<TestVerdict>().Select(verdict => results.Count(result => result.Tests[test].Verdict == verdict)),
                    ];
                    figure.Box(place, test, box);
                    data.Add($"{scope},{groups},{size},{name},{string.Join(",", box)},{string.Join(",", verdicts)}");
                    return $"{box[2]:F4} ({100.0 * verdicts[(int)TestVerdict.Robust] / Configurations:F0}%)";
                })]);
            }
        }

        page.Title("Type I error over random configurations under Dallal's model");
        page.Line(
            $"Each row has {Configurations:N0} configurations of {page.Replicates(10_000):N0} replicates. "
            + "The rate and each γ are uniform where all three cells lie between 0.1 and 0.9. "
            + "Shown are the median type I error and the share of configurations in which the test is robust.");
        page.Table(["Dependence", "Groups", "Subjects", .. Tests], summary);
        page.Figure(figure, "Quartiles and range of the type I error");
        page.Csv("dependence,groups,subjects,test,least,lower_quartile,median,upper_quartile,greatest,conservative,robust,liberal", data);
    }

    public static void PowerCurves(Page page)
    {
        double[] lows = [0.1, 0.2, 0.3, 0.4, 0.5];
        var figure = new Svg(Scopes.Length, Groups.Length, Tests);
        List<string[]> summary = [];
        List<string> data = [];
        foreach ((DependenceScope scope, int groups) in Scopes.SelectMany(scope => Groups.Select(groups => (scope, groups))))
        {
            double[] Alternating(double first, double second) => [.. Enumerable.Range(0, groups).Select(i => i % 2 == 0 ? first : second)];
            HomogeneityStudy[] studies = [.. lows.Select(low => new HomogeneityStudy(
                new DallalModel(),
                Alternating(low, low + 0.1),
                scope == DependenceScope.Common ? [0.5] : Alternating(0.5, 0.6),
                [.. Enumerable.Repeat(100, groups)]))];
            StudyResult[] results = [.. studies.Select((study, i) => study.Run(page.Replicates(10_000), seed: data.Count + i))];
            figure.Panel($"{groups} groups, {Name(scope)}", [.. lows.Select(low => $"{low}")], 0.3, 1, 0.1, []);
            foreach ((int test, _) in Tests.Index())
            {
                figure.Curve(test, [.. results.Select(result => result.Tests[test].RejectionRate)]);
            }

            double[] planned = [.. studies.Select(study => study.Plan().Power(TestKind.Score))];
            summary.Add(
                [Name(scope), $"{groups}", .. results.Zip(planned, (result, power) => $"{result.Score.RejectionRate:F3} ({power:F3})")]);
            data.AddRange(lows.Select((low, i) =>
                $"{scope},{groups},{low},{string.Join(",", results[i].Tests.Select(test => test.RejectionRate))},{planned[i]:F4}"));
        }

        page.Title("Power at 100 subjects a group under Dallal's model");
        page.Line(
            "The rates alternate between π and π + 0.1. The paper does not give γ for this figure: here it is 0.5, or alternates between "
            + "0.5 and 0.6. Shown is the simulated power of the score test, with the planned power in brackets.");
        page.Table(["Dependence", "Groups", .. lows.Select(low => $"π = {low}")], summary);
        page.Figure(figure, "Power against the lower rate");
        page.Csv("dependence,groups,lower_rate,lr,wald,score,rosner_type,planned_score", data);
    }

    private static string Name(DependenceScope scope) => scope == DependenceScope.Common ? "common γ" : "γ per group";

    private static HomogeneityStudy Configuration(Random random, DependenceScope scope, int groups, int size)
    {
        var model = new DallalModel();
        while (true)
        {
            double rate = random.NextDouble();
            double[] dependence = [.. Enumerable.Range(0, scope == DependenceScope.Common ? 1 : groups).Select(_ => random.NextDouble())];

            // Three cells of at least 0.1 are each below 0.9.
            if (dependence.All(gamma => model.GetCells(new(rate), new(rate), gamma) is { None: >= 0.1, One: >= 0.1, Both: >= 0.1 }))
            {
                return new(model, [.. Enumerable.Repeat(rate, groups)], dependence, [.. Enumerable.Repeat(size, groups)])
                {
                    MaxThreads = 1,
                };
            }
        }
    }
}
