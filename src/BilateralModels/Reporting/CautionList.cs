using System.Collections.ObjectModel;

namespace BilateralModels.Reporting;

/// <summary>A result's cautions, without nulls or repeats. They are built only when read, which a simulation never does.</summary>
internal sealed class CautionList(Func<IEnumerable<Caution?>> build) : IReadOnlyList<Caution>
{
    public static CautionList None { get; } = new(() => []);

    public int Count => Items.Length;

    /// <summary>Their words, which print one to a line.</summary>
    public IReadOnlyList<string> Messages => field ??= new Lines(Array.ConvertAll(Items, caution => caution.Message));

    private Caution[] Items => field ??= [.. build().OfType<Caution>().Distinct()];

    public Caution this[int index] => Items[index];

    public static CautionList Of(params Caution?[] cautions) => None.And(cautions);

    public CautionList And(params Caution?[] more) => Array.TrueForAll(more, one => one is null) ? this : new(() => [.. this, .. more]);

    /// <summary>A result's line, followed by its own remark and then by the cautions that the remark does not repeat.</summary>
    public string After(string line, Caution? remark) =>
        Caution.Join([remark, .. this.Except(remark is null ? [] : [remark, .. remark.Parts])]) is { } all ? $"{line}. {all}" : line;

    public IEnumerator<Caution> GetEnumerator() => Items.AsEnumerable().GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    public override bool Equals(object? obj) => obj is CautionList other && Items.SequenceEqual(other.Items);

    public override int GetHashCode() => Count;

    private sealed class Lines(string[] messages) : ReadOnlyCollection<string>(messages)
    {
        public override string ToString() => string.Join(Environment.NewLine, this);

        public override bool Equals(object? obj) => obj is Lines other && this.SequenceEqual(other);

        public override int GetHashCode() => Count;
    }
}
