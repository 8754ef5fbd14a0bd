namespace BilateralModels.Gee;

/// <summary>A fitted <see cref="GeeRegression"/>. It is immutable and safe to share between threads.</summary>
public sealed class GeeFit : FormulaFit
{
    // A working correlation costs a sound model a few per cent of its fit to the means, and never this factor.
    private const double MostMisfit = 1.5;

    // Real counts seldom vary much less than a Poisson's.
    private const double LeastDispersion = 0.8;

    private readonly GeeSolution solution;
    private readonly ModelFrame design;
    private readonly FormulaPredictor predictor;
    private StrongBox<double>? qic;

    internal GeeFit(GeeRegression regression, ModelFrame design, GeeSolution solution, CovarianceKind kind)
    {
        Regression = regression;
        this.design = design;
        this.solution = solution;
        Solution estimate = solution.Solution with { Uncertainty = solution.Covariance(kind) };
        Sandwiches = solution.Sandwiches;
        var model = new FittedModel(
            estimate, solution.Design.Coefficients, design.Matrix.Names,
            () => Judged(Guarded(), Doubts(), isOffered: !IsPoisson && !IgnoresDependence), survey: design.Survey)
        {
            CovarianceKind = kind,
            Remedies = (
                IsChance ? null : "Every count is 0 at that level or at the reference: merge it with another level.", UnsolvedRemedy),
        };
        predictor = new(model, design.NewRows, regression.Link, solution.Family);
        Inference = new(model, null);
    }

    /// <summary>The regression that was fitted.</summary>
    public GeeRegression Regression { get; }

    /// <summary>The coefficients, on the scale of the link.</summary>
    public new ParameterList Coefficients => base.Coefficients;

    /// <summary>Where the standard errors come from.</summary>
    public new CovarianceKind CovarianceKind => base.CovarianceKind;

    /// <summary>
    /// A new copy of the coefficients' covariance matrix. A separated coefficient has an infinite variance and NaN covariances.
    /// </summary>
    public double[,] Covariance => Model.Covariance;

    /// <summary>
    /// The first of <see cref="Correlations"/>, or 0 if there is none, as under <see cref="WorkingCorrelation.Independent"/>.
    /// </summary>
    public double Correlation => Correlations is [var first, ..] ? first.Estimate : 0;

    /// <summary>The working correlations, one for each class of pairs that the data have.</summary>
    public ResultList<PairCorrelation> Correlations =>
        field ??= new(solution.Correlations, () => AddCorrelations(new Report("GEE regression")).Warn(Model.Cautions));

    /// <summary>
    /// The mean square of the Pearson residuals. It enters the correlation, and the model-based covariance of a measurement or a count.
    /// That of a yes/no response takes the scale as 1.
    /// </summary>
    public double Scale => solution.Scale;

    /// <summary>Pan's (2001) criterion, with the sandwich covariance and a scale of 1. It is NaN under a survey design.</summary>
    /// <remarks>It is NaN for measurements and counts too, since no two of their fits share a scale.</remarks>
    public double Qic => (qic ??= new(design.Survey is null && IsChance ? solution.Qic() : double.NaN)).Value;

    /// <summary>The number of subjects or clusters used, by frequency weight.</summary>
    public double Subjects => design.Counts.Subjects;

    /// <summary>The number of responses used: organs, or for visits and clusters their rows.</summary>
    public double Organs => design.Counts.Responses;

    /// <summary>The number of those left out for a missing value. <see cref="Warnings"/> says why.</summary>
    public double LeftOutOrgans => design.Counts.LeftOut;

    /// <summary>How the fit ended.</summary>
    public Convergence Convergence => solution.Solution.Convergence;

    /// <inheritdoc cref="IFit.Warnings"/>
    public new IReadOnlyList<string> Warnings => base.Warnings;

    internal static SavedKind Kind { get; } =
        new("Gee", (fit, root) => new(fit.Model, fit.Rows, fit.Link, SavedFunctions.ReadFamily(root))) { HasPairModel = false };

    internal override Predictor Predictor => predictor;

    internal override Sample Sample => design.Sample;

    internal override string Footnote =>
        $"Generalised estimating equations, with {predictor.Measure.Scale}, {(IsPoisson ? "the Poisson variance, " : "")}the "
        + $"{Regression.WorkingCorrelation.ToString().ToLowerInvariant()} working correlation and {Errors} standard errors.";

    private protected override SavedFit Saved => new(Kind, predictor, design);

    private protected override (double[] Values, double Scale) Responses => (Sample.Values, Scale);

    private bool IsChance => solution.Family.IsChance;

    private bool IsPoisson => Regression.Variance == WorkingVariance.Poisson;

    private bool IgnoresDependence => Regression.WorkingCorrelation == WorkingCorrelation.Independent && Organs > Subjects;

    private IEnumerable<string> LoggedOffsets => design.Encoding.Formula.Variables
        .Where(variable => variable.Kind == VariableKind.Offset && variable.Value.IsLogarithm).Select(variable => variable.Name);

    // Only what is not in use already.
    private string UnsolvedRemedy
    {
        get
        {
            (Link safest, string name) = IsChance ? (Link.Logit, "the logit link")
                : IsPoisson ? (Link.Log, "Link.Log") : (Link.Identity, "Link.Identity");
            string?[] steps =
            [
                solution.Solution.Convergence.Reason == StopReason.IterationLimit ? "raise MaxIterations" : null,
                solution.Correlations.Length > 0 ? "use WorkingCorrelation.Independent" : null,
                Regression.Link == safest ? null : $"use {name}",
                IsChance && design is PairFrame ? "fit a BilateralRegression, which can follow an edge" : "use fewer terms",
            ];
            return $"You can {string.Join(", or ", steps.OfType<string>())}.";
        }
    }

    private string Errors => CovarianceKind switch
    {
        CovarianceKind.ModelBased => "model-based",
        CovarianceKind.ManclDeRouen => "Mancl-DeRouen sandwich",
        _ => SandwichName,
    };

    /// <summary>The same fit with other standard errors.</summary>
    /// <exception cref="ModelException">
    /// The Mancl-DeRouen correction is undefined, because one subject alone decides a coefficient, or a survey design rules the kind out.
    /// </exception>
    public GeeFit WithCovariance(CovarianceKind kind) => (GeeFit)With(kind);

    /// <summary>The Wald test that all coefficients of one or more terms are 0.</summary>
    /// <param name="terms">Terms such as <c>site</c>, or single coefficients such as <c>site[west]</c>.</param>
    /// <exception cref="ModelException">The formula has no such term.</exception>
    public new TestResult Test(params string[] terms) => Noted(base.Test(terms).Wald);

    /// <summary>The Wald test of Cβ = c.</summary>
    /// <exception cref="ModelException">C has the wrong width, or the equations contradict each other.</exception>
    public new TestResult Test(Hypothesis hypothesis) => Noted(base.Test(hypothesis).Wald);

    /// <summary>
    /// Odds ratios under the logit link, risk ratios under the log link, or hazard ratios under the complementary log-log link, with
    /// Wald limits.
    /// </summary>
    /// <param name="level">The confidence level.</param>
    /// <exception cref="ModelException">The link is another one.</exception>
    public ResultList<Interval> Ratios(double level = 0.95) => base.Ratios(null, level);

    /// <inheritdoc cref="IFit.PredictMeans"/>
    public ResultList<Interval> Predict(Table table, double level = 0.95) => PredictMeans(table, level);

    /// <summary>The same for each row's other organ, which differs only when the table has left and right columns.</summary>
    /// <inheritdoc cref="IFit.PredictMeans" path="/*[not(self::summary)]"/>
    public ResultList<Interval> PredictFellows(Table table, double level = 0.95) => predictor.Means(table, level, fellows: true);

    /// <inheritdoc cref="IFit.Standardize(string, IReadOnlyList{string}?, double)"/>
    public new StandardizedRates Standardize(string column, IReadOnlyList<string>? levels = null, double level = 0.95) =>
        base.Standardize(column, levels, null, level);

    /// <inheritdoc cref="IFit.Save(string)"/>
    public new void Save(string path) => base.Save(path);

    /// <inheritdoc cref="IFit.Save(Stream)"/>
    public new void Save(Stream stream) => base.Save(stream);

    /// <inheritdoc/>
    public override Report ToReport()
    {
        bool listed = design.Layout is ClusterLayout && Correlations.Count > 0;
        Report report =
            new Report("GEE regression").FactIf("Response", IsChance ? null : string.Join(" and ", design.Data.Response.Columns));
        Describe(report, design, Regression.Link).Fact(
            "Working correlation", listed ? Regression.WorkingCorrelation.ToString().ToLowerInvariant() : Correlations.Count > 0
                ? (Cell)Correlation : "none");
        report.FactIf("Working variance", IsPoisson ? "Poisson" : IsChance ? null : "constant").Fact("Standard errors", Errors);
        AddParameters(!IsChance ? report.Fact(IsPoisson ? "Dispersion" : "Residual SD", IsPoisson ? Scale : Math.Sqrt(Scale))
            : design.Survey is null ? report.Fact("QIC", Qic) : report);
        report = listed ? AddCorrelations(report) : report;
        return predictor.Overall() is { } overall
            ? TestResult.AddTo(report, $"Test of {overall.Description}", [Model.Wald(overall.Restriction)]) : report;
    }

    internal override FormulaFit Refit(int part, int[] variables) => Refit(Regression, design, variables);

    private protected override string? WhyNoCovariance(CovarianceKind kind) =>
        kind == CovarianceKind.ManclDeRouen ? null : base.WhyNoCovariance(kind);

    private protected override FormulaFit WithOther(CovarianceKind kind) => new GeeFit(Regression, design, solution, kind);

    private Report AddCorrelations(Report report) => report.Table(
        "Working correlations", ["", "Estimate", "Pairs"], solution.Correlations.Select(
            Cell[] (row) => [row.Name, row.Estimate, row.Pairs]));

    /// <summary>The model-based covariance, with a count's dispersion no lower than Poisson's, as a few events can leave it.</summary>
    private Uncertainty Guarded()
    {
        Uncertainty model = solution.Covariance(CovarianceKind.ModelBased);
        return IsPoisson && !IsChance && Scale < 1 ? model with { Covariance = model.Covariance.Times(1 / Scale) } : model;
    }

    private IEnumerable<Caution?> Doubts()
    {
        double beyond = IsPoisson && IsChance ? solution.ShareAbove(1 + Tolerances.Stray) : 0;
        return
        [
            IsChance || !(solution.Misfit > MostMisfit) ? null
                : Caution.Of("means-distorted",
                    "The working correlation has pulled the fitted means away from the data: the residuals' mean square is "
                    + Invariant($"{solution.Misfit:G3} times that without it. This happens when the formula or link misses a trend, or a ")
                    + "covariate acts otherwise within subjects than between them. Use WorkingCorrelation.Independent.",
                    ("ratio", solution.Misfit)),
            .. solution.Cautions,
            IsChance || Regression.Link != Link.Log || Sample.Values.Count(value => value < 0) is not (> 0 and var negative) ? null
                : Caution.Of("negative-under-log",
                    $"The response is below 0 in {Messages.Count(negative, "row")}, so a ratio of its means has little meaning. "
                    + "Use Link.Identity for differences.", ("count", negative)),
            design.Layout is ClusterLayout && Convergence is { Converged: false, OnBoundary: false } && Correlations.Count > 0
                ? Caution.Of("unstable-equations",
                    "With a few very large clusters, these equations can have no stable solution. WorkingCorrelation.Independent has one.")
                : null,
            Regression.Link == Link.Log && !IsPoisson && IsChance && !Convergence.Converged ? FitCautions.UsePoisson : null,
            beyond == 0 ? null
                : Caution.Of("poisson-rate-above-one",
                    $"The fitted rate passes 1 for {Rounding.Percent(beyond)} of the responses, which the "
                    + "Poisson variance allows. The ratios still describe the data as a whole, but predictions there are cut to 1.",
                    ("share", beyond)),
            IsChance || Regression.Link != Link.Identity ? null : Caution.About("offset-on-identity", LoggedOffsets, names =>
                $"The identity link adds {names} to the mean as it stands, which makes it no exposure. For the rate ratios of a count, "
                + "set Link = Link.Log and Variance = WorkingVariance.Poisson."),
            IsPoisson && IsChance && CovarianceKind == CovarianceKind.ModelBased
                ? Caution.Of("poisson-model-based", "The Poisson variance is too large for a yes/no response, and so are these model-based "
                    + "standard errors. Use the sandwich.")
                : null,
            CovarianceKind == CovarianceKind.ModelBased && IgnoresDependence
                ? Caution.Of("independent-model-based", "These model-based standard errors take a subject's responses as independent. "
                    + "Use the sandwich, or another working correlation.")
                : null,
            CovarianceKind == CovarianceKind.ModelBased && IsPoisson && !IsChance && Scale < LeastDispersion
                ? Caution.Of("low-dispersion", Invariant($"The dispersion is only {Scale:G2}, as a few events can make it by chance. ")
                    + "It shrinks these model-based standard errors. Use the sandwich, and read its warnings.", ("dispersion", Scale))
                : null,
            .. design.Cautions,
        ];
    }

    // A lone test is the whole answer, so its note has the fit's warnings too.
    private TestResult Noted(TestResult test) => test with
    {
        Remark = Caution.Join([.. Model.Cautions.And(test.Remark).Union(test.Inherited)]),
        Inherited = Model.Cautions,
    };
}
