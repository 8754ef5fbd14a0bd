namespace BilateralModels.Mixed;

/// <summary>A fitted <see cref="MixedRegression"/>. It is immutable and safe to share between threads.</summary>
public sealed partial class MixedFit : FormulaFit
{
    // With fewer units than this, maximum likelihood puts a variance far too low.
    private const int FewUnits = 5;

    // With fewer units or degrees of freedom than this, a variance of 0 is common and the likelihood-ratio test rejects too often.
    private const int ManyUnits = 30;

    // A standard deviation this many standard errors from 0 has a likelihood so nearly quadratic that Wald limits serve.
    private const double Precise = 15;

    private readonly MixedDesign design;
    private readonly MixedMaximizer maximizer;
    private readonly MixedForecast forecast;

    internal MixedFit(MixedRegression regression, MixedDesign design, IBilateralModel pairModel, MixedMaximizer maximizer, Caution? remark)
    {
        Regression = regression;
        this.design = design;
        this.maximizer = maximizer;
        Matrix functions = maximizer.Functions();
        double[] degrees = Degrees(functions);
        Solution solution = maximizer.Full with { Uncertainty = maximizer.Full.Uncertainty.WithStatedDegrees(degrees, functions) };
        var model = new FittedModel(
            solution, functions, design.Fixed.Matrix.Names, () => [.. Doubts(), remark, .. design.Cautions], pairModel,
            deviations: Array.ConvertAll(design.Levels, level => $"sd({level.Name})"))
        {
            Remedies = (null, pairModel.DependenceName is null ? null : UnsolvedRemedy(design.Fixed.Matrix.Tally)),
        };
        Inference = new(model, maximizer) { HasScoreTest = false, RatioDoubt = RatioDoubt };
        forecast = new(model, design.Fixed.NewRows, regression.Link, [.. design.Levels.Select(UnitsOf)]) { PairModel = pairModel };
    }

    /// <summary>The regression that was fitted.</summary>
    public MixedRegression Regression { get; }

    /// <summary>The coefficients, on the scale of the link. They compare responses that have the same intercepts.</summary>
    public new ParameterList Coefficients => base.Coefficients;

    /// <summary>The dependence between a subject's organs given the intercepts. It is empty where they are then independent.</summary>
    public ParameterList Dependence => Summary.Dependence;

    /// <summary>The standard deviation of each level's intercepts, the outermost first, with names such as <c>sd(site)</c>.</summary>
    /// <remarks>Limits are from the profile likelihood unless the estimate is very precise. <see cref="TestVariance"/> tests one.</remarks>
    public ParameterList RandomEffects => Summary.Deviations;

    /// <summary>A new copy of the covariance matrix of the coefficients, the dependence and then the standard deviations.</summary>
    public double[,] Covariance => Model.Covariance;

    /// <summary>The log-likelihood with the intercepts integrated out. On pairs it counts log 2 for each with one organ affected.</summary>
    public double LogLikelihood => Criteria.LogLikelihood;

    /// <summary>Akaike's criterion, counting the coefficients, the dependence and the standard deviations.</summary>
    public double Aic => Criteria.Aic;

    /// <summary>Schwarz's criterion, with the number of subjects as the sample size.</summary>
    public double Bic => Criteria.Bic;

    /// <summary>The number of quadrature nodes at each level, which was raised until the estimates stopped moving.</summary>
    public int Nodes => maximizer.Nodes;

    /// <summary>The number of subjects or clusters used, by weight.</summary>
    public double Subjects => design.Fixed.Counts.Subjects;

    /// <summary>The number of responses used: organs, or for visits and clusters their rows.</summary>
    public double Organs => design.Fixed.Counts.Responses;

    /// <summary>The number of those left out for a missing value. <see cref="Warnings"/> says why.</summary>
    public double LeftOutOrgans => design.Fixed.Counts.LeftOut;

    /// <summary>How the fit ended. A variance of 0 is on the boundary, and has converged.</summary>
    public Convergence Convergence => Model.Convergence;

    /// <inheritdoc cref="IFit.Warnings"/>
    public new IReadOnlyList<string> Warnings => base.Warnings;

    internal override Predictor Predictor => forecast;

    internal override Sample Sample => design.Fixed.Sample;

    internal override string Footnote =>
        $"Mixed regression by maximum likelihood with adaptive quadrature, with {forecast.Measure.Scale}"
        + (Dependence.Count > 0 ? $", the {forecast.PairModel!.Name} model" : "") + " and normal random intercepts for "
        + string.Join(" and ", design.Levels.Select((level, k) =>
            double.IsFinite(Model.Deviations[k].StandardError)
                ? $"{level.Name} (SD {Rounding.Fixed(Model.Deviations[k].Estimate, Rounding.UsualDecimals)})"
                : $"{level.Name} (SD not determined)"))
        + ". Effects are conditional on the intercepts.";

    /// <summary>
    /// The same fit, whose tests, profiles and summary throw <see cref="OperationCanceledException"/> once a token is cancelled.
    /// </summary>
    public MixedFit WithCancellation(CancellationToken cancellationToken) => (MixedFit)With(cancellationToken);

    /// <inheritdoc cref="IFit.Test(string[])"/>
    public new TestSet Test(params string[] terms) => base.Test(terms);

    /// <inheritdoc cref="IFit.Test(Hypothesis)"/>
    public new TestSet Test(Hypothesis hypothesis) => base.Test(hypothesis);

    /// <summary>The likelihood-ratio test that one level has no variance, with half the χ² p-value (Self and Liang 1987).</summary>
    /// <param name="grouping">The level, such as <c>site</c>, <c>id:eye</c> or just <c>eye</c>. The default is the outermost.</param>
    /// <exception cref="ModelException">The formula has no such level.</exception>
    public TestResult TestVariance(string? grouping = null)
    {
        int k = LevelOf(grouping);
        TestResult test = Inference.Test(Restriction.Fix(Model.Find(Model.Deviations[k].Name).Function, 0), IntervalMethod.Profile)!;
        return test with { Name = $"No variance of {design.Levels[k].Name}", ExactPValue = test.PValue / 2, Inherited = Model.Cautions };
    }

    /// <inheritdoc cref="IFit.Interval"/>
    public Interval Interval(string name, IntervalMethod method = IntervalMethod.Profile, double level = 0.95) =>
        base.Interval(name, method, level);

    /// <inheritdoc cref="IFit.Ratios"/>
    public ResultList<Interval> Ratios(IntervalMethod method = IntervalMethod.Wald, double level = 0.95) => base.Ratios(method, level);

    /// <summary>The correlation, on the link's latent scale, of two responses in one unit of a level that share nothing else.</summary>
    /// <param name="grouping">The level. The default is the outermost.</param>
    /// <param name="level">The confidence level.</param>
    /// <exception cref="ModelException">The formula has no such level.</exception>
    public Interval IntraclassCorrelation(string? grouping = null, double level = 0.95)
    {
        int k = LevelOf(grouping);
        return Heterogeneity.Correlation(Model, Regression.Link, k, Deviation(k, level), design.Levels[k].Name);
    }

    /// <summary>The median factor by which the odds differ between two units of a level, with all else equal.</summary>
    /// <inheritdoc cref="IntraclassCorrelation" path="/param"/>
    /// <exception cref="ModelException">The link is not the logit, or the formula has no such level.</exception>
    public Interval MedianOddsRatio(string? grouping = null, double level = 0.95) => Regression.Link == Link.Logit
        ? Heterogeneity.MedianOddsRatio(Deviation(LevelOf(grouping), level), design.Levels[LevelOf(grouping)].Name)
        : throw new ModelException($"Intercepts under {forecast.Measure.Scale} are not logs of odds ratios. Use IntraclassCorrelation.");

    /// <inheritdoc/>
    public override Report ToReport()
    {
        Report report = new Report("Mixed regression").FactIf("Model", Dependence.Count > 0 ? forecast.PairModel!.Name : null);
        Describe(report, design.Fixed, Regression.Link)
            .Fact("Intercepts", string.Join(", ", design.Levels.Select(level => Invariant($"{UnitsIn(level):0.##} for {level.Name}"))))
            .Fact("Quadrature", Invariant($"adaptive, with {Nodes} nodes{(design.Levels.Length > 1 ? " at each level" : "")}"));
        AddParameters(Criteria.AddTo(report)).Note(RatioNote);
        if (design.Fixed.Matrix.Tally.One > 0)
        {
            report.Note("The log-likelihood counts log 2 for each pair with one organ affected. Compare AIC only among fits of pairs.");
        }

        if (!Convergence.Converged || !Array.TrueForAll(Model.Deviations, item => double.IsFinite(item.StandardError)))
        {
            return report;
        }

        string[] names = Array.ConvertAll(design.Levels, level => level.Name);
        TestResult[] tests = Array.ConvertAll(names, TestVariance);
        Interval[] spread =
        [
            .. names.Select(name => IntraclassCorrelation(name)),
            .. Regression.Link == Link.Logit ? names.Select(name => MedianOddsRatio(name)) : [],
        ];
        report.Table("How much the units differ", ["", "Estimate", "Lower 95%", "Upper 95%"], spread.Select(
            Cell[] (row) => [row.Name, row.Estimate, row.Lower, row.Upper]));
        return TestResult.AddTo(report, "Likelihood-ratio tests, with half the chi-square p-value", tests).Note(
            tests.Where((test, k) => test.PValue < 0.05 && RandomEffects[k].Lower == 0).Any()
                ? "The test of a variance is one-sided, so it can reject 0 while the two-sided 95% limits still reach it." : "");
    }

    internal override FormulaFit Refit(int part, int[] variables) => Refit(Regression, design.Fixed, variables);

    private protected override string WhyNoCovariance(CovarianceKind kind) => "A mixed model has no sandwich, since its sites are seldom "
        + "enough to estimate one. Use GeeRegression, with any sites as the clusters of WithSurveyDesign.";

    private protected override Parameter SummarisedDependence(int k) => Inference.Dependence(k, design.Fixed.Matrix.Segments[0].Tally);

    private protected override Predicate<int> WaldMisleads => j => j >= maximizer.FirstDeviation
        && Model.Deviations[j - maximizer.FirstDeviation] is var item && !(item.HasSpread && item.Estimate > Precise * item.StandardError);

    private InformationCriteria Criteria => new(Model.Solution.LogLikelihood, Model.Size, Subjects);

    private protected override string RatioNote => Array.TrueForAll(Model.Deviations, item => item.Estimate == 0) ? ""
        : "Coefficients are conditional: they compare responses with the same intercepts, and so tend to lie further from 0 than those "
        + "of GEE or BilateralRegression. "
        + "Predict and Standardize give rates averaged over the intercepts, which do compare with theirs.";

    private static string? UnsolvedRemedy(Tally pairs) =>
        pairs.One == pairs.Pairs ? "Every pair has exactly one organ affected, so the dependence runs to the end of its range, and more "
            + "iterations will not help. Set Model = new IndependenceModel(), or compare each organ with its fellow by PairedTable."
        : pairs.One == 0 ? "No pair has exactly one organ affected, so the dependence runs to the end of its range, and more iterations "
            + "will not help. Analyse one organ of each subject."
        : null;

    private double UnitsIn(RandomLevel level) => design.InnermostIsPair && level == design.Levels[^1] ? Subjects : level.Count;

    /// <summary>
    /// For a coefficient that is constant within a level's units, those units less the number of such coefficients. One that is nearly
    /// so has Satterthwaite's, from the share of its information that comparisons within the units cannot give.
    /// </summary>
    private double[] Degrees(Matrix functions)
    {
        Tally all = design.Fixed.Matrix.Tally;
        LinkValue typical = Regression.Link.Evaluate(Regression.Link.Predictor(all.Affected / all.Organs));
        double perOrgan = typical.Slope * typical.Slope / (typical.Rate * typical.Complement);
        double[] degrees = Arrays.Make(maximizer.Size, _ => double.PositiveInfinity);
        foreach (RandomLevel level in design.Levels)
        {
            (int Column, double Within)[] between = level.BetweenColumns(design.Fixed.Matrix);
            foreach ((int j, double within) in between)
            {
                double share = 1 - within * perOrgan * maximizer.Full.Uncertainty.Covariance.Quadratic(functions.Row(j));
                double own = Math.Max(1, UnitsIn(level) - between.Length);
                degrees[j] = share > 0 ? Math.Min(degrees[j], Math.Floor(own / (share * share))) : degrees[j];
            }
        }

        return degrees;
    }

    private Caution? RatioDoubt(Restriction restriction) =>
        Model.Solution.Uncertainty.Degrees!(restriction.Normals.Axes) is < ManyUnits and var degrees
            ? Caution.Of("few-units-test", "This effect varies only between the units of a random intercept, and has just "
                + $"{Messages.Count(degrees, "degree")} of freedom. There the likelihood-ratio test rejects too often, and profile limits "
                + "are too narrow. Quote the Wald test and limits, which use t.", ("degrees", degrees))
            : null;

    private Interval Deviation(int k, double level) =>
        level == 0.95 ? RandomEffects[k].Limits : Interval(RandomEffects[k].Name, RandomEffects[k].Method, level);

    private int LevelOf(string? grouping)
    {
        bool Is(string name) => name.Equals(grouping.Trim().Replace('/', ':'), StringComparison.OrdinalIgnoreCase);
        int k = grouping is null ? 0
            : Array.FindIndex(design.Levels, level => Is(level.Name) || Is(level.Columns[^1]) || Is($"sd({level.Name})"));
        return k >= 0 ? k : throw new ModelException(
            $"There is no random intercept for {Messages.Quote(grouping)}. "
            + $"Name {Messages.List(design.Levels.Select(level => level.Name))}.");
    }

    private IEnumerable<Caution?> Doubts()
    {
        foreach ((RandomLevel level, Parameter deviation) in design.Levels.Zip(Model.Deviations))
        {
            string name = Messages.Quote(level.Name);
            yield return deviation.Estimate >= MixedLikelihood.GreatestDeviation / 2
                ? Caution.Of("unbounded-variance", $"The variance of {name} grows without end: within its units, the responses are all "
                    + "alike or the covariates order them perfectly. Do not quote this fit. Use GeeRegression.").Naming(level.Name)
                : deviation.Estimate == 0
                ? Caution.Of("zero-variance", $"The variance of {name} is estimated as 0, the edge of its range"
                    + (UnitsIn(level) < ManyUnits
                        ? $". With only {Messages.Count(UnitsIn(level), "unit")} that is common even when they differ, so it does not "
                            + "show that they are alike. Keep the intercept in the formula."
                        : ": its units differ no more than chance would make them.")
                    + " The other estimates are those of the model without it. The upper limit of "
                    + $"{deviation.Name} says how large it could be.").Naming(level.Name)
                : null;
            yield return UnitsIn(level) >= FewUnits ? null
                : Caution.Of("few-units", $"With only {Messages.Count(UnitsIn(level), "value")} of {name}, its variance tends to be far "
                    + "too low" + (level.BetweenColumns(design.Fixed.Matrix).Length > (design.Fixed.Matrix.HasIntercept ? 1 : 0)
                        ? ". What differs only between them rests on those few, and has wide t limits. Quote those."
                        : ". Consider making it a factor of the formula."),
                    ("count", UnitsIn(level))).Naming(level.Name);
        }

        yield return maximizer.IsSettled ? null
            : Caution.Of("quadrature-unsettled", Invariant($"The estimates were still moving at {Nodes} quadrature nodes, which is the ")
                + "most. That happens when a variance is very large, or the link has a corner. Use the logit link, or GeeRegression.",
                ("nodes", Nodes));
    }
}
