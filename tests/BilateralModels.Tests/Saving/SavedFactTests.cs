using System.Text.Json.Nodes;
using BilateralModels.Data;
using BilateralModels.Gee;
using BilateralModels.HypothesisTests;
using BilateralModels.Ordinal;
using static BilateralModels.Tests.Saving.SavedCases;

namespace BilateralModels.Tests.Saving;

/// <summary>What a file holds beside the numbers that predict.</summary>
public class SavedFactTests
{
    public static TheoryData<string> Cases => [.. Names];

    [Theory]
    [MemberData(nameof(Cases))]
    public void A_file_written_now_says_of_its_fit_what_the_file_of_version_1_does(string name)
    {
        JsonNode now = JsonNode.Parse(Text(Of(name).Fit))!;
        JsonNode then = JsonNode.Parse(Stored(name))!;
        foreach (string field in new[] { "kind", "subjects", "responses", "covarianceKind" })
        {
            now[field]!.ToJsonString().Should().Be(then[field]!.ToJsonString(), field);
        }

        // The first sentence of the method names it. The rest is advice.
        static string?[] Facts(JsonNode file) =>
        [
            ((string)file["method"]!).Split(". ")[0], file["penalty"]?.ToJsonString(), file["survey"]?.ToJsonString(),
            .. file["parameters"]!.AsArray().Select(item => item!["profile"]?["note"]?.ToJsonString()),
        ];
        Facts(now).Should().Equal(Facts(then));
    }

    [Fact]
    public void The_columns_of_a_saved_model_include_those_of_the_dependence()
    {
        Load(Stored("dependence")).Columns.Should().BeEquivalentTo("age", "sex", "zygosity");
        Load(Stored("regression")).Columns.Should().BeEquivalentTo("age", "site", "treated", "iop", "sex");
    }

    [Fact]
    public void Contrasts_by_position_are_of_the_coefficients_without_the_thresholds()
    {
        Parameter treated = ((OrdinalFit)Of("ordinal").Fit).Coefficients["treated"];
        Load(Stored("ordinal")).Test(Hypothesis.Zero([[0.0, 1]])).Statistic.Should()
            .BeApproximately(Math.Pow(treated.Estimate / treated.StandardError, 2), 1e-4);
    }

    [Fact]
    public void A_saved_GEE_fit_gives_each_organ_the_rate_of_its_own_covariate()
    {
        Table table = ReferenceCase.Read("clinic-pairs").With("r", row => row["hba1c"] + row["age"] % 3);
        GeeFit fit = new GeeRegression("sugar")
            .Fit(BilateralData.FromPairs(table, "left", "right").WithOrganCovariate("sugar", "hba1c", "r"));
        double Rate(double sugar) => 1 / (1 + Math.Exp(-fit.Coefficients[0].Estimate - fit.Coefficients[1].Estimate * sugar));

        var pair = Load(Text(fit)).Predict(new Table().With("hba1c", [6.0]).With("r", [9.0]))[0];
        pair.Rate.Estimate.Should().BeApproximately(Rate(6), 1e-12);
        pair.FellowRate.Estimate.Should().BeApproximately(Rate(9), 1e-12);
    }

    [Fact]
    public void A_parameter_for_each_cluster_is_not_saved()
    {
        Table table = ReferenceCase.Read("centres");
        new GeeRegression("site") { WorkingCorrelation = WorkingCorrelation.Independent }.Fit(ClusterData.FromMembers(table, "site", "y"))
            .Invoking(Text).Should().Throw<ModelException>().WithMessage("*each value of 'site'*");
    }

    [Fact]
    public void No_id_of_a_cluster_is_saved_in_a_warning()
    {
        Table table = ReferenceCase.Read("visits").With("id", row => row.Text("id") == "S131" ? "s149" : row.Text("id"));
        GeeFit fit = new GeeRegression("age").Fit(ClusterData.FromMembers(table, "id", "y"));
        fit.Warnings.Should().ContainMatch("*s149*");
        Text(fit).Should().NotContainEquivalentOf("s149");
    }
}
