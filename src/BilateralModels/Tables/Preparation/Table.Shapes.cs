namespace BilateralModels.Data;

// The verbs that combine, reshape and write tables.
public sealed partial class Table
{
    /// <summary>The rows of several tables, one after another, with their columns matched by name.</summary>
    /// <remarks>A column that a table lacks is missing in its rows, with a warning. Rows are numbered afresh.</remarks>
    /// <exception cref="ArgumentException">There are no tables.</exception>
    public static Table Stack(params Table[] tables) => Stacking.Stack(Listed(tables, nameof(tables)));

    /// <summary>Adds the columns of another table to the rows with the same key. Every row stays, once and in order.</summary>
    /// <remarks>
    /// Keys match as ids do, by their text. Rows without a match get missing values, and a warning that names them, as do keys that
    /// differ only as 007 and 7 do. A missing key matches nothing.
    /// </remarks>
    /// <param name="other">A table with at most one row for each key.</param>
    /// <param name="on">The key's columns, which have the same names in both tables.</param>
    /// <exception cref="BilateralDataException">
    /// The other table repeats a key, no row has a match, or another column is in both tables with different values.
    /// </exception>
    public Table Join(Table other, params string[] on)
    {
        ArgumentNullException.ThrowIfNull(other);
        return Joining.Join(this, other, Listed(on, nameof(on)));
    }

    /// <summary>Turns each row into a row for each of some columns, which become one. The other columns are repeated.</summary>
    /// <param name="key">
    /// The new column that says which of them a row is from. It holds their names, without <paramref name="value"/> if they all start or
    /// end with that: <c>od</c> and <c>os</c> for <c>iop_od</c> and <c>iop_os</c>. It holds numbers if those are.
    /// </param>
    /// <param name="value">The new column for their values.</param>
    /// <param name="columns">The columns, in the order that the key's levels will have.</param>
    /// <exception cref="BilateralDataException">There is no such column, or a new name is taken.</exception>
    public Table ToLong(string key, string value, IEnumerable<string> columns) => ToLong(key, [value], columns);

    /// <summary>The same for several measurements at once, such as iop and va from iop_od, iop_os, va_od and va_os.</summary>
    /// <param name="key">The new column that holds what is left of the columns' names, such as <c>od</c> and <c>os</c>.</param>
    /// <param name="values">The new columns. Each takes the columns whose names start or end with its own.</param>
    /// <param name="columns">The columns of all the measurements, in any order.</param>
    /// <exception cref="BilateralDataException">There is no such column, one belongs to no value, or a new name is taken.</exception>
    public Table ToLong(string key, IEnumerable<string> values, IEnumerable<string> columns) =>
        Lengthening.ToLong(this, key, Listed(values, nameof(values)), Listed(columns, nameof(columns)));

    /// <summary>Makes one row of those that agree in some columns, with a column such as <c>iop_od</c> for each level of a key.</summary>
    /// <param name="key">The column whose levels end the new names, such as the eye or the visit.</param>
    /// <param name="value">The column to spread.</param>
    /// <param name="by">The columns that identify a new row. Any other column must be constant within it, and is kept.</param>
    /// <exception cref="BilateralDataException">
    /// Two rows would fill one cell, a row lacks its key, another column is not constant, or a new name is taken.
    /// </exception>
    public Table ToWide(string key, string value, params string[] by) => ToWide(key, [value], by);

    /// <inheritdoc cref="ToWide(string, string, string[])"/>
    /// <param name="key">The column whose levels end the new names, such as the eye or the visit.</param>
    /// <param name="values">The columns to spread.</param>
    /// <param name="by">The columns that identify a new row. Any other column must be constant within it, and is kept.</param>
    public Table ToWide(string key, IEnumerable<string> values, params string[] by) =>
        Widening.ToWide(this, key, Listed(values, nameof(values)), Listed(by, nameof(by)));

    /// <summary>Sorts by numbers, dates, listed levels or else the alphabet. Missing values go last, and ties stay in order.</summary>
    /// <param name="columns">The column that decides first, and then those that break its ties.</param>
    /// <exception cref="BilateralDataException">There is no such column, or it holds dates or numbers whose order is in doubt.</exception>
    public Table OrderBy(params string[] columns) => Take(Sorting.Rows(this, Listed(columns, nameof(columns)), descending: false));

    /// <summary>As <see cref="OrderBy"/>, from the greatest value down. Missing values still go last.</summary>
    /// <inheritdoc cref="OrderBy"/>
    public Table OrderByDescending(params string[] columns) => Take(Sorting.Rows(this, Listed(columns, nameof(columns)), descending: true));

    /// <summary>Keeps only these columns, in this order.</summary>
    /// <exception cref="BilateralDataException">There is no such column.</exception>
    public Table Select(params string[] columns) => Keep(PlacesOf(Listed(columns, nameof(columns)), nameof(columns)));

    /// <summary>Keeps all but these columns.</summary>
    /// <exception cref="BilateralDataException">There is no such column, or none would be left.</exception>
    public Table Without(params string[] columns) =>
        PlacesOf(Listed(columns, nameof(columns)), nameof(columns)) is var dropped && dropped.Length < names.Length
            ? Keep([.. Enumerable.Range(0, names.Length).Except(dropped)])
            : throw new BilateralDataException($"Without {Messages.List(columns)} the table would have no columns. Keep at least one.");

    /// <summary>Gives a column another name. The warnings that it already has still use the old one.</summary>
    /// <exception cref="BilateralDataException">There is no such column, or another has the new name.</exception>
    public Table Rename(string column, string to)
    {
        int place = PlaceOf(column);
        Keep(Arrays.Where(names.Length, j => j != place)).RequireNew(to);
        return WithColumns([.. names[..place], CellText.Name(to), .. names[(place + 1)..]], columns);
    }

    /// <summary>A row for each group, in order, with its number of <c>rows</c> and columns such as <c>iop_mean</c>.</summary>
    /// <remarks>Rows that lack a value of <paramref name="by"/> are a group too. Missing values are left out, with a warning.</remarks>
    /// <param name="by">The columns that make the groups, or none for the whole table.</param>
    /// <param name="columns">The columns to summarise, or none for the counts of rows alone.</param>
    /// <param name="kinds">The summaries of each. By default the mean.</param>
    /// <exception cref="BilateralDataException">There is no such column, or its values do not have such a summary.</exception>
    public Table Summarize(IEnumerable<string> by, IEnumerable<string> columns, params SummaryKind[] kinds) =>
        Summaries.Summarize(this, Copy(by), Copy(columns), Copy(kinds));

    /// <summary>Writes a CSV file in UTF-8, with a decimal point, full precision and <c>NA</c> for a missing value.</summary>
    /// <remarks>
    /// Codes such as 007 keep their spelling, and text that a spreadsheet would run as a formula gets a leading apostrophe. The format has
    /// no place for labels, the order of levels or warnings.
    /// </remarks>
    /// <param name="path">The file, which is replaced if it exists.</param>
    /// <exception cref="IOException">The file cannot be written.</exception>
    public void WriteCsv(string path)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(path);
        using FileStream stream = File.Create(path);
        WriteCsv(stream);
    }

    /// <inheritdoc cref="WriteCsv(string)"/>
    /// <param name="stream">Takes the text, and is left open.</param>
    public void WriteCsv(Stream stream)
    {
        ArgumentNullException.ThrowIfNull(stream);
        CsvWriter.Write(this, stream);
    }

    private static T[] Listed<T>(IEnumerable<T> items, string argument) =>
        (items ?? throw new ArgumentNullException(argument)).ToArray() is [_, ..] all && !all.Any(item => item is null or "")
            ? all
            : throw new ArgumentException($"List at least one item in '{argument}', and none that is null or empty.", argument);
}
