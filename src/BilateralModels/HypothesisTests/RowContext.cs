namespace BilateralModels.HypothesisTests;

/// <summary>The table that some predictions are for, so that each can be set beside its id and covariates.</summary>
/// <remarks>Wanted columns that the table lacks are passed over.</remarks>
internal sealed class RowContext(Table table, IEnumerable<string?> wanted)
{
    public string[] Shown => field ??= [.. wanted.OfType<string>().Where(table.Has).Distinct(StringComparer.OrdinalIgnoreCase)];

    public Cell[] CellsOf(int row) => table.CellsOf(row, Shown);

    /// <summary>The whole table, followed by some estimates for each row with their limits, and the first note among them.</summary>
    public PlainTable Beside(string[] names, Func<int, Interval[]> estimates, IEnumerable<Caution> cautions)
    {
        Cell[] Row(int row, Interval[] parts) =>
        [
            .. table.CellsOf(row),
            .. parts.SelectMany(part => new Cell[] { part.Estimate, part.StandardError, part.Lower, part.Upper }),
            parts.Select(part => part.Note).FirstOrDefault(note => note is not null),
        ];
        return new(
            [.. table.ColumnNames, .. names.SelectMany(name => new[] { name, $"{name} SE", $"{name} lower", $"{name} upper" }), "Note"],
            Enumerable.Range(0, table.RowCount).Select(row => Row(row, estimates(row))),
            cautions.Select(caution => caution.Message));
    }
}
