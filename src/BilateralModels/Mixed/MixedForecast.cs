namespace BilateralModels.Mixed;

/// <summary>A mixed model's predictions for tables. It needs no fitted rows.</summary>
internal sealed class MixedForecast(LinearPredictor predictor, RowCoding rows, KnownUnits[] levels)
{
    public KnownUnits[] Levels => levels;

    // By the number of levels whose intercepts are known.
    private MixedPredictor[] Predictors => field ??= Arrays.Make(levels.Length + 1, known => new MixedPredictor(predictor, known));

    public MeanRate Average(Table table, int[] chosen, double[] shares) => Predictors[0].Average(table, chosen, shares);

    public ResultList<Interval> Averaged(Table table, double level, bool fellows) =>
        Rates(table, level, fellows, "averaged over the random intercepts", [], null);

    public ResultList<Interval> GivenIntercepts(Table table, double level, bool fellows)
    {
        ArgumentNullException.ThrowIfNull(table);
        static string Unsaved(KnownUnits units) =>
            $"The intercepts of {Messages.Quote(units.Name)} belong to single subjects or a few, and so were not saved.";
        if (levels[0].Labels is null)
        {
            throw new ModelException($"{Unsaved(levels[0])} Use Predict, which averages over them.");
        }

        Array.ForEach(levels[0].Columns, column => table.Find(column));
        KnownUnits[] asked = [.. levels.TakeWhile(one => one.Columns.All(table.Has))];
        KnownUnits[] given = [.. asked.TakeWhile(one => one.Labels is not null)];
        Caution? note = given.Length < asked.Length ? Caution.Of("intercepts-not-saved",
            $"{Unsaved(asked[given.Length])} The rate is averaged over them.") : null;
        return Rates(table, level, fellows, $"given the intercept of {given[^1].Name}", given, note);
    }

    private ResultList<Interval> Rates(Table table, double level, bool fellows, string kind, KnownUnits[] given, Caution? note)
    {
        Tails.Multiplier(level);
        (OrganColumns left, OrganColumns? right, _, bool[] missing) = rows.Encode(table);
        Interval Rate(int row, string name)
        {
            int known = 0;
            PredictedIntercept? intercept = null;
            while (known < given.Length && given[known].Find(RandomLevel.LabelIn(given[known].Columns, table, row)) is { } found)
            {
                known = known + 1;
                intercept = found;
            }

            Interval rate = Predictors[known].Rate(name, fellows ? right ?? left : left, row, intercept, level);
            return rate with
            {
                Remark = rate.Remark ?? (known == given.Length ? note
                    : Caution.Of("new-unit", $"Where {Messages.Quote(given[known].Name)} is missing or new, the rate is averaged over its "
                        + "intercepts.").Naming(given[known].Name)),
            };
        }

        return predictor.Rates(
            $"Predicted rates{(right is null ? "" : " of the left organs")}, {kind}",
            new(table, [.. given.SelectMany(one => one.Columns), .. rows.Identifiers]), missing, level, Rate);
    }
}
