using System.Data;
using System.Diagnostics.CodeAnalysis;
using System.Reflection;

namespace BilateralModels.Data;

/// <summary>Makes tables from objects and query results.</summary>
internal static class ObjectSource
{
    public const DynamicallyAccessedMemberTypes Members =
        DynamicallyAccessedMemberTypes.PublicProperties | DynamicallyAccessedMemberTypes.PublicFields;

    private const BindingFlags Flags = BindingFlags.Public | BindingFlags.Instance;
    private const string Task = "Making the table", Remedy = "Select only the rows and columns that you need";

    public static Table Read<[DynamicallyAccessedMembers(Members)] T>(IEnumerable<T> source) =>
        MemoryLimit.Guard(() => ReadObjects<T>([.. source.Select((row, i) => Captured(row, i))]), Task, Remedy);

    public static async Task<Table> ReadAsync<[DynamicallyAccessedMembers(Members)] T>(
        IAsyncEnumerable<T> source, CancellationToken cancellationToken)
    {
        List<object> rows = [];
        await foreach (T row in source.WithCancellation(cancellationToken).ConfigureAwait(false))
        {
            cancellationToken.ThrowIfCancellationRequested();
            rows.Add(Captured(row, rows.Count));
        }

        return MemoryLimit.Guard(() => ReadObjects<T>([.. rows]), Task, Remedy);
    }

    public static Table Read(IDataReader reader) => MemoryLimit.Guard(() => ReadQuery(reader), Task, Remedy);

    private static Table ReadObjects<[DynamicallyAccessedMembers(Members)] T>(object[] rows)
    {
        if (rows.Length > 0 && Array.TrueForAll(rows, row => row is IDictionary or IEnumerable<KeyValuePair<string, object?>>))
        {
            Dictionary<string, object?>[] maps = Array.ConvertAll(rows, Entries);
            return Assemble(
                maps.SelectMany(map => map.Keys).Distinct()
                    .Select(key => (key, Array.ConvertAll(maps, map => map.GetValueOrDefault(key)))),
                parseText: rows[0] is QueryRow);
        }

        if (typeof(T).IsAssignableTo(typeof(DataRow)) || typeof(T) == typeof(DataRowView) || typeof(T).IsAssignableTo(typeof(IDataRecord)))
        {
            throw new BilateralDataException("There are no rows, so their columns are unknown. Check the query and any filter.");
        }

        Table table = Assemble(
            Properties(typeof(T)).Select(property => (property.Name, ValuesOf(property, rows)))
                .Concat(typeof(T).GetFields(Flags).Select(field => (field.Name, Array.ConvertAll(rows, field.GetValue)))),
            parseText: false);
        return table.ColumnNames.Count > 0 ? table : throw new BilateralDataException(
            $"The type {CellValues.NameOf(typeof(T))} has no public property or field that holds numbers or text. "
            + (table.Notes is [var skipped] ? $"{skipped} {CellValues.Remedy}"
                : "Select the values into a record or anonymous type, or use Cast<T>() to name the objects' real type."));
    }

    // An interface does not list what it inherits, as a class does. Of two properties with one name, the first hides the other.
    [UnconditionalSuppressMessage("Trimming", "IL2070", Justification = "A property that was trimmed away is no column, and says so.")]
    private static IEnumerable<PropertyInfo> Properties([DynamicallyAccessedMembers(Members)] Type type) => type.GetProperties(Flags)
        .Concat(type.IsInterface ? type.GetInterfaces().SelectMany(inherited => inherited.GetProperties(Flags)) : [])
        .Where(property => property.GetMethod is { IsPublic: true } && property.GetIndexParameters().Length == 0)
        .Where(property => !property.PropertyType.IsByRefLike)
        .DistinctBy(property => property.Name);

    private static object?[] ValuesOf(PropertyInfo property, object[] rows) => Arrays.Make(rows.Length, row =>
    {
        try
        {
            return property.GetValue(rows[row]);
        }
        catch (TargetInvocationException error) when (error.InnerException is { } cause)
        {
            throw new BilateralDataException(
                Invariant($"The property '{property.Name}' fails for row {row + 1} ({cause.Message}). ")
                + "Select only the members that you need into an anonymous type.",
                cause);
        }
    });

    private static Table ReadQuery(IDataReader reader)
    {
        List<object?>[] values = Arrays.Make(reader.FieldCount, _ => new List<object?>());
        string[] names = Arrays.Make(reader.FieldCount, reader.GetName);
        while (reader.Read())
        {
            for (int j = 0; j < values.Length; j++)
            {
                values[j].Add(reader.IsDBNull(j) ? null : reader.GetValue(j));
            }
        }

        return Assemble(names.Select((name, j) => (name, values[j].ToArray())), parseText: true);
    }

    // A query's row is copied at once, since a reader that stands for each row in turn moves on.
    private static object Captured(object? row, int index) => row switch
    {
        null => throw new BilateralDataException(Invariant($"The object for row {index + 1} is null. Filter the nulls out first.")),
        DataRow { RowState: DataRowState.Deleted } => throw new BilateralDataException(
            Invariant($"The DataRow for row {index + 1} is deleted. Call AcceptChanges first, or pass the DataTable itself.")),
        DataRow data => new QueryRow(data.Table.Columns.Count, j => data.Table.Columns[j].ColumnName, j => data[j]),
        DataRowView view => new QueryRow(view.Row.Table.Columns.Count, j => view.Row.Table.Columns[j].ColumnName, j => view[j]),
        IDataRecord record => new QueryRow(record.FieldCount, record.GetName, record.GetValue),
        _ => row,
    };

    private static Dictionary<string, object?> Entries(object row) => row switch
    {
        QueryRow own => own,
        IDictionary map => map.Keys.Cast<object>().ToDictionary(key => CellValues.TextOf(key) ?? "", key => map[key]),
        _ => new((IEnumerable<KeyValuePair<string, object?>>)row),
    };

    private static Table Assemble(IEnumerable<(string Name, object?[] Values)> members, bool parseText)
    {
        List<string> names = [];
        List<(string Name, string Type)> skipped = [];
        List<Column> columns = [];
        var notes = new ReadNotes();
        foreach ((string name, object?[] values) in members)
        {
            if (CellValues.TryColumn(values) is not { } column)
            {
                skipped.Add((name, CellValues.Unsupported(values)));
                continue;
            }

            names.Add(TableBuilder.NameOf(name, columns.Count));
            bool text = parseText && column is { Numbers: null, DeclaredOrder: null };
            columns.Add(text ? Parsed(column, columns.Count, notes) : column);
        }

        if (skipped.Count > 0)
        {
            notes.Add("Skipped what no column can hold: "
                + $"{string.Join(", ", skipped.Select(member => $"{Messages.Quote(member.Name)} of type {member.Type}"))}.");
        }

        return notes.ToTable([.. names], [.. columns], new() { Skipped = [.. skipped] });
    }

    // A query's text is read as that of a comma-separated file would be, but no option can answer a question about it.
    private static Column Parsed(Column text, int index, ReadNotes notes)
    {
        var raw = new RawColumn(text.Factor, MissingCodes.None);
        Column column = raw.ToColumn(DecimalMarks.Decide(raw.Marks, Marks.None, ','));
        if (column.Numbers is not null && text.Factor.Labels.Length > 0)
        {
            notes.Guess(index, Caution.Of("text-as-numbers", "The text in"), " was read as numbers, with a decimal "
                + $"{(raw.Marks.HasFlag(Marks.Comma) ? "comma" : "point")}. Use factor() if they are categories.");
        }

        return column;
    }

    private sealed class QueryRow : Dictionary<string, object?>
    {
        public QueryRow(int count, Func<int, string> name, Func<int, object?> value)
            : base(count)
        {
            for (int j = 0; j < count; j++)
            {
                if (!TryAdd(TableBuilder.NameOf(name(j), j), value(j)))
                {
                    throw new BilateralDataException($"The rows have two columns named '{name(j)}'. Rename one of them in the query.");
                }
            }
        }
    }
}
