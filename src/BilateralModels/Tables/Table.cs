using System.Data;
using System.Diagnostics.CodeAnalysis;

namespace BilateralModels.Data;

/// <summary>Named columns of numbers or text. A table never changes: each method returns a new one.</summary>
/// <remarks>
/// Column names match whatever their case or padding. Null, NaN, empty text, <c>NA</c>, <c>N/A</c>, <c>NaN</c>, <c>NULL</c>, <c>.</c> and
/// spreadsheet errors such as <c>#N/A</c> are missing. A table prints its first rows, exports all of them, and is safe to share between
/// threads.
/// </remarks>
public sealed partial class Table : Result
{
    private const int PreviewRows = 10;

    private readonly string[] names;
    private readonly Column[] columns;
    private readonly string[] notes;
    private readonly RowOrigin origin;

    /// <summary>An empty table, to which <c>With</c> adds columns.</summary>
    public Table()
        : this([], [], [])
    {
    }

    internal Table(string[] names, Column[] columns, string[] notes, RowOrigin origin = default)
    {
        this.names = names;
        this.columns = columns;
        this.notes = notes;
        this.origin = origin;
    }

    /// <summary>The names of the columns, in order.</summary>
    public IReadOnlyList<string> ColumnNames => names.AsReadOnly();

    /// <summary>The number of rows.</summary>
    public int RowCount => columns.Length == 0 ? 0 : columns[0].Count;

    /// <summary>What was skipped or inferred in making the table, such as title rows, the encoding or a decimal comma.</summary>
    /// <remarks>A guess is also a warning of every fit that uses a column which it touches.</remarks>
    public IReadOnlyList<string> Notes => notes.AsReadOnly();

    /// <summary>The warnings that the columns carry, from reading and preparing them. A fit has those of the columns it uses.</summary>
    public IReadOnlyList<Caution> Cautions => [.. columns.SelectMany(column => column.Guesses).Distinct()];

    /// <summary>Reads a CSV, TSV, xlsx or xls file, even one that Excel has open. The content, not the name, decides the format.</summary>
    /// <remarks>The file may be packed with gzip, or be the one table in a zip archive.</remarks>
    /// <param name="path">The file.</param>
    /// <param name="options">Settles what the file leaves ambiguous. By default everything is detected.</param>
    /// <exception cref="BilateralDataException">The file is empty, malformed or too large.</exception>
    /// <exception cref="IOException">The file cannot be opened.</exception>
    public static Table Read(string path, ReadOptions? options = null)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(path);
        using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        return Read(stream, options);
    }

    /// <summary>Reads CSV, TSV, xlsx or xls from the rest of a stream, and leaves it open.</summary>
    /// <param name="stream">The content. It need not be seekable.</param>
    /// <param name="options">Settles what the content leaves ambiguous. By default everything is detected.</param>
    /// <exception cref="BilateralDataException">The content is empty, malformed or too large.</exception>
    public static Table Read(Stream stream, ReadOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(stream);
        return FileSource.Read(stream, options ?? new());
    }

    /// <summary>Reads the rest of a stream without blocking, as ASP.NET Core requires of a request's body, and leaves it open.</summary>
    /// <param name="stream">The content, as for <see cref="Read(Stream, ReadOptions?)"/>.</param>
    /// <param name="options">Settles what the content leaves ambiguous. By default everything is detected.</param>
    /// <param name="cancellationToken">Stops the wait for the content.</param>
    /// <exception cref="BilateralDataException">The content is empty, malformed or too large.</exception>
    public static Task<Table> ReadAsync(Stream stream, ReadOptions? options = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(stream);
        return FileSource.ReadAsync(stream, options ?? new(), cancellationToken);
    }

    /// <summary>
    /// A row for each object, with a column for each public property or field of a simple type, or each key of a dictionary.
    /// </summary>
    /// <typeparam name="T">A class, record, struct, anonymous type or dictionary with string keys, or a query's rows.</typeparam>
    /// <exception cref="BilateralDataException">An object is null, or the type has no usable member.</exception>
    public static Table From<[DynamicallyAccessedMembers(ObjectSource.Members)] T>(IEnumerable<T> rows)
    {
        ArgumentNullException.ThrowIfNull(rows);
        return ObjectSource.Read(rows);
    }

    /// <summary>As <see cref="From{T}"/>, for objects that arrive asynchronously, such as those of an Entity Framework query.</summary>
    /// <exception cref="BilateralDataException">An object is null, or the type has no usable member.</exception>
    public static Task<Table> FromAsync<[DynamicallyAccessedMembers(ObjectSource.Members)] T>(
        IAsyncEnumerable<T> rows, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(rows);
        return ObjectSource.ReadAsync(rows, cancellationToken);
    }

    /// <summary>The remaining rows of a query, which is left open. Text columns that hold only numbers are read as numbers.</summary>
    public static Table From(IDataReader reader)
    {
        ArgumentNullException.ThrowIfNull(reader);
        return ObjectSource.Read(reader);
    }

    /// <summary>The rows of a <see cref="DataTable"/>. Text columns that hold only numbers are read as numbers.</summary>
    public static Table From(DataTable table)
    {
        ArgumentNullException.ThrowIfNull(table);
        using DataTableReader reader = table.CreateDataReader();
        return ObjectSource.Read(reader);
    }

    /// <summary>Adds a copy of the values as a column, or replaces the column of that name.</summary>
    /// <exception cref="BilateralDataException">There is not one value for each row.</exception>
    public Table With(string name, IEnumerable<double> values) => With(name, new Column(Copy(values)));

    /// <inheritdoc cref="With(string, IEnumerable{double})"/>
    public Table With(string name, IEnumerable<double?> values) => With<double?>(name, values);

    /// <inheritdoc cref="With(string, IEnumerable{double})"/>
    public Table With(string name, IEnumerable<string?> values) => With(name, Column.OfText(Copy(values)));

    /// <inheritdoc cref="With(string, IEnumerable{double})"/>
    /// <typeparam name="T">Any number, bool, char, enum, date or Guid, nullable or not. Bools and enums become text.</typeparam>
    public Table With<T>(string name, IEnumerable<T> values) => With(name, CellValues.ColumnOf(name, Copy(values)));

    /// <summary>Adds or replaces a column computed from each row. It is missing wherever the function reads a missing value.</summary>
    /// <example><c>table.With("impaired", row => row["acuity"] &lt; 70)</c></example>
    public Table With(string name, Func<TableRow, bool?> value) => Derive(name, value);

    /// <inheritdoc cref="With(string, Func{TableRow, bool?})"/>
    public Table With(string name, Func<TableRow, double?> value) => Derive(name, value);

    /// <inheritdoc cref="With(string, Func{TableRow, bool?})"/>
    public Table With(string name, Func<TableRow, string?> value) => Derive(name, value);

    /// <summary>
    /// Makes a column a factor whose levels have this order in formulas, groups, trends, tables and plots. The first is the reference.
    /// </summary>
    /// <param name="column">The column, of text or numbers. Missing values stay missing.</param>
    /// <param name="levels">All of its values. An analysis warns of a level that none of its rows has.</param>
    /// <exception cref="BilateralDataException">There is no such column, or it has a value that is not listed.</exception>
    /// <exception cref="ArgumentException">A level is empty or repeated.</exception>
    public Table WithLevels(string column, IEnumerable<string> levels) => With(column, LevelOrder.Apply(this, column, levels));

    /// <inheritdoc cref="WithLevels(string, IEnumerable{string})"/>
    public Table WithLevels(string column, IEnumerable<double> levels) => WithLevels(column, Copy(levels).Select(NumberText.Exact));

    /// <summary>Gives a column a label for tables and plots, such as "Age (years)". Formulas still use its name.</summary>
    /// <exception cref="BilateralDataException">There is no such column.</exception>
    public Table WithLabel(string column, string label)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(label);
        return With(column, Find(column).WithLabel(label));
    }

    /// <summary>
    /// Keeps the rows that pass a test. Rows where it reads a missing value are dropped, and counted in <see cref="Notes"/>.
    /// </summary>
    public Table Where(Func<TableRow, bool> test)
    {
        bool[] keep = TableRow.Map(this, test, out int undecided, out Caution[] guesses);
        return Filter(Arrays.Where(RowCount, row => keep[row]), guesses)
            .Noting(undecided == 0 ? null : $"A filter dropped {Messages.Count(undecided, "row")} in which it read a missing value.");
    }

    /// <summary>A copy of a column as numbers, with NaN where it is missing. False and true are 0 and 1.</summary>
    /// <exception cref="BilateralDataException">There is no such column, or it holds other text.</exception>
    public double[] Numbers(string column) => [.. ColumnChecks.NumbersOf(this, column)];

    /// <summary>A copy of a column as text, with null where it is missing. Numbers from a file keep their spelling.</summary>
    /// <exception cref="BilateralDataException">There is no such column.</exception>
    public string?[] Text(string column) => Arrays.Make(RowCount, Find(column).Text);

    /// <summary>The size of the table, its first ten rows and its notes.</summary>
    public override Report ToReport() => Show(Math.Min(RowCount, PreviewRows));

    internal bool IsFromFile => origin.Lines is not null;

    internal bool IsFiltered => origin.IsFiltered;

    internal bool Has(string name) => IndexOf(name) >= 0;

    /// <summary>The column of that name, or an error that suggests the nearest.</summary>
    internal Column Find(string name) => columns[PlaceOf(name)];

    internal string LabelOf(string name) => Find(name).Label ?? name;

    /// <summary>Adds or replaces a column without copying it.</summary>
    internal Table With(string name, Column column)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        if (columns.Length > 0 && column.Count != RowCount)
        {
            throw new BilateralDataException(
                $"Column '{name}' has {Messages.Count(column.Count, "value")}, but the table has {Messages.Count(RowCount, "row")}. "
                + "Give one value for each row, with null or NaN where it is missing.");
        }

        int index = IndexOf(name);
        return index < 0
            ? new([.. names, CellText.Name(name)], [.. columns, column], notes, origin)
            : new(names, [.. columns[..index], column, .. columns[(index + 1)..]], notes, origin);
    }

    /// <summary>The given rows, which may repeat. They keep their original numbers.</summary>
    internal Table Take(int[] rows) => new(names, Array.ConvertAll(columns, column => column.Take(rows)), notes, origin.Take(rows));

    /// <summary>A row's number, from 1, before any filter.</summary>
    internal int RowNumber(int row) => origin.Number(row);

    /// <summary>"row 5", with its line in the file if it came from one.</summary>
    internal string Place(int row) => origin.Place(row);

    internal IEnumerable<string?> RowText(int row) => columns.Select(column => column.Text(row));

    /// <summary>Some columns of a row, to set beside a result. A code such as 007 keeps its spelling.</summary>
    internal Cell[] CellsOf(int row, string[]? chosen = null) => Array.ConvertAll(
        chosen is null ? columns : Array.ConvertAll(chosen, Find),
        column => column.HasSpelling && column.Text(row) is ['0', >= '0' and <= '9', ..] code ? code : CellAt(column, row));

    internal override PlainTable ToPlain() => new(names, Enumerable.Range(0, RowCount).Select(row => CellsOf(row)), notes);

    private protected override Report ToExport() => Show(RowCount);

    // Long ids have more digits than a double holds.
    private static Cell CellAt(Column column, int row) =>
        column.Numbers is { } numbers && !(column.HasSpelling && Math.Abs(numbers[row]) >= NumberText.LeastRounded)
            ? numbers[row]
            : column.Text(row);

    private static T[] Copy<T>(IEnumerable<T> values)
    {
        ArgumentNullException.ThrowIfNull(values);
        return values.ToArray();
    }

    private Table Derive<T>(string name, Func<TableRow, T> value) =>
        With(name, CellValues.ColumnOf(name, TableRow.Map(this, value, out _, out Caution[] guesses)).WithGuesses(guesses));

    private int IndexOf(string name)
    {
        ArgumentNullException.ThrowIfNull(name);
        int found = IndexOf(name, StringComparison.Ordinal);
        return found >= 0 ? found : IndexOf(CellText.Name(name), StringComparison.OrdinalIgnoreCase);
    }

    private int IndexOf(string name, StringComparison comparison)
    {
        int found = -1;
        for (int i = 0; i < names.Length; i++)
        {
            if (names[i].Equals(name, comparison))
            {
                found = found < 0 ? i : throw new BilateralDataException(
                    Invariant($"The name '{name}' matches both column {found + 1} ('{names[found]}') and column {i + 1} ('{names[i]}'). ")
                    + "Rename one of them.");
            }
        }

        return found;
    }

    private BilateralDataException Unknown(string name)
    {
        if (origin.Skipped?.FirstOrDefault(member => member.Name.Equals(name.Trim(), StringComparison.OrdinalIgnoreCase))
            is ({ } own, var type))
        {
            return new($"The rows have '{own}', but it is of type {type}, so it did not become a column. {CellValues.Remedy}");
        }

        string nearest = Messages.Nearest(name, names);
        string hint = nearest.Length == 0 && IsFromFile
            ? " If these are not the file's column names, set HeaderRow, Delimiter, Encoding or Sheet in ReadOptions."
            : "";
        return new($"There is no column {Messages.Quote(name)}.{nearest} The columns are: {Messages.List(names)}.{hint}");
    }

    private Report Show(int rows) => new Report("Table")
        .Fact("Rows", RowCount)
        .Fact("Columns", names.Length)
        .Table(
            rows < RowCount ? Invariant($"First {rows} rows") : "",
            names,
            Enumerable.Range(0, rows).Select(row => CellsOf(row)))
        .Note(notes);
}
