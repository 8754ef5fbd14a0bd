namespace BilateralModels.Regression;

// Tests and intervals.
public sealed partial class RegressionFit
{
    private TestSet Overall => field ??= inference.Test(
        Predictor.OverallName,
        Predictor.Overall() ?? throw new ModelException("The formula has only an intercept, so there is no covariate to test."));

    /// <summary>Ranks fits of the same data, the best first.</summary>
    /// <exception cref="ModelException">The fits are not all of the same subjects, organs and responses.</exception>
    public static ResultList<RankedFit> Rank(IEnumerable<RegressionFit> fits, Criterion criterion = Criterion.Aic) =>
        FitComparison.Rank([.. fits ?? throw new ArgumentNullException(nameof(fits))], criterion, []);

    /// <summary>Tests that all coefficients of one or more terms are 0.</summary>
    /// <param name="terms">Terms such as <c>site</c> or <c>age:sex</c>, or single coefficients such as <c>site[west]</c>.</param>
    /// <exception cref="ModelException">The formula has no such term.</exception>
    public TestSet Test(params string[] terms)
    {
        string? elsewhere = Design.DependenceEncoding is null ? null : "For a term of the DependenceFormula, use TestDependence.";
        (string description, Restriction restriction, Caution? caution) = (Predictor with { Elsewhere = elsewhere }).Zero(terms);
        return inference.Test(description, restriction, caution);
    }

    /// <summary>Tests Cβ = c.</summary>
    /// <exception cref="ModelException">C has the wrong width, or no valid parameters meet the hypothesis.</exception>
    public TestSet Test(Hypothesis hypothesis) => inference.Test(hypothesis);

    /// <summary>Tests that every coefficient but the intercept is 0.</summary>
    /// <exception cref="ModelException">The formula has only an intercept.</exception>
    public TestSet TestOverall() => Overall;

    /// <summary>Tests each term in turn, with all the others kept in the model.</summary>
    public ResultList<TermTest> TestTerms()
    {
        (string Name, TestSet Tests)[] sets = [.. Predictor.Coding.Terms.Select(term => (term.Name, TestOrMark(term)))];
        TermTest[] rows = [.. sets.Select(set => new TermTest(set.Name, set.Tests.LikelihoodRatio, set.Tests.Wald, set.Tests.Score))];
        if (!Model.HasLikelihood)
        {
            return new(rows, () => TestResult
                .AddTo(
                    new Report("Tests of each term"), "Wald tests, given all the others",
                    [.. rows.Select(row => row.Wald with { Name = row.Term })])
                .Warn(sets.SelectMany(set => set.Tests.Cautions)).Note(FitCautions.NoLikelihood.Message));
        }

        return new(rows, () => new Report("Tests of each term")
            .Table(
                "Each term, given all the others",
                ["", "df", "Likelihood ratio", "p", "Wald", "p", "Score", "p"],
                rows.Select(Cell[] (row) =>
                [
                    row.Term,
                    row.Score.DegreesOfFreedom,
                    .. new[] { row.LikelihoodRatio, row.Wald, row.Score }
                        .SelectMany(test => new[] { test.Statistic, Cell.P(test.PValue) }),
                ]))
            .Warn(Model.Cautions)
            .Warn(sets.SelectMany(set => set.Tests.ToReport().Warned.Except(Model.Cautions).Select(one => one.After($"{set.Name}: ")))));
    }

    /// <summary>Tests that a subject's organs are independent given the covariates, in every stratum.</summary>
    /// <exception cref="ModelException">Independence is not a special case of the model, as under Dallal's with covariates.</exception>
    public TestSet TestIndependence() => IndependenceTest.Of(this, inference);

    /// <summary>Tests that the dependence does not vary with some terms of its formula, or with the column that it is split by.</summary>
    /// <param name="terms">Terms or single coefficients of the dependence's formula, or that column. The default is all of them.</param>
    /// <exception cref="ModelException">The dependence does not vary, or has no such term.</exception>
    public TestSet TestDependence(params string[] terms)
    {
        ArgumentNullException.ThrowIfNull(terms);
        int first = Coefficients.Count;
        if (Design.DependenceEncoding is { Terms.Count: > 0 } coding)
        {
            LinearPredictor dependence =
                Predictor with { Coding = coding, First = first, Elsewhere = "For a term of the rates, use Test." };
            (string description, Restriction restriction, Caution? caution) =
                dependence.Zero(terms.Length > 0 ? terms : [.. coding.Terms.Select(term => term.Name)]);
            return TestInformed($"{description} on the dependence", restriction, caution);
        }

        bool named = Array.TrueForAll(
            terms, term => string.Equals(term?.Trim(), Regression.DependenceBy, StringComparison.OrdinalIgnoreCase));
        return named && InformedDependences is [var one, _, ..] all
            ? inference.Test(
                $"no effect of {Regression.DependenceBy} on the dependence",
                new(Model.Size, all.Skip(1).Select(other => (Vectors.Plus(other, -1, one), 0.0))))
            : throw new ModelException(
                $"The dependence does not vary{(terms.Length > 0 ? $" with {Messages.List(terms)}" : "")} in this fit, so there is nothing "
                + "to test. Set DependenceFormula, or use TestIndependence to test that there is none.");
    }

    /// <summary>The likelihood-ratio test between this fit and another, whichever of them is the special case of the other.</summary>
    /// <exception cref="ModelException">The fits are of different data, or are not nested.</exception>
    public TestResult TestAgainst(RegressionFit other) => FitComparison.Test(this, other ?? throw new ArgumentNullException(nameof(other)));

    /// <summary>
    /// The interval of a coefficient or a dependence parameter. Under separation, profile and score intervals are one-sided.
    /// </summary>
    /// <param name="name">A name in <see cref="Coefficients"/> or <see cref="Dependence"/>.</param>
    /// <param name="method">Which test to invert.</param>
    /// <param name="level">The confidence level.</param>
    /// <exception cref="KeyNotFoundException">There is no such parameter.</exception>
    public Interval Interval(string name, IntervalMethod method = IntervalMethod.Profile, double level = 0.95) =>
        inference.Interval(name, method, level);

    /// <summary>The intervals of all coefficients and then of the dependence.</summary>
    /// <param name="method">Which test to invert.</param>
    /// <param name="level">The confidence level.</param>
    public ResultList<Interval> Intervals(IntervalMethod method = IntervalMethod.Profile, double level = 0.95) =>
        HypothesisTests.Interval.List(
            "Confidence intervals",
            [.. Coefficients.Concat(Dependence).Select(item => Interval(item.Name, method, level))],
            Model.Cautions);

    /// <summary>
    /// Odds ratios under the logit link, risk ratios under the log link, or hazard ratios under the complementary log-log link.
    /// </summary>
    /// <param name="method">Which test to invert. Wald's gives way to the profile where the summary's does, on an edge.</param>
    /// <param name="level">The confidence level.</param>
    /// <exception cref="ModelException">The link is another one.</exception>
    public ResultList<Interval> Ratios(IntervalMethod method = IntervalMethod.Wald, double level = 0.95) =>
        Predictor.Ratios(name => Interval(name, method == IntervalMethod.Wald ? Coefficients[name].Method : method, level), IgnoredPairing);

    /// <summary>
    /// The highest log-likelihood with a parameter held at each of some values, which is −∞ where no valid fit has that value.
    /// </summary>
    /// <param name="name">A name in <see cref="Coefficients"/> or <see cref="Dependence"/>.</param>
    /// <param name="values">The values.</param>
    /// <exception cref="KeyNotFoundException">There is no such parameter.</exception>
    public IReadOnlyList<double> Profile(string name, IEnumerable<double> values) =>
        inference.Profile(name, values ?? throw new ArgumentNullException(nameof(values)));

    /// <summary>Under a link with ends a term may be impossible to drop, which should not cost the other terms their tests.</summary>
    private TestSet TestOrMark(Term term)
    {
        try
        {
            return Test(term.Name);
        }
        catch (ModelException impossible)
        {
            return Unavailable(term.Name, term.Columns.Length, Caution.Of("impossible-hypothesis", impossible.Message));
        }
    }

    /// <summary>Tests the part of a hypothesis of zeros that some pair informs. The rest would only add degrees of freedom.</summary>
    private TestSet TestInformed(string description, Restriction restriction, Caution? caution)
    {
        Subspace informed = Subspace.Of(
            Model.Size, [.. restriction.Normals.Complement().Axes, .. InformedSpan.Complement().Axes], Tolerances.Stray).Complement();
        return informed.Rank == restriction.Rank ? inference.Test(description, restriction, caution)
            : informed.Rank == 0
                ? Unavailable(description, restriction.Rank, Caution.Of("nothing-to-test",
                    "No pair informs this part of the dependence, so it has no test."))
            : inference.Test(description, new(Model.Size, informed.Axes.Select(axis => (axis, 0.0))), caution
                ?? Caution.Of("partly-informed-test",
                    "No pair informs some of the coefficients, so the tests and their degrees of freedom are of the others."));
    }

    private TestSet Unavailable(string description, int degrees, Caution why)
    {
        TestResult Marked(string name) => TestResult.Unavailable(name, degrees, why);
        return new(
            () => description, Marked(LikelihoodRatioTest.Name), Marked(FittedModel.WaldName), Marked(ScoreTest.Name), Model.Cautions);
    }
}
