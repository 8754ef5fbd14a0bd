using BilateralModels.Groups;
using BilateralModels.HypothesisTests;
using BilateralModels.Regression;
using CsCheck;
using MathNet.Numerics;

namespace BilateralModels.Tests.Agreement;

/// <summary>Each interval against the test that it inverts.</summary>
public class IntervalAgreementTests
{
    private const string AtALimit = "p at a limit";

    private static readonly Gen<double> Levels = Gen.OneOf(0.95, 0.95, 0.9, 0.99);

    private static readonly Gen<(SparseTable, double)> Dependences = Gen.Select(SparseTable.TestableForIndependence, Levels);

    public static TheoryData<IntervalMethod, int> Methods =>
        new() { { IntervalMethod.Wald, 50 }, { IntervalMethod.Profile, 16 }, { IntervalMethod.Score, 16 } };

    [Theory]
    [MemberData(nameof(Methods))]
    public void Between_groups(IntervalMethod method, int count) =>
        Findings.Check(Gen.Select(SparseTable.Any, Gen.Enum<EffectScale>(), Levels), count, AtALimit, (drawn, findings) =>
        {
            GroupFit fit = drawn.Item1.Groups;
            EffectScale scale = drawn.Item2;
            Interval interval = fit.Compare("b", "a", scale, method, drawn.Item3);
            InvertsEffect(findings, interval, scale, value => fit.TestEffect("b", "a", scale, value, method: method));
        });

    [Theory]
    [MemberData(nameof(Methods))]
    public void Over_strata(IntervalMethod method, int count) =>
        Findings.Check(Gen.Select(SparseStrata.Any, Levels), count / 2, AtALimit, (drawn, findings) =>
        {
            StratifiedFit fit = drawn.Item1.Fit;
            InvertsEffect(findings, fit.CommonEffect(method, drawn.Item2), fit.Scale, value => fit.TestEffect(value, method: method));
        });

    [Theory]
    [MemberData(nameof(Methods))]
    public void Of_a_coefficient(IntervalMethod method, int count) =>
        Findings.Check(Gen.Select(SparseTable.Any, Levels), count, AtALimit, (drawn, findings) =>
        {
            RegressionFit fit = drawn.Item1.Regression;
            Interval interval = fit.Interval("group[b]", method, drawn.Item2);
            findings.Inverts(
                interval,
                drawn.Item1.Link == "identity" ? (-1, 1) : (double.NegativeInfinity, double.PositiveInfinity),
                [0, -0.7, 0.7],
                value => fit.Test(Hypothesis.Of([("group[b]", 1)], value)).Inverted(interval.Method).PValue);
        });

    [Theory]
    [MemberData(nameof(Methods))]
    public void Of_the_dependence(IntervalMethod method, int count) =>
        Findings.Check(Dependences, count, method == IntervalMethod.Profile ? AtALimit : "side", (drawn, findings) =>
        {
            RegressionFit fit = drawn.Item1.Regression;
            Interval interval = fit.Interval(fit.Dependence[0].Name, method, drawn.Item2);
            findings.Covers(interval, fit.Regression.Model.Independence!.Value, fit.TestIndependence().Inverted(interval.Method).PValue);
            if (interval.Method == IntervalMethod.Profile)
            {
                // The upper tail of χ² on 1 degree of freedom, at twice the fall in log-likelihood.
                findings.Inverts(
                    interval,
                    drawn.Item1.Model == "donner" ? (-1, 1) : (0, double.PositiveInfinity),
                    [],
                    value => SpecialFunctions.Erfc(Math.Sqrt(Math.Max(0, fit.LogLikelihood - fit.Profile(interval.Name, [value])[0]))));
            }
        });

    private static void InvertsEffect(Findings findings, Interval interval, EffectScale scale, Func<double, EffectTest> test)
    {
        bool difference = scale == EffectScale.Difference;
        double[] values = difference ? [0, -0.5, 0.5] : [1, 0.2, 5];
        EffectTest usual = test(values[0]);
        findings.Require("one method", !usual.IsAvailable || usual.Method == interval.Method, $"{interval.Method} against {usual.Method}");
        findings.Inverts(interval, difference ? (-1, 1) : (0, double.PositiveInfinity), values, value => test(value).PValue);
    }
}
