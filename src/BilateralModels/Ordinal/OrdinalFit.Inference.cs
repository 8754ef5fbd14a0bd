namespace BilateralModels.Ordinal;

// Tests and intervals.
public sealed partial class OrdinalFit
{
    /// <inheritdoc cref="IFit.Test(string[])"/>
    public new TestSet Test(params string[] terms) => base.Test(terms);

    /// <inheritdoc cref="IFit.Test(Hypothesis)"/>
    public new TestSet Test(Hypothesis hypothesis) => base.Test(hypothesis);

    /// <inheritdoc cref="IFit.TestOverall"/>
    public new TestSet TestOverall() => base.TestOverall();

    /// <summary>The same tests that a subject's organs are independent given the covariates.</summary>
    /// <exception cref="ModelException">The model has no dependence, or no pair informs it.</exception>
    public TestSet TestIndependence() => Parameters > design.Width
        ? Inference.Test(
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

        TestResult[] tests = proportionalOdds.Tests(Inference.Cancellation);
        string logit = Regression.Link == Links.Link.Logit ? " (proportional odds)" : "";
        Caution? doubt = proportionalOdds.Doubt(Inference.Cancellation);
        return new(tests, () => TestResult
            .AddTo(new Report("Tests of proportional odds"), $"Score tests of one effect at every threshold{logit}", tests)
            .Warn(Model.Cautions.And(doubt)));
    }

    /// <inheritdoc cref="IFit.Interval"/>
    public Interval Interval(string name, IntervalMethod method = IntervalMethod.Profile, double level = 0.95) =>
        base.Interval(name, method, level);

    /// <inheritdoc cref="IFit.Intervals"/>
    public ResultList<Interval> Intervals(IntervalMethod method = IntervalMethod.Profile, double level = 0.95) =>
        base.Intervals(method, level);

    /// <inheritdoc cref="IFit.Ratios"/>
    public ResultList<Interval> Ratios(IntervalMethod method = IntervalMethod.Wald, double level = 0.95) => base.Ratios(method, level);

    /// <inheritdoc cref="FormulaFit.Profile"/>
    public new IReadOnlyList<double> Profile(string name, IEnumerable<double> values) => base.Profile(name, values);
}
