namespace BilateralModels.Gee;

/// <summary>
/// A regression by generalised estimating equations (Liang and Zeger 1986), which models the means alone. It is immutable and safe to
/// share between threads.
/// </summary>
public sealed record GeeRegression : IAnalysis
{
    private readonly ParsedFormula formula;
    private readonly Stated<Link> link = new(Link.Logit, IsGiven: false);
    private readonly Stated<WorkingVariance> variance = new(WorkingVariance.Binomial, IsGiven: false);

    /// <summary>Describes a regression with an exchangeable correlation.</summary>
    /// <param name="formula">The covariates, such as <c>age + sex</c>.</param>
    /// <exception cref="FormulaException">The formula cannot be read.</exception>
    public GeeRegression(string formula) => this.formula = new(formula);

    /// <summary>The formula.</summary>
    /// <exception cref="FormulaException">It cannot be read.</exception>
    public string Formula { get => formula.Text; init => formula = new(value); }

    /// <summary>The link. Left unset it is <see cref="Link.Logit"/>, but on <see cref="MeasuredData"/> the identity.</summary>
    public Link Link { get => link.Value; init => link = new(value ?? throw new ArgumentNullException(nameof(Link))); }

    /// <summary>The working correlation. The default is exchangeable.</summary>
    public WorkingCorrelation WorkingCorrelation { get; init => field = Require.Defined(value, nameof(WorkingCorrelation)); }

    /// <summary>
    /// The working variance. Left unset it is binomial, but on <see cref="MeasuredData"/> constant. Use Poisson with the log link for the
    /// rate ratios of a count, or the risk ratios of a common yes/no outcome.
    /// </summary>
    public WorkingVariance Variance { get => variance.Value; init => variance = new(Require.Defined(value, nameof(Variance))); }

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

    /// <summary>Solves the equations for measurements or counts, on pairs of organs or over visits.</summary>
    /// <param name="data">The values.</param>
    /// <param name="progress">Hears of each step. GEE has no likelihood, so that field is NaN.</param>
    /// <param name="cancellationToken">Stops the fit between steps.</param>
    /// <exception cref="BilateralDataException">
    /// A column is missing or unusable, all responses are equal, or under the Poisson variance one is negative or fractional.
    /// </exception>
    /// <exception cref="ModelException">
    /// The link or variance is one for chances, the columns are collinear, or the data do not support the working correlation.
    /// </exception>
    [OverloadResolutionPriority(-1)]
    public GeeFit Fit(MeasuredData data, IProgress<FitProgress>? progress = null, CancellationToken cancellationToken = default) =>
        (this with { Link = link.Or(Link.Identity), Variance = variance.Or(WorkingVariance.Constant) })
            .Fit((data ?? throw new ArgumentNullException(nameof(data))).Dataset, formula.Parsed, new(progress, cancellationToken));

    FormulaFit IAnalysis.Fit(Dataset data, Formula terms, FitMonitor monitor) => Fit(data, terms, monitor);

    private GeeFit Fit(Dataset data, Formula terms, FitMonitor monitor)
    {
        Family family = FamilyOf(data);

        // The kernel takes a yes/no pair as one row, and can merge like ones.
        ModelFrame frame = data is { Layout: PairLayout, Response: YesNo } ? PairFrame.Build(terms, data)
            : MemberFrame.Build(terms, data, byTime: WorkingCorrelation == WorkingCorrelation.Autoregressive);
        GeeStart start = family.IsChance ? GeeStart.OfChances(this, frame, family, monitor)
            : GeeStart.OfMeans(this, frame, family, monitor);
        GeeEquations equations = frame is MemberFrame members ? new ClusterEquations(start, members) : new PairEquations(start);
        return new(this, frame, new GeeSolution(equations, frame, monitor), CovarianceKind.Sandwich);
    }

    private Family FamilyOf(Dataset data)
    {
        Family family = (data.Response is Measurement, Variance) switch
        {
            (false, WorkingVariance.Binomial) => Family.Binomial,
            (false, WorkingVariance.Poisson) => Family.ModifiedPoisson,
            (true, WorkingVariance.Constant) => Family.Normal,
            (true, WorkingVariance.Poisson) => Family.Poisson,
            (false, _) => throw new ModelException(
                "WorkingVariance.Constant is for MeasuredData. For a yes/no response, leave Variance unset or use "
                + "WorkingVariance.Poisson."),
            _ => throw new ModelException(
                "WorkingVariance.Binomial is for a yes/no response. Leave Variance unset for a measurement, or use WorkingVariance.Poisson "
                + "for a count."),
        };
        foreach (string column in family.Kind == ResponseKind.Count ? data.Response.Columns : [])
        {
            ColumnChecks.CountsOf(data.Layout.Table, column, "counts under the Poisson variance, which are whole numbers from 0 up");
        }

        return family.IsChance || Array.Exists(family.Effects, effect => effect.Link == Link) ? family : throw new ModelException(
            $"The {Link.Name} link gives a chance, and so does not suit a measurement or a count. Use Link.Identity or Link.Log.");
    }
}
