using BilateralModels.Data;
using BilateralModels.HypothesisTests;
using BilateralModels.Mixed;
using BilateralModels.Models;
using BilateralModels.Ordinal;
using BilateralModels.Regression;

namespace BilateralModels.Tests.Conclusions;

/// <summary>Limits that rest on few sites or subjects.</summary>
public class SmallStudyLimitTests
{
    private static ClusterData Sites(params int[] risks) => ClusterData.FromMembers(
        Table.From(Enumerable.Range(0, 240).Select(i =>
            new { id = i, site = i % 6, arm = i % 2, x = i / 6 % 5, y = (i / 6 * 7 + i % 6) % 20 < risks[i % 6] + i / 6 % 5 - 2 })),
        "id", "y");

    [Fact]
    public void A_treatment_given_by_site_has_t_limits()
    {
        // R's glmer with 25 nodes has these estimates and errors, and qt(0.975, 4) is 2.77644511.
        MixedFit fit = new MixedRegression("arm + x + (1 | site)").Fit(Sites(3, 12, 9, 7, 5, 16));
        Parameter arm = fit.Coefficients["arm"];
        TestSet tests = fit.Test("arm");

        fit.Coefficients.Select(item => item.DegreesOfFreedom).Should().Equal(4, 4, double.PositiveInfinity);
        arm.Lower.Should().BeApproximately(1.413368 - 2.77644511 * 0.622373, 1e-3);
        fit.Tabulate()["arm[1]"].Effect!.Lower.Should().BeApproximately(Math.Exp(arm.Lower), 1e-9);
        tests.Wald.PValue.Should().BeApproximately(arm.PValue, 1e-9);
        tests.LikelihoodRatio.Note.Should().Contain("rejects too often");
        fit.Interval("arm").Note.Should().Contain("too narrow");
        fit.Test("x").LikelihoodRatio.Note.Should().BeNull();
    }

    [Fact]
    public void A_saved_model_keeps_its_degrees_of_freedom()
    {
        MixedFit fit = new MixedRegression("arm + x + (1 | site)").Fit(Sites(3, 12, 9, 7, 5, 16));
        using var file = new MemoryStream();
        fit.Save(file);
        file.Position = 0;

        SavedModel.Load(file).Coefficients["arm"].Lower.Should().Be(fit.Coefficients["arm"].Lower);
    }

    [Fact]
    public void A_variance_of_zero_from_few_sites_is_no_reassurance() =>
        new MixedRegression("arm + (1 | site)").Fit(Sites(8, 8, 8, 8, 8, 8)).Cautions.Single(caution => caution.Code == "zero-variance")
            .Message.Should().Contain("does not show that they are alike");

    [Fact]
    public void A_standardised_difference_combines_the_limits_of_its_rates()
    {
        // 4 of 30 against 18 of 30 independent organs, whose logit limits are worked here from the counts.
        Table table = Table.From(Enumerable.Range(0, 60).Select(i => new { id = i, arm = i / 30, y = i % 30 < (i < 30 ? 4 : 18) }));
        RegressionFit fit =
            new BilateralRegression("arm") { Model = new IndependenceModel() }.Fit(BilateralData.FromOrgans(table, "id", "y"));
        static double Gap(double events, int side) => events / 30
            - 1 / (1 + (30 - events) / events * Math.Exp(-side * 1.959963984540054 * Math.Sqrt(1 / events + 1 / (30 - events))));
        Interval difference = fit.Standardize("arm").Differences[0];

        difference.Lower.Should().BeApproximately(14.0 / 30 - double.Hypot(Gap(18, -1), Gap(4, 1)), 1e-7);
        difference.Upper.Should().BeApproximately(14.0 / 30 + double.Hypot(Gap(18, 1), Gap(4, -1)), 1e-7);
        fit.Standardize("arm", level: 1 - difference.PValue).Differences[0].Lower.Should().BeApproximately(0, 1e-7);
    }

    [Fact]
    public void Grades_of_few_subjects_have_t_limits()
    {
        // 20 subjects less a slope, two thresholds and the dependence leave 16, and qt(0.975, 16) is 2.1199053.
        Table table = Table.From(Enumerable.Range(0, 20).Select(i => new { arm = i % 2, left = i % 3, right = (i + i / 12) % 3 }));
        Parameter arm = new OrdinalRegression("arm").Fit(GradedData.FromPairs(table, "left", "right")).Coefficients["arm"];

        arm.DegreesOfFreedom.Should().Be(16);
        arm.Upper.Should().BeApproximately(arm.Estimate + 2.1199053 * arm.StandardError, 1e-6);
    }
}
