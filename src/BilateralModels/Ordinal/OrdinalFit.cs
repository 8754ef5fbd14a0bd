namespace BilateralModels.Ordinal;

/// <summary>A fitted <see cref="OrdinalRegression"/>. It is immutable and safe to share between threads.</summary>
public sealed partial class OrdinalFit : FormulaFit
{
    // With fewer subjects than this, normal limits cover too seldom, and t on the subjects less the parameters replaces them.
    private const int FewSubjects = 100;

    private static readonly Caution Outlier = Caution.Of("grade-outlier",
        "The fit gives some organ's grade a chance below 1e-100. Look for a gross error in its covariates, such as a code for a missing "
        + "value. That one organ pulls hard on the estimates, and so far out they are only approximate.");

    private readonly OrdinalDesign design;
    private readonly OrdinalMaximizer maximizer;
    private readonly ProportionalOdds proportionalOdds;
    private GradePredictor predictor;
    private Sample? events;

    internal OrdinalFit(OrdinalRegression regression, OrdinalMaximizer maximizer, CovarianceKind kind = CovarianceKind.ModelBased)
    {
        Regression = regression;
        design = maximizer.Design;
        this.maximizer = maximizer;
        PairFrame frame = design.Design;
        Sandwiches = new(maximizer.Full.Uncertainty, () => maximizer.NewLikelihood().Scores(maximizer.LimitPoint), frame);
        (Solution solution, kind) = Under(kind, maximizer.Full);
        Matrix functions = design.Functions(maximizer.Size);
        if (frame.Counts.Subjects < FewSubjects && solution.Uncertainty.Degrees is null)
        {
            double[] degrees = Arrays.Make(maximizer.Size, _ => Math.Max(1, frame.Counts.Subjects - maximizer.Size));
            solution = solution with { Uncertainty = solution.Uncertainty.WithStatedDegrees(degrees, functions) };
        }

        var model = new FittedModel(
            solution, functions, design.Names, () => Judged(maximizer.Full.Uncertainty, OwnCautions()), regression.Model,
            survey: frame.Survey)
        {
            CovarianceKind = kind,
        };
        Inference = new(model, maximizer);
        proportionalOdds = new(design, maximizer, model);
        predictor = new(model, frame.NewRows, regression.Link, design.Counts.Names) { PairModel = regression.Model };
    }

    /// <summary>The regression that was fitted.</summary>
    public OrdinalRegression Regression { get; }

    /// <summary>The grades that the organs used have, from the lowest.</summary>
    public IReadOnlyList<string> Grades => design.Counts.Names.AsReadOnly();

    /// <summary>The coefficients. A positive one means higher grades. There is no intercept.</summary>
    public new ParameterList Coefficients => base.Coefficients;

    /// <summary>The threshold between each grade and the next, with names such as <c>mild|moderate</c>. They have no test.</summary>
    public ParameterList Thresholds => Summary.Thresholds;

    /// <summary>The global odds ratio between the organs, or their latent correlation. It is empty under independence.</summary>
    public ParameterList Dependence => Summary.Dependence;

    /// <summary>A new copy of the covariance matrix of the coefficients, the thresholds and then the dependence.</summary>
    public double[,] Covariance => Model.Covariance;

    /// <summary>The log-likelihood, which has no constant. It is NaN under a survey design.</summary>
    public double LogLikelihood => Criteria.LogLikelihood;

    /// <summary>Akaike's criterion, counting the coefficients, the thresholds and the dependence.</summary>
    public double Aic => Criteria.Aic;

    /// <summary>Schwarz's criterion, with the number of subjects as the sample size.</summary>
    public double Bic => Criteria.Bic;

    /// <summary>The number of subjects used, by weight.</summary>
    public double Subjects => design.Design.Counts.Subjects;

    /// <summary>The number of organs used, by weight.</summary>
    public double Organs => design.Design.Counts.Responses;

    /// <summary>The number of organs left out for a missing value. <see cref="Warnings"/> says why.</summary>
    public double LeftOutOrgans => design.Design.Counts.LeftOut;

    /// <summary>What rates and counts of events refer to, such as "grade 'mild' or above". <see cref="AtLeast"/> chooses it.</summary>
    public string Event => predictor.Event;

    /// <summary>How the fit ended.</summary>
    public Convergence Convergence => Model.Convergence;

    /// <inheritdoc cref="IFit.Warnings"/>
    public new IReadOnlyList<string> Warnings => base.Warnings;

    internal override Predictor Predictor => predictor;

    internal override Sample Sample => events ??= Events(design.Positions());

    internal override string Footnote =>
        $"Ordinal regression by {(Model.HasLikelihood ? "maximum" : "weighted")} likelihood, with {predictor.Measure.Scale} and the "
        + $"{Regression.Model.Name} model"
        + (CovarianceKind == (Model.HasLikelihood ? CovarianceKind.ModelBased : CovarianceKind.Sandwich)
            ? "" : $", and {SandwichName} standard errors")
        + ". Each effect is for a higher grade, and is assumed to be the same at every threshold of "
        + $"{string.Join(" < ", Grades)}. {Sample.EventNote} {IgnoredPairing}".TrimEnd();

    private string IgnoredPairing => Model.IgnoredPairing(design.Design.Headcount);

    private protected override SavedFit Saved => new(GradePredictor.Kind, predictor, design.Design);

    // At an end of the dependence the maximum can lie on a corner, where standard errors mean little.
    private protected override Predicate<int> WaldMisleads =>
        j => Model.Solution.OnCorner && j < design.Slopes && design.Slopes <= Inference.MostProfiled;

    private protected override string RatioNote =>
        $"Each is for a higher grade, and is assumed to be the same at every threshold. {IgnoredPairing}";

    private protected override (double[] Values, double Scale) Responses => (design.Positions(), 1);

    private InformationCriteria Criteria => new(Model.HasLikelihood ? Model.Solution.LogLikelihood : double.NaN, Parameters, Subjects);

    // A dependence that no pair informs is not counted.
    private int Parameters => Model.Size - Model.Dependence.Count(item => !item.HasSpread && double.IsFinite(item.WorkingEstimate));

    /// <summary>The same fit, whose tests and summary throw <see cref="OperationCanceledException"/> once a token is cancelled.</summary>
    public OrdinalFit WithCancellation(CancellationToken cancellationToken) => (OrdinalFit)With(cancellationToken);

    /// <inheritdoc cref="IFit.WithCovariance"/>
    public OrdinalFit WithCovariance(CovarianceKind kind) => (OrdinalFit)With(kind);

    /// <summary>
    /// The same fit, whose standardised and observed rates, curves and counts of events are of a grade or above. Without this they are of
    /// any grade but the lowest.
    /// </summary>
    /// <param name="grade">One of <see cref="Grades"/>, but not the lowest.</param>
    /// <exception cref="ArgumentException">There is no such grade.</exception>
    public OrdinalFit AtLeast(string grade)
    {
        ArgumentNullException.ThrowIfNull(grade);
        return CellText.IndexOf(design.Counts.Names, grade.Trim()) is > 0 and var index ? At(index - 1, Inference.Cancellation)
            : throw new ArgumentException(
                $"{Messages.Quote(grade)} is not a grade above the lowest. Use one of {Messages.List(Grades.Skip(1))}.", nameof(grade));
    }

    /// <summary>The chances of each grade for each new row, in the table's order: for an organ, and for the worse of the two.</summary>
    /// <param name="table">The covariates. A row stands for both organs, unless it has the training data's left and right columns.</param>
    /// <param name="level">The confidence level of the limits.</param>
    /// <exception cref="BilateralDataException">A column is absent, or holds a level that the fit never saw.</exception>
    public ResultList<GradePrediction> Predict(Table table, double level = 0.95) => predictor.Predict(table, null, level);

    /// <summary>The same for organs whose fellows have covariates of their own, as when one eye is treated.</summary>
    /// <param name="organs">One organ of each subject.</param>
    /// <param name="fellows">The other, in the same order.</param>
    /// <param name="level">The confidence level of the limits.</param>
    /// <exception cref="ArgumentException">The tables differ in length.</exception>
    /// <exception cref="BilateralDataException">A column is absent, or holds a level that the fit never saw.</exception>
    public ResultList<GradePrediction> Predict(Table organs, Table fellows, double level = 0.95) =>
        predictor.Predict(organs, fellows ?? throw new ArgumentNullException(nameof(fellows)), level);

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
        Report report = Describe(new Report("Ordinal regression").Fact("Model", Regression.Model.Name), design.Design, Regression.Link)
            .Fact("Grades", string.Join(" < ", Grades.Select((grade, k) => Invariant($"{grade} ({design.Counts.Organs[k]:0.##})"))));
        string ratios = predictor.Measure is { IsRatio: true, Name: var name } ? $", and Ratios() gives its {name.ToLowerInvariant()}" : "";
        AddParameters(AddErrors(Criteria.AddTo(report)))
            .Note(design.Slopes == 0 ? "" : $"A positive coefficient means higher grades{ratios}.", IgnoredPairing);
        return proportionalOdds.IsRoutine ? report.Include(TestProportionalOdds().ToReport())
            : report.Note(proportionalOdds.Applies ? "TestProportionalOdds() tests that each effect is the same at every threshold." : "");
    }

    internal override FormulaFit Refit(int part, int[] variables) => Refit(Regression, design.Design, variables);

    private protected override FormulaFit WithOther(CovarianceKind kind) =>
        new OrdinalFit(Regression, maximizer, kind).At(predictor.Cut, Inference.Cancellation);

    private protected override Parameter SummarisedDependence(int k) => Inference.Dependence(k, design.Counts.AboveLowest());

    private Sample Events(double[] grades) =>
        design.Design.Sample.Indicating(m => grades[m] > predictor.Cut, $"Events and rates are of organs with {Event}.");

    private OrdinalFit At(int threshold, CancellationToken cancellation)
    {
        OrdinalFit copy = WithCancellation(cancellation);
        copy.predictor = predictor.At(threshold);
        copy.events = null;
        return copy;
    }

    private IEnumerable<Caution?> OwnCautions() =>
    [
        maximizer.HasOutlier ? Outlier : null, proportionalOdds.IsRoutine ? proportionalOdds.Doubt(CancellationToken.None) : null,
        .. design.Cautions,
    ];
}
