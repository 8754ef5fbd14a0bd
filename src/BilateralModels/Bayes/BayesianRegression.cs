namespace BilateralModels.Bayes;

/// <summary>
/// A regression of each organ's rate on covariates, with priors, whose posterior is sampled. It is immutable and safe to share between
/// threads: vary it with a <c>with</c> expression.
/// </summary>
public sealed record BayesianRegression
{
    // Each half of a chain needs a few draws to have an autocorrelation.
    private const int LeastLength = 6, MostChains = 256;

    private readonly ParsedFormula formula;
    private readonly ParsedFormula? dependenceFormula;

    /// <summary>Describes a regression under Donner's model with the logit link and the default priors.</summary>
    /// <param name="formula">The covariates, such as <c>age + sex</c>, or <c>1</c> for none.</param>
    /// <exception cref="FormulaException">The formula cannot be read.</exception>
    public BayesianRegression(string formula) => this.formula = new(formula);

    /// <summary>The formula.</summary>
    /// <exception cref="FormulaException">It cannot be read.</exception>
    public string Formula { get => formula.Text; init => formula = new(value); }

    /// <summary>
    /// The priors that replace the defaults. By default a coefficient times its column's scale is normal with SD 2.5, the predictor at
    /// the columns' means is normal with SD 10, a bounded dependence is uniform, and the log of a ratio is normal with SD 2.5.
    /// </summary>
    public IReadOnlyList<NormalPrior> Priors
    {
        get;
        init => field = value?.Contains(null) == false ? [.. value] : throw new ArgumentNullException(nameof(Priors));
    } = [];

    /// <summary>How a subject's organs depend on each other. The default is <see cref="DonnerModel"/>.</summary>
    public IBilateralModel Model { get; init => field = value ?? throw new ArgumentNullException(nameof(Model)); } = new DonnerModel();

    /// <summary>The link. The default is <see cref="Link.Logit"/>.</summary>
    public Link Link { get; init => field = value ?? throw new ArgumentNullException(nameof(Link)); } = Link.Logit;

    /// <summary>The number of chains. The default is 4.</summary>
    /// <exception cref="ArgumentOutOfRangeException">It is not from 1 to 256.</exception>
    public int Chains
    {
        get;
        init => field = value is >= 1 and <= MostChains ? value
            : throw new ArgumentOutOfRangeException(nameof(Chains), value, Invariant($"Use from 1 to {MostChains} chains, such as 4."));
    } = 4;

    /// <summary>A column whose levels each get a dependence of their own. The default, null, gives one for all.</summary>
    public string? DependenceBy { get; init; }

    /// <summary>A formula for the dependence, in columns of the subject, on the scale of its link. The default, null, is none.</summary>
    /// <exception cref="FormulaException">It cannot be read, lacks the intercept, or has an offset.</exception>
    public string? DependenceFormula
    {
        get => dependenceFormula?.Text;
        init => dependenceFormula = value is null ? null : DependenceDesign.Parse(value);
    }

    /// <summary>The most threads to use. The default is one for each processor. The draws do not depend on the number.</summary>
    /// <exception cref="ArgumentOutOfRangeException">It is below 1.</exception>
    public int MaxThreads { get; init => field = ChunkRunner.RequireThreads(value); } = Environment.ProcessorCount;

    /// <summary>Draws from the posterior.</summary>
    /// <param name="data">The subjects.</param>
    /// <param name="draws">The draws to keep over all chains, after the warm-up. It is rounded up to make the chains equally long.</param>
    /// <param name="seed">The same seed gives the same draws.</param>
    /// <param name="progress">Hears of the share that is done, from 0 to 1.</param>
    /// <param name="cancellationToken">Stops the sampling.</param>
    /// <exception cref="ArgumentOutOfRangeException">There are fewer than six draws for each chain.</exception>
    /// <exception cref="BilateralDataException">A column is missing or unusable.</exception>
    /// <exception cref="ModelException">
    /// The columns are collinear, the model does not apply, a prior names no parameter, or the data have a survey design.
    /// </exception>
    public Posterior Sample(
        BilateralData data, int draws = 4000, long seed = 1, IProgress<double>? progress = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(data);
        if (draws < LeastLength * Chains)
        {
            throw new ArgumentOutOfRangeException(
                nameof(draws), draws, Invariant($"Ask for at least {LeastLength} draws for each chain. 4000 in all is usual."));
        }

        cancellationToken.ThrowIfCancellationRequested();
        SurveyDesign.RequireNone(data.Survey, "A Bayesian regression", "Use BilateralRegression or GeeRegression.");
        ModelChecks.RequireOneDependence(DependenceBy, DependenceFormula);
        var design = PairFrame.Build(formula.Parsed, data.Dataset, new(DependenceBy, dependenceFormula?.Parsed));
        ModelChecks.RequireSuited(Model, design, DependenceBy, DependenceFormula);
        var model = new BayesianModel(this, design);

        // The points, the parameters, their sorted copies with their ranks, and a few more for the diagnostics of one.
        MemoryLimit.Require(8.0 * draws * (4 * model.Size + 8), Invariant($"Keeping {draws} draws"), "Ask for fewer");
        PeakApproximation[] peaks = new PosteriorPeaks(model, MaxThreads, cancellationToken).Find();
        var sampler = new Sampler(model.NewDensity, seed, MaxThreads, progress, cancellationToken);
        return new(this, model, sampler.Run(peaks, Chains, (draws - 1) / Chains + 1), seed);
    }
}
