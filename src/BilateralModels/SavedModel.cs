using BilateralModels.Gee;
using BilateralModels.Mixed;
using BilateralModels.Ordinal;
using BilateralModels.Regression;

namespace BilateralModels;

/// <summary>
/// A regression, GEE, mixed or ordinal fit that was saved and loaded. It gives whatever needs none of the fitted rows. It is immutable and
/// safe to share between threads.
/// </summary>
public sealed class SavedModel : Result
{
    private static readonly SavedKind[] Kinds = [Forecaster.Kind, GeeFit.Kind, MixedForecast.Kind, GradePredictor.Kind];

    private readonly LoadedFit fit;

    private SavedModel(JsonField root, Link? link, IBilateralModel? model) => fit = new(root, Kinds, link, model);

    /// <summary>The formula of the rates.</summary>
    public string Formula => fit.Rows.Encoding.Formula.Text;

    /// <summary>What the response is.</summary>
    public ResponseKind ResponseKind => fit.Predictor.Family.Kind;

    /// <summary>The link.</summary>
    public Link Link => fit.Link;

    /// <summary>The columns that a table of new rows needs.</summary>
    /// <remarks>
    /// A covariate of each organ is listed by its one name. <see cref="PredictGivenIntercepts"/> also needs the columns of the sites.
    /// </remarks>
    public IReadOnlyList<string> Columns => [.. fit.Rows.Encoding.ColumnsUsed.Union(fit.Rows.DependenceColumns)];

    /// <summary>The coefficients, with the limits and tests of the fit's summary.</summary>
    public ParameterList Coefficients => fit.Summary.Coefficients;

    /// <summary>The dependence between a subject's organs. It is empty for GEE and under independence.</summary>
    public ParameterList Dependence => fit.Summary.Dependence;

    /// <summary>The standard deviations of a mixed model's intercepts, or none.</summary>
    public ParameterList RandomEffects => fit.Summary.Deviations;

    /// <summary>The thresholds between an ordinal model's grades, or none.</summary>
    public ParameterList Thresholds => fit.Summary.Thresholds;

    /// <summary>An ordinal model's grades, the lowest first, or none.</summary>
    public IReadOnlyList<string> Grades => fit.Grades.AsReadOnly();

    /// <summary>A new copy of the covariance matrix of the coefficients, thresholds, dependence and standard deviations.</summary>
    public double[,] Covariance => Model.Covariance;

    /// <summary>Where the standard errors come from.</summary>
    public CovarianceKind CovarianceKind => Model.CovarianceKind;

    /// <summary>The fit's warnings. One that quoted an id or a skipped line is reworded.</summary>
    public IReadOnlyList<string> Warnings => Model.Cautions.Messages;

    private FittedModel Model => fit.Model;

    private string Predicting => fit.Predictor is GradePredictor ? nameof(PredictGrades) : nameof(Predict);

    /// <summary>Loads a file that a fit's <c>Save</c> wrote. Nothing in it is run.</summary>
    /// <param name="path">The file.</param>
    /// <param name="link">Your own link, if the fit had one.</param>
    /// <param name="model">Your own model, if the fit had one.</param>
    /// <exception cref="BilateralDataException">The file is damaged, truncated, too large, from a newer release, or no model.</exception>
    /// <exception cref="ModelException">Your own link or model is missing, or is not the one that was fitted.</exception>
    /// <exception cref="IOException">The file cannot be opened.</exception>
    public static SavedModel Load(string path, Link? link = null, IBilateralModel? model = null)
    {
        using FileStream stream = ModelFile.Open(path);
        return Load(stream, link, model);
    }

    /// <summary>Loads a model from the rest of a stream, and leaves it open. Nothing in it is run.</summary>
    /// <param name="stream">The content. It need not be seekable.</param>
    /// <param name="link">Your own link, if the fit had one.</param>
    /// <param name="model">Your own model, if the fit had one.</param>
    /// <inheritdoc cref="Load(string, Link?, IBilateralModel?)" path="/exception"/>
    public static SavedModel Load(Stream stream, Link? link = null, IBilateralModel? model = null) =>
        ModelFile.Read(stream, root => new SavedModel(root, link, model));

    /// <summary>
    /// Predicts for new rows, as the fit did. GEE and mixed models give only <see cref="Prediction.Rate"/> and
    /// <see cref="Prediction.FellowRate"/>, and a mixed model's are averaged over its intercepts. For a measurement or a count those are
    /// means, which <see cref="PredictMeans"/> gives under that name.
    /// </summary>
    /// <param name="table">The <see cref="Columns"/>, or for an organ's covariate the fitted data's left and right columns.</param>
    /// <param name="level">The confidence level of the limits.</param>
    /// <exception cref="BilateralDataException">A column is absent, or holds a level that the fit never saw.</exception>
    /// <exception cref="ModelException">The model is of grades.</exception>
    public ResultList<Prediction> Predict(Table table, double level = 0.95) => fit.Predictor switch
    {
        Forecaster pairs => pairs.Predict(table, null, level),
        GradePredictor => throw Unsuited("a yes/no response", Predicting),
        var other => Rates(fellows => other.Means(table, level, fellows), level),
    };

    /// <inheritdoc cref="IFit.PredictMeans"/>
    public ResultList<Interval> PredictMeans(Table table, double level = 0.95) => fit.Predictor.Means(table, level);

    /// <inheritdoc cref="RegressionFit.Predict(Table, string, double)"/>
    /// <exception cref="ModelException">The model is not a bilateral regression.</exception>
    public ResultList<Prediction> Predict(Table table, string subject, double level = 0.95) =>
        (fit.Predictor as Forecaster
            ?? throw Unsuited("a BilateralRegression", Predicting + (Grades.Count > 0 ? "" : " without the subject")))
            .Predict(table, subject ?? throw new ArgumentNullException(nameof(subject)), level);

    /// <summary>A mixed model's rates at each row's own site. Subjects' own intercepts are not saved, and are averaged over.</summary>
    /// <param name="table">The columns of the covariates, and the ids of the sites.</param>
    /// <param name="level">The confidence level of the limits.</param>
    /// <exception cref="BilateralDataException">A column is absent, or a covariate holds a level that the fit never saw.</exception>
    /// <exception cref="ModelException">The model has no intercepts that were saved.</exception>
    public ResultList<Prediction> PredictGivenIntercepts(Table table, double level = 0.95) => Rates(
        fellows => (fit.Predictor as MixedForecast ?? throw Unsuited("a MixedRegression", Predicting))
            .GivenIntercepts(table, level, fellows),
        level);

    /// <inheritdoc cref="OrdinalFit.Predict(Table, double)"/>
    /// <exception cref="ModelException">The model is not of grades.</exception>
    public ResultList<GradePrediction> PredictGrades(Table table, double level = 0.95) => Graded().Predict(table, null, level);

    /// <inheritdoc cref="OrdinalFit.Predict(Table, Table, double)"/>
    /// <exception cref="ModelException">The model is not of grades.</exception>
    public ResultList<GradePrediction> PredictGrades(Table organs, Table fellows, double level = 0.95) =>
        Graded().Predict(organs, fellows ?? throw new ArgumentNullException(nameof(fellows)), level);

    /// <inheritdoc cref="GeeFit.Test(string[])"/>
    public TestResult Test(params string[] terms)
    {
        (_, Restriction restriction, Caution? caution) = fit.Predictor.Zero(terms);
        TestResult test = Model.Wald(restriction);
        return test with { Inherited = test.Inherited.And(caution) };
    }

    /// <inheritdoc cref="GeeFit.Test(Hypothesis)"/>
    public TestResult Test(Hypothesis hypothesis) => Model.Wald(Model.Restrict(hypothesis, Coefficients));

    /// <summary>A weighted sum of coefficients, on the scale of the link, with its Wald limits and p-value.</summary>
    /// <param name="weights">Each coefficient with its weight, such as <c>[("site[north]", 1), ("site[west]", -1)]</c>.</param>
    /// <param name="level">The confidence level.</param>
    /// <exception cref="KeyNotFoundException">There is no such coefficient.</exception>
    public Interval Estimate(IReadOnlyList<(string Coefficient, double Weight)> weights, double level = 0.95)
    {
        (string name, double[] combination) = Model.Sum(weights);
        return Model.Estimate(name, Model.Function(combination)).Tested(level);
    }

    /// <summary>Odds, risk, hazard or rate ratios, with the limits of the fit's summary.</summary>
    /// <param name="level">The confidence level. Profile limits are saved only at 0.95, and at any other the limits are Wald's.</param>
    /// <exception cref="ModelException">The link has no ratios.</exception>
    public ResultList<Interval> Ratios(double level = 0.95) =>
        fit.Predictor.Ratios(name => LoadedFit.Limits(Coefficients[name], level), fit.Method);

    /// <inheritdoc/>
    public override Report ToReport() => fit.Summary.AddTo(new Report("Saved model")
        .Fact("Formula", Formula).Fact("Link", Link.Name).FactIf("Model", Dependence.Count > 0 ? fit.PairModel!.Name : null)
        .FactIf("Penalty", fit.Penalty).FactIf("Dependence", fit.Rows.Dependence?.Formula.Text ?? fit.Rows.DependenceBy)
        .FactIf("Survey design", Model.Survey?.ToString()).FactIf("Grades", string.Join(" < ", Grades))
        .Fact("Subjects", Invariant($"{fit.Subjects:0.##}")).Fact("Responses", Invariant($"{fit.Responses:0.##}"))
        .FactIf("Reference", fit.Predictor.References)).Warn(Model.Cautions).Note(fit.Method);

    private static ModelException Unsuited(string wanted, string instead) => new($"This saved model is not of {wanted}. Use {instead}.");

    private GradePredictor Graded() => fit.Predictor as GradePredictor ?? throw Unsuited("grades", Predicting);

    private ResultList<Prediction> Rates(Func<bool, ResultList<Interval>> ofFellows, double level) =>
        new RateForecast(Model, ofFellows(false), () => ofFellows(true), level).Rows;
}
