using BilateralModels.Bayes;
using BilateralModels.Data;
using BilateralModels.Fitters;
using BilateralModels.Gee;
using BilateralModels.HypothesisTests;
using BilateralModels.Links;
using BilateralModels.Mixed;
using BilateralModels.Models;
using BilateralModels.Ordinal;
using BilateralModels.Regression;
using BilateralModels.Reporting;
using static BilateralModels.Tests.ReferenceCase;

namespace BilateralModels.Tests.Conclusions;

/// <summary>Each row raises a warning of a fit, and follows its remedy on the same data. Its name is the code, then the remedy.</summary>
public class FitRemedyTests
{
    private static readonly BilateralRegression ByGroup = new("group");
    private static readonly BilateralRegression ByX = new("x");
    private static readonly BilateralRegression Unfinished = new("age") { Fitter = new QlbFitter { MaxIterations = 3 } };
    private static readonly BilateralRegression Firth = ByGroup with { Penalty = Penalty.Firth };
    private static readonly BilateralRegression Rosner = ByGroup with { Model = new RosnerModel() };
    private static readonly BilateralRegression OddsRatio = ByGroup with { Model = new OddsRatioModel() };
    private static readonly GeeRegression Poisson = new("x") { Link = Link.Log, Variance = WorkingVariance.Poisson };
    private static readonly GeeRegression Unsolved = new("age + iop") { Link = Link.CLogLog, Fitter = new() { MaxIterations = 1 } };
    private static readonly GeeRegression Independent = new("x") { WorkingCorrelation = WorkingCorrelation.Independent };
    private static readonly OrdinalRegression Ordinal = new("x");

    private static readonly BilateralData Plain = Counts.Data([[14, 3, 3], [8, 4, 8]]);
    private static readonly BilateralData EmptyArm = Counts.Data([[8, 2, 4], [14, 0, 0]]);
    private static readonly BilateralData Discordant = Counts.Data([[4, 14, 0], [0, 14, 3]]);

    /// <summary>Six sites of 20 subjects. The arm is given by site, and x by subject.</summary>
    private static readonly Table Sites = Table.From(
        from id in Enumerable.Range(0, 120)
        from eye in Enumerable.Range(0, 2)
        let site = id % 6
        select new { id, eye, site, arm = site % 2, x = id / 6 % 4, age = id % 12, y = (id / 6 * 7 + eye * 5) % 20 < 3 + site * 5 % 12 });

    private static readonly BilateralData Study = BilateralData.FromOrgans(Sites, "id", "y");

    /// <summary>The group spreads the grades without shifting them.</summary>
    private static readonly Table Spread = Table.From(
        from id in Enumerable.Range(0, 120)
        from eye in Enumerable.Range(0, 2)
        let draw = (id / 2 + eye * 3) % 10
        select new { id, x = id % 2, grade = id % 2 == 0 ? (draw + 7) / 8 : draw < 4 ? 0 : draw < 6 ? 1 : 2 });

    private static readonly Dictionary<string, Func<(Result Warned, Result Mended)>> Refits = new()
    {
        ["boundary: the odds ratio with the logit link"] = () =>
            Refit(ByX with { Model = new RosnerModel() }, ByX with { Model = new OddsRatioModel() }, Hard("wide-risk")),
        ["separation: Firth's penalty"] = () => Refit(ByGroup, Firth, EmptyArm),
        ["separation: merge levels"] = () =>
            (ByGroup.Fit(Counts.Data([[14, 3, 3], [8, 2, 4], [14, 0, 0]])), ByGroup.Fit(Counts.Data([[14, 3, 3], [22, 2, 4]]))),
        ["not-converged: MaxIterations"] = () =>
            Refit(Unfinished, Unfinished with { Fitter = new QlbFitter { MaxIterations = 100_000 } }, Blindness),
        ["not-converged: NewtonFitter"] = () => Refit(Unfinished, Unfinished with { Fitter = new NewtonFitter() }, Blindness),
        ["not-converged: MaxIterations of GEE"] = () => Refit(Unsolved, Unsolved with { Fitter = new() { MaxIterations = 100 } }, Eyes),
        ["forced-independence: OddsRatioModel"] = () => Refit(Rosner, OddsRatio, Counts.Data([[8, 2, 4], [0, 0, 14]])),
        ["uninformed-dependence: merge strata"] = () =>
            Refit(ByGroup with { DependenceBy = "group" }, ByGroup, Counts.Data([[14, 3, 3], [0, 0, 0, 10, 6]])),
        ["undetermined: merge strata"] = () =>
            Refit(OddsRatio with { DependenceBy = "group" }, OddsRatio, Counts.Data([[14, 3, 3], [8, 0, 8]])),
        ["many-strata: DependenceFormula"] = () =>
            Refit(ByX with { DependenceBy = "code" }, ByX with { DependenceFormula = "code" }, Strata(Coded)),
        ["many-strata: WithLevels"] = () => (
            (ByX with { DependenceBy = "code" }).Fit(Strata(Coded)),
            (ByX with { DependenceBy = "code" }).Fit(Strata(Coded.WithLevels("code", Coded.Numbers("code"))))),
        ["use-poisson: from a likelihood"] = () => ((ByX with { Link = Link.Log }).Fit(Hard("high-risk")), Poisson.Fit(Hard("high-risk"))),
        ["use-poisson: from GEE"] = () => Refit(Independent with { Link = Link.Log }, Poisson, Hard("high-risk")),
        ["null-not-converged: NewtonFitter"] = () =>
            (FromMaximum(new QlbFitter { MaxIterations = 3 }).Test("age"), FromMaximum(new NewtonFitter()).Test("age")),
        ["conditional-test: both terms"] = () => Ask(new("x * arm"), fit => fit.Test("x"), fit => fit.Test("x", "x:arm")),
        ["partial-curve-test: all the terms"] = () => Ask(new("x + I(x^2)"), fit => fit.Test("x"), fit => fit.Test("x", "I(x^2)")),
        ["not-a-ratio: Standardize"] = () => Ask(new("x * arm"), fit => fit.Ratios(), fit => fit.Standardize("arm")),
        ["impossible-hypothesis: the logit link"] = () => (
            new BilateralRegression("0 + group") { Link = Link.Identity }.Fit(Plain).TestTerms(),
            new BilateralRegression("0 + group").Fit(Plain).TestTerms()),
        ["rate-out-of-range: the logit link"] = () =>
            ((ByX with { Link = Link.Identity }).Fit(Study).Standardize("x", [0.0, 900]), ByX.Fit(Study).Standardize("x", [0.0, 900])),
        ["dependence-column-missing: add it"] = () => Ask(
            ByX with { DependenceBy = "arm" }, fit => fit.Predict(Table.From([new { x = 1 }])),
            fit => fit.Predict(Table.From([new { x = 1, arm = 1 }]))),
        ["dependence-differs: the same value"] = () => Ask(
            ByX with { DependenceBy = "arm" }, fit => fit.Predict(Pair.With("arm", [0, 1]), "id"),
            fit => fit.Predict(Pair.With("arm", [1, 1]), "id")),
        ["unequal-rates: another model"] = () =>
            ((ByX with { Model = new DallalModel() }).Fit(Study).Predict(Pair, "id"), ByX.Fit(Study).Predict(Pair, "id")),
        ["no-interaction: add it"] = () => (
            new BilateralRegression("eye + arm").Fit(Study).Standardize("eye", by: "arm"),
            new BilateralRegression("eye + arm + eye * arm").Fit(Study).Standardize("eye", by: "arm")),
        ["profile-not-saved: ask for 95%"] = () => (Saved(Firth.Fit(EmptyArm)).Ratios(0.9), Saved(Firth.Fit(EmptyArm)).Ratios(0.95)),
        ["rough-delta-method: BayesianRegression"] = () =>
            (Firth.Fit(EmptyArm).Standardize("group"), new BayesianRegression("group").Sample(EmptyArm, 400).Standardize("group")),
        ["largest-scale-best: larger scales"] = () =>
            (ByGroup.ChooseRidge(Plain, [0.01, 0.05], folds: 4), ByGroup.ChooseRidge(Plain, [0.01, 0.05, 1, 2, 100], folds: 4)),
        ["smallest-scale-best: smaller scales"] = () =>
            (ByGroup.ChooseRidge(Plain, [10, 100], folds: 4), ByGroup.ChooseRidge(Plain, [0.01, 1, 2, 10, 100], folds: 4)),
        ["correlation-at-limit: WorkingCorrelation.Independent"] = () => Refit(new GeeRegression("x"), Independent, Hard("no-discordant")),
        ["few-pairs: WorkingCorrelation.Independent"] = () =>
            (new GeeRegression("x + age").Fit(FewPairs), (Independent with { Formula = "x + age" }).Fit(FewPairs)),
        ["negative-under-log: Link.Identity"] = () =>
            ((Independent with { Link = Link.Log }).Fit(Signed), (Independent with { Link = Link.Identity }).Fit(Signed)),
        ["independent-model-based: the sandwich"] = () => BackToSandwich(Independent.Fit(Study)),
        ["independent-model-based: another working correlation"] = () => (
            Independent.Fit(Study).WithCovariance(CovarianceKind.ModelBased),
            new GeeRegression("x").Fit(Study).WithCovariance(CovarianceKind.ModelBased)),
        ["poisson-model-based: the sandwich"] = () => BackToSandwich(Poisson.Fit(Study)),
        ["low-dispersion: the sandwich"] = () =>
            BackToSandwich(Poisson.Fit(MeasuredData.FromOrgans(Sites.With("n", row => 5 + row["y"]), "id", "n"))),
        ["off-schedule-visits: a visit number"] = () => (Visits("month"), Visits("visit")),
        ["unbounded-variance: GeeRegression"] = () =>
            (new MixedRegression("x + (1 | id)").Fit(Ordered), new GeeRegression("x").Fit(Ordered)),
        ["few-units: a factor"] = () => (
            new MixedRegression("x + (1 | site)").Fit(Organs(Sites.Where(row => row["site"] < 3))),
            new BilateralRegression("x + factor(site)").Fit(Organs(Sites.Where(row => row["site"] < 3)))),
        ["no-subject-intercept: the term given"] = () =>
            (new MixedRegression("x + (1 | site)").Fit(Repeated), new MixedRegression("x + (1 | site/id)").Fit(Repeated)),
        ["model-not-used: leave it unset"] = () => (
            new MixedRegression("x + (1 | id)") { Model = new DonnerModel() }.Fit(Study), new MixedRegression("x + (1 | id)").Fit(Study)),
        ["non-proportional-odds: cut at the first threshold"] = () => (Ordinal.Fit(Grades(Spread)), Cut(1)),
        ["non-proportional-odds: cut at the second"] = () => (Ordinal.Fit(Grades(Spread)), Cut(2)),
        ["proportional-odds-untested: cut the grades"] = () =>
            (Ordinal.Fit(Grades(Spread).WithSurveyDesign(cluster: "id")).TestProportionalOdds(), Cut(1)),
        ["sparse-grade: merge it"] = () => (
            Ordinal.Fit(Grades(Marked(3))).TestProportionalOdds(),
            Ordinal.Fit(Grades(Marked(3).With("grade", row => Math.Min(row["grade"], 2)))).TestProportionalOdds()),
        ["placeholder-grade: MissingValuesByColumn"] = () => (
            Ordinal.Fit(Grades(Marked(9))),
            Ordinal.Fit(Grades(Reread(Marked(9), missing: "9")))),
        ["placeholder-grade: null"] = () =>
            (Ordinal.Fit(Grades(Marked(9))), Ordinal.Fit(Grades(Marked(9).With("grade", row => row["grade"] == 9 ? null : row["grade"])))),
    };

    private static readonly Dictionary<string, Func<(Report Warned, TestResult Advised)>> OtherTests = new()
    {
        ["wald-unavailable: the likelihood ratio"] = () => Instead(ByGroup.Fit(EmptyArm).Test("group"), tests => tests.Wald),
        ["corner: the likelihood ratio"] = () =>
            Instead(OddsRatio.Fit(Counts.Data([[0, 6, 0], [0, 6, 0]])).Test("group"), tests => tests.Score),
        ["null-boundary: the likelihood ratio"] = () =>
            Instead(ByGroup.Fit(Counts.Data([[14, 0, 0], [0, 0, 14]])).Test("group"), tests => tests.Score),
        ["score-without-power: the likelihood ratio"] = () =>
            Instead(Rosner.Fit(Counts.Data([[8, 2, 4], [0, 0, 14]])).TestIndependence(), tests => tests.Score),
        ["no-score-test: the likelihood ratio"] = () => Instead(BySite.Test("x"), tests => tests.Score),
        ["no-likelihood: Wald's"] = () => ToWald(ByX.Fit(Study.WithSurveyDesign(cluster: "id")).Test("x")),
        ["few-units-test: Wald's"] = () => ToWald(BySite.Test("arm")),
    };

    private static readonly Dictionary<string, Func<(Report Warned, Interval Advised)>> OtherLimits = new()
    {
        ["no-wald-limits: profile limits"] = () => ToProfile(ByGroup.Fit(EmptyArm), IntervalMethod.Wald),
        ["separation: profile limits"] = () => ToProfile(ByGroup.Fit(EmptyArm)),
        ["tied-maxima: profile limits"] = () => ToProfile(Rosner.Fit(Counts.Data([[0, 0, 3], [2, 0, 1]]))),
        ["sandwich-collapsed: profile limits"] = () =>
            ToProfile(ByGroup.Fit(Counts.Data([[16, 2, 2], [0, 3, 0]])).WithCovariance(CovarianceKind.Sandwich)),
        ["score-limits-boundary: profile limits"] = () => ToProfile(ByGroup.Fit(Discordant), IntervalMethod.Score),
        ["rough-delta-method: profile limits"] = () =>
            (Firth.Fit(EmptyArm).Standardize("group").ToReport(), Firth.Fit(EmptyArm).Interval("group[b]")),
        ["no-pair-chances: BilateralRegression"] = () =>
            (Saved(Independent.Fit(Study)).Predict(Pair)[0].Both.ToReport(), Saved(ByX.Fit(Study)).Predict(Pair)[0].Both),
        ["sandwich-not-used: Wald limits"] = () => (
            ByX.Fit(Study).WithCovariance(CovarianceKind.Sandwich).Interval("x").ToReport(),
            ByX.Fit(Study).WithCovariance(CovarianceKind.Sandwich).Interval("x", IntervalMethod.Wald)),
    };

    public static TheoryData<string> RefitNames => [.. Refits.Keys];

    public static TheoryData<string> TestNames => [.. OtherTests.Keys];

    public static TheoryData<string> LimitNames => [.. OtherLimits.Keys];

    private static Table Pair => Table.From([new { id = 1, x = 0 }, new { id = 1, x = 2 }]);

    private static MixedFit BySite => new MixedRegression("arm + x + (1 | site)").Fit(Study);

    private static Table Coded =>
        Table.From(Enumerable.Range(0, 11).Select(code => new { code, x = code % 2, none = 600 + code, one = 300, both = 200 }));

    /// <summary>Within each subject, x orders the responses perfectly.</summary>
    private static ClusterData Ordered => ClusterData.FromVisits(
        Table.From(from id in Enumerable.Range(0, 20) from x in Enumerable.Range(0, 4) select new { id, x, y = x >= id % 5 }),
        "id", "y", "x");

    private static ClusterData Repeated => ClusterData.FromVisits(Sites.Where(row => row["id"] < 48), "id", "y", "eye");

    private static MeasuredData Signed => MeasuredData.FromOrgans(Sites.With("change", row => row["age"] + row["y"] - 2), "id", "change");

    private static MeasuredData FewPairs => MeasuredData.FromOrgans(
        Table.From(Enumerable.Range(0, 14).Select(i => new { id = i, x = i % 2, age = i * 5 % 7, v = i * i % 11 }).Concat(
            ((int[])[2, -2, 1, 0, -1, 3]).Select((gap, i) => new { id = i, x = 1 - i % 2, age = i * 5 % 7, v = i * i % 11 + gap }))),
        "id", "v");

    [Theory]
    [MemberData(nameof(RefitNames))]
    public void The_remedy_ends_the_warning(string name)
    {
        (Result warned, Result mended) = Refits[name]();

        Codes(warned.ToReport()).Should().Contain(CodeOf(name));
        Codes(mended.ToReport()).Should().NotContain([CodeOf(name), "not-converged"]);
    }

    [Theory]
    [MemberData(nameof(TestNames))]
    public void The_advised_test_has_a_p_value(string name)
    {
        (Report warned, TestResult advised) = OtherTests[name]();

        Codes(warned).Should().Contain(CodeOf(name));
        advised.PValue.Should().BeInRange(0, 1);
    }

    [Theory]
    [MemberData(nameof(LimitNames))]
    public void The_advised_interval_has_a_finite_upper_limit(string name)
    {
        (Report warned, Interval advised) = OtherLimits[name]();

        Codes(warned).Should().Contain(CodeOf(name));
        advised.Upper.Should().BeGreaterThan(advised.Lower).And.BeLessThan(double.PositiveInfinity);
    }

    [Theory]
    [InlineData(DependenceLink.Logit, "group", null)]
    [InlineData(DependenceLink.Identity, null, "group")]
    public void A_one_sided_dependence_is_freed_to_go_below_independence(DependenceLink link, string? by, string? formula)
    {
        BilateralData data = Counts.Data([[14, 3, 3], [4, 14, 2]]);
        RegressionFit warned = (ByGroup with { Model = new OwnModel(DependenceLink.Logit), DependenceFormula = "group" }).Fit(data);
        RegressionFit mended = (ByGroup with { Model = new OwnModel(link), DependenceBy = by, DependenceFormula = formula }).Fit(data);

        Codes(warned.ToReport()).Should().Contain("one-sided-dependence");
        mended.Predict(Table.From([new { group = "b" }]))[0].Dependence.Estimate.Should().BeApproximately(-41.0 / 99, 1e-5);
    }

    [Fact]
    public void An_estimate_that_is_held_back_has_a_finite_limit_under_the_odds_ratio_model()
    {
        BilateralData data = Counts.Data([[10, 0, 10], [0, 0, 14]]);
        RegressionFit mended = OddsRatio.Fit(data);

        Codes(Rosner.Fit(data).ToReport()).Should().Contain("held-back");
        Codes(mended.ToReport()).Should().NotContain("held-back");
        mended.Interval("group[b]").Lower.Should().BeInRange(0, 10);
    }

    private static string CodeOf(string name) => name.Split(':')[0];

    private static string[] Codes(Report report) => [.. report.Cautions.Select(caution => caution.Code)];

    private static (Result, Result) Refit(BilateralRegression first, BilateralRegression second, BilateralData data) =>
        (first.Fit(data), second.Fit(data));

    private static (Result, Result) Refit(GeeRegression first, GeeRegression second, BilateralData data) =>
        (first.Fit(data), second.Fit(data));

    private static (Result, Result) Ask(BilateralRegression regression, Func<RegressionFit, Result> first, Func<RegressionFit, Result> then)
    {
        RegressionFit fit = regression.Fit(Study);
        return (first(fit), then(fit));
    }

    private static (Result, Result) BackToSandwich(GeeFit fit)
    {
        GeeFit modelBased = fit.WithCovariance(CovarianceKind.ModelBased);
        return (modelBased, modelBased.WithCovariance(CovarianceKind.Sandwich));
    }

    private static (Report, TestResult) Instead(TestSet tests, Func<TestSet, TestResult> warned) =>
        (warned(tests).ToReport(), tests.LikelihoodRatio);

    private static (Report, TestResult) ToWald(TestSet tests) => (tests.LikelihoodRatio.ToReport(), tests.Wald);

    private static (Report, Interval) ToProfile(RegressionFit fit, IntervalMethod? warned = null) =>
        (warned is { } method ? fit.Interval("group[b]", method).ToReport() : fit.ToReport(), fit.Interval("group[b]"));

    private static BilateralData Organs(Table table) => BilateralData.FromOrgans(table, "id", "y");

    private static BilateralData Strata(Table table) => BilateralData.FromCounts(table, "none", "one", "both");

    /// <summary>A fit that starts at its maximum, so that only a fit under a null needs many iterations.</summary>
    private static RegressionFit FromMaximum(Fitter fitter)
    {
        RegressionFit best = new BilateralRegression("age").Fit(Blindness);
        StartingValues start = new([.. best.Coefficients.Select(item => item.Estimate)], [best.Dependence[0].Estimate]);
        return (best.Regression with { Fitter = fitter, Start = start }).Fit(Blindness);
    }

    private static GradedData Grades(Table table) => GradedData.FromOrgans(table, "id", "grade");

    private static Table Marked(int grade) => Spread.With("grade", row => row["id"] == 7 ? grade : row["grade"]);

    private static RegressionFit Cut(int grade) => ByX.Fit(Organs(Spread.With("y", row => row["grade"] >= grade)));

    private static GeeFit Visits(string time) => new GeeRegression("x") { WorkingCorrelation = WorkingCorrelation.Autoregressive }.Fit(
        ClusterData.FromVisits(
            Table.From(
                from id in Enumerable.Range(0, 60)
                from visit in Enumerable.Range(0, 3)
                select new { id, visit, month = 6 * visit + (id == 0 && visit == 1 ? 1 : 0), x = id % 2, y = (id + visit) % 7 < 3 }),
            "id", "y", time));

    private static SavedModel Saved(IFit fit)
    {
        using var file = new MemoryStream();
        fit.Save(file);
        file.Position = 0;
        return SavedModel.Load(file);
    }

    private static Table Reread(Table table, string missing)
    {
        using var file = new MemoryStream();
        table.WriteCsv(file);
        file.Position = 0;
        return Table.Read(file, new() { MissingValuesByColumn = new Dictionary<string, string[]> { ["grade"] = [missing] } });
    }

    private sealed record OwnModel(DependenceLink DependenceLink) : IBilateralModel
    {
        public string Name => "Own";

        public string? DependenceName => "rho";

        public double? Independence => 0;

        public Cells GetCells(Margin first, Margin second, double dependence) => new DonnerModel().GetCells(first, second, dependence);
    }
}
