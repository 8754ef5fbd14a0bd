using BilateralModels.Data;
using BilateralModels.Gee;
using BilateralModels.HypothesisTests;
using BilateralModels.Models;
using BilateralModels.Regression;

namespace BilateralModels.Tests.Regression;

public class FitTests
{
    private static readonly BilateralRegression Clinic = new("age + sex + site + hba1c");

    [Fact]
    public void The_blindness_survey_gives_the_same_fit_as_counts_and_one_subject_to_a_row()
    {
        Table counts = ReferenceCase.Read("blindness");
        Table subjects = Table.From(counts.Numbers("age").SelectMany((age, row) => new[] { "none", "one", "both" }
            .SelectMany((column, eyes) => Enumerable.Repeat(new { age, eyes }, (int)counts.Numbers(column)[row]))));
        foreach (BilateralData data in new[] { ReferenceCase.Blindness, BilateralData.FromTotals(subjects, "eyes") })
        {
            RegressionFit fit = new BilateralRegression("age").Fit(data);
            fit.Bic.Should().BeApproximately(2 * 767.473211 + 3 * Math.Log(2910), 1e-5);
            fit.ToString().Should().ContainAll(
                "Donner", "logit", "2910", "5820", "-9.00393",
                "0.0909668", "0.271909", "158.713", "154.932", "178.743", "1540.95").And.NotContain("NaN");
        }
    }

    [Fact]
    public void The_covariance_and_intervals_agree_with_the_standard_errors()
    {
        RegressionFit fit = (Clinic with { Model = new OddsRatioModel() }).Fit(ReferenceCase.Pairs);
        double[,] covariance = fit.Covariance;
        foreach ((int j, Parameter item) in fit.Coefficients.Concat(fit.Dependence).Index())
        {
            Math.Sqrt(covariance[j, j]).Should().BeApproximately(item.StandardError, 1e-10);
            double reach = 1.2815515655446004 * item.StandardError;
            item.Interval(0.8).Upper.Should()
                .BeApproximately(item.Name == "psi" ? item.Estimate * Math.Exp(reach / item.Estimate) : item.Estimate + reach, 1e-10);
        }
    }

    [Fact]
    public void A_hypothesis_tests_like_the_model_that_builds_it_in()
    {
        // age = 0.03 and equal effects of the two sites, with a redundant row.
        RegressionFit fit = new BilateralRegression("age + site").Fit(ReferenceCase.Pairs);
        TestSet tests = fit.Test(new Hypothesis(new double[,] { { 0, 1, 0, 0 }, { 0, 0, 1, -1 }, { 0, 2, 3, -3 } }, [0.03, 0, 0.06]));
        Table table = ReferenceCase.Read("clinic-pairs").With("away", row => row.Text("site") != "east");
        RegressionFit restricted = new BilateralRegression("away + offset(0.03 * age)")
            .Fit(BilateralData.FromPairs(table, "left", "right"));

        tests.Score.DegreesOfFreedom.Should().Be(2);
        tests.LikelihoodRatio.Statistic.Should().BeApproximately(2 * (fit.LogLikelihood - restricted.LogLikelihood), 1e-8);
        fit.TestAgainst(restricted).Should().Match<TestResult>(
            test => test.DegreesOfFreedom == 2 && Math.Abs(test.Statistic - tests.LikelihoodRatio.Statistic) < 1e-8);
        fit.Test(Hypothesis.Of([("age", 2)], 0.06)).Wald.Statistic
            .Should().BeApproximately(Math.Pow((fit.Coefficients["age"].Estimate - 0.03) / fit.Coefficients["age"].StandardError, 2), 1e-9);
    }

    [Fact]
    public void Several_terms_test_like_the_fit_without_them()
    {
        RegressionFit fit = Clinic.Fit(ReferenceCase.Pairs);
        TestResult nested = (Clinic with { Formula = "age + hba1c" }).Fit(ReferenceCase.Pairs).TestAgainst(fit);
        fit.Test("sex", "site").LikelihoodRatio
            .Should().Match<TestResult>(test => test.DegreesOfFreedom == 3 && Math.Abs(test.Statistic - nested.Statistic) < 1e-8);
        fit.TestTerms().Select(row => (row.Term, row.Score.Statistic))
            .Should().Equal(new[] { "age", "sex", "site", "hba1c" }.Select(term => (term, fit.Test(term).Score.Statistic)));
    }

    [Fact]
    public void Weights_equal_repeated_rows_and_the_order_of_rows_does_not_matter()
    {
        Table eyes = ReferenceCase.Read("clinic-eyes");
        var rows = eyes.Text("id").Select((id, i) =>
            new
            {
                id,
                age = eyes.Numbers("age")[i],
                iop = eyes.Numbers("iop")[i],
                site = eyes.Text("site")[i],
                y = eyes.Text("progressed")[i],
                w = id![^1] % 3,
            }).ToArray();
        BilateralData weighted = BilateralData.FromOrgans(Table.From(rows), "id", "y").WithWeights("w");
        BilateralData repeated = BilateralData.FromOrgans(
            Table.From(rows.SelectMany(row => Enumerable.Range(0, row.w).Select(copy => row with { id = $"{row.id}-{copy}" })).Reverse()),
            "id",
            "y");

        static double[] Numbers(BilateralData data)
        {
            RegressionFit fit = new BilateralRegression("ns(age, 3) + iop + site") { DependenceBy = "site" }.Fit(data);
            GeeFit gee = new GeeRegression("age + iop + site").Fit(data).WithCovariance(CovarianceKind.ManclDeRouen);
            return
            [
                fit.Bic, fit.Test("iop").Score.Statistic, gee.Qic,
                gee.Correlation, fit.Standardize("site").Ratios[0].Upper, fit.Diagnose().Sum(row => row.Weight * row.CooksDistance),
                .. fit.WithCovariance(CovarianceKind.Sandwich).Coefficients.Concat(fit.Dependence).Concat(gee.Coefficients)
                    .SelectMany(item => new[] { item.Estimate, item.StandardError }),
            ];
        }

        Numbers(weighted).Should().Equal(Numbers(repeated), (a, b) => Math.Abs(a - b) < 1e-6);
    }

    [Fact]
    public void A_treatment_that_always_comes_first_is_an_organ_level_covariate()
    {
        // Under independence the fit is the two sides' own log odds.
        Table table =
            Table.From(Enumerable.Range(0, 80).Select(i => new { id = i / 2, treated = 1 - i % 2, y = i % 2 == 0 ? i < 20 : i % 8 < 4 }));
        var data = BilateralData.FromOrgans(table, "id", "y");
        new BilateralRegression("treated").Fit(data).Coefficients["treated"].Estimate.Should().BeApproximately(Math.Log(1.0 / 3), 1e-7);
        new BilateralRegression("treated") { Model = new DallalModel() }.Invoking(r => r.Fit(data))
            .Should().Throw<ModelException>().WithMessage("*Dallal*'treated'*");
    }

    [SkippableFact]
    public void The_oedema_study_fits_on_a_derived_response()
    {
        Table table = Table.Read(Fixtures.PathOf("data/outside/oedema-eyes.csv")).With("poor", row => row["va"] < 70);
        RegressionFit fit = new BilateralRegression("sex + ageStrat + eye").Fit(BilateralData.FromOrgans(table, "patID", "poor"));
        fit.Convergence.Converged.Should().BeTrue();
        (fit.Organs + fit.LeftOutOrgans).Should().Be(2614);
    }
}
