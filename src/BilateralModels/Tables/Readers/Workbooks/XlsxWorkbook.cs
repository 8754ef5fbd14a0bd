using System.IO.Compression;
using System.Text.RegularExpressions;
using System.Xml;
using System.Xml.Linq;

namespace BilateralModels.Data;

/// <summary>
/// The parts of an xlsx workbook that its sheets share. Names are matched without their namespaces, which is all that sets a Strict
/// workbook apart.
/// </summary>
internal sealed partial class XlsxWorkbook
{
    private static readonly XmlReaderSettings Settings = new() { CheckCharacters = false, IgnoreComments = true, CloseInput = true };

    private readonly ZipArchive zip;
    private readonly Shown[] styles;

    public XlsxWorkbook(ZipArchive zip, string part)
    {
        this.zip = zip;
        (string? Id, string Type, string Part)[] links = Links(zip, part);
        string Shared(string type) => Array.Find(links, link => link.Type == type).Part ?? $"xl/{type}.xml";
        XElement book = Load(zip, part) ?? throw new InvalidDataException("It has no list of sheets.");
        if (book.Name.LocalName != "workbook")
        {
            throw new BilateralDataException("The file is an Office document, but not a workbook. Copy its table to Excel, and save that.");
        }

        bool From(string element, string attribute) => Named(book, element).Any(found => IsTrue(Attribute(found, attribute)));
        styles = Styles(Load(zip, Shared("styles")));
        From1904 = From("workbookPr", "date1904");
        AwaitsCalculation = From("calcPr", "fullCalcOnLoad");
        Strings = ReadStrings(Shared("sharedStrings"));
        Sheets =
        [
            .. from sheet in Named(book, "sheet")
               let link = Array.Find(links, link => link.Id == Attribute(sheet, "id"))
               where link.Type != "chartsheet"
               select new Sheet(
                   Attribute(sheet, "name") ?? "",
                   Attribute(sheet, "state") is null or "visible",
                   details => new XlsxSheet(this, details).Cells(link.Part ?? "")),
        ];
    }

    public Sheet[] Sheets { get; }

    public List<string> Strings { get; }

    /// <summary>Whether days count from 1904, and not from 1900.</summary>
    public bool From1904 { get; }

    /// <summary>Whether the program that wrote the file left its formulas for Excel to work out.</summary>
    public bool AwaitsCalculation { get; }

    /// <summary>The name of the part that lists the sheets, or null if the archive is not a workbook.</summary>
    /// <exception cref="BilateralDataException">It is a binary workbook.</exception>
    public static string? MainPart(ZipArchive zip)
    {
        string? part = Array.Find(Links(zip, ""), link => link.Type == "officeDocument" && Entry(zip, link.Part) is not null).Part
            ?? zip.Entries.Select(NameOf).FirstOrDefault(name => CellText.IsAnyOf(name, ["xl/workbook.xml", "xl/workbook.bin"]));
        return part is null || !part.EndsWith(".bin", StringComparison.OrdinalIgnoreCase) ? part : throw new BilateralDataException(
            "The file is a binary workbook (.xlsb), which cannot be read. Save it as xlsx or CSV, and read the result.");
    }

    /// <summary>Text with its control characters, which are written as _x000D_.</summary>
    public static string Unescaped(string text) => Escape().Replace(
        text, code => ((char)int.Parse(code.Groups[1].ValueSpan, NumberStyles.HexNumber, CultureInfo.InvariantCulture)).ToString());

    public static bool IsTrue(string? value) => value?.Trim() is "1" || "true".Equals(value?.Trim(), StringComparison.OrdinalIgnoreCase);

    public static IEnumerable<XElement> Named(XElement? parent, string name) =>
        parent?.Descendants().Where(element => element.Name.LocalName == name) ?? [];

    public static string? Attribute(XElement element, string name) =>
        element.Attributes().FirstOrDefault(attribute => attribute.Name.LocalName == name)?.Value;

    /// <summary>Reads past a string, joining its runs of formatting and leaving out its phonetic guides.</summary>
    public static string ReadString(XmlReader xml)
    {
        var text = new StringBuilder();
        for (int depth = Enter(xml); xml.Depth >= depth;)
        {
            if (xml is { NodeType: XmlNodeType.Element, LocalName: "t" })
            {
                text.Append(xml.ReadElementContentAsString());
            }
            else if (xml.LocalName == "rPh")
            {
                xml.Skip();
            }
            else
            {
                xml.Read();
            }
        }

        return Unescaped(text.ToString());
    }

    /// <summary>Steps into an element, and returns the depth of its content.</summary>
    public static int Enter(XmlReader xml)
    {
        int depth = xml.Depth + 1;
        xml.Read();
        return depth;
    }

    public Shown ShownIn(int style) => (uint)style < styles.Length ? styles[style] : Shown.AsItIs;

    public XmlReader? Open(string part) => Open(zip, part);

    private static XmlReader? Open(ZipArchive zip, string part)
    {
        ZipArchiveEntry? entry = Entry(zip, part);
        Containers.RequireWithinLimit(entry?.Length ?? 0);
        return entry is null ? null : XmlReader.Create(entry.Open(), Settings);
    }

    private static ZipArchiveEntry? Entry(ZipArchive zip, string part) =>
        zip.Entries.FirstOrDefault(entry => NameOf(entry).Equals(part, StringComparison.OrdinalIgnoreCase));

    private static string NameOf(ZipArchiveEntry entry) => entry.FullName.Replace('\\', '/').TrimStart('/');

    private static XElement? Load(ZipArchive zip, string part)
    {
        using XmlReader? xml = Open(zip, part);
        return xml is null ? null : XElement.Load(xml);
    }

    // The parts that a part refers to, or that the package itself does if the name is empty. Targets are relative to the part's folder.
    private static (string? Id, string Type, string Part)[] Links(ZipArchive zip, string part)
    {
        string folder = part[..(part.LastIndexOf('/') + 1)];
        string Resolve(string target) => string.Join('/', (target.StartsWith('/') ? target : folder + target).Split('/', '\\').Aggregate(
            Array.Empty<string>(), (path, step) => step is "" or "." ? path : step == ".." ? [.. path.SkipLast(1)] : [.. path, step]));
        return
        [
            .. Named(Load(zip, $"{folder}_rels/{part[folder.Length..]}.rels"), "Relationship").Select(link => (
                Attribute(link, "Id"),
                Path.GetFileName(Attribute(link, "Type") ?? ""),
                Resolve(Uri.UnescapeDataString(Attribute(link, "Target") ?? "")))),
        ];
    }

    private static Shown[] Styles(XElement? sheet)
    {
        static int Format(XElement element) => int.Parse(Attribute(element, "numFmtId") ?? "0", CultureInfo.InvariantCulture);
        ILookup<int, string?> custom = Named(sheet, "numFmts").Elements().ToLookup(Format, format => Attribute(format, "formatCode"));
        return [.. Named(sheet, "cellXfs").Elements().Select(Format).Select(id => NumberFormats.Of(id, custom[id].LastOrDefault()))];
    }

    [GeneratedRegex("_x([0-9A-Fa-f]{4})_")]
    private static partial Regex Escape();

    private List<string> ReadStrings(string part)
    {
        List<string> strings = [];
        using XmlReader? xml = Open(part);
        while (xml is { EOF: false })
        {
            if (xml is { NodeType: XmlNodeType.Element, LocalName: "si" })
            {
                strings.Add(ReadString(xml));
            }
            else
            {
                xml.Read();
            }
        }

        return strings;
    }
}
