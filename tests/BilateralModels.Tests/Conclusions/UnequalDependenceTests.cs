using BilateralModels.Data;
using BilateralModels.Regression;
using BilateralModels.Reporting;

namespace BilateralModels.Tests.Conclusions;

public class UnequalDependenceTests
{
    private const string Code = "unequal-dependence";

    private static readonly BilateralRegression Regression = new("arm");

    [Fact]
    public void A_small_arm_of_like_pairs_is_warned_of_and_the_remedy_gives_its_true_error()
    {
        // Both rates are 0.3. The large arm's organs are independent, and the small one's have a correlation of 16/21.
        BilateralData data = Arms([98, 26], [84, 4], [18, 10]);
        Caution caution = Regression.Fit(data).Cautions.Should().ContainSingle(item => item.Code == Code).Subject;
        RegressionFit mended = (Regression with { DependenceBy = caution.Names[0] }).Fit(data);
        double error = Math.Sqrt((1 / 400.0 + (1 + 16 / 21.0) / 80) / 0.21);

        caution.Figures["standardError"].Should().BeApproximately(error, 1e-6);
        mended.Coefficients["arm"].StandardError.Should().BeApproximately(error, 1e-6);
        mended.Warnings.Should().BeEmpty();
    }

    [Fact]
    public void Arms_of_one_size_or_of_one_dependence_are_not()
    {
        Regression.Fit(Arms([98, 130], [84, 20], [18, 50])).Warnings.Should().BeEmpty();
        Regression.Fit(Arms([130, 26], [20, 4], [50, 10])).Warnings.Should().BeEmpty();
    }

    private static BilateralData Arms(int[] none, int[] one, int[] both) => BilateralData.FromCounts(
        new Table().With("arm", [0, 1]).With("none", none).With("one", one).With("both", both), "none", "one", "both");
}
