using BilateralModels.Data;
using BilateralModels.Disposition;
using BilateralModels.Gee;
using BilateralModels.HypothesisTests;
using BilateralModels.Links;
using BilateralModels.Mixed;
using BilateralModels.Models;
using BilateralModels.Ordinal;
using BilateralModels.Regression;
using static BilateralModels.Tests.ReferenceCase;

namespace BilateralModels.Tests.Fits;

public class AnyFitTests
{
    private static readonly Dictionary<string, Lazy<(IFit Fit, Table Table)>> Fits = new()
    {
        ["regression"] = On("clinic-eyes", table => new BilateralRegression("age + treated").Fit(Eyes)),
        ["probit"] = On("clinic-eyes", table => new BilateralRegression("age + treated") { Link = Link.Probit }.Fit(Eyes)),
        ["gee"] = On("clinic-eyes", table => new GeeRegression("age + treated").Fit(Eyes)),
        ["measurement"] = On("pressure", table => new GeeRegression("age + treated").Fit(MeasuredData.FromOrgans(table, "id", "iop"))),
        ["count"] = On("pressure", table => new GeeRegression("age + treated") { Link = Link.Log, Variance = WorkingVariance.Poisson }
            .Fit(MeasuredData.FromOrgans(table, "id", "injections"))),
        ["survey"] = On("survey", table => new BilateralRegression("age + region")
            .Fit(BilateralData.FromOrgans(table, "id", "y").WithSurveyDesign("weight", "psu", "stratum"))),
        ["mixed"] = On("centres", table => new MixedRegression("age + arm + (1 | site)").Fit(BilateralData.FromOrgans(table, "id", "y"))),
        ["grades"] = On("grades", table => new OrdinalRegression("age + treated").Fit(GradedData.FromOrgans(table, "id", "grade"))),
        ["disposition"] = On("families", table => new DispositionRegression("age + smoking")
            .Fit(ClusterData.FromMembers(table, "family", "affected"))),
    };

    public static TheoryData<string> Names => [.. Fits.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void A_verb_works_exactly_when_the_fit_says_so_and_otherwise_gives_its_reason(string name)
    {
        IFit fit = Fits[name].Value.Fit;
        TestSet tests = fit.Test("age");
        tests.LikelihoodRatio.IsAvailable.Should().Be(fit.Supports(FitFeature.LikelihoodRatio).IsAvailable);
        tests.Score.IsAvailable.Should().Be(fit.Supports(FitFeature.ScoreTest).IsAvailable);
        (FitFeature, Action)[] verbs =
        [
            (FitFeature.LikelihoodRatio, () => fit.Interval("age", IntervalMethod.Profile)),
            (FitFeature.Sandwich, () => fit.WithCovariance(CovarianceKind.Sandwich)),
            (FitFeature.Ratios, () => fit.Ratios()),
            (FitFeature.Saving, () => fit.Save(Stream.Null)),
        ];
        foreach ((FitFeature feature, Action verb) in verbs)
        {
            if (fit.Supports(feature).Reason is { } reason)
            {
                verb.Should().Throw<ModelException>().Which.Message.Should().Contain(reason);
            }
            else
            {
                verb.Should().NotThrow();
            }
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Every_route_to_one_coefficient_agrees(string name)
    {
        IFit fit = Fits[name].Value.Fit;
        Parameter age = fit.Coefficients["age"];

        Math.Sqrt(fit.CovarianceOf("age", "age")).Should().BeApproximately(age.StandardError, 1e-12);
        fit.Interval("age").Lower.Should().BeApproximately(age.Lower, 1e-12);
        fit.Estimate([("age", 10)]).Upper.Should().BeApproximately(10 * age.Upper, 1e-10);
        fit.Test("age").Wald.PValue.Should().BeApproximately(age.PValue, 1e-10);
        fit.TestTerms()[0].Wald.PValue.Should().BeApproximately(age.PValue, 1e-10);
        fit.Columns.Should().Contain("age");
        fit.Warnings.Should().Equal(fit.Cautions.Messages());
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void A_residual_is_against_the_prediction_for_its_row(string name)
    {
        (IFit fit, Table table) = Fits[name].Value;
        double[] predicted = fit is OrdinalFit grades
            ? [.. grades.Predict(table).Select(row => row.Organ.Select((chance, grade) => grade * chance.Estimate).Sum())]
            : [.. fit.PredictMeans(table).Select(mean => mean.Estimate)];
        ResponseResidual[] residuals = [.. fit.Residuals()];

        residuals.Should().HaveCountGreaterThan(100).And.OnlyContain(row => Math.Abs(row.Expected - predicted[row.Row]) < 1e-9);
        residuals.Average(row => row.Pearson * row.Pearson).Should().BeInRange(0.8, 1.25);
    }

    [Fact]
    public void The_sandwich_of_two_grades_is_that_of_a_yes_or_no()
    {
        Table table = Read("grades").With("high", row => double.IsNaN(row["grade"]) ? double.NaN : row["grade"] > 1 ? 1 : 0);
        IFit grades = new OrdinalRegression("age + treated").Fit(GradedData.FromOrgans(table, "id", "high"));
        IFit yesNo = new BilateralRegression("age + treated") { Model = new OddsRatioModel() }
            .Fit(BilateralData.FromOrgans(table, "id", "high"));
        double Error(IFit fit) => fit.WithCovariance(CovarianceKind.Sandwich).Coefficients["treated"].StandardError;

        Error(grades).Should().BeApproximately(Error(yesNo), 1e-7)
            .And.NotBeApproximately(grades.Coefficients["treated"].StandardError, 1e-4);
        grades.TestTerms()[1].LikelihoodRatio.Statistic.Should().BeApproximately(yesNo.TestTerms()[1].LikelihoodRatio.Statistic, 1e-6);
    }

    private static Lazy<(IFit, Table)> On(string file, Func<Table, IFit> fit) => new(() => (fit(Read(file)), Read(file)));
}
