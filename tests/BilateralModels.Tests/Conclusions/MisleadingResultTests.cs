using BilateralModels.Data;
using BilateralModels.Disposition;
using BilateralModels.Fitters;
using BilateralModels.Gee;
using BilateralModels.HypothesisTests;
using BilateralModels.Links;
using BilateralModels.Mixed;
using BilateralModels.Models;
using BilateralModels.Ordinal;
using BilateralModels.Regression;
using BilateralModels.Reporting;

namespace BilateralModels.Tests.Conclusions;

/// <summary>Small inputs on which a plausible result would be wrong, or would be read wrongly.</summary>
public class MisleadingResultTests
{
    private static Table Read(string name) => Table.Read(Fixtures.PathOf($"data/{name}.csv"));

    private static BilateralData Eyes(string name) => BilateralData.FromOrgans(Read($"faults/{name}"), "id", "y");

    private static IEnumerable<string> Codes(Result result) => result.ToReport().Cautions.Select(caution => caution.Code);

    [Fact]
    public void Halves_round_away_from_zero()
    {
        BilateralData.FromPairs(Read("faults/tie-percent"), "left", "right").Describe(["smoker"]).ToString().Should().Contain("23 (28.8%)");
        Rounding.Fixed(-1.005, 2).Should().Be("-1.01");
        Rounding.Fixed(-0.001, 2).Should().Be("0.00");
        for (int n = 1; n <= 400; n++)
        {
            for (int k = 1; k < n; k++)
            {
                int tenths = (2000 * k + n) / (2 * n);
                Assert.Equal($"{tenths / 10}.{tenths % 10}%", Rounding.Percent((double)k / n));
            }
        }
    }

    [Fact]
    public void A_product_written_by_hand_is_tabulated_as_an_interaction()
    {
        RegressionFit fit = new BilateralRegression("treated + age + I(treated*age)").Fit(Eyes("hand-product"));
        EffectTable table = fit.Tabulate(crude: true);

        table.ToString().Should().Contain("treated, where age = 68").And.Contain("5.08 (3.01 to 8.58)")
            .And.Be(new BilateralRegression("treated * age").Fit(Eyes("hand-product")).Tabulate(crude: true).ToString());
        Codes(fit.Test("treated")).Should().Contain("conditional-test");
        fit.Ratios().Select(row => row.Kind).Should().Equal("conditional", "conditional", "interaction");
    }

    [Theory]
    [InlineData("treated + age + I(treated / age)")]
    [InlineData("treated + log(age) + I(treated * age)")]
    public void An_effect_whose_column_is_used_in_another_way_is_marked(string formula)
    {
        RegressionFit fit = new BilateralRegression(formula).Fit(Eyes("hand-product"));

        fit.Tabulate()["treated[1]"].Effect!.Note.Should().Contain("conditional");
        fit.Test("treated").Warnings.Should().Contain(warning => warning.Contains("The model keeps"));
    }

    [Fact]
    public void A_factor_is_conditional_when_an_interaction_uses_its_column()
    {
        RegressionFit fit = new BilateralRegression("factor(month) + treated + month:treated").Fit(Eyes("shared-column"));
        EffectTable table = fit.Tabulate();
        double late = fit.Coefficients[2].Estimate;

        Codes(fit.Test("factor(month)")).Should().Contain("conditional-test");
        fit.Ratios()[0].Kind.Should().Be("conditional");
        table["month[12], where treated = 0"].Effect!.Estimate.Should().BeApproximately(Math.Exp(late), 1e-9);
        table["month[12], where treated = 1"].Effect!.Estimate
            .Should().BeApproximately(Math.Exp(late + 11 * fit.Coefficients[4].Estimate), 1e-9);
    }

    [Fact]
    public void An_offset_changes_what_the_ratios_are()
    {
        var gee = new GeeRegression("treated + offset(log(age))") { Link = Link.Log, Variance = WorkingVariance.Poisson };
        BilateralData eyes = Eyes("hand-product");
        GeeFit hazards = new GeeRegression(gee.Formula) { Link = Link.CLogLog }.Fit(eyes);

        gee.Fit(eyes).Tabulate().Title.Should().Be("Rate ratios");
        gee.Fit(eyes).Ratios().ToString().Should().StartWith("Rate ratios");
        (gee with { Formula = "treated" }).Fit(eyes).Tabulate().Title.Should().Be("Risk ratios");
        hazards.Tabulate().ToString().Should().Contain("does not end at the event").And.Contain("Cox");
        hazards.Ratios().ToString().Should().Contain("Cox");
        new GeeRegression("treated") { Link = Link.CLogLog }.Fit(eyes).Tabulate().ToString().Should().NotContain("Cox");
    }

    [Fact]
    public void A_prediction_far_outside_the_data_names_the_column()
    {
        Table table = Read("faults/hand-product").With("site", row => row.Text("id")[^1..]);
        var eyes = BilateralData.FromOrgans(table, "id", "y");
        Table rows = Table.From([new { age = 70, treated = 1 }, new { age = 700, treated = 1 }]);
        RegressionFit fit = new BilateralRegression("treated + log(age)").Fit(eyes);
        using var file = new MemoryStream();
        fit.Save(file);
        file.Position = 0;
        IFit[] fits =
        [
            fit, new GeeRegression("treated + age").Fit(eyes), new MixedRegression("treated + age + (1 | site)").Fit(eyes),
            new OrdinalRegression("treated + age").Fit(
                GradedData.FromOrgans(table.With("g", row => row["y"] * (1 + row["age"] % 2)), "id", "g")),
            new DispositionRegression("treated + age").Fit(ClusterData.FromMembers(table, "id", "y")),
        ];

        foreach (IReadOnlyList<Interval> means in fits.Select(one => one.PredictMeans(rows))
            .Append<IReadOnlyList<Interval>>([.. fit.Predict(rows).Select(row => row.Rate)])
            .Append([.. SavedModel.Load(file).Predict(rows).Select(row => row.Rate)]))
        {
            means[0].Note.Should().BeNull();
            means[1].Note.Should().Contain("'age'").And.Contain("extrapolation");
        }

        fit.Predict(rows).ToReport().Cautions.Single(caution => caution.Code == "extrapolation").Names.Should().Equal("age");
    }

    [Fact]
    public void A_significance_level_is_refused_as_a_confidence_level()
    {
        RegressionFit fit = new BilateralRegression("treated").Fit(Eyes("hand-product"));
        Action[] calls =
        [
            () => fit.Ratios(level: 0.05), () => fit.Tabulate(level: 0.05), () => fit.Interval("treated", level: 0.1),
            () => fit.Standardize("treated", level: 0.05), () => fit.Predict(Table.From([new { treated = 1 }]), level: 0.05),
        ];

        calls.Should().AllSatisfy(call => call.Should().Throw<ArgumentOutOfRangeException>().WithMessage("*pass 0.9*"));
        fit.Coefficients[1].Interval(0.05).Note.Should().Contain("pass 0.95");
    }

    [Fact]
    public void A_capped_dependence_is_the_first_warning_and_its_remedy_works()
    {
        var regression = new BilateralRegression("arm + baseline");
        RegressionFit fit = regression.Fit(Eyes("ceiling"));
        RegressionFit remedy = (regression with { Model = new OddsRatioModel() }).Fit(Eyes("ceiling"));

        fit.Dependence[0].Estimate.Should().BeApproximately(0.118, 5e-4);
        fit.Coefficients["arm[drug]"].StandardError.Should().BeApproximately(0.252, 5e-4);
        fit.Cautions[0].Code.Should().Be("dependence-ceiling");
        fit.Cautions[0].Figures["standardError"].Should().BeApproximately(0.294, 5e-4);
        fit.Tabulate().Warnings[0].Should().Contain("new OddsRatioModel()").And.Contain("0.294");
        remedy.Coefficients["arm[drug]"].StandardError.Should().Be(fit.Cautions[0].Figures["standardError"]);
        remedy.Warnings.Should().BeEmpty();
    }

    [Fact]
    public void A_pair_at_the_end_of_its_range_is_an_edge()
    {
        var regression = new BilateralRegression("age") { Model = new GaussianCopulaModel(), DependenceFormula = "age" };
        RegressionFit fit = regression.Fit(Eyes("outlier"));

        fit.Convergence.OnBoundary.Should().BeTrue();
        fit.Cautions[0].Code.Should().Be("dependence-at-end");
        fit.Coefficients["age"].PValue.Should().BeApproximately(0.257, 5e-4);
        fit.Coefficients["age"].Lower.Should().BeApproximately(-0.00284, 5e-6);
        fit.Coefficients["age"].Upper.Should().BeApproximately(0.00658, 5e-6);
        fit.Tabulate()["age"].PValue.Should().BeApproximately(0.257, 5e-4);
        fit.WithCancellation(default).Cautions[0].Code.Should().Be("dependence-at-end");
        (regression with { Model = new OddsRatioModel() }).Fit(Eyes("outlier")).Cautions[0].Code.Should().Be("dependence-at-end");
    }

    // The expected values of the next two are those of R's geeglm with corstr = "exchangeable".
    [Fact]
    public void Few_pairs_are_solved_with_plain_counts()
    {
        GeeFit fit = new GeeRegression("x + age").Fit(Eyes("few-pairs"));

        fit.Convergence.Converged.Should().BeTrue();
        fit.Correlation.Should().BeApproximately(0.81569103, 1e-6);
        fit.Coefficients["x"].Estimate.Should().BeApproximately(-0.210842881, 1e-6);
        fit.Cautions.Select(caution => caution.Code).Should().Contain("few-pairs");
    }

    [Fact]
    public void Pairs_that_all_agree_leave_no_equations_unsolved()
    {
        List<double> correlations = [];
        for (int seed = 0; seed < 40; seed++)
        {
            var random = new Random(seed);
            var eyes = BilateralData.FromOrgans(
                Table.From(Enumerable.Range(0, 32).Select(i => new { id = i % 20, x = random.NextDouble(), y = i % 4 == 0 }).ToArray()),
                "id", "y");
            GeeFit fit = new GeeRegression("x").Fit(eyes);
            fit.Convergence.Converged.Should().BeTrue();
            correlations.Add(fit.Correlation);
            if (fit.Correlation == 0)
            {
                GeeFit independent = (fit.Regression with { WorkingCorrelation = WorkingCorrelation.Independent }).Fit(eyes);
                fit.Coefficients["x"].StandardError.Should().BeApproximately(independent.Coefficients["x"].StandardError, 1e-9);
                fit.Warnings.Should().Contain(warning => warning.Contains("held at 0"));
            }
        }

        correlations.Should().Contain(0);
    }

    [Fact]
    public void Few_pairs_of_measurements_are_not_cut_to_a_correlation_of_one()
    {
        int[] gaps = [2, -2, 1, 0, -1, 3];
        Table table = Table.From(Enumerable.Range(0, 14).Select(i => new { id = i, x = i % 2, age = i * 5 % 7, v = i * i % 11 })
            .Concat(gaps.Select((gap, i) => new { id = i, x = 1 - i % 2, age = i * 5 % 7, v = i * i % 11 + gap })));
        GeeFit fit = new GeeRegression("x + age").Fit(MeasuredData.FromOrgans(table, "id", "v"));

        fit.Correlation.Should().BeApproximately(0.896964907, 1e-6);
        fit.Coefficients["x"].Estimate.Should().BeApproximately(0.137567229, 1e-6);
        fit.Cautions.Select(caution => caution.Code).Should().Contain("few-pairs").And.NotContain("correlation-at-limit");
    }

    [Fact]
    public void Advice_names_no_setting_that_is_in_use()
    {
        var once = new NewtonFitter { MaxIterations = 1 };
        var discordant = BilateralData.FromPairs(
            Table.From(Enumerable.Range(0, 30).Select(i => new { site = i % 6, left = i % 5 < 2, right = i % 5 >= 2 })), "left", "right");
        var mixed = new MixedRegression("1 + (1 | site)");

        new GeeRegression("arm + baseline") { Fitter = once }.Fit(Eyes("ceiling")).Warnings[0].Should().NotContain("logit");
        new BilateralRegression("baseline") { Fitter = once }.Fit(Eyes("ceiling")).Warnings[0].Should().NotContain("NewtonFitter");
        mixed.Fit(discordant).Warnings[0].Should().Contain("IndependenceModel").And.NotContain("NewtonFitter");
        (mixed with { Model = new IndependenceModel() }).Fit(discordant).Convergence.Converged.Should().BeTrue();
    }

    [Fact]
    public void Two_tests_on_the_same_eyes_keep_their_own_sensitivities_under_independence()
    {
        // Patients with one diseased eye are missed more often than those with two.
        var rows = Enumerable.Range(0, 40).SelectMany(id => Enumerable.Range(0, id < 20 ? 4 : 2).Select(k =>
            new { id, test = k % 2 == 0 ? "a" : "b", found = id < 20 ? id >= 2 - k % 2 : id % 10 >= 6 - 2 * (k % 2) }));
        var regression = new GeeRegression("test") { WorkingCorrelation = WorkingCorrelation.Independent };
        StandardizedRates rates = regression.Fit(ClusterData.FromMembers(Table.From(rows), "id", "found")).Standardize("test");

        rates.Rates[0].Estimate.Should().BeApproximately(44.0 / 60, 1e-9);
        rates.Rates[1].Estimate.Should().BeApproximately(50.0 / 60, 1e-9);
    }

    [Fact]
    public void Standardised_means_say_what_they_hold_fixed_and_offer_the_other()
    {
        Table table = Table.From(Enumerable.Range(0, 50).Select(i => new { arm = i % 2, age = i, left = i + i % 3, right = i + i % 7 }));
        GeeFit fit = new GeeRegression("arm + age").Fit(MeasuredData.FromPairs(table, "left", "right"));
        StandardizedRates held = fit.Standardize("arm");
        StandardizedRates sampled = held.WithSampledCovariates();

        // The variance of 0 to 49 is 50·51/12, so that of their mean is 51/12. It cancels from a difference.
        double added = Math.Pow(fit.Coefficients["age"].Estimate, 2) * 51 / 12;
        held.ToString().Should().Contain("hold the other covariates fixed").And.Contain("WithSampledCovariates");
        sampled.ToString().Should().Contain("allow for the sampling");
        sampled.Means[0].StandardError.Should().BeApproximately(Math.Sqrt(Math.Pow(held.Means[0].StandardError, 2) + added), 1e-9);
        sampled.Differences[0].StandardError.Should().BeApproximately(held.Differences[0].StandardError, 1e-9);
    }
}
