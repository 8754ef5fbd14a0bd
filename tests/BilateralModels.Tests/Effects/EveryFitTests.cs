using BilateralModels.Data;
using BilateralModels.Disposition;
using BilateralModels.Gee;
using BilateralModels.HypothesisTests;
using BilateralModels.Links;
using BilateralModels.Mixed;
using BilateralModels.Models;
using BilateralModels.Ordinal;
using BilateralModels.Regression;
using BilateralModels.Tests.Disposition;
using BilateralModels.Tests.Saving;
using MathNet.Numerics.Distributions;
using static BilateralModels.Tests.ReferenceCase;

namespace BilateralModels.Tests.Effects;

/// <summary>What each analysis offers alike. Every fit here is of a numeric "age" and a yes/no "arm".</summary>
public class EveryFitTests
{
    // The normal quantiles at 0.95 and 0.975.
    private const double Z90 = 1.6448536269514722, Z95 = 1.959963984540054;

    private const string Formula = "age + arm";

    private static readonly Table Centres = Read("centres").With("arm", row => row.Text("arm") == "drug" ? 1 : 0).With("old", Old);
    private static readonly Table Graded = Read("grades").With("arm", row => row["treated"]).With("old", Old);
    private static readonly Table Members =
        Families.Sample.Where(row => row["family"] <= 200).With("arm", row => row["smoking"]).With("old", Old);

    private static readonly BilateralData Eyes = BilateralData.FromOrgans(Centres, "id", "y");
    private static readonly GradedData Grades = GradedData.FromOrgans(Graded, "id", "grade");
    private static readonly Table Row = new Table().With("age", [60.0]).With("arm", [1.0]).With("site", ["C22"]);

    private static readonly RegressionFit Pairs = new BilateralRegression(Formula).Fit(Eyes);
    private static readonly GeeFit Gee = new GeeRegression(Formula).Fit(Eyes);
    private static readonly MixedFit Mixed = new MixedRegression($"{Formula} + (1 | site)").Fit(Eyes);
    private static readonly OrdinalFit Ordinal = new OrdinalRegression(Formula).Fit(Grades);
    private static readonly DispositionFit Family = new DispositionRegression(Formula).Fit(Families.Of(Members));

    public static TheoryData<string> Kinds => ["regression", "gee", "mixed", "ordinal", "disposition"];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Contrasts_tables_and_standardised_rates_have_the_level_that_was_asked_for(string kind)
    {
        FormulaFit fit = Of(kind);
        ShouldBeWald(level => fit.Estimate([("arm", 2)], IntervalMethod.Wald, level), value => value);
        ShouldBeWald(level => fit.EstimateRatio([("arm", 2)], IntervalMethod.Wald, level), Math.Log);
        ShouldBeWald(level => fit.Tabulate(level: level)["age"].Effect!, Math.Log);
        ShouldBeWald(level => fit.Standardize("arm", "old", level).Rates[0], Logit, kind == "mixed");
        ShouldBeWald(level => fit.Standardize("arm", ["0", "1"], "old", level).Ratios[0], Math.Log, kind == "mixed");
        ShouldBeWald(level => fit.Standardize("age", [50.0, 60.0], level: level).Rates[1], Logit, kind == "mixed");
        ShouldNarrow(level => fit.ObservedRates("arm", level: level)[0].Rate);
    }

    [Fact]
    public void So_has_each_call_of_a_fits_own()
    {
        SavedModel saved = SavedCases.Load(SavedCases.Text(Pairs));
        ShouldBeWald(level => Pairs.Standardize("arm", level: level).Rates[0], Logit);
        ShouldBeWald(level => Gee.Standardize("arm", level: level).Rates[0], Logit);
        ShouldBeWald(level => Mixed.Standardize("arm", level: level).Rates[0], Logit, byT: true);
        ShouldBeWald(level => Ordinal.Standardize("arm", level: level).Rates[0], Logit);
        ShouldBeWald(level => Family.Standardize("arm", level: level).Rates[0], Logit);
        ShouldBeWald(level => Pairs.Ratios(level: level)[1], Math.Log);
        ShouldBeWald(level => Gee.Ratios(level)[1], Math.Log);
        ShouldBeWald(level => Mixed.Ratios(level: level)[1], Math.Log);
        ShouldBeWald(level => Ordinal.Ratios(level: level)[1], Math.Log);
        ShouldBeWald(level => Pairs.Intervals(IntervalMethod.Wald, level)[1], value => value);
        ShouldBeWald(level => Ordinal.Intervals(IntervalMethod.Wald, level)[1], value => value);
        ShouldBeWald(level => Family.Interval("arm", IntervalMethod.Wald, level), value => value);
        ShouldBeWald(level => Mixed.Intercepts(level: level)[0], value => value);
        ShouldBeWald(level => Mixed.PredictGivenIntercepts(Row, level)[0], Logit, byT: true);
        ShouldBeWald(level => Family.Predict(Row, level)[0].Risk, Logit);
        ShouldBeWald(level => Family.PredictGivenRelatives(Families.Of(Members), level)[0].Risk, Logit);
        ShouldBeWald(level => saved.Estimate([("arm", 2)], level), value => value);
        ShouldNarrow(level => Mixed.IntraclassCorrelation(level: level));
        ShouldNarrow(level => Mixed.MedianOddsRatio(level: level));
        saved.Predict(Row, 0.9)[0].Dependence.Level.Should().Be(0.9);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void A_ratio_has_the_delta_methods_error_and_is_tested_against_1(string kind)
    {
        Interval coefficient = Of(kind).Estimate([("arm", 1)], IntervalMethod.Wald);
        Of(kind).EstimateRatio([("arm", 1)], IntervalMethod.Wald).StandardError.Should()
            .BeApproximately(Math.Exp(coefficient.Estimate) * coefficient.StandardError, 1e-12);

        Interval ratio = Of(kind).Standardize("age", [50.0, 60.0]).Ratios[0];
        double z = Math.Log(ratio.Estimate) / (Math.Log(ratio.Upper / ratio.Estimate) / Z95);
        ratio.PValue.Should().BeApproximately(MathNet.Numerics.SpecialFunctions.Erfc(Math.Abs(z) / Math.Sqrt(2)), 1e-9 * ratio.PValue);
    }

    [Fact]
    public void The_criteria_count_every_parameter_and_each_subject_once()
    {
        int subjects = Centres.Text("id").Distinct().Count();
        int graded = Graded.Text("id").Distinct().Count();
        int thresholds = Graded.Text("grade").Distinct().Count() - 1;

        // Two slopes and a dependence, with an intercept and a deviation or with the thresholds.
        Mixed.Aic.Should().BeApproximately(2 * 5 - 2 * Mixed.LogLikelihood, 1e-9);
        Mixed.Bic.Should().BeApproximately(5 * Math.Log(subjects) - 2 * Mixed.LogLikelihood, 1e-9);
        Ordinal.Bic.Should().BeApproximately((3 + thresholds) * Math.Log(graded) - 2 * Ordinal.LogLikelihood, 1e-9);
    }

    [Fact]
    public void A_test_of_a_term_under_its_interaction_says_that_it_is_conditional()
    {
        GeeFit gee = new GeeRegression("age * arm").Fit(Eyes);
        new object[]
        {
            gee.Test("arm"), SavedCases.Load(SavedCases.Text(gee)).Test("arm"), new OrdinalRegression("age * arm").Fit(Grades).Test("arm"),
            new MixedRegression("age * arm + (1 | site)").Fit(Eyes).Test("arm"),
        }.Should().AllSatisfy(test => test.ToString().Should().Contain("The model keeps 'age:arm'"));
    }

    [Fact]
    public void A_mixed_fits_ratios_can_have_profile_limits_and_its_tests_print_no_score()
    {
        Mixed.Ratios(IntervalMethod.Profile)[1].Should().Match<Interval>(ratio => ratio.Method == IntervalMethod.Profile);
        double upper = Math.Log(Mixed.Ratios(IntervalMethod.Profile)[1].Upper);
        Mixed.Test(Hypothesis.Of([("arm", 1)], upper)).LikelihoodRatio.Statistic.Should().BeApproximately(Z95 * Z95, 1e-3);
        Mixed.Test("arm").ToString().Should().Contain("Wald").And.NotContain("Score");
    }

    [Theory]
    [InlineData(IntervalMethod.Wald)]
    [InlineData(IntervalMethod.Profile)]
    [InlineData(IntervalMethod.Score)]
    public void The_p_values_of_a_table_are_those_of_its_method_in_the_adjusted_and_the_crude_fit(IntervalMethod method)
    {
        double P(RegressionFit fit, string term) => Agreement.Inversion.Inverted(fit.Test(term), method).PValue;
        RegressionFit Fit(string formula) => new BilateralRegression(formula).Fit(ReferenceCase.Eyes);
        RegressionFit fit = Fit("iop + site + age");
        EffectTable table = fit.Tabulate(crude: true, method: method);
        foreach (string term in new[] { "iop", "site" })
        {
            table[term].PValue.Should().BeApproximately(P(fit, term), 1e-5 * P(fit, term));
            table[term].CrudePValue.Should().BeApproximately(P(Fit(term), term), 1e-5 * P(Fit(term), term));
        }

        table["iop"].Crude!.Method.Should().Be(method);
    }

    [Fact]
    public void A_crude_fit_keeps_the_sandwich_and_so_does_a_fit_that_can_be_cancelled()
    {
        RegressionFit robust = Pairs.WithCovariance(CovarianceKind.Sandwich);
        RegressionFit alone = new BilateralRegression("age").Fit(Eyes).WithCovariance(CovarianceKind.Sandwich);
        robust.Tabulate(crude: true)["age"].Crude!.Upper.Should().BeApproximately(Math.Exp(alone.Coefficients["age"].Upper), 1e-9);
        robust.WithCancellation(CancellationToken.None).Covariance.Should().BeEquivalentTo(robust.Covariance);

        RegressionFit stopped = Pairs.WithCancellation(new(canceled: true));
        stopped.Invoking(fit => fit.WithCovariance(CovarianceKind.Sandwich).Test("age")).Should().Throw<OperationCanceledException>();
        stopped.Invoking(fit => fit.Tabulate(crude: true, method: IntervalMethod.Wald)).Should().Throw<OperationCanceledException>();
    }

    [Fact]
    public void A_fit_of_grades_keeps_its_event_and_knows_that_a_threshold_is_no_ratio()
    {
        Ordinal.AtLeast("2").WithCancellation(CancellationToken.None).Event.Should().Contain("'2' or above");
        Ordinal.EstimateRatio([("0|1", 1), ("arm", -1)]).Note.Should().Contain("not a ratio");
        Ordinal.EstimateRatio([("arm", 1)]).Note.Should().BeNull();
    }

    [Fact]
    public void Without_an_intercept_the_overall_test_is_of_every_coefficient()
    {
        TestSet tests = new BilateralRegression("0 + age + arm").Fit(Eyes).TestOverall();
        tests.Wald.DegreesOfFreedom.Should().Be(2);
    }

    [Fact]
    public void The_identity_link_gives_risk_differences() =>
        new BilateralRegression("arm") { Link = Link.Identity }.Fit(Eyes).Tabulate().Measure.Should().Be("Risk difference");

    [Fact]
    public void A_contrast_of_coefficients_that_have_profile_limits_has_them_too()
    {
        RegressionFit fit = new BilateralRegression("x + arm") { Penalty = Penalty.Firth }.Fit(Hard("separated"));
        Parameter arm = fit.Coefficients[^1];
        arm.Method.Should().Be(IntervalMethod.Profile);
        fit.Estimate([(arm.Name, 2)]).Upper.Should().BeApproximately(2 * arm.Upper, 1e-4);
    }

    [Fact]
    public void The_limits_of_a_sites_rate_allow_for_the_variance_of_its_intercept()
    {
        MixedFit fit = new MixedRegression("1 + (1 | site)") { Model = new IndependenceModel() }.Fit(Eyes);
        double[] y = Centres.Where(row => row.Text("site") == "C22").Numbers("y");
        double deviation = fit.RandomEffects[0].Estimate;
        double[] grid = [.. Enumerable.Range(-600, 1201).Select(i => fit.Coefficients[0].Estimate + deviation * i / 100)];
        double[] density = [.. grid.Select(eta => Math.Exp(
            y.Sum() * eta - y.Length * Math.Log(1 + Math.Exp(eta)) - Math.Pow((eta - fit.Coefficients[0].Estimate) / deviation, 2) / 2))];
        double Mean(Func<double, double> of) => grid.Zip(density, (eta, weight) => of(eta) * weight).Sum() / density.Sum();
        double variance = Mean(eta => eta * eta) - Math.Pow(Mean(eta => eta), 2);

        // The errors of the intercept and the deviation add a little, since the site's own data outweigh them.
        Interval rate = fit.PredictGivenIntercepts(Row)[0];
        Math.Pow((Logit(rate.Upper) - Logit(rate.Lower)) / (2 * Z95), 2).Should().BeInRange(variance, 1.2 * variance);
    }

    private static double? Old(TableRow row) => row["age"] > 55 ? 1 : 0;

    private static double Logit(double rate) => Math.Log(rate / (1 - rate));

    private static FormulaFit Of(string kind) =>
        kind switch { "regression" => Pairs, "gee" => Gee, "mixed" => Mixed, "ordinal" => Ordinal, _ => Family };

    private static void ShouldBeWald(Func<double, Interval> at, Func<double, double> scale, bool byT = false)
    {
        double Width(Interval interval) => scale(interval.Upper) - scale(interval.Lower);
        at(0.9).Level.Should().Be(0.9);
        double ratio = Width(at(0.9)) / Width(at(0.95));

        // A mixed model's limits may be from t, on whole degrees of freedom. Any other's are normal.
        IEnumerable<double> degrees = byT ? Enumerable.Sequence(1.0, 1e4, 1) : [];
        degrees.Select(own => StudentT.InvCDF(0, 1, own, 0.95) / StudentT.InvCDF(0, 1, own, 0.975)).Prepend(Z90 / Z95)
            .Any(expected => Math.Abs(ratio - expected) < 1e-9).Should().BeTrue("{0} must be a ratio of multipliers", ratio);
    }

    private static void ShouldNarrow(Func<double, Interval> at)
    {
        Interval narrow = at(0.9);
        Interval wide = at(0.95);
        narrow.Level.Should().Be(0.9);
        new[] { wide.Lower, narrow.Lower, narrow.Upper, wide.Upper }.Should().BeInAscendingOrder().And.OnlyHaveUniqueItems();
    }
}
