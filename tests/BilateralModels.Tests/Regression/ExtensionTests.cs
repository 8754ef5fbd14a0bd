using BilateralModels.Fitters;
using BilateralModels.HypothesisTests;
using BilateralModels.Links;
using BilateralModels.Models;
using BilateralModels.Regression;

namespace BilateralModels.Tests.Regression;

/// <summary>A user's own model and link, in scalar code, against the built-in ones that they copy.</summary>
public class ExtensionTests
{
    public static TheoryData<string, string, string> Cases => new()
    {
        { "rosner", "age + sex + site", "site" },
        { "rosner", "age + iop + treated", "treated" },
        { "dallal", "age + sex + site", "site" },
        { "oddsratio", "age + iop + treated", "iop" },
    };

    [Theory]
    [MemberData(nameof(Cases))]
    public void An_own_model_and_link_fit_and_test_like_the_built_in_ones(string model, string formula, string term)
    {
        var builtIn = new BilateralRegression(formula) { Model = ReferenceCase.ModelOf(model) };
        RegressionFit expected = builtIn.Fit(ReferenceCase.Eyes);
        RegressionFit actual = (builtIn with { Model = new OwnModel(model), Link = new OwnLogit() }).Fit(ReferenceCase.Eyes);

        static double[] Numbers(RegressionFit fit, string term)
        {
            TestSet tests = fit.Test(term);
            Interval profile = fit.Interval(fit.Dependence[0].Name);
            return
            [
                fit.LogLikelihood, tests.LikelihoodRatio.Statistic, tests.Wald.Statistic, tests.Score.Statistic,
                profile.Lower, profile.Upper,
                .. fit.Coefficients.Concat(fit.Dependence).SelectMany(item => new[] { item.Estimate, item.StandardError }),
                fit.Predict(fit.Data.Table)[0].Both.Upper,
            ];
        }

        actual.Convergence.Should().Match<Convergence>(c => c.Converged && c.OnBoundary == expected.Convergence.OnBoundary);
        Numbers(actual, term).Should().Equal(Numbers(expected, term), (a, b) => Math.Abs(a - b) <= 1e-5 * Math.Max(0.01, Math.Abs(b)));
    }

    [Fact]
    public void An_own_link_with_a_bound_works_with_the_bound_fitters() =>
        new BilateralRegression("age") { Link = new OwnLogit(), Fitter = new FisherBoundFitter { AllowHandover = false } }
            .Fit(ReferenceCase.Blindness)
            .Coefficients["age"].Estimate.Should().BeApproximately(0.0909667821, 1e-8);

    [Fact]
    public void Cells_that_miss_their_margins_are_refused() =>
        new BilateralRegression("age") { Model = new OwnModel("wrong") }.Invoking(r => r.Fit(ReferenceCase.Blindness))
            .Should().Throw<ModelException>().WithMessage("*do not add up*");

    private sealed class OwnLogit : Link
    {
        public override string Name => "own logit";

        public override double? Bound => 0.5;

        public override LinkValue Evaluate(double eta)
        {
            double rate = 1 / (1 + Math.Exp(-eta));
            double complement = 1 / (1 + Math.Exp(eta));
            return new(rate, complement, rate * complement);
        }
    }

    private sealed record OwnModel(string Name) : IBilateralModel
    {
        public double? Independence => Name == "dallal" ? null : 1;

        public bool AllowsUnequalRates => Name != "dallal";

        public Cells GetCells(Margin first, Margin second, double dependence)
        {
            double a = first.Rate;
            double b = second.Rate;
            double sum = 1 + (dependence - 1) * (a + b);
            double both = Name switch
            {
                "dallal" => dependence * a,
                "oddsratio" => 2 * dependence * a * b / (sum + Math.Sqrt(sum * sum - 4 * dependence * (dependence - 1) * a * b)),
                _ => dependence * a * b,
            };
            return new(1 - a - b + (Name == "wrong" ? 0 : both), a - both, b - both, both);
        }
    }
}
