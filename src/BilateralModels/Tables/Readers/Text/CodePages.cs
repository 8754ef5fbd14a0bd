namespace BilateralModels.Data;

/// <summary>Guesses the Windows code page of text that is not Unicode.</summary>
internal static class CodePages
{
    private const int Western = 1252, SampleBytes = 1 << 16;

    // In their own language these letters make up two thirds of any text. Under another code page they are a third or less.
    private const double LeastCommonShare = 0.55;

    private static readonly (int Page, string CommonLetters)[] Alphabets =
    [
        (1251, "оеаинтсрвлкм"), (1253, "αάοόεέιίτνσςηήρκ"), (1255, "יוהלארמתבנש"), (1256, "اليمونرتبةد"),
    ];

    /// <summary>The page of another alphabet whose common letters the text is made of, or else the Western one.</summary>
    public static int Guess(ReadOnlySpan<byte> bytes)
    {
        bytes = bytes[Math.Max(0, bytes.IndexOfAnyExceptInRange((byte)0, (byte)0x7F))..];
        byte[] sample = bytes[..Math.Min(bytes.Length, SampleBytes)].ToArray();

        // Latin words have an accent here and there, and words of other alphabets have no ASCII at all.
        int[] foreign = Arrays.Where(sample.Length, at => sample[at] > 0x7F);
        if (2 * foreign.Count(at => at > 0 && sample[at - 1] > 0x7F) <= foreign.Length)
        {
            return Western;
        }

        // A capital after a small letter shows a wrong page, or the pairs of bytes of East Asian text.
        double Share((int Page, string CommonLetters) alphabet)
        {
            string text = CodePagesEncodingProvider.Instance.GetEncoding(alphabet.Page)!.GetString(sample);
            return foreign.Average(at => at > 0 && char.IsUpper(text[at]) && char.IsLower(text[at - 1]) ? -1
                : alphabet.CommonLetters.Contains(text[at], StringComparison.OrdinalIgnoreCase) ? 1 : 0);
        }

        (int Page, string) best = Alphabets.MaxBy(Share);
        return Share(best) >= LeastCommonShare ? best.Page : Western;
    }
}
