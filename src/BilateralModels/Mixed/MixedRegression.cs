namespace BilateralModels.Mixed;

/// <summary>
/// A regression with normal random intercepts for sites, subjects or organs, by maximum likelihood with adaptive quadrature. It is
/// immutable and safe to share between threads: vary it with a <c>with</c> expression.
/// </summary>
public sealed record MixedRegression : IAnalysis
{
    private static readonly IBilateralModel Usual = new OddsRatioModel();

    private readonly ParsedFormula formula;
    private readonly IBilateralModel? model;

    /// <summary>Describes a regression with the logit link.</summary>
    /// <param name="formula">The covariates and intercepts, such as <c>age + (1 | site)</c> or <c>month + (1 | id/eye)</c>.</param>
    /// <exception cref="FormulaException">The formula cannot be read, or its random terms are not one or two intercepts.</exception>
    public MixedRegression(string formula) => this.formula = Parse(formula);

    /// <summary>The formula.</summary>
    /// <exception cref="FormulaException">It cannot be read.</exception>
    public string Formula { get => formula.Text; init => formula = Parse(value); }

    /// <summary>
    /// How a subject's two organs depend on each other within a site. The default is <see cref="OddsRatioModel"/>. With an intercept for
    /// each subject, and on visits, the intercepts are the dependence, and rows are independent given them.
    /// </summary>
    public IBilateralModel Model { get => model ?? Usual; init => model = value ?? throw new ArgumentNullException(nameof(Model)); }

    /// <summary>The link, which must give a rate at every predictor. The default is <see cref="Link.Logit"/>.</summary>
    public Link Link { get; init => field = value ?? throw new ArgumentNullException(nameof(Link)); } = Link.Logit;

    /// <summary>The tolerance and iteration limit of the climb at each number of nodes.</summary>
    public NewtonFitter Fitter { get; init => field = value ?? throw new ArgumentNullException(nameof(Fitter)); } = NewtonFitter.Default;

    /// <summary>The most threads to use. The default is one for each processor. No result depends on the number.</summary>
    /// <exception cref="ArgumentOutOfRangeException">It is below 1.</exception>
    public int MaxThreads { get; init => field = Numerics.ChunkRunner.RequireThreads(value); } = Environment.ProcessorCount;

    /// <summary>Fits pairs of organs.</summary>
    /// <param name="data">The subjects, or their visits, or the members of clusters.</param>
    /// <param name="progress">Hears of each step, at each number of nodes.</param>
    /// <param name="cancellationToken">Stops the fit between steps.</param>
    /// <exception cref="BilateralDataException">A column is missing or unusable, or a subject is at two sites.</exception>
    /// <exception cref="ModelException">The model or link is not valid for every intercept, or the levels do not suit the data.</exception>
    public MixedFit Fit(BilateralData data, IProgress<FitProgress>? progress = null, CancellationToken cancellationToken = default) =>
        Fit((data ?? throw new ArgumentNullException(nameof(data))).Dataset, formula.Parsed, new(progress, cancellationToken));

    /// <summary>Fits repeated visits, or the members of clusters. Rows are independent given their intercepts.</summary>
    /// <inheritdoc cref="Fit(BilateralData, IProgress{FitProgress}?, CancellationToken)" path="/*[not(self::summary)]"/>
    public MixedFit Fit(ClusterData data, IProgress<FitProgress>? progress = null, CancellationToken cancellationToken = default) =>
        Fit((data ?? throw new ArgumentNullException(nameof(data))).Dataset, formula.Parsed, new(progress, cancellationToken));

    FormulaFit IAnalysis.Fit(Dataset data, Formula terms, FitMonitor monitor) => Fit(data, terms, monitor);

    private static ParsedFormula Parse(string formula) =>
        new(Formulas.Formula.Parse(formula ?? throw new ArgumentNullException(nameof(formula)), mixed: true));

    private void Check(SurveyDesign? survey, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        SurveyDesign.RequireNone(survey, "A mixed model", "Use BilateralRegression or GeeRegression, whose standard errors follow it.");
        if (ModelKernel.For(Model) is { HasEdges: true, RatesFreeAboveNeutral: false })
        {
            throw new ModelException(
                $"A random intercept can take a rate anywhere from 0 to 1, and the {Model.Name} model is not known to be valid at all of "
                + "them. Use OddsRatioModel, GaussianCopulaModel, DonnerModel or IndependenceModel.");
        }

        if (double.IsFinite(Link.Domain.Lower) || double.IsFinite(Link.Domain.Upper))
        {
            throw new ModelException(
                $"Under the {Link.Name} link a large intercept gives a rate outside 0 to 1. Use Link.Logit, and Standardize for risk "
                + "ratios and differences, or use GeeRegression.");
        }
    }

    private MixedFit Fit(Dataset data, Formula terms, FitMonitor monitor)
    {
        Check(data.Layout.Survey, monitor.Cancellation);
        MixedDesign design = data.Layout is ClusterLayout ? MixedDesign.OfMembers(terms, data) : MixedDesign.OfPairs(terms, data);
        bool independent = design.InnermostIsPair || design.Fixed.Matrix.Tally.Pairs == 0;
        if (!independent && ModelKernel.For(Model).HasEdges && design.Fixed is PairFrame { OrganLevelCovariate: { } covariate })
        {
            throw new ModelException(
                $"The {Model.Name} model is valid at every intercept only if a subject's organs share one rate, but "
                + $"{Messages.Quote(covariate)} differs between them. Use OddsRatioModel or GaussianCopulaModel.");
        }

        IBilateralModel used = independent ? new IndependenceModel() : Model;
        Caution? unused = independent && model?.DependenceName is not null
            ? Caution.Of("model-not-used", $"The {Model.Name} model was not used. With a subject's own intercept, or without pairs, "
                + "responses are independent given the intercepts.")
            : null;
        return new(this, design, used, new MixedMaximizer(design, used, this, monitor), unused);
    }
}
