using System.Text.RegularExpressions;

namespace BilateralModels.Data;

/// <summary>Finds the keys of two tables that did not match, though a reader would take them for one: 007 and 7, or p-01 and P1.</summary>
internal sealed partial class KeyTwins : IEqualityComparer<string>
{
    /// <param name="key">The right table's keys, and then the left's.</param>
    /// <param name="parts">Those keys, matched.</param>
    /// <param name="rightRows">How many are the right table's.</param>
    public static List<(string Left, string Right)> Find(Column key, Partition parts, int rightRows)
    {
        List<(string, string)> twins = [];
        if (key is { Numbers: not null, OneSpellingEach: true })
        {
            return twins;
        }

        var onLeft = new bool[parts.Count];
        foreach (int part in parts.Codes.AsSpan(rightRows))
        {
            onLeft[part] = true;
        }

        bool OnRight(int part) => parts.FirstRows[part] < rightRows;
        string Text(int part) => key.Text(parts.FirstRows[part]) ?? "";
        var alone = new Dictionary<string, int>(new KeyTwins());
        foreach (int part in Arrays.Where(parts.Count, part => onLeft[part] != OnRight(part)))
        {
            alone.TryAdd(Text(part), part);
        }

        for (int part = 0; part < parts.Count && alone.Count > 0; part++)
        {
            if (alone.TryGetValue(Text(part), out int twin) && (OnRight(twin) ? onLeft[part] : OnRight(part)))
            {
                twins.Add(OnRight(twin) ? (Text(part), Text(twin)) : (Text(twin), Text(part)));
            }
        }

        return twins;
    }

    public bool Equals(string? x, string? y) => x == y || Outline(x!).Equals(Outline(y!), StringComparison.OrdinalIgnoreCase);

    // Every key is hashed and few are compared, so this makes no outline.
    public int GetHashCode(string obj)
    {
        int hash = 0;
        foreach (char c in obj)
        {
            hash = c != '0' && char.IsLetterOrDigit(c) ? unchecked(31 * hash + char.ToUpperInvariant(c)) : hash;
        }

        return hash;
    }

    private static string Outline(string key) => NumberText.Parse(key) is var number && Math.Abs(number) < NumberText.LeastRounded
        ? NumberText.Exact(number)
        : string.Join(' ', Runs().Matches(key).Select(run => run.Value.TrimStart('0')));

    [GeneratedRegex(@"[0-9]+|\p{L}+")]
    private static partial Regex Runs();
}
