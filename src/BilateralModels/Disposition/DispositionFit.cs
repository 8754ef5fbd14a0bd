namespace BilateralModels.Disposition;

/// <summary>A fitted <see cref="DispositionRegression"/>. It is immutable and safe to share between threads.</summary>
public sealed class DispositionFit : FormulaFit
{
    private readonly DispositionMaximizer maximizer;
    private readonly DispositionDesign design;
    private readonly DispositionPredictor predictor;

    internal DispositionFit(DispositionRegression regression, ClusterData data, DispositionMaximizer maximizer, Caution[] dataWarnings)
    {
        Regression = regression;
        Data = data;
        this.maximizer = maximizer;
        design = maximizer.Design;
        predictor = new(design, new(maximizer.Full, design.Coefficients, design.Terms.Names, () => [.. Doubts(), .. dataWarnings]));
        Inference = new(Model, maximizer);
    }

    /// <summary>The regression that was fitted.</summary>
    public DispositionRegression Regression { get; }

    /// <summary>The data that it was fitted to.</summary>
    public ClusterData Data { get; }

    /// <summary>
    /// The <c>mean:</c> coefficients of clusters and subgroups, their <c>excess:</c> coefficients, and then the members'.
    /// </summary>
    public new ParameterList Coefficients => base.Coefficients;

    /// <summary>
    /// The relative dispositions α, with 95% Wald limits found on the log scale: the clusters' first, then the subgroups'. Each has one
    /// for every pattern of its covariates or, past eight patterns, the lowest, the median and the highest.
    /// </summary>
    public ResultList<Interval> RelativeDispositions => field ??= predictor.RelativeDispositions(Data.Table);

    /// <summary>
    /// A new copy of the covariance matrix of the coefficients. One that the data do not determine has an infinite variance and NaN
    /// covariances.
    /// </summary>
    public double[,] Covariance => Model.Covariance;

    /// <summary>The log-likelihood: the sum of the logarithms of the clusters' probabilities, with no constant.</summary>
    public double LogLikelihood => Criteria.LogLikelihood;

    /// <summary>Akaike's criterion.</summary>
    public double Aic => Criteria.Aic;

    /// <summary>Schwarz's criterion, with the number of clusters as the sample size.</summary>
    public double Bic => Criteria.Bic;

    /// <summary>The number of clusters used.</summary>
    public int Clusters => design.Nesting.Clusters;

    /// <summary>The number of members used.</summary>
    public int Members => design.Affected.Length;

    /// <summary>The number of members left out for a missing value. <see cref="Warnings"/> says why.</summary>
    public int LeftOutMembers => Data.Table.RowCount - Members;

    /// <summary>
    /// How the fit ended. A likelihood with no single finite maximum is <see cref="StopReason.Flat"/>, which is a failure.
    /// </summary>
    public Convergence Convergence => Model.Convergence;

    /// <inheritdoc cref="IFit.Warnings"/>
    public new IReadOnlyList<string> Warnings => base.Warnings;

    internal override Predictor Predictor => predictor;

    internal override Sample Sample => field ??= new(Data.Dataset, Data.Layout.MembersOf(design.Nesting.Rows));

    private InformationCriteria Criteria => new(Model.Solution.LogLikelihood, design.Size, Clusters);

    internal override string Footnote =>
        $"Disposition model by maximum likelihood, in {predictor.Measure.Scale}. A member's covariate acts on its "
        + "risk given an affected relative" + (design.Terms.IsWeibull ? ", which a negative coefficient raises." : ".")
        + (design.Terms.Shared > 1 ? " A cluster's or subgroup's covariate has a mean, for the risk, and an excess, for the "
        + "aggregation." : "");

    /// <summary>
    /// The same fit, whose tests, profiles and summary throw <see cref="OperationCanceledException"/> once a token is cancelled.
    /// </summary>
    public DispositionFit WithCancellation(CancellationToken cancellationToken) => (DispositionFit)With(cancellationToken);

    /// <summary>Tests that every excess coefficient is 0, so that members are independent.</summary>
    public TestSet TestAggregation()
    {
        Caution remote = Caution.Of("score-unreliable",
            "Without aggregation, some cluster or subgroup has a chance below 1e-8 that no member is affected. The score statistic takes "
            + "that chance as 1e-8 and is ruled by it, so its p-value is not reliable. Use the likelihood-ratio test.");
        TestSet tests = Inference.Test("no aggregation", maximizer.NoAggregation);
        Caution origin = Caution.Of("wald-unavailable", "The Wald test is unavailable, because so far from the covariates' origin the "
            + "excess measures that distance, and not aggregation. Centre the covariates, or use the likelihood-ratio test.");
        return new(
            () => tests.Hypothesis,
            tests.LikelihoodRatio,
            design.ByMean ? TestResult.Unavailable(FittedModel.WaldName, tests.Wald.DegreesOfFreedom, origin) : tests.Wald,
            maximizer.IndependenceOnConstraint ? tests.Score with { Remark = tests.LikelihoodRatio.Remark ?? remote } : tests.Score,
            tests.Wald.Inherited);
    }

    /// <summary>Tests that all coefficients of some terms are 0.</summary>
    /// <param name="terms">
    /// Terms or single coefficients. A cluster or subgroup term such as <c>region</c> stands for its means and its excesses, and
    /// <c>mean:region</c> or <c>excess:region</c> for those alone.
    /// </param>
    /// <exception cref="ArgumentException">No term is named.</exception>
    /// <exception cref="ModelException">The model has no such term.</exception>
    public new TestSet Test(params string[] terms) => base.Test(terms);

    /// <inheritdoc cref="IFit.Test(Hypothesis)"/>
    public new TestSet Test(Hypothesis hypothesis) => base.Test(hypothesis);

    /// <inheritdoc cref="IFit.Interval"/>
    public Interval Interval(string name, IntervalMethod method = IntervalMethod.Profile, double level = 0.95) =>
        base.Interval(name, method, level);

    /// <summary>Each row's risk when nothing is known of its relatives, in the table's order.</summary>
    /// <param name="table">The columns that the three formulas use. No ids or responses are needed.</param>
    /// <param name="level">The confidence level of the limits.</param>
    /// <exception cref="BilateralDataException">A column is absent, or holds a level that the fit never saw.</exception>
    public ResultList<MemberPrediction> Predict(Table table, double level = 0.95) =>
        predictor.Predict(table ?? throw new ArgumentNullException(nameof(table)), null, level);

    /// <summary>Each row's risk given the status of the other members of its cluster, in the table's order.</summary>
    /// <param name="families">Any families. Leave an unknown response missing. A row's own response is never used for it.</param>
    /// <param name="level">The confidence level of the limits.</param>
    /// <exception cref="BilateralDataException">
    /// A column is absent, holds an unseen level, or varies within the unit that it describes.
    /// </exception>
    /// <exception cref="ModelException">The model has a subgroup formula, but these families have no subgroups.</exception>
    public ResultList<MemberPrediction> PredictGivenRelatives(ClusterData families, double level = 0.95)
    {
        ArgumentNullException.ThrowIfNull(families);
        SurveyDesign.RequireNone(families.Layout.Survey, "A prediction given the relatives", "Pass the families without it.");
        Regression.RequireSubgroups(families.Layout.Membership);
        return predictor.Predict(families.Table, families, level);
    }

    /// <inheritdoc cref="IFit.Standardize(string, IReadOnlyList{string}?, double)"/>
    public new StandardizedRates Standardize(string column, IReadOnlyList<string>? levels = null, double level = 0.95) =>
        base.Standardize(column, levels, null, level);

    /// <inheritdoc/>
    public override Report ToReport()
    {
        DispositionFormulas formulas = design.Terms.Formulas;
        Report report = new Report("Disposition model")
            .Fact("Form", (design.Terms.IsWeibull ? "Weibull" : "logistic") + (design.IsNested ? ", nested in subgroups" : ""))
            .Fact("Member formula", formulas.Member.Text)
            .Fact("Cluster formula", formulas.Cluster.Text);
        if (design.IsNested)
        {
            report.Fact("Subgroup formula", formulas.Subgroup.Text).Fact("Subgroups", design.Nesting.Subgroups);
        }

        Criteria.AddTo(report
            .Fact("Clusters", Clusters)
            .Fact("Members", Invariant($"{Members} ({design.Affected.AsSpan().Count(true)} affected)"))
            .Fact("Fitter", Convergence.ToString()))
            .Warn(Model.Cautions);
        HypothesisTests.Interval.AddTo(AddParameters(report), "Relative dispositions", RelativeDispositions);
        return TestAggregation().AddTo(report).Note(
            "A relative disposition below 1, which is a positive excess, means that the outcome runs in clusters. "
                + "Above 1 is negative aggregation.",
            design.Terms.IsWeibull ? "In the Weibull form a negative coefficient of a member's covariate raises the risk." : "",
            Data.Layout.Membership.Subgroup is { } unused && !design.IsNested
                ? $"The subgroups in '{unused}' play no part without terms in SubgroupFormula."
                : "");
    }

    internal override FormulaFit Refit(int part, int[] variables) =>
        (Regression with { SubgroupFormula = null })
            .Fit(Data, design.Terms.Within(part, variables), new FitMonitor(null, Inference.Cancellation));

    private protected override string WhyNoCovariance(CovarianceKind kind) =>
        "The disposition model has no sandwich, since its coefficients mean nothing if its aggregation is wrong. Use GeeRegression.";

    // Inside the Weibull form's exponential, a coefficient's likelihood is far from quadratic until the data pin it down.
    private protected override Predicate<int> WaldMisleads => coefficient =>
        design.Terms.IsWeibull && coefficient >= 2 * design.Terms.Shared
        && Model.Coefficients[coefficient].StandardError > 0.1 * Vectors.Norm(design.Coefficients.Row(coefficient));

    private IEnumerable<Caution?> Doubts()
    {
        // α is at most 1 over the disposition at the origin, so a fit that presses on that bound has an infinite mean.
        bool bounded = Coefficients.Take(design.Terms.Shared).Any(item => double.IsInfinity(item.StandardError));
        foreach (string name in bounded || design.Terms.IsWeibull ? design.Terms.Formulas.Member.ColumnsUsed : [])
        {
            double[] values = Data.Table.Find(name).Numbers is { } numbers ? [.. design.Nesting.Rows.Select(row => numbers[row])] : [0];
            double least = values.Min();
            double most = values.Max();
            double centre = most - least > 2 ? Math.Round(values.Average()) : values.Average();
            string centred = Invariant($"I({name} {(least > 0 ? '-' : '+')} {Math.Abs(centre):G6})");
            bool bare = design.Terms.Formulas.Member.Variables.Any(
                variable => name.Equals(variable.Value.Column, StringComparison.OrdinalIgnoreCase));
            yield return least <= 0 && most >= 0 ? null
                : bounded
                    ? Caution.Of("uncentred-covariate", "The relative disposition alpha depends on where a covariate is 0, and "
                        + $"{Messages.Quote(name)} is never 0 in these data, which can hold alpha at 1 and leave the fit flat. Centre that "
                        + $"column, as in {centred}.", ("centre", centre)).Naming(name)
                : bare && Math.Abs(centre) > 5 * (most - least)
                    ? Caution.Of("weibull-origin", $"The Weibull form depends on where a covariate is 0, and {Messages.Quote(name)} lies "
                        + $"far from 0, so this is another model than the one for a centred column, such as {centred}.",
                        ("centre", centre)).Naming(name)
                : null;
        }

        IEnumerable<Parameter> endless = Coefficients.Where(item => design.Terms.IsWeibull && double.IsInfinity(item.Estimate));
        yield return Caution.About("weibull-unbounded", endless.Select(item => item.Name).Except(Convergence.Separated), names =>
            $"The likelihood keeps rising as {names} goes to infinity, so there is no finite estimate. The Weibull form can add at most 1 "
            + "to a logit, which a strong risk factor exhausts: try the logistic form, or reverse the covariate's coding.");

        // A standard error of 10 in scaled coordinates spans every risk from 0 to 1.
        bool IsVague(Parameter item, int j) => item.HasSpread && item.StandardError > 10 * Vectors.Norm(design.Coefficients.Row(j));
        yield return Caution.About("flat-likelihood", Coefficients.Where(IsVague).Select(item => item.Name), names =>
            $"The likelihood is nearly flat in {names}, so standard errors and Wald tests are a poor guide. "
            + "Use likelihood-ratio tests and profile limits, and centre any covariate that is far from 0.");
        yield return Clusters != Members && Clusters != 1 ? null
            : Caution.Of("no-aggregation-data", $"{(Clusters == 1 ? "There is only one cluster" : "No cluster has two members")}, "
                + $"so the data say nothing about aggregation. Check that '{Data.Layout.Membership.Cluster}' is the column of "
                + "cluster ids.");
        yield return design.IsNested || string.IsNullOrWhiteSpace(Regression.SubgroupFormula) ? null
            : Caution.Of("not-nested", "The SubgroupFormula has no terms, and subgroups have no intercept, so the model is not nested. "
                + $"Use \"factor({Data.Layout.Membership.Subgroup})\" to give subgroups a mean and an excess of their own.");
    }
}
