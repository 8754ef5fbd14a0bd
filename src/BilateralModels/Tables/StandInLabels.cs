namespace BilateralModels.Data;

/// <summary>Finds the labels of a column that probably stand for a missing value.</summary>
internal static class StandInLabels
{
    private static readonly HashSet<string> Words = new(StringComparer.OrdinalIgnoreCase)
    {
        "null", "missing", "(missing)", "(blank)", "n.a.", "n.a", "n.d.", "n/k", "n/d", "NaT", "undefined", "unknown", "unspecified",
        "not known", "not recorded", "not reported", "not stated", "not specified", "not documented", "not available", "not applicable",
        "not asked", "not assessed", "not measured", "no data", "no answer", "no information", "don't know", "unbekannt", "inconnu",
        "desconocido", "UNK", "NASK", "ASKU", "NAVU", "PINF", "NINF",
    };

    // REDCap's remaining codes also abbreviate sites, trades and diagnoses. Its OTH, for "other", is a level like any other.
    private static readonly string[] ShortCodes = ["NI", "INV", "NAV", "MSK", "NP", "QS", "QI", "TRC", "UNC", "DER"];

    // Beside these, None cannot be the lowest grade of a scale.
    private static readonly string[][] CompletePairs =
    [
        ["f", "m"], ["m", "w"], ["female", "male"], ["man", "woman"], ["men", "women"], ["no", "yes"], ["n", "y"], ["false", "true"],
        ["f", "t"], ["negative", "positive"], ["neg", "pos"], ["absent", "present"],
    ];

    public static string[] Among(string[] labels)
    {
        // Beside a plus, a minus is a result.
        bool signs = Array.Exists(labels, label => label.StartsWith('+'));
        bool abbreviations = Array.Exists(labels, label => label.Length > 1 && !label.AsSpan().ContainsAnyExceptInRange('A', 'Z')
            && !ShortCodes.Contains(label) && !Words.Contains(label));
        bool pair = labels.Length <= Coding.MostLevels && Array.Exists(CompletePairs, words => Array.TrueForAll(words, Has))
            && labels.Count(label => label.All(char.IsLetter) && !Words.Contains(label) && !ShortCodes.Contains(label)
                && label != "None") == 2;
        bool onlyCodes = Array.TrueForAll(labels, label => !label.Any(char.IsAsciiDigit) || IsCode(label));

        // One word after a # may be a spreadsheet's error in a language that is not known. Several are a notation.
        bool several = labels.Count(label => label.StartsWith('#')) > 1;
        return Array.FindAll(labels, label => IsWord(label.Replace('_', ' ')) || label is ['.', >= 'A' and <= 'z']
            || (IsErrorLike(label) && !several)
            || (pair && label == "None") || ((pair || !abbreviations) && ShortCodes.Contains(label))
            || ((onlyCodes || (label.StartsWith('-') && label != "-1")) && IsCode(label))
            || !label.AsSpan().ContainsAnyExcept(signs ? "?*_.\"" : "?*_.\"/-\u2013\u2014"));

        bool Has(string word) => CellText.IsAnyOf(word, labels);

        // Beside its opposite, such a word is what the column records. A classification with "other" means its "unknown" as a class too.
        bool IsWord(string label) => Words.Contains(label)
            && !(label.StartsWith("not ", StringComparison.OrdinalIgnoreCase) && Has(label[4..]))
            && !(label.Equals("unknown", StringComparison.OrdinalIgnoreCase) && (Has("known") || Has("other")));
    }

    private static bool IsErrorLike(string label) => label is ['#', var first, _, ..] && char.IsLetter(first) && !label.Any(char.IsDigit);

    private static bool IsCode(string label) => NumberText.Parse(label) is var number && double.IsFinite(number)
        && StandInNumbers.IsCode(number);
}
