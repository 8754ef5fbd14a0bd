using BilateralModels.Disposition;
using BilateralModels.HypothesisTests;
using BilateralModels.Tests.Disposition;

namespace BilateralModels.Tests.Conclusions;

public class FamilyOriginTests
{
    [Theory]
    [InlineData("year + I(year^2)")]
    [InlineData("I(year - 2022) + I((year - 2022)^2)")]
    public void A_square_does_not_depend_on_where_its_years_start(string formula)
    {
        DispositionFit fit = Fit("family-year", formula);
        Interval limits = fit.Interval(fit.Coefficients[^1].Name);

        fit.Convergence.Converged.Should().BeTrue();
        limits.StandardError.Should().BeApproximately(0.232976, 5e-6);
        limits.Lower.Should().BeApproximately(-0.05018, 1e-5);
        limits.Upper.Should().BeApproximately(0.86727, 1e-5);
    }

    [Fact]
    public void An_origin_that_holds_alpha_at_1_is_named()
    {
        Fit("family-negative", "year").Warnings.Should().Contain(warning => warning.Contains("'year'") && warning.Contains("I(year - 20"));
        Fit("family-negative", "I(year - 2022)").RelativeDispositions[0].Estimate.Should().BeApproximately(1.61588, 1e-5);
    }

    private static DispositionFit Fit(string file, string formula) =>
        new DispositionRegression(formula).Fit(Families.Of(ReferenceCase.Read($"hard/{file}")));
}
