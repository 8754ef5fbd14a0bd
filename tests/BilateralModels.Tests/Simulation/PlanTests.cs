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

        // A correlation of 0.5 in each group raises the variance by half.
        new HomogeneityStudy(new DonnerModel(), [0.2, 0.3], [0.5, 0.5], [1, 1])
            .Plan().SampleSize(0.9, TestKind.Wald).PerGroup.Should().Equal(292, 292);
    }

    [Fact]
    public void An_unequal_allocation_needs_the_size_that_exact_binomial_sums_give()
    {
        static double Exact(int n, int m) => Enumerable.Range(0, n + 1).Sum(x => Binomial.PMF(0.2, n, x) * Enumerable.Range(0, m + 1)
            .Where(y => Math.Pow(1.0 * x / n - 1.0 * y / m, 2) > 3.841459 * (x * (n - x) / Math.Pow(n, 3) + y * (m - y) / Math.Pow(m, 3)))
            .Sum(y => Binomial.PMF(0.3, m, y)));
        PowerPoint size = new HomogeneityStudy(new IndependenceModel(), [0.2, 0.3], [], [1, 3]).Plan().SampleSize(0.9, TestKind.Wald);
        Exact(2 * size.PerGroup[0], 2 * size.PerGroup[1]).Should().BeApproximately(0.9, 0.003);

        // The textbook gives the first group 10.5074 (0.16 + 0.21 / 3) / 0.1² = 241.7 organs, which are too few.
        Exact(242, 726).Should().BeLessThan(0.895);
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

    // The powers are simulated ones. The noncentral chi-square gives 0.804 and 0.889.
    [Theory]
    [InlineData(100, 300, 0.840)]
    [InlineData(300, 100, 0.868)]
    public void Unequal_groups_have_their_simulated_power(int first, int second, double power)
    {
        StudyPlan plan = new HomogeneityStudy(new DonnerModel(), [0.1, 0.2], [0.4], [first, second]).Plan();
        plan.Power(TestKind.Score).Should().BeApproximately(power, 0.003);
        plan.Warnings.Should().BeEmpty();

        var arms = new Covariates(new Table().With("arm", ["a", first > second ? "a" : "b", first > second ? "a" : "b", "b"]));
        new RegressionStudy(new("arm"), [Math.Log(1 / 9.0), Math.Log(9 / 4.0)], [0.4], 400, arms)
            .Plan().Power(TestKind.Score).Should().BeApproximately(power, 0.003);
    }

    [Theory]
    [InlineData(0, new[] { 0.1, 0.18 }, new[] { 2.5 }, new[] { 600, 150 }, 0)]
    [InlineData(1, new[] { 0.9, 0.8, 0.82 }, new[] { 0.2, 0.5, 0.4 }, new[] { 250, 750, 250 }, 0)]
    [InlineData(2, new[] { 0.1, 0.18 }, new[] { 0.5 }, new[] { 180, 720 }, 0.25)]
    [InlineData(3, new[] { 0.1, 0.2 }, new[] { 6.0 }, new[] { 120, 360 }, 0)]
    [InlineData(4, new[] { 0.1, 0.18 }, new double[0], new[] { 100, 400 }, 0)]
    public void Simulation_confirms_the_power_of_unequal_groups(int index, double[] rates, double[] dependence, int[] sizes, double lone)
    {
        IBilateralModel[] models = [new RosnerModel(), new DonnerModel(), new DallalModel(), new OddsRatioModel(), new IndependenceModel()];
        var study = new HomogeneityStudy(models[index], rates, dependence, sizes) { LoneShare = lone };
        study.Plan().Warnings.Should().BeEmpty();
        ShouldBeConfirmed(study, index == 3 ? 4000 : 30_000);
    }

    [Fact]
    public void Simulation_confirms_the_power_of_a_rare_exposure() => ShouldBeConfirmed(
        new RegressionStudy(new("x"), [-0.5, 0.9], [0.4], 750, new Covariates().Bernoulli("x", 0.04)), 6000);

    [Fact]
    public void Few_events_are_warned_of_at_the_sizes_that_have_them()
    {
        StudyPlan plan = new HomogeneityStudy(new DonnerModel(), [0.1, 0.2], [0.4], [20, 30]).Plan();
        plan.Warnings.Should().ContainSingle().Which.Should().StartWith("At 50 subjects").And.Contain("too few");
        plan.PowerCurve([100, 600]).Select(point => point.Note is null).Should().Equal(false, true);
        plan.SampleSize(0.3).ToString().Should().Contain("too few");

        // 400 subjects have events enough, but only 3 of them are expected to have one organ affected.
        new HomogeneityStudy(new DonnerModel(), [0.3, 0.4], [0.985], [200, 200])
            .Plan().Warnings.Should().ContainSingle().Which.Should().Contain("none, one or both");
        new HomogeneityStudy(new DonnerModel(), [0.05, 0.4], [0.4], [100, 100]).Plan().Warnings.Should().BeEmpty("the power is 1");
    }

    [Fact]
    public void A_plan_can_be_cancelled_and_outlives_its_token()
    {
        Study[] studies = [StudyTests.Groups, new RegressionStudy(new("x"), [-1, 0.5], [0.4], 100, new(new Table().With("x", [0.0, 1])))];
        using var stop = new CancellationTokenSource();
        StudyPlan[] plans = [.. studies.Select(study => study.Plan(stop.Token))];
        stop.Cancel();
        foreach ((Study study, StudyPlan plan) in studies.Zip(plans))
        {
            study.Invoking(it => it.Plan(stop.Token)).Should().Throw<OperationCanceledException>();
            plan.ToString().Should().Be(study.Plan().ToString());
        }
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
