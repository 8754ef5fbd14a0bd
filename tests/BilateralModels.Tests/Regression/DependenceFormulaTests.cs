using System.Text.Json.Nodes;
using BilateralModels.Data;
using BilateralModels.Fitters;
using BilateralModels.HypothesisTests;
using BilateralModels.Models;
using BilateralModels.Regression;
using CsCheck;

namespace BilateralModels.Tests.Regression;

public class DependenceFormulaTests
{
    private static readonly Table Rows = ReferenceCase.Read("twin-pairs");
    private static readonly BilateralData Twins = BilateralData.FromOrgans(Rows, "id", "y");
    private static readonly BilateralRegression Regression = new("age + sex") { DependenceFormula = "zygosity + age" };

    public static TheoryData<int> Cases => Fixtures.Indexes("dependence");

    public static TheoryData<string> Models => [.. ReferenceCase.ModelNames.Except(["independence"])];

    [Theory]
    [Trait("Suite", "Widths")]
    [MemberData(nameof(Cases))]
    public void Agrees_with_the_reference(int index)
    {
        JsonNode reference = Fixtures.Cases("dependence")[index]!;
        JsonNode expected = reference["expected"]!;
        RegressionFit fit = new BilateralRegression((string)reference["formula"]!)
        {
            Model = ReferenceCase.ModelOf((string)reference["model"]!),
            Link = ReferenceCase.LinkOf((string)reference["link"]!),
            DependenceFormula = (string?)reference["dependenceFormula"],
        }.Fit(ReferenceCase.DataOf(reference));
        fit.Warnings.Should().BeEmpty();
        fit.LogLikelihood.Should().BeApproximately((double)expected["logLikelihood"]!, 1e-6);
        fit.Dependence.Should().HaveSameCount(expected["dependence"]!.AsArray());
        foreach ((Parameter ours, JsonNode? value) in expected["coefficients"]!.AsObject()
            .Select(entry => (fit.Coefficients[entry.Key], entry.Value)).Concat(fit.Dependence.Zip(expected["dependence"]!.AsArray())))
        {
            ours.Estimate.ShouldAgreeWith(value!["estimate"], standardError: value["standardError"]);
            ours.StandardError.ShouldAgreeWith(value["standardError"]);
        }

        TestSet tests = reference["test"] is { } term ? fit.Test((string)term!) : fit.TestDependence((string)reference["testDependence"]!);
        tests.LikelihoodRatio.Statistic.ShouldAgreeWith(expected["test"]!["lr"]);
        tests.Wald.Statistic.ShouldAgreeWith(expected["test"]!["wald"]);
        tests.Score.Statistic.ShouldAgreeWith(expected["test"]!["score"]);
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void A_formula_of_one_factor_equals_its_strata(string name)
    {
        var strata = new BilateralRegression(
            name == "dallal" ? "age" : "age + iop")
        { Model = ReferenceCase.ModelOf(name), DependenceBy = "site" };
        BilateralRegression formula = strata with { DependenceBy = null, DependenceFormula = "site" };
        RegressionFit by = strata.Fit(ReferenceCase.Eyes);
        RegressionFit fit = formula.Fit(ReferenceCase.Eyes);
        double[] Numbers(RegressionFit one) =>
        [
            one.Aic, one.Coefficients["age"].StandardError, one.WithCovariance(CovarianceKind.Sandwich).Coefficients["age"].StandardError,
            one.TestDependence("site").LikelihoodRatio.Statistic, one.TestDependence().Score.Statistic, one.Diagnose()[5].CooksDistance,
            one.Predict(ReferenceCase.Eyes.Table)[0].Both.Lower, one.Predict(ReferenceCase.Eyes.Table)[0].Dependence.Estimate,
            one.Predict(ReferenceCase.Eyes.Table)[0].Dependence.StandardError,
            one.Regression.Fit(ReferenceCase.Eyes.WithSurveyDesign(weights: "age")).Predict(ReferenceCase.Eyes.Table)[0].Both.StandardError,
        ];
        Numbers(fit).Should().Equal(Numbers(by), (a, b) => Math.Abs(a - b) < 1e-5 * (1 + Math.Abs(b)));
        ParameterScale.Of(strata.Model.DependenceLink).ToNatural(fit.Interval(fit.Dependence[0].Name).Upper).Should()
            .BeApproximately(by.Interval(by.Dependence[0].Name).Upper, 1e-4);
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void It_reaches_the_same_maximum_on_sparse_tables(string name) =>
        Gen.Select(Gen.Frequency((1, Gen.Const(0)), (2, Gen.Int[0, 12])).Array[3].Where(row => row.Sum() > 0).Array[4, 6], Gen.Bool)
            .CheckInParallel(drawn =>
        {
            (int[][] rows, bool factor) = drawn;
            Table table = Table.From(
                rows.Select((row, i) => new { s = "s" + i % 2, x = i, g = "g" + i / 2, n = row[0], o = row[1], b = row[2] }));
            if (rows.All(row => row[1] + row[2] == 0) || rows.All(row => row[0] + row[1] == 0))
            {
                return;
            }

            BilateralData data = BilateralData.FromCounts(table, "n", "o", "b");
            var strata = new BilateralRegression(factor ? "g" : "x") { Model = ReferenceCase.ModelOf(name), DependenceBy = "s" };
            RegressionFit by = strata.Fit(data);
            RegressionFit fit = (strata with { DependenceBy = null, DependenceFormula = "s" }).Fit(data);
            fit.Convergence.Converged.Should().BeTrue();
            fit.LogLikelihood.Should().BeApproximately(by.LogLikelihood, 1e-6);
            fit.ToString().Should().NotContain("NaN");
        }, count: int.Parse(Environment.GetEnvironmentVariable("BILATERALMODELS_AGREEMENT") ?? "1", null) * 100);

    [Theory]
    [InlineData("donner", double.PositiveInfinity)]
    [InlineData("dallal", double.PositiveInfinity)]
    [InlineData("oddsratio", double.PositiveInfinity)]
    [InlineData("gaussian", double.PositiveInfinity)]
    [InlineData("rosner", double.NegativeInfinity)]
    [InlineData("gaussian", double.NegativeInfinity)]
    public void A_coefficient_that_runs_to_infinity_is_named(string name, double end)
    {
        Table table = new Table().With("z", ["dz", "mz"]).With("n", [40, 45]).With("o", [14, end > 0 ? 0 : 15])
            .With("b", [6, end > 0 ? 9 : 0]);
        RegressionFit fit = new BilateralRegression("z") { Model = ReferenceCase.ModelOf(name), DependenceFormula = "z" }.Fit(
            BilateralData.FromCounts(table, "n", "o", "b"));
        (fit.Dependence[1].Estimate, double.IsFinite(fit.Dependence[0].StandardError)).Should().Be((end, true));
        fit.Warnings.Should().Contain(warning => warning.Contains(fit.Dependence[1].Name));
        Interval limits = fit.Interval(fit.Dependence[1].Name);
        (end > 0 ? limits.Upper : limits.Lower).Should().Be(end);
        double.IsFinite(end > 0 ? limits.Lower : limits.Upper).Should().BeTrue();
    }

    [Fact]
    public void Every_pair_stays_in_the_valid_region()
    {
        BilateralData data = ReferenceCase.Hard("negative-correlation");
        RegressionFit fit = new BilateralRegression("x") { DependenceFormula = "x" }.Fit(data);
        fit.LogLikelihood.Should().BeGreaterThan(new BilateralRegression("x").Fit(data).LogLikelihood - 1e-8);
        fit.Predict(data.Table).Should().OnlyContain(row => row.IsValid);
    }

    [Fact]
    public void Predictions_contrasts_and_comparisons_follow_the_coefficients()
    {
        RegressionFit fit = Regression.Fit(Twins);
        Interval link = fit.Estimate(
            [("atanh(rho):(Intercept)", 1), ("atanh(rho):zygosity[mz]", 1), ("atanh(rho):age", 50)], IntervalMethod.Wald);
        Interval rho = fit.Predict(Table.From([new { age = 50, sex = "male", zygosity = "mz" }]))[0].Dependence;
        new[] { rho.Estimate, rho.Lower }.Should()
            .Equal([Math.Tanh(link.Estimate), Math.Tanh(link.Lower)], (a, b) => Math.Abs(a - b) < 1e-12);
        fit.Predict(Table.From([new { age = 50, sex = "male" }]))[0].Note.Should().Contain("no column 'zygosity'");

        double ratio = fit.TestDependence("age").LikelihoodRatio.Statistic;
        fit.TestAgainst((Regression with { DependenceFormula = null, DependenceBy = "zygosity" }).Fit(Twins)).Statistic.Should()
            .BeApproximately(ratio, 1e-7);
        fit.Test(Hypothesis.Of([("atanh(rho):age", 1)])).LikelihoodRatio.Statistic.Should().BeApproximately(ratio, 1e-7);
        fit.TestIndependence().LikelihoodRatio.DegreesOfFreedom.Should().Be(3);
        fit.Invoking(it => it.TestAgainst((Regression with { DependenceFormula = "sex" }).Fit(Twins))).Should().Throw<ModelException>()
            .WithMessage("*not nested*");
    }

    [Theory]
    [InlineData(DependenceLink.Atanh)]
    [InlineData(DependenceLink.Identity)]
    public void A_users_model_has_a_formula_on_the_scale_that_it_states(DependenceLink link)
    {
        BilateralRegression regression = link == DependenceLink.Atanh ? Regression : Regression with { DependenceFormula = "zygosity" };
        RegressionFit own = (regression with { Model = new OwnDonner(link) }).Fit(Twins);
        RegressionFit donner = regression.Fit(Twins);
        own.LogLikelihood.Should().BeApproximately(donner.LogLikelihood, 1e-7);
        own.Dependence[0].Estimate.Should()
            .BeApproximately(ParameterScale.Of(link).ToWorking(Math.Tanh(donner.Dependence[0].Estimate)), 1e-5);
    }

    [Fact]
    public void What_cannot_be_fitted_is_refused_by_name()
    {
        static void Refused(Func<BilateralRegression> regression, string message) =>
            FluentActions.Invoking(() => regression().Fit(Twins)).Should().Throw<BilateralException>().WithMessage(message);
        Refused(() => Regression with { DependenceFormula = "twin" },
            "*'twin' is in DependenceFormula, so it must be the same for both organs*");
        Refused(() => Regression with { DependenceBy = "sex" }, "*Both DependenceBy*DependenceFormula*");
        Refused(() => Regression with { DependenceFormula = "0 + sex" }, "*intercept*");
        Refused(() => Regression with { DependenceFormula = "age + I(2 * age)" }, "*collinear*");
        Refused(() => Regression with { Model = new IndependenceModel() }, "*Remove DependenceFormula*");
        Refused(() => Regression with { Fitter = new MMFitter() }, "*NewtonFitter*");
        new BilateralRegression("1") { DependenceBy = "age" }.Fit(Twins).Warnings.Should()
            .Contain(warning => warning.Contains("DependenceFormula = \"age\""));
    }

    [Fact]
    public void Twins_have_the_concordances_of_their_counts_and_the_correlations_that_reproduce_them()
    {
        Table table = new Table().With("z", ["dz", "mz"]).With("n", [300, 310]).With("o", [80, 50]).With("b", [20, 40]);
        var twins = TwinResemblance.Of(BilateralData.FromCounts(table, "n", "o", "b"), "z");
        twins.Concordances.Select(row => row.Estimate).Should().Equal([40 / 120.0, 80 / 130.0], (a, b) => Math.Abs(a - b) < 1e-7);
        new GaussianCopulaModel().GetCells(new(130 / 800.0), new(130 / 800.0), twins.Correlations[1].Estimate).Both.Should()
            .BeApproximately(0.1, 1e-7);

        Interval difference = twins.CorrelationDifferences.Single();
        (difference.Name, difference.Estimate).Should().Be(("mz - dz", twins.Correlations[1].Estimate - twins.Correlations[0].Estimate));
        TwinResemblance.Of(BilateralData.FromCounts(table, "n", "o", "b"), "z", 1 - difference.PValue)
            .CorrelationDifferences[0].Lower.Should().BeApproximately(0, 1e-5);
    }

    [Fact]
    public void A_kind_without_pairs_has_no_test_and_no_predicted_dependence()
    {
        Table table = new Table().With("z", ["dz", "mz", "os"]).With("n", [80, 0, 70]).With("o", [15, 0, 10]).With("b", [5, 0, 20])
            .With("no", [0, 40, 0]).With("yes", [0, 9, 0]);
        RegressionFit Fit(params int[] rows) => new BilateralRegression("z") { Model = new GaussianCopulaModel(), DependenceFormula = "z" }
            .Fit(BilateralData.FromCounts(table.Take(rows), "n", "o", "b", "no", "yes"));

        Fit(0, 1).TestDependence().LikelihoodRatio.IsAvailable.Should().BeFalse();
        Fit(0, 1, 2).TestDependence().LikelihoodRatio.PValue
            .Should().BeApproximately(Fit(0, 2).TestDependence().LikelihoodRatio.PValue, 1e-6);
        Fit(0, 1, 2).Predict(table).Select(row => double.IsNaN(row.Dependence.Estimate)).Should().Equal(false, true, false);
    }

    [Fact]
    public void A_ranking_fits_independence_to_the_rows_that_the_dependence_leaves()
    {
        var gapped = BilateralData.FromOrgans(Rows.With("gap", row => row["age"] > 60 ? double.NaN : row["age"]), "id", "y");

        (Regression with { DependenceFormula = "gap" })
            .Rank(gapped, [new DonnerModel(), new IndependenceModel()], [ReferenceCase.LinkOf("logit")])
            .Select(row => row.Fit.Organs).Should().HaveCount(2).And.AllBeEquivalentTo(Rows.Where(row => row["age"] <= 60).RowCount);
    }

    [Fact]
    public void A_sandwich_summary_says_which_limits_trust_the_model() =>
        Regression.Fit(Twins).WithCovariance(CovarianceKind.Sandwich).ToString().Should().Contain("do not use the sandwich");

    private sealed record OwnDonner(DependenceLink DependenceLink) : IBilateralModel
    {
        public string Name => "Own";

        public double? Independence => 0;

        public Cells GetCells(Margin first, Margin second, double dependence) => new DonnerModel().GetCells(first, second, dependence);
    }
}
