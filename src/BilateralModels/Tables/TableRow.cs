namespace BilateralModels.Data;

/// <summary>One row, as a filter or a derived column sees it. It is valid only during that call.</summary>
/// <remarks>
/// Reading a missing value makes the whole result missing, so a comparison is never silently false. Test
/// <see cref="IsMissing"/> first to handle the case yourself.
/// </remarks>
public sealed class TableRow
{
    private readonly Table table;
    private readonly Dictionary<string, Column> columns = [];
    private readonly Dictionary<string, double[]> numbers = [];
    private int row;
    private bool readMissing;

    private TableRow(Table table) => this.table = table;

    /// <summary>The number in a column. False and true are 0 and 1.</summary>
    /// <exception cref="BilateralDataException">There is no such column, or it holds other text.</exception>
    public double this[string column]
    {
        get
        {
            if (!numbers.TryGetValue(column, out double[]? values))
            {
                numbers[column] = values = ColumnChecks.NumbersOf(table, column);
            }

            readMissing |= double.IsNaN(values[row]);
            return values[row];
        }
    }

    /// <summary>The text in a column, without padding. It is empty where the value is missing.</summary>
    /// <exception cref="BilateralDataException">There is no such column.</exception>
    public string Text(string column)
    {
        string? text = Find(column).Text(row);
        readMissing |= text is null;
        return text ?? "";
    }

    /// <summary>Whether a column has no value in this row. Asking does not make the result missing.</summary>
    /// <exception cref="BilateralDataException">There is no such column.</exception>
    public bool IsMissing(string column) => Find(column).IsMissing(row);

    /// <summary>Applies a function to every row, leaving the default where it read a missing value.</summary>
    internal static T?[] Map<T>(Table table, Func<TableRow, T> value, out int missing) => Map(table, value, out missing, out _);

    /// <summary>The same, with the guesses that touch the columns which the function read, and so its results.</summary>
    internal static T?[] Map<T>(Table table, Func<TableRow, T> value, out int missing, out Caution[] guesses)
    {
        ArgumentNullException.ThrowIfNull(value);
        var cursor = new TableRow(table);
        var results = new T?[table.RowCount];
        missing = 0;
        for (int i = 0; i < results.Length; i++)
        {
            cursor.row = i;
            cursor.readMissing = false;
            try
            {
                T result = value(cursor);
                results[i] = cursor.readMissing ? default : result;
            }
            catch (Exception e) when (cursor.readMissing && e is FormatException or ArgumentException or IndexOutOfRangeException)
            {
                // Parsing or slicing the stand-in for a missing value fails, and the result is missing anyway.
            }

            missing += cursor.readMissing ? 1 : 0;
        }

        guesses = [.. SuspectValues.InKeys(table, cursor.columns.Keys), .. SuspectValues.Guesses(table, cursor.numbers.Keys)];
        return results;
    }

    private Column Find(string name) => columns.TryGetValue(name, out Column? column) ? column : columns[name] = table.Find(name);
}
