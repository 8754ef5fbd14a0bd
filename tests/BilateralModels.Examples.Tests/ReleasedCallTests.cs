using BilateralModels.Data;
using BilateralModels.Disposition;
using BilateralModels.Gee;
using BilateralModels.Groups;
using BilateralModels.HypothesisTests;
using BilateralModels.Links;
using BilateralModels.Models;
using BilateralModels.Plots;
using BilateralModels.Regression;
using BilateralModels.Simulation;
using BilateralModels.Tests;

namespace BilateralModels.Examples.Tests;

/// <summary>
/// Released calls that a new overload could make ambiguous, or capture: those that leave arguments out, name them, or pass null,
/// default, new() or a collection expression. Never edit one to make it compile: give the released member OverloadResolutionPriority.
/// </summary>
public class ReleasedCallTests
{
    private static readonly Table Eyes = Table.Read(Fixtures.PathOf("data/clinic-eyes.csv"), null);
    private static readonly BilateralData Data = BilateralData.FromOrgans(Eyes, "id", "progressed", null);
    private static readonly DonnerModel Donner = new();
    private static readonly GroupTable Groups = new([new("a", 6, 2, 2), new("b", 3, 3, 4)]);

    [Fact]
    public void Calls_on_tables_and_data()
    {
        string path = Fixtures.PathOf("data/blindness.csv");
        using FileStream first = File.OpenRead(path), second = File.OpenRead(path);
        Table counts = Table.Read(path);
        Alike(counts, Table.Read(path, null), Table.Read(path, new()), Table.Read(path: path, options: default));
        Alike(Table.Read(first), Table.Read(stream: second, options: null));
        Alike(counts.With("twice", row => 2 * row["age"]), counts.With(name: "twice", values: counts.Numbers("age").Select(x => 2 * x)));
        Alike(Data, BilateralData.FromOrgans(table: Eyes, subject: "id", response: "progressed", affected: null));
        Alike(
            BilateralData.FromCounts(counts, "none", "one", "both"),
            BilateralData.FromCounts(counts, "none", "one", "both", null, null),
            BilateralData.FromCounts(counts, none: "none", one: "one", both: "both", loneAffected: null));
        Table pairs = Table.Read(Fixtures.PathOf("data/clinic-pairs.csv"));
        Alike(BilateralData.FromPairs(pairs, "left", "right"), BilateralData.FromPairs(pairs, left: "left", right: "right", null));
        Alike(GroupTable.From(Data, "sex"), GroupTable.From(data: Data, group: "sex"));
        Alike(StratifiedTable.From(Data, "site", "sex"), StratifiedTable.From(data: Data, stratum: "site", group: "sex"));
        (new ReadOptions { MissingValues = ["99"] }).MissingValues.Should().Contain("99");
    }

    [Fact]
    public void Calls_on_a_regression()
    {
        var regression = new BilateralRegression(formula: "age + sex") { DependenceBy = null, Fitter = null, Start = new(null, null) };
        RegressionFit fit = regression.Fit(Data);
        Alike(fit, regression.Fit(Data, null), regression.Fit(Data, null, default), regression.Fit(data: Data, cancellationToken: default));
        Alike(fit, fit.WithCovariance(default), fit.WithCovariance(kind: CovarianceKind.ModelBased));
        Alike(
            fit.Standardize("sex"),
            fit.Standardize("sex", null),
            fit.Standardize("sex", default),
            fit.Standardize("sex", null, 0.95),
            fit.Standardize("sex", ["female", "male"]),
            fit.Standardize("sex", level: 0.95),
            fit.Standardize(column: "sex", levels: null));
        Alike(
            fit.Interval("age"),
            fit.Interval("age", IntervalMethod.Profile),
            fit.Interval("age", IntervalMethod.Profile, 0.95),
            fit.Interval("age", level: 0.95),
            fit.Interval(name: "age", method: IntervalMethod.Profile));
        Alike(fit.Interval("age", default), fit.Coefficients["age"].Interval(), fit.Coefficients[1].Interval(level: 0.95));
        Alike(fit.Intervals(), fit.Intervals(IntervalMethod.Profile), fit.Intervals(level: 0.95));
        Alike(fit.Ratios(), fit.Ratios(default), fit.Ratios(level: 0.95));
        Alike(fit.Test("age"), fit.Test(["age"]), fit.Test(terms: "age"));
        Alike(fit.Test(Hypothesis.Of([("age", 1)])), fit.Test(hypothesis: new(new double[,] { { 0, 1, 0 } }, null)));
        Alike(fit.TestOverall().Score, fit.Test("age", "sex").Score);
        Alike(fit.TestTerms()[0].Score, fit.Test("age").Score);
        Alike(fit.Predict(Eyes), fit.Predict(Eyes, 0.95), fit.Predict(table: Eyes, level: 0.95));
        Alike(fit.Predict(Eyes, "id"), fit.Predict(Eyes, subject: "id", level: 0.95));
        Alike(fit.Diagnose(), fit.Diagnose(1), fit.Diagnose(seed: 1));
        Alike(fit.ExpectedCounts(), fit.ExpectedCounts(null), fit.ExpectedCounts(by: null));
        fit.Profile("age", [0]).Should().Equal(fit.Profile(name: "age", values: new List<double> { 0 }));

        RegressionFit apart = (regression with { Model = new IndependenceModel() }).Fit(Data);
        fit.TestAgainst(other: apart).DegreesOfFreedom.Should().Be(fit.TestIndependence().LikelihoodRatio.DegreesOfFreedom);
        Alike(RegressionFit.Rank([fit, apart]), RegressionFit.Rank([fit, apart], default), RegressionFit.Rank(fits: [fit, apart]));
        Alike(regression.Rank(Data, null, [Link.Logit]), regression.Rank(Data, links: [Link.Logit], cancellationToken: default));
        Alike(regression.Rank(Data, [Donner]), regression.Rank(Data, [Donner], null, default, default));
    }

    [Fact]
    public void Calls_on_GEE()
    {
        var regression = new GeeRegression(formula: "age + sex") { Fitter = new() };
        GeeFit fit = regression.Fit(Data);
        Alike(fit, regression.Fit(Data, null), regression.Fit(Data, null, default), regression.Fit(data: Data, progress: null));
        FluentActions.Invoking(() => regression.Fit(null!)).Should().Throw<ArgumentNullException>();
        Alike(fit, fit.WithCovariance(kind: CovarianceKind.Sandwich));
        Alike(fit.Standardize("sex"), fit.Standardize("sex", null), fit.Standardize("sex", default, 0.95));
        Alike(fit.Standardize("sex", level: 0.95), fit.Standardize(column: "sex", levels: ["female", "male"]));
        Alike(fit.Ratios(), fit.Ratios(0.95), fit.Ratios(level: 0.95));
        Alike(fit.Predict(Eyes), fit.Predict(Eyes, 0.95), fit.Predict(table: Eyes, level: 0.95));
        Alike(fit.Test("age"), fit.Test(["age"]), fit.Test(terms: "age"));
        Alike(fit.Test(Hypothesis.Of([("age", 1)], 0)), fit.Test(hypothesis: Hypothesis.Of(weights: [("age", 1)], value: 0)));
    }

    [Fact]
    public void Calls_on_groups()
    {
        GroupFit fit = Groups.Fit(Donner);
        Alike(fit, Groups.Fit(Donner, default), Groups.Fit(model: Donner, scope: DependenceScope.Common));
        Alike(fit.TestTrend(), fit.TestTrend(null), fit.TestTrend(default), fit.TestTrend(scores: null));
        Alike(fit.TestTrend([1, 2]), fit.TestTrend(scores: [1.0, 2.0]), fit.TestTrend(new List<double> { 1, 2 }));
        Alike(fit.Compare("a", "b"), fit.Compare("a", "b", default, default), fit.Compare(first: "a", second: "b", level: 0.95));
        Alike(fit.Contrast([1, -1]), fit.Contrast([1, -1], default), fit.Contrast(weights: [1, -1], level: 0.95));
        Alike(fit.TestEffect("a", "b"), fit.TestEffect("a", "b", default, null), fit.TestEffect("a", "b", nullValue: 0, method: default));
        Alike(fit.ComparePairs(), fit.ComparePairs(Adjustment.Holm, default), fit.ComparePairs(level: 0.95));
        Alike(fit.CompareWith("a"), fit.CompareWith(control: "a", scale: default));
        fit.Test(Hypothesis.Of([("a", 1), ("b", -1)])).Score.DegreesOfFreedom.Should().Be(fit.TestHomogeneity().Score.DegreesOfFreedom);
        fit.TestEqualDependence().DegreesOfFreedom.Should().Be(1);
        Alike(Groups.RankModels(), Groups.RankModels([]));
        Alike(Groups.RankModels(Donner, new RosnerModel()), Groups.RankModels(models: [Donner, new RosnerModel()]));
        Alike(Groups.TestExact(Donner), Groups.TestExact(Donner, default, null, null, default), Groups.TestExact(Donner, options: new()));
        Alike(Groups.TestMonteCarlo(Donner, replicates: 100), Groups.TestMonteCarlo(Donner, default, 100, 1, progress: null));
    }

    [Fact]
    public void Calls_on_strata()
    {
        var table = new StratifiedTable([("young", Groups), ("old", new([new("a", 5, 3, 3), new("b", 2, 4, 6)]))]);
        StratifiedFit fit = table.Fit(Donner, "a", "b");
        Alike(fit, table.Fit(Donner, "a", "b", default), table.Fit(model: Donner, first: "a", second: "b"));
        Alike(fit.CommonEffect(), fit.CommonEffect(default), fit.CommonEffect(level: 0.95));
        Alike(fit.StratumEffects(), fit.StratumEffects(default), fit.StratumEffects(level: 0.95));
        Alike(fit.TestEffect(), fit.TestEffect(null), fit.TestEffect(default), fit.TestEffect(0), fit.TestEffect(method: default));
        fit.TestHomogeneity().Score.DegreesOfFreedom.Should().Be(1);
    }

    [Fact]
    public void Calls_on_families()
    {
        Table table = Table.Read(Fixtures.PathOf("data/families.csv"));
        var data = ClusterData.FromMembers(table, "family", "affected");
        Alike(data, ClusterData.FromMembers(table, "family", "affected", null, null));
        var regression = new DispositionRegression(formula: "age") { ClusterFormula = null, SubgroupFormula = null };
        DispositionFit fit = regression.Fit(data);
        Alike(fit, regression.Fit(data, null), regression.Fit(data: data, cancellationToken: default));
        Alike(fit.Interval("age"), fit.Interval("age", IntervalMethod.Profile), fit.Interval(name: "age", level: 0.95));
        Alike(fit.Test("age"), fit.Test(["age"]), fit.Test(terms: "age"));
        Alike(fit.TestAggregation().Wald, fit.Test(hypothesis: Hypothesis.Of([("excess:(Intercept)", 1)])).Wald);
        Alike(fit.Predict(table), fit.Predict(table, 0.95), fit.Predict(table: table, level: 0.95));
        Alike(fit.PredictGivenRelatives(data), fit.PredictGivenRelatives(families: data, level: 0.95));
        Dictionary<string, double> truth = fit.Coefficients.ToDictionary(item => item.Name, item => item.Estimate);
        Alike(regression.Simulate(table, "family", truth, 1, null, "y"), regression.Simulate(table, "family", truth, 1, response: "y"));
    }

    [Fact]
    public void Calls_on_studies_and_plots()
    {
        var study = new HomogeneityStudy(Donner, [0.2, 0.4], [0.3], [50, 50]);
        Alike(study.Draw(1), study.Draw(seed: 1, replicate: 0));
        Alike(study.Run(20, 1).Score, study.Run(20, 1, 0, null, default).Score, study.Run(replicates: 20, seed: 1, progress: null).Score);
        StudyPlan plan = study.Plan();
        plan.Power().Should().Be(plan.Power(test: TestKind.LikelihoodRatio));
        Alike(plan.SampleSize(), plan.SampleSize(0.8), plan.SampleSize(test: TestKind.LikelihoodRatio));
        Alike(plan.PowerCurve([100]), plan.PowerCurve(subjects: [100], test: TestKind.LikelihoodRatio));

        RegressionFit fit = new BilateralRegression("age").Fit(Data);
        Plot.PowerCurves(plan, [50, 100]).ToSvg().Should().Be(Plot.PowerCurves(plan, subjects: [50, 100], tests: []).ToSvg());
        Plot.Forest(fit.Ratios()).ToSvg().Should().Be(Plot.Forest(fit.Ratios(), null).ToSvg());
        Plot.Profile(fit, "age").ToSvg().Should().Be(Plot.Profile(fit: fit, name: "age", level: 0.95).ToSvg());
        Plot.FittedCurve(fit, "age").ToSvg().Should().Be(Plot.FittedCurve(fit, column: "age", level: 0.95).ToSvg());
    }

    [Fact]
    public void A_model_and_a_link_need_only_the_members_that_were_released()
    {
        RegressionFit own = new BilateralRegression("age") { Model = new OwnModel(), Link = new OwnLink() }.Fit(Data);
        own.LogLikelihood.Should().BeApproximately(new BilateralRegression("age").Fit(Data).LogLikelihood, 1e-6);
    }

    // Spellings of one call have one type and print one result.
    private static void Alike<T>(T first, params T[] others) =>
        others.Select(other => other!.ToString()).Should().AllBe(first!.ToString());

    private sealed class OwnModel : IBilateralModel
    {
        public string Name => "Own";

        public string DependenceName => "rho";

        public double? Independence => 0;

        public Cells GetCells(Margin first, Margin second, double dependence) => Donner.GetCells(first, second, dependence);
    }

    private sealed class OwnLink : Link
    {
        public override string Name => "own";

        public override LinkValue Evaluate(double eta) => Logit.Evaluate(eta);
    }
}
