namespace BilateralModels.Formulas;

/// <summary>A formula that is parsed once and compares by its text, so that records which hold one keep value equality.</summary>
internal readonly struct ParsedFormula(Formula parsed) : IEquatable<ParsedFormula>
{
    public ParsedFormula(string formula)
        : this(Formula.Parse(formula ?? throw new ArgumentNullException(nameof(formula))))
    {
    }

    public Formula Parsed => parsed;

    public string Text => Parsed.Text;

    public bool Equals(ParsedFormula other) => Text == other.Text;

    public override bool Equals(object? obj) => obj is ParsedFormula other && Equals(other);

    public override int GetHashCode() => Text.GetHashCode(StringComparison.Ordinal);
}
