using System.Globalization;
using BilateralModels.Fitters;
using BilateralModels.Gee;
using BilateralModels.Groups;
using BilateralModels.HypothesisTests;
using BilateralModels.Models;
using BilateralModels.Regression;
using BilateralModels.Simulation;

namespace BilateralModels.Tests.Simulation;

public class StudyTests
{
    internal static HomogeneityStudy Groups { get; } = new(new RosnerModel(), rates: [0.25, 0.35], dependence: [1.5], subjects: [60, 60]);

    internal static RegressionStudy Slope { get; } =
        new(new("x + arm"), [-1, 0.5, 0.3], [0.4], 80, new Covariates().Normal("x").Bernoulli("arm"))
        {
            Terms = ["x"],
            LoneShare = 0.2,
        };

    [Fact]
    public void A_subset_of_the_published_rows_is_reproduced()
    {
        // The rows in the errata all have the rates 0.5 and 0.6 with a first γ of 0.4 or 0.5.
        static bool NearErrata(string line) => line.Contains("0.5 0.6,0.4") || line.Contains("0.5 0.6,0.5");
        IEnumerable<string> lines = File.ReadLines(Fixtures.PathOf("reference/published-rates.csv")).Skip(1);
        foreach (string line in lines.Where((line, row) => row % 14 == 0 && !NearErrata(line)))
        {
            string[] cells = line.Split(',');
            double[] Numbers(int column) => [.. cells[column].Split(' ').Select(text => double.Parse(text, CultureInfo.InvariantCulture))];
            StudyResult result = new HomogeneityStudy(
                cells[0] == "rosner" ? new RosnerModel() : new DallalModel(),
                Numbers(3),
                cells[1] == "common" ? Numbers(4)[..1] : Numbers(4),
                [.. Numbers(3).Select(_ => (int)Numbers(2)[0])]).Run(10_000, seed: 1);
            double score = Numbers(8)[0];
            result.Score.RejectionRate
                .Should().BeApproximately(score, 4 * Math.Sqrt(score * (1 - score) * (1e-4 + 1 / Numbers(5)[0])), line);
            result.LikelihoodRatio.RejectionRate.Should().BeApproximately(Numbers(6)[0], 0.02, line);
            result.Wald.RejectionRate.Should().BeApproximately(Numbers(7)[0], 0.02, line);
        }
    }

    [Theory]
    [InlineData(30, 0.25)]
    [InlineData(50, 0.37)]
    [InlineData(70, 0.49)]
    public void The_corrected_powers_of_the_errata_are_reproduced(int subjects, double power) =>
        new HomogeneityStudy(new DallalModel(), [0.5, 0.6], [0.4, 0.5], [subjects, subjects]).Run(20_000, seed: 1)
            .LikelihoodRatio.RejectionRate.Should().BeApproximately(power, 0.02);

    [Fact]
    public void The_published_estimates_of_the_correlation_are_reproduced()
    {
        // Table 1 of the logistic regression paper, at n = 200 and ρ = 0.5.
        StudyResult result = new RegressionStudy(new("x"), [-1, 2], [0.5], 200, new Covariates().Normal("x", 0.4, 0.15).HeldFixed(1))
            .Run(4000, seed: 1);
        ParameterSummary rho = result.Parameters[2];
        foreach ((MonteCarloValue ours, double published) in new[] { (rho.Bias, -0.0045), (rho.MeanSquaredError, 0.0040),
            (rho.Coverage, 0.9473) })
        {
            ours.Value.Should().BeApproximately(published, 4 * Math.Sqrt(1.4) * ours.MonteCarloError);
        }

        rho.IntervalWidth.Value.Should().BeApproximately(0.2445, 0.002);
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(1, 0.3)]
    [InlineData(2, 0)]
    [InlineData(3, 0.3)]
    public void A_group_study_summarises_the_public_fits_of_its_own_tables(int model, double loneShare)
    {
        HomogeneityStudy study = model switch
        {
            0 => new(new RosnerModel(), [0.1, 0.3, 0.5], [1.5], [6, 8, 7]),
            1 => new(new DonnerModel(), [0.2, 0.6], [0.2, 0.7], [12, 9]),
            2 => new(new DallalModel(), [0.5, 0.6], [0.4], [8, 8]),
            _ => new(new OddsRatioModel(), [0.3, 0.5], [3], [25, 25]),
        };
        study = study with { LoneShare = loneShare, Alpha = 0.1, Level = 0.8 };
        GroupFit[] fits = [.. Enumerable.Range(0, 200).Select(i => study.Draw(7, i).Fit(study.Model, study.Scope))];
        StudyResult result = study.Run(200, seed: 7);
        result.OnBoundary.Should().Be(fits.Count(fit => fit.Convergence.OnBoundary));
        (result.RosnerType is null).Should().Be(loneShare > 0);
        ShouldCount(result, [.. fits.Select(fit => (All: fit.TestHomogeneity(), Tests.Groups.Tables.AsPublished(fit).Wald))
            .Select(tests => new[] { tests.All.LikelihoodRatio, tests.Wald, tests.All.Score, tests.All.RosnerType! })]);
        ShouldAverage(result, [.. fits.Select(fit => Tests.Groups.Tables.AsPublished(fit).Rates.Concat(fit.Dependence).ToArray())]);
    }

    [Fact]
    public void A_regression_study_summarises_the_public_fits_of_its_own_data()
    {
        RegressionStudy study = Slope with { Alpha = 0.1, Level = 0.8, GeeCovariance = CovarianceKind.ModelBased };
        RegressionFit[] fits = [.. Enumerable.Range(0, 200).Select(i => study.Regression.Fit(study.Draw(7, i)))];
        StudyResult result = study.Run(200, seed: 7);
        ShouldCount(result, [.. fits.Select(fit => new[]
        {
            fit.Test("x").LikelihoodRatio, fit.Test("x").Wald, fit.Test("x").Score,
            new GeeRegression("x + arm").Fit(fit.Data).WithCovariance(CovarianceKind.ModelBased).Test("x"),
        })]);
        ShouldAverage(result, [.. fits.Select(fit => fit.Coefficients.Concat(fit.Dependence).ToArray())]);

        Interval[] profiles = [.. fits.Take(20).Select(fit => fit.Interval("rho", IntervalMethod.Profile, 0.8))];
        (study with { IntervalMethod = IntervalMethod.Profile }).Run(20, seed: 7).Parameters[3].IntervalWidth.Value
            .Should().BeApproximately(profiles.Average(interval => interval.Upper - interval.Lower), 1e-7);
    }

    [Fact]
    public void Ignoring_the_correlation_is_liberal_and_gee_is_not()
    {
        var study = new HomogeneityStudy(new DonnerModel(), [0.4, 0.4], [0.8], [150, 150]);
        StudyResult result = (study with { FittedModel = new IndependenceModel(), GeeCovariance = CovarianceKind.Sandwich })
            .Run(3000, seed: 1);

        // The statistic is too large by the factor 1 + ρ, so the size is P(χ² > 3.841 / 1.8).
        result.Score.RejectionRate.Should().BeApproximately(0.1440, 4 * result.Score.MonteCarloError);
        result.Gee!.RejectionRate.Should().BeApproximately(0.05, 4 * result.Gee.MonteCarloError);
        result.Score.Verdict.Should().Be(TestVerdict.Liberal);
        result.Parameters.Select(parameter => parameter.Name).Should().Equal("rate[1]", "rate[2]");
    }

    [Theory]
    [InlineData(399, TestVerdict.Conservative)]
    [InlineData(400, TestVerdict.Robust)]
    [InlineData(600, TestVerdict.Robust)]
    [InlineData(601, TestVerdict.Liberal)]
    public void Verdicts_change_at_four_and_six_percent(int rejections, TestVerdict verdict) =>
        new TestSummary(TestKind.Score, 10_000, [10_000, rejections, 0], new("", [], 0.05, 0.95, 1, true, [], [])).Verdict
            .Should().Be(verdict);

    [Fact]
    public void Only_a_true_hypothesis_gets_a_verdict()
    {
        Slope.Run(5, 1).Score.Verdict.Should().BeNull();
        (Slope with { Terms = [], Hypothesis = Hypothesis.Of([("x", 3), ("arm", -5)]) }).Run(5, 1).NullIsTrue.Should().BeTrue();
    }

    [Fact]
    public void Failures_and_separation_are_counted_and_shown()
    {
        var study = new RegressionStudy(new("x"), [-3, 0.5], [0.5], 15, new Covariates().Bernoulli("x"));
        StudyResult result = study.Run(300, seed: 1);
        int[] empty = [.. Enumerable.Range(0, 300)
            .Where(i => study.Draw(1, i).Table is var rows && rows.Numbers("left").Sum() + rows.Numbers("right").Sum() == 0)];
        empty.Should().NotBeEmpty();
        result.Failed.Should().Be(empty.Length);
        result.Tests.Should().OnlyContain(test => test.Failed == empty.Length && test.RejectionRate == test.Rejections / 300.0);
        RegressionFit[] fits = [.. Enumerable.Range(0, 300).Except(empty).Select(i => study.Regression.Fit(study.Draw(1, i)))];
        result.Separated.Should().Be(fits.Count(fit => fit.Convergence.Separated.Count > 0)).And.BePositive();
        result.Wald.Unavailable.Should().Be(fits.Count(fit => !fit.Test("x").Wald.IsAvailable));
        result.Parameters[1].Estimates.Should().Be(300 - result.Failed - result.Separated);
        result.ToString().Should().Contain($"failed in {empty.Length} of 300").And.Contain($"number {empty[0]},").And.NotContain("NaN");
    }

    [Fact]
    public void An_analysis_that_cannot_apply_is_an_error_and_not_a_rate_of_zero()
    {
        var regression = new BilateralRegression("x") { Model = new OddsRatioModel(), Fitter = new QlbFitter() };
        var study = new RegressionStudy(regression, [0, 1], [2], 50, new Covariates().Normal("x"));
        study.Invoking(it => it.Run(10, 1)).Should().Throw<ModelException>().WithMessage("*QlbFitter does not apply*");
        (Slope with { Terms = ["z"] }).Invoking(it => it.Run(10, 1)).Should().Throw<ModelException>().WithMessage("*'z'*");
    }

    [Fact]
    public void No_bit_depends_on_the_number_of_threads()
    {
        foreach ((Study study, int replicates) in new (Study, int)[]
        {
            (Groups, 40_001),
            (Groups with { LoneShare = 0.3 }, 3000),
            (Slope, 601),
        })
        {
            string[] saved =
                [.. new[] { 1, 2, 5 }.Select(threads => (study with { MaxThreads = threads }).Run(replicates, seed: 3).Serialize())];
            saved.Distinct().Should().ContainSingle();
        }

        Groups.Run(1000, seed: 3).Parameters[0].Bias.Should().NotBe(Groups.Run(1000, seed: 4).Parameters[0].Bias);
    }

    [Fact]
    public void A_run_reports_its_progress_and_can_be_stopped()
    {
        List<StudyProgress> heard = [];
        (Groups with { MaxThreads = 1 }).Run(50_000, 1, first: 7, new Listener(heard.Add));
        heard.Select(step => step.Completed).Should().BeInAscendingOrder().And.HaveCountGreaterThan(2).And.EndWith(50_000);

        using var source = new CancellationTokenSource();
        (Slope with { MaxThreads = 2 }).Invoking(it => it.Run(100_000, 1, 0, new Listener(_ => source.Cancel()), source.Token))
            .Should().Throw<OperationCanceledException>();
    }

    [Fact]
    public void A_longer_run_of_groups_allocates_no_more()
    {
        var study = new HomogeneityStudy(new DallalModel(), [0.3, 0.4], [0.5], [50, 50]) { MaxThreads = 1 };
        long Allocated(int replicates)
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            study.Run(replicates, 1);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        long brief = Allocated(20_000);
        Allocated(400_000).Should().BeLessThan(brief + 2000);
    }

    private static void ShouldCount(StudyResult result, TestResult[][] tests)
    {
        foreach ((int k, TestSummary summary) in result.Tests.Index())
        {
            summary.Rejections.Should().Be(tests.Count(all => all[k].PValue < 0.1), summary.ToString());
            summary.Unavailable.Should().Be(tests.Count(all => !all[k].IsAvailable));
        }
    }

    private static void ShouldAverage(StudyResult result, Parameter[][] fits)
    {
        static void ShouldBeMean(MonteCarloValue actual, IEnumerable<double> values)
        {
            double[] all = [.. values];
            double mean = all.Average();
            double error = Math.Sqrt(all.Sum(value => (value - mean) * (value - mean)) / (all.Length - 1) / all.Length);
            actual.Value.Should().BeApproximately(mean, 1e-6 * error);
            actual.MonteCarloError.Should().BeApproximately(error, 1e-6 * error);
        }

        result.Parameters.Should().HaveCount(fits[0].Length);
        foreach ((int j, ParameterSummary summary) in result.Parameters.Index())
        {
            Parameter[] found =
                [.. fits.Select(all => all[j]).Where(item => double.IsFinite(item.Estimate) && double.IsFinite(item.StandardError))];

            // A study's Wald limits are on the natural scale, even for an odds ratio.
            Interval[] intervals = [.. found.Where(item => item.StandardError > 0).Select(item =>
                new Parameter(item.Name, item.Estimate, item.StandardError, item.Scale with { Link = default }).Interval(0.8))];
            (summary.Estimates, summary.Intervals).Should().Be((found.Length, intervals.Length));
            ShouldBeMean(summary.Bias, found.Select(item => item.Estimate - summary.TrueValue));
            ShouldBeMean(summary.MeanSquaredError, found.Select(item => Math.Pow(item.Estimate - summary.TrueValue, 2)));
            ShouldBeMean(summary.AverageStandardError, intervals.Select(item => item.StandardError));
            ShouldBeMean(summary.IntervalWidth, intervals.Select(item => item.Upper - item.Lower));
            summary.Coverage.Value.Should()
                .Be(intervals.Average(item => item.Lower <= summary.TrueValue && summary.TrueValue <= item.Upper ? 1.0 : 0));
        }
    }

    private sealed class Listener(Action<StudyProgress> hear) : IProgress<StudyProgress>
    {
        public void Report(StudyProgress value) => hear(value);
    }
}
