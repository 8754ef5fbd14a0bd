using System.Runtime.CompilerServices;
using BilateralModels.Groups;
using BilateralModels.HypothesisTests;
using BilateralModels.Mixed;
using BilateralModels.Ordinal;
using BilateralModels.Regression;
using BilateralModels.Reporting;
using BilateralModels.Simulation;

namespace BilateralModels.Plots;

public sealed partial class Plot
{
    /// <summary>
    /// The fitted rate along a covariate, with its pointwise band, and the observed rates with their limits and numbers. Other covariates
    /// are averaged over the data. A covariate with over 12 values has its observed rates pooled, and one with two gets points.
    /// </summary>
    /// <param name="fit">The fit.</param>
    /// <param name="column">A column of the formula that is numeric or has two values.</param>
    /// <param name="level">The confidence level of the band.</param>
    /// <exception cref="BilateralDataException">The column is a factor with more levels, or is not in the formula.</exception>
    public static Plot FittedCurve(RegressionFit fit, string column, double level = 0.95) => FittedCurve(fit, column, null, level);

    /// <summary>The same for any fit, with a curve for each group. Each averages over its own group's data.</summary>
    /// <param name="fit">The fit.</param>
    /// <param name="column">A column of the formula that is numeric or has two values.</param>
    /// <param name="by">The column of groups, or null for one curve.</param>
    /// <param name="level">The confidence level of the bands.</param>
    /// <exception cref="BilateralDataException">The column does not suit, or there are over seven groups.</exception>
    public static Plot FittedCurve(FormulaFit fit, string column, string? by = null, double level = 0.95) =>
        new CurvePlot(Given(fit), Given(column), by, level).ToPlot();

    /// <summary>A table of effects, with its labels, headings, reference rows, counts and rounding.</summary>
    /// <param name="table">The result of <see cref="FormulaFit.Tabulate"/>. <see cref="EffectTable.Rename"/> changes a row's label.</param>
    public static Plot Forest(EffectTable table) => ForestRows.Of(Given(table));

    /// <summary>Estimates with their limits, such as <see cref="RegressionFit.Ratios"/>. An arrow marks a limit off the axis.</summary>
    /// <param name="intervals">The estimates, from top to bottom.</param>
    /// <param name="scale">Ratios get a log axis and a line at 1, and differences a line at 0. By default there is neither.</param>
    /// <exception cref="ArgumentException">There are no intervals, or a ratio is negative.</exception>
    [OverloadResolutionPriority(1)]
    public static Plot Forest(IEnumerable<Interval> intervals, EffectScale? scale = null) => Forest(intervals, scale, null);

    /// <summary>The same with other labels for some rows.</summary>
    /// <param name="intervals">The estimates, from top to bottom.</param>
    /// <param name="scale">Ratios get a log axis and a line at 1, and differences a line at 0. Null gives neither.</param>
    /// <param name="labels">The new labels, by the rows' names.</param>
    /// <exception cref="ArgumentException">There are no intervals, a ratio is negative, or no row has one of the names.</exception>
    public static Plot Forest(IEnumerable<Interval> intervals, EffectScale? scale, IReadOnlyDictionary<string, string>? labels)
    {
        Interval[] rows = [.. Given(intervals)];
        return ForestRows.Of(
            [.. rows.Select(row => (row.Name, (row.Estimate, row.Lower, row.Upper), row.Note))],
            scale,
            rows.Select(row => row.Level).Distinct().ToArray() is [var level] ? $"{Theme.Percent(level)} limits" : "limits",
            (intervals as Result)?.ToReport(),
            labels);
    }

    /// <summary>Comparisons of groups with their limits, one to a line.</summary>
    /// <param name="comparisons">The result of <see cref="GroupFit.ComparePairs"/> or <see cref="GroupFit.CompareWith"/>.</param>
    /// <param name="scale">The scale on which they were made.</param>
    /// <exception cref="ArgumentException">There are no comparisons, or a ratio is negative.</exception>
    [OverloadResolutionPriority(1)]
    public static Plot Forest(IEnumerable<GroupComparison> comparisons, EffectScale scale) => ForestRows.Of(
        [.. Given(comparisons).Select(row => ($"{row.First} vs {row.Second}", (row.Estimate, row.Lower, row.Upper), row.Note))],
        scale,
        "unadjusted limits",
        (comparisons as Result)?.ToReport());

    /// <summary>The predicted intercepts of a mixed fit in order, with their limits. Up to 60 are named, and more go by rank.</summary>
    /// <param name="fit">The fit.</param>
    /// <param name="grouping">The level of intercepts. The default is the outermost.</param>
    /// <param name="level">The confidence level.</param>
    /// <exception cref="ModelException">The formula has no such level.</exception>
    public static Plot Intercepts(MixedFit fit, string? grouping = null, double level = 0.95) =>
        InterceptPlot.Of(Given(fit), grouping, level);

    /// <summary>Randomised quantile residuals against the fitted rate, with binned means. A good fit scatters about 0.</summary>
    /// <param name="fit">The fit. A row of counts gives a residual for each of its subjects.</param>
    /// <param name="seed">The seed of the residuals.</param>
    public static Plot Residuals(RegressionFit fit, long seed = 1) => ResidualPlots.AgainstFitted(Given(fit), seed);

    /// <summary>Randomised quantile residuals against normal quantiles. A good fit follows the diagonal.</summary>
    /// <inheritdoc cref="Residuals" path="/param"/>
    public static Plot QuantileQuantile(RegressionFit fit, long seed = 1) => ResidualPlots.AgainstNormal(Given(fit), seed);

    /// <summary>The profile log-likelihood of a parameter, with the cut that gives its limits and Wald's approximation.</summary>
    /// <param name="fit">The fit.</param>
    /// <param name="name">A name in <see cref="RegressionFit.Coefficients"/> or <see cref="RegressionFit.Dependence"/>.</param>
    /// <param name="level">The confidence level of the cut.</param>
    /// <exception cref="KeyNotFoundException">There is no such parameter.</exception>
    [OverloadResolutionPriority(1)]
    public static Plot Profile(RegressionFit fit, string name, double level = 0.95) => LinePlots.Profile(Given(fit), Given(name), level);

    /// <summary>The same for a fit of grades.</summary>
    /// <param name="fit">The fit.</param>
    /// <param name="name">The name of a coefficient, a threshold or the dependence.</param>
    /// <param name="level">The confidence level of the cut.</param>
    /// <exception cref="KeyNotFoundException">There is no such parameter.</exception>
    public static Plot Profile(OrdinalFit fit, string name, double level = 0.95) => LinePlots.Profile(Given(fit), Given(name), level);

    /// <summary>Large-sample power against the total number of subjects, with a line at 80%.</summary>
    /// <param name="plan">The plan of a study.</param>
    /// <param name="subjects">The totals.</param>
    /// <param name="tests">A curve is drawn for each. The default is the likelihood-ratio, Wald and score tests.</param>
    /// <exception cref="ArgumentException">There are fewer than two totals, or one leaves a group empty.</exception>
    /// <exception cref="ModelException">The study does not run a test, or it is unavailable on the expected data.</exception>
    public static Plot PowerCurves(StudyPlan plan, IEnumerable<int> subjects, params IEnumerable<TestKind> tests) =>
        LinePlots.Power(Given(plan), [.. Given(subjects).Distinct().Order()], [.. Given(tests)]);

    /// <summary>How far each fitter is below the best log-likelihood of them all, step by step.</summary>
    /// <param name="fits">Fits of one regression to the same data, by different fitters or from different starts.</param>
    /// <exception cref="ArgumentException">There are no fits, or they differ in data, formula, model or link.</exception>
    public static Plot Traces(params IEnumerable<RegressionFit> fits) => LinePlots.Traces([.. Given(fits)]);

    private static T Given<T>(T value, [CallerArgumentExpression(nameof(value))] string? name = null) =>
        value ?? throw new ArgumentNullException(name);
}
