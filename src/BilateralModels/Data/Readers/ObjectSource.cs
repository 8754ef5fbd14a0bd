using System.Collections;
using System.Data;
using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Reflection;
using BilateralModels.Reporting;

namespace BilateralModels.Data;

/// <summary>Makes tables from objects and query results.</summary>
internal static class ObjectSource
{
    public const DynamicallyAccessedMemberTypes Members =
        DynamicallyAccessedMemberTypes.PublicProperties | DynamicallyAccessedMemberTypes.PublicFields;

    public static Table Read<[DynamicallyAccessedMembers(Members)] T>(IEnumerable<T> source)
    {
        object[] rows = [.. source.Select((row, i) => (object?)row ?? throw new BilateralDataException(
            Invariant($"The object for row {i + 1} is null. Filter the nulls out first.")))];
        if (rows.Length > 0 && Array.TrueForAll(rows, row => row is IDictionary or IEnumerable<KeyValuePair<string, object?>>))
        {
            Dictionary<string, object?>[] maps = Array.ConvertAll(rows, Entries);
            return Assemble(
                maps.SelectMany(map => map.Keys).Distinct()
                    .Select(key => (key, Array.ConvertAll(maps, map => map.GetValueOrDefault(key)))));
        }

        const BindingFlags Flags = BindingFlags.Public | BindingFlags.Instance;
        Table table = Assemble(
            typeof(T).GetProperties(Flags)
                .Where(property => property.GetMethod is { IsPublic: true } && property.GetIndexParameters().Length == 0)
                .Where(property => !property.PropertyType.IsByRefLike)
                .Select(property => (property.Name, Array.ConvertAll(rows, property.GetValue)))
                .Concat(typeof(T).GetFields(Flags).Select(field => (field.Name, Array.ConvertAll(rows, field.GetValue)))));
        return table.ColumnNames.Count > 0 ? table : throw new BilateralDataException(
            $"The type {typeof(T).Name} has no public property or field that holds numbers or text. "
            + "Select the values into a record or anonymous type, or use Cast<T>() to name the objects' real type.");
    }

    public static Table Read(IDataReader reader)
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

    public static Column ColumnOf<T>(string name, T[] values) => values switch
    {
        _ when typeof(T) == typeof(int) => new(Array.ConvertAll((int[])(object)values, value => (double)value)),
        _ => TryColumn(Array.ConvertAll(values, value => (object?)value)) ?? throw new BilateralDataException(
            $"Column '{name}' is of type {typeof(T).Name}. A column holds numbers, text, bools, enums or dates: convert the values first."),
    };

    /// <summary>A value as a clean file would spell it, or null if it is missing or not a simple value.</summary>
    public static string? TextOf(object? value) => value switch
    {
        string text => text,
        bool flag => flag ? "true" : "false",
        char letter => letter.ToString(),
        DateTime time =>
            time.ToString(time.TimeOfDay == default ? "yyyy-MM-dd" : "yyyy-MM-ddTHH:mm:ss.FFFFFFF", CultureInfo.InvariantCulture),
        DateOnly or DateTimeOffset => ((IFormattable)value).ToString("O", CultureInfo.InvariantCulture),
        IFormattable other => other.ToString(null, CultureInfo.InvariantCulture),
        _ => null,
    };

    private static Dictionary<string, object?> Entries(object row) => row is IDictionary map
        ? map.Keys.Cast<object>().ToDictionary(key => TextOf(key) ?? "", key => map[key])
        : new((IEnumerable<KeyValuePair<string, object?>>)row);

    private static Table Assemble(IEnumerable<(string Name, object?[] Values)> members, bool parseText = false)
    {
        List<string> names = [], skipped = [], notes = [];
        List<Column> columns = [];
        foreach ((string name, object?[] values) in members)
        {
            if (TryColumn(values) is not { } column)
            {
                skipped.Add(name);
                continue;
            }

            names.Add(TableBuilder.NameOf(name, columns.Count));
            columns.Add(parseText && column.Numbers is null ? TableBuilder.Parse(names[^1], column, notes) : column);
        }

        if (skipped.Count > 0)
        {
            notes.Add($"Skipped what is neither a number nor text: {Spelling.List(skipped)}.");
        }

        return new([.. names], [.. columns], [.. notes]);
    }

    private static Column? TryColumn(object?[] values)
    {
        var numbers = new double[values.Length];
        bool numeric = true, rounded = false;
        for (int i = 0; i < values.Length; i++)
        {
            switch (values[i])
            {
                case null or DBNull:
                    numbers[i] = double.NaN;
                    break;
                case double or int or uint or short or ushort or byte or sbyte:
                    numbers[i] = Convert.ToDouble(values[i], CultureInfo.InvariantCulture);
                    break;

                // Through text, 0.1f is 0.1 and a decimal is rounded once.
                case float or Half or long or ulong or decimal or Int128 or UInt128 or System.Numerics.BigInteger:
                    numbers[i] = NumberText.Parse(TextOf(values[i])!);
                    rounded |= Math.Abs(numbers[i]) >= 1e15;
                    break;
                case string or bool or char or IFormattable:
                    numeric = false;
                    break;
                default:
                    return null;
            }
        }

        return numeric ? new Column(numbers, rounded ? row => TextOf(values[row]) : null) : Column.OfText(Array.ConvertAll(values, TextOf));
    }
}
