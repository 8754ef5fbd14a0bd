using BilateralModels.Groups;
using BilateralModels.HypothesisTests;
using BilateralModels.Regression;
using BilateralModels.Tests.Conclusions;
using BilateralModels.Tests.Groups;
using CsCheck;

namespace BilateralModels.Tests.Agreement;

/// <summary>Beside many other groups, a comparison uses their profiles in place of their rates. A regression keeps every rate.</summary>
public class ManyGroupTests
{
    [Theory]
    [InlineData("donner")]
    [InlineData("rosner")]
    [InlineData("dallal")]
    public void A_comparison_agrees_with_the_regression_on_all_groups(string name)
    {
        Gen<int[]> mixed = SparseTable.Row(lone: true).Where(row => SparseTable.HasEvents(row) && SparseTable.HasNonEvents(row));
        Gen.Select(SparseTable.Row(lone: true).Array[3], mixed.Array[9], (first, rest) => (int[][])[.. first, .. rest]).Check(12, rows =>
        {
            GroupFit groups = Tables.Of(rows).Fit(ReferenceCase.ModelOf(name));
            RegressionFit regression = Counts.Regress(groups.Model, rows, "identity");
            TestSet expected = regression.Test("group[b]");
            TestSet actual = groups.Test(Hypothesis.Of([("b", 1), ("a", -1)]));

            actual.LikelihoodRatio.Statistic.Should().BeApproximately(expected.LikelihoodRatio.Statistic, 1e-5);
            actual.Score.Statistic.Should().BeApproximately(expected.Score.Statistic, 1e-4 * Math.Max(1, expected.Score.Statistic));
            double upper = groups.Compare("b", "a", method: IntervalMethod.Profile).Upper;
            if (upper < 1)
            {
                (2 * (regression.LogLikelihood - regression.Profile("group[b]", [upper])[0])).Should().BeApproximately(3.841459, 1e-4);
            }
        });
    }
}
