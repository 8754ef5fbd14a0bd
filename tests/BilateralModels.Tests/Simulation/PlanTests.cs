using BilateralModels.Data;
using BilateralModels.HypothesisTests;
using BilateralModels.Links;
using BilateralModels.Models;
using BilateralModels.Simulation;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace BilateralModels.Tests.Simulation;

public class PlanTests
{
    [Theory]
    [InlineData(1, 0.01)]
    [InlineData(1, 7.85)]
    [InlineData(5, 12)]
    [InlineData(40, 60)]
    public void The_noncentral_tail_is_marcums_function(int freedom, double noncentrality)
    {
        double critical = ChiSquared.InvCDF(freedom, 0.95);
        double expected = freedom == 1
            ? Normal.CDF(
                0, 1, Math.Sqrt(noncentrality) - Math.Sqrt(critical)) + Normal.CDF(0, 1, -Math.Sqrt(noncentrality) - Math.Sqrt(critical))
            : SpecialFunctions.MarcumQ(freedom / 2.0, noncentrality / 2, critical / 2);
        StatisticLaw.NoncentralChiSquare(freedom).Tail(critical, freedom, noncentrality, 100).Should().BeApproximately(expected, 1e-9);
    }

    [Fact]
    public void Independent_organs_need_the_textbook_sample_size()
    {
        // Organs a group = (1.959964 + 1.281552)² (0.2·0.8 + 0.3·0.7) / 0.1² = 388.8.
        var study = new HomogeneityStudy(new IndependenceModel(), [0.2, 0.3], [], [1, 1]);
        study.Plan().SampleSize(0.9, TestKind.Wald).PerGroup.Should().Equal(195, 195);

        // With half of the subjects lone, each brings 1.5 organs.
        (study with { LoneShare = 0.5 }).Plan().SampleSize(0.9, TestKind.Wald).PerGroup.Should().Equal(260, 260);

        // At 1:3 the first group needs 10.5074 (0.16 + 0.21 / 3) / 0.1² = 241.7 organs.
        new HomogeneityStudy(new IndependenceModel(), [0.2, 0.3], [], [1, 3])
            .Plan().SampleSize(0.9, TestKind.Wald).PerGroup.Should().Equal(121, 363);

        // A correlation of 0.5 in each group raises the variance by half.
        new HomogeneityStudy(new DonnerModel(), [0.2, 0.3], [0.5, 0.5], [1, 1])
            .Plan().SampleSize(0.9, TestKind.Wald).PerGroup.Should().Equal(292, 292);
    }

    [Fact]
    public void A_regression_on_the_groups_has_their_power()
    {
        var groups = new HomogeneityStudy(
            new RosnerModel(), [0.25, 0.35], [1.5], [100, 200])
        { LoneShare = 0.3, GeeCovariance = CovarianceKind.Sandwich };
        var arms = new Covariates(new Table().With("arm", ["a", "b", "b"]));
        var regression =
            new RegressionStudy(new("arm") { Model = new RosnerModel() }, [Math.Log(1 / 3.0), Math.Log(21 / 13.0)], [1.5], 300, arms);
        foreach (TestKind test in new[] { TestKind.LikelihoodRatio, TestKind.Score, TestKind.Gee })
        {
            (regression with { LoneShare = 0.3 }).Plan().Power(test).Should().BeApproximately(groups.Plan().Power(test), 1e-5);
        }
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(1, 0.25)]
    [InlineData(2, 0.1)]
    public void Simulation_confirms_the_sample_size_of_groups(int index, double loneShare)
    {
        (IBilateralModel model, double dependence) =
            new (IBilateralModel, double)[] { (new RosnerModel(), 1.5), (new DonnerModel(), 0.4), (new DallalModel(), 0.6) }[index];
        HomogeneityStudy With(IReadOnlyList<int> subjects) =>
            new(model, [0.25, 0.3, 0.35], [dependence], subjects) { LoneShare = loneShare };
        StudyPlan plan = With([2, 1, 1]).Plan();
        PowerPoint size = plan.SampleSize(0.8);
        size.Power.Should().BeInRange(0.8, 0.805);
        plan.PowerCurve([size.Subjects - 4, size.Subjects + 4]).Select(point => point.Power >= 0.8).Should().Equal(false, true);
        ShouldBeConfirmed(With(size.PerGroup), 10_000);
    }

    [Fact]
    public void Simulation_confirms_the_sample_size_of_a_regression_term()
    {
        Covariates covariates = new Covariates().Normal("age", 0, 10).Bernoulli("arm", 0.3);
        RegressionStudy With(int subjects) =>
            new(new("age + arm") { Link = Link.Probit }, [-0.5, 0.02, 0.3], [0.5], subjects, covariates)
            {
                Terms = ["arm"],
                LoneShare = 0.2,
            };
        PowerPoint size = With(100).Plan().SampleSize(0.8);
        size.Power.Should().BeInRange(0.8, 0.802);
        ShouldBeConfirmed(With(size.Subjects), 4000);
    }

    [Fact]
    public void Simulation_confirms_the_power_of_treating_one_eye()
    {
        Covariates eyes = new Covariates(new Table().With("yes", [1.0]).With("no", [0.0])).WithOrganCovariate("treated", "yes", "no");
        ShouldBeConfirmed(new RegressionStudy(new("treated"), [-1, 0.4], [0.4], 300, eyes) { LoneShare = 0.5 }, 3000);
    }

    [Fact]
    public void A_curve_keeps_its_totals_and_the_allocation()
    {
        StudyPlan plan = new HomogeneityStudy(new DonnerModel(), [0.2, 0.3], [0.5], [10, 20]).Plan();
        IReadOnlyList<PowerPoint> curve = plan.PowerCurve([30, 100, 100_000]);
        curve.Select(point => point.Subjects).Should().Equal(30, 100, 100_000);
        curve[1].PerGroup.Should().Equal(33, 67);
        (curve[0].Power, curve[2].Power).Should().Be((plan.Power(), 1));
        plan.Invoking(it => it.PowerCurve([1])).Should().Throw<ArgumentOutOfRangeException>();
        plan.Invoking(it => it.Power(TestKind.Gee)).Should().Throw<ModelException>().WithMessage("*GeeCovariance*");
    }

    [Fact]
    public void A_true_hypothesis_has_no_sample_size_and_a_doubtful_plan_warns()
    {
        StudyPlan plan = new HomogeneityStudy(new DonnerModel(), [0.2, 0.2], [0.5], [50, 50]).Plan();
        plan.Power().Should().BeApproximately(0.05, 1e-9);
        plan.Invoking(it => it.SampleSize()).Should().Throw<ModelException>().WithMessage("*is true*");
        plan.ToString().Should().NotContain("NaN");
        new HomogeneityStudy(new DonnerModel(), [0.2, 0.4], [1], [50, 50])
            .Plan().Warnings.Should().ContainSingle().Which.Should().Contain("edge");
        (StudyTests.Groups with { FittedModel = new IndependenceModel() })
            .Plan().Warnings.Should().ContainSingle().Which.Should().Contain("not the true");
    }

    // The approximation is allowed 0.01 beyond chance.
    private static void ShouldBeConfirmed(Study study, int replicates)
    {
        StudyPlan plan = study.Plan();
        foreach (TestSummary test in study.Run(replicates, seed: 1).Tests)
        {
            test.RejectionRate.Should().BeApproximately(plan.Power(test.Kind), 0.01 + 3 * test.MonteCarloError, test.ToString());
        }
    }
}
