using BilateralModels.Data;
using BilateralModels.Fitters;
using BilateralModels.Formulas;
using BilateralModels.HypothesisTests;
using BilateralModels.Likelihoods;
using BilateralModels.Reporting;

namespace BilateralModels.Gee;

/// <summary>A fitted <see cref="GeeRegression"/>. It is immutable and safe to share between threads.</summary>
public sealed class GeeFit : FormulaFit
{
    private readonly GeeSolution solution;
    private readonly Design design;
    private readonly LinearPredictor predictor;

    internal GeeFit(GeeRegression regression, Design design, GeeSolution solution, CovarianceKind kind)
    {
        (Regression, this.design, this.solution) = (regression, design, solution);
        Solution estimate = solution.Solution with { Uncertainty = solution.Covariance(kind) };
        var model =
            new FittedModel(estimate, solution.Design.Coefficients, design.Matrix.Names, () => [solution.Warning, .. design.Warnings])
            {
                CovarianceKind = kind,
            };
        predictor = new(model, design.Encoding, regression.Link);
    }

    /// <summary>The regression that was fitted.</summary>
    public GeeRegression Regression { get; }

    /// <summary>The coefficients, on the scale of the link.</summary>
    public ParameterList Coefficients => Model.Coefficients;

    /// <summary>Where the standard errors come from.</summary>
    public CovarianceKind CovarianceKind => Model.CovarianceKind;

    /// <summary>
    /// A new copy of the coefficients' covariance matrix. A separated coefficient has an infinite variance and NaN covariances.
    /// </summary>
    public double[,] Covariance => Model.Covariance;

    /// <summary>The working correlation, which is 0 under <see cref="WorkingCorrelation.Independent"/>.</summary>
    public double Correlation => solution.Correlation;

    /// <summary>
    /// The mean square of the Pearson residuals. It enters the correlation, but the model-based covariance takes the scale as 1.
    /// </summary>
    public double Scale => solution.Scale;

    /// <summary>Pan's (2001) criterion, with the sandwich covariance and a scale of 1.</summary>
    public double Qic => solution.Qic;

    /// <summary>The number of subjects used, by weight.</summary>
    public double Subjects => design.Matrix.Tally.Subjects;

    /// <summary>The number of organs used, by weight.</summary>
    public double Organs => design.Matrix.Tally.Organs;

    /// <summary>The number of organs left out for a missing value. <see cref="Warnings"/> says why.</summary>
    public double LeftOutOrgans => design.LeftOutOrgans;

    /// <summary>How the fit ended.</summary>
    public Convergence Convergence => solution.Solution.Convergence;

    /// <summary>Everything to know before quoting the fit. The printed summary repeats it.</summary>
    public IReadOnlyList<string> Warnings => Model.Warnings;

    internal override FittedModel Model => predictor.Model;

    internal override Sample Sample => design.Sample;

    internal override FormulaPart[] Parts => [new(design.Encoding)];

    internal override EffectMeasure Measure => EffectMeasure.Of(Regression.Link);

    internal override string Footnote => $"Generalised estimating equations, with {Measure.Scale}, the "
        + $"{Regression.WorkingCorrelation.ToString().ToLowerInvariant()} working correlation and {Errors} standard errors.";

    private string Errors => CovarianceKind switch
    {
        CovarianceKind.ModelBased => "model-based",
        CovarianceKind.Sandwich => "sandwich",
        _ => "Mancl-DeRouen sandwich",
    };

    /// <summary>The same fit with other standard errors.</summary>
    /// <exception cref="ModelException">
    /// The small-sample correction is undefined, because one subject alone decides a coefficient.
    /// </exception>
    public GeeFit WithCovariance(CovarianceKind kind) => new(Regression, design, solution, kind);

    /// <summary>The Wald test that all coefficients of one or more terms are 0.</summary>
    /// <param name="terms">Terms such as <c>site</c>, or single coefficients such as <c>site[west]</c>.</param>
    /// <exception cref="ModelException">The formula has no such term.</exception>
    public TestResult Test(params string[] terms)
    {
        (_, Restriction restriction, string? caution) = predictor.Zero(terms);
        return Noted(Model.Wald(restriction), caution);
    }

    /// <summary>The Wald test of Cβ = c.</summary>
    /// <exception cref="ModelException">C has the wrong width, or the equations contradict each other.</exception>
    public TestResult Test(Hypothesis hypothesis) => Noted(Model.Wald(Model.Restrict(hypothesis)), null);

    /// <summary>
    /// Odds ratios under the logit link, risk ratios under the log link, or hazard ratios under the complementary log-log link, with
    /// Wald limits.
    /// </summary>
    /// <param name="level">The confidence level.</param>
    /// <exception cref="ModelException">The link is another one.</exception>
    public ResultList<Interval> Ratios(double level = 0.95) => predictor.Ratios(name => Coefficients[name].Interval(level));

    /// <summary>
    /// The rate of each new row, in the table's order. It is NaN, with a note, where a value is missing. With the training data's left
    /// and right columns it is the left organ's.
    /// </summary>
    /// <param name="table">The columns that the formula uses.</param>
    /// <param name="level">The confidence level of the limits.</param>
    /// <exception cref="BilateralDataException">A column is absent, or holds a level that the fit never saw.</exception>
    public ResultList<Interval> Predict(Table table, double level = 0.95) => Rates(table, level, fellows: false);

    /// <summary>The same for each row's other organ, which differs only when the table has left and right columns.</summary>
    /// <inheritdoc cref="Predict" path="/*[not(self::summary)]"/>
    public ResultList<Interval> PredictFellows(Table table, double level = 0.95) => Rates(table, level, fellows: true);

    /// <summary>The mean rate over the data at each level of a column, with the levels' differences and ratios.</summary>
    /// <param name="column">A column of the formula.</param>
    /// <param name="levels">
    /// The levels or numbers to set it to. The default is all levels of a factor, or the two values of a number.
    /// </param>
    /// <param name="level">The confidence level of the limits.</param>
    public StandardizedRates Standardize(string column, IReadOnlyList<string>? levels = null, double level = 0.95) =>
        new(this, column, levels, null, level);

    /// <inheritdoc/>
    public override Report ToReport()
    {
        Report report = predictor.Describe(new Report("GEE regression"), design.Matrix.Tally)
            .Fact("Working correlation", Regression.WorkingCorrelation == WorkingCorrelation.Exchangeable ? Correlation : "none")
            .Fact("Standard errors", Errors)
            .Fact("QIC", Qic);
        Coefficients.AddTo(WithReferences(report));
        return predictor.Overall() is { } overall
            ? TestResult.AddTo(report, $"Test of {predictor.OverallName}", [Model.Wald(overall)]) : report;
    }

    internal override FormulaFit Refit(int part, int[] variables) =>
        Regression.Within(variables).Fit(design.Data).WithCovariance(CovarianceKind);

    internal override MeanRate Average(Table table, int[] rows, double[] shares) => predictor.Average(table, rows, shares);

    // A lone test is the whole answer, so its note has the fit's warnings too.
    private TestResult Noted(TestResult test, string? caution) =>
        test with { Note = string.Join(' ', Model.Warnings.And(test.Note, caution)) is [_, ..] note ? note : null };

    private ResultList<Interval> Rates(Table table, double level, bool fellows)
    {
        (OrganColumns left, OrganColumns? right, _, bool[] missing) =
            design.EncodeNew(table ?? throw new ArgumentNullException(nameof(table)));
        Interval Rate(int row) => missing[row]
            ? Model.Unknown(Invariant($"Row {row}"), level, Cautions.Incomplete)
            : predictor.Rate(Invariant($"Row {row}"), predictor.Organ(fellows ? right ?? left : left, row), level);
        string side = right is null ? "" : fellows ? " of the right organs" : " of the left organs (PredictFellows gives the right)";
        (OnDemandList<Interval> rates, RowContext context) = (new(missing.Length, Rate), new(table, design.Identifiers));
        return new(
            rates,
            () => Interval.AddTo(new Report("Predicted rates" + side), "Estimates", rates, context).Warn(Warnings),
            () => context.Beside(["Rate"], row => [Rate(row)], Warnings));
    }
}
