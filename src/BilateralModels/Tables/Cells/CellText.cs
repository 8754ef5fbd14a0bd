namespace BilateralModels.Data;

/// <summary>What the text of a cell means, whatever its source.</summary>
internal static class CellText
{
    // After the usual marks come those of databases and pandas, and the spreadsheet errors that have no shape to know them by.
    private static readonly string[] MissingMarks =
    [
        "NA", "N/A", "NaN", ".", "(null)", "<null>", "[null]", "\\N", "<NA>", "#NA", "#NV", "#YOK", "#HIÁNYZIK", "#NEDOSTUPNÝ", "#SAKNAS",
        "#PUUTTUU", "#NENÍ_K_DISPOZICI", "#GETTING_DATA", "#Error",
    ];

    /// <summary>Removes padding, including the invisible characters that come with pasted text and fixed-width exports.</summary>
    public static ReadOnlySpan<char> Trim(ReadOnlySpan<char> text)
    {
        static bool IsPadding(char c) => char.IsWhiteSpace(c) || c is '\0' or '\u200B' or '\u200E' or '\u200F' or '\uFEFF';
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

    /// <summary>Whether trimmed text marks a missing value. Only capitals make NULL one, since "null" is also a genotype.</summary>
    public static bool IsMissing(ReadOnlySpan<char> text) => text switch
    {
        [] or "NULL" => true,
        ['E', 'r', 'r', ':', _, _, _] => !text[4..].ContainsAnyExceptInRange('0', '9'),
        ['#', _, _, .., '!' or '?'] => !text.Contains(' '),
        ['#', '#', '#', ..] => !text.ContainsAnyExcept('#'),

        // Most languages write #N/A as two initials. A word after the sign may be data, since #NOF is a fractured hip.
        ['#', var first, '/', var second] => char.IsLetter(first) && char.IsLetter(second),
        ['N' or 'n' or '#' or '.' or '(' or '<' or '[' or '\\', ..] => IsAnyOf(text, MissingMarks),
        _ => false,
    };

    /// <summary>A cell as a table holds it: trimmed and in one Unicode form, or empty when it marks a missing value.</summary>
    public static string Value(string? text)
    {
        ReadOnlySpan<char> trimmed = Trim(text);
        return IsMissing(trimmed) ? "" : Composed(trimmed.Length == text!.Length ? text : trimmed.ToString());
    }

    /// <summary>Text with each accent joined to its letter and no-break spaces made plain, since nobody can see the difference.</summary>
    public static string Composed(string text) =>
        Ascii.IsValid(text) ? text : Normalized(text, NormalizationForm.FormC).Replace('\u00A0', ' ');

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

    /// <summary>A column's name as a table holds it.</summary>
    public static string Name(string text) =>
        string.Join(' ', Composed(text).Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));

    /// <summary>A key that, ignoring case, is the same for labels that a reader would take for one.</summary>
    public static string Appearance(string label)
    {
        static bool IsVisible(char c) => char.GetUnicodeCategory(c) != UnicodeCategory.Format;
        string visible = Ascii.IsValid(label) ? label : string.Concat(Normalized(label, NormalizationForm.FormKC).Where(IsVisible));
        return Name(visible).TrimEnd('.');
    }

    /// <summary>Whether two labels are the same word in any case, or the same number.</summary>
    public static bool Alike(string a, string b) =>
        Composed(a).Equals(Composed(b), StringComparison.OrdinalIgnoreCase) || NumberText.Parse(a) == NumberText.Parse(b);

    /// <summary>The index of a label among levels, or else of the only level that is alike, or -1.</summary>
    public static int IndexOf(string[] levels, string label) =>
        Array.IndexOf(levels, label) is >= 0 and var exact ? exact
        : Arrays.Where(levels.Length, i => Alike(levels[i], label)) is [var only] ? only
        : -1;

    private static string Normalized(string text, NormalizationForm form)
    {
        try
        {
            return text.Normalize(form);
        }
        catch (ArgumentException)
        {
            // Broken text has no other spelling.
            return text;
        }
    }
}
