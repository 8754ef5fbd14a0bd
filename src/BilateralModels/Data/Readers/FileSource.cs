using System.Text;
using System.Text.Unicode;

namespace BilateralModels.Data;

/// <summary>Finds a file's format and encoding from its bytes.</summary>
internal static class FileSource
{
    private const int MostBytes = 1_000_000_000;

    public static Table Read(Stream stream, ReadOptions options)
    {
        using MemoryStream content = Load(stream);
        ReadOnlySpan<byte> bytes = content.GetBuffer().AsSpan(0, (int)content.Length);
        if (bytes is [0x50, 0x4B, 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..])
        {
            return ExcelSource.Read(content, options);
        }

        List<string> notes = [];
        string text = Decode(bytes, options.Encoding, notes);
        return text.Contains('\0', StringComparison.Ordinal)
            ? throw new BilateralDataException(
                "The file is neither text nor an Excel workbook. Save it as CSV or xlsx, or set ReadOptions.Encoding if it is text.")
            : CsvSource.Read(text, options, notes);
    }

    private static MemoryStream Load(Stream stream)
    {
        long expected = stream.CanSeek ? Math.Max(0, stream.Length - stream.Position) : 0;
        var content = new MemoryStream(expected > MostBytes ? 0 : (int)expected);
        var buffer = new byte[1 << 16];
        for (int count; (count = stream.Read(buffer)) > 0;)
        {
            if (Math.Max(expected, content.Length + count) > MostBytes)
            {
                throw new BilateralDataException(
                    "The file is over the limit of 1 GB. Pass the columns that you need to Table.With or Table.From.");
            }

            content.Write(buffer, 0, count);
        }

        content.Position = 0;
        return content;
    }

    private static string Decode(ReadOnlySpan<byte> bytes, Encoding? chosen, List<string> notes)
    {
        // A byte-order mark decodes to U+FEFF, and DOS programs end a file with Ctrl-Z.
        Encoding encoding = bytes switch
        {
            [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
            [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
            [0xFF, 0xFE, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] => Encoding.BigEndianUnicode,
            [0xEF, 0xBB, 0xBF, ..] => Encoding.UTF8,
            _ => chosen ?? Guess(bytes, notes),
        };
        string text = encoding.GetString(bytes).TrimStart('\uFEFF').TrimEnd('\u001A', '\0');
        return encoding is UTF8Encoding && !Utf8.IsValid(bytes)
            ? throw new BilateralDataException(
                Invariant($"Line {text.AsSpan(0, Math.Max(0, text.IndexOf('\uFFFD'))).Count('\n') + 1} is not valid UTF-8. ")
                + "Save the file again as UTF-8, or set ReadOptions.Encoding to the encoding that it has.")
            : text;
    }

    private static Encoding Guess(ReadOnlySpan<byte> bytes, List<string> notes)
    {
        // In UTF-16, every other byte of ASCII text is zero.
        int pairs = Math.Min(bytes.Length / 2, 2000), even = 0, odd = 0;
        for (int i = 0; i < pairs; i++)
        {
            even += bytes[2 * i] == 0 ? 1 : 0;
            odd += bytes[2 * i + 1] == 0 ? 1 : 0;
        }

        if (Math.Abs(even - odd) > pairs / 3 + 1)
        {
            return odd > even ? Encoding.Unicode : Encoding.BigEndianUnicode;
        }

        if (Utf8.IsValid(bytes) || IsMostlyUtf8(bytes))
        {
            return Encoding.UTF8;
        }

        notes.Add("The file is not UTF-8, so it was read as Windows-1252. If letters look wrong, set ReadOptions.Encoding.");
        return CodePagesEncodingProvider.Instance.GetEncoding(1252)!;
    }

    // UTF-8 with a stray byte is damaged, and reading it as Windows-1252 would garble all of its other letters.
    private static bool IsMostlyUtf8(ReadOnlySpan<byte> bytes)
    {
        string text = Encoding.UTF8.GetString(bytes);
        return text.Count(c => !char.IsAscii(c)) > 2 * text.AsSpan().Count('\uFFFD');
    }
}
