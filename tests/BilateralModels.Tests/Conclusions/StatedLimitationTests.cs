using BilateralModels.Data;
using BilateralModels.Fitters;
using BilateralModels.Gee;
using BilateralModels.HypothesisTests;
using BilateralModels.Links;
using BilateralModels.Models;
using BilateralModels.Regression;
using static BilateralModels.Tests.ReferenceCase;

namespace BilateralModels.Tests.Conclusions;

/// <summary>A result that does not mean what it seems to says so itself.</summary>
public class StatedLimitationTests
{
    private static readonly RegressionFit Clinic = new BilateralRegression("age + treated").Fit(Eyes);

    [Fact]
    public void Under_a_sandwich_the_other_tests_and_limits_say_that_they_trust_the_model()
    {
        RegressionFit robust = Clinic.WithCovariance(CovarianceKind.Sandwich);
        robust.Test("age").Warnings.Should().ContainMatch("Only the Wald test uses the sandwich*");
        robust.Interval("age", IntervalMethod.Profile).Note.Should().Contain("trust the model");
        robust.Interval("age", IntervalMethod.Wald).Note.Should().BeNull();
        Clinic.Test("age").Warnings.Should().BeEmpty();
    }

    [Fact]
    public void Wald_results_of_an_unfinished_fit_have_that_as_their_own_note()
    {
        RegressionFit fit = new BilateralRegression("age") { Fitter = new QlbFitter { MaxIterations = 3 } }.Fit(Blindness);
        fit.Test("age").Wald.Note.Should().Contain("did not converge");
        fit.Interval("age", IntervalMethod.Wald).Note.Should().Contain("did not converge");
    }

    [Fact]
    public void A_null_on_the_boundary_is_named_when_the_fit_is_not_on_it()
    {
        // Under the identity link, an intercept of 0 is a rate of 0 at x = 0, where there are no events.
        RegressionFit fit = new BilateralRegression("x") { Link = Link.Identity, Model = new IndependenceModel() }
            .Fit(Counted([0, 1, 2], [2, 10, 8], [0, 8, 9], [0, 2, 3]));
        fit.Convergence.OnBoundary.Should().BeFalse();
        fit.Test(Hypothesis.Of([("x", 1)], 0.25)).Warnings.Should().ContainMatch("The fit under the null lies on the boundary*");
        fit.Interval("x", IntervalMethod.Score, 0.999).Note.Should().Contain("Prefer profile limits");
    }

    [Fact]
    public void A_rate_past_the_end_of_the_link_is_cut_and_says_so()
    {
        // The rates are 0.1 and 0.3, so the line passes 1 at x = 4.5.
        RegressionFit fit = new BilateralRegression("x") { Link = Link.Identity }.Fit(Counted([0, 1], [81, 49], [18, 42], [1, 9]));
        Interval rate = fit.Predict(new Table().With("x", [6.0]))[0].Rate;
        rate.Estimate.Should().Be(1);
        rate.Note.Should().Contain("outside 0 to 1");

        // A rate that is cut to 1 does not move with the coefficients.
        StandardizedRates rates = fit.Standardize("x", [-0.25, 6]);
        rates.Warnings.Should().ContainMatch("At '6' the link gives*outside 0 to 1*")
            .And.ContainMatch("*'-0.25', '6' is an extrapolation*");
        rates.Differences[0].StandardError.Should().Be(double.PositiveInfinity);
    }

    [Fact]
    public void Subgroups_say_how_many_organs_have_none()
    {
        Table table = Read("clinic-eyes");
        int unknown = table.Text("site").Count(site => site == "west");
        table = table.With("site", row => row.Text("site") == "west" ? null : row.Text("site"));
        Clinic.Regression.Fit(BilateralData.FromOrgans(table, "id", "progressed")).Standardize("treated", by: "site").Warnings.Should()
            .ContainMatch($"{unknown} organs were left out*'site'*");
    }

    [Fact]
    public void A_reference_level_without_events_leaves_no_error_to_compare_with_and_its_factor_a_likelihood_ratio_test()
    {
        Table table = new Table().With("g", ["a", "b", "c"]).With("none", [20, 12, 9.0]).With("one", [0, 5, 6.0]).With("both", [0, 3, 5.0]);
        RegressionFit fit = new BilateralRegression("g") { Model = new OddsRatioModel() }
            .Fit(BilateralData.FromCounts(table, "none", "one", "both"));
        fit.Standardize("g").Differences.Select(row => double.IsFinite(row.StandardError)).Should().Equal(false, false, true);
        fit.Tabulate()["g"].PValue.Should().BeApproximately(fit.Test("g").LikelihoodRatio.PValue, 1e-9);
    }

    [Fact]
    public void A_table_gives_no_ratio_between_two_levels_without_events()
    {
        Table table = new Table().With("g", ["a", "b", "c"]).With("none", [20, 12, 9.0]).With("one", [0, 0, 6.0]).With("both", [0, 0, 5.0]);
        EffectTable effects = new BilateralRegression("g") { Model = new OddsRatioModel() }
            .Fit(BilateralData.FromCounts(table, "none", "one", "both")).Tabulate();
        effects["b"].Effect.Should().BeNull();
        effects["c"].Effect!.Upper.Should().Be(double.PositiveInfinity);
    }

    [Fact]
    public void A_table_passes_on_what_only_a_crude_fit_warns_of()
    {
        // The rates are 0.05 + 0.1 (x − 1) + 0.2 z. Without z the line is steeper, and meets 0 at x = 0, where there are no events.
        Table rows = new Table().With("x", [0, 1, 1, 2, 2.0]).With("z", [1, 0, 1, 0, 1.0])
            .With("none", [2, 181, 23, 29, 85.0]).With("one", [0, 18, 14, 10, 90.0]).With("both", [0, 1, 3, 1, 25.0]);
        RegressionFit fit = new BilateralRegression("x + z") { Link = Link.Identity, Model = new IndependenceModel() }
            .Fit(BilateralData.FromCounts(rows, "none", "one", "both"));
        fit.Warnings.Should().BeEmpty();
        fit.Tabulate(crude: true).Warnings.Should().ContainMatch("For the crude fit of 'x': The maximum lies on the boundary*");
    }

    [Fact]
    public void GEE_says_which_standard_errors_to_doubt()
    {
        new GeeRegression("age") { Link = Link.Log, Variance = WorkingVariance.Poisson }.Fit(Eyes).WithCovariance(CovarianceKind.ModelBased)
            .Warnings.Should().ContainMatch("The Poisson variance is too large*");

        GeeFit Corrected(double each) => new GeeRegression("x").Fit(Counted([0, 1], [20, each], [20, each], [20, each]))
            .WithCovariance(CovarianceKind.ManclDeRouen);
        Corrected(1).Warnings.Should().ContainMatch("Few subjects carry 'x'*SmallSample*");
        Corrected(10).Warnings.Should().BeEmpty();
    }

    private static BilateralData Counted(double[] x, double[] none, double[] one, double[] both) =>
        BilateralData.FromCounts(new Table().With("x", x).With("none", none).With("one", one).With("both", both), "none", "one", "both");
}
