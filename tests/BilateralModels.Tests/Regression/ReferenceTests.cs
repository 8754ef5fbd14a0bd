using System.Text.Json.Nodes;
using BilateralModels.Data;
using BilateralModels.Fitters;
using BilateralModels.HypothesisTests;
using BilateralModels.Regression;

namespace BilateralModels.Tests.Regression;

[Trait("Suite", "Widths")]
public class ReferenceTests
{
    public static TheoryData<string, int> Cases()
    {
        TheoryData<string, int> cases = [];
        foreach (string file in new[] { "regression", "organs", "hard" })
        {
            for (int i = 0; i < Fixtures.Cases(file).Count; i++)
            {
                cases.Add(file, i);
            }
        }

        return cases;
    }

    [SkippableTheory]
    [MemberData(nameof(Cases))]
    public void Every_fitter_that_applies_agrees_with_the_reference(string file, int index)
    {
        JsonNode reference = Fixtures.Cases(file)[index]!;
        BilateralData data = ReferenceCase.DataOf(reference);
        var regression = new BilateralRegression((string)reference["formula"]!)
        {
            Model = ReferenceCase.ModelOf((string)reference["model"]!),
            Link = ReferenceCase.LinkOf((string)reference["link"]!),
            DependenceBy = (string?)reference["dependenceBy"],
        };
        RegressionFit fit = regression.Fit(data);
        Check(fit, reference);

        bool mayHandOver = (bool)reference["expected"]!["onBoundary"]! || (string)reference["file"]! == "data/hard/rare.csv";
        foreach (BoundFitter fitter in fit.Design.OrganLevelCovariate is null ? ReferenceCase.BoundFitters(regression) : [])
        {
            Check((regression with { Fitter = fitter with { AllowHandover = mayHandOver } }).Fit(data), reference);
            Check((regression with { Fitter = fitter with { AllowHandover = mayHandOver, Accelerate = true } }).Fit(data), reference);
        }
    }

    private static void Check(RegressionFit fit, JsonNode reference)
    {
        JsonNode expected = reference["expected"]!;
        bool edge = (bool)expected["onBoundary"]!;
        fit.Convergence.Converged.Should().BeTrue(fit.Convergence.ToString());
        fit.Convergence.OnBoundary.Should().Be(edge, fit.Convergence.ToString());
        fit.LogLikelihood.Should().BeApproximately((double)expected["logLikelihood"]!, 1e-8 * Math.Abs(fit.LogLikelihood));

        // The steep data's rates round to 0 and 1, so their reference has no standard errors either.
        bool singular = edge || (string)reference["file"]! == "data/hard/steep.csv";
        void Agree(Parameter actual, JsonNode? value)
        {
            actual.Estimate.ShouldAgreeWith(value!["estimate"], edge, value["standardError"]);
            actual.StandardError.ShouldAgreeUnlessSingular(value["standardError"], singular, edge, value["standardError"]);
        }

        fit.Coefficients.Select(item => item.Name).Should().BeEquivalentTo(expected["coefficients"]!.AsObject().Select(entry => entry.Key));
        fit.Coefficients.ToList().ForEach(item => Agree(item, expected["coefficients"]![item.Name]));
        fit.Dependence.Should().HaveCount(expected["dependence"]!.AsArray().Count);
        fit.Dependence.Index().ToList().ForEach(entry => Agree(entry.Item, expected["dependence"]![entry.Index]));
        if (expected["test"] is { } test)
        {
            TestSet tests = fit.Test((string)reference["test"]!);
            tests.Score.DegreesOfFreedom.Should().Be((int)test["df"]!);
            tests.LikelihoodRatio.Note.Should().BeNull();
            tests.LikelihoodRatio.Statistic.ShouldAgreeWith(test["lr"], edge);
            tests.Wald.Statistic.ShouldAgreeUnlessSingular(test["wald"], singular, edge);
            tests.Score.Statistic.ShouldAgreeUnlessSingular(test["score"], singular, edge);
        }
    }
}
