namespace BilateralModels.Regression;

/// <summary>What a fit predicts for one row. The limits are those of the chances, by the delta method.</summary>
/// <remarks>Each chance is worked out when it is first read.</remarks>
public sealed record Prediction
{
    private readonly IForecast forecast;

    internal Prediction(IForecast forecast, int row)
    {
        this.forecast = forecast;
        Row = row;
    }

    /// <summary>The row of the table, from 0.</summary>
    public int Row { get; }

    /// <summary>The chance that the organ is affected.</summary>
    public Interval Rate => field ??= forecast.Rate(Row, fellow: false);

    /// <summary>The same for its fellow, which differs only when their covariates do.</summary>
    public Interval FellowRate => field ??= forecast.Rate(Row, fellow: true);

    /// <summary>The chance that neither organ is affected.</summary>
    public Interval None => field ??= forecast.Chance(Pair, "None", [1, 0, 0, 0], [0, 1, 1, 1]);

    /// <summary>The chance that exactly one is.</summary>
    public Interval One => field ??= forecast.Chance(Pair, "One", [0, 1, 1, 0], [1, 0, 0, 1]);

    /// <summary>The chance that both are.</summary>
    public Interval Both => field ??= forecast.Chance(Pair, "Both", [0, 0, 0, 1], [1, 1, 1, 0]);

    /// <summary>The chance that at least one is.</summary>
    public Interval AtLeastOne => field ??= forecast.Chance(Pair, "At least one", [0, 1, 1, 1], [1, 0, 0, 0]);

    /// <summary>The fellow's risk, given that this organ is affected.</summary>
    public Interval FellowIfAffected => field ??= forecast.Chance(Pair, "Fellow if affected", [0, 0, 0, 1], [0, 1, 0, 0]);

    /// <summary>The fellow's risk, given that this organ is not.</summary>
    public Interval FellowIfUnaffected => field ??= forecast.Chance(Pair, "Fellow if unaffected", [0, 0, 1, 0], [1, 0, 0, 0]);

    /// <summary>The model's dependence for this subject, on its natural scale. It is NaN under independence.</summary>
    public Interval Dependence => field ??= forecast.Dependence(Row);

    /// <summary>
    /// False when the row is outside the model's valid region, where the nearest valid chances are shown without limits, or lacks a
    /// value, where they are NaN. <see cref="Note"/> says which.
    /// </summary>
    public bool IsValid => Note is null;

    /// <summary>Why the row is not valid, or null.</summary>
    public string? Note => Pair.Remark?.Message;

    internal static string[] PartNames =>
        ["Rate", "Fellow's rate", "None", "One", "Both", "At least one", "Fellow if affected", "Fellow if unaffected"];

    internal Interval[] Parts => [Rate, FellowRate, None, One, Both, AtLeastOne, FellowIfAffected, FellowIfUnaffected];

    private PredictedPair Pair => field ??= forecast.Pair(Row);

    /// <summary>Whether the other has the same row, chances, limits and note.</summary>
    public bool Equals(Prediction? other) =>
        other is not null && (Row, Note) == (other.Row, other.Note) && Parts.SequenceEqual(other.Parts);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Row, Rate);

    /// <summary>A table of the chances with their limits, followed by any notes and the fit's warnings.</summary>
    public override string ToString() =>
        Interval.List(Invariant($"Prediction for row {Row}"), forecast.HasPairs ? Parts : [Rate, FellowRate], Rate.Inherited).ToString();
}
