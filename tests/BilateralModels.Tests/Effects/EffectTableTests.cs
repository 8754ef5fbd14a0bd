using System.Xml.Linq;
using BilateralModels.Data;
using BilateralModels.Gee;
using BilateralModels.HypothesisTests;
using BilateralModels.Links;
using BilateralModels.Models;
using BilateralModels.Regression;
using BilateralModels.Reporting;

namespace BilateralModels.Tests.Effects;

public class EffectTableTests
{
    [Fact]
    public void Rows_have_their_counts_ratios_and_tests()
    {
        RegressionFit fit = new BilateralRegression("age + site + treated").Fit(Clinic.Eyes);
        EffectTable table = fit.Tabulate(per: [("age", 10)]);
        table.Rows.Select(row => row.Label).Should().Equal("age, per 10", "site", "east", "north", "west", "treated", "no", "yes");
        table["site[east]"].Should().Match<EffectRow>(row => row.Kind == EffectRowKind.Reference && row.Affected == 76 && row.Total == 298);
        table["age"].Effect!.Upper.Should().BeApproximately(Math.Exp(10 * fit.Coefficients["age"].Upper), 1e-10);
        table["site[west]"].PValue.Should().BeApproximately(fit.Coefficients["site[west]"].PValue, 1e-12);
        table["site"].PValue.Should().BeApproximately(fit.Test("site").Wald.PValue, 1e-10);
        fit.Tabulate(method: IntervalMethod.Profile)["site"].PValue.Should().BeApproximately(fit.Test("site").LikelihoodRatio.PValue, 1e-8);
    }

    [Fact]
    public void A_crude_ratio_is_from_the_same_rows_with_the_same_offset()
    {
        Table gaps = Clinic.Table.With("x", row => row["iop"] > 21 ? null : row["iop"]);
        var regression = new GeeRegression("offset(age / 100) + treated + x") { Link = Link.CLogLog };
        Interval alone = (regression with { Formula = "treated + offset(age / 100)" })
            .Fit(Clinic.Of(gaps.Where(row => !row.IsMissing("x")))).Ratios()[0];
        regression.Fit(Clinic.Of(gaps)).Tabulate(crude: true)["yes"].Crude!.Lower.Should().BeApproximately(alone.Lower, 1e-7);
    }

    [Theory]
    [InlineData("0 + site + sex + sex:treated")]
    [InlineData("site + sex:treated + treated")]
    public void The_table_does_not_depend_on_how_a_model_is_coded(string formula)
    {
        EffectTable table = new BilateralRegression(formula).Fit(Clinic.Eyes).Tabulate();
        RegressionFit usual = new BilateralRegression("site + sex * treated").Fit(Clinic.Eyes);
        table["treated[yes], where sex = male"].Effect!.Lower.Should()
            .BeApproximately(usual.EstimateRatio([("treated[yes]", 1), ("sex[male]:treated[yes]", 1)]).Lower, 1e-7);
        table["sex[male]:treated[yes]"].PValue.Should().BeApproximately(usual.Test("sex:treated").Wald.PValue, 1e-7);
        table["site[north]"].Effect!.Estimate.Should().BeApproximately(usual.Ratios()[0].Estimate, 1e-7);
    }

    [Theory]
    [InlineData("ns(age, 4)")]
    [InlineData("age + I(age^2)")]
    public void A_curve_is_shown_by_its_points_and_tested_whole(string curve)
    {
        RegressionFit fit = new BilateralRegression(curve).Fit(Clinic.Eyes);
        EffectTable table = fit.Tabulate();
        double[] odds = [.. fit.Predict(new Table().With("age", [64.0, 82])).Select(row => row.Rate.Estimate / (1 - row.Rate.Estimate))];
        table["age[64]"].Kind.Should().Be(EffectRowKind.Reference);
        table["age[82]"].Effect!.Estimate.Should().BeApproximately(odds[1] / odds[0], 1e-8);
        Math.Log(table["age"].PValue).Should().BeApproximately(Math.Log(fit.TestOverall().Wald.PValue), 1e-6);
        fit.Invoking(it => it.Tabulate(per: [("age", 10)])).Should().Throw<ArgumentException>().WithMessage("*one slope*");
    }

    [Fact]
    public void An_empty_cell_has_no_estimate_and_an_arm_without_events_gets_profile_limits()
    {
        Table some = Clinic.Table.Where(row => row.Text("site") != "west" || row.Text("sex") != "male");
        new BilateralRegression("site * sex").Fit(Clinic.Of(some)).Tabulate()["site[west], where sex = male"].Effect.Should().BeNull();

        Table counts = new Table().With("g", ["a", "b"]).With("n", [9.0, 12]).With("o", [4.0, 0]).With("t", [3.0, 0]);
        RegressionFit fit = new BilateralRegression("g").Fit(BilateralData.FromCounts(counts, "n", "o", "t"));
        fit.Tabulate()["g[b]"].Effect!.Upper.Should().BeApproximately(Math.Exp(fit.Interval("g[b]").Upper), 1e-9);
        fit.Tabulate().ToString().Should().Contain("0/24").And.Contain("separated").And.Contain("profile likelihood");
    }

    [Fact]
    public void Rounding_is_even_and_hides_no_effect()
    {
        RegressionFit fit = new BilateralRegression("months + treated").Fit(Clinic.Of(Clinic.Table.With("months", row => 12 * row["age"])));
        fit.Tabulate().ToString().Should().MatchRegex(@"1\.002 \(1\.001 to 1\.00\d\) +<0\.001")
            .And.MatchRegex(@"0\.5\d\d \(0\.4\d\d to 0\.7\d\d\)");
        fit.Tabulate(per: [("months", 120)]).Decimals.Should().Be(2);
        fit.Tabulate(decimals: 1).ToMarkdown().Should().Contain("| 0.6 (0.4 to 0.7) | <0.001 |");
        new[] { Rounding.Fixed(0.001, 2, ratio: true), Rounding.Fixed(-0.001, 2), Rounding.P(0.9999), Rounding.Percent(0.0001) }
            .Should().Equal("<0.01", "0.00", ">0.999", "<0.1%");
    }

    [Fact]
    public void Labels_stay_text_in_every_format()
    {
        const string Label = "=<b>|*x*";
        EffectTable table = new BilateralRegression("sex").Fit(Clinic.Of(Clinic.Table.WithLabel("sex", Label))).Tabulate()
            .Rename("male", "<i>Men");
        XElement.Parse(table.ToHtml()).Descendants("td").Select(cell => cell.Value.Trim()).Should().Contain([Label, "<i>Men"]);
        table.ToHtml().Should().MatchRegex(@"^[\x20-\x7E]+$");
        table.ToMarkdown().Should().Contain(@"**=&lt;b&gt;\|\*x\***").And.Contain("&emsp;&lt;i&gt;Men");
        table.ToPlainCsv().Should().StartWith("Name,Label,Kind,Events,N,Odds ratio,Lower,Upper,p\nsex,'=<b>");
    }

    [Fact]
    public void Any_result_is_a_plain_table_that_reads_back()
    {
        RegressionFit fit = new BilateralRegression("age + treated").Fit(Clinic.Eyes);
        foreach (Result result in new Result[] { fit, fit.Ratios(), fit.TestTerms(), fit.Diagnose(), fit.Standardize("treated"),
            fit.Tabulate() })
        {
            Table table = result.ToTable();
            Table read = Table.Read(new MemoryStream(System.Text.Encoding.UTF8.GetBytes(result.ToPlainCsv())));
            read.ColumnNames.Should().Equal(table.ColumnNames).And.OnlyHaveUniqueItems();
            read.RowCount.Should().Be(table.RowCount).And.BePositive();
        }

        fit.Ratios().ToTable().Numbers("Lower").Should().Equal(fit.Ratios().Select(row => row.Lower));
    }

    [Fact]
    public void Predictions_carry_their_ids_and_covariates()
    {
        Table patients = Table.Read(new MemoryStream("id,code,age\nA7,007,50\nB8,012,\n"u8.ToArray()));
        var predictions = new BilateralRegression("age").Fit(Clinic.Eyes).Predict(patients);
        predictions.ToTable().Numbers("Rate lower").Should().Equal(predictions[0].Rate.Lower, double.NaN);
        foreach (Result result in new Result[] { predictions, new GeeRegression("age").Fit(Clinic.Eyes).Predict(patients) })
        {
            result.ToPlainCsv().Should().StartWith("id,code,age,Rate,").And.Contain("\nA7,007,50,0.");
            result.ToString().Should().MatchRegex("A7 +50");
        }
    }

    [Fact]
    public void An_estimate_that_only_the_valid_region_keeps_finite_is_marked()
    {
        Table table = new Table().With("l", [0, 1, 0, 1, 0, 1]).With("r", [0, 0, 1, 1, 0, 0]).With("n", [40, 15, 10, 35, 10, 10])
            .With("tl", _ => "A").With("tr", ["B", "B", "B", "B", "C", "C"]);
        BilateralData data = BilateralData.FromPairs(table, "l", "r").WithOrganCovariate("arm", "tl", "tr").WithWeights("n");
        RegressionFit fit = new BilateralRegression("arm").Fit(data);
        fit.Warnings.Should().Contain(warning => warning.StartsWith("For 'arm[C]'") && warning.Contains("OddsRatioModel"));
        fit.Tabulate().ToString().Should().MatchRegex(@"0/20 +0\.\d+ \(.*\)\*");
        (fit.Regression with { Model = new OddsRatioModel() }).Fit(data).Tabulate()["C"].Effect!.Estimate.Should().Be(0);
    }

    [Fact]
    public void A_limit_just_clear_of_1_is_not_shown_as_1() =>
        new[] { 0.998, 0.99, 1.002 }.Select(upper => Rounding.DecimalsFor([(0.6, 0.3, upper)], ratio: true)).Should().Equal(3, 2, 2);
}
