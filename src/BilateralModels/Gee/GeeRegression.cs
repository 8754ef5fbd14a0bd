using System.Runtime.CompilerServices;

namespace BilateralModels.Gee;

/// <summary>
/// A regression by generalised estimating equations (Liang and Zeger 1986), which models the rates alone. It is immutable and safe to
/// share between threads.
/// </summary>
public sealed record GeeRegression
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

    private Formula Terms { init => formula = new(value); }

    /// <summary>Solves the equations. The fit has sandwich standard errors.</summary>
    /// <param name="data">The subjects.</param>
    /// <param name="progress">Hears of each step. GEE has no likelihood, so that field is NaN.</param>
    /// <param name="cancellationToken">Stops the fit between steps.</param>
    /// <exception cref="BilateralDataException">A column is missing or unusable, or all responses are equal.</exception>
    /// <exception cref="ModelException">The columns are collinear, or there are too few pairs to estimate the correlation.</exception>
    [OverloadResolutionPriority(1)]
    public GeeFit Fit(BilateralData data, IProgress<FitProgress>? progress = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(data);
        var design = Design.Build(formula.Parsed, data, dependenceBy: null);
        LinearPredictor.RequireVariation(design.Matrix);
        return Solve(design, start => new PairEquations(start, design), new(progress, cancellationToken));
    }

    /// <summary>Solves the equations for repeated visits, or for the members of clusters such as families or teeth.</summary>
    /// <param name="data">The visits or members.</param>
    /// <param name="progress">Hears of each step. GEE has no likelihood, so that field is NaN.</param>
    /// <param name="cancellationToken">Stops the fit between steps.</param>
    /// <exception cref="BilateralDataException">A column is missing or unusable, or all responses are equal.</exception>
    /// <exception cref="ModelException">The columns are collinear, or the data do not support the working correlation.</exception>
    public GeeFit Fit(ClusterData data, IProgress<FitProgress>? progress = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(data);
        var design = ClusterDesign.Build(formula.Parsed, data, byTime: WorkingCorrelation == WorkingCorrelation.Autoregressive);
        LinearPredictor.RequireVariation(design.Matrix, data.Names.Member);
        return Solve(design, start => new ClusterEquations(start, design), new(progress, cancellationToken));
    }

    /// <summary>The same regression of the same rows, with only some of the formula's variables.</summary>
    internal GeeRegression Within(int[] variables) => this with { Terms = formula.Parsed.Within(variables) };

    private GeeFit Solve(IDesign design, Func<GeeStart, GeeEquations> equations, FitMonitor monitor) =>
        new(this, design, new GeeSolution(equations(new GeeStart(this, design.Matrix, monitor)), monitor), CovarianceKind.Sandwich);
}
