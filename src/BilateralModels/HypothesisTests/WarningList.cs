namespace BilateralModels.HypothesisTests;

/// <summary>
/// The warnings that a result carries, without repeats. They are worded only when read, as a simulation never reads them.
/// </summary>
internal sealed class WarningList(Func<IEnumerable<string?>> messages) : IReadOnlyList<string>
{
    public static WarningList None { get; } = new(() => []);

    public int Count => Items.Length;

    private string[] Items => field ??= [.. messages().OfType<string>().Distinct()];

    public string this[int index] => Items[index];

    /// <summary>These and then some more, of which nulls are passed over.</summary>
    public WarningList And(params string?[] more) => Array.TrueForAll(more, text => text is null) ? this : new(() => [.. this, .. more]);

    /// <summary>A result's line, followed by its own note and then by the warnings that the note does not repeat.</summary>
    public string After(string line, string? note)
    {
        string remarks = string.Join(' ', this.Where(text => note?.Contains(text, StringComparison.Ordinal) != true).Prepend(note)).Trim();
        return remarks.Length == 0 ? line : $"{line}. {remarks}";
    }

    public IEnumerator<string> GetEnumerator() => ((IEnumerable<string>)Items).GetEnumerator();

    System.Collections.IEnumerator System.Collections.IEnumerable.GetEnumerator() => GetEnumerator();

    public override string ToString() => string.Join(Environment.NewLine, Items);

    public override bool Equals(object? obj) => obj is WarningList other && Items.SequenceEqual(other.Items);

    public override int GetHashCode() => Count;
}
