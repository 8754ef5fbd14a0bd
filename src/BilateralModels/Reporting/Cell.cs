namespace BilateralModels.Reporting;

internal enum CellKind
{
    Text,
    Number,
    PValue,
    Integer,
    Flag,
}

/// <summary>How text is set in a manuscript's table.</summary>
internal enum CellStyle
{
    Plain,
    Heading,
    Indented,

    /// <summary>Numbers that are already rounded and joined, such as 12 (4.5%).</summary>
    Figure,
}

/// <summary>One value of a report. It keeps full precision for export, and rounds only for display.</summary>
internal readonly record struct Cell(CellKind Kind, string? Text = null, double Number = 0, long Integer = 0)
{
    // Below this the tail functions underflow.
    private const double LeastPValue = 1e-300;

    public CellStyle Style { get; private init; }

    public bool IsNumeric => Kind is CellKind.Number or CellKind.PValue or CellKind.Integer;

    public static implicit operator Cell(string? text) => new(CellKind.Text, text);

    public static implicit operator Cell(double number) => new(CellKind.Number, Number: number);

    public static implicit operator Cell(int integer) => new(CellKind.Integer, Integer: integer);

    public static implicit operator Cell(long integer) => new(CellKind.Integer, Integer: integer);

    public static implicit operator Cell(bool flag) => new(CellKind.Flag, Integer: flag ? 1 : 0);

    public static Cell Styled(string text, CellStyle style) => new(CellKind.Text, text) { Style = style };

    public static Cell Figure(string text) => Styled(text, CellStyle.Figure);

    /// <summary>A number whose further digits would be noise to a reader. Exports still have them.</summary>
    public static Cell Rounded(double number, int decimals) =>
        new(CellKind.Number, ((Cell)Math.Round(number, decimals)).ToString(), number);

    public static Cell P(double probability) => new(CellKind.PValue, Number: probability);

    /// <summary>The value as people read it.</summary>
    public override string ToString() => Kind switch
    {
        _ when Kind == CellKind.Text || Text is not null => Text ?? "",
        CellKind.Flag => Integer != 0 ? "yes" : "no",
        CellKind.Integer => Integer.ToString(CultureInfo.InvariantCulture),
        _ when double.IsNaN(Number) => "n/a",
        _ when double.IsInfinity(Number) => Number > 0 ? "Inf" : "-Inf",
        CellKind.PValue when Number < LeastPValue => "<1e-300",
        CellKind.PValue => Number.ToString(Number < 0.0001 ? "0.000e-00" : "g4", CultureInfo.InvariantCulture),
        _ when Number == 0 => "0",
        _ => Number.ToString(Math.Abs(Number) is >= 1e5 and < 1e15 ? "F0" : "g6", CultureInfo.InvariantCulture),
    };
}
