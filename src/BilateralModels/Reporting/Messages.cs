namespace BilateralModels.Reporting;

/// <summary>Quotes names and values in messages, and suggests the name that was probably meant.</summary>
internal static class Messages
{
    private const int LongestQuoted = 60;
    private const int MostListed = 12;

    /// <summary>" Did you mean 'x'?", or nothing when no known name is close.</summary>
    public static string Nearest(string name, IEnumerable<string> known)
    {
        string wanted = Shorten(name.Trim()).ToUpperInvariant();
        string? best = null;
        int least = Math.Max(1, (wanted.Length + 1) / 3) + 1;
        string? containing = null;
        foreach (string candidate in known)
        {
            string other = Shorten(candidate).ToUpperInvariant();
            int distance = Distance(wanted, other);
            if (distance < least && distance < Math.Max(wanted.Length, other.Length))
            {
                best = candidate;
                least = distance;
            }

            if (Math.Min(wanted.Length, other.Length) >= 3
                && (other.Contains(wanted, StringComparison.Ordinal) || wanted.Contains(other, StringComparison.Ordinal)))
            {
                containing ??= candidate;
            }
        }

        return (best ?? containing) is { } found ? $" Did you mean {Quote(found)}?" : "";
    }

    /// <summary>The first few names, quoted, and how many more there are.</summary>
    public static string List(IEnumerable<string> names)
    {
        string[] all = [.. names];
        string shown = string.Join(", ", all.Take(MostListed).Select(Quote));
        return all.Length == 0 ? "none" : all.Length <= MostListed ? shown : Invariant($"{shown} and {all.Length - MostListed} more");
    }

    public static string Quote(string? text) => $"'{TextFormat.OneLine(Shorten(text ?? ""))}'";

    /// <summary>"Rows", from "row".</summary>
    public static string Heading(string noun) => $"{char.ToUpperInvariant(noun[0])}{noun[1..]}s";

    /// <summary>"1 row" or "3 rows".</summary>
    public static string Count(double count, string noun) => Invariant($"{count:0.##} {noun}{(count == 1 ? "" : "s")}");

    private static string Shorten(string text) => text.Length <= LongestQuoted ? text : text[..LongestQuoted] + "...";

    // Edit distance in which swapping two neighbours, the commonest slip, counts as one edit.
    private static int Distance(string a, string b)
    {
        var d = new int[a.Length + 1, b.Length + 1];
        for (int i = 0; i <= a.Length; i++)
        {
            for (int j = 0; j <= b.Length; j++)
            {
                d[i, j] = i == 0 || j == 0
                    ? i + j
                    : Math.Min(Math.Min(d[i - 1, j], d[i, j - 1]) + 1, d[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1));
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                {
                    d[i, j] = Math.Min(d[i, j], d[i - 2, j - 2] + 1);
                }
            }
        }

        return d[a.Length, b.Length];
    }
}
