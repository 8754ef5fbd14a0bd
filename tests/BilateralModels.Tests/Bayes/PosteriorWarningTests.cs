using BilateralModels.Bayes;
using BilateralModels.Data;
using BilateralModels.Models;

namespace BilateralModels.Tests.Bayes;

/// <summary>What a reader of the default output is told.</summary>
public class PosteriorWarningTests
{
    private static readonly BayesianRegression Arms = new("x");

    [Fact]
    public void The_report_prints_every_prior_and_whose_it_is()
    {
        string[] lines = (Arms with { Model = new RosnerModel(), Priors = [new("x", 0.5, 2)] })
            .Sample(Of(14, 3, 3, 8, 4, 8)).ToString().Split('\n', StringSplitOptions.TrimEntries);

        lines.Should().ContainMatch("linear predictor at the columns' means*normal, mean 0, SD 10*default")
            .And.ContainMatch("x *normal, mean 0.5, SD 2*yours").And.ContainMatch("log(R)*normal, mean 0, SD 2.5*default")
            .And.NotContainMatch("Warning*");
    }

    [Fact]
    public void An_arm_without_events_rests_on_the_prior() =>
        Arms.Sample(Of(8, 2, 4, 14, 0, 0)).Warnings.Should().ContainSingle().Which.Should().Match("*of 'x' rests on the prior*separated*");

    [Fact]
    public void A_treated_eye_without_events_is_held_back_only_by_a_model_with_edges()
    {
        BilateralData data = Penalties.PenaltyTests.NoTreatedEyeAffected;
        Posterior donner = Arms.Sample(data);

        donner.Warnings.Should().ContainMatch("*narrower than printed*").And.ContainMatch("*'rho' rests on the prior*");
        (Arms with { Model = new OddsRatioModel() }).Sample(data).Warnings.Should().NotContainMatch("*narrower*");
        donner.Dependence.ToTable().Numbers("Bulk ESS").Should().Equal(donner.Dependence[0].EffectiveSize);
    }

    [Fact]
    public void Data_without_events_say_nothing_of_the_dependence_either() =>
        Arms.Sample(Of(10, 0, 0, 10, 0, 0)).Warnings.Should().ContainMatch("All responses are equal*")
            .And.ContainMatch("*'(Intercept)', 'x' rests on the prior*").And.ContainMatch("*'rho' rests on the prior*");

    [Theory]
    [InlineData(0)]
    [InlineData(5)]
    public void A_dependence_that_no_discordant_pair_bounds_rests_on_the_prior(int both)
    {
        BilateralData data = Of(10, 3, 3, 10, 0, both);

        (Arms with { DependenceFormula = "x" }).Sample(data).Warnings.Should().ContainMatch("*of 'atanh(rho):x' rests on the prior*");
        (Arms with { DependenceBy = "x" }).Sample(data).Warnings.Any(warning => warning.Contains("'rho[1]'", StringComparison.Ordinal))
            .Should().Be(both == 0);
    }

    [Fact]
    public void A_prior_that_is_tight_or_at_odds_with_the_data_is_named()
    {
        BilateralData data = Of(140, 30, 30, 80, 40, 80);
        IReadOnlyList<string> Warnings(double mean, double deviation) =>
            (Arms with { Priors = [new("x", mean, deviation)] }).Sample(data).Warnings;

        Warnings(1.2, 0.1).Should().ContainMatch("*large say*'x'*");
        Warnings(-3, 1).Should().ContainMatch("*large say*'x'*");
        Warnings(0, 1).Should().BeEmpty();
        (Arms with { Model = new OddsRatioModel() }).Sample(Of(10, 0, 3, 8, 0, 8)).Warnings.Should().ContainMatch("*large say*'psi'*");
    }

    [Fact]
    public void A_prior_is_not_blamed_for_a_coefficient_that_the_data_fix() =>
        (Arms with { Priors = [new("x", 0, 1e6)] }).Sample(Of(14, 3, 3, 18, 0, 0)).Warnings.Should().NotContainMatch("*(Intercept)*");

    [Fact]
    public void Every_derived_result_carries_the_warnings()
    {
        Table eyes = ReferenceCase.Read("clinic-eyes");
        Posterior posterior = new BayesianRegression("age + sex").Sample(
            BilateralData.FromOrgans(eyes.With("age", row => row["age"] > 80 ? double.NaN : row["age"]), "id", "progressed"), draws: 100);
        Table rows = Table.From([new { age = 60, sex = "male" }, new { age = 60, sex = "female" }]);

        new object[]
        {
            posterior, posterior.Coefficients, posterior.Coefficients["age"], posterior.Dependence, posterior.Ratios(), posterior.Draws,
            posterior.Estimate([("age", 10)]), posterior.EstimateRatio([("age", 10)]), posterior.Predict(rows), posterior.Predict(rows)[1],
            posterior.Compare(rows), posterior.Compare(rows).Ratios[0], posterior.Standardize("sex"),
            posterior.Standardize("age", [50, 60]).Differences[0],
        }.Should().AllSatisfy(result => result.ToString().Should().Contain("left out").And.Contain("sampling is not reliable"));
    }

    [Fact]
    public void Ratios_that_are_not_plain_odds_ratios_are_marked() =>
        new BayesianRegression("treated * sex").Sample(ReferenceCase.Eyes, draws: 100).Ratios().ToString().Split('\n')
            .Should().ContainMatch("treated[yes] *conditional*").And.ContainMatch("treated[yes]:sex[male] *interaction*");

    private static BilateralData Of(params int[] counts) => BilateralData.FromCounts(
        Table.From(counts.Chunk(3).Select((arm, x) => new { x, none = arm[0], one = arm[1], both = arm[2] })), "none", "one", "both");
}
