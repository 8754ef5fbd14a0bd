namespace BilateralModels.Ordinal;

/// <summary>A fitted <see cref="OrdinalRegression"/>. It is immutable and safe to share between threads.</summary>
public sealed partial class OrdinalFit : FormulaFit
{
    private static readonly Caution Outlier = Caution.Of("grade-outlier",
        "The fit gives some organ's grade a chance below 1e-100. Look for a gross error in its covariates, such as a code for a missing "
        + "value. That one organ pulls hard on the estimates, and so far out they are only approximate.");

    private readonly OrdinalDesign design;
    private readonly OrdinalMaximizer maximizer;
    private readonly Inference inference;
    private readonly ProportionalOdds proportionalOdds;

    // The threshold above which an organ counts as affected, in rates and counts of events.
    private readonly int cut;

    internal OrdinalFit(OrdinalRegression regression, OrdinalMaximizer maximizer)
    {
        Regression = regression;
        design = maximizer.Design;
        this.maximizer = maximizer;
        Solution solution = maximizer.Full;
        SurveyDesign? survey = design.Design.Survey;
        if (survey is not null)
        {
            SurveyTotals totals = maximizer.NewLikelihood().SurveyScores(maximizer.LimitPoint);
            solution = solution with { Uncertainty = solution.Uncertainty.Sandwich(totals.Covariance(), totals.MostRank) };
        }

        var model = new FittedModel(
            solution, design.Functions(maximizer.Size), design.Names, OwnCautions, regression.Model, survey: survey)
        {
            CovarianceKind = survey is null ? CovarianceKind.ModelBased : CovarianceKind.Sandwich,
        };
        inference = new(model, maximizer);
        proportionalOdds = new(design, maximizer, model);
        Predictor = new(model, design.Design.NewRows, regression.Link, regression.Model, design.Counts.Names);
    }

    private OrdinalFit(OrdinalFit fit, int cut, CancellationToken cancellation)
    {
        Regression = fit.Regression;
        design = fit.design;
        maximizer = fit.maximizer;
        Predictor = fit.Predictor;
        proportionalOdds = fit.proportionalOdds;
        this.cut = cut;
        inference = fit.inference with { Cancellation = cancellation };
    }

    /// <summary>The regression that was fitted.</summary>
    public OrdinalRegression Regression { get; }

    /// <summary>The grades that the organs used have, from the lowest.</summary>
    public IReadOnlyList<string> Grades => design.Counts.Names.AsReadOnly();

    /// <summary>The coefficients. A positive one means higher grades. There is no intercept.</summary>
    public ParameterList Coefficients => field ??= new("Coefficients", [.. Summarised.Take(design.Slopes)]);

    /// <summary>The threshold between each grade and the next, with names such as <c>mild|moderate</c>. They have no test.</summary>
    public ParameterList Thresholds => field ??= GradePredictor.ThresholdsOf(Model, design.Slopes);

    /// <summary>The global odds ratio between the organs, or their latent correlation. It is empty under independence.</summary>
    public ParameterList Dependence => field ??= inference.Dependence(_ => design.Design.Tally);

    /// <summary>A new copy of the covariance matrix of the coefficients, the thresholds and then the dependence.</summary>
    public double[,] Covariance => Model.Covariance;

    /// <summary>The log-likelihood, which has no constant. It is NaN under a survey design.</summary>
    public double LogLikelihood => Model.HasLikelihood ? Model.Solution.LogLikelihood : double.NaN;

    /// <summary>Akaike's criterion, counting the coefficients, the thresholds and the dependence.</summary>
    public double Aic => 2 * (Parameters - LogLikelihood);

    /// <summary>Schwarz's criterion, with the number of subjects as the sample size.</summary>
    public double Bic => Parameters * Math.Log(Subjects) - 2 * LogLikelihood;

    /// <summary>The number of subjects used, by weight.</summary>
    public double Subjects => design.Design.Counts.Subjects;

    /// <summary>The number of organs used, by weight.</summary>
    public double Organs => design.Design.Counts.Responses;

    /// <summary>The number of organs left out for a missing value. <see cref="Warnings"/> says why.</summary>
    public double LeftOutOrgans => design.Design.Counts.LeftOut;

    /// <summary>What rates and counts of events refer to, such as "grade 'mild' or above". <see cref="AtLeast"/> chooses it.</summary>
    public string Event => design.Event(cut);

    /// <summary>How the fit ended.</summary>
    public Convergence Convergence => Model.Convergence;

    /// <summary>Everything to know before quoting the fit. The printed summary repeats it.</summary>
    public IReadOnlyList<string> Warnings => Model.Cautions.Messages;

    internal GradePredictor Predictor { get; }

    internal override FittedModel Model => inference.Model;

    internal override Inference Inference => inference;

    internal override Sample Sample => field ??= design.SampleAbove(cut);

    // At an end of the dependence the maximum can lie on a corner, where standard errors mean little.
    internal override ParameterList Summarised => field ??= inference.Coefficients(
        j => Model.Solution.OnCorner && j < design.Slopes && design.Slopes <= Inference.MostProfiled);

    internal override FormulaPart[] Parts => [new(design.Design.Encoding, Shift: -1)];

    internal override EffectMeasure Measure => EffectMeasure.Of(Affected.Link) with
    {
        Scale = $"the cumulative {Regression.Link.Name} link",
        Remedy = "Use Link.Logit for odds ratios of a higher grade or Link.LogLog for hazard ratios, or Standardize under any link.",
    };

    internal override string Footnote =>
        $"Ordinal regression by {(Model.HasLikelihood ? "maximum" : "weighted")} likelihood, with {Measure.Scale} and the "
        + $"{Regression.Model.Name} model. Each effect is for a higher grade, and is assumed to be the same at every threshold of "
        + $"{string.Join(" < ", Grades)}. {Sample.EventNote} {IgnoredPairing}".TrimEnd();

    private string IgnoredPairing => Model.IgnoredPairing(design.Design.Tally);

    private LinearPredictor Affected => Predictor.Above[cut];

    // A dependence that no pair informs is not counted.
    private int Parameters => Model.Size - Model.Dependence.Count(item => !item.HasSpread && double.IsFinite(item.WorkingEstimate));

    /// <summary>The same fit, whose tests and summary throw <see cref="OperationCanceledException"/> once a token is cancelled.</summary>
    public OrdinalFit WithCancellation(CancellationToken cancellationToken) => new(this, cut, cancellationToken);

    /// <summary>
    /// The same fit, whose standardised and observed rates, curves and counts of events are of a grade or above. Without this they are of
    /// any grade but the lowest.
    /// </summary>
    /// <param name="grade">One of <see cref="Grades"/>, but not the lowest.</param>
    /// <exception cref="ArgumentException">There is no such grade.</exception>
    public OrdinalFit AtLeast(string grade)
    {
        ArgumentNullException.ThrowIfNull(grade);
        return CellText.IndexOf(design.Counts.Names, grade.Trim()) is > 0 and var index ? new(this, index - 1, inference.Cancellation)
            : throw new ArgumentException(
                $"{Messages.Quote(grade)} is not a grade above the lowest. Use one of {Messages.List(Grades.Skip(1))}.", nameof(grade));
    }

    /// <summary>The chances of each grade for each new row, in the table's order: for an organ, and for the worse of the two.</summary>
    /// <param name="table">The covariates. A row stands for both organs, unless it has the training data's left and right columns.</param>
    /// <param name="level">The confidence level of the limits.</param>
    /// <exception cref="BilateralDataException">A column is absent, or holds a level that the fit never saw.</exception>
    public ResultList<GradePrediction> Predict(Table table, double level = 0.95) => Predictor.Predict(table, null, level);

    /// <summary>The same for organs whose fellows have covariates of their own, as when one eye is treated.</summary>
    /// <param name="organs">One organ of each subject.</param>
    /// <param name="fellows">The other, in the same order.</param>
    /// <param name="level">The confidence level of the limits.</param>
    /// <exception cref="ArgumentException">The tables differ in length.</exception>
    /// <exception cref="BilateralDataException">A column is absent, or holds a level that the fit never saw.</exception>
    public ResultList<GradePrediction> Predict(Table organs, Table fellows, double level = 0.95) =>
        Predictor.Predict(organs, fellows ?? throw new ArgumentNullException(nameof(fellows)), level);

    /// <summary>The mean chance of the <see cref="Event"/> over the data at each level of a column, with differences and ratios.</summary>
    /// <param name="column">A column of the formula.</param>
    /// <param name="levels">The levels or numbers to set it to. The default is a factor's levels, or a number's two values.</param>
    /// <param name="level">The confidence level of the limits.</param>
    public StandardizedRates Standardize(string column, IReadOnlyList<string>? levels = null, double level = 0.95) =>
        new(this, column, levels, null, level);

    /// <inheritdoc/>
    public override Report ToReport()
    {
        Report report = new Report("Ordinal regression").Fact("Model", Regression.Model.Name);
        (Affected with { Link = Regression.Link }).Describe(report, design.Design).Fact("Grades", string.Join(
            " < ", Grades.Select((grade, k) => Invariant($"{grade} ({design.Counts.Organs[k]:0.##})"))));
        if (Model.HasLikelihood)
        {
            report.Fact("Log-likelihood", LogLikelihood).Fact("AIC", Aic).Fact("BIC", Bic);
        }

        Dependence.AddTo(Thresholds.AddTo(Coefficients.AddTo(WithReferences(report)))).Note(design.Slopes == 0 ? ""
            : "A positive coefficient means higher grades"
                + (Measure.IsRatio ? $", and Ratios() gives its {Measure.Name.ToLowerInvariant()}." : "."), IgnoredPairing);
        return proportionalOdds.IsRoutine ? report.Include(TestProportionalOdds().ToReport())
            : report.Note(proportionalOdds.Applies ? "TestProportionalOdds() tests that each effect is the same at every threshold." : "");
    }

    internal override FormulaFit Refit(int part, int[] variables) =>
        new OrdinalFit(Regression.Within(variables).Fit(design.Data, null, inference.Cancellation), cut, inference.Cancellation);

    private protected override bool IsIntercept(int coefficient) => coefficient >= design.Slopes;

    internal override MeanRate Average(Table table, int[] rows, double[] shares) => Affected.Average(table, rows, shares);

    private IEnumerable<Caution?> OwnCautions() =>
    [
        maximizer.HasOutlier ? Outlier : null, proportionalOdds.IsRoutine ? proportionalOdds.Doubt(CancellationToken.None) : null,
        .. design.Cautions,
    ];
}
