namespace BilateralModels.Mixed;

// Predicted intercepts and rates.
public sealed partial class MixedFit
{
    // A level's intercepts are saved only if its units have at least this many subjects on average.
    private const int FewestSubjectsSaved = 3;

    private InterceptPosterior Posterior => field ??= new(maximizer, design.Levels);

    private protected override SavedFit Saved => new(MixedForecast.Kind, forecast, design.Fixed)
    {
        PersonalColumns = [.. design.Levels.Where(IsPersonal).SelectMany(level => level.Columns)
            .Except(design.Levels.Where(level => !IsPersonal(level)).SelectMany(level => level.Columns))],
    };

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
            $"They are on the scale of {forecast.Measure.Scale}, and are drawn toward 0, the more so for a unit with few data. "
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
    public ResultList<Interval> Predict(Table table, double level = 0.95) => PredictMeans(table, level);

    /// <summary>
    /// The rate of each new row at its own site or subject, from the predicted intercepts. An intercept whose unit the fit did not have is
    /// averaged over, with a note, as is an inner one whose column the table lacks.
    /// </summary>
    /// <param name="table">The columns of the covariates, and at least the ids of the outermost level.</param>
    /// <param name="level">The confidence level of the limits.</param>
    /// <exception cref="BilateralDataException">A column is absent, or a covariate holds a level that the fit never saw.</exception>
    public ResultList<Interval> PredictGivenIntercepts(Table table, double level = 0.95) =>
        forecast.GivenIntercepts(table, level, fellows: false);

    /// <inheritdoc cref="IFit.Save(string)"/>
    public new void Save(string path) => base.Save(path);

    /// <inheritdoc cref="IFit.Save(Stream)"/>
    public new void Save(Stream stream) => base.Save(stream);

    /// <inheritdoc cref="IFit.Standardize(string, IReadOnlyList{string}?, double)"/>
    public new StandardizedRates Standardize(string column, IReadOnlyList<string>? levels = null, double level = 0.95) =>
        base.Standardize(column, levels, null, level);

    // An intercept of one subject or two would tell their responses, and its label is as good as an id.
    private bool IsPersonal(RandomLevel level) => UnitsIn(level) > Subjects / FewestSubjectsSaved
        || level.Columns.Contains(design.Fixed.Layout.IdColumn, StringComparer.OrdinalIgnoreCase);

    private KnownUnits UnitsOf(RandomLevel level, int k) =>
        new(level.Columns, level.Labels, unit => Posterior.Of(k == design.Levels.Length - 1, unit, total: true))
        {
            IsPersonal = IsPersonal(level),
        };
}
