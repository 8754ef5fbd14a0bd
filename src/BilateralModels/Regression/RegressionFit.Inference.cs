namespace BilateralModels.Regression;

// Tests and intervals.
public sealed partial class RegressionFit
{
    /// <summary>Ranks fits of the same data, the best first.</summary>
    /// <exception cref="ModelException">The fits are not all of the same subjects, organs and responses.</exception>
    public static ResultList<RankedFit> Rank(IEnumerable<RegressionFit> fits, Criterion criterion = Criterion.Aic) =>
        FitComparison.Rank([.. fits ?? throw new ArgumentNullException(nameof(fits))], criterion, []);

    /// <inheritdoc cref="IFit.Test(string[])"/>
    public new TestSet Test(params string[] terms) => base.Test(terms);

    /// <inheritdoc cref="IFit.Test(Hypothesis)"/>
    public new TestSet Test(Hypothesis hypothesis) => base.Test(hypothesis);

    /// <inheritdoc cref="IFit.TestOverall"/>
    public new TestSet TestOverall() => base.TestOverall();

    /// <inheritdoc cref="IFit.TestTerms"/>
    public new ResultList<TermTest> TestTerms() => base.TestTerms();

    /// <summary>Tests that a subject's organs are independent given the covariates, in every stratum.</summary>
    /// <exception cref="ModelException">Independence is not a special case of the model, as under Dallal's with covariates.</exception>
    public TestSet TestIndependence() => IndependenceTest.Of(this, Inference);

    /// <summary>Tests that the dependence does not vary with some terms of its formula, or with the column that it is split by.</summary>
    /// <param name="terms">Terms or single coefficients of the dependence's formula, or that column. The default is all of them.</param>
    /// <exception cref="ModelException">The dependence does not vary, or has no such term.</exception>
    public TestSet TestDependence(params string[] terms)
    {
        ArgumentNullException.ThrowIfNull(terms);
        if (Design.DependenceEncoding is { Terms.Count: > 0 } coding)
        {
            TermHypothesis zero = new FormulaPart(coding, Coefficients.Count)
                .Zero(Model, terms.Length > 0 ? terms : [.. coding.Terms.Select(term => term.Name)], "For a term of the rates, use Test.");
            return TestInformed(zero with { Description = $"{zero.Description} on the dependence" });
        }

        bool named = Array.TrueForAll(
            terms, term => string.Equals(term?.Trim(), Regression.DependenceBy, StringComparison.OrdinalIgnoreCase));
        return named && InformedDependences is [var one, _, ..] all
            ? Inference.Test(
                $"no effect of {Regression.DependenceBy} on the dependence",
                new(Model.Size, all.Skip(1).Select(other => (Vectors.Plus(other, -1, one), 0.0))))
            : throw new ModelException(
                $"The dependence does not vary{(terms.Length > 0 ? $" with {Messages.List(terms)}" : "")} in this fit, so there is nothing "
                + "to test. Set DependenceFormula, or use TestIndependence to test that there is none.");
    }

    /// <summary>The likelihood-ratio test between this fit and another, whichever of them is the special case of the other.</summary>
    /// <exception cref="ModelException">The fits are of different data, or are not nested.</exception>
    public TestResult TestAgainst(RegressionFit other) => FitComparison.Test(this, other ?? throw new ArgumentNullException(nameof(other)));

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

    /// <summary>Tests the part of a hypothesis of zeros that some pair informs. The rest would only add degrees of freedom.</summary>
    private TestSet TestInformed(TermHypothesis zero)
    {
        Subspace informed = Subspace.Of(
            Model.Size, [.. zero.Restriction.Normals.Complement().Axes, .. InformedSpan.Complement().Axes], Tolerances.Stray).Complement();
        return informed.Rank == zero.Restriction.Rank ? Inference.Test(zero)
            : informed.Rank == 0 ? Inference.Without(
                Caution.Of("nothing-to-test", "No pair informs this part of the dependence, so it has no test."), () => zero.Description,
                zero.Restriction.Rank)
            : Inference.Test(new(zero.Description, new(Model.Size, informed.Axes.Select(axis => (axis, 0.0))), zero.Caution ?? Caution.Of(
                "partly-informed-test",
                "No pair informs some of the coefficients, so the tests and their degrees of freedom are of the others.")));
    }
}
