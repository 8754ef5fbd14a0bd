using System.IO.Compression;
using System.Text;
using System.Xml;
using System.Xml.Linq;

namespace BilateralModels.Data;

/// <summary>
/// The parts of an xlsx workbook that its sheets share. Names are matched without their namespaces, which is all that sets a Strict
/// workbook apart.
/// </summary>
internal sealed class XlsxWorkbook
{
    private static readonly XmlReaderSettings Settings = new() { CheckCharacters = false, IgnoreComments = true, CloseInput = true };

    private readonly ZipArchive zip;

    public XlsxWorkbook(ZipArchive zip, string part)
    {
        this.zip = zip;
        (string? Id, string Type, string Part)[] links = Links(part);
        string Shared(string type) => Array.Find(links, link => link.Type == type).Part ?? $"xl/{type}.xml";
        XElement book = Load(part) ?? throw new InvalidDataException("It has no list of sheets.");
        bool From(string element, string attribute) => Named(book, element).Any(found => IsTrue(Attribute(found, attribute)));
        Dates = new(Load(Shared("styles")), From("workbookPr", "date1904"));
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

    public DateStyles Dates { get; }

    /// <summary>Whether the program that wrote the file left its formulas for Excel to work out.</summary>
    public bool AwaitsCalculation { get; }

    /// <summary>The name of the part that lists the sheets, or null if the archive is not a workbook.</summary>
    public static string? MainPart(ZipArchive zip) => zip.Entries.Select(NameOf).FirstOrDefault(name =>
        name.StartsWith("xl/workbook", StringComparison.OrdinalIgnoreCase) && CellText.IsAnyOf(Path.GetExtension(name), [".xml", ".bin"]));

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

        // Control characters are written as _x000D_.
        return XmlConvert.DecodeName(text.ToString());
    }

    /// <summary>Steps into an element, and returns the depth of its content.</summary>
    public static int Enter(XmlReader xml)
    {
        int depth = xml.Depth + 1;
        xml.Read();
        return depth;
    }

    public XmlReader? Open(string part)
    {
        ZipArchiveEntry? entry = zip.Entries.FirstOrDefault(entry => NameOf(entry).Equals(part, StringComparison.OrdinalIgnoreCase));
        Containers.RequireWithinLimit(entry?.Length ?? 0);
        return entry is null ? null : XmlReader.Create(entry.Open(), Settings);
    }

    private static string NameOf(ZipArchiveEntry entry) => entry.FullName.Replace('\\', '/').TrimStart('/');

    private XElement? Load(string part)
    {
        using XmlReader? xml = Open(part);
        return xml is null ? null : XElement.Load(xml);
    }

    private (string? Id, string Type, string Part)[] Links(string part)
    {
        static string Resolve(string target) => target switch
        {
            ['/', .. var absolute] => absolute,
            ['.', '.', '/', .. var above] => above,
            ['.', '/', .. var beside] => $"xl/{beside}",
            _ => $"xl/{target}",
        };
        return
        [
            .. Named(Load($"xl/_rels/{Path.GetFileName(part)}.rels"), "Relationship").Select(link => (
                Attribute(link, "Id"),
                Path.GetFileName(Attribute(link, "Type") ?? ""),
                Resolve(Uri.UnescapeDataString(Attribute(link, "Target") ?? "")))),
        ];
    }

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
