using System.Runtime.CompilerServices;

namespace BilateralModels.Gee;

/// <summary>A fitted <see cref="GeeRegression"/>. It is immutable and safe to share between threads.</summary>
public sealed class GeeFit : FormulaFit
{
    // With fewer subjects than these the plain sandwich is too small, and then even the corrected one.
    private const int FewForSandwich = 40, FewForCorrection = 15;

    private readonly GeeSolution solution;
    private readonly IDesign design;
    private readonly LinearPredictor predictor;
    private StrongBox<double>? qic;

    internal GeeFit(GeeRegression regression, IDesign design, GeeSolution solution, CovarianceKind kind)
    {
        Regression = regression;
        this.design = design;
        this.solution = solution;
        Solution estimate = solution.Solution with { Uncertainty = solution.Covariance(Require.Honouring(kind, design.Survey)) };
        var model = new FittedModel(estimate, solution.Design.Coefficients, design.Matrix.Names, Doubts, survey: design.Survey)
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

    /// <summary>
    /// The first of <see cref="Correlations"/>, or 0 if there is none, as under <see cref="WorkingCorrelation.Independent"/>.
    /// </summary>
    public double Correlation => Correlations is [var first, ..] ? first.Estimate : 0;

    /// <summary>The working correlations, one for each class of pairs that the data have.</summary>
    public ResultList<PairCorrelation> Correlations =>
        field ??= new(solution.Correlations, () => AddCorrelations(new Report("GEE regression")).Warn(Model.Cautions));

    /// <summary>
    /// The mean square of the Pearson residuals. It enters the correlation, but the model-based covariance takes the scale as 1.
    /// </summary>
    public double Scale => solution.Scale;

    /// <summary>Pan's (2001) criterion, with the sandwich covariance and a scale of 1. It is NaN under a survey design.</summary>
    public double Qic => (qic ??= new(design.Survey is null ? solution.Qic() : double.NaN)).Value;

    /// <summary>The number of subjects or clusters used, by frequency weight.</summary>
    public double Subjects => design.Counts.Subjects;

    /// <summary>The number of responses used: organs, or for visits and clusters their rows.</summary>
    public double Organs => design.Counts.Responses;

    /// <summary>The number of those left out for a missing value. <see cref="Warnings"/> says why.</summary>
    public double LeftOutOrgans => design.Counts.LeftOut;

    /// <summary>How the fit ended.</summary>
    public Convergence Convergence => solution.Solution.Convergence;

    /// <summary>Everything to know before quoting the fit. The printed summary repeats it.</summary>
    public IReadOnlyList<string> Warnings => Model.Cautions.Messages;

    internal override FittedModel Model => predictor.Model;

    internal override Sample Sample => design.Sample;

    internal override FormulaPart[] Parts => [new(design.Encoding)];

    internal override EffectMeasure Measure => EffectMeasure.Of(Regression.Link);

    internal override string Footnote =>
        $"Generalised estimating equations, with {Measure.Scale}, {(IsPoisson ? "the Poisson variance, " : "")}the "
        + $"{Regression.WorkingCorrelation.ToString().ToLowerInvariant()} working correlation and {Errors} standard errors.";

    private bool IsPoisson => Regression.Variance == WorkingVariance.Poisson;

    private string Errors => design.Survey is not null ? "design-based" : CovarianceKind switch
    {
        CovarianceKind.ModelBased => "model-based",
        CovarianceKind.Sandwich => "sandwich",
        _ => "Mancl-DeRouen sandwich",
    };

    /// <summary>The same fit with other standard errors.</summary>
    /// <exception cref="ModelException">
    /// The small-sample correction is undefined, because one subject alone decides a coefficient, or the fit has a survey design.
    /// </exception>
    public GeeFit WithCovariance(CovarianceKind kind) => new(Regression, design, solution, kind);

    /// <summary>The Wald test that all coefficients of one or more terms are 0.</summary>
    /// <param name="terms">Terms such as <c>site</c>, or single coefficients such as <c>site[west]</c>.</param>
    /// <exception cref="ModelException">The formula has no such term.</exception>
    public TestResult Test(params string[] terms)
    {
        (_, Restriction restriction, Caution? caution) = predictor.Zero(terms);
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
    public ResultList<Interval> Predict(Table table, double level = 0.95) =>
        Rates(predictor, design.NewRows, table, level, fellows: false);

    /// <summary>The same for each row's other organ, which differs only when the table has left and right columns.</summary>
    /// <inheritdoc cref="Predict" path="/*[not(self::summary)]"/>
    public ResultList<Interval> PredictFellows(Table table, double level = 0.95) =>
        Rates(predictor, design.NewRows, table, level, fellows: true);

    /// <summary>The mean rate over the data at each level of a column, with the levels' differences and ratios.</summary>
    /// <param name="column">A column of the formula.</param>
    /// <param name="levels">
    /// The levels or numbers to set it to. The default is all levels of a factor, or the two values of a number.
    /// </param>
    /// <param name="level">The confidence level of the limits.</param>
    public StandardizedRates Standardize(string column, IReadOnlyList<string>? levels = null, double level = 0.95) =>
        new(this, column, levels, null, level);

    /// <inheritdoc cref="BilateralModels.Regression.RegressionFit.Save(string)"/>
    public void Save(string path) => ModelFile.Write(path, Saved());

    /// <inheritdoc cref="BilateralModels.Regression.RegressionFit.Save(Stream)"/>
    public void Save(Stream stream) => ModelFile.Write(stream, Saved());

    /// <inheritdoc/>
    public override Report ToReport()
    {
        bool listed = design is ClusterDesign && Correlations.Count > 0;
        Report report = predictor.Describe(new Report("GEE regression"), design).Fact(
            "Working correlation", listed ? Regression.WorkingCorrelation.ToString().ToLowerInvariant() : Correlations.Count > 0
                ? (Cell)Correlation : "none");
        (IsPoisson ? report.Fact("Working variance", "Poisson") : report).Fact("Standard errors", Errors);
        Coefficients.AddTo(WithReferences(design.Survey is null ? report.Fact("QIC", Qic) : report));
        report = listed ? AddCorrelations(report) : report;
        return predictor.Overall() is { } overall
            ? TestResult.AddTo(report, $"Test of {predictor.OverallName}", [Model.Wald(overall)]) : report;
    }

    /// <summary>The rates of a table's rows, or of their other organs.</summary>
    internal static ResultList<Interval> Rates(LinearPredictor predictor, RowCoding rows, Table table, double level, bool fellows)
    {
        (OrganColumns left, OrganColumns? right, _, bool[] missing) = rows.Encode(table);
        string side = right is null ? "" : fellows ? " of the right organs" : " of the left organs (PredictFellows gives the right)";
        return predictor.Rates(
            "Predicted rates" + side, new(table, rows.Identifiers), missing, level,
            (row, name) => predictor.Rate(name, predictor.Organ(fellows ? right ?? left : left, row), level));
    }

    internal override FormulaFit Refit(int part, int[] variables) =>
        (design is ClusterDesign clusters
            ? Regression.Within(variables).Fit(clusters.Data) : Regression.Within(variables).Fit(((Design)design).Data))
            .WithCovariance(CovarianceKind);

    internal override MeanRate Average(Table table, int[] rows, double[] shares) => predictor.Average(table, rows, shares);

    private Report AddCorrelations(Report report) => report.Table(
        "Working correlations", ["", "Estimate", "Pairs"], solution.Correlations.Select(
            Cell[] (row) => [row.Name, row.Estimate, row.Pairs]));

    private IEnumerable<Caution?> Doubts()
    {
        bool corrected = CovarianceKind == CovarianceKind.ManclDeRouen;
        string noun = (design as ClusterDesign)?.Data.Names.Subject ?? "subject";
        double beyond = IsPoisson ? solution.SumOverResponses((_, rate) => rate > 1 + Tolerances.Stray ? 1 : 0) : 0;
        return
        [
            .. solution.Cautions,
            design is ClusterDesign && Convergence is { Converged: false, OnBoundary: false } && Correlations.Count > 0
                ? Caution.Of("unstable-equations",
                    "With a few very large clusters, these equations can have no stable solution. WorkingCorrelation.Independent has one.")
                : null,
            Regression.Link == Link.Log && !IsPoisson && !Convergence.Converged ? FitCautions.UsePoisson : null,
            beyond == 0 ? null
                : Caution.Of("poisson-rate-above-one",
                    $"The fitted rate passes 1 for {Rounding.Percent(beyond / design.Matrix.Tally.Organs)} of the responses, which the "
                    + "Poisson variance allows. The ratios still describe the data as a whole, but predictions there are cut to 1.",
                    ("share", beyond / design.Matrix.Tally.Organs)),
            IsPoisson && CovarianceKind == CovarianceKind.ModelBased
                ? Caution.Of("poisson-model-based", "The Poisson variance is too large for a yes/no response, and so are these model-based "
                    + "standard errors. Use the sandwich.")
                : null,
            design.Survey is not null || CovarianceKind == CovarianceKind.ModelBased
                || Subjects >= (corrected ? FewForCorrection : FewForSandwich) ? null
                : Caution.Of("few-clusters", $"With only {Messages.Count(Subjects, noun)}, sandwich standard errors and p-values tend to "
                    + "be too small" + (corrected ? ", even with this correction." : ". Use WithCovariance(CovarianceKind.ManclDeRouen)."),
                    ("count", Subjects)),
            .. design.Cautions,
        ];
    }

    // A lone test is the whole answer, so its note has the fit's warnings too.
    private TestResult Noted(TestResult test, Caution? caution) =>
        test with { Remark = Caution.Join(Model.Cautions.And(test.Remark, caution)) };

    private byte[] Saved() => new SavedFit(SavedKind.Gee, this, design, Regression.Link, [.. Coefficients]).ToJson(_ => { });
}
