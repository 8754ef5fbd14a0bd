namespace BilateralModels.Reporting;

internal sealed record ReportTable(string Caption, string[] Headers, Cell[][] Rows)
{
    public bool IsNumeric(int column) => Array.Exists(Rows, row => row[column].IsNumeric || row[column].Style == CellStyle.Figure);
}

/// <summary>A result laid out as a title, facts, tables, warnings and notes. Every output format is made from it.</summary>
/// <remarks>A report does not change once it is returned, and is safe to share between threads.</remarks>
public sealed class Report
{
    private readonly List<(string Name, Cell Value)> facts = [];
    private readonly List<ReportTable> tables = [];
    private readonly List<Caution> cautions = [];
    private readonly List<string> notes = [];

    internal Report(string title) => Title = title;

    /// <summary>What the report is of.</summary>
    public string Title { get; }

    /// <summary>What a reader must know before trusting the numbers.</summary>
    public IReadOnlyList<string> Warnings => [.. cautions.Select(caution => caution.Message)];

    /// <summary>The warnings with their codes and figures. A warning that joins several gives each of them.</summary>
    public IReadOnlyList<Caution> Cautions => [.. cautions.SelectMany(caution => caution.Parts).Distinct()];

    /// <summary>Remarks on how the numbers were made.</summary>
    public IReadOnlyList<string> Notes => notes.AsReadOnly();

    internal IReadOnlyList<(string Name, Cell Value)> Facts => facts;

    internal IReadOnlyList<ReportTable> Tables => tables;

    /// <summary>One caution for each warning, however many it joins.</summary>
    internal IReadOnlyList<Caution> Warned => cautions;

    /// <summary>Aligned plain text, with numbers to six significant digits and p-values to four.</summary>
    public string ToText() => TextFormat.Write(this);

    /// <summary>Markdown with pipe tables, rounded as <see cref="ToText"/> is.</summary>
    public string ToMarkdown() => MarkdownFormat.Write(this);

    /// <summary>A self-contained XHTML fragment that takes its text and background colours from the page.</summary>
    public string ToHtml() => HtmlFormat.Write(this);

    /// <summary>
    /// CSV at full precision, with a blank line between sections and <c>NA</c> for a value that is unavailable. Text that a
    /// spreadsheet would run as a formula is given a leading apostrophe.
    /// </summary>
    public string ToCsv() => CsvFormat.Write(this);

    /// <summary>JSON at full precision. An unavailable value is null, and infinities are "Infinity" and "-Infinity".</summary>
    public string ToJson() => JsonFormat.Write(this);

    /// <inheritdoc cref="ToText"/>
    public override string ToString() => ToText();

    internal Report Fact(string name, Cell value)
    {
        facts.Add((name, value));
        return this;
    }

    /// <summary>Adds a fact unless it is null or empty.</summary>
    internal Report FactIf(string name, string? value) => string.IsNullOrEmpty(value) ? this : Fact(name, value);

    /// <summary>Adds a table. Short rows are padded with empty cells.</summary>
    internal Report Table(string caption, string[] headers, IEnumerable<Cell[]> rows)
    {
        Cell[] Padded(Cell[] row) => row.Length <= headers.Length
            ? [.. row, .. new Cell[headers.Length - row.Length]]
            : throw new ArgumentException($"A row of '{caption}' has more cells than there are headers.", nameof(rows));
        tables.Add(new(caption, headers, [.. rows.Select(Padded)]));
        return this;
    }

    /// <summary>Adds the cautions that are not null or there already.</summary>
    internal Report Warn(params IEnumerable<Caution?> more) => AddNew(cautions, more.OfType<Caution>());

    /// <summary>Adds the notes that are not there already.</summary>
    internal Report Note(params IEnumerable<string> messages) => AddNew(notes, messages.Where(text => !string.IsNullOrEmpty(text)));

    /// <summary>Appends another report's tables, warnings and notes.</summary>
    internal Report Include(Report other)
    {
        tables.AddRange(other.tables);
        return Warn(other.cautions).Note(other.notes);
    }

    /// <summary>The warnings and then the notes, each with its label.</summary>
    internal IEnumerable<(string Label, string Text)> Remarks() =>
        Warnings.Select(text => ("Warning", text)).Concat(notes.Select(text => ("Note", text)));

    private Report AddNew<T>(List<T> list, IEnumerable<T> more)
    {
        list.AddRange([.. more.Except(list)]);
        return this;
    }
}
