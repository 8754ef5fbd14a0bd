namespace BilateralModels.HypothesisTests;

/// <summary>What every fit with coefficients offers: contrasts, standardised rates, and a manuscript's table.</summary>
public abstract class FormulaFit : Result
{
    private protected FormulaFit()
    {
    }

    /// <summary>The columns that the fit's formulas use.</summary>
    public IReadOnlyList<string> Columns => [.. Parts.SelectMany(part => part.Coding.ColumnsUsed).Distinct()];

    internal abstract FittedModel Model { get; }

    /// <summary>The way to refit under a restriction, or null without a likelihood.</summary>
    internal virtual Inference? Inference => null;

    /// <summary>The responses that were fitted.</summary>
    internal abstract Sample Sample { get; }

    internal abstract FormulaPart[] Parts { get; }

    internal abstract EffectMeasure Measure { get; }

    /// <summary>The method in a sentence or two, for a table's footnote.</summary>
    internal abstract string Footnote { get; }

    /// <summary>The coefficients as the summary gives them, with profile limits where Wald's would mislead.</summary>
    internal virtual ParameterList Summarised => Model.Coefficients;

    /// <summary>Why standardised rates, whose limits are by the delta method, deserve less trust than the summary, or null.</summary>
    internal virtual Caution? DeltaMethodDoubt => null;

    /// <summary>Every formula of the fit, those that are not of the rates too.</summary>
    private protected virtual IEnumerable<FormulaEncoding> Codings => Parts.Select(part => part.Coding);

    /// <summary>Each factor with its reference level, or nothing if there is no factor.</summary>
    private protected string References => string.Join(", ", Codings.SelectMany(coding => coding.References).Distinct());

    /// <summary>A weighted sum of coefficients, on the scale of the link, with its limits and p-value.</summary>
    /// <param name="weights">Each coefficient with its weight, such as <c>[("site[north]", 1), ("site[west]", -1)]</c>.</param>
    /// <param name="method">
    /// Which test to invert. The default is Wald's, or the likelihood ratio where the summary uses it or there is no standard error.
    /// </param>
    /// <param name="level">The confidence level.</param>
    /// <exception cref="KeyNotFoundException">There is no such coefficient.</exception>
    /// <exception cref="ModelException">The method needs a likelihood, and the fit has none.</exception>
    public Interval Estimate(IReadOnlyList<(string Coefficient, double Weight)> weights, IntervalMethod? method = null, double level = 0.95)
    {
        (string name, double[] combination) = Model.Sum(weights);
        return Contrast(name, combination, method, level);
    }

    /// <summary>The exponential of such a sum: an odds, risk or hazard ratio under the logit, log or complementary log-log link.</summary>
    /// <inheritdoc cref="Estimate" path="/param"/>
    /// <exception cref="KeyNotFoundException">There is no such coefficient.</exception>
    /// <exception cref="ModelException">The link is another one, or the method needs a likelihood and the fit has none.</exception>
    public Interval EstimateRatio(
        IReadOnlyList<(string Coefficient, double Weight)> weights, IntervalMethod? method = null, double level = 0.95)
    {
        string measure = Measure.RequireRatio().Name;
        double[] combination = Hypothesis.Combination(weights, Model.Coefficients.Count, Model.Coefficients.IndexOf);
        Interval ratio = Estimate(weights, method, level).Exponentiate();
        return combination.Where((weight, j) => weight != 0 && IsIntercept(j)).Any()
            ? ratio with { Name = $"exp({ratio.Name})", Remark = Caution.Join(FitCautions.NotARatio, ratio.Remark) }
            : ratio with { Name = $"{measure} for {ratio.Name}" };
    }

    /// <summary>The standardised rates within each level of another column, and the tests that their effects differ.</summary>
    /// <param name="column">A factor of the formula, or a column of it with two values.</param>
    /// <param name="by">The column of subgroups. Each subgroup's rates are averages over its own data.</param>
    /// <param name="level">The confidence level of the limits.</param>
    public StandardizedRates Standardize(string column, string by, double level = 0.95) =>
        new(this, column, null, by ?? throw new ArgumentNullException(nameof(by)), level);

    /// <summary>The same at chosen levels.</summary>
    /// <param name="column">A column of the formula.</param>
    /// <param name="levels">The levels to set it to, the reference first, or null for all.</param>
    /// <param name="by">The column of subgroups, or null for none.</param>
    /// <param name="level">The confidence level of the limits.</param>
    public StandardizedRates Standardize(string column, IReadOnlyList<string>? levels, string? by, double level = 0.95) =>
        new(this, column, levels, by, level);

    /// <summary>The mean rate over the data with a column set to each of some numbers, with their differences and ratios.</summary>
    /// <param name="column">A column of the formula.</param>
    /// <param name="levels">The numbers. The first is the reference.</param>
    /// <param name="by">The column of subgroups, or null for none.</param>
    /// <param name="level">The confidence level of the limits.</param>
    public StandardizedRates Standardize(string column, IReadOnlyList<double> levels, string? by = null, double level = 0.95) =>
        new(this, column, [.. (levels ?? throw new ArgumentNullException(nameof(levels))).Select(NumberText.Exact)], by, level);

    /// <summary>A manuscript's table: a row for each level, with its events, its ratio with limits, and p.</summary>
    /// <param name="crude">Whether to add the ratios from fits of the same data with each variable alone.</param>
    /// <param name="per">The step of each numeric covariate that is not to be shown per unit, such as <c>[("age", 10)]</c>.</param>
    /// <param name="decimals">The decimals of all estimates and limits. The default is 2, or more if that would hide an effect.</param>
    /// <param name="method">Which test gives the limits and p-values. The default is that of <see cref="Estimate"/>.</param>
    /// <param name="level">The confidence level.</param>
    /// <exception cref="ArgumentException">A step is not positive, or is for something else than a numeric covariate.</exception>
    /// <exception cref="ModelException">The formula has no covariate, or the method needs a likelihood and the fit has none.</exception>
    public EffectTable Tabulate(
        bool crude = false, IReadOnlyList<(string Column, double Step)>? per = null, int? decimals = null, IntervalMethod? method = null,
        double level = 0.95) =>
        new Tabulation(this, crude, per ?? [], method, level).ToTable(Rounding.RequireDecimals(decimals));

    /// <summary>The share affected at each value of a covariate among those fitted, with limits that allow for the pairing.</summary>
    /// <param name="column">A column of the formula. With over 12 numbers it is pooled in up to ten bins, each shown at its mean.</param>
    /// <param name="by">A column whose levels are counted apart.</param>
    /// <param name="level">The confidence level of the limits.</param>
    /// <exception cref="BilateralDataException">The column is not in the formula.</exception>
    public ResultList<ObservedRate> ObservedRates(string column, string? by = null, double level = 0.95) =>
        ObservedRate.Along(Sample, Used(column), LevelsOf(column) is not null, by, level);

    /// <summary>The label that <see cref="Table.WithLabel"/> gave a column of the data, or else its name.</summary>
    /// <exception cref="BilateralDataException">There is no such column.</exception>
    public string LabelOf(string column) => Sample.Table.LabelOf(column);

    /// <summary>The same analysis of the same rows, with only some variables of one part.</summary>
    internal abstract FormulaFit Refit(int part, int[] variables);

    /// <summary>The mean fitted rate of some rows of a table, with shares that add up to 1.</summary>
    internal abstract MeanRate Average(Table table, int[] rows, double[] shares);

    internal string[]? LevelsOf(string column) =>
        Parts.Select(part => part.Coding.LevelsOf(column)).FirstOrDefault(levels => levels is not null);

    /// <summary>Whether separation would take a function of the point to infinity, but the valid region stops it.</summary>
    internal virtual bool IsHeldBack(double[] function) => false;

    /// <summary>A column's name as the formula spells it.</summary>
    internal string Used(string column) => StandardSample.Used(column, Columns);

    /// <summary>A combination of the first parameters, with the limits and the p-value of one test.</summary>
    internal Interval Contrast(string name, double[] combination, IntervalMethod? method, double level)
    {
        double[] function = Model.Function(combination);
        Parameter sum = Model.Estimate(name, function);
        bool misleads = !sum.HasSpread || Summarised.Where((_, j) => combination[j] != 0).Any(item => item.Method != IntervalMethod.Wald);
        IntervalMethod chosen = method is { } given ? Require.Defined(given)
            : misleads && Model.HasLikelihood && Model.Convergence.Converged ? IntervalMethod.Profile
            : IntervalMethod.Wald;
        if (Inference is not { } inference)
        {
            return chosen == IntervalMethod.Wald ? sum.Tested(level) : throw new ModelException(
                $"{chosen} limits need a likelihood, and this fit has none. Use IntervalMethod.Wald, or fit a BilateralRegression without "
                + "a survey design.");
        }

        Interval limits = inference.Interval(sum, function, chosen, level);
        return limits with
        {
            Remark = IsHeldBack(function) ? FitCautions.HeldBack : limits.Remark,
            PValue = chosen == IntervalMethod.Wald
                ? sum.PValue : inference.Test(Likelihoods.Restriction.Fix(function, 0), chosen)?.PValue ?? 0,
        };
    }

    private protected virtual bool IsIntercept(int coefficient) =>
        Model.Coefficients[coefficient].Name.EndsWith("(Intercept)", StringComparison.Ordinal);

    private protected Report WithReferences(Report report) => References.Length == 0 ? report : report.Fact("Reference", References);
}
