using BilateralModels.Data;
using BilateralModels.Fitters;
using BilateralModels.HypothesisTests;
using BilateralModels.Links;
using BilateralModels.Models;
using BilateralModels.Ordinal;

namespace BilateralModels.Tests.Ordinal;

public class OrdinalFitTests
{
    private static readonly Table Eyes = ReferenceCase.Read("grades");
    private static readonly OrdinalRegression Regression = new("age + treated");
    private static readonly Table Patient = Table.From([new { age = 60, treated = 1, top = 0 }]);

    [Fact]
    public void Limits_tables_and_hypotheses_agree_with_the_fits_that_they_stand_for()
    {
        OrdinalFit fit = Regression.Fit(Of(Eyes));
        foreach (Interval limits in fit.Intervals())
        {
            fit.Profile(limits.Name, [limits.Lower, limits.Upper]).Should().AllSatisfy(
                value => value.Should().BeApproximately(fit.LogLikelihood - 3.841459 / 2, 1e-6));
        }

        Table fixedAge = Eyes.With("shift", row => fit.Interval("age", IntervalMethod.Wald).Upper * row["age"]);
        fit.Profile("age", [fit.Coefficients["age"].Upper])[0].Should().BeApproximately(
            new OrdinalRegression("treated + offset(shift)").Fit(Of(fixedAge)).LogLikelihood, 1e-7);

        EffectRow age = fit.AtLeast("3").Tabulate(crude: true, per: [("age", 10)])["age"];
        age.Effect!.Estimate.Should().BeApproximately(Math.Pow(fit.Ratios()[0].Estimate, 10), 1e-9);
        age.Crude!.Estimate.Should().BeApproximately(
            Math.Exp(10 * new OrdinalRegression("age").Fit(Of(Eyes)).Coefficients[0].Estimate), 1e-7);
        age.Affected.Should().Be(Eyes.Numbers("grade").Count(grade => grade == 3));
        fit.Ratios()[1].Lower.Should().BeApproximately(Math.Exp(fit.Coefficients["treated"].Lower), 1e-12);

        fit.Test(new Hypothesis(new double[,] { { 0, 1 } })).Score.Statistic
            .Should().BeApproximately(fit.Test("treated").Score.Statistic, 1e-6);
        fit.TestOverall().LikelihoodRatio.Statistic.Should().BeApproximately(
            2 * (fit.LogLikelihood - new OrdinalRegression("1").Fit(Of(Eyes)).LogLikelihood), 1e-7);
        fit.TestIndependence().LikelihoodRatio.Statistic.Should().BeApproximately(
            2 * (fit.LogLikelihood - (Regression with { Model = new IndependenceModel() }).Fit(Of(Eyes)).LogLikelihood), 1e-7);
        fit.Aic.Should().BeApproximately(12 - 2 * fit.LogLikelihood, 1e-9);
    }

    [Fact]
    public void A_standardised_rate_is_the_mean_chance_of_the_chosen_grade_or_above_and_says_so()
    {
        OrdinalFit fit = (Regression with { Link = Link.CLogLog }).Fit(Of(Eyes));
        StandardizedRates rates = fit.AtLeast("2").Standardize("treated");
        rates.Rates[1].Estimate.Should().BeApproximately(
            fit.Predict(Eyes.With("treated", _ => 1.0)).Average(row => row.Organ[2].Estimate + row.Organ[3].Estimate), 1e-10);
        new object[] { rates, rates.Ratios, fit.AtLeast("2").ObservedRates("age"), fit.AtLeast("2").Tabulate() }
            .Should().AllSatisfy(result => result.ToString().Should().Contain("grade '2' or above"));
        fit.Invoking(one => one.AtLeast("0")).Should().Throw<ArgumentException>().WithMessage("*'1', '2'*");
    }

    [Fact]
    public void A_term_with_an_effect_at_one_threshold_alone_fails_its_test_in_the_summary()
    {
        Table table = Eyes.With("odd", row => row["id"] % 2).With("grade", row => row["odd"] == 1 && row["grade"] == 1 && row["id"] % 3 > 0
            ? 0 : row["grade"]);
        OrdinalFit fit = new OrdinalRegression("age + odd").Fit(Of(table));
        fit.TestProportionalOdds().Select(test => test.PValue < 0.001).Should().Equal(false, true, true);
        new object[] { fit, fit.Ratios(), fit.Tabulate(), fit.Predict(table), fit.Interval("odd") }
            .Should().AllSatisfy(result => result.ToString().Should().Contain("The effect of 'odd' seems to differ"));
        Regression.Fit(Of(Eyes)).Warnings.Should().BeEmpty();
    }

    [Fact]
    public void A_chance_is_found_by_its_grade_and_says_what_it_is()
    {
        OrdinalFit fit = Regression.Fit(Of(Eyes.With("grade", row => row["grade"] + 1)));
        var rows = fit.Predict(Patient.With("treated", [1.0]), Patient.With("treated", [0.0]));

        rows[0].Organ["1"].Should().Be(rows[0].Organ[0]);
        rows[0].WorseAtLeast["3"].Name.Should().Be("Worse of the two: grade 3 or above");
        rows[0].Invoking(row => row.Organ[4]).Should().Throw<ArgumentOutOfRangeException>().WithMessage("*position*'4' as text*");
        rows[0].Invoking(row => row.Organ["0"]).Should().Throw<KeyNotFoundException>().WithMessage("*'1', '2'*");
        rows.ToTable().Numbers("fellow's treated").Should().Equal(0);
        rows.ToString().Should().Contain("fellow's treated").And.NotContain("fellow's age");
    }

    [Fact]
    public void A_fit_that_ignores_the_pairing_says_so_wherever_there_are_pairs()
    {
        const string Said = "two organs as independent";
        OrdinalRegression unpaired = Regression with { Model = new BilateralModels.Models.IndependenceModel() };
        OrdinalFit fit = unpaired.Fit(Of(Eyes));
        var cut = new BilateralModels.Regression.BilateralRegression("age") { Model = unpaired.Model }
            .Fit(BilateralData.FromOrgans(Eyes.With("y", row => row["grade"] > 0 ? 1.0 : 0), "id", "y"));

        new object[] { fit, fit.Ratios(), fit.Tabulate(), cut, cut.Ratios(), cut.Tabulate() }
            .Should().AllSatisfy(result => result.ToString().Should().Contain(Said));
        cut.WithCovariance(CovarianceKind.Sandwich).ToString().Should().NotContain(Said);
        unpaired.Fit(Of(Eyes.With("id", Enumerable.Range(0, Eyes.RowCount).Select(i => (double)i)))).ToString().Should().NotContain(Said);
    }

    [Theory]
    [InlineData("oddsratio", "logit")]
    [InlineData("gaussian", "cloglog")]
    [InlineData("independence", "probit")]
    public void A_level_that_has_only_the_top_grade_is_named_and_leaves_the_fit_of_the_others(string model, string link)
    {
        Table table = Eyes.With("top", row => row["id"] % 40 == 0 ? 1.0 : 0).With("grade", row => row["top"] == 1 ? 3 : row["grade"]);
        OrdinalRegression regression = Regression with { Model = ReferenceCase.ModelOf(model), Link = ReferenceCase.LinkOf(link) };
        OrdinalFit fit = (regression with { Formula = "age + treated + top" }).Fit(Of(table));
        OrdinalFit others = regression.Fit(Of(table.Where(row => row["top"] == 0)));

        fit.Convergence.Separated.Should().Equal("top");
        fit.Warnings.Should().ContainSingle().Which.Should().StartWith("The data are separated: 'top'");
        fit.Coefficients["top"].Estimate.Should().Be(double.PositiveInfinity);
        fit.LogLikelihood.Should().BeApproximately(others.LogLikelihood, 1e-7);
        fit.Thresholds[2].Upper.Should().BeApproximately(others.Thresholds[2].Upper, 1e-6);
        fit.Interval("top").Should().Match<Interval>(
            limits => limits.Lower > 0 && limits.Lower < 10 && limits.Upper == double.PositiveInfinity);
        fit.TestProportionalOdds()[0].Statistic.Should().BeApproximately(others.TestProportionalOdds()[0].Statistic, 1e-5);
        fit.TestProportionalOdds()[2].IsAvailable.Should().BeFalse();
        fit.TestProportionalOdds()[3].DegreesOfFreedom.Should().Be(4);
        fit.Predict(Patient)[0].Worse[1].Lower.Should().BeApproximately(others.Predict(Patient)[0].Worse[1].Lower, 1e-6);
        fit.Predict(Patient.With("top", [1.0]))[0].Worse
            .Select(chance => (chance.Estimate, chance.Lower, chance.Upper, chance.Note is null))
            .Should().Equal((0, 0, 1, false), (0, 0, 1, false), (0, 0, 1, false), (1, 0, 1, false));
    }

    [Fact]
    public void Groups_that_share_only_a_middle_grade_separate_a_threshold_too()
    {
        Table table = Eyes.With("top", row => row["id"] % 2)
            .With("grade", row => row["top"] == 1 ? Math.Max(row["grade"], 2) - 1 : Math.Min(row["grade"], 1));
        OrdinalFit fit = new OrdinalRegression("top") { Model = new IndependenceModel() }.Fit(Of(table));
        double[] Counts(int top) =>
            [.. table.Where(row => row["top"] == top).Numbers("grade").CountBy(grade => grade).Select(one => (double)one.Value)];

        fit.Convergence.Separated.Should().Equal("top", "1|2");
        fit.LogLikelihood.Should().BeApproximately(
            new[] { Counts(0), Counts(1) }.Sum(all => all.Sum(n => n * Math.Log(n / all.Sum()))), 1e-7);
        fit.Predict(Patient.With("top", [1.0]))[0].Organ[2].Estimate.Should().BeApproximately(
            table.Where(row => row["top"] == 1).Numbers("grade").Average() - 1, 1e-7);
    }

    [Theory]
    [InlineData("oddsratio", double.PositiveInfinity)]
    [InlineData("gaussian", 1)]
    public void Pairs_that_all_agree_put_the_dependence_at_its_end_and_count_once(string model, double end)
    {
        Table table = Eyes.Where(row => row.Text("eye") == "OD").With("fellow", row => row["grade"]);
        OrdinalFit fit = (Regression with { Model = ReferenceCase.ModelOf(model) }).Fit(GradedData.FromPairs(table, "grade", "fellow"));
        OrdinalFit once = (Regression with { Model = new IndependenceModel() }).Fit(Of(table));

        (fit.Dependence[0].Estimate, fit.Dependence[0].Upper, fit.Convergence.Converged).Should().Be((end, end, true));
        fit.Dependence[0].Lower.Should().BeInRange(0.99, 1e9);
        fit.Warnings.Should().Contain(warning => warning.Contains("improves without end"));
        fit.LogLikelihood.Should().BeApproximately(once.LogLikelihood, 1e-7);
        fit.Coefficients["age"].Upper.Should().BeApproximately(once.Coefficients["age"].Upper, 1e-6);
        fit.Test("age").LikelihoodRatio.Statistic.Should().BeApproximately(once.Test("age").LikelihoodRatio.Statistic, 1e-6);
        fit.Test("age").Score.Statistic.Should().BeApproximately(once.Test("age").Score.Statistic, 1e-3);
        fit.TestProportionalOdds()[0].Statistic.Should().BeApproximately(once.TestProportionalOdds()[0].Statistic, 1e-3);
        fit.Predict(Patient)[0].Worse[2].Upper.Should().BeApproximately(once.Predict(Patient)[0].Organ[2].Upper, 1e-5);
    }

    [Fact]
    public void The_higher_of_two_peaks_in_the_dependence_is_found()
    {
        Table table = new Table().With("id", [0.0, 0, 1, 1, 2, 3, 3, 4, 4, 5, 5]).With("g", [0.0, 1, 0, 1, 1, 1, 0, 1, 0, 0, 0])
            .With("grade", [2.0, 3, 0, 0, 2, 0, 0, 1, 1, 2, 2]);
        OrdinalFit fit = new OrdinalRegression("g") { Link = Link.LogLog }.Fit(Of(table));
        fit.Profile("psi", [20, 200, 1e4, 1e6]).Should().AllSatisfy(value => value.Should().BeLessThan(fit.LogLikelihood));
    }

    [Theory]
    [InlineData(1e4)]
    [InlineData(1e12)]
    public void A_gross_outlier_on_its_own_side_changes_nothing(double age)
    {
        Table table = Eyes.With("grade", row => row["id"] == 64 ? 3 : row["grade"]);
        OrdinalFit fit = Regression.Fit(Of(table.With("age", row => row["id"] == 64 ? age : row["age"])));
        fit.Coefficients["age"].Lower.Should().BeApproximately(
            Regression.Fit(Of(table.Where(row => row["id"] != 64))).Coefficients["age"].Lower, 1e-7);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public void An_organ_far_beyond_the_reach_of_doubles_still_pulls_on_the_fit(int side)
    {
        // Under the logit link every further unit of a far tail costs the same.
        OrdinalFit Fit(double shift) => new OrdinalRegression("age + treated + offset(shift)")
            .Fit(Of(Eyes.With("shift", row => row["id"] == 64 && row["treated"] == 1 ? side * shift : 0)));
        OrdinalFit near = Fit(100);
        OrdinalFit far = Fit(2000);
        far.LogLikelihood.Should().BeApproximately(near.LogLikelihood - 1900, 1e-6);
        GradedStudy.PointOf(far).Should().Equal(GradedStudy.PointOf(near), (a, b) => Math.Abs(a - b) < 1e-6);
        far.Warnings.Should().ContainSingle(warning => warning.Contains("gross error"));
    }

    [Fact]
    public void What_does_not_suit_grades_is_refused_with_a_remedy()
    {
        void Refuses(Func<object> call, string message) => call.Should().Throw<BilateralException>().WithMessage(message);
        OrdinalFit Fit(OrdinalRegression regression) => regression.Fit(Of(Eyes));
        Refuses(() => Fit(Regression with { Model = new DonnerModel() }), "*Donner*Use OddsRatioModel*");
        Refuses(() => Fit(Regression with { Link = Link.Log }), "*log link*Standardize*");
        Refuses(() => Fit(Regression with { Link = Link.CLogLog }).Ratios(), "*cumulative complementary log-log*Link.LogLog*");
        Refuses(() => new OrdinalRegression("0 + age"), "*thresholds take its place*");
        Refuses(() => Fit(new("age + I(2 * age)")), "*collinear*");
        Refuses(() => Fit(Regression).Test("(Intercept)"), "*no intercept*");
        Refuses(() => Fit(new("1")).TestProportionalOdds(), "*needs a covariate*");
        Refuses(() => Regression.Fit(Of(Eyes.Where(row => row.Text("eye") == "OD"))), "*only lone organs*IndependenceModel*");
        Fit(Regression with { Link = Link.LogLog }).Ratios().ToReport().Title.Should().Be("Hazard ratios");
    }

    [Fact]
    public void Every_derived_result_carries_the_warnings()
    {
        OrdinalFit fit = Regression.Fit(Of(Eyes.With("age", row => row["id"] == 64 ? null : row["age"])));
        GradePrediction predicted = fit.Predict(Patient)[0];
        object[] results =
        [
            fit, fit.Coefficients, fit.Thresholds, fit.Dependence, fit.Test("age"), fit.TestOverall(), fit.TestIndependence(),
            fit.TestProportionalOdds(), fit.TestProportionalOdds()[0], fit.Interval("0|1"), fit.Intervals(IntervalMethod.Wald),
            fit.Ratios(), fit.Estimate([("age", 10)]), fit.Tabulate(), fit.AtLeast("2").Standardize("treated"), fit.Predict(Patient),
            predicted, predicted.Worse, predicted.Organ[0], predicted.OrganAtLeast[0], predicted.OrganAtLeast[1],
            predicted.WorseAtLeast[1],
        ];
        results.Should().AllSatisfy(result => result.ToString().Should().Contain("2 organs were left out"));
        fit.Predict(Patient).ToTable().Notes.Should().Contain(fit.Warnings);
        fit.Predict(Patient.With("age", [double.NaN]))[0].Worse.Should().OnlyContain(
            chance => double.IsNaN(chance.Estimate) && chance.Note != null);
        (Regression with { Fitter = new() { MaxIterations = 1 } }).Fit(Of(Eyes)).Test("age").ToString()
            .Should().Contain("did not converge");
    }

    [Fact]
    public void A_fit_reports_its_steps_and_it_and_its_tests_can_be_cancelled()
    {
        using var source = new CancellationTokenSource();
        List<FitProgress> steps = [];
        OrdinalFit fit = Regression.Fit(Of(Eyes), new Listener(steps.Add)).WithCancellation(source.Token);
        steps.Select(step => step.Iteration).Should().Equal(Enumerable.Range(0, fit.Convergence.Iterations + 1));
        steps[^1].LogLikelihood.Should().Be(fit.LogLikelihood);

        Func<object>[] calls =
        [
            () => Regression.Fit(Of(Eyes), new Listener(_ => source.Cancel()), source.Token), () => fit.Test("age"),
            () => fit.Interval("psi"), fit.TestProportionalOdds, () => fit.AtLeast("2").Tabulate(crude: true), fit.ToString,
        ];
        calls.Should().AllSatisfy(call => call.Should().Throw<OperationCanceledException>());
    }

    private static GradedData Of(Table table) => GradedData.FromOrgans(table, "id", "grade");

    private sealed class Listener(Action<FitProgress> hear) : IProgress<FitProgress>
    {
        public void Report(FitProgress value) => hear(value);
    }
}
