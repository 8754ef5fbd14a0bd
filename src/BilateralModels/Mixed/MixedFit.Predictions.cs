namespace BilateralModels.Mixed;

// Predicted intercepts and rates.
public sealed partial class MixedFit
{
    // A level's intercepts are saved only if its units have at least this many subjects on average.
    private const int FewestSubjectsSaved = 3;

    private InterceptPosterior Posterior => field ??= new(maximizer, design.Levels);

    private MixedForecast Forecast => field ??= new(predictor, design.Fixed.NewRows, Arrays.Make(design.Levels.Length, k =>
        new KnownUnits(design.Levels[k].Columns, design.Levels[k].Labels,
            unit => Posterior.Of(k == design.Levels.Length - 1, unit, total: true))));

    /// <summary>
    /// Each unit's predicted intercept, which is its posterior mean, from the lowest to the highest. The limits allow for the error of the
    /// estimates too (Booth and Hobert 1998).
    /// </summary>
    /// <param name="grouping">The level. The default is the outermost.</param>
    /// <param name="level">The confidence level.</param>
    /// <exception cref="ModelException">The formula has no such level.</exception>
    public ResultList<Interval> Intercepts(string? grouping = null, double level = 0.95)
    {
        Caution equal = Caution.Of("zero-variance",
            "The variance is estimated as 0, so every intercept is predicted as 0, without limits.");
        int k = LevelOf(grouping);
        Interval Of(string label, int unit)
        {
            PredictedIntercept own = Posterior.Of(k == design.Levels.Length - 1, unit, total: false);
            double error = double.Hypot(Math.Sqrt(own.Variance), Model.Solution.Uncertainty.StandardError(own.Gradient));
            return Model.Deviations[k].Estimate == 0 ? Model.Derived(label, 0, 0).Interval(level) with { Remark = equal }
                : Model.Derived(label, own.Mean, error).Interval(level).WithoutAdvice();
        }

        return HypothesisTests.Interval.List(
            $"Predicted intercepts of {design.Levels[k].Name}",
            [.. design.Levels[k].Labels.Select(Of).OrderBy(row => row.Estimate)],
            Model.Cautions,
            $"They are on the scale of {Measure.Scale}, and are drawn toward 0, the more so for a unit with few data. "
                + "Each is a posterior mean, where lme4 gives the mode. "
                + "About one in twenty 95% limits can exclude 0 by chance, so they are no league table.");
    }

    /// <summary>
    /// The rate of each new row averaged over the intercepts, in the table's order. It is the rate in a population of sites or subjects,
    /// which is what the other analyses predict. With the training data's left and right columns it is the left organ's.
    /// </summary>
    /// <param name="table">The columns of the covariates.</param>
    /// <param name="level">The confidence level of the limits.</param>
    /// <exception cref="BilateralDataException">A column is absent, or holds a level that the fit never saw.</exception>
    public ResultList<Interval> Predict(Table table, double level = 0.95) => Forecast.Averaged(table, level, fellows: false);

    /// <summary>
    /// The rate of each new row at its own site or subject, from the predicted intercepts. An intercept whose unit the fit did not have is
    /// averaged over, with a note, as is an inner one whose column the table lacks.
    /// </summary>
    /// <param name="table">The columns of the covariates, and at least the ids of the outermost level.</param>
    /// <param name="level">The confidence level of the limits.</param>
    /// <exception cref="BilateralDataException">A column is absent, or a covariate holds a level that the fit never saw.</exception>
    public ResultList<Interval> PredictGivenIntercepts(Table table, double level = 0.95) =>
        Forecast.GivenIntercepts(table, level, fellows: false);

    /// <inheritdoc cref="BilateralModels.Regression.RegressionFit.Save(string)"/>
    public void Save(string path) => ModelFile.Write(path, Saved());

    /// <inheritdoc cref="BilateralModels.Regression.RegressionFit.Save(Stream)"/>
    public void Save(Stream stream) => ModelFile.Write(stream, Saved());

    /// <summary>The mean rate over the data and the intercepts at each level of a column, with differences and ratios.</summary>
    /// <param name="column">A column of the formula.</param>
    /// <param name="levels">The levels or numbers to set it to. The default is a factor's levels, or a number's two values.</param>
    /// <param name="level">The confidence level of the limits.</param>
    public StandardizedRates Standardize(string column, IReadOnlyList<string>? levels = null, double level = 0.95) =>
        new(this, column, levels, null, level);

    internal override MeanRate Average(Table table, int[] rows, double[] shares) => Forecast.Average(table, rows, shares);

    private byte[] Saved()
    {
        // An intercept of one subject or two would tell their responses, and its label is as good as an id.
        bool IsPersonal(RandomLevel level) => UnitsIn(level) > Subjects / FewestSubjectsSaved
            || level.Columns.Contains(design.Fixed.IdColumn, StringComparer.OrdinalIgnoreCase);
        return new SavedFit(SavedKind.Mixed, this, design.Fixed, Regression.Link, [.. Coefficients, .. Dependence, .. RandomEffects])
        {
            PairModel = pairModel,
            PersonalColumns = [.. design.Levels.Where(IsPersonal).SelectMany(level => level.Columns)
                .Except(design.Levels.Where(level => !IsPersonal(level)).SelectMany(level => level.Columns))],
        }.ToJson(json => json.WriteObjects(
            "intercepts", Forecast.Levels.Index(), level => level.Item.Write(json, withUnits: !IsPersonal(design.Levels[level.Index]))));
    }
}
