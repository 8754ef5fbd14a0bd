using BilateralModels.Data;
using BilateralModels.Fitters;
using BilateralModels.Gee;
using BilateralModels.HypothesisTests;
using BilateralModels.Links;
using BilateralModels.Models;
using BilateralModels.Numerics;
using BilateralModels.Regression;

namespace BilateralModels.Tests.Regression;

public class HardDataTests
{
    public static TheoryData<string> Models => [.. ReferenceCase.ModelNames];

    [Theory]
    [MemberData(nameof(Models))]
    public void Separation_is_named_and_leaves_the_rest_usable(string model)
    {
        var regression = new BilateralRegression("x + arm") { Model = ReferenceCase.ModelOf(model) };
        RegressionFit fit = regression.Fit(ReferenceCase.Hard("separated"));
        RegressionFit without = regression.Fit(BilateralData.FromTotals(fit.Data.Table.Where(row => row.Text("arm") != "c"), "affected"));
        TestSet tests = fit.Test("arm");

        fit.Convergence.Separated.Should().Equal("arm[c]");
        fit.ToString().Should().Contain("separated").And.NotContain("NaN");
        (fit.Coefficients["arm[c]"].Estimate, fit.Coefficients["arm[c]"].StandardError)
            .Should().Be((double.NegativeInfinity, double.PositiveInfinity));
        fit.Coefficients["x"].Estimate.Should().BeApproximately(without.Coefficients["x"].Estimate, 1e-6);
        fit.Coefficients["x"].StandardError.Should().BeApproximately(without.Coefficients["x"].StandardError, 1e-6);
        fit.Test("x").Score.Statistic.Should().BeApproximately(without.Test("x").Score.Statistic, 1e-5);
        tests.Wald.IsAvailable.Should().BeFalse();
        tests.LikelihoodRatio.Statistic
            .Should().BeApproximately(2 * (without.LogLikelihood - (regression with { Formula = "x" }).Fit(fit.Data).LogLikelihood), 1e-6);
        fit.Predict(fit.Data.Table)[89].Rate.Should().Match<Interval>(rate => rate.Estimate == 0 && rate.Note != null);
    }

    [Theory]
    [InlineData(IntervalMethod.Profile)]
    [InlineData(IntervalMethod.Score)]
    public void Intervals_are_one_sided_under_separation(IntervalMethod method)
    {
        RegressionFit fit = new BilateralRegression("x + arm").Fit(ReferenceCase.Hard("separated"));
        Interval interval = fit.Interval("arm[c]", method);
        TestSet atLimit = fit.Test(Hypothesis.Of([("arm[c]", 1)], interval.Upper));

        interval.Lower.Should().Be(double.NegativeInfinity);
        (method == IntervalMethod.Profile ? atLimit.LikelihoodRatio : atLimit.Score).PValue.Should().BeApproximately(0.05, 1e-6);
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void Complete_separation_reaches_a_perfect_fit(string model)
    {
        RegressionFit fit = new BilateralRegression("x") { Model = ReferenceCase.ModelOf(model) }
            .Fit(Totals([1, 2, 3, 3.001, 5, 6], [0, 0, 0, 2, 2, 2]));
        fit.Coefficients.Select(item => item.Estimate).Should().Equal(double.NegativeInfinity, double.PositiveInfinity);
        fit.LogLikelihood.Should().Be(0);
        fit.Test("x").LikelihoodRatio.Statistic.Should().BeGreaterThanOrEqualTo(12 * Math.Log(2) - 1e-6);
        fit.Diagnose().Should().OnlyContain(row => row.PearsonResidual == 0);
    }

    [Fact]
    public void GEE_names_separation_too()
    {
        GeeFit fit = new GeeRegression("x + arm").Fit(ReferenceCase.Hard("separated"));
        GeeFit without = new GeeRegression("x + arm")
            .Fit(BilateralData.FromTotals(ReferenceCase.Read("hard/separated").Where(row => row.Text("arm") != "c"), "affected"));

        fit.ToString().Should().ContainAll("separated", "'arm[c]'");
        fit.Test("arm").IsAvailable.Should().BeFalse();
        fit.Coefficients["arm[c]"].StandardError.Should().Be(double.PositiveInfinity);
        fit.Coefficients["x"].StandardError.Should().BeApproximately(without.Coefficients["x"].StandardError, 1e-7);
    }

    [Fact]
    public void An_edge_is_reported_with_what_it_means()
    {
        RegressionFit fit = new BilateralRegression("x").Fit(ReferenceCase.Hard("no-discordant"));
        (fit.Dependence[0].Estimate, fit.Dependence[0].StandardError).Should().Be((1, 0));
        fit.Warnings.Should().ContainMatch("*boundary*Likelihood-ratio*safer*");
        fit.TestIndependence().Wald.IsAvailable.Should().BeFalse();
        fit.Interval("rho").Should().Match<Interval>(rho => rho.Lower > 0.9 && rho.Lower < 1 && Math.Abs(rho.Upper - 1) < 1e-8);

        RegressionFit odds = (fit.Regression with { Model = new OddsRatioModel() }).Fit(fit.Data);
        (odds.Dependence[0].Estimate, odds.Convergence.OnBoundary).Should().Be((double.PositiveInfinity, true));
        odds.LogLikelihood.Should().BeApproximately(fit.LogLikelihood, 1e-8);
        odds.Coefficients["x"].StandardError.Should().BeApproximately(fit.Coefficients["x"].StandardError, 1e-6);
    }

    [Fact]
    public void Collinear_columns_are_named_and_extreme_units_are_not_mistaken_for_them()
    {
        new BilateralRegression("x + arm + z").Invoking(r => r.Fit(ReferenceCase.Hard("collinear")))
            .Should().Throw<ModelException>().WithMessage("*collinear*'z' is a linear combination of '(Intercept)'*'x'*");

        double Test(string formula) => new BilateralRegression(formula).Fit(ReferenceCase.Hard("large-units")).TestOverall().Wald.Statistic;
        Test("year + year2 + I(year^3) + I(income * 1e100)")
            .Should().BeApproximately(Test("I(year - 2010) + I((year - 2010)^2) + I((year - 2010)^3) + I(income / 1e7)"), 1e-6);
    }

    [Theory]
    [InlineData("logit")]
    [InlineData("probit")]
    [InlineData("cloglog")]
    public void An_outlier_whose_chance_underflows_still_pulls_on_the_fit(string name)
    {
        // Two heavy points fix the line, and one unaffected subject lies far up it.
        Link link = ReferenceCase.LinkOf(name);
        double far = name switch { "logit" => 500, "probit" => 40, _ => 6 };
        var data = BilateralData.FromCounts(
            new Table().With("x", new[] { 0, 1, far })
                .With("a", new[] { 6e6, 2e6, 1 }).With("b", new[] { 2e6, 2e6, 0 }).With("c", new[] { 2e6, 6e6, 0 }),
            "a", "b", "c");
        RegressionFit fit = new BilateralRegression("x") { Link = link }.Fit(data);
        RegressionFit clean = fit.Regression.Fit(BilateralData.FromCounts(data.Table.Where(row => row["x"] < 2), "a", "b", "c"));

        double intercept = fit.Coefficients[0].Estimate;
        double slope = fit.Coefficients[1].Estimate;
        double rho = fit.Dependence[0].Estimate;
        double Heavy(int x)
        {
            var margin = new Margin(link.Evaluate(intercept + x * slope).Rate);
            Cells cells = new DonnerModel().GetCells(margin, margin, rho);
            return 2e6 * (Math.Log(cells.None * cells.One * cells.Both) + 2 * Math.Log(x == 0 ? cells.None : cells.Both));
        }

        double eta = intercept + far * slope;
        double logTail = name switch
        {
            "logit" => -eta,
            "probit" => -eta * eta / 2 - Math.Log(eta * Math.Sqrt(2 * Math.PI)) - 1 / (eta * eta),
            _ => -Math.Exp(eta),
        };
        logTail.Should().BeLessThan(-300);
        fit.Convergence.Converged.Should().BeTrue();
        (fit.LogLikelihood - Heavy(0) - Heavy(1)).Should().BeApproximately(logTail + Math.Log(rho), 1e-4);
        slope.Should().BeLessThan(clean.Coefficients[1].Estimate - 0.1 * clean.Coefficients[1].StandardError);
    }

    [Fact]
    public void Data_that_cannot_be_fitted_get_a_clear_error()
    {
        static void Refused(Func<object> call, string message) => call.Should().Throw<BilateralException>().WithMessage(message);
        var regression = new BilateralRegression("x");
        var lone =
            BilateralData.FromOrgans(Table.From(Enumerable.Range(0, 9).Select(i => new { id = i, x = i % 4, y = i % 2 })), "id", "y");
        RegressionFit fit = (regression with { Link = Link.Identity }).Fit(ReferenceCase.Hard("even-odds"));

        Refused(() => regression.Fit(Totals([], [])), "*no*");
        Refused(() => regression.Fit(Totals([1], [1])), "*2 coefficients*1 subject*");
        Refused(() => regression.Fit(Totals([1, 2, 3], [2, 2, 2])), "All responses are equal*");
        Refused(() => regression.Fit(Totals([1, double.PositiveInfinity, 3], [0, 1, 2])), "*'x'*row 2*");
        Refused(() => regression.Fit(lone), "*only lone organs*IndependenceModel*");
        Refused(() => fit.Test("z"), "*no term 'z'*'x'*");
        Refused(() => fit.Test(new Hypothesis(new double[,] { { 1, 0, 0 } })), "*3 columns*2 coefficients*");
        Refused(() => fit.Test(new Hypothesis(new double[,] { { 0, 1 }, { 0, 2 } }, [1, 1])), "*impossible: row 2*");
        Refused(() => fit.Test(new Hypothesis(new double[,] { { 0, 0 } })), "*tests nothing*");
        Refused(() => fit.Test(Hypothesis.Of([("x", 1)], 5)), "*x = 5 is impossible*");
    }

    [Fact]
    public void A_stratum_without_pairs_has_a_marked_dependence()
    {
        Table table = ReferenceCase.Read("clinic-eyes").Where(row => row.Text("site") != "west" || row.Text("eye") == "OS");
        RegressionFit fit = new BilateralRegression("age") { DependenceBy = "site" }
            .Fit(BilateralData.FromOrgans(table, "id", "progressed"));
        fit.Dependence.Select(item => double.IsFinite(item.StandardError)).Should().Equal(true, true, false);
        fit.Warnings.Should().ContainMatch("*do not determine 'rho[west]'*");
    }

    [Fact]
    public void A_large_study_is_checked_for_separation_and_reaches_its_edge()
    {
        var random = new SeededRandom(5);
        Table table = Table.From(Enumerable.Range(0, 20_000).Select(i => (i, x: random.NextNormal()))
            .Select(s => new
            {
                s.x,
                arm = s.i % 5000 == 7 ? "rare" : "common",
                n = s.i % 5000 == 7 ? 0 : Math.Clamp(Math.Round(1 + s.x + 2 * random.NextNormal()), 0, 2),
            }));
        RegressionFit fit = new BilateralRegression("x + arm") { Model = new RosnerModel() }.Fit(BilateralData.FromTotals(table, "n"));

        fit.Convergence.Should().Match<Convergence>(c => c.Converged && c.OnBoundary && c.Separated.Single() == "arm[rare]");
        (fit.Predict(table).Max(row => row.Rate.Estimate) * fit.Dependence[0].Estimate).Should().BeApproximately(1, 1e-10);
    }

    private static BilateralData Totals(double[] x, double[] affected) =>
        BilateralData.FromTotals(new Table().With("x", x).With("n", affected), "n");
}
