using BilateralModels.Bayes;
using BilateralModels.Data;
using BilateralModels.Links;
using BilateralModels.Models;
using BilateralModels.Regression;

namespace BilateralModels.Tests.Bayes;

/// <summary>Running the sampler, and what is worked out from its draws.</summary>
public class PosteriorTests
{
    private static readonly BilateralData Pilot = BilateralData.FromCounts(ReferenceCase.Read("pilot"), "none", "one", "both");
    private static readonly Table Eyes = ReferenceCase.Read("clinic-eyes");
    private static readonly Posterior Clinic = new BayesianRegression("age + treated + offset(iop / 50)").Sample(ReferenceCase.Eyes, 400);

    [Fact]
    public void A_seed_gives_the_same_draws_on_any_number_of_threads()
    {
        var peaks = BilateralData.FromCounts(ReferenceCase.Read("hard/two-peaks"), "none", "one", "both");
        var regression = new BayesianRegression("arm") { Model = new RosnerModel() };
        IReadOnlyList<double> Draws(int threads, long seed) =>
            (regression with { MaxThreads = threads }).Sample(peaks, 400, seed).Dependence[0].Draws;

        Draws(1, 7).Should().Equal(Draws(2, 7)).And.Equal(Draws(16, 7)).And.NotIntersectWith(Draws(1, 8));
        Draws(1, 7).Chunk(100).Select(chain => chain[^1]).Should().HaveCount(4).And.OnlyHaveUniqueItems();
    }

    [Fact]
    public void Progress_rises_from_0_to_1()
    {
        List<double> heard = [];
        new BayesianRegression("dose").Sample(Pilot, 400, progress: new Listener(heard.Add));

        heard.Should().BeInAscendingOrder().And.StartWith(0).And.EndWith(1).And.HaveCountGreaterThan(20);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.5)]
    public void Cancellation_stops_the_warm_up_and_the_chains(double at)
    {
        using var source = new CancellationTokenSource();
        double last = -1;
        var listener = new Listener(share => ((last = share) >= at ? source : null)?.Cancel());

        new BayesianRegression("dose").Invoking(own => own.Sample(Pilot, 400, 1, listener, source.Token))
            .Should().Throw<OperationCanceledException>();
        last.Should().BeInRange(at, at + 0.05);
        Clinic.Invoking(own => own.Standardize("treated", cancellationToken: source.Token)).Should().Throw<OperationCanceledException>();
    }

    [Fact]
    public void With_many_subjects_the_posterior_is_the_likelihood()
    {
        const string Formula = "age + iop + treated";
        RegressionFit fit = new BilateralRegression(Formula) { DependenceBy = "sex" }.Fit(ReferenceCase.Eyes);
        Posterior posterior = new BayesianRegression(Formula) { DependenceBy = "sex" }.Sample(ReferenceCase.Eyes, 2000);

        posterior.Warnings.Should().Equal(fit.Warnings);
        foreach (var (drawn, fitted) in posterior.Coefficients.Concat(posterior.Dependence).Zip(fit.Coefficients.Concat(fit.Dependence)))
        {
            drawn.Name.Should().Be(fitted.Name);
            drawn.Mean.Should().BeApproximately(fitted.Estimate, fitted.StandardError / 2);
            drawn.StandardDeviation.Should().BeApproximately(fitted.StandardError, fitted.StandardError / 5);
        }
    }

    [Fact]
    public void The_default_priors_follow_a_column_into_other_units()
    {
        var moved = BilateralData.FromCounts(Pilot.Table.With("dose", row => 1e9 + 1e6 * row["dose"]), "none", "one", "both");
        PosteriorEstimate slope = new BayesianRegression("dose").Sample(moved).Coefficients["dose"];

        (1e6 * slope.Mean).Should().BeApproximately(1.6976932, 4.5e6 * slope.MonteCarloError);
    }

    [Fact]
    public void Rates_differences_and_ratios_are_worked_out_draw_by_draw()
    {
        PosteriorRates standard = Clinic.Standardize("treated");
        PosteriorRates compared = Clinic.Compare(
            Table.From([new { age = 60, treated = "no", iop = 15 }, new { age = 70, treated = "yes", iop = 20 }]));
        Table seen = Eyes.Where(row => !row.IsMissing("progressed") && !row.IsMissing("iop") && !row.IsMissing("age"));
        foreach (int i in new[] { 0, 123, 399 })
        {
            double[] b = [.. Clinic.Coefficients.Select(item => item.Draws[i])];
            double Rate(double age, int treated, double iop) => 1 / (1 + Math.Exp(-b[0] - b[1] * age - b[2] * treated - iop / 50));
            double Mean(int treated) => seen.Numbers("age").Zip(seen.Numbers("iop"), (age, iop) => Rate(age, treated, iop)).Average();
            void Check(PosteriorRates rates, double first, double second) =>
                rates.Rates.Concat(rates.Differences).Concat(rates.Ratios).Select(item => item.Draws[i])
                    .Should().Equal([first, second, second - first, second / first], (x, y) => Math.Abs(x - y) < 1e-12);

            Check(standard, Mean(0), Mean(1));
            Check(compared, Rate(60, 0, 15), Rate(70, 1, 20));
            Clinic.Ratios()["treated[yes]"].Draws[i].Should().Be(Math.Exp(b[2]));
            Clinic.Estimate([("age", 10), ("treated[yes]", -1)]).Draws[i].Should().BeApproximately(10 * b[1] - b[2], 1e-12);
            Clinic.EstimateRatio([("age", 10)]).Draws[i].Should().BeApproximately(Math.Exp(10 * b[1]), 1e-12);
        }

        standard.Rates[1].ToString().Should().Contain("Standardised rate at treated = yes");
        Clinic.Ratios()["age"].ToString().Should().Contain("Odds ratio for age");
        Clinic.EstimateRatio([("(Intercept)", 1)]).Warnings.Should().ContainMatch("*not a ratio*");
        Clinic.Standardize("treated", by: "sex").Differences.Select(item => item.Name)
            .Should().Equal("yes (female) - no (female)", "yes (male) - no (male)");
    }

    [Fact]
    public void A_rate_that_is_unknown_or_beyond_the_link_says_so()
    {
        PosteriorList rates = new BayesianRegression("dose") { Link = Link.Identity }.Sample(Pilot, 400)
            .Predict(new Table().With("dose", [0.5, 9, double.NaN]));

        rates[0].Warnings.Should().NotContainMatch("*outside 0 to 1*");
        rates[1].Warnings.Should().ContainMatch("*outside 0 to 1*");
        rates[1].Draws.Should().OnlyContain(rate => rate >= 0 && rate <= 1);
        new[] { rates[2].Mean, rates[2].Lower, rates[2].RHat, rates[2].ChanceAbove(0.5) }.Should().OnlyContain(x => double.IsNaN(x));
    }

    [Fact]
    public void The_draws_are_a_table_of_equally_long_chains()
    {
        Posterior posterior = new BayesianRegression("dose") { Chains = 3 }.Sample(Pilot, draws: 100);

        posterior.Draws.ColumnNames.Should().Equal(".chain", ".iteration", "(Intercept)", "dose", "rho");
        posterior.Draws.Numbers("rho").Should().HaveCount(102).And.Equal(posterior.Dependence[0].Draws);
        (posterior.Draws.Numbers(".chain")[34], posterior.Draws.Numbers(".iteration")[34]).Should().Be((2, 1));
    }

    [Fact]
    public void What_cannot_be_sampled_is_refused_with_the_remedy()
    {
        var dose = new BayesianRegression("dose");
        void Refuses(BayesianRegression regression, BilateralData data, string message) =>
            regression.Invoking(own => own.Sample(data)).Should().Throw<ModelException>().WithMessage(message);

        Refuses(new("age"), ReferenceCase.Eyes.WithSurveyDesign(cluster: "site"), "*survey design*GeeRegression*");
        Refuses(new("iop") { Model = new DallalModel() }, ReferenceCase.Eyes, "*'iop' differs*");
        Refuses(new("dose + I(2 * dose)"), Pilot, "*collinear*");
        Refuses(dose with { Priors = [new("rho", 0, 1)] }, Pilot, "*no such parameter*'atanh(rho)'*");
        Refuses(dose with { Priors = [new("dose", 0, 1), new("Dose", 0, 2)] }, Pilot, "*two priors*");
        Refuses(dose with { DependenceBy = "dose", DependenceFormula = "dose" }, Pilot, "*Keep one*");
        Refuses(new("0 + dose") { Link = Link.Identity }, Pilot, "*No coefficients*");
        new Func<object>[]
        {
            () => dose.Sample(Pilot, draws: 10), () => dose with { Chains = 0 }, () => new NormalPrior("dose", 0, 0),
            () => new NormalPrior("dose", double.NaN, 1), () => Clinic.Coefficients[0].Quantile(95),
        }.Should().AllSatisfy(call => call.Should().Throw<ArgumentOutOfRangeException>());
    }

    private sealed class Listener(Action<double> hear) : IProgress<double>
    {
        public void Report(double value) => hear(value);
    }
}
