using BilateralModels.Bayes;
using BilateralModels.Data;
using BilateralModels.Disposition;
using BilateralModels.Gee;
using BilateralModels.Groups;
using BilateralModels.HypothesisTests;
using BilateralModels.Links;
using BilateralModels.Mixed;
using BilateralModels.Models;
using BilateralModels.Ordinal;
using BilateralModels.Regression;

namespace BilateralModels.Reproduction;

/// <summary>How often each analysis's default 95% limits miss the truth, and whether the reader was warned.</summary>
internal static class Coverage
{
    private const int Studies = 1000;
    private const double MostSilent = 0.07, LeastCovered = 0.93;

    private static readonly CoverageStudy Sound = new(200), Small = new(20), SmallArm = new(60) { Exposed = 0.1 };
    private static readonly CoverageStudy Rare = new(100) { Rate = 0.03 }, Unlike = Sound with { Exposed = 0.2, Correlation = (0.2, 0.95) };

    private static readonly Remedy SmallSample = new("`SmallSample`", (fit, _) => fit.WithCovariance(CovarianceKind.SmallSample));

    private static readonly Remedy ModelBased = new("`ModelBased`", (fit, _) => fit.WithCovariance(CovarianceKind.ModelBased));

    private static readonly Remedy OddsRatio = Refit("`OddsRatioModel`", regression => regression with { Model = new OddsRatioModel() });

    private static IEnumerable<Row> Rows =>
    [
        .. Of("Donner", Donner("Arm"), null, Sound, Small, SmallArm, Rare),
        .. Of("Donner", Donner("Arm"), Refit("`DependenceBy`", regression => regression with { DependenceBy = "Arm" }), Unlike),
        .. Of("Donner", Donner("Arm"), OddsRatio, Sound with { ByOrgan = true, Correlation = (0.9, 0.9) }),
        .. Of("Donner, the slope", Donner("Arm + Own"), OddsRatio, "Own", Sound with { Slope = 1.2 }),
        .. Of("Odds-ratio model", table => new BilateralRegression("Arm + Own") { Model = new OddsRatioModel() }.Fit(Organs(table)), null,
            Sound with { Slope = 1.2 }, new(40) { Slope = 1.2 }),
        .. Of("Firth", table => new BilateralRegression("Arm") { Penalty = Penalty.Firth }.Fit(Organs(table)), null, Small, Rare),
        .. Of("Sites as clusters", table => new BilateralRegression("Arm").Fit(Organs(table).WithSurveyDesign(cluster: "Site")),
            SmallSample, Sites(6), Sites(12) with { UnequalSites = true }, Sites(30) with { UnequalSites = true }),
        .. Of("Grades, sites as clusters", table => new OrdinalRegression("Arm").Fit(Grades(table).WithSurveyDesign(cluster: "Site")),
            SmallSample, Sites(12) with { UnequalSites = true }),
        .. Of("Random sites", table => new MixedRegression("Arm + (1 | Site)").Fit(Organs(table)), null, Sites(6), Sites(10),
            Sites(8) with { UnequalSites = true }),
        .. Of("GEE", table => new GeeRegression("Arm").Fit(Organs(table)), SmallSample, Sound, Small, Unlike),
        .. Of("GEE", table => new GeeRegression("Arm").Fit(Visits(table)), SmallSample, SmallArm with { Visits = 4 }),
        .. Of("GEE, six covariates", table => new GeeRegression("Arm + X1 + X2 + X3 + X4 + X5").Fit(Visits(table)), SmallSample,
            new CoverageStudy(40) { Visits = 4 }),
        new("GEE, a test on 3 df", new(40) { Visits = 4 }, table =>
        {
            static bool Accepts(IFit fit) => !(fit.Test("X1", "X2", "X3").Wald.PValue < 0.05);
            GeeFit fit = new GeeRegression("Arm + X1 + X2 + X3 + X4 + X5").Fit(Visits(table));
            return (Accepts(fit), fit.Warnings.Count > 0, Accepts(SmallSample.Follow(fit, table)));
        }, SmallSample.Name),
        .. Of("GEE, a covariate", table => new GeeRegression("X1").Fit(Visits(table)), ModelBased, "X1",
            Rare with { Visits = 3, Rate = 0.005 }, Rare with { Visits = 3, Rate = 0.02 }),
        .. Of("GEE, a measurement", table => new GeeRegression("Arm").Fit(Measured(table, "Value")), SmallSample, Sound, Small, SmallArm),
        .. Of("GEE, a count", table => new GeeRegression("Arm") { Link = Link.Log, Variance = WorkingVariance.Poisson }
            .Fit(Measured(table, "Count")), SmallSample, Sound, Small, SmallArm),
        .. Of("Grades", table => new OrdinalRegression("Arm").Fit(Grades(table)), null, Sound, Small, Unlike),
        .. Of("Disposition", table => new DispositionRegression("Arm").Fit(ClusterData.FromMembers(table, "Id", "Y")), null,
            Sound, new(40)),
        .. new CoverageStudy[] { Sound, new(30) }.Select(study => new Row("Standardised difference", study, table =>
        {
            IFit fit = Donner("Arm")(table);
            return (Covers(fit.Standardize("Arm").Differences[0], 0), fit.Warnings.Count > 0, null);
        })),
        .. new[] { Sound, Small, Rare }.Select(study => new Row("Prevalence", study, table =>
        {
            var prevalence = Prevalence.Of(Organs(table));
            return (Covers(prevalence.Organs[0], study.Rate), prevalence.Warnings.Count > 0, null);
        })),
        .. new[] { Sound, Small, SmallArm }.Select(study => new Row("Groups, a difference", study, table =>
        {
            GroupFit fit = GroupTable.From(Organs(table), "Arm").Fit(new DonnerModel());
            return (Covers(fit.Compare("1", "0"), 0), fit.Warnings.Count > 0, null);
        })),
        .. new[] { Sound, Small }.Select(study => new Row("Paired table", study, table =>
        {
            var paired = PairedTable.From(Organs(table), "Side");
            return (Covers(paired.Difference(), 0), paired.Warnings.Count > 0, null);
        })),
        .. new CoverageStudy[] { Sound, new(40) }.Select(study => new Row("Sensitivity", study, table =>
        {
            // A test that is a subject's own toss of a coin.
            var accuracy = DiagnosticAccuracy.Of(Organs(table.With("Test", row => row["X1"] > 0)), "Test");
            return (Covers(accuracy.Sensitivity, 0.5), accuracy.Warnings.Count > 0, null);
        })),
        new("Posterior", Small, table =>
        {
            Posterior posterior = new BayesianRegression("Arm") { MaxThreads = 1 }.Sample(Organs(table), seed: 1);
            return (posterior.Coefficients["Arm"] is { Lower: <= 0, Upper: >= 0 }, posterior.Warnings.Count > 0, null);
        }),
        new("Twins' concordance", Sound with { Rate = 0.1, Correlation = (0.3, 0.7), LoneShare = 0 }, table =>
        {
            // Two normal liabilities with a correlation of 0.3 both pass their 90th percentile with a chance of 0.021616.
            var twins = TwinResemblance.Of(Organs(table), "Arm");
            return (Covers(twins.Concordances[0], 0.21616), twins.Warnings.Count > 0, null);
        }),
    ];

    public static void Run(Page page)
    {
        int studies = page.Replicates(Studies);
        page.Title("Coverage of the default limits");
        page.Line(
            $"Each row has {studies} simulated studies, less any that the analysis refused. Unless it says otherwise, the rate is 30%, "
            + "half the subjects are exposed, fellows' liabilities have a correlation of 0.7, and 40% of subjects have one organ. Sites "
            + "have a standard deviation of 0.6 on the log odds, and each is in one arm. Unequal ones have lognormal sizes with σ = 0.8. "
            + "The arm has no effect, so 100 less its coverage is the size of its test. Figures are per cent. A row holds if at most 7% "
            + "miss without a warning and the remedy covers at least 93%, each within two Monte Carlo errors.");
        page.Table(
            ["Analysis", "Study", "Covers", "Warned", "Misses unwarned", "Remedy", "It covers", "Holds"],
            Rows.Select(row => Simulate(row, studies)));
    }

    private static string[] Simulate(Row row, int studies)
    {
        (bool Covered, bool Warned, bool? Mended)[] outcomes =
            [.. Enumerable.Range(1, studies).AsParallel().SelectMany(seed => Attempt(() => row.Judge(row.Study.Draw(seed))))];
        double Share(Func<(bool Covered, bool Warned, bool? Mended), bool> test) => (double)outcomes.Count(test) / outcomes.Length;
        double slack = 2 * Math.Sqrt(MostSilent * (1 - MostSilent) / outcomes.Length);
        double silent = Share(outcome => !outcome.Covered && !outcome.Warned);
        double mended = Share(outcome => outcome.Mended != false);
        return
        [
            row.Analysis, row.Study.ToString(), $"{100 * Share(outcome => outcome.Covered):F1}",
            $"{100 * Share(outcome => outcome.Warned):F1}", $"{100 * silent:F1}", row.Remedy ?? "",
            row.Remedy is null ? "" : $"{100 * mended:F1}",
            silent <= MostSilent + slack && mended >= LeastCovered - slack ? "yes" : "**no**",
        ];
    }

    /// <summary>The result, or nothing if the library refused, which misleads nobody.</summary>
    private static T[] Attempt<T>(Func<T> analysis)
    {
        try
        {
            return [analysis()];
        }
        catch (Exception refusal) when (refusal is ModelException or BilateralDataException)
        {
            return [];
        }
    }

    private static IEnumerable<Row> Of(string analysis, Func<Table, IFit> fit, Remedy? remedy, params CoverageStudy[] studies) =>
        Of(analysis, fit, remedy, "Arm", studies);

    private static IEnumerable<Row> Of(
        string analysis, Func<Table, IFit> analyse, Remedy? remedy, string coefficient, params CoverageStudy[] studies) =>
        studies.Select(study => new Row(analysis, study, table =>
        {
            double truth = coefficient == "Own" ? study.Slope : 0;
            bool Holds(IFit fit) => !(fit.Coefficients[coefficient].Lower > truth || fit.Coefficients[coefficient].Upper < truth);
            IFit fit = analyse(table);
            return (Holds(fit), fit.Warnings.Count > 0, remedy is null ? null : Attempt(() => Holds(remedy.Follow(fit, table))) is [true]);
        }, remedy?.Name));

    private static bool Covers(Interval limits, double truth) => !(limits.Lower > truth || limits.Upper < truth);

    private static Remedy Refit(string name, Func<BilateralRegression, BilateralRegression> change) =>
        new(name, (fit, table) => change(((RegressionFit)fit).Regression).Fit(Organs(table)));

    private static Func<Table, IFit> Donner(string formula) => table => new BilateralRegression(formula).Fit(Organs(table));

    private static CoverageStudy Sites(int sites) => Sound with { Sites = sites };

    private static BilateralData Organs(Table table) => BilateralData.FromOrgans(table, "Id", "Y");

    private static GradedData Grades(Table table) => GradedData.FromOrgans(table, "Id", "Grade");

    private static ClusterData Visits(Table table) => ClusterData.FromVisits(table, "Id", "Y", "Visit", "Side");

    private static MeasuredData Measured(Table table, string response) => MeasuredData.FromOrgans(table, "Id", response);

    private sealed record Remedy(string Name, Func<IFit, Table, IFit> Follow);

    private sealed record Row(
        string Analysis, CoverageStudy Study, Func<Table, (bool Covered, bool Warned, bool? Mended)> Judge, string? Remedy = null);
}
