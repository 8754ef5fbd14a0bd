namespace BilateralModels.Groups;

/// <summary>Each effect is a difference of two rates after a link.</summary>
internal static class EffectScales
{
    public static Link Link(this EffectScale scale) => scale switch
    {
        EffectScale.Difference => Links.Link.Identity,
        EffectScale.Ratio => Links.Link.Log,
        _ => Links.Link.Logit,
    };

    public static ParameterScale Range(this EffectScale scale) =>
        scale == EffectScale.Difference ? ParameterScale.Signed : ParameterScale.Ratio;

    /// <summary>A rate after the link, which may be infinite, and the link's slope there.</summary>
    public static (double Value, double Slope) Linked(this EffectScale scale, double rate) => scale switch
    {
        EffectScale.Difference => (rate, 1),
        EffectScale.Ratio => (Math.Log(rate), 1 / rate),
        _ => (Math.Log(rate / (1 - rate)), 1 / (rate * (1 - rate))),
    };

    /// <summary>Whether these groups together leave the effect undefined, as 0/0 or ∞/∞.</summary>
    public static bool IsUndefinedFor(this EffectScale scale, in Tally both) =>
        (scale != EffectScale.Difference && both.Affected == 0) || (scale == EffectScale.OddsRatio && GroupCells.HasOnlyEvents(both));

    public static string Describe(this EffectScale scale, string first, string second) => scale switch
    {
        EffectScale.Difference => $"{first} - {second}",
        EffectScale.Ratio => $"{first} / {second}",
        _ => $"odds({first}) / odds({second})",
    };
}
