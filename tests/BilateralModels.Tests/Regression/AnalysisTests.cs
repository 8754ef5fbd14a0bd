using BilateralModels.Data;
using BilateralModels.Fitters;
using BilateralModels.HypothesisTests;
using BilateralModels.Links;
using BilateralModels.Models;
using BilateralModels.Regression;

namespace BilateralModels.Tests.Regression;

public class AnalysisTests
{
    private const double Critical = 3.841458820694124;

    private static readonly BilateralRegression Organs = new("age + iop + treated");

    [Theory]
    [InlineData("donner")]
    [InlineData("rosner")]
    [InlineData("oddsratio")]
    public void Limits_sit_where_their_statistic_is_critical(string model)
    {
        BilateralRegression regression = Organs with { Model = ReferenceCase.ModelOf(model) };
        RegressionFit fit = regression.Fit(ReferenceCase.Eyes);
        Interval profile = fit.Interval("iop");
        Interval score = fit.Interval("iop", IntervalMethod.Score);
        Interval dependence = fit.Interval(fit.Dependence[0].Name);

        // An offset holds the coefficient at the limit without any of the code that found it.
        foreach (double limit in new[] { profile.Lower, profile.Upper })
        {
            RegressionFit held = (regression with { Formula = FormattableString.Invariant($"age + treated + offset({limit:R} * iop)") })
                .Fit(fit.Data);
            (2 * (fit.LogLikelihood - held.LogLikelihood)).Should().BeApproximately(Critical, 1e-5);
        }

        fit.Test(Hypothesis.Of([("iop", 1)], score.Lower)).Score.Statistic.Should().BeApproximately(Critical, 1e-5);
        fit.Profile(dependence.Name, [dependence.Lower, dependence.Upper])
            .Should().AllSatisfy(value => value.Should().BeApproximately(fit.LogLikelihood - Critical / 2, 1e-5));
        fit.Ratios(IntervalMethod.Profile).Single(ratio => ratio.Name == "iop").Upper
            .Should().BeApproximately(Math.Exp(profile.Upper), 1e-12);
    }

    [Fact]
    public void Ratios_are_named_for_the_link_or_refused()
    {
        var regression = new BilateralRegression("age");
        regression.Fit(ReferenceCase.Blindness).Ratios().ToString().Should().ContainAll("Odds ratios", "1.09523");
        (regression with { Link = Link.Log }).Fit(ReferenceCase.Blindness).Ratios().ToString()
            .Should().ContainAll("Risk ratios", "1.08869");
        (regression with { Link = Link.Probit }).Fit(ReferenceCase.Blindness).Invoking(fit => fit.Ratios())
            .Should().Throw<ModelException>().WithMessage("*probit*");
    }

    [Fact]
    public void Independence_is_tested_where_it_is_a_special_case()
    {
        RegressionFit Fit(string formula, IBilateralModel model) =>
            new BilateralRegression(formula) { Model = model }.Fit(ReferenceCase.Blindness);
        Fit("age", new RosnerModel()).TestIndependence().LikelihoodRatio.Statistic
            .Should().BeApproximately(2 * (813.07139 - 782.755552), 1e-4);
        Fit("age", new OddsRatioModel()).TestAgainst(Fit("age", new IndependenceModel())).Statistic
            .Should().BeApproximately(2 * (813.07139 - 773.510296), 1e-4);
        Fit("age", new DallalModel()).Invoking(fit => fit.TestIndependence())
            .Should().Throw<ModelException>().WithMessage("*not a special case*");

        // With one rate the score statistic is N·ρ², and Wald's is that of γ − π.
        RegressionFit dallal = Fit("1", new DallalModel());
        double rate = 0.0424398625;
        double[,] v = dallal.Covariance;
        double slope = rate * (1 - rate);
        dallal.TestIndependence().Score.Statistic.Should().BeApproximately(2910 * Math.Pow(0.302376772, 2), 1e-4);
        dallal.TestIndependence().Wald.Statistic
            .Should().BeApproximately(Math.Pow(0.331983806 - rate, 2) / (v[1, 1] - 2 * slope * v[0, 1] + slope * slope * v[0, 0]), 1e-4);
    }

    [Fact]
    public void Fits_that_are_not_nested_or_of_other_data_are_refused()
    {
        RegressionFit fit = Organs.Fit(ReferenceCase.Eyes);
        void Refused(RegressionFit other, string message) =>
            fit.Invoking(f => f.TestAgainst(other)).Should().Throw<ModelException>().WithMessage(message);
        BilateralRegression small = Organs with { Formula = "age" };

        Refused((small with { Formula = "sex" }).Fit(fit.Data), "*not nested*'sex[male]'*");
        Refused((small with { Link = Link.Probit }).Fit(fit.Data), "*links differ*");
        Refused((small with { Model = new RosnerModel() }).Fit(fit.Data), "*Rosner*not a special case*");
        Refused((small with { Formula = "1", DependenceBy = "sex" }).Fit(fit.Data), "*strata*");
        Refused((small with { Formula = "age + offset(log(age))" }).Fit(fit.Data), "*offsets differ*");
        Refused(fit, "*the same model*");
        Refused(small.Fit(ReferenceCase.Pairs), "*different data*");
        fit.TestAgainst((Organs with { DependenceBy = "site" }).Fit(ReferenceCase.Eyes)).DegreesOfFreedom.Should().Be(2);
    }

    [Fact]
    public void Links_rank_as_they_do_on_the_blindness_survey()
    {
        new BilateralRegression("age").Rank(ReferenceCase.Blindness, [new DonnerModel()]).Select(row => (row.Link, Math.Round(row.Aic, 2)))
            .Should().Equal(
                ("Laplace", 1540.69), ("complementary log-log", 1540.79), ("logit", 1540.95), ("probit", 1542.63), ("log-log", 1544.90));
        Organs.Rank(ReferenceCase.Eyes, links: [Link.Logit], criterion: Criterion.Bic)
            .Should().HaveCount(4).And.BeInAscendingOrder(row => row.Bic)
            .And.Subject.As<object>().ToString().Should().Contain("Dallal is left out");
    }

    [Theory]
    [InlineData("donner")]
    [InlineData("oddsratio")]
    public void Predictions_and_their_errors_match_numerical_ones(string model)
    {
        RegressionFit fit = (Organs with { Model = ReferenceCase.ModelOf(model), Link = Link.Probit }).Fit(ReferenceCase.Eyes);
        Prediction prediction = fit.Predict(
            Table.From([new { id = 1, age = 60, iop = 20, treated = "yes" }, new { id = 1, age = 60, iop = 14, treated = "no" }]), "id")[0];
        Cells At(double[] p) => fit.Regression.Model.GetCells(
            new(Link.Probit.Evaluate(p[0] + 60 * p[1] + 20 * p[2] + p[3]).Rate),
            new(Link.Probit.Evaluate(p[0] + 60 * p[1] + 14 * p[2]).Rate),
            p[4]);

        MatchesDeltaMethod(fit, prediction.Rate, p => At(p).Both + At(p).FirstOnly);
        MatchesDeltaMethod(fit, prediction.FellowRate, p => At(p).Both + At(p).SecondOnly);
        MatchesDeltaMethod(fit, prediction.None, p => At(p).None);
        MatchesDeltaMethod(fit, prediction.One, p => At(p).One);
        MatchesDeltaMethod(fit, prediction.Both, p => At(p).Both);
        MatchesDeltaMethod(fit, prediction.AtLeastOne, p => 1 - At(p).None);
        MatchesDeltaMethod(fit, prediction.FellowIfAffected, p => At(p).Both / (At(p).Both + At(p).FirstOnly));
        MatchesDeltaMethod(fit, prediction.FellowIfUnaffected, p => At(p).SecondOnly / (At(p).None + At(p).SecondOnly));
    }

    [Fact]
    public void Standardised_rates_and_their_errors_match_numerical_ones()
    {
        RegressionFit fit = Organs.Fit(ReferenceCase.Eyes);
        double[] age = fit.Data.Table.Numbers("age");
        double[] iop = fit.Data.Table.Numbers("iop");
        double Mean(double[] p, int treated) =>
            age.Select((years, i) => Link.Logit.Evaluate(p[0] + p[1] * years + p[2] * iop[i] + p[3] * treated).Rate).Average();
        StandardizedRates rates = fit.Standardize("treated");

        MatchesDeltaMethod(fit, rates.Rates[0], p => Mean(p, 0));
        MatchesDeltaMethod(fit, rates.Differences[0], p => Mean(p, 1) - Mean(p, 0));
        MatchesDeltaMethod(fit, rates.Ratios[0], p => Mean(p, 1) / Mean(p, 0));
    }

    [Fact]
    public void One_new_row_keeps_the_training_levels_knots_and_offsets()
    {
        RegressionFit fit = new BilateralRegression("ns(age, 3) + site + offset(hba1c / 10)").Fit(ReferenceCase.Pairs);
        Table one = fit.Data.Table.Where(row => row.Text("id") == "P0003");
        fit.Predict(one)[0].Rate.Estimate.Should().BeApproximately(fit.Diagnose()[2].FirstRate, 1e-12);
        fit.Invoking(f => f.Predict(one.With("site", new[] { "south" }))).Should().Throw<BilateralDataException>().Which.Message
            .Should().ContainAll("south", "site");
        fit.Predict(one.With("age", new[] { double.NaN }))[0]
            .Should().Match<Prediction>(row => !row.IsValid && double.IsNaN(row.Rate.Estimate));
    }

    [Theory]
    [InlineData("rosner", "logit")]
    [InlineData("dallal", "logit")]
    [InlineData("donner", "log")]
    public void A_row_outside_the_valid_region_is_marked_and_has_no_negative_chance(string model, string link)
    {
        RegressionFit fit = new BilateralRegression("age") { Model = ReferenceCase.ModelOf(model), Link = ReferenceCase.LinkOf(link) }
            .Fit(ReferenceCase.Blindness);
        var rows = fit.Predict(new Table().With("age", new double[] { 70, 130 }));

        rows.Select(row => row.IsValid).Should().Equal(true, false);
        new[] { rows[1].Rate, rows[1].None, rows[1].One, rows[1].Both }
            .Should().OnlyContain(chance => chance.Estimate >= 0 && chance.Estimate <= 1 && chance.Lower >= 0);
        rows.ToString().Should().Contain("valid region");
    }

    [Fact]
    public void Diagnostics_follow_the_input_and_add_up()
    {
        RegressionFit fit = (Organs with { DependenceBy = "site" }).Fit(ReferenceCase.Eyes);
        var subjects = fit.Diagnose(seed: 7);

        subjects.Select(row => row.Id).Should().Equal(fit.Data.Table.Text("id").Distinct());
        new BilateralRegression("age + sex + site").Fit(fit.Data).Diagnose().Sum(row => row.DevianceResidual * row.DevianceResidual)
            .Should().BeApproximately(2 * 390.21124, 1e-5);
        subjects.Sum(row => row.Leverage).Should().BeApproximately(7, 1e-8);
        subjects.Average(row => row.PearsonResidual * row.PearsonResidual).Should().BeApproximately(1, 0.1);
        subjects.Average(row => row.QuantileResidual * row.QuantileResidual).Should().BeApproximately(1, 0.15);
        fit.Diagnose(seed: 7).Select(row => row.QuantileResidual)
            .Should().Equal(subjects.Select(row => row.QuantileResidual)).And.NotEqual(fit.Diagnose(8).Select(row => row.QuantileResidual));

        SubjectDiagnostics worst = subjects.MaxBy(row => row.CooksDistance)!;
        BilateralRegression oneStep = fit.Regression with
        {
            Fitter = new NewtonFitter { MaxIterations = 1 },
            Start = new([.. fit.Coefficients.Select(item => item.Estimate)], [.. fit.Dependence.Select(item => item.Estimate)]),
        };
        RegressionFit without =
            oneStep.Fit(BilateralData.FromOrgans(fit.Data.Table.Where(row => row.Text("id") != worst.Id), "id", "progressed"));
        fit.Coefficients.Index().Should().AllSatisfy(entry =>
            worst.CoefficientChanges[entry.Index].Should().BeApproximately(
                entry.Item.Estimate - without.Coefficients[entry.Index].Estimate, 1e-6 * entry.Item.StandardError));
    }

    [Fact]
    public void A_saturated_fit_expects_what_it_observed_and_its_sandwich_is_its_covariance()
    {
        RegressionFit fit = new BilateralRegression("group") { Model = new RosnerModel(), DependenceBy = "group" }
            .Fit(ReferenceCase.Blindness);
        fit.ExpectedCounts("group").Should().HaveCount(21).And.OnlyContain(row => Math.Abs(row.Observed - row.Expected) < 1e-5);
        fit.WithCovariance(CovarianceKind.Sandwich).Covariance.Cast<double>()
            .Should().Equal(fit.Covariance.Cast<double>(), (a, b) => Math.Abs(a - b) < 1e-5 * (1 + Math.Abs(b)));
    }

    private static void MatchesDeltaMethod(RegressionFit fit, Interval actual, Func<double[], double> value)
    {
        Parameter[] all = [.. fit.Coefficients, .. fit.Dependence];
        double Moved(int j, double by) => value([.. all.Select((item, k) => item.Estimate + (k == j ? by * item.StandardError : 0))]);
        double[] gradient = [.. all.Select((item, j) => (Moved(j, 1e-5) - Moved(j, -1e-5)) / (2e-5 * item.StandardError))];
        double[,] covariance = fit.Covariance;

        actual.Estimate.Should().BeApproximately(Moved(0, 0), 1e-10, actual.Name).And.BeInRange(actual.Lower, actual.Upper);
        actual.StandardError.Should().BeApproximately(
            Math.Sqrt(gradient.SelectMany((a, j) => gradient.Select((b, k) => a * b * covariance[j, k])).Sum()), 1e-7, actual.Name);
    }
}
