namespace BilateralModels.Ordinal;

// Tests and intervals.
public sealed partial class OrdinalFit
{
    /// <summary>The likelihood-ratio, Wald and score tests that all coefficients of one or more terms are 0.</summary>
    /// <param name="terms">Terms such as <c>site</c> or <c>age:sex</c>, or single coefficients such as <c>site[west]</c>.</param>
    /// <exception cref="ModelException">The formula has no such term.</exception>
    public TestSet Test(params string[] terms)
    {
        (string description, Restriction restriction, Caution? caution) = Predictor.Zero(terms);
        return inference.Test(description, restriction, caution);
    }

    /// <summary>The same tests of Cβ = c, with a column of C for each of <see cref="Coefficients"/>. Names can reach thresholds.</summary>
    /// <exception cref="ModelException">C has the wrong width, or no valid parameters meet the hypothesis.</exception>
    public TestSet Test(Hypothesis hypothesis)
    {
        ArgumentNullException.ThrowIfNull(hypothesis);
        return hypothesis.IsNamed ? inference.Test(hypothesis)
            : inference.Test(() => hypothesis.Describe(Coefficients), Model.Restrict(hypothesis, Coefficients));
    }

    /// <summary>The same tests that every coefficient is 0.</summary>
    /// <exception cref="ModelException">The formula has no covariate.</exception>
    public TestSet TestOverall() =>
        inference.Test(Affected.OverallName, Affected.Overall() ?? throw new ModelException("The formula has no covariate to test."));

    /// <summary>The same tests that a subject's organs are independent given the covariates.</summary>
    /// <exception cref="ModelException">The model has no dependence, or no pair informs it.</exception>
    public TestSet TestIndependence() => Parameters > design.Width
        ? inference.Test(
            "independence between a subject's organs", Restriction.Fix(Model.FunctionOf(design.Width), maximizer.Kernel.Neutral))
        : throw new ModelException(Model.Dependence.Count == 0
            ? $"The {Regression.Model.Name} model has no dependence to test. Fit OddsRatioModel or GaussianCopulaModel."
            : "Every subject with both organs is separated, so the data say nothing of the dependence. Remove the separating term.");

    /// <summary>
    /// For each term, and then for all together, the score test that its effect is the same at every threshold. Under the logit link that
    /// is the assumption of proportional odds. A small p-value speaks against it.
    /// </summary>
    /// <exception cref="ModelException">There are only two grades, or no covariate.</exception>
    public ResultList<TestResult> TestProportionalOdds()
    {
        if (design.Thresholds < 2 || design.Slopes == 0)
        {
            throw new ModelException(
                "A test of proportional odds needs a covariate and at least three grades, so there is nothing to test.");
        }

        TestResult[] tests = proportionalOdds.Tests(inference.Cancellation);
        string logit = Regression.Link == Links.Link.Logit ? " (proportional odds)" : "";
        Caution? doubt = proportionalOdds.Doubt(inference.Cancellation);
        return new(tests, () => TestResult
            .AddTo(new Report("Tests of proportional odds"), $"Score tests of one effect at every threshold{logit}", tests)
            .Warn(Model.Cautions.And(doubt)));
    }

    /// <summary>The limits of a coefficient, a threshold or the dependence. Under separation a profile limit can be infinite.</summary>
    /// <param name="name">A name in <see cref="Coefficients"/>, <see cref="Thresholds"/> or <see cref="Dependence"/>.</param>
    /// <param name="method">Which test to invert.</param>
    /// <param name="level">The confidence level.</param>
    /// <exception cref="KeyNotFoundException">There is no such parameter.</exception>
    public Interval Interval(string name, IntervalMethod method = IntervalMethod.Profile, double level = 0.95) =>
        inference.Interval(name, method, level);

    /// <summary>The limits of all coefficients, then of the thresholds, and then of the dependence.</summary>
    /// <param name="method">Which test to invert.</param>
    /// <param name="level">The confidence level.</param>
    public ResultList<Interval> Intervals(IntervalMethod method = IntervalMethod.Profile, double level = 0.95) =>
        HypothesisTests.Interval.List(
            "Confidence intervals", [.. Model.Parameters.Select(item => Interval(item.Name, method, level))], Model.Cautions);

    /// <summary>The odds ratios of a higher grade under the logit link, or hazard ratios under the log-log link.</summary>
    /// <param name="method">Which test to invert. Wald's gives way to the profile where the summary's does.</param>
    /// <param name="level">The confidence level.</param>
    /// <exception cref="ModelException">The link is another one.</exception>
    public ResultList<Interval> Ratios(IntervalMethod method = IntervalMethod.Wald, double level = 0.95)
    {
        Measure.RequireRatio();
        return Affected.Ratios(
            name => Interval(name, method == IntervalMethod.Wald ? Coefficients[name].Method : method, level),
            $"Each is for a higher grade, and is assumed to be the same at every threshold. {IgnoredPairing}");
    }

    /// <summary>The highest log-likelihood with a parameter held at each of some values.</summary>
    /// <param name="name">A name in <see cref="Coefficients"/>, <see cref="Thresholds"/> or <see cref="Dependence"/>.</param>
    /// <param name="values">The values.</param>
    /// <exception cref="KeyNotFoundException">There is no such parameter.</exception>
    public IReadOnlyList<double> Profile(string name, IEnumerable<double> values) =>
        inference.Profile(name, values ?? throw new ArgumentNullException(nameof(values)));
}
