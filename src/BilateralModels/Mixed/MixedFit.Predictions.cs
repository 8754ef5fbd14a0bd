using BilateralModels.Data;
using BilateralModels.Formulas;
using BilateralModels.HypothesisTests;
using BilateralModels.Numerics;
using BilateralModels.Reporting;

namespace BilateralModels.Mixed;

// Predicted intercepts and rates.
public sealed partial class MixedFit
{
    private InterceptPosterior Posterior => field ??= new(maximizer, design.Levels);

    // By the number of levels whose intercepts are known.
    private MixedPredictor[] Predictors => field ??= Arrays.Make(design.Levels.Length + 1, known => new MixedPredictor(predictor, known));

    /// <summary>
    /// Each unit's predicted intercept, which is its posterior mean, from the lowest to the highest. The limits allow for the error of the
    /// estimates too (Booth and Hobert 1998).
    /// </summary>
    /// <param name="grouping">The level. The default is the outermost.</param>
    /// <param name="level">The confidence level.</param>
    /// <exception cref="ModelException">The formula has no such level.</exception>
    public ResultList<Interval> Intercepts(string? grouping = null, double level = 0.95)
    {
        const string Equal = "The variance is estimated as 0, so every intercept is predicted as 0, without limits.";
        int k = LevelOf(grouping);
        Interval Of(string label, int unit)
        {
            PredictedIntercept own = Posterior.Of(k == design.Levels.Length - 1, unit, total: false);
            double error = double.Hypot(Math.Sqrt(own.Variance), Model.Solution.Uncertainty.StandardError(own.Gradient));
            return Model.Deviations[k].Estimate == 0 ? Model.Derived(label, 0, 0).Interval(level) with { Note = Equal }
                : Model.Derived(label, own.Mean, error).Interval(level).WithoutAdvice();
        }

        return HypothesisTests.Interval.List(
            $"Predicted intercepts of {design.Levels[k].Name}",
            [.. design.Levels[k].Labels.Select(Of).OrderBy(row => row.Estimate)],
            Warnings,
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
    public ResultList<Interval> Predict(Table table, double level = 0.95) =>
        Rates(table, level, "averaged over the random intercepts", [], _ => (0, null, null));

    /// <summary>
    /// The rate of each new row at its own site or subject, from the predicted intercepts. An intercept whose unit the fit did not have is
    /// averaged over, with a note, as is an inner one whose column the table lacks.
    /// </summary>
    /// <param name="table">The columns of the covariates, and at least the ids of the outermost level.</param>
    /// <param name="level">The confidence level of the limits.</param>
    /// <exception cref="BilateralDataException">A column is absent, or a covariate holds a level that the fit never saw.</exception>
    public ResultList<Interval> PredictGivenIntercepts(Table table, double level = 0.95)
    {
        ArgumentNullException.ThrowIfNull(table);
        Array.ForEach(design.Levels[0].Columns, column => table.Find(column));
        RandomLevel[] given = [.. design.Levels.TakeWhile(one => one.Columns.All(table.Has))];
        Dictionary<string, int>[] units = Array.ConvertAll(
            given, one => one.Labels.Index().DistinctBy(unit => unit.Item).ToDictionary(unit => unit.Item, unit => unit.Index));
        (int, PredictedIntercept?, string?) Find(int row)
        {
            PredictedIntercept? known = null;
            for (int k = 0; k < given.Length; k++)
            {
                if (!units[k].TryGetValue(RandomLevel.LabelIn(given[k].Columns, table, row) ?? "", out int unit))
                {
                    return (k, known,
                        $"Where {Messages.Quote(given[k].Name)} is missing or new, the rate is averaged over its intercepts.");
                }

                known = Posterior.Of(k == design.Levels.Length - 1, unit, total: true);
            }

            return (given.Length, known, null);
        }

        return Rates(table, level, $"given the intercept of {given[^1].Name}", given, Find);
    }

    /// <summary>The mean rate over the data and the intercepts at each level of a column, with differences and ratios.</summary>
    /// <param name="column">A column of the formula.</param>
    /// <param name="levels">The levels or numbers to set it to. The default is a factor's levels, or a number's two values.</param>
    /// <param name="level">The confidence level of the limits.</param>
    public StandardizedRates Standardize(string column, IReadOnlyList<string>? levels = null, double level = 0.95) =>
        new(this, column, levels, null, level);

    internal override MeanRate Average(Table table, int[] rows, double[] shares) => Predictors[0].Average(table, rows, shares);

    private ResultList<Interval> Rates(
        Table table, double level, string kind, RandomLevel[] given,
        Func<int, (int Known, PredictedIntercept? Intercept, string? Note)> find)
    {
        Tails.Multiplier(level);
        (OrganColumns left, OrganColumns? right, _, bool[] missing) =
            design.Fixed.EncodeNew(table ?? throw new ArgumentNullException(nameof(table)));
        Interval Rate(int row, string name)
        {
            (int known, PredictedIntercept? intercept, string? note) = find(row);
            Interval rate = Predictors[known].Rate(name, left, row, intercept, level);
            return rate with { Note = rate.Note ?? note };
        }

        return predictor.Rates(
            $"Predicted rates{(right is null ? "" : " of the left organs")}, {kind}",
            new(table, [.. given.SelectMany(one => one.Columns), .. design.Fixed.Identifiers]), missing, level, Rate);
    }
}
