using BilateralModels.Regression;

namespace BilateralModels.HypothesisTests;

/// <summary>What one fit may offer and another not.</summary>
public enum FitFeature
{
    /// <summary>Likelihood-ratio tests and profile limits.</summary>
    LikelihoodRatio,

    /// <summary>Score tests and their limits.</summary>
    ScoreTest,

    /// <summary>Standard errors from <see cref="CovarianceKind.Sandwich"/>.</summary>
    Sandwich,

    /// <summary>Coefficients whose exponentials are ratios.</summary>
    Ratios,

    /// <summary>A file for <see cref="SavedModel"/>.</summary>
    Saving,
}

/// <summary>Whether a fit offers something, and if not, why.</summary>
public sealed record Availability
{
    internal Availability(string? reason) => Reason = reason;

    /// <summary>Whether it does.</summary>
    public bool IsAvailable => Reason is null;

    /// <summary>Why it does not, with what to do instead, or null.</summary>
    public string? Reason { get; }
}

/// <summary>Any fit of a formula, whatever its response and analysis. It is immutable and safe to share between threads.</summary>
/// <remarks>
/// A test that a fit lacks is returned as unavailable. Any other call that it lacks throws a <see cref="ModelException"/>, with the reason
/// that <see cref="Supports"/> gives beforehand. Only the library implements this interface, so it may gain members.
/// </remarks>
public interface IFit
{
    /// <summary>The coefficients, on the scale of the link, with the limits and tests of the summary.</summary>
    ParameterList Coefficients { get; }

    /// <summary>What the response is.</summary>
    ResponseKind ResponseKind { get; }

    /// <summary>The columns that the fit's formulas use.</summary>
    IReadOnlyList<string> Columns { get; }

    /// <summary>Everything to know before quoting the fit, with codes that a program can act on.</summary>
    IReadOnlyList<Caution> Cautions { get; }

    /// <summary>The messages of the <see cref="Cautions"/>. The printed summary repeats them.</summary>
    IReadOnlyList<string> Warnings { get; }

    /// <summary>Where the standard errors come from.</summary>
    CovarianceKind CovarianceKind { get; }

    internal FittedModel Model { get; }

    /// <summary>Whether the fit offers something, and if not, why.</summary>
    Availability Supports(FitFeature feature);

    /// <summary>The covariance of two parameters. It is NaN or infinite for one that the data do not determine.</summary>
    /// <exception cref="KeyNotFoundException">There is no such parameter.</exception>
    double CovarianceOf(string first, string second);

    /// <summary>
    /// The same fit with other standard errors. Wald tests and limits follow them; likelihood-ratio and score results do not.
    /// </summary>
    /// <exception cref="ModelException">
    /// The fit has no such covariance. A survey design allows only its sandwich and, without strata, the small-sample one.
    /// </exception>
    IFit WithCovariance(CovarianceKind kind);

    /// <summary>Tests that all coefficients of one or more terms are 0.</summary>
    /// <param name="terms">Terms such as <c>site</c> or <c>age:sex</c>, or single coefficients such as <c>site[west]</c>.</param>
    /// <exception cref="ModelException">The formula has no such term.</exception>
    TestSet Test(params string[] terms);

    /// <summary>Tests Cβ = c, with a column of C for each of <see cref="Coefficients"/>. Names can reach thresholds too.</summary>
    /// <exception cref="ModelException">C has the wrong width, or no valid parameters meet the hypothesis.</exception>
    TestSet Test(Hypothesis hypothesis);

    /// <summary>Tests that no covariate has an effect.</summary>
    /// <exception cref="ModelException">The formula has no covariate.</exception>
    TestSet TestOverall();

    /// <summary>Tests each term in turn, with all the others kept in the model.</summary>
    ResultList<TermTest> TestTerms();

    /// <summary>The limits of a coefficient, threshold, dependence or standard deviation. Under separation one can be infinite.</summary>
    /// <param name="name">The parameter.</param>
    /// <param name="method">Which test to invert. Null takes that of the summary.</param>
    /// <param name="level">The confidence level.</param>
    /// <exception cref="KeyNotFoundException">There is no such parameter.</exception>
    /// <exception cref="ModelException">The fit has no such test.</exception>
    Interval Interval(string name, IntervalMethod? method = null, double level = 0.95);

    /// <summary>The limits of all parameters, the coefficients first.</summary>
    /// <inheritdoc cref="Interval" path="/param[@name!='name']"/>
    ResultList<Interval> Intervals(IntervalMethod? method = null, double level = 0.95);

    /// <summary>The exponentials of the coefficients: odds, risk, hazard or rate ratios, as the link and the response make them.</summary>
    /// <param name="method">Which test to invert. The default is Wald's, which gives way to the profile where the summary's does.</param>
    /// <param name="level">The confidence level.</param>
    /// <exception cref="ModelException">The link has no ratios, or the fit has no such test.</exception>
    ResultList<Interval> Ratios(IntervalMethod? method = null, double level = 0.95);

    /// <summary>A weighted sum of coefficients, on the scale of the link, with its limits and p-value.</summary>
    /// <param name="weights">Each coefficient with its weight, such as <c>[("site[north]", 1), ("site[west]", -1)]</c>.</param>
    /// <param name="method">
    /// Which test to invert. The default is Wald's, or the likelihood ratio where the summary uses it or there is no standard error.
    /// </param>
    /// <param name="level">The confidence level.</param>
    /// <exception cref="KeyNotFoundException">There is no such coefficient.</exception>
    /// <exception cref="ModelException">The method needs a likelihood, and the fit has none.</exception>
    Interval Estimate(IReadOnlyList<(string Coefficient, double Weight)> weights, IntervalMethod? method = null, double level = 0.95);

    /// <summary>The exponential of such a sum: the ratio that <see cref="Ratios"/> gives for one coefficient.</summary>
    /// <inheritdoc cref="Estimate" path="/param"/>
    /// <exception cref="KeyNotFoundException">There is no such coefficient.</exception>
    /// <exception cref="ModelException">The link is another one, or the method needs a likelihood and the fit has none.</exception>
    Interval EstimateRatio(
        IReadOnlyList<(string Coefficient, double Weight)> weights, IntervalMethod? method = null, double level = 0.95);

    /// <summary>The mean over the data at each level of a column, with the levels' differences and ratios.</summary>
    /// <param name="column">A column of the formula.</param>
    /// <param name="levels">The levels or numbers to set it to. The default is a factor's levels, or a number's two values.</param>
    /// <param name="level">The confidence level of the limits.</param>
    StandardizedRates Standardize(string column, IReadOnlyList<string>? levels = null, double level = 0.95);

    /// <summary>The standardised means within each level of another column, and the tests that their effects differ.</summary>
    /// <param name="column">A factor of the formula, or a column of it with two values.</param>
    /// <param name="by">The column of subgroups. Each subgroup's means are averages over its own data.</param>
    /// <param name="level">The confidence level of the limits.</param>
    StandardizedRates Standardize(string column, string by, double level = 0.95);

    /// <summary>The same at chosen levels.</summary>
    /// <param name="column">A column of the formula.</param>
    /// <param name="levels">The levels to set it to, the reference first, or null for all.</param>
    /// <param name="by">The column of subgroups, or null for none.</param>
    /// <param name="level">The confidence level of the limits.</param>
    StandardizedRates Standardize(string column, IReadOnlyList<string>? levels, string? by, double level = 0.95);

    /// <summary>The mean over the data with a column set to each of some numbers, with their differences and ratios.</summary>
    /// <param name="column">A column of the formula.</param>
    /// <param name="levels">The numbers. The first is the reference.</param>
    /// <param name="by">The column of subgroups, or null for none.</param>
    /// <param name="level">The confidence level of the limits.</param>
    StandardizedRates Standardize(string column, IReadOnlyList<double> levels, string? by = null, double level = 0.95);

    /// <summary>A manuscript's table: a row for each level, with its events, its ratio with limits, and p.</summary>
    /// <param name="crude">Whether to add the ratios from fits of the same data with each variable alone.</param>
    /// <param name="per">The step of each numeric covariate that is not to be shown per unit, such as <c>[("age", 10)]</c>.</param>
    /// <param name="decimals">The decimals of all estimates and limits. The default is 2, or more if that would hide an effect.</param>
    /// <param name="method">Which test gives the limits and p-values. The default is that of <see cref="Estimate"/>.</param>
    /// <param name="level">The confidence level.</param>
    /// <exception cref="ArgumentException">A step is not positive, or is for something else than a numeric covariate.</exception>
    /// <exception cref="ModelException">The formula has no covariate, or the method needs a likelihood and the fit has none.</exception>
    EffectTable Tabulate(
        bool crude = false, IReadOnlyList<(string Column, double Step)>? per = null, int? decimals = null, IntervalMethod? method = null,
        double level = 0.95);

    /// <summary>
    /// The mean response of each new row in a population of such organs, in the table's order: a chance, a measurement or a count, and for
    /// grades the chance of the event. It is NaN, with a note, where a value is missing. With left and right columns it is the left
    /// organ's.
    /// </summary>
    /// <param name="table">The columns that the formula uses.</param>
    /// <param name="level">The confidence level of the limits.</param>
    /// <exception cref="BilateralDataException">A column is absent, or holds a level that the fit never saw.</exception>
    ResultList<Interval> PredictMeans(Table table, double level = 0.95);

    /// <summary>Each response that was fitted, against its mean in a population of such organs, in order of subject.</summary>
    /// <param name="seed">The seed of the quantile residuals.</param>
    ResultList<ResponseResidual> Residuals(long seed = 1);

    /// <summary>Saves the model, without any row or subject's id, for <see cref="SavedModel"/> to load.</summary>
    /// <param name="path">The file. An older one is replaced only once the new one is whole.</param>
    /// <exception cref="ModelException">The fit cannot be saved, has the subjects' ids among its coefficients, or is too large.</exception>
    /// <exception cref="IOException">The file cannot be written.</exception>
    void Save(string path);

    /// <summary>Saves the model, without any row or subject's id, to a stream that is left open.</summary>
    /// <param name="stream">Where to write the JSON.</param>
    /// <inheritdoc cref="Save(string)" path="/exception[1]"/>
    void Save(Stream stream);

    /// <inheritdoc cref="Result.ToReport"/>
    Report ToReport();
}
