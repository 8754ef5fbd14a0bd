namespace BilateralModels.Reporting;

/// <summary>A plain sequence of records, for LINQ, that also prints and exports as a table.</summary>
/// <typeparam name="T">The record for one row.</typeparam>
public sealed class ResultList<T> : Result, IReadOnlyList<T>
{
    private readonly IReadOnlyList<T> items;
    private readonly Func<Report> report;
    private readonly Func<PlainTable>? plain;

    internal ResultList(IReadOnlyList<T> items, Func<Report> report, Func<PlainTable>? plain = null)
    {
        this.items = items;
        this.report = report;
        this.plain = plain;
    }

    /// <summary>The number of records.</summary>
    public int Count => items.Count;

    /// <summary>The record at a position, counted from 0.</summary>
    public T this[int index] => items[index];

    /// <inheritdoc/>
    public override Report ToReport() => report();

    /// <inheritdoc/>
    public IEnumerator<T> GetEnumerator() => items.GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    internal override PlainTable ToPlain() => plain?.Invoke() ?? base.ToPlain();
}
