using BilateralModels.Bayes;
using BilateralModels.Data;
using BilateralModels.Disposition;
using BilateralModels.Groups;
using BilateralModels.HypothesisTests;
using BilateralModels.Models;
using BilateralModels.Regression;
using BilateralModels.Simulation;
using BilateralModels.Tests.Disposition;
using static BilateralModels.Tests.Conclusions.Remedy;
using static BilateralModels.Tests.Groups.Tables;

namespace BilateralModels.Tests.Conclusions;

/// <summary>Follows the remedies in the warnings of families, groups, Bayesian fits and plans, on the data that raise them.</summary>
public class StudyRemedyTests
{
    private static readonly DonnerModel Donner = new();
    private static readonly RosnerModel Rosner = new();
    private static readonly Table FewFamilies = Families.Sample.Where(row => row["family"] <= 150);

    [Theory]
    [InlineData("uncentred-covariate", 15)]
    [InlineData("weibull-origin", 8)]
    public void The_centred_term_that_a_warning_prints_can_be_fitted(string code, int families)
    {
        Table table = FewFamilies.Where(row => row["family"] <= families).With("year", row => row["smoking"] + 6);
        string message = Raised(code, Weibull("year", table)).Message;
        string centred = message[message.IndexOf("I(", StringComparison.Ordinal)..^1];

        Cleared(code, Weibull(centred, table)).Convergence.Converged.Should().BeTrue();
    }

    [Fact]
    public void A_flat_likelihood_has_a_ratio_test_and_profile_limits_and_is_cured_by_centring()
    {
        Table table = FewFamilies.Where(row => row["family"] <= 8);
        DispositionFit fit = Weibull("age", table);
        Raised("flat-likelihood", fit);
        Interval limits = fit.Interval("age", IntervalMethod.Profile);

        fit.Test("age").LikelihoodRatio.PValue.Should().BeInRange(0, 1);
        fit.Coefficients["age"].Estimate.Should().BeInRange(limits.Lower, limits.Upper);
        Cleared("flat-likelihood", Weibull("I(age - 50)", table)).Convergence.Converged.Should().BeTrue();
    }

    [Theory]
    [InlineData("age + gene", DispositionForm.Logistic)]
    [InlineData("age + I(1 - gene)", DispositionForm.Weibull)]
    public void A_factor_too_strong_for_the_Weibull_form_has_an_estimate_in_the_other_form_or_coding(string formula, DispositionForm form)
    {
        ClusterData data = Families.Of(FewFamilies.With("gene", row => row["family"] % (row["affected"] == 1 ? 2 : 17) == 0 ? 1 : 0));
        Raised("weibull-unbounded", new DispositionRegression("age + gene") { Form = DispositionForm.Weibull }.Fit(data));

        Cleared("weibull-unbounded", new DispositionRegression(formula) { Form = form }.Fit(data)).Coefficients[^1].StandardError
            .Should().BeLessThan(1);
    }

    [Fact]
    public void Subgroups_as_a_factor_nest_the_model()
    {
        DispositionFit Fit(string terms) => new DispositionRegression("age") { SubgroupFormula = terms }
            .Fit(Families.Of(FewFamilies, "generation"));
        DispositionFit bare = Fit("1");

        Cleared("not-nested", Fit(Raised("not-nested", bare).Message.Split('"')[1])).Coefficients
            .Should().HaveCount(bare.Coefficients.Count + 2);
    }

    [Fact]
    public void The_likelihood_ratio_stands_in_for_an_unreliable_score_of_aggregation()
    {
        TestSet tests = new DispositionRegression("1").Fit(Families.Of(Families.Counted((5, 100, 0), (10, 100, 50)))).TestAggregation();
        Raised("score-unreliable", tests);

        tests.LikelihoodRatio.ToReport().Cautions.Should().NotContain(caution => caution.Code == "score-unreliable");
        tests.LikelihoodRatio.PValue.Should().BeLessThan(1e-10);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    public void Small_groups_can_be_checked_by_the_test_that_is_named(int lone)
    {
        GroupTable table = Of([8, 2, 1, lone], [3, 3, 5]);
        foreach (IBilateralModel model in Classic)
        {
            Raised("small-groups", table.Fit(model)).Message.Should().Contain(lone > 0 ? "TestMonteCarlo" : "TestExact");
            (lone > 0 ? table.TestMonteCarlo(model, replicates: 500).PValue : table.TestExact(model).PValue).Should().BeInRange(0.001, 0.2);
        }
    }

    [Fact]
    public void The_best_ranked_model_fits_a_table_that_another_fits_badly()
    {
        GroupTable table = Of([80, 4, 16], [48, 4, 48], [16, 4, 80]);
        Raised("poor-fit", table.Fit(Rosner));
        string best = table.RankModels(Classic)[0].Model;

        Cleared("poor-fit", table.Fit(Model(best))).GoodnessOfFit!.Deviance.PValue.Should().BeGreaterThan(0.05);
    }

    [Theory]
    [InlineData("rate-at-limit", new[] { 20, 0, 0 }, new[] { 10, 5, 5 }, DependenceScope.Common)]
    [InlineData("all-discordant", new[] { 0, 20, 0 }, new[] { 15, 3, 2 }, DependenceScope.PerGroup)]
    public void A_rate_without_an_error_is_compared_by_its_profile(string code, int[] first, int[] second, DependenceScope scope)
    {
        GroupFit fit = Of(first, second).Fit(Donner, scope);
        Raised(code, fit);
        Interval difference = fit.Compare("a", "b", method: IntervalMethod.Profile);

        difference.Lower.Should().BeInRange(-0.9, difference.Estimate - 0.05);
        difference.Upper.Should().BeInRange(difference.Estimate + 0.05, 0.9);
    }

    [Fact]
    public void The_odds_ratio_model_lets_a_group_without_events_have_a_rate_of_0()
    {
        GroupTable table = Of([5, 0, 0], [10, 80, 10]);
        Raised("nearest-valid-rate", table.Fit(Donner));

        Cleared("nearest-valid-rate", table.Fit(new OddsRatioModel())).Rates[0].Estimate.Should().Be(0);
    }

    [Theory]
    [InlineData("cells-added", 0)]
    [InlineData("tests-disagree", 1)]
    public void The_likelihood_ratio_and_the_conditional_test_see_what_the_score_misses(string code, int discordant)
    {
        GroupTable table = Of([20, discordant, 0], [0, 0, 20]);
        HomogeneityTests tests = table.Fit(Rosner).TestHomogeneity();
        Raised(code, tests);

        tests.LikelihoodRatio.PValue.Should().BeLessThan(1e-6);
        table.TestExact(Rosner, ExactMethod.Conditional).PValue.Should().BeLessThan(1e-6);
    }

    [Theory]
    [InlineData("cells-added", "rosner", ExactStatistic.Score, ExactStatistic.LikelihoodRatio)]
    [InlineData("infinite-wald", "donner", ExactStatistic.Wald, ExactStatistic.Score)]
    public void An_exact_test_takes_the_statistic_that_is_advised(string code, string model, ExactStatistic first, ExactStatistic advised)
    {
        ExactTest Test(ExactStatistic statistic) =>
            Of([6, 0, 0], [0, 0, 6]).TestExact(Model(model), ExactMethod.Estimated, new() { Statistic = statistic });
        Raised(code, Test(first));

        Cleared(code, Test(advised)).PValue.Should().BeLessThan(0.01);
    }

    [Fact]
    public void Groups_without_events_have_a_difference_though_no_ratio()
    {
        GroupFit fit = Of([20, 0, 0], [20, 0, 0], [10, 5, 5]).Fit(Donner);
        Raised("undefined-effect", fit.Compare("a", "b", EffectScale.Ratio, IntervalMethod.Profile).ToReport());
        Interval difference = fit.Compare("a", "b", EffectScale.Difference, IntervalMethod.Profile);

        difference.Lower.Should().BeInRange(-0.2, -0.01);
        difference.Upper.Should().BeInRange(0.01, 0.2);
    }

    [Fact]
    public void Named_scores_or_listed_levels_put_a_trend_in_order()
    {
        Table doses = Data.Tables.Csv("dose,none,one,both\nhigh,10,10,20\nlow,30,5,5\nmedium,20,10,10\n");
        GroupFit Fit(Table table) => GroupTable.From(BilateralData.FromCounts(table, "none", "one", "both"), "dose").Fit(Donner);
        Raised("alphabetical-order", Fit(doses).TestTrend().ToReport());
        TestResult[] ordered =
        [
            Fit(doses).TestTrend([("low", 1), ("medium", 2), ("high", 3)]),
            Fit(doses.WithLevels("dose", ["low", "medium", "high"])).TestTrend(),
        ];

        ordered.Should().AllSatisfy(test => test.ToReport().Cautions.Should().ContainSingle().Which.Message.Should().Contain("rise with"));
        ordered[0].Statistic.Should().BeApproximately(ordered[1].Statistic, 1e-8);
    }

    [Theory]
    [InlineData("sparse-strata", "2,b,2,2,2")]
    [InlineData("strata-left-out", "1,b,2,2,2")]
    public void Merged_strata_are_neither_sparse_nor_left_out(string code, string row)
    {
        Table sites = Data.Tables.Csv(
            $"site,arm,none,one,both\n1,a,3,2,1\n1,b,2,1,3\n2,a,4,1,1\n{row}\n3,a,3,1,2\n3,b,1,2,3\n4,a,4,1,1\n4,b,2,2,2\n");
        StratifiedFit Fit(Table table) =>
            StratifiedTable.From(BilateralData.FromCounts(table, "none", "one", "both"), "site", "arm").Fit(Donner, "a", "b");
        Raised(code, Fit(sites));

        Cleared(code, Fit(sites.With("site", site => site["site"] <= 2 ? 1 : 2))).StratumEffects().Should().HaveCount(2);
    }

    [Fact]
    public void A_regression_keeps_the_organs_that_a_paired_table_leaves_out()
    {
        BilateralData eyes = ReferenceCase.Eyes;
        Raised("pairs-left-out", PairedTable.From(eyes, "treated"));

        new BilateralRegression("treated").Fit(eyes).Organs.Should().Be(eyes.Organs);
    }

    [Fact]
    public void Few_discordant_pairs_have_an_exact_p_value()
    {
        var table = new PairedTable(20, 5, 0, 10);
        Raised("few-discordant-pairs", table.TestMcNemar(exact: false).ToReport());

        table.TestMcNemar(exact: true).Warnings.Should().BeEmpty();
        table.TestMcNemar(exact: true).PValue.Should().BeApproximately(2 / 32.0, 1e-12);
    }

    [Fact]
    public void More_draws_make_the_sampling_reliable()
    {
        BilateralData data = Counts.Data([[14, 3, 3], [8, 4, 8]]);
        Raised("poor-sampling", new BayesianRegression("group").Sample(data, draws: 100));

        new BayesianRegression("group").Sample(data, draws: 2000).Warnings.Should().BeEmpty();
    }

    [Theory]
    [InlineData("rests-on-prior", 0, 2.5)]
    [InlineData("influential-prior", 4, 0.2)]
    public void Another_prior_shows_how_much_an_estimate_owes_to_the_first(string code, int events, double deviation)
    {
        BilateralData data = BilateralData.FromCounts(
            Data.Tables.Csv($"x,none,one,both\n0,4,4,12\n1,20,{events},{events}\n"), "none", "one", "both");
        Posterior Sample(double spread) => new BayesianRegression("x") { Priors = [new("x", 0, spread)] }.Sample(data, draws: 500);
        Posterior first = Sample(deviation);
        Raised(code, first);

        Sample(10).Coefficients["x"].Draws.Average().Should().BeLessThan(first.Coefficients["x"].Draws.Average() - 1);
    }

    [Fact]
    public void Another_model_has_one_peak_where_Rosners_has_two()
    {
        BilateralData data = BilateralData.FromCounts(Data.Tables.Csv("x,none,one,both\n0,10,0,3\n1,0,2,6\n"), "none", "one", "both");
        Posterior Sample(IBilateralModel model) => new BayesianRegression("x") { Model = model }.Sample(data, draws: 500);
        Raised("multimodal-posterior", Sample(Rosner));

        Cleared("multimodal-posterior", Sample(new OddsRatioModel())).Coefficients["x"].Draws.Average().Should().BePositive();
    }

    [Fact]
    public void A_simpler_dependence_does_not_rest_on_the_prior()
    {
        BilateralData data = Counts.Data([[10, 3, 3], [10, 0, 5]]);
        Raised("dependence-rests-on-prior", new BayesianRegression("group") { DependenceFormula = "group" }.Sample(data, draws: 200));

        Cleared("dependence-rests-on-prior", new BayesianRegression("group").Sample(data, draws: 200)).Dependence.Should().ContainSingle();
    }

    [Theory]
    [InlineData("few-events", 0.1, 0.2, 0.4, 25)]
    [InlineData("rare-outcome", 0.3, 0.4, 0.985, 200)]
    [InlineData("expected-data-on-boundary", 0.2, 0.4, 1, 50)]
    [InlineData("misspecified-model", 0.2, 0.3, 0.5, 100)]
    public void A_study_whose_plan_is_doubtful_can_be_run(string code, double first, double second, double rho, int subjects)
    {
        var study = new HomogeneityStudy(Donner, [first, second], [rho], [subjects, subjects])
        {
            FittedModel = code == "misspecified-model" ? new IndependenceModel() : Donner,
        };
        Raised(code, study.Plan());
        StudyResult result = study.Run(200, seed: 1);

        result.Failed.Should().Be(0);
        result.LikelihoodRatio.RejectionRate.Should().BeInRange(0.1, 0.9);
    }

    [Fact]
    public void The_first_failed_replicate_can_be_drawn_again()
    {
        var regression = new BilateralRegression("x");
        var study = new RegressionStudy(regression, [-3, 0.5], [0.4], 10, new Covariates().Normal("x", 0, 1));
        long first = (long)Raised("failed-replicates", study.Run(20, seed: 1)).Figures["first"];

        regression.Invoking(it => it.Fit(study.Draw(seed: 1, first))).Should().Throw<BilateralException>().WithMessage("*are equal*");
    }

    [Fact]
    public void The_likelihood_ratio_has_more_power_in_replicates_with_an_empty_column()
    {
        StudyResult result = new HomogeneityStudy(Donner, [0.05, 0.25], [0.05], [15, 15]).Run(200, seed: 1);
        Raised("replicates-with-cells-added", result);

        result.LikelihoodRatio.RejectionRate.Should().BeGreaterThan(result.Score.RejectionRate);
    }

    private static DispositionFit Weibull(string formula, Table table) =>
        new DispositionRegression(formula) { Form = DispositionForm.Weibull }.Fit(Families.Of(table));
}
