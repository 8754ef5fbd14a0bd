namespace BilateralModels.HypothesisTests;

/// <summary>What a difference between two linear predictors is called, and whether it is shown as its exponential.</summary>
/// <param name="Name">Its name.</param>
/// <param name="IsRatio">Whether it is a ratio.</param>
/// <param name="Scale">What the coefficients act through, in words.</param>
internal sealed record EffectMeasure(string Name, bool IsRatio, string Scale)
{
    public static EffectMeasure Of(Link link)
    {
        string? ratio = link == Link.Logit ? "Odds" : link == Link.Log ? "Risk" : link == Link.CLogLog ? "Hazard" : null;
        string name = ratio is not null ? $"{ratio} ratio" : link == Link.Identity ? "Risk difference" : "Coefficient";
        return new(name, ratio is not null, $"the {link.Name} link");
    }

    /// <summary>What to do where a ratio is wanted and this is none.</summary>
    public string Remedy { get; init; } =
        "Use Link.Logit for odds ratios or Link.Log for risk ratios, or Standardize for ratios of rates under any link.";

    /// <exception cref="ModelException">It is not a ratio.</exception>
    public EffectMeasure RequireRatio() =>
        IsRatio ? this : throw new ModelException($"Coefficients under {Scale} are not logs of ratios. {Remedy}");
}

/// <summary>One formula of a fit, whose columns have a run of its coefficients.</summary>
/// <param name="Coding">The formula's coding.</param>
/// <param name="Shift">
/// The position of the coefficient of its first column. An intercept's need not be there, as contrasts cancel it.
/// </param>
/// <param name="Role">What tells its rows from those of another part with the same formula, or null.</param>
/// <param name="ActsOn">What its coefficients act on, if that is not the rate. Counts of events then say nothing of them.</param>
internal sealed record FormulaPart(FormulaEncoding Coding, int Shift = 0, string? Role = null, string? ActsOn = null)
{
    /// <summary>A contrast of the formula's columns as one of all the coefficients.</summary>
    public double[] Combination(double[] contrast, int coefficients)
    {
        var combination = new double[coefficients];
        int first = Coding.HasIntercept ? 1 : 0;
        contrast.AsSpan(first).CopyTo(combination.AsSpan(Shift + first));
        return combination;
    }
}

/// <summary>The mean fitted rate of some rows.</summary>
/// <param name="Rate">The mean.</param>
/// <param name="Gradient">Its slopes in the solution's point.</param>
/// <param name="InDomain">Whether every row had a rate between 0 and 1.</param>
/// <param name="Determined">Whether the data determine it.</param>
internal sealed record MeanRate(double Rate, double[] Gradient, bool InDomain, bool Determined);
