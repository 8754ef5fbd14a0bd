using BilateralModels.Data;
using BilateralModels.Mixed;
using BilateralModels.Models;
using BilateralModels.Numerics;
using BilateralModels.Regression;
using CsCheck;

namespace BilateralModels.Tests.Mixed;

/// <summary>Small and sparse random studies, held to a plain sum over a grid of intercepts.</summary>
public class MixedSearchTests
{
    private static readonly string[] Models = ["oddsratio", "gaussian", "donner", "independence"], Links = ["logit", "probit", "cloglog"];
    private static readonly int Studies = int.TryParse(Environment.GetEnvironmentVariable("BILATERALMODELS_MIXED"), out int n) ? n : 40;

    [Fact]
    public void A_fit_is_the_top_of_the_integrated_likelihood_or_says_that_it_is_not()
    {
        int compared = 0;
        Gen.Select(Gen.Int[0, 1_000_000], Gen.Int[0, 3], Gen.Int[0, 2]).Check((seed, model, link) =>
        {
            Subject[] subjects = Draw(seed);
            var regression = new MixedRegression("x + (1 | site)")
            {
                Model = ReferenceCase.ModelOf(Models[model]),
                Link = ReferenceCase.LinkOf(Links[link]),
            };
            if (Refusals.UnlessRefused(() => regression.Fit(Data(subjects)), Grounds(subjects, one => one.Site)) is not { } fit)
            {
                return;
            }

            string printed = fit.ToString();
            printed.Should().NotContain("NaN");
            if (!fit.Convergence.Converged)
            {
                printed.Should().Contain("NOT CONVERGED");
                return;
            }

            IBilateralModel given = fit.Dependence.Count > 0 ? regression.Model : new IndependenceModel();
            RegressionFit plain = new BilateralRegression("x") { Model = given, Link = regression.Link }.Fit(Data(subjects));
            if (given is not DonnerModel || plain.Dependence[0].Estimate >= 0)
            {
                fit.LogLikelihood.Should().BeGreaterThan(plain.LogLikelihood - 1e-5);
            }

            double[] top = [.. fit.Coefficients.Concat(fit.RandomEffects).Concat(fit.Dependence).Select(item => item.Estimate), 0];
            if (fit.Coefficients.Concat(fit.Dependence).All(item => double.IsFinite(item.StandardError)))
            {
                double At(double[] point) => LogLikelihood(subjects, regression with { Model = given }, point);
                At(top).Should().BeApproximately(fit.LogLikelihood, 1e-4);
                Enumerable.Range(0, 6).Select(k => At(Vectors.Plus(top, k < 3 ? 0.02 : -0.02, Vectors.Unit(top.Length, k % 3))))
                    .Should().AllSatisfy(value => value.Should().BeLessThan(fit.LogLikelihood + 1e-4));
                compared++;
            }
        }, Studies);
        compared.Should().BeGreaterThan(Studies / 2, "most fits must be held to the grid");
    }

    [Fact]
    public void Weights_equal_repeated_subjects()
    {
        int[] compared = new int[3];
        Gen.Select(Gen.Int[0, 1_000_000], Gen.Int[0, 2]).Check((seed, kind) =>
        {
            Subject[] subjects = Draw(seed);
            Subject[] repeated =
                [.. subjects.SelectMany(one => Enumerable.Repeat(one, one.Weight)).Select((one, i) => one with { Id = i })];
            var regression = new MixedRegression($"x + (1 | {new[] { "site", "id", "site/id" }[kind]})");
            bool sharesSites = subjects.DistinctBy(one => one.Site).Count() < subjects.Length;
            (bool, string)[] grounds =
            [
                .. kind == 1 ? [] : Grounds(subjects, one => one.Site), .. kind == 0 ? [] : Grounds(subjects, one => one.Id),
                (kind == 2 && !sharesSites, "divide the rows in the same way"),
            ];
            MixedFit? weighted = Refusals.UnlessRefused(() => regression.Fit(Data(subjects).WithWeights("Weight")), grounds);
            if (weighted is { Convergence.Converged: true } && sharesSites)
            {
                regression.Fit(Data(repeated)).LogLikelihood.Should().BeApproximately(weighted.LogLikelihood, 1e-4);
                compared[kind]++;
            }
        }, Studies / 2);
        compared.Should().NotContain(0, "each kind of intercept must be compared");
        compared.Sum().Should().BeGreaterThan(Studies / 4);
    }

    // Since x is 0 or 1, the subjects that are not separated are those at a value of x with both responses.
    private static (bool, string)[] Grounds(Subject[] subjects, Func<Subject, int> unit)
    {
        static IEnumerable<int> Organs(IEnumerable<Subject> some) => some.SelectMany(one => new[] { one.Left, one.Right }).OfType<int>();
        static bool Vary(IEnumerable<Subject> some) => Organs(some).Distinct().Count() > 1;
        Subject[] unseparated = [.. subjects.GroupBy(one => one.X).Where(Vary).SelectMany(same => same)];
        return
        [
            (!Vary(subjects), "All responses are equal"),
            (subjects.DistinctBy(one => one.X).Count() == 1, "The columns are collinear"),
            (subjects.DistinctBy(unit).Count() == 1, "has only one value"),
            (!subjects.GroupBy(unit).Any(Vary), "all responses are the same"),
            (unseparated.GroupBy(unit).All(same => Organs(same).Count() == 1), "The data are separated"),
        ];
    }

    private static BilateralData Data(Subject[] subjects) => BilateralData.FromPairs(Table.From(subjects), "Left", "Right");

    private static Subject[] Draw(int seed)
    {
        var random = new SeededRandom(seed);
        double level = 1.5 * random.NextNormal();
        double deviation = random.Next(4) * 0.7;
        double shared = random.NextDouble();
        double[] sites = [.. Enumerable.Range(0, random.Next(2, 10)).Select(_ => deviation * random.NextNormal())];
        return Arrays.Make(random.Next(8, 60), id =>
        {
            int site = random.Next(sites.Length);
            int x = random.Next(2);
            int Organ() => random.NextDouble() * (1 + Math.Exp(-level - x - sites[site])) < 1 ? 1 : 0;
            int left = Organ();
            return new Subject(
                id, site, x, left, random.Next(8) == 0 ? null : random.NextDouble() < shared ? left : Organ(), random.Next(1, 4));
        });
    }

    private static double LogLikelihood(Subject[] subjects, MixedRegression regression, double[] point)
    {
        const double Spacing = 0.02;
        double Chance(Subject one, double u)
        {
            (double rate, double complement, _) = regression.Link.Evaluate(point[0] + point[1] * one.X + point[2] * u);
            Cells cells = regression.Model.GetCells(new(rate, complement), new(rate, complement), point[3]);
            return one.Right is null ? (one.Left == 1 ? rate : complement)
                : one.Left != one.Right ? cells.One : one.Left == 1 ? cells.Both : cells.None;
        }

        return subjects.GroupBy(one => one.Site).Sum(site => Math.Log(Enumerable.Range(-400, 801).Select(i => i * Spacing)
            .Sum(u => site.Aggregate(
                Spacing * Math.Exp(-u * u / 2) / Math.Sqrt(2 * Math.PI), (product, one) => product * Chance(one, u)))));
    }

    private sealed record Subject(int Id, int Site, int X, int Left, int? Right, int Weight);
}
