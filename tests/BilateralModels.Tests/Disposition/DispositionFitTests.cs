using System.Text.Json.Nodes;
using BilateralModels.Data;
using BilateralModels.Disposition;
using BilateralModels.Fitters;
using BilateralModels.HypothesisTests;
using BilateralModels.Models;
using BilateralModels.Regression;

namespace BilateralModels.Tests.Disposition;

public class DispositionFitTests
{
    private static readonly DispositionRegression Plain = new("smoking + age");
    private static readonly DispositionRegression Bare = new("1");
    private static readonly ClusterData Sample = Families.Of(Families.Sample, "generation");

    public static TheoryData<int> Cases => Fixtures.Indexes("disposition");

    [Theory]
    [MemberData(nameof(Cases))]
    public void Agrees_with_the_reference(int index)
    {
        JsonNode given = Fixtures.Cases("disposition")[index]!;
        JsonNode expected = given["expected"]!;
        DispositionFit fit = new DispositionRegression((string)given["formula"]!)
        {
            Form = Enum.Parse<DispositionForm>((string)given["form"]!, ignoreCase: true),
            ClusterFormula = (string?)given["clusterFormula"],
            SubgroupFormula = (string?)given["subgroupFormula"],
        }.Fit(Families.Of(Table.Read(Fixtures.PathOf((string)given["file"]!)), "generation"));

        fit.Convergence.Converged.Should().BeTrue();
        fit.Warnings.Should().BeEmpty();
        fit.LogLikelihood.ShouldAgreeWith(expected["logLikelihood"]);
        fit.Coefficients.Select(item => item.Name).Should().Equal(expected["coefficients"]!.AsObject().Select(pair => pair.Key));
        foreach ((string name, JsonNode? value) in expected["coefficients"]!.AsObject())
        {
            fit.Coefficients[name].Estimate.ShouldAgreeWith(value!["estimate"], standardError: value["standardError"]);
            fit.Coefficients[name].StandardError.ShouldAgreeWith(value["standardError"]);
        }

        TestSet tests = fit.TestAggregation();
        tests.Score.DegreesOfFreedom.Should().Be((int)expected["aggregation"]!["df"]!);
        tests.LikelihoodRatio.Statistic.ShouldAgreeWith(expected["aggregation"]!["lr"]);
        tests.Wald.Statistic.ShouldAgreeWith(expected["aggregation"]!["wald"]);
    }

    [Theory]
    [InlineData("1", 40, 13, 17)]
    [InlineData("", 20, 35, 4)]
    public void With_pairs_the_disposition_is_Dallals_gamma(string formula, int none, int one, int both)
    {
        Table pairs = Families.Counted((none, 2, 0), (one, 2, 1), (both, 2, 2));
        DispositionFit fit = new DispositionRegression(formula).Fit(Families.Of(pairs));
        RegressionFit dallal = new BilateralRegression("1") { Model = new DallalModel() }
            .Fit(BilateralData.FromOrgans(pairs, "family", "affected"));

        fit.Predict(pairs)[0].Disposition.Should().BeApproximately(2.0 * both / (one + 2 * both), 1e-7)
            .And.BeApproximately(dallal.Dependence[0].Estimate, 1e-7);
        fit.LogLikelihood.Should().BeApproximately(dallal.LogLikelihood - one * Math.Log(2), 1e-9);

        // For pairs the score test of independence is Pearson's test of Hardy-Weinberg proportions.
        double n = none + one + both;
        double rate = (one + 2 * both) / (2 * n);
        fit.TestAggregation().Score.Statistic.Should().BeApproximately(n * Math.Pow(1 - one / (2 * n * rate * (1 - rate)), 2), 1e-5);
    }

    [Fact]
    public void Clusters_of_2000_do_not_underflow()
    {
        DispositionFit fit = Bare.Fit(Families.Of(Families.Counted((5, 2000, 0), (10, 2000, 1000))));

        fit.Convergence.Should().Match<Convergence>(end => end.Converged && !end.OnBoundary);
        fit.LogLikelihood.Should().BeApproximately(5 * Math.Log(1 / 3.0) + 10 * Math.Log(2 / 3.0) - 20000 * Math.Log(2), 1e-8);
        fit.RelativeDispositions[0].Estimate.Should().BeApproximately(2 / 3.0, 1e-7);
        fit.RelativeDispositions[0].StandardError.Should().BeApproximately(Math.Sqrt(2 / 9.0 / 15), 1e-7);
        TestSet tests = fit.TestAggregation();
        double independent = 10000 * Math.Log(1 / 3.0) + 20000 * Math.Log(2 / 3.0);
        tests.LikelihoodRatio.Statistic.Should().BeApproximately(2 * (fit.LogLikelihood - independent), 1e-7);
        tests.Score.PValue.Should().BeLessThan(1e-100);
        tests.Score.Note.Should().Contain("not reliable");
    }

    [Fact]
    public void One_large_cluster_forbids_negative_aggregation()
    {
        DispositionFit fit = Bare.Fit(Families.Of(Families.Counted((1, 2000, 600), (10, 3, 0), (30, 3, 1))));

        fit.Convergence.Should().Match<Convergence>(end => end.Converged && end.OnBoundary);
        fit.Coefficients["excess:(Intercept)"].Estimate.Should().Be(0);
        fit.Coefficients[0].Estimate.Should().BeApproximately(Math.Log(630.0 / 1490), 1e-7);
        fit.TestAggregation().Wald.IsAvailable.Should().BeFalse();
        fit.ToString().Should().Contain("boundary").And.NotContain("NaN");
    }

    [Fact]
    public void Negative_aggregation_stops_where_no_chance_is_left_of_none_affected()
    {
        // On that edge a pair has one or two affected, and the chance of two is δ/(2 − δ).
        Table pairs = Families.Counted((30, 2, 1), (10, 2, 2));
        DispositionFit fit = Bare.Fit(Families.Of(pairs));

        fit.Convergence.Should().Match<Convergence>(end => end.Converged && end.OnBoundary);
        fit.Predict(pairs)[0].Disposition.Should().BeApproximately(0.4, 1e-7);
        fit.RelativeDispositions[0].Estimate.Should().BeApproximately(1 / (1 - 0.6 * 0.6), 1e-7);
        fit.PredictGivenRelatives(Families.Of(pairs))[0].Risk.Estimate.Should().BeApproximately(1, 1e-7);
        Action beyond = () => fit.Test(new Hypothesis(new double[,] { { 1, 0 }, { 0, 1 } }, [0.5, -3]));
        beyond.Should().Throw<ModelException>().WithMessage("*impossible*");
    }

    [Theory]
    [InlineData(1, 1940)]
    [InlineData(-1, 2000)]
    [InlineData(1e7, 0)]
    public void The_units_of_a_covariate_do_not_matter(double scale, double shift)
    {
        DispositionFit usual = Plain.Fit(Sample);
        DispositionFit fit = Plain.Fit(Families.Of(Families.Sample.With("age", row => shift + scale * row["age"])));

        fit.LogLikelihood.Should().BeApproximately(usual.LogLikelihood, 1e-8);
        (fit.Coefficients["age"].Estimate * scale).Should().BeApproximately(usual.Coefficients["age"].Estimate, 1e-9);
        fit.RelativeDispositions[0].Lower.Should().BeApproximately(usual.RelativeDispositions[0].Lower, 1e-6);
        fit.TestAggregation().Score.Statistic.Should().BeApproximately(usual.TestAggregation().Score.Statistic, 1e-4);
    }

    [Fact]
    public void A_risk_factor_too_strong_for_the_Weibull_form_is_a_failure()
    {
        Table table = Families.Sample.With("gene", row => row["family"] % (row["affected"] == 1 ? 2 : 17) == 0 ? 1 : 0);
        DispositionFit fit = new DispositionRegression("age + gene") { Form = DispositionForm.Weibull }.Fit(Families.Of(table));

        fit.Convergence.Reason.Should().Be(StopReason.Flat);
        fit.Coefficients["gene"]
            .Should().Match<Parameter>(gene => gene.Estimate == double.NegativeInfinity && double.IsInfinity(gene.StandardError));
        fit.Coefficients["age"].StandardError.Should().BeLessThan(1);
        fit.ToString().Should().Contain("NOT CONVERGED").And.Contain("'gene' goes to infinity").And.NotContain("NaN");
        TestSet tests = fit.TestAggregation();
        new[] { tests.LikelihoodRatio, tests.Wald, tests.Score }.Should().OnlyContain(test => test.Note!.Contains("did not converge"));
    }

    [Fact]
    public void Separation_is_named_and_leaves_the_fit_of_the_other_members()
    {
        Table table = Families.Sample.With("immune", row => row["affected"] == 0 && row["age"] > 70 ? 1 : 0);
        DispositionFit fit = new DispositionRegression("smoking + immune").Fit(Families.Of(table));
        DispositionFit rest = new DispositionRegression("smoking").Fit(Families.Of(table.Where(row => row["immune"] == 0)));

        fit.Convergence.Separated.Should().Equal("immune");
        fit.Coefficients["immune"].Estimate.Should().Be(double.NegativeInfinity);
        fit.LogLikelihood.Should().BeApproximately(rest.LogLikelihood, 1e-7);
        fit.Coefficients["smoking"].StandardError.Should().BeApproximately(rest.Coefficients["smoking"].StandardError, 1e-7);
        fit.Test("immune").Wald.IsAvailable.Should().BeFalse();
    }

    [Fact]
    public void Clusters_of_one_say_nothing_of_aggregation()
    {
        DispositionFit fit = Bare.Fit(Families.Of(Families.Counted((50, 1, 0), (20, 1, 1))));

        fit.Convergence.Reason.Should().Be(StopReason.Flat);
        fit.Covariance[1, 1].Should().Be(double.PositiveInfinity);
        fit.TestAggregation().Warnings
            .Should().Contain(warning => warning.StartsWith("No cluster has two members", StringComparison.Ordinal));
    }

    [Fact]
    public void Tests_of_terms_and_profile_limits_match_refits()
    {
        DispositionRegression regression = Plain with { ClusterFormula = "region", SubgroupFormula = "generation" };
        DispositionFit fit = regression.Fit(Sample);
        double Ratio(DispositionRegression smaller, Table table) =>
            2 * (fit.LogLikelihood - smaller.Fit(Families.Of(table, "generation")).LogLikelihood);

        fit.Test("region").LikelihoodRatio.Statistic.Should()
            .BeApproximately(Ratio(regression with { ClusterFormula = null }, Families.Sample), 1e-7);
        fit.Test("generation", "age").LikelihoodRatio.Statistic.Should()
            .BeApproximately(Ratio(regression with { SubgroupFormula = null, Formula = "smoking" }, Families.Sample), 1e-7);
        fit.Test("excess:generation").Wald.Statistic
            .Should().BeApproximately(Math.Pow(fit.Coefficients["excess:generation[siblings]"].Z, 2), 1e-7);
        fit.Test("excess:(Intercept)").Score.DegreesOfFreedom.Should().Be(1);
        double limit = fit.Interval("smoking").Upper;
        Ratio(regression with { Formula = "age + offset(fixed)" }, Families.Sample.With("fixed", row => limit * row["smoking"]))
            .Should().BeApproximately(3.841458821, 1e-6);
        fit.Invoking(f => f.Test("smokng")).Should().Throw<ModelException>().WithMessage("*'smoking'*");
    }

    [Fact]
    public void A_Weibull_profile_limit_is_infinite_where_the_plateau_is_not_rejected()
    {
        Table table = Families.Sample.Where(row => row["family"] <= 150);
        DispositionRegression weibull = Plain with { Form = DispositionForm.Weibull };
        DispositionFit fit = weibull.Fit(Families.Of(table));
        DispositionFit plateau = (weibull with { Formula = "age + offset(sunk)" })
            .Fit(Families.Of(table.With("sunk", row => -50 * row["smoking"])));

        (2 * (fit.LogLikelihood - plateau.LogLikelihood)).Should().BeInRange(0.001, 3.84);
        fit.Interval("smoking").Should().Match<Interval>(limits => double.IsNegativeInfinity(limits.Lower) && limits.Note == null);
    }

    [Fact]
    public void The_summary_has_what_a_paper_reports()
    {
        DispositionFit fit = (Plain with { Form = DispositionForm.Weibull, ClusterFormula = "region", SubgroupFormula = "meansibage" })
            .Fit(Sample);

        fit.Aic.Should().Be(16 - 2 * fit.LogLikelihood);
        fit.Bic.Should().Be(8 * Math.Log(900) - 2 * fit.LogLikelihood);
        fit.ToString().Should().ContainAll(
            "excess:region", "cluster (region = 1)", "subgroup, median", "AIC",
            "Likelihood ratio", "Wald", "Score", "negative coefficient");
    }

    [Fact]
    public void A_fit_can_be_limited_watched_and_cancelled()
    {
        (Plain with { Fitter = new NewtonFitter { MaxIterations = 1 } }).Fit(Sample).Convergence.Reason
            .Should().Be(StopReason.IterationLimit);
        using var source = new CancellationTokenSource();
        Plain.Invoking(regression => regression.Fit(Sample, new Canceller(source), source.Token))
            .Should().Throw<OperationCanceledException>();
    }

    private sealed class Canceller(CancellationTokenSource source) : IProgress<FitProgress>
    {
        public void Report(FitProgress value) => source.Cancel();
    }
}
