using BilateralModels.Data;
using BilateralModels.Disposition;
using BilateralModels.Gee;
using BilateralModels.Groups;
using BilateralModels.HypothesisTests;
using BilateralModels.Models;
using BilateralModels.Regression;
using BilateralModels.Tests.Disposition;

namespace BilateralModels.Tests.Conclusions;

/// <summary>Whatever is derived from a fit must print what the fit warns of, and say what its numbers are.</summary>
public class CarriedWarningTests
{
    private static readonly Table Eyes = ReferenceCase.Read("clinic-eyes");
    private static readonly BilateralData Gapped =
        BilateralData.FromOrgans(Eyes.With("age", row => row["age"] > 80 ? double.NaN : row["age"]), "id", "progressed");

    [Fact]
    public void A_regression_passes_on_its_warnings()
    {
        RegressionFit fit = new BilateralRegression("age + sex").Fit(Gapped);
        RegressionFit smaller = new BilateralRegression("age").Fit(Gapped);

        ShouldAllWarn(
            fit.Test("sex"), fit.Test("sex").Wald, fit.Test("sex").Score, fit.TestOverall(), fit.TestIndependence(), fit.TestTerms(),
            fit.TestAgainst(smaller), fit.Interval("age"), fit.Coefficients["age"].Interval(), fit.Intervals(), fit.Ratios(),
            fit.Predict(Eyes), fit.Predict(Eyes)[20].Rate, fit.Standardize("sex"), fit.Diagnose(), fit.ExpectedCounts(),
            RegressionFit.Rank([fit, smaller]), fit.WithCovariance(CovarianceKind.Sandwich), fit.Tabulate(),
            fit.Estimate([("age", 10)]), fit.Standardize("sex", by: "site").TestEqualRatios());
    }

    [Fact]
    public void Estimating_equations_pass_on_their_warnings()
    {
        GeeFit fit = new GeeRegression("age + sex").Fit(Gapped);

        ShouldAllWarn(fit.Test("sex"), fit.Ratios(), fit.Predict(Eyes), fit.Standardize("sex"), fit.Coefficients["age"].Interval());
    }

    [Fact]
    public void Groups_and_strata_pass_on_their_warnings()
    {
        var data =
            BilateralData.FromOrgans(Eyes.With("band", row => row["age"] > 80 ? double.NaN : row["age"] > 60 ? 1 : 0), "id", "progressed");
        GroupTable table = GroupTable.From(data, "band");
        GroupFit fit = table.Fit(new DonnerModel());
        StratifiedFit strata = StratifiedTable.From(data, "site", "band").Fit(new DonnerModel(), "1", "0");

        ShouldAllWarn(
            fit.TestHomogeneity(), fit.TestHomogeneity().Score, fit.TestEqualDependence(), fit.TestTrend(), fit.Compare("1", "0"),
            fit.TestEffect("1", "0"), fit.ComparePairs(), fit.GoodnessOfFit!, table.RankModels(),
            strata.CommonEffect(), strata.StratumEffects(), strata.TestEffect(), strata.TestHomogeneity());
    }

    [Fact]
    public void Families_pass_on_their_warnings()
    {
        Table table = Families.Sample.Where(row => row["family"] <= 200).With("age", row => row["family"] <= 2 ? double.NaN : row["age"]);
        DispositionFit fit = new DispositionRegression("age").Fit(Families.Of(table));

        ShouldAllWarn(fit.Test("age"), fit.TestAggregation(), fit.Interval("age"), fit.RelativeDispositions, fit.Predict(table));
    }

    [Fact]
    public void Ratios_that_are_not_plain_odds_ratios_are_marked()
    {
        const string Formula = "ns(age, 3) + treated * sex + iop";
        foreach (object ratios in new object[]
        {
            new BilateralRegression(Formula).Fit(ReferenceCase.Eyes).Ratios(), new GeeRegression(Formula).Fit(ReferenceCase.Eyes).Ratios(),
        })
        {
            string Row(string name) => ratios.ToString()!.Split('\n').First(line => line.StartsWith(name + " ", StringComparison.Ordinal));
            Row("ns(age, 3)[2]").Should().Contain("spline basis");
            Row("treated[yes]").Should().Contain("conditional");
            Row("treated[yes]:sex[male]").Should().Contain("interaction");
            Row("iop").Should().NotContainAny("spline", "conditional", "interaction");
        }
    }

    [Fact]
    public void Starting_values_are_copied()
    {
        List<double> coefficients = [-1, 0];
        List<double> dependence = [0.3];
        StartingValues made = new(coefficients, dependence);
        StartingValues set = new() { Coefficients = coefficients };
        coefficients[0] = 5;
        dependence[0] = 0.9;

        (made.Coefficients![0], made.Dependence![0], set.Coefficients![0]).Should().Be((-1, 0.3, -1));
    }

    [Fact]
    public void Estimating_equations_predict_from_left_and_right_columns()
    {
        Table pairs = Table.From(Enumerable.Range(0, 60).Select(i => new { a = i % 7, b = i % 5, left = i % 3 == 0, right = i % 7 > 3 }));
        var data = BilateralData.FromPairs(pairs, "left", "right").WithOrganCovariate("x", "a", "b");
        GeeFit gee = new GeeRegression("x") { WorkingCorrelation = WorkingCorrelation.Independent }.Fit(data);
        Prediction expected = new BilateralRegression("x") { Model = new IndependenceModel() }.Fit(data).Predict(pairs)[6];

        gee.Predict(pairs)[6].Estimate.Should().BeApproximately(expected.Rate.Estimate, 1e-7);
        gee.PredictFellows(pairs)[6].Estimate.Should().BeApproximately(expected.FellowRate.Estimate, 1e-7);
    }

    private static void ShouldAllWarn(params object[] results) =>
        results.Index().Where(result => !result.Item.ToString()!.Contains("left out", StringComparison.Ordinal))
            .Select(result => $"{result.Index}: {result.Item.GetType().Name}").Should().BeEmpty();
}
