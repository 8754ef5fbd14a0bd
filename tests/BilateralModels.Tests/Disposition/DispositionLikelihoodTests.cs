using BilateralModels.Disposition;
using BilateralModels.Likelihoods;
using BilateralModels.Numerics;

namespace BilateralModels.Tests.Disposition;

public class DispositionLikelihoodTests
{
    // The last two coordinates but one set the clusters' excesses, and the last the subgroups'.
    public static TheoryData<DispositionForm, double[]> Points => new()
    {
        { DispositionForm.Logistic, [-0.8, 0.2, 0.3, 0.4, 0.6, 0.1, 0.5] },
        { DispositionForm.Logistic, [-1.8, 0.2, 0.3, 0.4, -0.3, 0.1, -0.2] },
        { DispositionForm.Logistic, [-0.8, 0.2, 0.3, 0.4, 0, 0, 0] },
        { DispositionForm.Weibull, [-0.8, 0.2, 0.3, -0.7, 0.6, 0.1, 0.5] },
        { DispositionForm.Weibull, [-1.5, 0.2, 0.3, 0.4, -0.3, 0.1, -0.2] },
    };

    [Theory]
    [MemberData(nameof(Points))]
    public void Outcomes_have_the_defined_probabilities_which_sum_to_one(DispositionForm form, double[] point)
    {
        double sum = 0;
        foreach (double[] y in Families.Outcomes(8))
        {
            DispositionDesign design = Design(form, y);
            double chance = Math.Exp(Evaluation.At(new DispositionLikelihood(design), point, information: false).Value);
            chance.Should().BeApproximately(Families.Probability(y, design.Coefficients.Multiply(point), form), 1e-12 * chance);
            sum += chance;
        }

        sum.Should().BeApproximately(1, 1e-13);
    }

    [Theory]
    [MemberData(nameof(Points))]
    public void Score_and_information_equal_those_found_by_listing_the_outcomes(DispositionForm form, double[] point)
    {
        var listed = new Matrix(7, 7);
        Evaluation? at = null;
        foreach (double[] y in Families.Outcomes(8))
        {
            DispositionDesign design = Design(form, y);
            double Chance(double[] x) => Families.Probability(y, design.Coefficients.Multiply(x), form);
            double[] score = Families.Gradient(x => Math.Log(Chance(x)), point);
            at = Evaluation.At(new DispositionLikelihood(design), point, information: true);
            at.Score.Should().Equal(score, (a, b) => Math.Abs(a - b) < 1e-7);
            listed.AddOuter(Chance(point), score);
        }

        at!.Information.Values.Should().Equal(listed.Values, (a, b) => Math.Abs(a - b) < 1e-7);
    }

    [Theory]
    [MemberData(nameof(Points))]
    public void Constraints_are_those_of_units_that_can_mix_and_know_their_slopes(DispositionForm form, double[] point)
    {
        DispositionDesign design = Design(form, new double[8]);
        var likelihood = new DispositionLikelihood(design);
        List<Constraint> constraints = [];
        likelihood.FindConstraints(point, double.PositiveInfinity, all: true, constraints);

        constraints.Should().HaveCount(5, "there are two families, and three subgroups with a covariate that is not 0");
        double none = Families.Probability(new double[5], design.Coefficients.Multiply(point), form);
        constraints.Single(constraint => constraint.Id == 0).Slack.Should().BeApproximately(-Math.Log(1 - none), 1e-12);
        foreach (Constraint constraint in constraints)
        {
            var gradient = new double[7];
            likelihood.Slack(constraint.Id, point, gradient).Should().Be(constraint.Slack);
            gradient.Should().Equal(
                Families.Gradient(x => likelihood.Slack(constraint.Id, x, new double[7]), point), (a, b) => Math.Abs(a - b) < 1e-7);
        }
    }

    [Fact]
    public void A_Weibull_predictor_past_overflow_leaves_everything_finite()
    {
        var likelihood = new DispositionLikelihood(Design(DispositionForm.Weibull, new double[8]));
        var at = Evaluation.At(likelihood, [-1, 0, 0, 5000, 0.5, 0, 0.5], information: true);

        at.Value.Should().BeApproximately(0, 1e-12, "no one can be affected, and no one is");
        at.Score.Concat(at.Information.Values).Should().OnlyContain(value => double.IsFinite(value));
    }

    private static DispositionDesign Design(DispositionForm form, double[] y) =>
        Families.Full(form).Arrange(Families.Of(Families.Small.With("affected", y), "generation"), out _);
}
