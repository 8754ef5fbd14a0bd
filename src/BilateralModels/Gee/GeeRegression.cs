namespace BilateralModels.Gee;

/// <summary>
/// A regression by generalised estimating equations (Liang and Zeger 1986), which models the rates alone. It is immutable and safe to
/// share between threads.
/// </summary>
public sealed record GeeRegression : IAnalysis
{
    private readonly ParsedFormula formula;

    /// <summary>Describes a regression with the logit link and an exchangeable correlation.</summary>
    /// <param name="formula">The covariates, such as <c>age + sex</c>.</param>
    /// <exception cref="FormulaException">The formula cannot be read.</exception>
    public GeeRegression(string formula) => this.formula = new(formula);

    /// <summary>The formula.</summary>
    /// <exception cref="FormulaException">It cannot be read.</exception>
    public string Formula { get => formula.Text; init => formula = new(value); }

    /// <summary>The link. The default is <see cref="Link.Logit"/>.</summary>
    public Link Link { get; init => field = value ?? throw new ArgumentNullException(nameof(Link)); } = Link.Logit;

    /// <summary>The working correlation. The default is exchangeable.</summary>
    public WorkingCorrelation WorkingCorrelation { get; init => field = Require.Defined(value, nameof(WorkingCorrelation)); }

    /// <summary>The working variance. The default is binomial. Use Poisson with the log link for risk ratios of a common outcome.</summary>
    public WorkingVariance Variance { get; init => field = Require.Defined(value, nameof(Variance)); }

    /// <summary>The tolerance and iteration limit of the scoring steps.</summary>
    public NewtonFitter Fitter { get; init => field = value ?? throw new ArgumentNullException(nameof(Fitter)); } = NewtonFitter.Default;

    /// <summary>
    /// The most threads to use. The default is one for each processor. Small fits use one, and no result depends on the number.
    /// </summary>
    /// <exception cref="ArgumentOutOfRangeException">It is below 1.</exception>
    public int MaxThreads { get; init => field = Numerics.ChunkRunner.RequireThreads(value); } = Environment.ProcessorCount;

    /// <summary>Solves the equations. The fit has sandwich standard errors.</summary>
    /// <param name="data">The subjects.</param>
    /// <param name="progress">Hears of each step. GEE has no likelihood, so that field is NaN.</param>
    /// <param name="cancellationToken">Stops the fit between steps.</param>
    /// <exception cref="BilateralDataException">A column is missing or unusable, or all responses are equal.</exception>
    /// <exception cref="ModelException">The columns are collinear, or there are too few pairs to estimate the correlation.</exception>
    [OverloadResolutionPriority(1)]
    public GeeFit Fit(BilateralData data, IProgress<FitProgress>? progress = null, CancellationToken cancellationToken = default) =>
        Fit((data ?? throw new ArgumentNullException(nameof(data))).Dataset, formula.Parsed, new(progress, cancellationToken));

    /// <summary>Solves the equations for repeated visits, or for the members of clusters such as families or teeth.</summary>
    /// <param name="data">The visits or members.</param>
    /// <param name="progress">Hears of each step. GEE has no likelihood, so that field is NaN.</param>
    /// <param name="cancellationToken">Stops the fit between steps.</param>
    /// <exception cref="BilateralDataException">A column is missing or unusable, or all responses are equal.</exception>
    /// <exception cref="ModelException">The columns are collinear, or the data do not support the working correlation.</exception>
    public GeeFit Fit(ClusterData data, IProgress<FitProgress>? progress = null, CancellationToken cancellationToken = default) =>
        Fit((data ?? throw new ArgumentNullException(nameof(data))).Dataset, formula.Parsed, new(progress, cancellationToken));

    FormulaFit IAnalysis.Fit(Dataset data, Formula terms, FitMonitor monitor) => Fit(data, terms, monitor);

    private GeeFit Fit(Dataset data, Formula terms, FitMonitor monitor)
    {
        // The kernel takes a yes/no pair as one row, and can merge like ones.
        ModelFrame frame = data is { Layout: PairLayout, Response: YesNo } ? PairFrame.Build(terms, data)
            : MemberFrame.Build(terms, data, byTime: WorkingCorrelation == WorkingCorrelation.Autoregressive);
        var start = GeeStart.OfChances(this, frame, Variance == WorkingVariance.Poisson ? Family.ModifiedPoisson : Family.Binomial, monitor);
        GeeEquations equations = frame is MemberFrame members ? new ClusterEquations(start, members) : new PairEquations(start);
        return new(this, frame, new GeeSolution(equations, frame, monitor), CovarianceKind.Sandwich);
    }
}
