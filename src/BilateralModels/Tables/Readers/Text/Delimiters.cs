namespace BilateralModels.Data;

/// <summary>Finds the character between a file's cells.</summary>
internal static class Delimiters
{
    /// <summary>The delimiter of Excel's "sep=;" line. That line is emptied, not removed, so that the others keep their numbers.</summary>
    public static char? Declared(ref ArraySegment<byte> text)
    {
        int end = text.AsSpan().IndexOfAny("\r\n"u8) is >= 0 and var found ? found : text.Count;
        ReadOnlySpan<byte> line = text.AsSpan(0, end).TrimStart(" \""u8);
        if (line.Length < 5 || !Ascii.EqualsIgnoreCase(line[..4], "sep="u8) || !ReadOptions.IsDelimiter((char)line[4]))
        {
            return null;
        }

        text = text[end..];
        return (char)line[4];
    }

    /// <summary>The one that most lines have equally often. Decimal commas are not in the header, so they lose to it.</summary>
    public static char Guess(string[] sample)
    {
        // Each quoted cell shrinks to one quote. A line with an odd quote is taken as it stands.
        string[] lines = Array.ConvertAll(sample, line => line.Split('"') is var parts && parts.Length % 2 == 0
            ? line
            : string.Join('"', parts.Where((_, part) => part % 2 == 0)));

        int Agreement(char delimiter) =>
            lines.Select(line => line.AsSpan().Count(delimiter)).Where(count => count > 0)
                .CountBy(count => count).Select(group => group.Value).DefaultIfEmpty().Max();

        // Tabs that only pad another delimiter's cells do not separate them.
        bool padding = ",;".Any(other => lines.All(line => line.Split('\t').SkipLast(1).All(part => part.EndsWith(other)))
            || lines.All(line => line.Contains(other) && !line.Trim('\t').Contains('\t')));
        char best = (padding ? ";,|" : "\t;,|").MaxBy(Agreement);

        // R's write.table puts spaces between cells. Without quotes, they must be too many and too regular for one column of text.
        bool spaced = lines is [var names, _, ..] && !names.Contains(best) && (names.StartsWith("\" \"", StringComparison.Ordinal)
            || (names.AsSpan().Trim().Count(' ') > 1 && Agreement(' ') >= lines.Length - 1 && Agreement(best) == 0
                && lines[^1].Split(' ') is { Length: > 2 } cells && Array.Exists(cells, NumberText.IsFinite)));
        return spaced ? ' ' : Agreement(best) > 0 ? best : ',';
    }
}
