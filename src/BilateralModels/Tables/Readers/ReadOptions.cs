using System.Collections.ObjectModel;

namespace BilateralModels.Data;

/// <summary>Settles what a file leaves ambiguous. Anything left unset is detected.</summary>
public sealed record ReadOptions
{
    /// <summary>
    /// The character between cells. By default a <c>sep=</c> line decides, or else the best of tab, semicolon, comma and bar.
    /// </summary>
    /// <exception cref="ArgumentException">It is a letter, a digit, a quote, a control character other than tab, or not ASCII.</exception>
    public char? Delimiter
    {
        get;
        init => field = value is not { } c || IsDelimiter(c)
            ? value
            : throw new ArgumentException(
                "The delimiter must be a tab, a space or ASCII punctuation other than a quote.", nameof(Delimiter));
    }

    /// <summary>The decimal mark, '.' or ','. The other one may then group thousands. By default the numbers themselves decide.</summary>
    /// <exception cref="ArgumentException">It is another character.</exception>
    public char? DecimalMark
    {
        get;
        init => field = value is null or '.' or ','
            ? value
            : throw new ArgumentException("The decimal mark is '.' or ','.", nameof(DecimalMark));
    }

    /// <summary>
    /// The encoding of text without a byte-order mark. By default UTF-8 or UTF-16 where that fits, or else a Windows code page is guessed.
    /// </summary>
    /// <example><c>Encoding = CodePagesEncodingProvider.Instance.GetEncoding(1250)</c></example>
    public Encoding? Encoding { get; init; }

    /// <summary>The line or sheet row that holds the column names, counted from 1. By default title rows are skipped.</summary>
    /// <exception cref="ArgumentOutOfRangeException">It is less than 1.</exception>
    public int? HeaderRow
    {
        get;
        init => field = value is null or >= 1 ? value : throw new ArgumentOutOfRangeException(nameof(HeaderRow), "Rows count from 1.");
    }

    /// <summary>The name of a workbook's sheet. By default the first visible one that holds a table.</summary>
    public string? Sheet { get; init; }

    /// <summary>
    /// More marks for a missing value in any column, such as <c>-999</c>, beside the standard ones. Case is ignored. A column that is
    /// used as ids keeps such values.
    /// </summary>
    public IReadOnlyList<string> MissingValues
    {
        get;
        init => field = Trimmed(value ?? throw new ArgumentNullException(nameof(MissingValues)));
    } = [];

    /// <summary>More marks for a missing value in single columns, by name, for a code such as 99 that is a true value elsewhere.</summary>
    /// <example><c>MissingValuesByColumn = new Dictionary&lt;string, string[]&gt; { ["iop"] = ["99"] }</c></example>
    public IReadOnlyDictionary<string, string[]> MissingValuesByColumn
    {
        get;
        init => field = (value ?? throw new ArgumentNullException(nameof(MissingValuesByColumn)))
            .ToDictionary(pair => pair.Key, pair => Trimmed(pair.Value ?? [])).AsReadOnly();
    } = ReadOnlyDictionary<string, string[]>.Empty;

    internal static bool IsDelimiter(char c) => c is '\t' or (>= ' ' and <= '~' and not '"') && !char.IsLetterOrDigit(c);

    private static string[] Trimmed(IEnumerable<string> marks) => [.. marks.Select(mark => mark?.Trim() ?? "")];
}
