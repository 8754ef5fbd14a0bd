namespace BilateralModels.Data;

/// <summary>A column as it was read, until the whole file has shown what its points and commas mean.</summary>
internal sealed class RawColumn
{
    private readonly Coding? labels;
    private readonly Column? numbers;
    private readonly Column? asIds;

    /// <summary>Cells of any kind, trimmed and without the standard marks for a missing value.</summary>
    public RawColumn(Coding cells, MissingCodes codes)
    {
        labels = codes.RemoveFrom(cells);
        asIds = ReferenceEquals(labels, cells) ? null : new(codes.ForIds.RemoveFrom(cells));

        ErasedLowVision =
            asIds is null ? [] : [.. cells.Labels.Except(labels.Labels).Where(label => AcuityText.GradeOf(label) is not null)];

        // Among numbers, "null" can only be a missing value.
        static bool IsNull(string label) => label.Equals("null", StringComparison.OrdinalIgnoreCase);
        for (int i = 0; i < labels.Labels.Length && !Marks.HasFlag(Marks.Text); i++)
        {
            Marks |= IsNull(labels.Labels[i]) && labels.Labels.Length > 1 ? Marks.None : DecimalMarks.Of(labels.Labels[i]);
        }

        labels = Marks.HasFlag(Marks.Text) ? labels : labels.Relabel(label => IsNull(label) ? "" : label);
    }

    /// <summary>Cells that are all plain numbers, with any mark taken to start the decimals.</summary>
    public RawColumn(double[] values, NumberForms forms, Func<int, string> cell, MissingCodes codes)
    {
        Column Of(double[] kept) => new(kept, forms.AreWhole ? null : cell) { OneSpellingEach = forms.OneSpellingEach };
        double[] known = codes.RemoveFrom(values);
        Marks = forms.Marks;
        numbers = Of(known);
        asIds = known == values ? null : Of(codes.ForIds.RemoveFrom(values));
    }

    public Marks Marks { get; }

    /// <summary>The labels such as CF and HM that the caller's codes made missing.</summary>
    public string[] ErasedLowVision { get; } = [];

    public bool IsEmpty => labels?.Labels.Length == 0 || (numbers is not null && Array.TrueForAll(numbers.Numbers!, double.IsNaN));

    public bool IsAscii => labels is null || Array.TrueForAll(labels.Labels, label => System.Text.Ascii.IsValid(label));

    /// <summary>Whether the cells must be read again as text, because one of their marks is not the decimal mark.</summary>
    public bool IsMisreadUnder(char? mark) => numbers is not null
        && (mark is null || (Marks & (mark == '.' ? Marks.Comma | Marks.PossibleComma : Marks.Point | Marks.PossiblePoint)) != 0);

    /// <summary>The column as numbers if every cell is one under the mark, and otherwise as text.</summary>
    public Column ToColumn(char? mark)
    {
        Column? column = numbers ?? (mark is null || Marks.HasFlag(Marks.Text) ? null : Column.OfNumerals(labels!, mark.Value));
        return (column ?? new(labels!) { Undecided = mark is not '.' }).WithIds(asIds);
    }
}
