using System.Data.SqlTypes;
using System.Diagnostics.CodeAnalysis;
using System.Reflection;

namespace BilateralModels.Data;

/// <summary>Turns the values that code, queries and workbooks hold into cells and columns.</summary>
internal static class CellValues
{
    public const string Remedy = "A column holds numbers, text, bools, enums or dates: convert it to one of those first.";

    public static Column ColumnOf<T>(string name, T[] values) => values switch
    {
        _ when typeof(T) == typeof(int) => new(Array.ConvertAll((int[])(object)values, value => (double)value)),
        _ when typeof(T) == typeof(double?) => new(Array.ConvertAll((double?[])(object)values, value => value ?? double.NaN)),
        _ when typeof(T) == typeof(string) => Column.OfText((string?[])(object)values),
        _ => TryColumn(Array.ConvertAll(values, value => (object?)value))
            ?? throw new BilateralDataException($"Column '{name}' is of type {Unsupported(values.Cast<object?>())}. {Remedy}"),
    };

    /// <summary>The type of the first value that no column can hold.</summary>
    public static string Unsupported(IEnumerable<object?> values) => NameOf(values.First(value => TryColumn([value]) is null)!.GetType());

    /// <summary>A type as C# writes it, such as List&lt;Double&gt;.</summary>
    public static string NameOf(Type type) => !type.IsGenericType ? type.Name
        : type.Name.Contains("AnonymousType", StringComparison.Ordinal) ? "anonymous"
        : $"{type.Name.Split('`')[0]}<{string.Join(", ", type.GenericTypeArguments.Select(NameOf))}>";

    /// <summary>A value as a clean file would spell it, or null if it is missing or not a simple value.</summary>
    public static string? TextOf(object? value) => value switch
    {
        string text => text,
        bool flag => flag ? "true" : "false",
        char letter => letter.ToString(),
        SqlDecimal number => number.ToString(),
        DateTime time =>
            time.ToString(time.TimeOfDay == default ? "yyyy-MM-dd" : "yyyy-MM-ddTHH:mm:ss.FFFFFFF", CultureInfo.InvariantCulture),
        DateOnly or DateTimeOffset => ((IFormattable)value).ToString("O", CultureInfo.InvariantCulture),
        IFormattable other => other.ToString(null, CultureInfo.InvariantCulture),
        _ => null,
    };

    /// <summary>A column that takes over the values, or null if one of them is not a simple value.</summary>
    public static Column? TryColumn(object?[] values)
    {
        var numbers = new double[values.Length];
        bool numeric = true;
        bool rounded = false;
        for (int i = 0; i < values.Length; i++)
        {
            switch (values[i] = Unwrapped(values[i]))
            {
                case null:
                    numbers[i] = double.NaN;
                    break;
                case double or int or uint or short or ushort or byte or sbyte:
                    numbers[i] = Convert.ToDouble(values[i], CultureInfo.InvariantCulture);
                    break;

                // Through text, 0.1f is 0.1 and a decimal is rounded once.
                case float or Half or long or ulong or decimal or SqlDecimal or Int128 or UInt128 or System.Numerics.BigInteger:
                    numbers[i] = NumberText.Parse(TextOf(values[i])!);
                    rounded |= Math.Abs(numbers[i]) >= NumberText.LeastRounded;
                    break;
                case string or bool or char or IFormattable:
                    numeric = false;
                    break;
                default:
                    return null;
            }
        }

        return numeric
            ? new Column(numbers, rounded ? row => TextOf(values[row]) : null)
            : Column.OfText(Array.ConvertAll(values, TextOf), DeclaredOrder(values));
    }

    private static object? Unwrapped(object? value) => value switch
    {
        DBNull or INullable { IsNull: true } => null,
        not INullable => value,
        SqlBoolean sql => sql.Value,
        SqlByte sql => sql.Value,
        SqlInt16 sql => sql.Value,
        SqlInt32 sql => sql.Value,
        SqlInt64 sql => sql.Value,
        SqlSingle sql => sql.Value,
        SqlDouble sql => sql.Value,
        SqlMoney sql => sql.Value,
        SqlDateTime sql => sql.Value,
        SqlGuid sql => sql.Value,
        SqlString sql => sql.Value,
        SqlChars sql => new string(sql.Value),
        _ => value,
    };

    // Enum.GetNames sorts by value, with negative values last.
    [UnconditionalSuppressMessage("Trimming", "IL2075", Justification = "Trimming keeps every field of an enum.")]
    private static string[]? DeclaredOrder(object?[] values) =>
        Array.Find(values, value => value is not null)?.GetType() is { IsEnum: true } type
        && Array.TrueForAll(values, value => value is null || (value.GetType() == type && Enum.IsDefined(type, value)))
            ? Array.ConvertAll(type.GetFields(BindingFlags.Public | BindingFlags.Static), field => field.Name)
            : null;
}
