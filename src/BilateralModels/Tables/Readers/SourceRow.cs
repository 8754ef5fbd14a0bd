namespace BilateralModels.Data;

/// <summary>A row near the top or the bottom of a file, which may be a title, the header, data or a footer.</summary>
/// <param name="Line">The line or sheet row on which it starts.</param>
/// <param name="Cells">Its cells, trimmed.</param>
internal sealed record SourceRow(int Line, string[] Cells)
{
    public int Filled { get; } = Cells.Count(cell => cell.Length > 0);

    public int Extent => Array.FindLastIndex(Cells, cell => cell.Length > 0) + 1;

    public bool HasNumber => Cells.Any(NumberText.IsFinite);

    /// <summary>Whether every cell is a JSON object, as in the last of a survey tool's header rows.</summary>
    public bool IsMarkup => Filled > 1 && Array.TrueForAll(Cells, cell => cell is [] or ['{', '"', .., '}']);

    public string this[int column] => column < Cells.Length ? Cells[column] : "";

    /// <summary>Whether a cell is neither a number nor missing.</summary>
    public bool HasWord(int column) => !CellText.IsMissing(this[column]) && !NumberText.IsFinite(this[column]);
}

/// <summary>What rows of data look like, as some of them show.</summary>
internal sealed class RowPattern
{
    // How often the values of a column of categories come on average, at the least.
    private const int LeastRepeats = 4;

    private readonly HashSet<Kind>[] kinds;

    public RowPattern(SourceRow[] rows)
    {
        Width = rows.Max(row => row.Cells.Length);
        Usual = Arrays.Where(Width, j => 2 * rows.Count(row => row[j].Length > 0) >= rows.Length);
        kinds = Arrays.Make(Width, j => rows.Select(row => KindOf(row[j])).ToHashSet());
        Categorical = Array.FindAll(Usual, j => LeastRepeats * rows.DistinctBy(row => row[j]).Count() <= rows.Length);
        Numeric = Array.FindAll(Usual, j => rows.Count(row => NumberText.IsFinite(row[j])) > rows.Count(row => row.HasWord(j)));
    }

    public int Width { get; }

    /// <summary>The columns that at least half of the rows fill.</summary>
    public int[] Usual { get; }

    /// <summary>Those of them that hold more numbers than words.</summary>
    public int[] Numeric { get; }

    /// <summary>Those of them that hold a few values again and again.</summary>
    public int[] Categorical { get; }

    /// <summary>Whether a row could be one of them: it has a number, a date, a code or a word only where some of them do.</summary>
    public bool Admits(SourceRow row) => IsMostlyFilledBy(row)
        && Array.TrueForAll(Usual, j => KindOf(row[j]) is var kind && (kind == Kind.Missing || kinds[j].Contains(kind)));

    /// <summary>Whether a row has a code such as P9 where they have codes.</summary>
    public bool HasCodeLike(SourceRow row) => Array.Exists(Usual, j => KindOf(row[j]) == Kind.Code && kinds[j].Contains(Kind.Code));

    /// <summary>Whether a row fills every usual column but perhaps the first, which row names leave unnamed.</summary>
    public bool IsSpannedBy(SourceRow row) => Array.TrueForAll(Usual, j => j == 0 || row[j].Length > 0);

    public bool IsMostlyFilledBy(SourceRow row) => 2 * row.Filled > Usual.Length;

    private static Kind KindOf(string cell) => CellText.IsMissing(cell) ? Kind.Missing
        : NumberText.IsFinite(cell) ? Kind.Number
        : !cell.AsSpan().ContainsAnyInRange('0', '9') ? Kind.Word
        : DateText.IsDate(cell) ? Kind.Date
        : Kind.Code;

    private enum Kind
    {
        Missing,
        Number,
        Date,
        Code,
        Word,
    }
}
