using BilateralModels.Disposition;
using BilateralModels.Groups;
using BilateralModels.HypothesisTests;
using BilateralModels.Models;
using BilateralModels.Regression;
using BilateralModels.Tests.Disposition;
using static BilateralModels.Tests.Groups.Tables;

namespace BilateralModels.Tests;

public class CancellationTests
{
    private static readonly CancellationToken Cancelled = new(canceled: true);
    private static readonly GroupTable Table = Of([14, 3, 3], [8, 4, 8]);

    [Fact]
    public void A_regression_stops_its_tests_profiles_and_ranking()
    {
        var regression = new BilateralRegression("age + sex");
        RegressionFit fit = regression.Fit(ReferenceCase.Eyes);
        RegressionFit stopped = fit.WithCancellation(Cancelled);

        ShouldAllStop(
            () => stopped.Test("sex"), stopped.TestTerms, stopped.TestIndependence, () => stopped.Intervals(), stopped.ToString,
            () => stopped.Profile("age", [0.0]), () => regression.Rank(ReferenceCase.Eyes, cancellationToken: Cancelled));
        fit.Test("sex").LikelihoodRatio.IsAvailable.Should().BeTrue();
    }

    [Fact]
    public void Groups_and_strata_stop()
    {
        var strata = new StratifiedTable([("1", Table), ("2", Of([9, 4, 2], [5, 5, 5]))]);
        GroupFit fit = Table.Fit(new RosnerModel()).WithCancellation(Cancelled);
        StratifiedFit common = strata.Fit(new RosnerModel(), "a", "b").WithCancellation(Cancelled);

        ShouldAllStop(
            () => Table.Fit(new OddsRatioModel(), DependenceScope.Common, Cancelled), () => Table.RankModels([], Cancelled),
            () => fit.Compare("a", "b", method: IntervalMethod.Profile), () => fit.ComparePairs(method: IntervalMethod.Score),
            () => strata.Fit(new RosnerModel(), "a", "b", EffectScale.Ratio, Cancelled), common.TestHomogeneity,
            () => common.CommonEffect(IntervalMethod.Profile));
    }

    [Fact]
    public void Families_stop()
    {
        DispositionFit fit = new DispositionRegression("age").Fit(Families.Of(Families.Sample)).WithCancellation(Cancelled);

        ShouldAllStop(() => fit.Test("age"), () => fit.Interval("age"));
    }

    private static void ShouldAllStop(params Func<object>[] calls) =>
        calls.Should().AllSatisfy(call => call.Should().Throw<OperationCanceledException>());
}
