namespace BilateralModels.HypothesisTests;

// Contrasts, standardised means and tables.
public abstract partial class FormulaFit
{
    /// <inheritdoc/>
    public Interval Estimate(IReadOnlyList<(string Coefficient, double Weight)> weights, IntervalMethod? method = null, double level = 0.95)
    {
        (string name, double[] combination) = Model.Sum(weights);
        return Contrast(name, combination, method, level);
    }

    /// <inheritdoc/>
    public Interval EstimateRatio(
        IReadOnlyList<(string Coefficient, double Weight)> weights, IntervalMethod? method = null, double level = 0.95)
    {
        string measure = Predictor.Measure.RequireRatio().Name;
        double[] combination = Hypothesis.Combination(weights, Model.Coefficients.Count, Model.Coefficients.IndexOf);
        Interval ratio = Estimate(weights, method, level).Exponentiate();
        return combination.Where((weight, j) => weight != 0 && IsIntercept(j)).Any()
            ? ratio with { Name = $"exp({ratio.Name})", Remark = Caution.Join(FitCautions.NotARatio, ratio.Remark) }
            : ratio with { Name = $"{measure} for {ratio.Name}" };
    }

    /// <inheritdoc/>
    [OverloadResolutionPriority(-1)]
    public StandardizedRates Standardize(string column, IReadOnlyList<string>? levels = null, double level = 0.95) =>
        new(this, column, levels, null, level);

    /// <inheritdoc/>
    public StandardizedRates Standardize(string column, string by, double level = 0.95) =>
        new(this, column, null, by ?? throw new ArgumentNullException(nameof(by)), level);

    /// <inheritdoc/>
    public StandardizedRates Standardize(string column, IReadOnlyList<string>? levels, string? by, double level = 0.95) =>
        new(this, column, levels, by, level);

    /// <inheritdoc/>
    public StandardizedRates Standardize(string column, IReadOnlyList<double> levels, string? by = null, double level = 0.95) =>
        new(this, column, [.. (levels ?? throw new ArgumentNullException(nameof(levels))).Select(NumberText.Exact)], by, level);

    /// <inheritdoc/>
    public EffectTable Tabulate(
        bool crude = false, IReadOnlyList<(string Column, double Step)>? per = null, int? decimals = null, IntervalMethod? method = null,
        double level = 0.95) =>
        new Tabulation(this, crude, per ?? [], method, level).ToTable(Rounding.RequireDecimals(decimals));

    /// <summary>
    /// The share affected, or the mean, at each value of a covariate among those fitted, with limits that allow for the pairing.
    /// </summary>
    /// <param name="column">A column of the formula. With over 12 numbers it is pooled in up to ten bins, each shown at its mean.</param>
    /// <param name="by">A column whose levels are counted apart.</param>
    /// <param name="level">The confidence level of the limits.</param>
    /// <exception cref="BilateralDataException">The column is not in the formula.</exception>
    public ResultList<ObservedRate> ObservedRates(string column, string? by = null, double level = 0.95) =>
        ObservedRate.Along(Sample, Predictor.Family, Used(column), LevelsOf(column) is not null, by, level);

    /// <summary>The label that <see cref="Table.WithLabel"/> gave a column of the data, or else its name.</summary>
    /// <exception cref="BilateralDataException">There is no such column.</exception>
    public string LabelOf(string column) => Sample.Table.LabelOf(column);

    /// <summary>Why standardised means, whose limits are by the delta method, deserve less trust than the summary, or null.</summary>
    internal virtual Caution? DeltaMethodDoubt => null;

    private string[]? LevelsOf(string column) =>
        Predictor.Parts.Select(part => part.Coding.LevelsOf(column)).FirstOrDefault(levels => levels is not null);

    /// <summary>Whether separation would take a function of the point to infinity, but the valid region stops it.</summary>
    internal virtual bool IsHeldBack(double[] function) => false;

    /// <summary>A column's name as the formula spells it.</summary>
    internal string Used(string column) => StandardSample.Used(column, Columns);

    /// <summary>A combination of the first parameters, with the limits and the p-value of one test.</summary>
    internal Interval Contrast(string name, double[] combination, IntervalMethod? method, double level)
    {
        double[] function = Model.Function(combination);
        Parameter sum = Model.Estimate(name, function);
        bool misleads = !sum.HasSpread
            || Summary.Coefficients.Where((_, j) => combination[j] != 0).Any(item => item.Method != IntervalMethod.Wald);
        IntervalMethod chosen = method is { } given ? Require.Defined(given)
            : misleads && Model.HasLikelihood && Model.Convergence.Converged ? IntervalMethod.Profile
            : IntervalMethod.Wald;
        Interval limits = Inference.Interval(sum, function, chosen, level);
        return limits with
        {
            Remark = IsHeldBack(function) ? FitCautions.HeldBack : limits.Remark,
            PValue = chosen == IntervalMethod.Wald
                ? sum.PValue : Inference.Test(Restriction.Fix(function, 0), chosen)?.PValue ?? 0,
        };
    }

    private bool IsIntercept(int coefficient) =>
        coefficient >= Predictor.Slopes || Model.Coefficients[coefficient].Name.EndsWith("(Intercept)", StringComparison.Ordinal);
}
