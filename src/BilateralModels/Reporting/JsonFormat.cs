namespace BilateralModels.Reporting;

/// <summary>Renders a report as JSON, without reflection.</summary>
internal static class JsonFormat
{
    public static string Write(Report report)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(buffer, new JsonWriterOptions { Indented = true, NewLine = "\n" }))
        {
            json.WriteStartObject();
            json.WriteString("title", report.Title);
            json.WriteStartObject("facts");
            var used = new HashSet<string>();
            foreach ((string name, Cell value) in report.Facts)
            {
                // Parsers keep only one of two members with the same name.
                string key = name;
                for (int copy = 2; !used.Add(key); copy++)
                {
                    key = Invariant($"{name} ({copy})");
                }

                json.WritePropertyName(key);
                WriteCell(json, value);
            }

            json.WriteEndObject();
            json.WriteStartArray("tables");
            foreach (ReportTable table in report.Tables)
            {
                WriteTable(json, table);
            }

            json.WriteEndArray();
            WriteTexts(json, "warnings", report.Warnings);
            WriteTexts(json, "notes", report.Notes);
            json.WriteEndObject();
        }

        return Encoding.UTF8.GetString(buffer.WrittenSpan);
    }

    private static void WriteTable(Utf8JsonWriter json, ReportTable table)
    {
        json.WriteStartObject();
        json.WriteString("caption", table.Caption);
        WriteTexts(json, "columns", table.Headers);
        json.WriteStartArray("rows");
        foreach (Cell[] row in table.Rows)
        {
            json.WriteStartArray();
            Array.ForEach(row, cell => WriteCell(json, cell));
            json.WriteEndArray();
        }

        json.WriteEndArray();
        json.WriteEndObject();
    }

    private static void WriteTexts(Utf8JsonWriter json, string name, IEnumerable<string> texts)
    {
        json.WriteStartArray(name);
        foreach (string text in texts)
        {
            json.WriteStringValue(text);
        }

        json.WriteEndArray();
    }

    private static void WriteCell(Utf8JsonWriter json, Cell cell)
    {
        switch (cell.Kind)
        {
            case CellKind.Text:
                json.WriteStringValue(cell.Text);
                break;
            case CellKind.Flag:
                json.WriteBooleanValue(cell.Integer != 0);
                break;
            case CellKind.Integer:
                json.WriteNumberValue(cell.Integer);
                break;
            case var _ when double.IsFinite(cell.Number):
                json.WriteNumberValue(cell.Number);
                break;
            default:
                json.WriteStringValue(double.IsNaN(cell.Number) ? null : cell.Number > 0 ? "Infinity" : "-Infinity");
                break;
        }
    }
}
