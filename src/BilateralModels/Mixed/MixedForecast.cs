namespace BilateralModels.Mixed;

/// <summary>A mixed model's predictions for tables. It needs no fitted rows.</summary>
internal sealed class MixedForecast(FittedModel model, RowCoding rows, Link link, KnownUnits[] levels)
    : FormulaPredictor(model, rows, link, Family.Binomial)
{
    public static SavedKind Kind { get; } = new("Mixed", (fit, root) =>
    {
        JsonField[] saved = root["intercepts"].Items;
        root["intercepts"].Require(saved.Length == fit.Model.Deviations.Length, "are not those of the formula");
        return new MixedForecast(fit.Model, fit.Rows, fit.Link, Array.ConvertAll(saved, level => KnownUnits.Read(level, fit.Model.Size)));
    })
    { HasRandomTerms = true };

    // By the number of levels whose intercepts are known.
    private MixedPredictor[] Predictors => field ??= Arrays.Make(levels.Length + 1, known => new MixedPredictor(Linear, known));

    public override ResultList<Interval> Means(Table table, double level, bool fellows = false) =>
        Rates(table, level, fellows, "averaged over the random intercepts", [], null);

    public override void Write(Utf8JsonWriter json) => json.WriteObjects("intercepts", levels, level => level.Write(json));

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

    protected override FittedOrgan Marginal(FittedOrgan organ) => Predictors[0].Organ(organ, null);

    private ResultList<Interval> Rates(Table table, double level, bool fellows, string kind, KnownUnits[] given, Caution? note)
    {
        Interval Rate(string name, OrganColumns columns, int row)
        {
            int known = 0;
            PredictedIntercept? intercept = null;
            while (known < given.Length && given[known].Find(RandomLevel.LabelIn(given[known].Columns, table, row)) is { } found)
            {
                known = known + 1;
                intercept = found;
            }

            Interval rate = Predictors[known].Rate(name, columns, row, intercept, level);
            return rate with
            {
                Remark = rate.Remark ?? (known == given.Length ? note
                    : Caution.Of("new-unit", $"Where {Messages.Quote(given[known].Name)} is missing or new, the rate is averaged over its "
                        + "intercepts.").Naming(given[known].Name)),
            };
        }

        return Means(
            table, level, fellows, [.. given.SelectMany(one => one.Columns)], Rate,
            (title, sided) => $"{title}{(sided ? " of the left organs" : "")}, {kind}");
    }
}
