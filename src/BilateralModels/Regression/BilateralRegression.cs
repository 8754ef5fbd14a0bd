namespace BilateralModels.Regression;

/// <summary>Where a fit begins. Either part may be left out, to take the library's own.</summary>
/// <param name="Coefficients">One value for each coefficient, in the fit's order.</param>
/// <param name="Dependence">One value for each stratum or one for them all, or the coefficients of a formula for it.</param>
public sealed record StartingValues(IReadOnlyList<double>? Coefficients = null, IReadOnlyList<double>? Dependence = null)
{
    /// <summary>A copy of the coefficients that were given, or null.</summary>
    public IReadOnlyList<double>? Coefficients { get; init => field = Copy(value); } = Copy(Coefficients);

    /// <summary>A copy of the dependence that was given, or null.</summary>
    public IReadOnlyList<double>? Dependence { get; init => field = Copy(value); } = Copy(Dependence);

    private static IReadOnlyList<double>? Copy(IReadOnlyList<double>? values) => values is null ? null : [.. values];
}

/// <summary>
/// A regression of each organ's rate on covariates, by plain or penalised maximum likelihood. It is immutable and safe to share
/// between threads: vary it with a <c>with</c> expression.
/// </summary>
public sealed record BilateralRegression : IAnalysis
{
    private readonly ParsedFormula formula;
    private readonly ParsedFormula? dependenceFormula;

    /// <summary>Describes a regression under Donner's model with the logit link.</summary>
    /// <param name="formula">The covariates, such as <c>age + sex</c>, or <c>1</c> for none.</param>
    /// <exception cref="FormulaException">The formula cannot be read.</exception>
    public BilateralRegression(string formula) => this.formula = new(formula);

    /// <summary>The formula.</summary>
    /// <exception cref="FormulaException">It cannot be read.</exception>
    public string Formula { get => formula.Text; init => formula = new(value); }

    /// <summary>How a subject's organs depend on each other. The default is <see cref="DonnerModel"/>.</summary>
    public IBilateralModel Model { get; init => field = value ?? throw new ArgumentNullException(nameof(Model)); } = new DonnerModel();

    /// <summary>The link. The default is <see cref="Link.Logit"/>.</summary>
    public Link Link { get; init => field = value ?? throw new ArgumentNullException(nameof(Link)); } = Link.Logit;

    /// <summary>A column whose levels each get a dependence of their own. The default, null, gives one for all.</summary>
    public string? DependenceBy { get; init; }

    /// <summary>
    /// A formula for the dependence, in columns of the subject, such as <c>zygosity + age</c>. It is linear on the scale of the model's
    /// <see cref="IBilateralModel.DependenceLink"/>. The default, null, is none.
    /// </summary>
    /// <exception cref="FormulaException">It cannot be read, lacks the intercept, or has an offset.</exception>
    public string? DependenceFormula
    {
        get => dependenceFormula?.Text;
        init => dependenceFormula = value is null ? null : DependenceDesign.Parse(value);
    }

    /// <summary>A penalty for a small study, such as <see cref="Penalty.Firth"/>. The default, null, is plain maximum likelihood.</summary>
    public Penalty? Penalty { get; init; }

    /// <summary>The fitter, with its tolerance and iteration limit. The default, null, is <see cref="NewtonFitter"/>.</summary>
    public Fitter? Fitter { get; init; }

    /// <summary>Where the climb begins. The default, null, is one rate for everyone with the observed correlation.</summary>
    public StartingValues? Start { get; init; }

    /// <summary>
    /// The most threads to use. The default is one for each processor. Small fits use one, and no result depends on the number.
    /// </summary>
    /// <exception cref="ArgumentOutOfRangeException">It is below 1.</exception>
    public int MaxThreads { get; init => field = Numerics.ChunkRunner.RequireThreads(value); } = Environment.ProcessorCount;

    private DependenceDesign Dependence => new(DependenceBy, dependenceFormula?.Parsed);

    private Formula Terms { init => formula = new(value); }

    /// <summary>Searches the valid region for the highest peak of the likelihood.</summary>
    /// <param name="data">The subjects.</param>
    /// <param name="progress">Hears of each step.</param>
    /// <param name="cancellationToken">Stops the fit between steps.</param>
    /// <exception cref="BilateralDataException">A column is missing or unusable, or all responses are equal.</exception>
    /// <exception cref="ModelException">The columns are collinear, or the model, fitter or start does not apply.</exception>
    public RegressionFit Fit(BilateralData data, IProgress<FitProgress>? progress = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(data);
        cancellationToken.ThrowIfCancellationRequested();
        PairFrame design = Checked(data, merge: true);
        var maximizer = new BilateralMaximizer(design.Matrix, Model, Link, Fitter, MaxThreads, penalty: Penalty?.On(design.Matrix, Link))
        {
            HasSmallLevel = design.SmallestLevel < 30,
        };
        double[]? start = Start is null ? null : StartOf(maximizer, Start);
        (maximizer, Solution solution) = maximizer.Fit(start, new FitMonitor(progress, cancellationToken));
        return new RegressionFit(this, data, design, maximizer, solution);
    }

    /// <summary>
    /// Fits every pairing of some models and links, and ranks the fits. A pairing that does not apply is named in a warning.
    /// </summary>
    /// <param name="data">The subjects.</param>
    /// <param name="models">The models. The default is Donner's, Rosner's, Dallal's, the odds-ratio model and independence.</param>
    /// <param name="links">The links. The default is logit, probit, complementary log-log, log-log and Laplace.</param>
    /// <param name="criterion">What to rank by.</param>
    /// <param name="cancellationToken">Stops the fits.</param>
    public ResultList<RankedFit> Rank(
        BilateralData data,
        IEnumerable<IBilateralModel>? models = null,
        IEnumerable<Link>? links = null,
        Criterion criterion = Criterion.Aic,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(data);
        FitComparison.RequireLikelihood(data.Survey);
        models ??= BuiltInModels.All;
        Link[] all = [.. links ?? [Link.Logit, Link.Probit, Link.CLogLog, Link.LogLog, Link.Laplace]];
        Formula sameRows = formula.Parsed.Needing(
            Dependence.Columns.Where(name => data.Dataset.Layout.Source.Find(name).HasMissing));
        List<RegressionFit> fits = [];
        List<Caution> refused = [];
        foreach ((IBilateralModel model, Link link) in models.SelectMany(model => all.Select(link => (model, link))))
        {
            try
            {
                BilateralRegression variant = this with
                {
                    Model = model,
                    Link = link,
                    Terms = model.DependenceName is null ? sameRows : formula.Parsed,
                    Start = null,
                    Fitter = Fitter as NewtonFitter,
                    DependenceBy = model.DependenceName is null ? null : DependenceBy,
                    DependenceFormula = model.DependenceName is null ? null : DependenceFormula,
                };
                fits.Add(variant.Fit(data, null, cancellationToken));
            }
            catch (ModelException error)
            {
                refused.Add(Caution.Of("model-left-out", $"{model.Name} is left out: {error.Message}").Naming(model.Name));
            }
        }

        return fits.Count > 0 || refused.Count == 0
            ? FitComparison.Rank(fits, criterion, refused)
            : throw new ModelException($"Nothing could be fitted. {refused[0]}");
    }

    /// <summary>
    /// Chooses a ridge's scale by cross-validation, in which a subject's organs stay together, and fits all the data with it. Any
    /// <see cref="Penalty"/> that is set makes no difference.
    /// </summary>
    /// <param name="data">The subjects.</param>
    /// <param name="scales">The scales to try. The default is 13 from 0.05 to 10, in nearly even ratios.</param>
    /// <param name="folds">The number of parts, each of which is predicted from the others.</param>
    /// <param name="seed">The seed of the subjects' allotment to the parts.</param>
    /// <param name="cancellationToken">Stops the fits.</param>
    /// <exception cref="ArgumentException">There is no scale, one is out of range, or there are fewer than two folds.</exception>
    /// <exception cref="BilateralDataException">The subjects, or those with either response, are too few to divide.</exception>
    public RidgeChoice ChooseRidge(
        BilateralData data,
        IEnumerable<double>? scales = null,
        int folds = 10,
        long seed = 1,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(data);
        Penalty[] ridges = RidgeChoice.Candidates(scales);
        var validation = new CrossValidation(this, (this with { Penalty = ridges[0] }).Checked(data, merge: false).Matrix, folds, seed);
        return new(validation.Deviances(ridges, cancellationToken), folds, seed, scale =>
            (this with { Penalty = Penalty.Ridge(scale) }).Fit(data, null, cancellationToken));
    }

    /// <summary>The same formula and penalty under another regression's model and dependence.</summary>
    internal BilateralRegression WithDependenceOf(BilateralRegression other) => other with { Terms = formula.Parsed, Start = null };

    FormulaFit IAnalysis.Fit(Dataset data, Formula terms, FitMonitor monitor) =>
        (this with { Terms = terms, Start = null }).Fit(new BilateralData(data), monitor.Progress, monitor.Cancellation);

    /// <summary>The design with a row for each subject, in place of merged ones.</summary>
    internal PairFrame Unmerged(BilateralData data) => PairFrame.Build(formula.Parsed, data.Dataset, Dependence, merge: false);

    private PairFrame Checked(BilateralData data, bool merge)
    {
        ModelChecks.RequireOneDependence(DependenceBy, DependenceFormula);
        SurveyDesign.RequireNone(Penalty is null ? null : data.Survey, "A penalised fit", "Remove the penalty, and merge sparse levels.");
        var design = PairFrame.Build(formula.Parsed, data.Dataset, Dependence, merge);
        design.RequireEvents();
        if (Penalty?.Scale is null)
        {
            design.RequireFewerCoefficients(otherRemedy: ", or set Penalty to Penalty.Ridge(2.5)");
        }

        ModelChecks.RequireSuited(Model, design, DependenceBy, DependenceFormula);
        string? objection = Fitter is not BoundFitter bound ? null
            : dependenceFormula is null && Penalty is null ? bound.Objection(Model, Link, design.OrganLevelCovariate is null)
            : $"it cannot fit a {(Penalty is null ? "DependenceFormula" : "Penalty")}. Use NewtonFitter";
        return objection is null ? design : throw new ModelException($"{Fitter!.GetType().Name} does not apply: {objection}.");
    }

    private static double[] StartOf(BilateralMaximizer maximizer, StartingValues start)
    {
        string[] names = maximizer.Design.Matrix.Names;
        int strata = maximizer.Size - names.Length;
        if ((start.Coefficients?.Count ?? names.Length) != names.Length
            || (start.Dependence is { } given && given.Count != strata && (given.Count != 1 || maximizer.Design.Dependence is not null)))
        {
            throw new ModelException(
                Invariant($"Start must give a value for each of the coefficients {Messages.List(names)}, ")
                + Invariant(
                    $"and {(maximizer.Design.Dependence is null ? "1 or " : "")}{strata} for the dependence, or leave that part out."));
        }

        double[] point = maximizer.PointOf(start.Coefficients, start.Dependence);
        bool valid = Array.TrueForAll(point, double.IsFinite)
            && (start.Coefficients is null || start.Dependence is null || Region.Admits(maximizer.NewLikelihood(), point));
        return valid
            ? point
            : throw new ModelException(
                "Start is outside the valid region: it gives a negative cell or rate, or no chance to what was observed. "
                + "Move the dependence toward independence, or leave it out.");
    }
}
