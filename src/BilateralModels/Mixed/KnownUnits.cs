namespace BilateralModels.Mixed;

/// <summary>The units of one level whose intercepts can be predicted from.</summary>
/// <param name="Columns">The columns whose values together name a unit.</param>
/// <param name="Labels">Each unit's name, or null if they were not saved.</param>
/// <param name="Intercept">A unit's intercept, with those of the units that it lies in.</param>
internal sealed record KnownUnits(string[] Columns, string[]? Labels, Func<int, PredictedIntercept> Intercept)
{
    public string Name => string.Join(':', Columns);

    /// <summary>Whether the units are single subjects or a few, whose intercepts must not be saved.</summary>
    public bool IsPersonal { get; init; }

    private Dictionary<string, int> Places =>
        field ??= Labels!.Index().DistinctBy(unit => unit.Item).ToDictionary(unit => unit.Item, unit => unit.Index);

    public static KnownUnits Read(JsonField level, int size)
    {
        JsonField[]? units = level.Optional("units")?.Items;
        PredictedIntercept[] intercepts = Array.ConvertAll(
            units ?? [], unit => new PredictedIntercept(unit["mean"].Finite, unit["variance"].Finite, unit["gradient"].Vector(size)));
        return new(level["columns"].Texts, units?.Select(unit => unit["label"].Text).ToArray(), unit => intercepts[unit]);
    }

    public PredictedIntercept? Find(string? label) => label is not null && Places.TryGetValue(label, out int unit) ? Intercept(unit) : null;

    public void Write(Utf8JsonWriter json)
    {
        json.WriteTexts("columns", Columns);
        json.WriteObjects("units", IsPersonal ? null : Labels!.Index(), unit =>
        {
            PredictedIntercept own = Intercept(unit.Index);
            json.WriteString("label", unit.Item);
            json.WriteReal("mean", own.Mean);
            json.WriteReal("variance", own.Variance);
            json.WriteVector("gradient", own.Gradient);
        });
    }
}
