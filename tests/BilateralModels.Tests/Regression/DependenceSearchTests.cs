using BilateralModels.Data;
using BilateralModels.Numerics;
using BilateralModels.Regression;

namespace BilateralModels.Tests.Regression;

/// <summary>
/// Small random studies under a formula for the dependence, or the Gaussian copula. BILATERALMODELS_DEPENDENCE asks for more.
/// </summary>
public class DependenceSearchTests
{
    [Fact]
    public void No_special_case_and_no_other_start_does_better() =>
        string.Join('\n', Enumerable.Range(0, int.Parse(Environment.GetEnvironmentVariable("BILATERALMODELS_DEPENDENCE") ?? "150", null))
            .AsParallel().Select(Fault).OfType<string>()).Should().BeEmpty();

    internal static (BilateralRegression Regression, BilateralData Data) Draw(int seed)
    {
        var random = new SeededRandom(seed, 20);
        string model = new[] { "donner", "rosner", "dallal", "oddsratio", "gaussian", "gaussian" }[random.Next(6)];
        var regression = new BilateralRegression(new[] { "x", "x + arm", model == "dallal" ? "arm" : "x + side" }[random.Next(3)])
        {
            Model = ReferenceCase.ModelOf(model),
            Link = ReferenceCase.LinkOf(ReferenceCase.LinkNames[random.Next(2) * random.Next(9)]),
            DependenceFormula = new[] { "arm", "x", model == "gaussian" ? null : "arm + x" }[random.Next(3)],
            MaxThreads = 1,
        };
        double level = 0.7 * random.NextNormal();
        double slope = random.NextNormal();
        double mean = 1.2 * random.NextDouble() - 0.3;
        double trend = 0.3 * random.NextNormal();
        var rows = Enumerable.Range(0, random.Next(20, 150)).SelectMany(id =>
        {
            double x = Math.Round(random.NextNormal(), 2);
            double rate = 1 / (1 + Math.Exp(-level - slope * x));
            int first = random.NextDouble() < rate ? 1 : 0;
            int side = random.Next(2);
            int second = random.NextDouble() < rate + (mean + trend * (x + id % 2)) * (first - rate) ? 1 : 0;
            return new[] { first, second }.Take(random.Next(10) == 0 ? 1 : 2)
                .Select((y, k) => new { id, x, arm = "a" + id % 2, side = (side + k) % 2, y });
        });
        return (regression, BilateralData.FromOrgans(Table.From(rows.ToArray()), "id", "y"));
    }

    private static string? Fault(int seed)
    {
        const double Slack = 1e-5;
        (BilateralRegression regression, BilateralData data) = Draw(seed);
        RegressionFit fit = regression.Fit(data);
        var random = new SeededRandom(seed, 21);
        BilateralRegression[] rivals =
        [
            regression with { DependenceFormula = null, DependenceBy =
                regression.DependenceFormula?.StartsWith("arm", StringComparison.Ordinal) == true ? "arm" : null },
            .. Enumerable.Range(0, 3).Select(_ => regression with
            {
                Start = new(null, [.. fit.Dependence.Select(
                    _ => regression.DependenceFormula is null ? 1.9 * random.NextDouble() - 0.95 : random.NextNormal())]),
            }),
        ];
        double lead = rivals.Select(rival => rival.Fit(data).LogLikelihood).Aggregate(Math.Max) - fit.LogLikelihood;
        string? fault = !fit.Convergence.Converged ? $"not converged, and {lead:G3} below another fit"
            : !(lead <= Slack) ? $"another fit is higher by {lead:G3}"
            : !fit.TestOverall().LikelihoodRatio.IsAvailable ? "a null fit is higher"
            : null;
        return fault is null
            ? null : $"{seed} ({regression.Model.Name}, {regression.Link}, {regression.Formula} | {regression.DependenceFormula}): {fault}";
    }
}
