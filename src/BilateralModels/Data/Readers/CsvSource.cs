using System.Text;
using BilateralModels.Reporting;
using Sylvan.Data.Csv;

namespace BilateralModels.Data;

/// <summary>Reads delimited text: finds the delimiter and the header, then lets Sylvan split the cells.</summary>
internal static class CsvSource
{
    public static Table Read(string text, ReadOptions options, List<string> notes)
    {
        text = text.Contains('\r', StringComparison.Ordinal) ? text.Replace("\r\n", "\n").Replace('\r', '\n') : text;
        char? declared = DeclaredDelimiter(ref text);
        char delimiter = options.Delimiter ?? declared ?? GuessDelimiter(text, options.HeaderRow ?? 1);
        text = WithoutPaddingAroundQuotes(text, delimiter);

        // Titles are free text, so their quotes follow no rule.
        int header = options.HeaderRow ?? HeaderFinder.Find(
            Records(text, delimiter, 1, CsvStyle.Lax)
                .Select(record => new SourceRow(record.Line, Cells(record.Reader)))
                .Where(row => row.Filled > 0),
            "line",
            notes);
        TableBuilder? builder = null;
        foreach ((int line, CsvDataReader reader) in Records(text, delimiter, header, CsvStyle.Standard))
        {
            if (IsBlank(reader, 0))
            {
                continue;
            }

            if (builder is null)
            {
                builder = new(Cells(reader), options, "line", notes);
                continue;
            }

            if (reader.RowFieldCount < builder.NamedWidth || !IsBlank(reader, builder.Width))
            {
                throw new BilateralDataException(
                    Invariant($"Line {line} has {Spelling.Count(reader.RowFieldCount, "cell")}, but the header on line {header} ")
                    + Invariant($"has {builder.NamedWidth}. Complete or remove the line, and quote any cell that holds the delimiter. ")
                    + "If the header or the delimiter is wrong, set HeaderRow or Delimiter in ReadOptions.");
            }

            builder.StartRow(line);
            for (int j = 0; j < builder.Width; j++)
            {
                builder.Add(j, j < reader.RowFieldCount ? reader.GetFieldSpan(j) : default);
            }
        }

        return builder?.Build(delimiter) ?? throw HeaderFinder.Empty(options);
    }

    private static string[] Cells(CsvDataReader reader) => Arrays.Make(reader.RowFieldCount, j => reader.GetFieldSpan(j).ToString());

    private static bool IsBlank(CsvDataReader reader, int from)
    {
        for (int j = from; j < reader.RowFieldCount; j++)
        {
            if (!CellText.Trim(reader.GetFieldSpan(j)).IsEmpty)
            {
                return false;
            }
        }

        return true;
    }

    // The records from a line on, each with the line on which it starts.
    private static IEnumerable<(int Line, CsvDataReader Reader)> Records(string text, char delimiter, int firstLine, CsvStyle style)
    {
        using var source = new StringReader(text);
        int line = 1, at = 0;
        for (; line < firstLine && source.ReadLine() is { } skipped; line++)
        {
            at += skipped.Length + 1;
        }

        var settings = new CsvDataReaderOptions
        {
            HasHeaders = false,
            Delimiter = delimiter,
            CsvStyle = style,
            Comment = '\0',
            MaxBufferSize = Math.Max(1 << 16, 2 * text.Length + 2),
        };
        CsvDataReader? reader = null;
        bool Next()
        {
            // Sylvan passes over empty lines without counting them.
            int start = at, startLine = line;
            for (; at < text.Length && text[at] == '\n'; at++)
            {
                line++;
            }

            try
            {
                bool found = at < text.Length && (reader ??= CsvDataReader.Create(source, settings)).Read();
                (at, line) = found && reader!.GetRawRecordSpan() is ['\n', ..] ? (start, startLine) : (at, line);
                return found;
            }
            catch (CsvFormatException e)
            {
                throw new BilateralDataException(
                    Invariant($"Line {line} has a quote that is never closed, or text after a closing quote. ")
                    + "Close the quote, and write a quote inside a quoted cell twice.",
                    e);
            }
        }

        try
        {
            while (Next())
            {
                yield return (line, reader!);
                ReadOnlySpan<char> raw = reader!.GetRawRecordSpan();
                (at, line) = (at + raw.Length, line + raw.Count('\n'));
            }
        }
        finally
        {
            reader?.Dispose();
        }
    }

    // Excel's "sep=;" line is emptied, not removed, so that the other lines keep their numbers.
    private static char? DeclaredDelimiter(ref string text)
    {
        int end = text.IndexOf('\n') is >= 0 and var found ? found : text.Length;
        ReadOnlySpan<char> line = text.AsSpan(0, end).TrimStart(" \"");
        if (line.Length < 5 || !line.StartsWith("sep=", StringComparison.OrdinalIgnoreCase) || !ReadOptions.IsDelimiter(line[4]))
        {
            return null;
        }

        text = text[end..];
        return line[4];
    }

    // The delimiter is the one that most lines have equally often. Decimal commas are not in the header, so they lose to it.
    private static char GuessDelimiter(string text, int firstLine)
    {
        using var source = new StringReader(text);
        List<string> lines = [];
        for (int number = 1; lines.Count < HeaderFinder.Sample && source.ReadLine() is { } line; number++)
        {
            if (number >= firstLine && !string.IsNullOrWhiteSpace(line))
            {
                lines.Add(string.Concat(line.Split('"').Where((_, part) => part % 2 == 0)));
            }
        }

        int Agreement(char delimiter) =>
            lines.Select(line => line.AsSpan().Count(delimiter)).Where(count => count > 0)
                .CountBy(count => count).Select(group => group.Value).DefaultIfEmpty().Max();

        // Tabs that only pad another delimiter's cells do not separate them.
        bool padding = ",;".Any(other => lines.All(line => line.Split('\t').SkipLast(1).All(part => part.EndsWith(other)))
            || lines.All(line => line.Contains(other) && !line.Trim('\t').Contains('\t')));
        char best = (padding ? ";,|" : "\t;,|").MaxBy(Agreement);
        return Agreement(best) > 0 ? best : ',';
    }

    // People pad cells as in: 1, "a, b" , 2. The standard has no room for that, so the spaces go before the text is split.
    private static string WithoutPaddingAroundQuotes(string text, char delimiter)
    {
        ReadOnlySpan<char> pads = " \t\u00A0".Replace(delimiter.ToString(), "");
        var clean = new StringBuilder();
        int copied = 0;
        for (int open = text.IndexOf('"'); open >= 0; open = text.IndexOf('"', open + 1))
        {
            int start = text.AsSpan(0, open).LastIndexOfAnyExcept(pads) + 1;
            if (start > 0 && text[start - 1] != delimiter && text[start - 1] != '\n')
            {
                continue;
            }

            int close = text.IndexOf('"', open + 1);
            while (close >= 0 && close + 1 < text.Length && text[close + 1] == '"')
            {
                close = text.IndexOf('"', close + 2);
            }

            if (close < 0)
            {
                break;
            }

            int end = text.AsSpan(close + 1).IndexOfAnyExcept(pads) is >= 0 and var gap ? close + 1 + gap : text.Length;
            if ((start < open || end > close + 1) && (end == text.Length || text[end] == delimiter || text[end] == '\n'))
            {
                clean.Append(text, copied, start - copied).Append(text, open, close + 1 - open);
                copied = end;
            }

            open = close;
        }

        return copied == 0 ? text : clean.Append(text, copied, text.Length - copied).ToString();
    }
}
