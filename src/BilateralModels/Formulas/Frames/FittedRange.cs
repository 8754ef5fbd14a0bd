namespace BilateralModels.Formulas;

/// <summary>The values of a numeric column that a fit saw. The ends are rounded outward, so that a saved model has no subject's.</summary>
internal sealed record FittedRange(string Column, double Least, double Greatest)
{
    // A value is far outside when it passes an end by this share of the range.
    private const double Margin = 0.25;

    private Caution Warning => field ??= Caution.Of(
        "extrapolation",
        Invariant($"The fitted data have {Messages.Quote(Column)} from about {Least:G6} to {Greatest:G6}, so a prediction far outside ")
            + "that is an extrapolation, and its limits do not allow for it. Check the value and its units.",
        ("least", Least), ("greatest", Greatest)).Naming(Column);

    /// <summary>The columns that some formulas take as numbers. An offset's has no coefficient, and may have any value.</summary>
    private static IEnumerable<string> ColumnsOf(params FormulaEncoding?[] codings) => codings
        .SelectMany(coding => coding?.Variables ?? []).Where(bound => bound.Levels is null && bound.Variable.Kind != VariableKind.Offset)
        .SelectMany(bound => bound.Variable.Columns).Distinct(StringComparer.OrdinalIgnoreCase);

    /// <summary>The range of each such column among some rows of a table.</summary>
    public static FittedRange[] Of(Table table, int[] rows, params FormulaEncoding?[] codings) => [.. ColumnsOf(codings).Select(column =>
    {
        double[] values = Arrays.Gather(ColumnChecks.NumbersOf(table, column), rows);
        double least = values.Min();
        double greatest = values.Max();
        double unit = Math.Pow(10, Math.Floor(Math.Log10((greatest - least) / 5)));
        return unit > 0 && double.IsFinite(unit)
            ? new FittedRange(column, Math.Floor(least / unit) * unit, Math.Ceiling(greatest / unit) * unit) : new(column, least, greatest);
    })];

    /// <summary>Gives the warning for a row that is far outside some range in any of some tables, or else null.</summary>
    public static Func<int, Caution?> Check(FittedRange[] ranges, params Table[] tables)
    {
        (FittedRange Range, double[] Values)[] columns =
        [
            .. tables.Distinct().SelectMany(table => ranges.Where(range => table.Has(range.Column))
                .Select(range => (range, ColumnChecks.NumbersOf(table, range.Column)))),
        ];
        return row =>
        {
            Caution? found = null;
            foreach ((FittedRange range, double[] values) in columns)
            {
                bool fresh = range.IsFar(values[row]) && found?.Parts.Contains(range.Warning) != true;
                found = fresh ? Caution.Join(found, range.Warning) : found;
            }

            return found;
        };
    }

    private bool IsFar(double value) => Math.Max(Least - value, value - Greatest) > Margin * (Greatest - Least);
}
