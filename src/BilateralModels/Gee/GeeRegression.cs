using BilateralModels.Data;
using BilateralModels.Fitters;
using BilateralModels.Formulas;
using BilateralModels.HypothesisTests;
using BilateralModels.Links;

namespace BilateralModels.Gee;

/// <summary>The correlation that GEE weighs a subject's organs by.</summary>
public enum WorkingCorrelation
{
    /// <summary>One correlation, estimated from the Pearson residuals.</summary>
    Exchangeable,

    /// <summary>None. The estimates are those of an ordinary binary regression.</summary>
    Independent,
}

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
    public WorkingCorrelation WorkingCorrelation
    {
        get;
        init => field = Enum.IsDefined(value)
            ? value
            : throw new ArgumentOutOfRangeException(nameof(WorkingCorrelation), value, "Use Exchangeable or Independent.");
    }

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
    public GeeFit Fit(BilateralData data, IProgress<FitProgress>? progress = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(data);
        var design = Design.Build(formula.Parsed, data, dependenceBy: null);
        LinearPredictor.RequireVariation(design.Matrix);
        return new(
            this, design, new GeeSolution(this, design.Matrix, new FitMonitor(progress, cancellationToken)), CovarianceKind.Sandwich);
    }

    /// <summary>The same regression of the same rows, with only some of the formula's variables.</summary>
    internal GeeRegression Within(int[] variables) => this with { Terms = formula.Parsed.Within(variables) };
}
