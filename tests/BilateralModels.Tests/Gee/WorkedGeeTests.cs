using BilateralModels.Data;
using BilateralModels.Gee;
using BilateralModels.Links;

namespace BilateralModels.Tests.Gee;

/// <summary>One rate from 50 pairs, worked by hand.</summary>
public class WorkedGeeTests
{
    [Fact]
    public void The_Poisson_variance_has_its_own_scale_and_criterion()
    {
        // There are 30 events in 100 organs, and the subjects' residuals have squares that sum to 30 × 0.36 + 10 × 0.16 + 10 × 1.96.
        GeeFit fit = new GeeRegression("1")
        {
            Link = Link.Log,
            Variance = WorkingVariance.Poisson,
            WorkingCorrelation = WorkingCorrelation.Independent,
        }.Fit(Pairs(30, 10, 10));
        fit.Coefficients[0].StandardError.Should().BeApproximately(Math.Sqrt(32) / 30, 1e-8);
        fit.Scale.Should().BeApproximately(100 * 0.3 * 0.7 / 0.3 / 99, 1e-8);
        fit.Qic.Should().BeApproximately(-2 * (30 * Math.Log(0.3) - 30) + 2 * 32.0 / 30, 1e-6);
    }

    [Fact]
    public void A_correlation_past_its_limit_is_named_and_one_below_minus_1_is_held_inside()
    {
        // With every pair alike the moment is (50 / 49) / (100 / 99), and with every pair unlike it is the negative of that.
        GeeFit alike = new GeeRegression("1").Fit(Pairs(35, 0, 15));
        alike.Warnings.Should().ContainMatch("*working correlation of 1.01,*");
        alike.Coefficients[0].StandardError.Should().BeApproximately(1 / Math.Sqrt(50 * 0.3 * 0.7), 1e-6);

        GeeFit unlike = new GeeRegression("1").Fit(Pairs(0, 50, 0));
        unlike.Warnings.Should().ContainMatch("*working correlation of -1.01,*");
        unlike.Correlation.Should().BeInRange(-1, -0.99);
    }

    private static BilateralData Pairs(double none, double one, double both) =>
        BilateralData.FromCounts(new Table().With("none", [none]).With("one", [one]).With("both", [both]), "none", "one", "both");
}
