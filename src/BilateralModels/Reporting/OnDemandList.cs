namespace BilateralModels.Reporting;

/// <summary>A list that makes each record when it is asked for, so that a million rows take no memory of their own.</summary>
internal sealed class OnDemandList<T>(int count, Func<int, T> make) : IReadOnlyList<T>
{
    public int Count => count;

    public T this[int index] => (uint)index < (uint)count ? make(index)
        : throw new ArgumentOutOfRangeException(nameof(index), index, Invariant($"There are {count} rows, counted from 0."));

    public IEnumerator<T> GetEnumerator() => Enumerable.Range(0, count).Select(make).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
