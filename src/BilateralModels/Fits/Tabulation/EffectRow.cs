namespace BilateralModels.HypothesisTests;

/// <summary>What a row of an <see cref="EffectTable"/> is.</summary>
public enum EffectRowKind
{
    /// <summary>The name of a covariate or an interaction, above its levels.</summary>
    Heading,

    /// <summary>The level that the others under a heading are compared with.</summary>
    Reference,

    /// <summary>Another level under a heading.</summary>
    Level,

    /// <summary>A numeric covariate, which needs only one row.</summary>
    Slope,
}

/// <summary>One row of an <see cref="EffectTable"/>.</summary>
public sealed record EffectRow
{
    internal EffectRow(EffectRowKind kind, string name, string label)
    {
        Kind = kind;
        Name = name;
        Label = label;
    }

    /// <summary>What the row is.</summary>
    public EffectRowKind Kind { get; }

    /// <summary>The row in the formula's words, such as <c>age</c>, <c>sex</c> or <c>sex[male]</c>.</summary>
    public string Name { get; }

    /// <summary>What the table and its plot show.</summary>
    public string Label { get; internal init; }

    /// <summary>The number affected among <see cref="Total"/>, or NaN where the row has no events.</summary>
    public double Affected { get; internal init; } = double.NaN;

    /// <summary>For a measurement or a count, the observed mean of those, or else NaN.</summary>
    public double Mean { get; internal init; } = double.NaN;

    /// <summary>The number of responses that the row describes, or NaN.</summary>
    public double Total { get; internal init; } = double.NaN;

    /// <summary>The effect in the fit. Null for a heading, a reference, and a level that the data say nothing of.</summary>
    public Interval? Effect { get; internal init; }

    /// <summary>The same from a fit without the other covariates, if that was asked for.</summary>
    public Interval? Crude { get; internal init; }

    /// <summary>The p-value of <see cref="Effect"/> or, for a heading over several effects, of them all together. Otherwise NaN.</summary>
    public double PValue { get; internal init; } = double.NaN;

    /// <summary>The same for <see cref="Crude"/>.</summary>
    public double CrudePValue { get; internal init; } = double.NaN;
}
