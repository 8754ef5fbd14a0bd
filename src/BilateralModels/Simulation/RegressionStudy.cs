using BilateralModels.Gee;
using BilateralModels.Regression;

namespace BilateralModels.Simulation;

/// <summary>A study of a <see cref="BilateralRegression"/> on data drawn from it.</summary>
public sealed record RegressionStudy : Study
{
    private readonly RegressionSampler sampler;

    /// <summary>Describes a study of the hypothesis that no covariate has an effect.</summary>
    /// <param name="regression">The formula, model and link that the data are drawn from, and the fitter that analyses them.</param>
    /// <param name="coefficients">The true coefficients, in the order of a fit's, with the intercept first.</param>
    /// <param name="dependence">One true value, one for each sorted level of <c>DependenceBy</c>, or none under independence.</param>
    /// <param name="subjects">The subjects in each replicate.</param>
    /// <param name="covariates">Their covariates.</param>
    /// <exception cref="ArgumentException">
    /// A list has the wrong length or a number that is not finite, or there are no subjects.
    /// </exception>
    /// <exception cref="BilateralDataException">A column of the formula is absent or has a missing value.</exception>
    /// <exception cref="ModelException">The parameters are outside the valid region, which the message gives.</exception>
    public RegressionStudy(
        BilateralRegression regression, IReadOnlyList<double> coefficients, IReadOnlyList<double> dependence, int subjects,
        Covariates covariates)
        : base((regression ?? throw new ArgumentNullException(nameof(regression))).Model)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(subjects);
        ArgumentNullException.ThrowIfNull(covariates);
        if (regression.DependenceFormula is not null)
        {
            throw new ModelException("A study cannot draw from a DependenceFormula. Use DependenceBy, with a true value for each level.");
        }

        Regression = regression;
        Subjects = subjects;
        Covariates = covariates;
        GeeCovariance = CovarianceKind.Sandwich;
        sampler = new(regression, coefficients, dependence, subjects, covariates);
    }

    /// <summary>The regression that the data are drawn from.</summary>
    public BilateralRegression Regression { get; }

    /// <summary>The true coefficients.</summary>
    public IReadOnlyList<double> Coefficients => sampler.Coefficients.AsReadOnly();

    /// <summary>The true dependence.</summary>
    public IReadOnlyList<double> Dependence => sampler.Dependence.AsReadOnly();

    /// <summary>The subjects in each replicate.</summary>
    public int Subjects { get; }

    /// <summary>Their covariates.</summary>
    public Covariates Covariates { get; }

    /// <summary>The terms or single coefficients that are tested to be 0. The default, none, tests all but the intercept.</summary>
    public IReadOnlyList<string> Terms { get; init => field = [.. value ?? throw new ArgumentNullException(nameof(Terms))]; } = [];

    /// <summary>A hypothesis Cβ = c to test in place of <see cref="Terms"/>. The default is null.</summary>
    public Hypothesis? Hypothesis { get; init; }

    /// <summary>The intervals whose coverage and width are measured. The default is Wald's; the others take many times as long.</summary>
    public IntervalMethod IntervalMethod
    {
        get;
        init => field = Enum.IsDefined(value)
            ? value : throw new ArgumentOutOfRangeException(nameof(IntervalMethod), value, "Use Wald, Profile or Score.");
    }

    /// <summary>
    /// The data of one replicate of <see cref="Study.Run"/>. Their table has the covariates and then the responses, in the columns
    /// <c>left</c> and <c>right</c>, with an underscore added if a covariate has such a name.
    /// </summary>
    /// <param name="seed">The seed.</param>
    /// <param name="replicate">The replicate's number, from 0.</param>
    /// <exception cref="ModelException">Random covariates lead outside the valid region.</exception>
    public BilateralData Draw(long seed, long replicate = 0)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(replicate);
        return sampler.Draw(new(seed, replicate), LoneShare, showResponses: true);
    }

    /// <inheritdoc/>
    /// <remarks>
    /// Random covariates are averaged over a fixed sample of 50,000 subjects. Fixed ones keep their proportions at every size.
    /// </remarks>
    public override StudyPlan Plan() => MakePlan(default);

    internal override StudyPlan MakePlan(CancellationToken cancellationToken)
    {
        if (Regression.Penalty?.Scale is not null)
        {
            throw new ModelException("Power has no formula under a ridge. Use Run at some sizes, or plan without the penalty.");
        }

        // The formula is for large samples, in which Firth's penalty has no effect.
        BilateralRegression analysis = Analysis(MaxThreads) with { Penalty = null };
        (StudyLayout layout, Hypothesis hypothesis) = Describe();
        (double[] Statistics, bool OnEdge) Analyse(BilateralData data)
        {
            RegressionFit fit = analysis.Fit(data, null, cancellationToken).WithCancellation(cancellationToken);
            TestSet tests = fit.Test(hypothesis);
            if (tests.LikelihoodRatio.Note is { } unfinished)
            {
                throw new ModelException($"The expected data could not be fitted. {unfinished}");
            }

            double gee = (GeeCovariance is null ? null : GeeStatistic(Gee(MaxThreads), data, hypothesis, cancellationToken)) ?? double.NaN;
            double[] statistics = [tests.LikelihoodRatio.Statistic, tests.Wald.Statistic, tests.Score.Statistic, double.NaN, gee];
            bool onEdge = fit.Convergence.OnBoundary || tests.Cautions.Any(caution => caution.Code == FitCautions.NullBoundary.Code);
            return (statistics, onEdge);
        }

        (double[] statistics, bool onEdge) = Analyse(sampler.Expected(LoneShare));
        CautionList cautions = StudyPlan.CautionsOf(onEdge, !FittedModel.Equals(Regression.Model));

        // Random covariates are correlated by chance, so each coefficient that is adjusted for costs a subject.
        int spent = Covariates.Vary ? Coefficients.Count - layout.DegreesOfFreedom : 0;
        ExpectedOutcomes sample = sampler.Departures(Regression, LoneShare, data => Analyse(data).Statistics);
        sample = FittedModel.DependenceName is null ? sample with { Pairs = [] } : sample;
        return new(layout, [Subjects], _ => statistics, sample, cautions, spent);
    }

    internal override StudyRunner Prepare(CancellationToken cancellationToken)
    {
        (StudyLayout layout, Hypothesis hypothesis) = Describe();
        RegressionSampler.RequireMemory(Subjects, Coefficients.Count, Covariates, MaxThreads);
        BilateralRegression analysis = Analysis(1);
        GeeRegression gee = Gee(1);
        void Replicate(long index, SeededRandom random, StudyTotals totals, TrueSubject[] buffer)
        {
            BilateralData data = sampler.Draw(random, LoneShare, showResponses: false, buffer);
            RegressionFit? fit = null;
            try
            {
                fit = analysis.Fit(data, null, cancellationToken);
                fit = IntervalMethod == IntervalMethod.Wald ? fit : fit.WithCancellation(cancellationToken);
            }
            catch (BilateralException refusal)
            {
                totals.AddFailure(index, refusal.Message);
            }

            if (fit is not null && (fit.Model.Coefficients.Count != Coefficients.Count || !SameLevels(fit)))
            {
                totals.AddFailure(index, "A level of a factor has no subject.");
                return;
            }

            if (fit is not null && totals.AddFit(index, fit.Convergence))
            {
                Record(fit, hypothesis, layout, totals);
            }

            if (GeeCovariance is not null && GeeStatistic(gee, data, hypothesis, cancellationToken) is { } statistic)
            {
                totals.AddTest(TestKind.Gee, statistic);
            }
        }

        return new(layout, Math.Clamp(1000 / Subjects, 1, 8), () =>
        {
            var buffer = new TrueSubject[Covariates.Vary ? Subjects : 0];
            return (index, random, totals) => Replicate(index, random, totals, buffer);
        });
    }

    private BilateralRegression Analysis(int threads) => Regression with
    {
        Model = FittedModel,
        MaxThreads = threads,
        DependenceBy = FittedModel.DependenceName is null ? null : Regression.DependenceBy,
    };

    private GeeRegression Gee(int threads) => new(Regression.Formula) { Link = Regression.Link, MaxThreads = threads };

    private bool SameLevels(RegressionFit fit) =>
        fit.Regression.DependenceBy is null || fit.Design.StratumNames.Length == sampler.Design.StratumNames.Length;

    private void Record(RegressionFit fit, Hypothesis hypothesis, StudyLayout layout, StudyTotals totals)
    {
        for (int j = 0, width = Coefficients.Count; j < layout.Parameters.Length; j++)
        {
            Parameter parameter = j < width ? fit.Model.Coefficients[j] : fit.Model.Dependence[j - width];
            totals.AddParameter(
                j, parameter, IntervalMethod == IntervalMethod.Wald ? null : fit.Interval(parameter.Name, IntervalMethod, Level));
        }

        TestSet tests;
        try
        {
            tests = fit.Test(hypothesis);
        }
        catch (ModelException)
        {
            // The hypothesis leaves these data no chance, which is counted as a failure of each test.
            return;
        }

        totals.AddTest(TestKind.Wald, tests.Wald.Statistic);

        // The likelihood-ratio test has a note only when one of its two fits is not the maximum.
        if (tests.LikelihoodRatio.Note is null)
        {
            totals.AddTest(TestKind.LikelihoodRatio, tests.LikelihoodRatio.Statistic);
            totals.AddTest(TestKind.Score, tests.Score.Statistic);
        }
    }

    private (StudyLayout Layout, Hypothesis Hypothesis) Describe()
    {
        sampler.RequireAllowed(FittedModel);
        var truth =
            new ParameterList("", [.. sampler.Design.Encoding.Names.Zip(Coefficients, (name, value) => new Parameter(name, value, 0))]);
        Hypothesis hypothesis = Tested(truth);
        List<(double[] Row, double Value)> equations = hypothesis.Equations(truth, row => row);
        bool holds = equations.All(equation => Math.Abs(Vectors.Dot(equation.Row, sampler.Coefficients) - equation.Value)
            <= Tolerances.Rounding * equation.Row.Zip(Coefficients, (weight, value) => Math.Abs(weight * value)).Sum());
        string Term(double weight, int j) => weight == 1 ? truth[j].Name : Invariant($"{weight} {truth[j].Name}");
        string Equation((double[] Row, double Value) equation) =>
            string.Join(" + ", equation.Row.Select(Term).Where((_, j) => equation.Row[j] != 0)) + Invariant($" = {equation.Value}");

        (string Name, string? Value)[] settings =
        [
            .. CommonSettings(Regression.Model), ("Formula", Regression.Formula), ("Link", Regression.Link.Name),
            ("Coefficients", StudyLayout.Join(Coefficients)), ("Dependence", Dependence.Count == 0 ? null : StudyLayout.Join(Dependence)),
            ("Dependence by", Regression.DependenceBy), ("Subjects", Invariant($"{Subjects}")), ("Covariates", Covariates.ToString()),
            ("Organs affected", sampler.MeanCells), ("Hypothesis", StudyLayout.Join(equations.Select(Equation))),
            ("Intervals", IntervalMethod.ToString()), ("Fitter", FitterSetting()), ("Penalty", Regression.Penalty?.ToString()),
            ("Start", Regression.Start is { } start
                ? $"{StudyLayout.Join(start.Coefficients ?? [])}; {StudyLayout.Join(start.Dependence ?? [])}" : null),
        ];
        string[] strata = sampler.Design.StratumNames.Length == 0
            ? [""]
            : Array.ConvertAll(sampler.Design.StratumNames, level => $"[{level}]");
        IEnumerable<(string, double)> dependence = Dependence.Count == 0 || !FittedModel.Equals(Regression.Model) ? []
            : strata.Select((level, k) => (Regression.Model.DependenceName + level, Dependence[Dependence.Count > 1 ? k : 0]));
        var layout = new StudyLayout(
            "Regression study",
            [.. settings.Where(setting => setting.Value is not null).Select(setting => (setting.Name, setting.Value!))],
            Alpha,
            Level,
            equations.Count,
            holds,
            [TestKind.LikelihoodRatio, TestKind.Wald, TestKind.Score, .. GeeCovariance is null ? [] : new[] { TestKind.Gee }],
            [.. truth.Select(item => (item.Name, item.Estimate)), .. dependence]);
        return (layout, hypothesis);
    }

    private string? FitterSetting() => Regression.Fitter is not { } fitter ? null
        : Invariant($"{fitter.Name}, tolerance {fitter.Tolerance}, at most {fitter.MaxIterations} iterations")
            + (fitter is Fitters.BoundFitter { Accelerate: true } ? ", accelerated" : "")
            + (fitter is Fitters.BoundFitter { AllowHandover: false } ? ", no hand-over" : "");

    private Hypothesis Tested(ParameterList truth)
    {
        FormulaEncoding encoding = sampler.Design.Encoding;
        if (Hypothesis is not null)
        {
            return Terms.Count == 0
                ? Hypothesis
                : throw new ModelException("The study has both Terms and a Hypothesis to test. Set only one.");
        }

        int[] Columns(string name) =>
            encoding.FindTerm(name)?.Columns ?? (truth.Find(name) is >= 0 and var j ? [j] : throw new ModelException(
                $"Terms has {Messages.Quote(name)}, which is not in the formula. "
                + $"Name a term, or one of {Messages.List(encoding.Names)}."));
        int first = encoding.HasIntercept && truth.Count > 1 ? 1 : 0;
        return Hypothesis.Zero(
            truth.Count, Terms.Count == 0 ? Enumerable.Range(first, truth.Count - first) : Terms.SelectMany(Columns).Distinct());
    }
}
