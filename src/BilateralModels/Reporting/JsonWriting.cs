namespace BilateralModels.Reporting;

/// <summary>Writes the JSON of reports and saved models, with a line for each row of numbers. A null is left out.</summary>
internal static class JsonWriting
{
    public static void WriteReal(this Utf8JsonWriter json, string name, double value)
    {
        json.WritePropertyName(name);
        json.WriteRawValue(Spell(value));
    }

    public static void WriteText(this Utf8JsonWriter json, string name, string? text)
    {
        if (text is not null)
        {
            json.WriteString(name, text);
        }
    }

    public static void WriteVector(this Utf8JsonWriter json, string name, IEnumerable<double>? values)
    {
        if (values is not null)
        {
            json.WritePropertyName(name);
            json.WriteRawValue(Spell(values));
        }
    }

    public static void WriteRows(this Utf8JsonWriter json, string name, IEnumerable<double[]>? rows) => json.WriteList(
        name, rows, row => json.WriteRawValue($"\n{new string(' ', json.Options.IndentSize * json.CurrentDepth)}{Spell(row)}"));

    public static void WriteTexts(this Utf8JsonWriter json, string name, IEnumerable<string>? texts) =>
        json.WriteList(name, texts, json.WriteStringValue);

    public static void WriteObject<T>(this Utf8JsonWriter json, string name, T? item, Action<T> fields)
        where T : class
    {
        if (item is not null)
        {
            json.WriteStartObject(name);
            fields(item);
            json.WriteEndObject();
        }
    }

    public static void WriteObjects<T>(this Utf8JsonWriter json, string name, IEnumerable<T>? items, Action<T> fields) =>
        json.WriteList(name, items, item =>
        {
            json.WriteStartObject();
            fields(item);
            json.WriteEndObject();
        });

    public static void WriteList<T>(this Utf8JsonWriter json, string name, IEnumerable<T>? items, Action<T> write)
    {
        if (items is null)
        {
            return;
        }

        json.WriteStartArray(name);
        foreach (T item in items)
        {
            write(item);
        }

        json.WriteEndArray();
    }

    private static string Spell(IEnumerable<double> values) => $"[{string.Join(", ", values.Select(Spell))}]";

    private static string Spell(double value) =>
        double.IsFinite(value) ? value.ToString(CultureInfo.InvariantCulture) : Invariant($"\"{value}\"");
}
