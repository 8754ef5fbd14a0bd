using System.Text.Json.Nodes;
using BilateralModels.Groups;
using BilateralModels.HypothesisTests;
using BilateralModels.Models;

namespace BilateralModels.Tests.Groups;

public class GroupReferenceTests
{
    public static TheoryData<int> Cases => Fixtures.Indexes("groups");

    [Theory]
    [MemberData(nameof(Cases))]
    public void Agrees_with_the_reference(int index)
    {
        JsonNode reference = Fixtures.Cases("groups")[index]!;
        JsonNode expected = reference["expected"]!;
        GroupTable table = Tables.Of(reference);
        GroupFit fit = table.Fit(
            Tables.Model((string)reference["model"]!), reference["perGroup"] is null ? DependenceScope.Common : DependenceScope.PerGroup);
        HomogeneityTests tests = fit.TestHomogeneity();
        bool edge = (bool)expected["onBoundary"]!;

        fit.Convergence.OnBoundary.Should().Be(edge);
        fit.LogLikelihood.ShouldAgreeWith(expected["logLikelihood"], edge);
        tests.Score.DegreesOfFreedom.Should().Be((int)expected["df"]!);
        tests.LikelihoodRatio.Statistic.ShouldAgreeWith(expected["lr"], edge);
        tests.Wald.Statistic.ShouldAgreeUnlessSingular(expected["wald"], edge, edge);
        tests.Score.Statistic.ShouldAgreeWith(expected["score"], edge);
        (tests.RosnerType is null).Should().Be(expected["rosnerType"] is null);
        tests.RosnerType?.Statistic.ShouldAgreeWith(expected["rosnerType"], edge);
        tests.NullRate.ShouldAgreeWith(expected["nullRate"], edge);
        ShouldAllAgree(tests.NullDependence, expected["nullDependence"], edge);
        ShouldAllAgree(fit.Rates.Select(rate => rate.Estimate), expected["rates"], edge);
        ShouldAllAgree(fit.Dependence.Select(value => value.Estimate), expected["dependence"], edge);
        if (!edge)
        {
            ShouldAllAgree(fit.Rates.Concat(fit.Dependence).Select(value => value.StandardError), expected["standardErrors"], edge);
        }

        if (expected["goodnessOfFit"] is { } goodness)
        {
            fit.GoodnessOfFit!.Deviance.DegreesOfFreedom.Should().Be((int)goodness["df"]!);
            fit.GoodnessOfFit.Deviance.Statistic.ShouldAgreeWith(goodness["deviance"], edge);
            fit.GoodnessOfFit.Pearson.Statistic.ShouldAgreeWith(goodness["pearson"], edge);
            fit.TestEqualDependence().Statistic.ShouldAgreeWith(goodness["deviance"], edge);
        }

        if (expected["adjustedChiSquare"] is { } adjusted)
        {
            table.TestAdjustedChiSquare().Correlation.ShouldAgreeWith(adjusted["correlation"]);
            table.TestAdjustedChiSquare().Statistic.ShouldAgreeWith(adjusted["statistic"]);
        }

        foreach ((string scale, JsonNode? effect) in expected["effects"]?.AsObject() ?? [])
        {
            foreach (IntervalMethod method in Enum.GetValues<IntervalMethod>())
            {
                Interval interval = fit.Compare("b", "a", Enum.Parse<EffectScale>(scale, ignoreCase: true), method);
                interval.Estimate.ShouldAgreeWith(effect!["estimate"]);
                ShouldAllAgree([interval.Lower, interval.Upper], effect[method.ToString().ToLowerInvariant()]!, edge);
            }
        }
    }

    [Fact]
    public void Retinitis_under_Rosner_is_as_published()
    {
        GroupFit fit = ExampleTables.Retinitis.Fit(new RosnerModel());
        Rounded(fit, 4).Take(3).Should().Equal(5.8862, 6.2966, 6.8475);
        Rounded(fit, 2)[3].Should().Be(11.36);
        fit.ComparePairs().Select(pair => Math.Round(pair.PValue, 4)).Should().Equal(0.3116, 0.0207, 0.1363, 0.2135, 0.8284, 0.0748);
    }

    [Fact]
    public void Retinitis_under_Dallal_is_as_published() =>
        Rounded(ExampleTables.Retinitis.Fit(new DallalModel()), 4).Should().Equal(8.8551, 12.4018, 8.1330, 8.1330);

    [Fact]
    public void Blindness_under_Rosner_is_as_published() =>
        Rounded(ExampleTables.Blindness.Fit(new RosnerModel()), 1).Should().Equal(134.7, 89.1, 161.1, 202.0);

    private static double[] Rounded(GroupFit fit, int digits)
    {
        HomogeneityTests tests = fit.TestHomogeneity();
        return [.. new[] { tests.LikelihoodRatio, tests.Wald, tests.Score, tests.RosnerType! }.Select(test =>
            Math.Round(test.Statistic, digits))];
    }

    private static void ShouldAllAgree(IEnumerable<double> actual, JsonNode? expected, bool edge)
    {
        actual.Should().HaveCount(expected?.AsArray().Count ?? actual.Count());
        foreach ((int i, double value) in actual.Index())
        {
            value.ShouldAgreeWith(expected?[i], edge);
        }
    }
}
