using System.Text.Json.Nodes;
using BilateralModels.Data;
using BilateralModels.Gee;
using BilateralModels.HypothesisTests;
using BilateralModels.Links;
using BilateralModels.Mixed;
using BilateralModels.Models;
using BilateralModels.Regression;

namespace BilateralModels.Tests.Mixed;

public class MixedTests
{
    private static readonly Table Centres = ReferenceCase.Read("centres"), Rows = ReferenceCase.Read("visits");
    private static readonly BilateralData Trial = Organs(Centres);
    private static readonly ClusterData Visits = VisitsOf(Rows);
    private static readonly MixedRegression Sites = new("arm + age + (1 | site)");

    public static TheoryData<int> Cases => Fixtures.Indexes("mixed");

    [Theory]
    [MemberData(nameof(Cases))]
    [Trait("Suite", "Widths")]
    public void Agrees_with_the_reference(int index)
    {
        JsonNode reference = Fixtures.Cases("mixed")[index]!;
        JsonNode expected = reference["expected"]!;
        var regression = new MixedRegression((string)reference["formula"]!) { Model = ReferenceCase.ModelOf((string)reference["model"]!) };
        MixedFit fit = (string)reference["layout"]!["shape"]! == "visits" ? regression.Fit(Visits) : regression.Fit(Trial);

        fit.Warnings.Should().BeEmpty();
        fit.LogLikelihood.ShouldAgreeWith(expected["logLikelihood"]);
        fit.Test((string)reference["test"]!).LikelihoodRatio.Statistic.ShouldAgreeWith(expected["lr"]);
        JsonNode?[] others = [.. expected["dependence"]!.AsArray(), .. expected["randomEffects"]!.AsArray()];
        fit.Dependence.Concat(fit.RandomEffects).Should().HaveSameCount(others);
        foreach ((Parameter ours, JsonNode? value) in fit.Dependence.Concat(fit.RandomEffects).Zip(others)
            .Concat(expected["coefficients"]!.AsObject().Select(pair => (fit.Coefficients[pair.Key], pair.Value))))
        {
            ours.Estimate.ShouldAgreeWith(value!["estimate"], standardError: value["standardError"]);
            ours.StandardError.ShouldAgreeWith(value["standardError"]);
        }
    }

    [Fact]
    public void A_subjects_probit_intercept_is_the_Gaussian_copula()
    {
        MixedFit mixed = new MixedRegression("arm + iop + (1 | id)") { Link = Link.Probit }.Fit(Trial);
        RegressionFit copula = new BilateralRegression("arm + iop") { Model = new GaussianCopulaModel(), Link = Link.Probit }.Fit(Trial);

        mixed.LogLikelihood.Should().BeApproximately(copula.LogLikelihood, 1e-5);
        Interval ours = mixed.IntraclassCorrelation();
        Parameter theirs = copula.Dependence[0];
        new[] { ours.Estimate, ours.Lower, ours.Upper }.Should().Equal([theirs.Estimate, theirs.Lower, theirs.Upper], Close(1e-5));
        mixed.TestVariance().PValue.Should().BeApproximately(copula.TestIndependence().LikelihoodRatio.PValue / 2, 1e-18);
        mixed.Predict(Centres)[3].Estimate.Should().BeApproximately(copula.Predict(Centres)[3].Rate.Estimate, 1e-6);

        // Observed and expected information differ by a few percent here.
        mixed.Predict(Centres)[3].StandardError.Should().BeApproximately(copula.Predict(Centres)[3].Rate.StandardError, 1e-3);
    }

    [Fact]
    public void Two_probit_levels_equal_a_site_over_the_copula()
    {
        MixedFit nested = new MixedRegression("arm + iop + (1 | site) + (1 | id)") { Link = Link.Probit }.Fit(Trial);
        MixedFit single =
            new MixedRegression("arm + iop + (1 | site)") { Link = Link.Probit, Model = new GaussianCopulaModel() }.Fit(Trial);
        Table withoutIds = Table.From([new { arm = "drug", iop = 15, site = "C22" }, new { arm = "drug", iop = 15, site = "new" }]);
        static IEnumerable<double> Figures(Interval rate) => [rate.Estimate, rate.Lower, rate.Upper];

        nested.LogLikelihood.Should().BeApproximately(single.LogLikelihood, 1e-5);
        nested.IntraclassCorrelation("site").Estimate.Should().BeApproximately(single.IntraclassCorrelation().Estimate, 1e-6);
        nested.PredictGivenIntercepts(withoutIds).SelectMany(Figures)
            .Should().Equal(single.PredictGivenIntercepts(withoutIds).SelectMany(Figures), Close(1e-4));
        single.PredictGivenIntercepts(withoutIds)[1].Note.Should().Contain("averaged");
    }

    [Fact]
    public void A_sites_intercept_is_its_posterior_mean()
    {
        MixedFit fit = new MixedRegression("1 + (1 | site)") { Model = new IndependenceModel() }.Fit(Trial);
        IReadOnlyList<double> y = Centres.Where(row => row.Text("site") == "C22" && !row.IsMissing("y")).Numbers("y");
        double intercept = fit.Coefficients[0].Estimate;
        double deviation = fit.RandomEffects[0].Estimate;
        double[] grid = [.. Enumerable.Range(-500, 1001).Select(i => i / 100.0)];
        double[] density = [.. grid.Select(b =>
            Math.Exp(y.Sum() * (intercept + b) - y.Count * Math.Log(1 + Math.Exp(intercept + b)) - b * b / (2 * deviation * deviation)))];
        double Moment(int power) => grid.Zip(density, (b, weight) => Math.Pow(b, power) * weight).Sum() / density.Sum();

        Interval site = fit.Intercepts().Single(row => row.Name == "C22");
        site.Estimate.Should().BeApproximately(Moment(1), 1e-6);
        (site.StandardError / Math.Sqrt(Moment(2) - Moment(1) * Moment(1))).Should().BeInRange(1, 1.2);
        fit.MedianOddsRatio().Estimate.Should().BeApproximately(Math.Exp(0.9538726 * deviation), 1e-6);
        fit.IntraclassCorrelation().Estimate.Should().BeApproximately(1 / (1 + Math.PI * Math.PI / 3 / (deviation * deviation)), 1e-9);
    }

    [Fact]
    public void Sites_that_are_copies_have_no_variance_and_the_plain_fit()
    {
        Table one = Centres.Where(row => row["id"] < 60);
        int n = one.RowCount;
        Table copies = one.Take([.. Enumerable.Range(0, 4 * n).Select(i => i % n)])
            .With("site", Enumerable.Range(0, 4 * n).Select(i => (double)(i / n))).With("id", row => row["id"] + 100 * row["site"]);
        MixedFit fit = Sites.Fit(Organs(copies));
        RegressionFit plain = new BilateralRegression("arm + age") { Model = new OddsRatioModel() }.Fit(Organs(copies));

        (fit.RandomEffects[0].Estimate, fit.RandomEffects[0].Lower, fit.Convergence.Converged, fit.Convergence.OnBoundary)
            .Should().Be((0, 0, true, true));
        fit.RandomEffects[0].Upper.Should().BeInRange(0.05, 1);
        fit.LogLikelihood.Should().BeApproximately(plain.LogLikelihood, 1e-7);
        fit.TestVariance().PValue.Should().BeApproximately(0.5, 1e-3);
        fit.Warnings.Should().SatisfyRespectively(
            zero => zero.Should().Contain("estimated as 0"), few => few.Should().Contain("only 4 values"));
    }

    [Fact]
    public void Separation_is_named_and_the_rest_is_the_fit_without_those_rows()
    {
        Table table = Centres.With("rare", row => row["id"] % 40 == 0 ? 1 : 0).With("y", row => row["rare"] == 1 ? 0 : row["y"]);
        MixedFit fit = new MixedRegression("arm + age + rare + (1 | site)").Fit(Organs(table));
        MixedFit rest = Sites.Fit(Organs(table.Where(row => row["rare"] == 0)));

        fit.Convergence.Separated.Should().Equal("rare");
        fit.Coefficients["rare"].Estimate.Should().Be(double.NegativeInfinity);
        fit.LogLikelihood.Should().BeApproximately(rest.LogLikelihood, 1e-6);
        fit.RandomEffects[0].StandardError.Should().BeApproximately(rest.RandomEffects[0].StandardError, 1e-6);
        fit.Test("arm").LikelihoodRatio.Statistic.Should().BeApproximately(rest.Test("arm").LikelihoodRatio.Statistic, 1e-5);
        fit.Interval("rare").Upper.Should().BeInRange(-5, 0);
    }

    [Fact]
    public void Separation_that_leaves_one_organ_a_subject_is_refused_by_name()
    {
        BilateralData data = Organs(Centres.With("y", row => row.Text("eye") == "OS" ? 0 : row["y"]));

        new MixedRegression("eye + (1 | id)").Invoking(regression => regression.Fit(data))
            .Should().Throw<ModelException>().WithMessage("*separated: 'eye[OS]'*variance cannot be estimated*");
    }

    [Fact]
    public void No_result_depends_on_the_threads()
    {
        var regression = new MixedRegression("month + (1 | id/eye)") { MaxThreads = 1 };

        (regression with { MaxThreads = 5 }).Fit(Visits).Covariance.Should().BeEquivalentTo(regression.Fit(Visits).Covariance);
    }

    [Fact]
    public void Warnings_are_carried_and_a_token_stops_the_refits()
    {
        MixedFit fit = Sites.Fit(Organs(Centres.With("age", row => row["id"] < 9 ? double.NaN : row["age"])));

        new object[] { fit, fit.Test("arm"), fit.TestVariance(), fit.Ratios(), fit.Intercepts(), fit.Tabulate(crude: true),
            fit.Standardize("arm"), fit.MedianOddsRatio(), fit.PredictGivenIntercepts(Centres.Take([0])) }
            .Should().AllSatisfy(result => result.ToString().Should().Contain("left out"));
        fit.WithCancellation(new(canceled: true)).Invoking(stopped => stopped.TestVariance()).Should().Throw<OperationCanceledException>();
        new MixedRegression("month + (1 | clinic)").Fit(VisitsOf(Rows.With("clinic", row => row["age"] % 7)))
            .Warnings.Should().ContainMatch("*far too small. Use (1 | clinic/id)*");
    }

    [Theory]
    [InlineData("age + (age | site)", "*not slopes*GeeRegression*")]
    [InlineData("age + (0 + age | site)", "*not slopes*")]
    [InlineData("age + (1 || site)", "*column of ids*")]
    [InlineData("age + 1 | site", "*brackets of its own*")]
    [InlineData("age", "*no random intercept*")]
    [InlineData("age + (1 | site/id/eye)", "*two nested*")]
    [InlineData("age + (1 | site) + (1 | arm)", "*crossed*")]
    [InlineData("age + (1 | id/eye)", "*'id:eye' has only one organ*")]
    [InlineData("age + (1 | eye)", "*must stay within one value of 'eye'*row*")]
    [InlineData("site + (1 | site)", "*both a factor*")]
    [InlineData("age + (1 | site) + (1 | site)", "*same way*")]
    [InlineData("age + (1 | clinic)", "*clinic*")]
    public void A_formula_that_cannot_be_fitted_is_refused(string formula, string message) =>
        FluentActions.Invoking(() => new MixedRegression(formula).Fit(Trial)).Should().Throw<Exception>().WithMessage(message);

    [Fact]
    public void What_is_not_valid_at_every_intercept_is_refused()
    {
        static void Refuses(Func<object> call, string message) => call.Should().Throw<Exception>().WithMessage(message);
        Refuses(() => (Sites with { Model = new RosnerModel() }).Fit(Trial), "*Rosner*OddsRatioModel*");
        Refuses(() => (Sites with { Model = new DallalModel() }).Fit(Trial), "*Dallal*");
        Refuses(() => (Sites with { Link = Link.Log }).Fit(Trial), "*log link*Standardize*");
        Refuses(() => new MixedRegression("iop + (1 | site)") { Model = new DonnerModel() }.Fit(Trial), "*'iop' differs*");
        Refuses(() => Sites.Fit(Trial.WithSurveyDesign(cluster: "site")), "*GeeRegression*");
        Refuses(() => new MixedRegression("age + (1 | month)").Fit(Visits), "*must stay within one value of 'month'*");
        Refuses(() => Sites.Fit(Trial).Interval("age", IntervalMethod.Score), "*no score test*");
        Refuses(() => new BilateralRegression("age + (1 | site)"), "*MixedRegression*");
        Refuses(() => new GeeRegression("age + (age | site)"), "*MixedRegression*");
    }

    private static Func<double, double, bool> Close(double tolerance) => (a, b) => Math.Abs(a - b) < tolerance;

    private static BilateralData Organs(Table table) => BilateralData.FromOrgans(table, "id", "y");

    private static ClusterData VisitsOf(Table table) => ClusterData.FromVisits(table, "id", "y", "month", "eye");
}
