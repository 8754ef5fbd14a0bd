namespace BilateralModels.HypothesisTests;

/// <summary>What a difference between two linear predictors is called, and whether it is shown as its exponential.</summary>
/// <param name="Name">Its name.</param>
/// <param name="IsRatio">Whether it is a ratio.</param>
/// <param name="Scale">What the coefficients act through, in words.</param>
internal sealed record EffectMeasure(string Name, bool IsRatio, string Scale)
{
    /// <summary>What to do where a ratio is wanted and this is none.</summary>
    public string Remedy { get; init; } = "";

    /// <summary>What must hold for the name to be right, or nothing.</summary>
    public string Proviso { get; init; } = "";

    /// <summary>"Odds ratios" or "Ratios of means".</summary>
    public string Plural => Name.Split(" of ") is [var head, var tail] ? $"{head}s of {tail}" : Name + "s";

    public string? WhyNoRatio => IsRatio ? null : $"Coefficients under {Scale} are not logs of ratios. {Remedy}";

    /// <exception cref="ModelException">It is not a ratio.</exception>
    public EffectMeasure RequireRatio() => WhyNoRatio is { } why ? throw new ModelException(why) : this;
}
