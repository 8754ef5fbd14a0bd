namespace BilateralModels.Data;

/// <summary>Recognises the formats that are not read, to say how to export each of them.</summary>
internal static class OtherFormats
{
    private const string FromSas = "In SAS, run PROC EXPORT with DBMS=CSV";
    private const string Unpack = "Unpack it, or pack the table as .gz or .zip";

    public static void Refuse(ReadOnlySpan<byte> bytes)
    {
        if (Recognize(bytes) is var (format, remedy))
        {
            throw new BilateralDataException($"The file is {format}, which cannot be read. {remedy}, and read the result.");
        }
    }

    private static (string Format, string Remedy)? Recognize(ReadOnlySpan<byte> bytes)
    {
        // Latin-1 gives each byte the character of its own number.
        string start = Encoding.Latin1.GetString(bytes[..Math.Min(bytes.Length, 300)]);
        bool Has(int at, params string[] marks) =>
            at < start.Length && marks.Any(mark => start.AsSpan(at).StartsWith(mark, StringComparison.Ordinal));
        string markup = start.TrimStart('\u00EF', '\u00BB', '\u00BF', ' ', '\r', '\n').ToUpperInvariant();
        string[] tags = ["<HTML", "<!DOCTYPE", "<TABLE", "<?XML"];
        return Has(0, "$FL2", "$FL3") ? ("an SPSS data file (.sav)", "In SPSS, use File > Export > CSV Data")
            : Has(0, "<stata_dta>") || bytes is [>= 102 and <= 115, 1 or 2, 1, ..]
                ? ("a Stata data file (.dta)", "In Stata, run export delimited to make a CSV file")
            : Has(12, "\u00C2\u00EA\u0081\u0060") ? ("a SAS data set (.sas7bdat)", FromSas)
            : Has(0, "HEADER RECORD*******LIB") ? ("a SAS transport file (.xpt)", FromSas)
            : Has(0, "RDX2\n", "RDX3\n", "X\n\0\0\0") ? ("an R data file (.rds or .RData)", "In R, save the data with write.csv")
            : Has(0, "PAR1\u0015", "ARROW1\0") ? ("a Parquet or Arrow file", "Export it as CSV")
            : Has(0, "SQLite format 3\0") || Has(4, "Standard Jet DB", "Standard ACE DB")
                ? ("a database", "Pass a query's reader to Table.From, or export the table as CSV")
            : Has(0, "PK") && Has(30, "mimetypeapplication/vnd.oasis") ? ("an OpenDocument file (.ods)", "Save it as xlsx or CSV")
            : Has(0, "%PDF-") ? ("a PDF document", "Export the table as CSV from the program that made it")
            : Has(0, "7z\u00BC\u00AF", "Rar!\u001A", "\u00FD7zXZ", "(\u00B5/\u00FD") || (Has(0, "BZh") && Has(4, "1AY&SY"))
                ? ("a 7z, rar, xz, zstd or bzip2 archive", Unpack)
            : Has(257, "ustar\0", "ustar  \0") ? ("a tar archive", Unpack)
            : tags.Any(tag => markup.StartsWith(tag, StringComparison.Ordinal))
                ? ("HTML or XML, whatever its name", "Open it in Excel, save it as xlsx or CSV")
            : IsJson(start, bytes) ? ("JSON", "Export the table as CSV")
            : null;
    }

    // The end counts too, since a table may have a line of JSON for a title. The zeros are those of UTF-16.
    private static bool IsJson(string start, ReadOnlySpan<byte> bytes) =>
        string.Concat(start.Where(c => c is > ' ' and <= '~')) is ['{', '"', ..] or ['[', '{' or '[', ..]
        && bytes.TrimEnd(" \t\r\n\0"u8) is [.., (byte)'}' or (byte)']'];
}
