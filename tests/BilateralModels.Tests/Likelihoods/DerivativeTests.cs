using BilateralModels.Data;
using BilateralModels.Fitters;
using BilateralModels.Formulas;
using BilateralModels.Likelihoods;
using BilateralModels.Links;
using BilateralModels.Models;
using BilateralModels.Numerics;

namespace BilateralModels.Tests.Likelihoods;

[Trait("Suite", "Widths")]
public class DerivativeTests
{
    public static TheoryData<string, string, bool> Cases()
    {
        TheoryData<string, string, bool> cases = [];
        foreach (string model in ReferenceCase.ModelNames)
        {
            foreach (string link in ReferenceCase.LinkNames)
            {
                cases.Add(model, link, false);
                if (model != "dallal")
                {
                    cases.Add(model, link, true);
                }
            }
        }

        return cases;
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void The_score_and_information_match_numerical_derivatives(string modelName, string linkName, bool unequal)
    {
        IBilateralModel model = ReferenceCase.ModelOf(modelName);
        Link link = ReferenceCase.LinkOf(linkName);
        var random = new SeededRandom(3);
        const int Subjects = 11;
        double[] Draw() => [.. Enumerable.Range(0, Subjects).Select(_ => random.NextDouble() - 0.5)];
        double[] x = Draw();
        double[] y = Draw();
        double[] offset = Array.ConvertAll(Draw(), value => value / 20);
        double[] beta = [link.Predictor(0.35), 0.2];
        double[] dependence = modelName switch { "donner" or "gaussian" => [0.3, -0.1], "dallal" => [0.6, 0.3], _ => [1.4, 0.8] };
        bool Lone(int subject) => subject % 4 == 3;

        // Every outcome of every subject, weighted by its chance: the observed information of these rows is the expected one.
        (int Subject, int Cell)[] rows =
        [
            .. Enumerable.Range(0, Subjects).SelectMany(i => Enumerable.Range(0, Lone(i) ? 2 : 4).Select(cell => (i, cell))),
        ];
        double Chance((int Subject, int Cell) row)
        {
            Margin At(double[] covariate) => new(link.Evaluate(beta[0] + beta[1] * covariate[row.Subject] + offset[row.Subject]).Rate);
            return Lone(row.Subject)
                ? row.Cell == 1 ? At(x).Rate : At(x).Complement
                : model.GetCells(At(x), At(unequal ? y : x), dependence[row.Subject % 2])[row.Cell];
        }

        OrganColumns Organ(double[] covariate) => new(
            [null, [.. rows.Select(row => (Lone(row.Subject) ? x : covariate)[row.Subject])]],
            [.. rows.Select(row => offset[row.Subject])]);
        var maximizer = new BilateralMaximizer(
            KernelRows.Arrange(
                ["a", "b"],
                Organ(x),
                unequal ? Organ(y) : null,
                [.. rows.Select(row => row.Cell + (Lone(row.Subject) ? Outcomes.LoneUnaffected : 0))],
                [.. rows.Select(Chance)],
                [.. rows.Select(row => row.Subject % 2)],
                2),
            model,
            link);
        BilateralLikelihood likelihood = maximizer.NewLikelihood();
        double[] truth = maximizer.PointOf(beta, dependence);
        double[] aside = Array.ConvertAll(truth, value => value + 0.02);
        Evaluation At(double[] point, int j, double by) =>
            Evaluation.At(likelihood, Vectors.Plus(point, by, Vectors.Unit(point.Length, j)), information: true);

        At(truth, 0, 0).Value.Should().BeApproximately(
            rows.Sum(row => Chance(row) * Math.Log(Chance(row) * (!Lone(row.Subject) && row.Cell is 1 or 2 ? 2 : 1))), 1e-11);
        for (int j = 0; j < truth.Length; j++)
        {
            At(aside, 0, 0).Score[j].Should().BeApproximately((At(aside, j, 1e-6).Value - At(aside, j, -1e-6).Value) / 2e-6, 1e-7);
            for (int k = 0; k < truth.Length; k++)
            {
                At(truth, 0, 0).Information[j, k]
                    .Should().BeApproximately((At(truth, j, -1e-6).Score[k] - At(truth, j, 1e-6).Score[k]) / 2e-6, 1e-6);
            }
        }
    }

    [Fact]
    public void A_pass_allocates_nothing()
    {
        var maximizer = new BilateralMaximizer(
            Frames.Of("age + iop + treated", ReferenceCase.Eyes, null).Matrix, new DonnerModel(), Link.Logit);
        BilateralLikelihood likelihood = maximizer.NewLikelihood();
        double[] point = maximizer.PointOf(null, null);
        Evaluation result = new(maximizer.Size);
        likelihood.Evaluate(point, result, information: true);

        long before = GC.GetAllocatedBytesForCurrentThread();
        likelihood.Evaluate(point, result, information: true);
        likelihood.Evaluate(point, result, information: false);
        (GC.GetAllocatedBytesForCurrentThread() - before).Should().Be(0);
    }
}
