using BilateralModels.Data;
using BilateralModels.HypothesisTests;
using BilateralModels.Regression;
using MathNet.Numerics.Distributions;

namespace BilateralModels.Tests.Conclusions;

public class TwinLimitTests
{
    [Fact]
    public void No_concordant_pair_gives_the_mid_p_limit()
    {
        Table counts = new Table().With("kind", ["dz", "mz"]).With("none", [82, 85]).With("one", [18, 9]).With("both", [0, 6]);
        var twins = TwinResemblance.Of(BilateralData.FromCounts(counts, "none", "one", "both"), "kind");

        // None of 18 pairs with an affected twin has two. Half the chance of that is 2.5% at this share of such pairs.
        double share = 1 - Math.Pow(0.05, 1 / 18.0);
        twins.Concordances[0].Upper.Should().BeApproximately(2 * share / (1 + share), 1e-5);
        twins.Concordances[0].Level.Should().Be(0.95);
        (twins.ConcordanceDifferences[0].PValue < 0.05).Should().Be(twins.ConcordanceDifferences[0].Lower > 0);
    }

    [Fact]
    public void Kinds_that_barely_differ_have_a_p_value_near_1()
    {
        Table counts = new Table().With("kind", ["dz", "mz"]).With("none", [82, 85]).With("one", [18, 17]).With("both", [4, 4]);
        Interval difference = TwinResemblance.Of(BilateralData.FromCounts(counts, "none", "one", "both"), "kind").ConcordanceDifferences[0];

        // So near the estimate a profile is a parabola, and the test is Wald's.
        difference.PValue.Should().BeApproximately(2 * Normal.CDF(0, 1, -difference.Estimate / difference.StandardError), 0.005);
    }
}
