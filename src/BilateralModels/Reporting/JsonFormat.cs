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
            json.WriteObjects("tables", report.Tables, table => WriteTable(json, table));
            json.WriteTexts("warnings", report.Warnings);
            json.WriteTexts("notes", report.Notes);
            json.WriteEndObject();
        }

        return Encoding.UTF8.GetString(buffer.WrittenSpan);
    }

    private static void WriteTable(Utf8JsonWriter json, ReportTable table)
    {
        json.WriteString("caption", table.Caption);
        json.WriteTexts("columns", table.Headers);
        json.WriteList("rows", table.Rows, row =>
        {
            json.WriteStartArray();
            Array.ForEach(row, cell => WriteCell(json, cell));
            json.WriteEndArray();
        });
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
