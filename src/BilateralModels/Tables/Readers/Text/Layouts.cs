namespace BilateralModels.Data;

/// <summary>Recognises tables that are ruled, wrapped in quotes or lined up, and makes delimited text of those that allow it.</summary>
internal static class Layouts
{
    private const string Separators = "\t;,|";

    /// <summary>Rewrites the text if it needs that, keeping each line's number, and returns its delimiter.</summary>
    /// <exception cref="BilateralDataException">The columns are lined up with spaces.</exception>
    public static char ToDelimited(ref ArraySegment<byte> text, int firstLine, char? delimiter, ReadNotes notes)
    {
        string[] lines = Sample(text, firstLine);
        if (lines.Length > 1 && lines.All(IsWrapped) && Separators.Any(separator => lines.All(line => line.Contains(separator))))
        {
            text = Rewrite(text, line => IsWrapped(line) ? line[1..^1].Replace("\"\"", "\"", StringComparison.Ordinal) : line);
            lines = Sample(text, firstLine);
            notes.Add("Removed the quotes around each whole line.");
        }
        else if (delimiter is null or '|' && lines.Any(IsRule) && Most(lines, line => IsRule(line) || line.Contains('|')))
        {
            bool framed = lines.First(IsRule).StartsWith('+');
            text = Rewrite(text, line => IsRule(line) ? "" : framed && line.TrimEnd() is ['|', .. var cells, '|'] ? cells : line);
            notes.Add("Skipped the lines that rule the table.");
            return '|';
        }

        // Splitting at the spaces would be a guess: cells may be empty or hold spaces, and a printout rounds, wraps and drops rows.
        return delimiter is null or ' ' && IsLinedUp(lines)
            ? throw new BilateralDataException(
                "The file's columns are lined up with spaces, as in a printout, so its cells cannot be told apart safely. "
                + "Export the table as CSV, in R with write.csv, or open it in Excel as fixed-width text and save it as xlsx.")
            : delimiter ?? Delimiters.Guess(lines);
    }

    private static string[] Sample(ArraySegment<byte> text, int firstLine) =>
        [.. Lines(text).Skip(firstLine - 1).Where(line => !string.IsNullOrWhiteSpace(line)).Take(HeaderFinder.Sample)];

    private static IEnumerable<string> Lines(ArraySegment<byte> text)
    {
        using var source = new StreamReader(Containers.Open(text), Encoding.UTF8, detectEncodingFromByteOrderMarks: false);
        while (source.ReadLine() is { } line)
        {
            yield return line;
        }
    }

    // No change makes a line longer. The spare byte is for a last line that had no end.
    private static ArraySegment<byte> Rewrite(ArraySegment<byte> text, Func<string, string> change)
    {
        MemoryLimit.Require(text.Count, FileSource.Task, FileSource.Remedy);
        var bytes = new byte[text.Count + 1];
        int length = 0;
        foreach (string line in Lines(text))
        {
            length += Encoding.UTF8.GetBytes(change(line), bytes.AsSpan(length));
            bytes[length++] = CellSplitter.NewLine;
        }

        return new(bytes, 0, length);
    }

    private static bool Most(string[] lines, Func<string, bool> test) => 2 * lines.Count(test) > lines.Length;

    // One quoted cell, as a spreadsheet saves a line that it had opened into a single column.
    private static bool IsWrapped(string line) =>
        line is ['"', .. var inner, '"'] && !inner.Replace("\"\"", "", StringComparison.Ordinal).Contains('"');

    // The ---+--- of psql and the +---+---+ of mysql.
    private static bool IsRule(string line) =>
        line.Contains("-+-", StringComparison.Ordinal) && !line.AsSpan().TrimEnd().ContainsAnyExcept('-', '+');

    // Single spaces between cells, some of them empty, are as many in each row as in the header, or one more for a row name.
    private static bool IsLinedUp(string[] lines)
    {
        static int Spaces(string line) => line.AsSpan().Count(' ');
        static bool IsPadded(string line) => line.AsSpan().IndexOfAny(Separators + '"') < 0
            && (line[0] == ' ' || line.TrimEnd().Contains("  ", StringComparison.Ordinal))
            && line.Split(' ', StringSplitOptions.RemoveEmptyEntries) is { Length: > 1 } cells && Array.Exists(cells, NumberText.IsFinite);
        return lines is [var names, .. var rows] && Most(rows, IsPadded)
            && (names.Contains("  ", StringComparison.Ordinal) || rows.Any(row => Spaces(row) != Spaces(rows[0]))
                || Spaces(rows[0]) - Spaces(names) is not (0 or 1));
    }
}
