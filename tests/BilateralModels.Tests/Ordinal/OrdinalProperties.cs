using BilateralModels.Data;
using BilateralModels.HypothesisTests;
using BilateralModels.Links;
using BilateralModels.Ordinal;
using BilateralModels.Regression;
using CsCheck;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace BilateralModels.Tests.Ordinal;

public class OrdinalProperties
{
    private static readonly string[] Symmetric = ["logit", "probit", "laplace", "power2"];
    private static readonly string[] Smooth = ["logit", "probit", "cloglog", "loglog", "power0.75"];

    [Fact]
    [Trait("Suite", "Widths")]
    public void A_fit_is_the_peak_of_the_textbook_likelihood_with_its_information_and_score_tests() =>
        Gen.Select(Gen.Int[0, 9999], Gen.Int[3, 5]).Check(
            (seed, grades) =>
            {
                var study = new GradedStudy(seed, 60, grades, Smooth);
                OrdinalFit fit = study.Regression.Fit(study.Data);
                double[] point = GradedStudy.PointOf(fit);
                Matrix<double> covariance = study.Covariance(point);
                fit.LogLikelihood.Should().BeApproximately(study.LogLikelihood(point), 1e-7);
                study.ScoreStatistic(point).Should().BeLessThan(1e-8);
                foreach ((int j, int k) in Enumerable.Range(0, fit.Covariance.Length)
                    .Select(i => Math.DivRem(i, fit.Covariance.GetLength(0))))
                {
                    fit.Covariance[j, k].Should().BeApproximately(covariance[j, k], 1e-5 * Math.Sqrt(covariance[j, j] * covariance[k, k]));
                }

                TestResult odds = fit.TestProportionalOdds()[1];
                (odds.Name, odds.DegreesOfFreedom).Should().Be(("g", grades - 2));
                odds.Statistic.Should().BeApproximately(study.ScoreStatistic([.. point, .. new double[grades - 2]]), 1e-4);

                OrdinalFit without = (study.Regression with { Formula = "x + offset(shift)" }).Fit(study.Data);
                double[] restricted = GradedStudy.PointOf(without);
                TestSet tests = fit.Test("g");
                tests.LikelihoodRatio.Statistic.Should().BeApproximately(2 * (fit.LogLikelihood - without.LogLikelihood), 1e-7);
                tests.Score.Statistic.Should().BeApproximately(study.ScoreStatistic([restricted[0], 0, .. restricted[1..]]), 1e-4);
            },
            8);

    [Fact]
    public void Predictions_are_the_textbook_chances_with_the_errors_of_the_delta_method() => Gen.Int[0, 9999].Check(
        seed =>
        {
            var study = new GradedStudy(seed, 80, 4, Smooth);
            OrdinalFit fit = study.Regression.Fit(study.Data);
            GradedStudy.Organ[] pair = [new(0, 0.5, 0, 0.1, 1, 0), new(0, -0.2, 1, 0, 1, 0)];
            GradePrediction predicted = fit.Predict(Table.From(pair[..1]), Table.From(pair[1..])).Single();
            double[] point = GradedStudy.PointOf(fit);
            int size = fit.Covariance.GetLength(0);
            void Check(Interval chance, Func<double[], double> expected)
            {
                Vector<double> slopes = GradedStudy.Gradient(expected, point).SubVector(0, size);
                chance.Estimate.Should().BeApproximately(expected(point), 1e-10);
                chance.StandardError.Should().BeApproximately(
                    Math.Sqrt(slopes * Matrix<double>.Build.DenseOfArray(fit.Covariance) * slopes), 1e-7);
                chance.Estimate.Should().BeInRange(chance.Lower, chance.Upper);
                chance.Note.Should().BeNull();
            }

            foreach (int j in Enumerable.Range(0, 4))
            {
                Check(predicted.Organ[j], at => study.AtMost(at, pair, j, 3) - study.AtMost(at, pair, j - 1, 3));
                Check(predicted.Fellow[j], at => study.AtMost(at, pair, 3, j) - study.AtMost(at, pair, 3, j - 1));
                Check(predicted.Worse[j], at => study.AtMost(at, pair, j, j) - study.AtMost(at, pair, j - 1, j - 1));
                Check(predicted.OrganAtLeast[j], at => 1 - study.AtMost(at, pair, j - 1, 3));
                Check(predicted.FellowAtLeast[j], at => 1 - study.AtMost(at, pair, 3, j - 1));
                Check(predicted.WorseAtLeast[j], at => 1 - study.AtMost(at, pair, j - 1, j - 1));
            }
        },
        9);

    [Fact]
    public void Two_grades_are_a_bilateral_regression_but_for_the_sign_of_the_intercept_and_the_constant()
    {
        int compared = 0;
        Gen.Select(Gen.Int[0, 9999], Gen.Int[0, 2].Select(size => 10 << (2 * size))).Check(
            (seed, subjects) =>
            {
                var study = new GradedStudy(seed, subjects, 2, Symmetric);
                BilateralData binary = BilateralData.FromOrgans(study.Table, "id", "grade").WithWeights("weight");
                RegressionFit expected =
                    new BilateralRegression(GradedStudy.Formula) { Model = study.Model, Link = study.Link }.Fit(binary);
                OrdinalFit fit = study.Regression.Fit(study.Data);
                fit.LogLikelihood.Should().BeApproximately(expected.LogLikelihood - binary.Tally.One * Math.Log(2), 1e-6);
                fit.Test("g").LikelihoodRatio.Statistic.Should().BeApproximately(expected.Test("g").LikelihoodRatio.Statistic, 1e-5);
                fit.Convergence.Separated.Select(name => name == "0|1" ? "(Intercept)" : name)
                    .Should().BeEquivalentTo(expected.Convergence.Separated);
                fit.Convergence.OnBoundary.Should().Be(expected.Convergence.OnBoundary);
                if (expected.Convergence.OnBoundary
                    || expected.Coefficients.Concat(expected.Dependence).Any(item => double.IsInfinity(item.StandardError)))
                {
                    fit.Warnings.Should().NotBeEmpty();
                    return;
                }

                fit.Covariance.Length.Should().Be(expected.Covariance.Length);
                foreach ((int j, (Parameter own, Parameter other)) in fit.Thresholds.Concat(fit.Coefficients).Concat(fit.Dependence)
                    .Zip(expected.Coefficients.Concat(expected.Dependence)).Index())
                {
                    own.Estimate.Should().BeApproximately(j == 0 ? -other.Estimate : other.Estimate, 1e-5 * other.StandardError);
                    own.StandardError.Should().BeApproximately(other.StandardError, 1e-4 * other.StandardError);
                }

                fit.Test("x").Score.Statistic.Should().BeApproximately(expected.Test("x").Score.Statistic, 1e-4);
                fit.Interval("g").Lower.Should().BeApproximately(expected.Interval("g").Lower, 1e-5);

                // Few subjects' grades have t limits, which are the normal ones of a higher level.
                double degrees = fit.Coefficients[0].DegreesOfFreedom;
                double level = double.IsInfinity(degrees) ? 0.95 : 2 * Normal.CDF(0, 1, StudentT.InvCDF(0, 1, degrees, 0.975)) - 1;
                fit.Standardize("g").Differences[0].Upper
                    .Should().BeApproximately(expected.Standardize("g", level: level).Differences[0].Upper, 1e-5);
                Table row = Table.From(study.Subjects[0][..1]);
                fit.Predict(row)[0].Worse[1].Lower.Should().BeApproximately(expected.Predict(row, level)[0].AtLeastOne.Lower, 1e-5);
                compared++;
            },
            36);
        compared.Should().BeGreaterThan(18, "most fits must have their estimates compared");
    }

    [Fact]
    public void Reversing_the_grades_mirrors_the_link_and_changes_every_sign() => Gen.Select(Gen.Int[0, 9999], Gen.Int[3, 20]).Check(
        (seed, grades) =>
        {
            var study = new GradedStudy(seed, 100, grades, ["cloglog"]);
            OrdinalRegression regression = study.Regression with { Formula = "x * g" };
            OrdinalFit up = regression.Fit(study.Data);
            OrdinalFit down = (regression with { Link = Link.LogLog })
                .Fit(GradedData.FromOrgans(study.Table.With("grade", row => -row["grade"]), "id", "grade").WithWeights("weight"));
            down.LogLikelihood.Should().BeApproximately(up.LogLikelihood, 1e-8);
            foreach ((Parameter a, Parameter b) in up.Coefficients.Concat(up.Thresholds)
                .Zip(down.Coefficients.Concat(down.Thresholds.Reverse())))
            {
                b.Estimate.Should().BeApproximately(-a.Estimate, 1e-6);
                b.StandardError.Should().BeApproximately(a.StandardError, 1e-6);
            }
        },
        6);

    [Fact]
    public void A_survey_design_gives_the_sandwich_of_the_textbook_scores()
    {
        var study = new GradedStudy(3, 120, 4, ["logit"]);
        Table table = study.Table.With("site", row => row["id"] % 15);
        OrdinalFit fit = study.Regression.Fit(GradedData.FromOrgans(table, "id", "grade").WithSurveyDesign("weight", "site"));
        double[] point = GradedStudy.PointOf(fit);
        Matrix<double> bread = study.Covariance(point);
        Matrix<double> meat = study.Subjects.GroupBy(organs => organs[0].Id % 15)
            .Select(site => GradedStudy.Gradient(at => site.Sum(organs => organs[0].Weight * Math.Log(study.Observed(at, organs))), point))
            .Select(total => total.OuterProduct(total) * 15 / 14).Aggregate((a, b) => a + b);

        study.ScoreStatistic(point).Should().BeLessThan(1e-8);
        (Matrix<double>.Build.DenseOfArray(fit.Covariance) - bread * meat * bread).FrobeniusNorm().Should().BeLessThan(1e-5);
        fit.Test("g").Wald.DenominatorDegreesOfFreedom.Should().Be(14);
        fit.Test("g").LikelihoodRatio.IsAvailable.Should().BeFalse();
        fit.TestProportionalOdds().Should().OnlyContain(test => !test.IsAvailable && test.Note!.Contains("survey"));
        fit.LogLikelihood.Should().Be(double.NaN);
        fit.ToString().Should().Contain("Survey design").And.Contain($"0 ({table.Numbers("grade").Count(grade => grade == 0)})");
        Interval rate = fit.Predict(Table.From(study.Subjects[0][..1]))[0].OrganAtLeast[1];
        double reach = Math.Log(rate.Upper / (1 - rate.Upper) * (1 - rate.Estimate) / rate.Estimate);
        (reach * rate.Estimate * (1 - rate.Estimate) / rate.StandardError).Should().BeApproximately(2.144787, 1e-6, "that is t on 14 df");
    }

    [Fact]
    [Trait("Suite", "Widths")]
    public void A_large_study_has_the_same_peak_by_its_short_cut_and_on_any_number_of_threads()
    {
        var study = new GradedStudy(3, 20_000, 4, ["logit"]);
        GradedData data = GradedData.FromOrgans(study.Table.With("x", row => row["x"] + row["id"] * 1e-6), "id", "grade");
        OrdinalFit one = (study.Regression with { MaxThreads = 1 }).Fit(data);
        OrdinalFit three = (study.Regression with { MaxThreads = 3 }).Fit(data);
        OrdinalFit plain = (study.Regression with { Fitter = new() { MaxIterations = 100 } }).Fit(data);

        GradedStudy.PointOf(three).Should().Equal(GradedStudy.PointOf(one));
        three.Covariance.Should().BeEquivalentTo(one.Covariance);
        one.Convergence.Trace[0].Should().BeGreaterThan(plain.Convergence.Trace[0], "the short cut starts from the fit of a sample");
        one.Coefficients["g"].Estimate.Should().BeApproximately(plain.Coefficients["g"].Estimate, 1e-8);
        one.Coefficients["g"].StandardError.Should().BeApproximately(plain.Coefficients["g"].StandardError, 1e-9);
        one.Test("x").Score.Statistic.Should().BeApproximately(plain.Test("x").Score.Statistic, 1e-4);
    }
}
