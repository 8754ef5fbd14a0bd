using BilateralModels.Data;
using BilateralModels.Groups;
using BilateralModels.Links;
using BilateralModels.Models;
using BilateralModels.Numerics;
using BilateralModels.Regression;
using BilateralModels.Simulation;
using MathNet.Numerics.Distributions;

namespace BilateralModels.Tests.Simulation;

public class GeneratorTests
{
    private static readonly Covariates Doses = new(new Table().With("dose", [0.0, 1]));

    [Theory]
    [InlineData(1, 0.3)]
    [InlineData(30, 0.02)]
    [InlineData(200, 0.5)]
    [InlineData(100_000, 0.999)]
    public void Alias_draws_follow_the_binomial_law(int trials, double chance)
    {
        var table = new AliasTable(trials, chance);
        var random = new SeededRandom(1);
        ShouldFollow([.. Enumerable.Range(0, 200_000).Select(_ => (double)table.Draw(random))], x => Binomial.CDF(chance, trials, x));
    }

    [Theory]
    [InlineData(12)]
    [InlineData(200)]
    [InlineData(201)]
    [InlineData(5000)]
    public void Each_cell_of_a_small_or_large_group_is_binomial(int pairs)
    {
        var sampler = new GroupSampler(pairs, 7, 0.35, new(0.5, 0.15, 0.15, 0.2));
        var random = new SeededRandom(2);
        Tally[] draws = [.. Enumerable.Range(0, 100_000).Select(_ => sampler.Draw(random))];
        ShouldFollow([.. draws.Select(draw => draw.None)], x => Binomial.CDF(0.5, pairs, x));
        ShouldFollow([.. draws.Select(draw => draw.One)], x => Binomial.CDF(0.3, pairs, x));
        ShouldFollow([.. draws.Select(draw => draw.Both)], x => Binomial.CDF(0.2, pairs, x));
        ShouldFollow([.. draws.Select(draw => draw.LoneAffected)], x => Binomial.CDF(0.35, 7, x));
    }

    [Fact]
    public void Impossible_outcomes_are_never_drawn()
    {
        var study = new HomogeneityStudy(new DonnerModel(), [0, 1, 0.5], [1], [10, 300, 300]) { LoneShare = 0.1 };
        IReadOnlyList<GroupCounts> groups = study.Draw(3).Groups;
        groups[0].Should().Be(new GroupCounts("1", 9, 0, 0) { LoneUnaffected = 1 });
        groups[1].Should().Be(new GroupCounts("2", 0, 0, 270) { LoneAffected = 30 });
        groups[2].One.Should().Be(0);
    }

    [Fact]
    public void Covariates_follow_their_laws()
    {
        Covariates covariates = new Covariates().Normal("a", 60, 10).StudentT("b", 3, 1, 2).Bernoulli("c", 0.2)
            .Custom("d", (random, row) => row["a"] + random.NextDouble()).Custom("e", (random, _) => random.Next(4) == 0 ? "x" : "y");
        Table table = new RegressionStudy(new("1"), [0], [0], 50_001, covariates).Draw(1).Table;
        ShouldFollow(table.Numbers("a"), x => Normal.CDF(60, 10, x));
        ShouldFollow(table.Numbers("b"), x => StudentT.CDF(1, 2, 3, x));
        ShouldFollow(table.Numbers("c"), x => Bernoulli.CDF(0.2, x));
        ShouldFollow([.. table.Numbers("d").Zip(table.Numbers("a"), (d, a) => d - a)], x => x);
        ShouldFollow([.. table.Text("e").Select(level => level == "x" ? 1.0 : 0)], x => Bernoulli.CDF(0.25, x));
    }

    [Fact]
    public void Covariates_change_between_replicates_unless_they_are_held()
    {
        static double[] X(Covariates covariates, int replicate) =>
            new RegressionStudy(new("x"), [0, 1], [0.3], 20, covariates).Draw(1, replicate).Table.Numbers("x");
        Covariates random = new Covariates().Normal("x");
        X(random, 0).Should().Equal(X(random, 0)).And.NotEqual(X(random, 1));
        X(random.HeldFixed(5), 0).Should().Equal(X(random.HeldFixed(5), 1)).And.NotEqual(X(random.HeldFixed(6), 0));
    }

    [Fact]
    public void Fixed_rows_share_the_subjects_even_when_sorted()
    {
        var sorted = new Covariates(new Table().With("x", Enumerable.Range(0, 1000).Select(i => i < 500 ? 0.0 : 1)));
        new RegressionStudy(new("x"), [0, 1], [0.3], 2000, sorted).Draw(1).Table.Numbers("x").Sum().Should().Be(1000);
        new RegressionStudy(new("x"), [0, 1], [0.3], 400, sorted).Draw(1).Table.Numbers("x").Sum().Should().BeInRange(170, 230);
    }

    [Fact]
    public void A_large_sample_recovers_the_truth_under_every_model_and_link()
    {
        (IBilateralModel, double[])[] models =
        [
            (new DonnerModel(), [-0.1]), (new RosnerModel(), [1.3]), (new DallalModel(), [0.7]), (new OddsRatioModel(), [5]),
            (new IndependenceModel(), []),
        ];
        Link[] links = [Link.Logit, Link.Probit, Link.CLogLog, Link.LogLog, Link.Laplace, Link.Power(2), Link.Log];
        foreach (((IBilateralModel model, double[] dependence), Link link) in models.SelectMany(
            model => links.Append(Link.Identity).Select(link => (model, link))))
        {
            double[] truth = link == Link.Identity ? [0.3, 0.2] : [-0.8, 0.3];
            ShouldRecover(new(new("dose") { Model = model, Link = link }, truth, dependence, 20_000, Doses) { LoneShare = 0.2 });
        }
    }

    [Fact]
    public void Organ_covariates_offsets_and_strata_are_drawn_as_they_are_fitted()
    {
        Covariates covariates = new Covariates(new Table().With("site", ["a", "b"]).With("yes", [1.0, 1]).With("no", [0.0, 0]))
            .Normal("time", 0, 0.3).WithOrganCovariate("treated", "yes", "no");
        var regression = new BilateralRegression("treated + offset(time)") { DependenceBy = "site" };
        var study = new RegressionStudy(regression, [-1, 0.8], [0.1, 0.5], 30_000, covariates) { LoneShare = 0.4 };
        ShouldRecover(study);
        Table table = study.Draw(1).Table;
        table.Numbers("left").Count(double.IsNaN).Should().BeInRange(5700, 6300);
        table.Numbers("right").Count(double.IsNaN).Should().BeInRange(5700, 6300);
    }

    [Fact]
    public void An_invalid_dependence_is_refused_with_the_valid_range()
    {
        // Rosner needs (2π − 1)/π² ≤ R ≤ 1/π, Dallal γ ≥ 2 − 1/π, and Donner ρ ≥ −π/(1 − π).
        Refusal(() => new HomogeneityStudy(new RosnerModel(), [0.5, 0.8], [1.5], [9, 9])).Should().Contain("0.9375 to 1.25");
        Refusal(() => new HomogeneityStudy(new DallalModel(), [0.5, 0.8], [0.5, 0.5], [9, 9]))
            .Should().Contain("group 2").And.Contain("0.75 to 1.");
        Refusal(() => new HomogeneityStudy(new DonnerModel(), [0.2, 0.5], [-0.5], [9, 9])).Should().Contain("-0.25 to 1.");
        Refusal(() => new HomogeneityStudy(new OddsRatioModel(), [0.2, 0.5], [-1], [9, 9])).Should().Contain("0 to Inf");

        var regression = new BilateralRegression("dose") { Model = new RosnerModel(), Link = Link.Identity };
        Refusal(() => new RegressionStudy(regression, [0.25, 0.25], [3], 10, Doses)).Should().Contain("0 to 2.");
        Refusal(() => new RegressionStudy(regression, [0.75, 0.5], [1], 10, Doses)).Should().Contain("1.25").And.Contain("0 to 1.");
        Refusal(() => new RegressionStudy(new("ns(x, 2)"), [0, 0, 0], [0], 50, new Covariates().Normal("x"))).Should().Contain("HeldFixed");
    }

    [Fact]
    public void Bad_arguments_are_named()
    {
        var study = new HomogeneityStudy(new DonnerModel(), [0.2, 0.3], [0.5], [9, 9]);
        (Func<object> Make, string Name)[] cases =
        [
            (() => new HomogeneityStudy(new DonnerModel(), [0.2], [0.5], [9]), "rates"),
            (() => new HomogeneityStudy(new DonnerModel(), [0.2, 30], [0.5], [9, 9]), "rates"),
            (() => new HomogeneityStudy(new DonnerModel(), [0.2, 0.3], [double.NaN], [9, 9]), "dependence"),
            (() => new HomogeneityStudy(new IndependenceModel(), [0.2, 0.3], [0.5], [9, 9]), "dependence"),
            (() => new HomogeneityStudy(new DonnerModel(), [0.2, 0.3], [0.5], [9, 0]), "subjects"),
            (() => new RegressionStudy(new("dose"), [1], [0.5], 10, Doses), "coefficients"),
            (() => new RegressionStudy(new("dose"), [1, 1], [], 10, Doses), "dependence"),
            (() => Doses.Normal("Dose"), "name"),
            (() => Doses.Normal("x", 0, 0), "standardDeviation"),
            (() => study with { Alpha = 5 }, "Alpha"),
            (() => study with { LoneShare = 1 }, "LoneShare"),
            (() => study.Run(0, 1), "replicates"),
            (() => study.Plan().SampleSize(80), "power"),
        ];
        foreach ((Func<object> make, string name) in cases)
        {
            make.Should().Throw<ArgumentException>().WithParameterName(name);
        }
    }

    private static string Refusal(Func<Study> make) => make.Should().Throw<ModelException>().Which.Message;

    private static void ShouldRecover(RegressionStudy study)
    {
        RegressionFit fit = study.Regression.Fit(study.Draw(1));
        foreach (var (parameter, truth) in fit.Coefficients.Concat(fit.Dependence).Zip(study.Coefficients.Concat(study.Dependence)))
        {
            parameter.Estimate.Should()
                .BeApproximately(truth, 4 * parameter.StandardError, $"{study.Regression.Model.Name}, {study.Regression.Link}");
            parameter.StandardError.Should().BeLessThan(0.1 * Math.Max(1, truth));
        }
    }

    // Kolmogorov's distance, at the 0.1% level.
    private static void ShouldFollow(double[] sample, Func<double, double> law)
    {
        Array.Sort(sample);
        Enumerable.Range(0, sample.Length).Where(i => i == sample.Length - 1 || sample[i + 1] > sample[i])
            .Max(i => Math.Abs((i + 1.0) / sample.Length - law(sample[i]))).Should().BeLessThan(1.95 / Math.Sqrt(sample.Length));
    }
}
