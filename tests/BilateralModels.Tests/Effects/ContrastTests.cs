using BilateralModels.Data;
using BilateralModels.Disposition;
using BilateralModels.Gee;
using BilateralModels.HypothesisTests;
using BilateralModels.Links;
using BilateralModels.Models;
using BilateralModels.Regression;

namespace BilateralModels.Tests.Effects;

public class ContrastTests
{
    private static readonly (string, double)[] InMen = [("treated[yes]", 1), ("treated[yes]:sex[male]", 1)];

    [Theory]
    [InlineData(IntervalMethod.Wald)]
    [InlineData(IntervalMethod.Profile)]
    [InlineData(IntervalMethod.Score)]
    public void A_contrast_is_the_coefficient_of_the_model_with_another_reference(IntervalMethod method)
    {
        var regression = new BilateralRegression("age + treated * sex");
        RegressionFit men = regression.Fit(Clinic.Of(Clinic.Table.WithLevels("sex", ["male", "female"])));
        RegressionFit fit = regression.Fit(Clinic.Eyes);
        Interval contrast = fit.Estimate(InMen, method, 0.9);
        Interval own = men.Interval("treated[yes]", method, 0.9);
        new[] { contrast.Estimate, contrast.Lower, contrast.Upper }.Should().Equal([own.Estimate, own.Lower, own.Upper], Close);
        TestSet tests = men.Test("treated[yes]");
        TestResult test = method switch
        {
            IntervalMethod.Wald => tests.Wald,
            IntervalMethod.Score => tests.Score,
            _ =>
            tests.LikelihoodRatio
        };
        contrast.PValue.Should().BeApproximately(test.PValue, 1e-9);
        fit.EstimateRatio(InMen, method, 0.9).Upper.Should().BeApproximately(Math.Exp(own.Upper), 1e-6);
    }

    [Fact]
    public void What_a_fit_cannot_give_is_refused_with_the_reason()
    {
        GeeFit gee = new GeeRegression("treated * sex") { Link = Link.Probit }.Fit(Clinic.Eyes);
        gee.Estimate(InMen).PValue.Should().BeApproximately(gee.Test(Hypothesis.Of(InMen)).PValue, 1e-12);
        gee.Invoking(fit => fit.Estimate(InMen, IntervalMethod.Profile)).Should().Throw<ModelException>().WithMessage("*likelihood*");
        gee.Invoking(fit => fit.EstimateRatio(InMen)).Should().Throw<ModelException>().WithMessage("*probit*");
        gee.Invoking(fit => fit.Estimate([("sex[male]", 0)])).Should().Throw<ArgumentException>();
        gee.Invoking(fit => fit.Estimate([("sex[mal]", 1)])).Should().Throw<KeyNotFoundException>().WithMessage("*Did you mean*");
    }

    [Fact]
    public void Subgroups_of_a_saturated_model_have_their_observed_rates_and_binomial_errors()
    {
        RegressionFit fit = new BilateralRegression("treated * sex") { Model = new IndependenceModel() }.Fit(Clinic.Eyes);
        (double Rate, double N)[] cells = [(63 / 204.0, 204), (47 / 214.0, 214), (65 / 233.0, 233), (39 / 229.0, 229)];
        StandardizedRates rates = fit.Standardize("treated", by: "sex");
        rates.Rates.Select(rate => rate.Estimate).Should().Equal(cells.Select(cell => cell.Rate), Close);
        rates.Differences.Select(row => row.Name).Should().Equal("sex = female: yes - no", "sex = male: yes - no");
        rates["male"].Ratios[0].Estimate.Should().BeApproximately(cells[3].Rate / cells[2].Rate, 1e-8);

        double Statistic(Func<double, double> scale, Func<double, double> variance) =>
            Math.Pow(scale(cells[3].Rate) - scale(cells[2].Rate) - scale(cells[1].Rate) + scale(cells[0].Rate), 2)
            / cells.Sum(cell => variance(cell.Rate) / cell.N);
        rates.TestEqualDifferences().Statistic.Should().BeApproximately(Statistic(p => p, p => p * (1 - p)), 1e-7);
        rates.TestEqualRatios().Statistic.Should().BeApproximately(Statistic(Math.Log, p => (1 - p) / p), 1e-7);
    }

    [Fact]
    public void Without_an_interaction_subgroups_are_not_tested()
    {
        StandardizedRates rates = new GeeRegression("treated + sex").Fit(Clinic.Eyes).Standardize("treated", by: "sex");
        rates.TestEqualDifferences().IsAvailable.Should().BeFalse();
        rates.ToString().Should().Contain("Add treated * sex");
    }

    [Fact]
    public void A_0_1_column_needs_no_levels_and_numbers_are_numbers()
    {
        RegressionFit fit = new BilateralRegression("age + t")
            .Fit(Clinic.Of(Clinic.Table.With("t", row => row.Text("treated") == "yes" ? 1 : 0)));
        fit.Standardize("t").Differences[0].Lower.Should().BeApproximately(
            new BilateralRegression("age + treated").Fit(Clinic.Eyes).Standardize("treated").Differences[0].Lower, 1e-8);
        fit.Standardize("age", [50, 62.5]).Rates.Should().Equal(fit.Standardize("age", ["50", "62.5"]).Rates);
        fit.Standardize("age", [50, 200]).Warnings.Should().ContainSingle().Which.Should().Contain("'200' is an extrapolation");
        fit.Invoking(it => it.Standardize("age", ["old"])).Should().Throw<BilateralDataException>().WithMessage("*finite number*");
        fit.Invoking(it => it.Standardize("age")).Should().Throw<ModelException>().WithMessage("*Pass the values*");
    }

    [Fact]
    public void Families_have_contrasts_rates_and_tables_too()
    {
        Table members = Table.Read(Fixtures.PathOf("data/families.csv"));
        ClusterData families = ClusterData.FromMembers(members, "family", "affected", "generation");
        DispositionFit fit = new DispositionRegression("smoking") { SubgroupFormula = "sibsize" }.Fit(families);
        fit.Standardize("smoking").Rates[1].Estimate.Should().BeApproximately(
            fit.Predict(members.With("smoking", _ => 1)).Average(row => row.Risk.Estimate), 1e-10);
        EffectTable table = fit.Tabulate(crude: true);
        table["smoking[1]"].Effect!.Lower.Should().BeApproximately(Math.Exp(fit.Coefficients["smoking"].Lower), 1e-10);
        table["sibsize (excess)"].Effect!.Estimate.Should().BeApproximately(Math.Exp(fit.Coefficients["excess:sibsize"].Estimate), 1e-10);
        DispositionFit alone = new DispositionRegression("smoking").Fit(families);
        table["smoking[1]"].Crude!.Estimate.Should().BeApproximately(alone.EstimateRatio([("smoking", 1)]).Estimate, 1e-7);

        Interval own = alone.Predict(new Table().With("smoking", [1.0]))[0].Risk;
        alone.Standardize("smoking").Rates[1].StandardError.Should().BeApproximately(own.StandardError, 1e-8);
    }

    private static bool Close(double a, double b) => Math.Abs(a - b) < 1e-6;
}
