using BilateralModels.Regression;

namespace BilateralModels.HypothesisTests;

/// <summary>A description that fits itself, so that any fit can be made again with another formula or on other data.</summary>
internal interface IAnalysis
{
    FormulaFit Fit(Dataset data, Formula formula, FitMonitor monitor);
}

/// <summary>The base of every fit class, in which each verb of <see cref="IFit"/> is written once.</summary>
public abstract partial class FormulaFit : Result, IFit
{
    private SummaryParameters? summary;
    private TestSet? overall;

    private protected FormulaFit()
    {
    }

    /// <inheritdoc/>
    public ParameterList Coefficients => Summary.Coefficients;

    /// <inheritdoc/>
    public ResponseKind ResponseKind => Predictor.Family.Kind;

    /// <inheritdoc/>
    public IReadOnlyList<string> Columns => [.. Predictor.Parts.SelectMany(part => part.Coding.ColumnsUsed).Distinct()];

    /// <inheritdoc/>
    public IReadOnlyList<Caution> Cautions => Model.Cautions;

    /// <inheritdoc/>
    public IReadOnlyList<string> Warnings => Model.Cautions.Messages;

    /// <inheritdoc/>
    public CovarianceKind CovarianceKind => Model.CovarianceKind;

    FittedModel IFit.Model => Model;

    internal FittedModel Model => Predictor.Model;

    internal abstract Predictor Predictor { get; }

    internal Inference Inference { get; private protected set; } = null!;

    /// <summary>The responses that were fitted.</summary>
    internal abstract Sample Sample { get; }

    /// <summary>The method in a sentence or two, for a table's footnote.</summary>
    internal abstract string Footnote { get; }

    /// <summary>The sandwiches, if the analysis has any.</summary>
    private protected Sandwiches? Sandwiches { get; init; }

    /// <summary>What the standard errors are called, if they are not the model's.</summary>
    private protected string SandwichName =>
        CovarianceKind == CovarianceKind.SmallSample ? "small-sample (CR2) sandwich" : Model.Survey is null ? "sandwich" : "design-based";

    private protected SummaryParameters Summary => summary ??= new(Model, Predictor.Slopes, Summarised);

    /// <summary>What <see cref="Save(string)"/> writes, or null if the analysis cannot be saved.</summary>
    private protected virtual SavedFit? Saved => null;

    /// <summary>Whether a coefficient or standard deviation, by its position, needs profile limits in the summary.</summary>
    private protected virtual Predicate<int> WaldMisleads => _ => false;

    /// <summary>The remark under a list of ratios, or nothing.</summary>
    private protected virtual string RatioNote => "";

    /// <summary>The responses that residuals are of, and the factor of their family's variance.</summary>
    private protected virtual (double[] Values, double Scale) Responses => (Sample.Values, 1);

    /// <inheritdoc/>
    public Availability Supports(FitFeature feature) => new(Require.Defined(feature) switch
    {
        FitFeature.LikelihoodRatio => Model.WhyNoLikelihood?.Message,
        FitFeature.ScoreTest => (Model.WhyNoLikelihood ?? (Inference.HasScoreTest ? null : FitCautions.NoScore))?.Message,
        FitFeature.Sandwich => WhyNoCovariance(CovarianceKind.Sandwich),
        FitFeature.Ratios => Predictor.Measure.WhyNoRatio,
        _ => Saved is { } saved ? saved.Objection : "This kind of fit cannot be saved. Keep its data, and fit them again.",
    });

    /// <inheritdoc/>
    public double CovarianceOf(string first, string second)
    {
        Arguments.NotNull(first, second);
        return Model.Covariance[Model.Parameters.IndexOf(first), Model.Parameters.IndexOf(second)];
    }

    IFit IFit.WithCovariance(CovarianceKind kind) => With(kind);

    /// <inheritdoc/>
    public TestSet Test(params string[] terms) => Inference.Test(Predictor.Zero(terms));

    /// <inheritdoc/>
    public TestSet Test(Hypothesis hypothesis) => Inference.Test(
        () => hypothesis.Describe(hypothesis.IsNamed ? Model.About(hypothesis) : Coefficients), Model.Restrict(hypothesis, Coefficients));

    /// <inheritdoc/>
    public TestSet TestOverall() => overall ??= Inference.Test(
        Predictor.Overall() ?? throw new ModelException("The formula has only an intercept, so there is no covariate to test."));

    /// <inheritdoc/>
    public ResultList<TermTest> TestTerms() => TermTest.List(
        Model, [.. Predictor.Parts.SelectMany(part => part.Coding.Terms).Select(term => term.Name).Distinct().Select(TestOrMark)]);

    /// <inheritdoc/>
    public Interval Interval(string name, IntervalMethod? method = null, double level = 0.95)
    {
        (Parameter parameter, double[] function) = Model.Find(name);
        return Inference.Interval(parameter, function, method ?? Summary.All[name].Method, level);
    }

    /// <inheritdoc/>
    public ResultList<Interval> Intervals(IntervalMethod? method = null, double level = 0.95) => HypothesisTests.Interval.List(
        "Confidence intervals", [.. Model.Parameters.Select(item => Interval(item.Name, method, level))], Model.Cautions);

    /// <inheritdoc/>
    public ResultList<Interval> Ratios(IntervalMethod? method = null, double level = 0.95) =>
        Predictor.Ratios(name => Interval(name, method == IntervalMethod.Wald ? null : method, level), RatioNote);

    /// <summary>The highest log-likelihood with a parameter held at each of some values, which is −∞ where no valid fit has it.</summary>
    /// <param name="name">The parameter.</param>
    /// <param name="values">The values.</param>
    /// <exception cref="KeyNotFoundException">There is no such parameter.</exception>
    /// <exception cref="ModelException">The fit has no likelihood.</exception>
    public IReadOnlyList<double> Profile(string name, IEnumerable<double> values) =>
        Inference.Profile(name, values ?? throw new ArgumentNullException(nameof(values)));

    /// <inheritdoc/>
    public ResultList<Interval> PredictMeans(Table table, double level = 0.95) => Predictor.Means(table, level);

    /// <inheritdoc/>
    public ResultList<ResponseResidual> Residuals(long seed = 1) => ResponseResidual.List(Predictor, Sample, Responses, seed);

    /// <inheritdoc/>
    public void Save(string path) => ModelFile.Write(path, ToFile());

    /// <inheritdoc/>
    public void Save(Stream stream) => ModelFile.Write(stream, ToFile());

    /// <summary>The same analysis of the same rows, with only some variables of one part.</summary>
    internal abstract FormulaFit Refit(int part, int[] variables);

    private protected FormulaFit Refit(IAnalysis analysis, ModelFrame frame, int[] variables) =>
        analysis.Fit(frame.Data, frame.Encoding.Formula.Within(variables), new(null, Inference.Cancellation)).With(CovarianceKind);

    private protected FormulaFit With(CovarianceKind kind)
    {
        bool allowed = Require.Defined(kind) == CovarianceKind || kind is CovarianceKind.Sandwich or CovarianceKind.SmallSample;
        SurveyDesign.RequireNone(
            allowed || Model.Survey is null ? null : Sample.Survey, $"The {kind} covariance", "Keep the design-based one.");
        return kind == CovarianceKind ? this : WhyNoCovariance(kind) is { } why ? throw new ModelException(why) : WithOther(kind);
    }

    private protected FormulaFit With(CancellationToken cancellation)
    {
        var copy = (FormulaFit)MemberwiseClone();
        copy.Inference = Inference with { Cancellation = cancellation };
        copy.summary = null;
        copy.overall = null;
        return copy;
    }

    private protected virtual string? WhyNoCovariance(CovarianceKind kind) => kind == CovarianceKind.ManclDeRouen
        ? $"A likelihood fit has ModelBased, Sandwich and SmallSample covariances, not {kind}. Use SmallSample, or GeeRegression."
        : kind == CovarianceKind.SmallSample ? Sandwiches?.Objection : null;

    /// <summary>A likelihood's solution with a kind of covariance. Under a survey design the model's gives way to the design's.</summary>
    private protected (Solution Solution, CovarianceKind Kind) Under(CovarianceKind kind, Solution solution) =>
        kind == CovarianceKind.SmallSample ? (solution with { Uncertainty = Sandwiches!.SmallSample }, kind)
        : kind == CovarianceKind.ModelBased && Sandwiches!.Frame.Survey is null ? (solution, kind)
        : (solution with { Uncertainty = Sandwiches!.Plain }, CovarianceKind.Sandwich);

    /// <summary>An analysis's warnings, after any that its sandwich calls for.</summary>
    private protected IEnumerable<Caution?> Judged(Uncertainty modelBased, IEnumerable<Caution?> others, bool isOffered = true) =>
        new SandwichCautions(Sandwiches!, Predictor, modelBased, isOffered).Before(others);

    /// <summary>The fit with a covariance that it offers and has not.</summary>
    private protected virtual FormulaFit WithOther(CovarianceKind kind) => this;

    /// <summary>A dependence, with the limits that the pairs behind it call for.</summary>
    private protected virtual Parameter SummarisedDependence(int k) => Model.Dependence[k];

    /// <summary>Adds the facts that every summary of one formula's fit begins with.</summary>
    private protected Report Describe(Report report, ModelFrame frame, Link link)
    {
        frame.AddSize(report.Fact("Formula", frame.Encoding.Formula.Text).Fact("Link", link.Name));
        return report.FactIf("Survey design", frame.Survey?.ToString()).Fact("Fitter", Model.Convergence.ToString()).Warn(Model.Cautions);
    }

    /// <summary>Says where the standard errors of a likelihood fit come from, unless they are the model's.</summary>
    private protected Report AddErrors(Report report) => CovarianceKind == CovarianceKind.ModelBased ? report
        : report.Fact("Standard errors", Model.HasLikelihood ? $"{SandwichName}, by subject" : SandwichName)
            .Note(Model.WhyNoLikelihood?.Message ?? "");

    /// <summary>Adds the reference levels and every table of parameters.</summary>
    private protected Report AddParameters(Report report)
    {
        Summary.AddTo(report.FactIf("Reference", Predictor.References));
        return report.Warn(CovarianceKind == CovarianceKind.ModelBased || Summary.All.All(item => item.Method == IntervalMethod.Wald) ? null
            : Caution.Of("sandwich-not-used", "Limits and tests marked 'profile likelihood' trust the model, and do not use the "
                + "sandwich. For limits that do, call Interval(name, IntervalMethod.Wald)."));
    }

    private Parameter Summarised(Parameter item, int j) => j - Model.Coefficients.Count is >= 0 and var k && k < Model.Dependence.Count
        ? SummarisedDependence(k)
        : Model.HasLikelihood && Model.Convergence.Converged && WaldMisleads(j)
            ? item.ByProfile(() => Inference.Invert(item, Model.FunctionOf(j), IntervalMethod.Profile)) : item;

    /// <summary>Under a link with ends a term may be impossible to drop, which should not cost the other terms their tests.</summary>
    private (string Term, TestSet Tests) TestOrMark(string term)
    {
        TermHypothesis hypothesis = Predictor.Zero([term]);
        try
        {
            return (term, Inference.Test(hypothesis));
        }
        catch (ModelException impossible)
        {
            return (term,
                Inference.Without(Caution.Of("impossible-hypothesis", impossible.Message), () => term, hypothesis.Restriction.Rank));
        }
    }

    private byte[] ToFile() =>
        Supports(FitFeature.Saving).Reason is { } why ? throw new ModelException(why) : Saved!.ToJson(Footnote, Summary.All);
}
