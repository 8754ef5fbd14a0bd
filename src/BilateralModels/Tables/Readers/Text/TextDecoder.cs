using System.Text.Unicode;

namespace BilateralModels.Data;

/// <summary>Finds the encoding of a text file, and gives its content as UTF-8.</summary>
internal static class TextDecoder
{
    private const string Choice = "new ReadOptions { Encoding = CodePagesEncodingProvider.Instance.GetEncoding(n) }, where n is 1252 for "
        + "Western European, 1250 Central European, 1251 Cyrillic, 1253 Greek, 1254 Turkish, 1255 Hebrew, 1256 Arabic, 932 Japanese, "
        + "936 or 950 Chinese, 949 Korean or 10000 Macintosh";

    public static ArraySegment<byte> ToUtf8(ArraySegment<byte> content, Encoding? chosen, ReadNotes notes)
    {
        Encoding encoding = content.AsSpan() switch
        {
            [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
            [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
            [0xFF, 0xFE, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] => Encoding.BigEndianUnicode,
            [0xEF, 0xBB, 0xBF, ..] => Encoding.UTF8,
            _ => chosen ?? WideEncoding(content) ?? Encoding.UTF8,
        };
        if (encoding is UTF8Encoding && !Utf8.IsValid(content))
        {
            // UTF-8 with a stray byte is damaged, and reading it under a code page would garble all of its other letters.
            (int valid, int invalid, int first) = CountLetters(content);
            if (chosen is not null || content.AsSpan().StartsWith(Encoding.UTF8.Preamble) || valid > invalid)
            {
                throw new BilateralDataException(
                    Invariant($"Line {content.AsSpan(0, first).Count((byte)'\n') + 1} is not valid UTF-8. Correct it and save the file ")
                    + $"again as UTF-8. If the file has another encoding, pass {Choice}.");
            }

            int page = CodePages.Guess(content);
            encoding = CodePagesEncodingProvider.Instance.GetEncoding(page)!;
            notes.EncodingGuess = (
                Caution.Of("encoding-assumed", Invariant($"The file is not UTF-8, so Windows-{page} was assumed for the letters in"),
                    ("codePage", page)),
                $". If they look wrong, save the file as UTF-8, or pass {Choice}.");
        }

        ArraySegment<byte> text = encoding is UTF8Encoding ? content : Transcode(content, encoding);
        while (text.AsSpan().StartsWith(Encoding.UTF8.Preamble))
        {
            text = text[Encoding.UTF8.Preamble.Length..];
        }

        // DOS programs end a file with Ctrl-Z.
        text = text[..text.AsSpan().TrimEnd("\u001A\0"u8).Length];
        return !IsBinary(text) ? text : throw new BilateralDataException(
            "The file is neither text nor an Excel workbook. Save it as CSV or xlsx, or set ReadOptions.Encoding if it is text.");
    }

    // In UTF-16, every other byte of ASCII text is zero.
    private static Encoding? WideEncoding(ReadOnlySpan<byte> bytes)
    {
        int pairs = Math.Min(bytes.Length / 2, 2000);
        int even = 0;
        int odd = 0;
        for (int i = 0; i < pairs; i++)
        {
            even += bytes[2 * i] == 0 ? 1 : 0;
            odd += bytes[2 * i + 1] == 0 ? 1 : 0;
        }

        return Math.Abs(even - odd) <= pairs / 3 + 1 ? null : odd > even ? Encoding.Unicode : Encoding.BigEndianUnicode;
    }

    // The characters beyond ASCII that are valid UTF-8, those that are not, and the place of the first of those.
    private static (int Valid, int Invalid, int First) CountLetters(ReadOnlySpan<byte> bytes)
    {
        int valid = 0;
        int invalid = 0;
        int first = -1;
        for (int at = 0; bytes[at..].IndexOfAnyExceptInRange((byte)0, (byte)0x7F) is >= 0 and var gap;)
        {
            bool good = Rune.DecodeFromUtf8(bytes[(at += gap)..], out _, out int length) == OperationStatus.Done;
            (valid, invalid, first) = good ? (valid + 1, invalid, first) : (valid, invalid + 1, first < 0 ? at : first);
            at += length;
        }

        return (valid, invalid, first);
    }

    private static ArraySegment<byte> Transcode(ArraySegment<byte> content, Encoding encoding)
    {
        using Stream utf8 = Encoding.CreateTranscodingStream(Containers.Open(content), encoding, Encoding.UTF8);
        return Containers.Load(utf8, expected: encoding.IsSingleByte ? content.Count + content.Count / 8 : content.Count, limited: false);
    }

    // Fixed-width exports pad cells with zeros, but only binary files have zeros before text or other control characters.
    private static bool IsBinary(ReadOnlySpan<byte> text)
    {
        while (text.IndexOf((byte)0) is >= 0 and var zero)
        {
            text = text[zero..].TrimStart((byte)0);
            if (!text.IsEmpty && !"\t\r\n ,;|\""u8.Contains(text[0]))
            {
                return true;
            }
        }

        return false;
    }
}
