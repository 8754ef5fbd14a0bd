using System.Text;

namespace BilateralModels.Data;

/// <summary>What the text of a cell means, whatever its source.</summary>
internal static class CellText
{
    private static readonly string[] MissingMarks = ["NA", "N/A", "#N/A", "NaN", "."];

    /// <summary>Removes padding, including the invisible characters that come with pasted text.</summary>
    public static ReadOnlySpan<char> Trim(ReadOnlySpan<char> text)
    {
        static bool IsPadding(char c) => char.IsWhiteSpace(c) || c is '\u200B' or '\u200E' or '\u200F' or '\uFEFF';
        while (!text.IsEmpty && IsPadding(text[0]))
        {
            text = text[1..];
        }

        while (!text.IsEmpty && IsPadding(text[^1]))
        {
            text = text[..^1];
        }

        return text;
    }

    /// <summary>The trimmed text, or nothing when it marks a missing value.</summary>
    public static ReadOnlySpan<char> Value(ReadOnlySpan<char> text)
    {
        text = Trim(text);
        return text is ['N' or 'n' or '#' or '.', ..] && IsAnyOf(text, MissingMarks) ? default : text;
    }

    public static bool IsAnyOf(ReadOnlySpan<char> text, string[] words)
    {
        foreach (string word in words)
        {
            if (text.Equals(word, StringComparison.OrdinalIgnoreCase))
            {
                return true;
            }
        }

        return false;
    }

    public static string SingleSpaced(string text) =>
        string.Join(' ', text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));

    /// <summary>A key that, ignoring case, is the same for labels that a reader would take for one.</summary>
    public static string Appearance(string label)
    {
        // Normalizing throws on broken text, which has no other spelling anyway.
        bool plain = Ascii.IsValid(label) || label.Any(c => char.IsSurrogate(c) || c == '\uFFFE');
        return SingleSpaced(plain ? label : label.Normalize(NormalizationForm.FormKC)).TrimEnd('.');
    }

    /// <summary>Whether two labels are the same word in any case, or the same number.</summary>
    public static bool Alike(string a, string b) =>
        a.Equals(b, StringComparison.OrdinalIgnoreCase) || NumberText.Parse(a) == NumberText.Parse(b);

    /// <summary>The index of a label among levels, exact or else alike, or -1.</summary>
    public static int IndexOf(string[] levels, string label) =>
        Array.IndexOf(levels, label) is >= 0 and var exact ? exact : Array.FindIndex(levels, level => Alike(level, label));
}
