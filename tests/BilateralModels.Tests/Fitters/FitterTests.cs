using BilateralModels.Data;
using BilateralModels.Fitters;
using BilateralModels.Links;
using BilateralModels.Models;
using BilateralModels.Numerics;
using BilateralModels.Regression;

namespace BilateralModels.Tests.Fitters;

public class FitterTests
{
    private static readonly BilateralRegression ByAge = new("age");

    // Ten subjects: five with no organ affected, two with one and three with both. From β = 0 and ρ = ½, a is ⅓, 1 and 5/3.
    // So Σ(a − 2π) = −4/3 and XᵀX = 10.
    private static BilateralData Ten => BilateralData.FromTotals(new Table().With("n", new double[] { 0, 0, 0, 0, 0, 1, 1, 2, 2, 2 }), "n");

    public static TheoryData<Fitter, double> FirstSteps => new()
    {
        { new QlbFitter(), 2 * (-4.0 / 3) / 10 },
        { new FastQlbFitter(), 4 * (-4.0 / 3) / 10 },
        { new FisherBoundFitter(), -4.0 / 3 / (0.5 * 10) },

        // The surrogate peaks where 2π is the mean of a, 13/15.
        { new MMFitter(), Math.Log(13.0 / 17) },
    };

    [Theory]
    [MemberData(nameof(FirstSteps))]
    public void One_step_of_a_bound_fitter_matches_the_worked_example(Fitter fitter, double beta)
    {
        RegressionFit fit = new BilateralRegression("1") { Fitter = fitter with { MaxIterations = 1 }, Start = new([0], [0.5]) }.Fit(Ten);

        // The Newton step for ρ follows, at the new rate.
        double p = 1 / (1 + Math.Exp(-beta));
        double q = 1 - p;
        (int Count, double Slope)[] cells = [(5, p / (q + p / 2)), (2, -2), (3, q / (p + q / 2))];
        fit.Coefficients[0].Estimate.Should().BeApproximately(beta, 1e-8);
        fit.Dependence[0].Estimate
            .Should().BeApproximately(0.5 + cells.Sum(c => c.Count * c.Slope) / cells.Sum(c => c.Count * c.Slope * c.Slope), 1e-8);
    }

    [Fact]
    public void One_Fisher_bound_step_under_probit_matches_the_worked_example()
    {
        // h′/(π(1 − π)) is 4/√(2π) at 0, and the bound is 4/π.
        RegressionFit fit = new BilateralRegression("1")
        {
            Link = Link.Probit,
            Fitter = new FisherBoundFitter { MaxIterations = 1 },
            Start = new([0], [0.5]),
        }.Fit(Ten);
        fit.Coefficients[0].Estimate.Should().BeApproximately(-4.0 / 3 * 4 / Math.Sqrt(2 * Math.PI) / (10 * 4 / Math.PI), 1e-12);
    }

    [Fact]
    public void One_Newton_step_matches_the_worked_example()
    {
        // The cells are ⅜, ¼ and ⅜. The score is (−4/3, 4/3), and the information is diagonal: 10/3 and 40/3.
        RegressionFit fit = new BilateralRegression("1") { Fitter = new NewtonFitter { MaxIterations = 1 }, Start = new([0], [0.5]) }
            .Fit(Ten);
        fit.Coefficients[0].Estimate.Should().BeApproximately(-0.4, 1e-12);
        fit.Dependence[0].Estimate.Should().BeApproximately(0.6, 1e-12);
    }

    [Fact]
    public void Traces_never_fall_from_the_start_that_breaks_the_published_step()
    {
        foreach (BoundFitter fitter in ReferenceCase.BoundFitters(ByAge)
            .SelectMany(plain => new[] { plain, plain with { Accelerate = true } }))
        {
            var heard = new Listener();
            RegressionFit fit = (ByAge with { Fitter = fitter with { AllowHandover = false }, Start = new([0, 0], [0.3]) })
                .Fit(ReferenceCase.Blindness, heard);

            // The progress reports hold each point's own value, so they may differ by the rounding of a sum and no more.
            heard.Reports.Zip(heard.Reports.Skip(1), (a, b) => b.LogLikelihood - a.LogLikelihood).Min().Should().BeGreaterThan(-1e-11);
            fit.Convergence.Trace.Should().BeInAscendingOrder().And.HaveCount(fit.Convergence.Iterations + 1);
            fit.Convergence.Trace[^1].Should().BeApproximately(-767.473211, 1e-6);
            fit.Convergence.Should().Match<Convergence>(c => c.Converged && c.Handover == HandoverReason.None && c.Fitter == fitter.Name);
        }
    }

    [Fact]
    public void Acceleration_takes_a_fifth_of_the_passes_on_the_blindness_survey()
    {
        foreach (BoundFitter fitter in ReferenceCase.BoundFitters(ByAge).Where(fitter => fitter is not MMFitter))
        {
            int Passes(bool accelerate) =>
                (ByAge with { Fitter = fitter with { Accelerate = accelerate } }).Fit(ReferenceCase.Blindness).Convergence.Passes;
            (5 * Passes(true)).Should().BeLessThanOrEqualTo(Passes(false), fitter.Name);
        }
    }

    [Fact]
    public void A_hand_over_is_recorded_and_can_be_forbidden()
    {
        BilateralData rare = BilateralData.FromCounts(ReferenceCase.Read("hard/rare"), "none", "one", "both");
        var edge = new BilateralRegression("x") { Fitter = new QlbFitter() };
        var slow = new BilateralRegression("dose") { Fitter = new QlbFitter() };

        edge.Fit(ReferenceCase.Hard("no-bilateral")).Convergence.Handover.Should().Be(HandoverReason.Edge);
        slow.Fit(rare).Convergence.Handover.Should().Be(HandoverReason.RareOutcomes);
        (edge with { Fitter = new QlbFitter { AllowHandover = false } }).Fit(ReferenceCase.Hard("no-bilateral")).Convergence.Reason
            .Should().Be(StopReason.Edge);
        (slow with { Fitter = new QlbFitter { AllowHandover = false, MaxIterations = 2000 } }).Fit(rare).Convergence.Reason
            .Should().Be(StopReason.IterationLimit);
    }

    [Fact]
    public void A_fit_that_runs_out_of_iterations_says_so_everywhere()
    {
        RegressionFit fit = (ByAge with { Fitter = new QlbFitter { MaxIterations = 3 } }).Fit(ReferenceCase.Blindness);
        var tests = fit.Test("age");

        fit.Convergence.Should().Match<Convergence>(c => !c.Converged && c.Iterations == 3 && c.Reason == StopReason.IterationLimit);
        new object[]
        {
            fit, tests, tests.LikelihoodRatio, tests.Wald, tests.Score, fit.Ratios(), fit.Interval("age"), fit.Predict(fit.Data.Table),
        }
            .Should().AllSatisfy(result => result.ToString()!.ReplaceLineEndings(" ").Should().Contain("did not converge"));
    }

    [Fact]
    public void A_fitter_that_does_not_apply_is_refused_with_one_that_does()
    {
        static void Refused(BilateralRegression regression, string message) =>
            regression.Invoking(r => r.Fit(ReferenceCase.Eyes)).Should().Throw<ModelException>().WithMessage(message);

        Refused(ByAge with { Fitter = new QlbFitter(), Link = Link.Probit }, "QlbFitter*probit*FisherBoundFitter*");
        Refused(ByAge with { Fitter = new MMFitter(), Model = new RosnerModel() }, "MMFitter*Rosner*NewtonFitter*");
        Refused(ByAge with { Fitter = new FisherBoundFitter(), Link = Link.Log }, "*log link*NewtonFitter*");
        Refused(ByAge with { Fitter = new FastQlbFitter(), Formula = "iop" }, "*share their covariates*NewtonFitter*");
        Refused(ByAge with { Start = new([0]) }, "Start must*'age'*");
        Refused(ByAge with { Start = new([0, 0], [1.5]) }, "Start is outside*");
    }

    [Fact]
    public void A_fit_can_be_cancelled_between_steps()
    {
        using var source = new CancellationTokenSource();
        var heard = new Listener(source.Cancel);
        FluentActions.Invoking(() => ByAge.Fit(ReferenceCase.Blindness, heard, source.Token)).Should().Throw<OperationCanceledException>();
        heard.Reports.Should().ContainSingle();
    }

    [Fact]
    public void A_looser_tolerance_stops_sooner_and_within_it()
    {
        RegressionFit exact = ByAge.Fit(ReferenceCase.Blindness);
        RegressionFit loose = (ByAge with { Fitter = new NewtonFitter { Tolerance = 0.1 } }).Fit(ReferenceCase.Blindness);
        loose.Convergence.Iterations.Should().BeLessThan(exact.Convergence.Iterations);
        loose.Coefficients["age"].Estimate.Should().BeApproximately(0.0909667821, 0.1 * 0.0073);
    }

    [Fact]
    public void Results_are_identical_on_any_number_of_threads()
    {
        var random = new SeededRandom(4);
        double[] x = [.. Enumerable.Range(0, 50_001).Select(_ => random.NextNormal())];
        var data = BilateralData.FromTotals(
            new Table().With("x", x).With("n", x.Select(value => Math.Clamp(Math.Round(value + 2 * random.NextNormal()), 0, 2))), "n");
        string Fit(int threads) => new BilateralRegression("x") { MaxThreads = threads }.Fit(data).ToJson();

        new[] { Fit(2), Fit(7) }.Should().AllBe(Fit(1));
    }

    private sealed class Listener(Action? then = null) : IProgress<FitProgress>
    {
        public List<FitProgress> Reports { get; } = [];

        public void Report(FitProgress value)
        {
            Reports.Add(value);
            then?.Invoke();
        }
    }
}
