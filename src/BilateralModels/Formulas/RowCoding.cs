namespace BilateralModels.Formulas;

/// <summary>All that a fit needs to turn new rows into its columns. It holds none of the fitted rows.</summary>
/// <param name="Encoding">The formula of the rates.</param>
/// <param name="Identifiers">The columns that are printed beside a new row, as far as its table has them.</param>
internal sealed record RowCoding(FormulaEncoding Encoding, string[] Identifiers)
{
    private static readonly Lazy<FittedRange[]> NoRanges = new([]);

    /// <summary>The covariates that came as a left and a right column.</summary>
    public OrganPair[] Pairs { get; init; } = [];

    /// <summary>The column whose levels each have a dependence, or null.</summary>
    public string? DependenceBy { get; init; }

    /// <summary>Those levels.</summary>
    public string[] Strata { get; init; } = [];

    /// <summary>The formula of the dependence, or null.</summary>
    public FormulaEncoding? Dependence { get; init; }

    /// <summary>The ranges of the numeric columns, which are found when a prediction first needs them.</summary>
    public Lazy<FittedRange[]> Ranges { get; init; } = NoRanges;

    public string[] DependenceColumns => new DependenceDesign(DependenceBy, Dependence?.Formula).Columns;

    /// <summary>Gives the warning for a row of a table that lies far outside the fitted data, or else null.</summary>
    public Func<int, Caution?> Extrapolation(Table table)
    {
        (Table left, Table right) = OrganPair.Sides(Pairs, Encoding.ColumnsUsed, table);
        return Extrapolation(left, right);
    }

    /// <summary>The same for a table of each organ.</summary>
    public Func<int, Caution?> Extrapolation(Table left, Table right) => FittedRange.Check(Ranges.Value, left, right);

    /// <summary>Encodes each row of a table. There is a second organ when it has the left and right columns.</summary>
    public (OrganColumns First, OrganColumns? Second, int[]? Stratum, bool[] Missing) Encode(Table table)
    {
        ArgumentNullException.ThrowIfNull(table);
        (Table left, Table right) = OrganPair.Sides(Pairs, Encoding.ColumnsUsed, table);
        (OrganColumns first, bool[] missing) = Encoding.Encode(left);
        (OrganColumns? second, bool[] missingSecond) = left == right ? (null, missing) : Encoding.Encode(right);
        int[]? stratum = DependenceBy is { } by && table.Has(by) ? [.. BoundVariable.Codes(table, by, Strata, null)] : null;
        for (int i = 0; i < missing.Length; i++)
        {
            missing[i] |= missingSecond[i] || stratum?[i] < 0;
            stratum?[i] = Math.Max(0, stratum[i]);
        }

        return (first, second, stratum, missing);
    }
}
