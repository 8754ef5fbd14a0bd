using BilateralModels.Data;
using BilateralModels.Regression;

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
}
