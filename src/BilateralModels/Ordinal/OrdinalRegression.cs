namespace BilateralModels.Ordinal;

/// <summary>
/// A regression of ordered grades on both organs, in which P(grade ≤ j) = h(τ_j − xᵀβ), so a positive coefficient means higher grades.
/// It is immutable and safe to share between threads: vary it with a <c>with</c> expression.
/// </summary>
public sealed record OrdinalRegression : IAnalysis
{
    private readonly ParsedFormula formula;

    /// <summary>Describes a proportional-odds regression with one odds ratio between the organs (Dale 1986).</summary>
    /// <param name="formula">The covariates, such as <c>age + treated</c>, or <c>1</c> for none.</param>
    /// <exception cref="FormulaException">The formula cannot be read, or removes the intercept.</exception>
    public OrdinalRegression(string formula) => this.formula = Parse(formula);

    /// <summary>The formula.</summary>
    /// <exception cref="FormulaException">It cannot be read, or removes the intercept.</exception>
    public string Formula { get => formula.Text; init => formula = Parse(value); }

    /// <summary>
    /// How a subject's organs depend on each other: <see cref="OddsRatioModel"/>, which is the default,
    /// <see cref="GaussianCopulaModel"/> or <see cref="IndependenceModel"/>.
    /// </summary>
    public IBilateralModel Model { get; init => field = value ?? throw new ArgumentNullException(nameof(Model)); } = new OddsRatioModel();

    /// <summary>The link h, which must give a chance at every predictor. The default is <see cref="Link.Logit"/>.</summary>
    public Link Link { get; init => field = value ?? throw new ArgumentNullException(nameof(Link)); } = Link.Logit;

    /// <summary>The tolerance and iteration limit.</summary>
    public NewtonFitter Fitter { get; init => field = value ?? throw new ArgumentNullException(nameof(Fitter)); } = NewtonFitter.Default;

    /// <summary>The most threads to use. The default is one for each processor. No result depends on the number.</summary>
    /// <exception cref="ArgumentOutOfRangeException">It is below 1.</exception>
    public int MaxThreads { get; init => field = Numerics.ChunkRunner.RequireThreads(value); } = Environment.ProcessorCount;

    /// <summary>Fits the grades by maximum likelihood, or under a survey design with weights and design-based standard errors.</summary>
    /// <param name="data">The subjects.</param>
    /// <param name="progress">Hears of each step.</param>
    /// <param name="cancellationToken">Stops the fit between steps.</param>
    /// <exception cref="BilateralDataException">A column is missing or unusable, or all organs have one grade.</exception>
    /// <exception cref="ModelException">The model or link does not suit grades, or the columns are collinear.</exception>
    public OrdinalFit Fit(GradedData data, IProgress<FitProgress>? progress = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(data);
        return Fit(data.Dataset, formula.Parsed, new(progress, cancellationToken));
    }

    FormulaFit IAnalysis.Fit(Dataset data, Formula terms, FitMonitor monitor) => Fit(data, terms, monitor);

    private static ParsedFormula Parse(string formula) => new ParsedFormula(formula) is { Parsed.HasIntercept: true } parsed ? parsed
        : throw new FormulaException(
            $"The formula \"{formula}\" removes the intercept, but with grades the thresholds take its place. Leave out the 0 or -1.");

    private OrdinalFit Fit(Dataset data, Formula terms, FitMonitor monitor)
    {
        monitor.Cancellation.ThrowIfCancellationRequested();
        var kernel = ModelKernel.For(Model);
        if (kernel.HasDependence ? kernel.HasEdges : kernel != ModelKernel.Independence)
        {
            throw new ModelException(
                $"Grades need a model that gives every pair of grades a chance, and the {Model.Name} model is not known to. "
                + "Use OddsRatioModel, GaussianCopulaModel or IndependenceModel.");
        }

        if (double.IsFinite(Link.Domain.Lower) || double.IsFinite(Link.Domain.Upper))
        {
            throw new ModelException(
                $"Under the {Link.Name} link the chances of the grades can leave 0 to 1. Use Link.Logit, and Standardize for risk ratios "
                + "and differences.");
        }

        OrdinalDesign design = ModelFrame.Guarded(() => new OrdinalDesign(terms, data, MaxThreads));
        ModelChecks.RequireSuited(Model, design.Design, by: null, formula: null);
        return new(this, OrdinalMaximizer.Fit(design, this, monitor));
    }
}
