using System.Xml;

namespace BilateralModels.Data;

/// <summary>Streams the cells of one xlsx sheet, in a time that follows the cells that the file has and not their places.</summary>
internal sealed class XlsxSheet(XlsxWorkbook book, SheetDetails details)
{
    private const int MostColumns = 16_384;

    // For each column with formulas, whether all of them hold 0, which some programs store in place of a value.
    private readonly Dictionary<int, bool> onlyZeros = [];

    // Rows and cells need not give their places, and then each follows the last.
    private int row, column;

    public IEnumerable<SheetCell> Cells(string part)
    {
        using XmlReader xml = book.Open(part) ?? throw new InvalidDataException("A sheet is missing from it.");
        while (!xml.EOF)
        {
            string? element = xml.NodeType == XmlNodeType.Element ? xml.LocalName : null;
            if (element == "c")
            {
                if (ReadCell(xml) is { } cell && (cell.Text is null || !CellText.Trim(cell.Text).IsEmpty))
                {
                    yield return cell;
                }

                continue;
            }

            if (element == "row")
            {
                row = xml.GetAttribute("r") is { } number ? Whole(number) : row + 1;
                column = -1;
                if (XlsxWorkbook.IsTrue(xml.GetAttribute("hidden")) || NumberText.Parse(xml.GetAttribute("ht") ?? "") == 0)
                {
                    details.HiddenRows.Add(row);
                }
            }
            else if (element == "mergeCell" && xml.GetAttribute("ref")?.Split(':') is [var first, var last])
            {
                details.Merged[Place(first)] = Place(last);
            }

            xml.Read();
        }

        details.Uncomputed.UnionWith(onlyZeros.Where(pair => pair.Value && book.AwaitsCalculation).Select(pair => pair.Key));
    }

    private static int Whole(ReadOnlySpan<char> text) => int.Parse(text, CultureInfo.InvariantCulture);

    // B7 is row 7 of column 1.
    private static (int Row, int Column) Place(string reference)
    {
        int at = 0;
        int letters = 0;
        for (; at < reference.Length && char.IsAsciiLetter(reference[at]) && letters <= MostColumns; at++)
        {
            letters = 26 * letters + char.ToUpperInvariant(reference[at]) - 'A' + 1;
        }

        return letters is >= 1 and <= MostColumns
            ? (Whole(reference.AsSpan(at)), letters - 1)
            : throw new InvalidDataException($"A cell is at {reference}.");
    }

    private SheetCell? ReadCell(XmlReader xml)
    {
        (row, column) = xml.GetAttribute("r") is { } reference ? Place(reference) : (row, column + 1);
        string? type = xml.GetAttribute("t");
        string? style = xml.GetAttribute("s");
        string? value = null;
        bool formula = false;
        for (int depth = XlsxWorkbook.Enter(xml); xml.Depth >= depth;)
        {
            switch (xml.NodeType == XmlNodeType.Element ? xml.LocalName : null)
            {
                case "v":
                    value = xml.ReadElementContentAsString();
                    break;
                case "is":
                    value = XlsxWorkbook.ReadString(xml);
                    type = "inlineStr";
                    break;
                case var other:
                    formula |= other == "f";
                    xml.Skip();
                    break;
            }
        }

        if (formula)
        {
            onlyZeros[column] = value == "0" && onlyZeros.GetValueOrDefault(column, true);
            if (value is null || (value.Length == 0 && type != "str"))
            {
                details.Uncomputed.Add(column);
            }
        }

        return string.IsNullOrWhiteSpace(value) || type == "e" ? null : CellOf(type, style, value);
    }

    private SheetCell CellOf(string? type, string? style, string value)
    {
        if (type is null or "n" && double.TryParse(value, NumberStyles.Float, CultureInfo.InvariantCulture, out double number))
        {
            return NumberFormats.Cell(row, column, number, book.ShownIn(style is null ? 0 : Whole(style)), book.From1904);
        }

        return new(row, column, type switch
        {
            "s" => book.Strings[Whole(value)],
            "b" => CellValues.TextOf(XmlConvert.ToBoolean(value.ToLowerInvariant())),
            "d" when value.Contains('-', StringComparison.Ordinal) =>
                CellValues.TextOf(DateTime.Parse(value, CultureInfo.InvariantCulture, DateTimeStyles.RoundtripKind)),
            "str" => XlsxWorkbook.Unescaped(value),
            _ => value,
        });
    }
}
