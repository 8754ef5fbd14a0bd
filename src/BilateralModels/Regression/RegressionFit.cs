namespace BilateralModels.Regression;

/// <summary>A fitted <see cref="BilateralRegression"/>. It is immutable and safe to share between threads.</summary>
public sealed partial class RegressionFit : FormulaFit
{
    // Rows times the square of the parameters, at which profiles of them all take a few seconds with a search for rivals at each step.
    private const double MostProfiledWork = 3e5;

    private readonly BilateralMaximizer maximizer;

    // The solution with the covariance that the information gives, whatever CovarianceKind is.
    private readonly Solution modelBased;

    // The same as the search left it, and whether it then turned out to be on an edge.
    private readonly Solution found;
    private readonly bool hasExtremePair;

    internal RegressionFit(
        BilateralRegression regression,
        BilateralData data,
        PairFrame design,
        BilateralMaximizer maximizer,
        Solution solution,
        CovarianceKind kind = CovarianceKind.ModelBased,
        CancellationToken cancellation = default)
    {
        Regression = regression;
        Data = data;
        Design = design;
        this.maximizer = maximizer;
        hasExtremePair = ExtremePairs.Exist(design, maximizer, solution);
        found = solution;
        solution = hasExtremePair ? solution with { Convergence = solution.Convergence with { OnBoundary = true } } : solution;
        modelBased = solution;
        Sandwiches = new(solution.Uncertainty, () => maximizer.NewLikelihood(modelBased.Remaining).Scores(modelBased.Point), design);
        (solution, kind) = Under(kind, solution);
        var model = new FittedModel(
            solution, maximizer.Functions(), design.Matrix.Names,
            () => Judged(modelBased.Uncertainty, [.. PenaltyCautions(), .. Doubts(), .. design.Cautions]),
            regression.Model, design.StratumNames, design.Survey, design.DependenceEncoding?.Names)
        {
            CovarianceKind = kind,
            Foremost = () => hasExtremePair && Convergence.Converged ? ExtremePairs.Warning : Ceiling.Warning(this),
            Remedies = (design.Survey is null ? SeparationRemedy(regression.Link) : null, null),
        };
        Inference = new(model, maximizer, cancellation);
        Forecaster = new(model, design.NewRows, regression.Link, Uninformed, (k, level) => base.Interval(Dependence[k].Name, null, level))
        {
            PairModel = regression.Model,
        };
    }

    /// <summary>The regression that was fitted.</summary>
    public BilateralRegression Regression { get; }

    /// <summary>The data that it was fitted to.</summary>
    public BilateralData Data { get; }

    /// <summary>The coefficients, on the scale of the link.</summary>
    public new ParameterList Coefficients => base.Coefficients;

    /// <summary>
    /// The dependence: one parameter, one for each level of <see cref="BilateralRegression.DependenceBy"/>, or none under independence.
    /// With a <see cref="BilateralRegression.DependenceFormula"/> these are its coefficients, on the scale of its link.
    /// </summary>
    public ParameterList Dependence => Summary.Dependence;

    /// <summary>Where the standard errors come from.</summary>
    public new CovarianceKind CovarianceKind => base.CovarianceKind;

    /// <summary>
    /// A new copy of the covariance matrix of the coefficients and then the dependence. A parameter that the data do not determine has an
    /// infinite variance and NaN covariances.
    /// </summary>
    public double[,] Covariance => Model.Covariance;

    /// <summary>The log-likelihood without any penalty, which counts log 2 for each pair with exactly one organ affected.</summary>
    /// <remarks>It is NaN under a survey design, as are <see cref="Aic"/> and <see cref="Bic"/>.</remarks>
    public double LogLikelihood => PenalizedLogLikelihood - (PenaltyAtEstimate?.Value ?? 0);

    /// <summary>Akaike's criterion, counting the coefficients and each dependence that some pair informs.</summary>
    /// <remarks>Under a ridge it counts the effective number of coefficients, as does <see cref="Bic"/>.</remarks>
    public double Aic => Criteria.Aic;

    /// <summary>Schwarz's criterion, with the number of subjects as the sample size.</summary>
    public double Bic => Criteria.Bic;

    /// <summary>The number of subjects used, by weight.</summary>
    public double Subjects => Design.Counts.Subjects;

    /// <summary>The number of organs used, by weight.</summary>
    public double Organs => Design.Counts.Responses;

    /// <summary>The number of organs left out for a missing value. <see cref="Warnings"/> says why.</summary>
    public double LeftOutOrgans => Design.Counts.LeftOut;

    /// <summary>How the fit ended.</summary>
    public Convergence Convergence => modelBased.Convergence;

    /// <inheritdoc cref="IFit.Warnings"/>
    public new IReadOnlyList<string> Warnings => base.Warnings;

    internal PairFrame Design { get; }

    internal Forecaster Forecaster { get; }

    internal override Predictor Predictor => Forecaster;

    internal override Sample Sample => Design.Sample;

    private protected override SavedFit Saved => new(Forecaster.Kind, Forecaster, Design) { Penalty = Regression.Penalty?.ToString() };

    private protected override Predicate<int> WaldMisleads =>
        field ??= ProfilesCoefficients ? _ => true : Regression.Penalty is not null ? ProfiledUnderPenalty() : base.WaldMisleads;

    internal override string Footnote =>
        (Regression.Penalty is { } penalty ? $"Bilateral regression by penalised likelihood ({penalty})"
            : $"Bilateral regression by maximum {(Model.HasLikelihood ? "" : "pseudo-")}likelihood")
        + $", with {Predictor.Measure.Scale} and the {Regression.Model.Name} model"
        + (Design.DependenceEncoding is null && Dependence is [var one]
            ? $" ({one.Name} = {Rounding.Fixed(one.Estimate, Rounding.UsualDecimals)})"
            : (Regression.DependenceBy ?? Regression.DependenceFormula) is { } by ? $", whose dependence varies by {by}" : "")
        + (CovarianceKind == CovarianceKind.ModelBased ? "." : $", and {SandwichName} standard errors.")
        + $" {RatioNote}".TrimEnd();

    private protected override string RatioNote => Model.IgnoredPairing(Design.Headcount);

    private InformationCriteria Criteria => new(LogLikelihood, EffectiveParameters, Subjects);

    // An edge that a few extreme rows set lets the slopes move only together, so their Wald tests all echo the strongest.
    private bool ProfilesCoefficients => (hasExtremePair || (Model.Solution.Uncertainty.Fixed is { } constraints
        && (Design.Encoding.HasNumericTerms || Regression.Penalty is not null)
        && Enumerable.Range(0, Design.Matrix.Width).Any(j => constraints.Moves(Vectors.Unit(Model.Size, j))))) && CanProfile;

    private bool CanProfile => (double)Design.Matrix.Rows * Model.Size * Model.Size <= (modelBased.StandsAlone ? 20 : 1) * MostProfiledWork
        && !IsCrowded;

    // The directions in which the responses alone would take the predictors to infinity, which a link's finite end does not.
    private Lazy<Separation?> Endless => field ??= new(() => maximizer.Separate(null));

    internal int Parameters => Coefficients.Count + InformedDependences.Length;

    internal double[][] InformedDependences => field ??= maximizer.InformedDependences(modelBased);

    /// <summary>The span of those, which holds every function of the dependence that the data say anything of.</summary>
    internal Subspace InformedSpan => field ??= Subspace.Of(Model.Size, InformedDependences, Tolerances.Stray);

    internal ModelKernel Kernel => maximizer.Kernel;

    /// <summary>
    /// The same fit, whose tests, profiles and summary throw <see cref="OperationCanceledException"/> once a token is cancelled.
    /// </summary>
    public RegressionFit WithCancellation(CancellationToken cancellationToken) =>
        new(Regression, Data, Design, maximizer, found, CovarianceKind, cancellationToken);

    /// <inheritdoc cref="IFit.WithCovariance"/>
    public RegressionFit WithCovariance(CovarianceKind kind) => (RegressionFit)With(kind);

    /// <inheritdoc cref="IFit.Standardize(string, IReadOnlyList{string}?, double)"/>
    public new StandardizedRates Standardize(string column, IReadOnlyList<string>? levels = null, double level = 0.95) =>
        base.Standardize(column, levels, null, level);

    /// <summary>Each subject's fitted values, residuals and influence, in the order of the input.</summary>
    /// <param name="seed">The seed of the quantile residuals.</param>
    public ResultList<SubjectDiagnostics> Diagnose(long seed = 1)
    {
        SurveyDesign.RequireNone(Design.Survey, "Diagnostics by subject", "Use ExpectedCounts, or diagnose a fit without the design.");
        return Diagnostics().BySubject(seed);
    }

    /// <summary>The observed and expected numbers of subjects with each outcome.</summary>
    /// <param name="by">A column whose levels are counted apart. If it differs between a subject's organs, organs are counted.</param>
    public ResultList<ExpectedCount> ExpectedCounts(string? by = null) => Diagnostics().Counts(by);

    /// <inheritdoc/>
    public override Report ToReport()
    {
        Report report = new Report(Regression.Penalty is null ? "Bilateral regression" : "Penalised bilateral regression")
            .Fact("Model", Regression.Model.Name).FactIf("Penalty", Regression.Penalty?.ToString());
        Describe(report, Design, Regression.Link);
        if (Design.DependenceEncoding is { } varying)
        {
            report.Fact("Dependence", $"{Kernel.Scale.WorkingName(Regression.Model.DependenceName!)} ~ {varying.Formula.Text}")
                .Note(!Kernel.Scale.IsTransformed ? ""
                    : $"The dependence's coefficients are on the scale of its link. Predict gives {Regression.Model.DependenceName} "
                        + "itself.");
        }

        Criteria.AddTo(report);
        if (Regression.Penalty?.Scale is not null)
        {
            report.Fact("Effective parameters", EffectiveParameters);
        }

        AddParameters(AddErrors(report)).Note(RatioNote);
        try
        {
            return Predictor.Overall() is null ? report : TestOverall().AddTo(report);
        }
        catch (ModelException impossible)
        {
            return report.Note(impossible.Message);
        }
    }

    internal override FormulaFit Refit(int part, int[] variables) => Refit(Regression, Design, variables);

    internal override bool IsHeldBack(double[] function) => Convergence.OnBoundary && maximizer.Kernel.HasEdges
        && modelBased.IsSeparated(function) && double.IsFinite(modelBased.Estimate(function))
        && Endless.Value?.Free.Moves(function) == true;

    private protected override string? WhyNoCovariance(CovarianceKind kind) => Regression.Penalty is null ? base.WhyNoCovariance(kind)
        : "A penalised fit has no sandwich, which would be far too small just where a penalty is needed. Use its profile limits.";

    private protected override FormulaFit WithOther(CovarianceKind kind) =>
        new RegressionFit(Regression, Data, Design, maximizer, found, kind, Inference.Cancellation);

    private protected override Parameter SummarisedDependence(int k) => Inference.Dependence(k, maximizer.PairsIn(k), Kernel.Scale);

    private Subspace? Uninformed() => Design.DependenceEncoding is null || Model.Solution.Uncertainty.Flat is null ? null
        : Subspace.Exactly(Model.Size, InformedSpan.Complement().Axes.Where(axis => Vectors.Norm(axis.AsSpan(Design.Matrix.Width)) > 0));

    private IEnumerable<Caution?> Doubts()
    {
        yield return Caution.About(
            "held-back", Model.Coefficients.Where((_, j) => IsHeldBack(Model.FunctionOf(j))).Select(item => item.Name),
            names => $"For {names}: {FitCautions.HeldBack}");
        bool oneSided = Design.DependenceEncoding is not null && Regression.Model.Independence == Kernel.Scale.Lower;
        yield return !oneSided || !Model.Dependence.Any(item => double.IsInfinity(item.Estimate)) ? null
            : Caution.Of("one-sided-dependence",
                $"On the scale {Kernel.Scale.WorkingName(Regression.Model.DependenceName!)}, the formula cannot go below independence, "
                + "though the data may ask for that. Use DependenceBy, or a model of your own whose DependenceLink is the identity.");
        yield return Regression.Link == Links.Link.Log && (Convergence.OnBoundary || !Convergence.Converged)
            ? FitCautions.UsePoisson : null;
        yield return UnequalDependence.Warning(this);
    }

    private Diagnosis Diagnostics() => new(this, new SubjectModel(Model, maximizer.Kernel), modelBased.Uncertainty.Covariance);
}
