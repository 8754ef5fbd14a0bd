using System.Text.Json.Nodes;
using BilateralModels.Data;
using BilateralModels.Fitters;
using BilateralModels.Formulas;
using BilateralModels.HypothesisTests;
using BilateralModels.Likelihoods;
using BilateralModels.Links;
using BilateralModels.Models;
using BilateralModels.Numerics;
using BilateralModels.Regression;

namespace BilateralModels.Tests.Penalties;

[Trait("Suite", "Widths")]
public class PenaltyReferenceTests
{
    public static TheoryData<int> Cases => Fixtures.Indexes("penalised");

    [Theory]
    [MemberData(nameof(Cases))]
    public void A_penalised_fit_agrees_with_the_reference(int index)
    {
        JsonNode reference = Fixtures.Cases("penalised")[index]!;
        JsonNode expected = reference["expected"]!;
        RegressionFit fit = new BilateralRegression((string)reference["formula"]!)
        {
            Model = ReferenceCase.ModelOf((string)reference["model"]!),
            Link = ReferenceCase.LinkOf((string)reference["link"]!),
            Penalty = reference["ridge"] is { } scale ? Penalty.Ridge((double)scale) : Penalty.Firth,
        }.Fit(ReferenceCase.DataOf(reference));

        fit.Convergence.Converged.Should().BeTrue();
        fit.Coefficients.Should().HaveCount(expected["coefficients"]!.AsObject().Count);
        foreach ((Parameter actual, JsonNode? value) in fit.Coefficients.Select(item => (item, expected["coefficients"]![item.Name]))
            .Concat(fit.Dependence.Select((item, k) => (item, expected["dependence"]![k]))))
        {
            actual.Estimate.ShouldAgreeWith(value!["estimate"], false, value["standardError"]);
            actual.StandardError.ShouldAgreeWith(value["standardError"]);
        }

        if (reference["test"] is { } term)
        {
            fit.Test((string)term!).LikelihoodRatio.Statistic.ShouldAgreeWith(expected["lr"]);
        }
    }

    [Theory]
    [InlineData("age + sex", "logit")]
    [InlineData("age + iop + treated", "probit")]
    [InlineData("iop + band", "cloglog")]
    [InlineData("band + age + I(age^2) + I(age^3) + offset(iop / 100)", "loglog")]
    [InlineData("band + age", "laplace")]
    [InlineData("band + treated", "power2")]
    public void The_score_of_each_penalty_matches_differences_of_its_value(string formula, string linkName)
    {
        // Enough levels for a factor that the kernel reads by its codes.
        Table eyes = ReferenceCase.Read("clinic-eyes");
        Table table = eyes.With("band", row => $"b{(int)row["age"] % 14}");
        KernelRows rows = Frames.Of(formula, BilateralData.FromOrgans(table, "id", "progressed"), null).Matrix;
        Link link = ReferenceCase.LinkOf(linkName);
        foreach (Penalty penalty in new[] { Penalty.Firth, Penalty.Ridge(0.7) })
        {
            var maximizer = new BilateralMaximizer(rows, new DonnerModel(), link, penalty: penalty.On(rows, link));
            IPenaltyTerm term = maximizer.NewLikelihood().Penalty!;
            double[] point = [.. maximizer.PointOf(null, null).Select((value, j) => value + 0.05 * Math.Sin(j + 1))];
            Evaluation At(int j, double by)
            {
                var result = new Evaluation(point.Length);
                term.Add(Vectors.Plus(point, by, Vectors.Unit(point.Length, j)), result, information: false);
                return result;
            }

            for (int j = 0; j < point.Length; j++)
            {
                At(0, 0).Score[j].Should().BeApproximately((At(j, 1e-6).Value - At(j, -1e-6).Value) / 2e-6, 1e-6);
            }
        }
    }
}
