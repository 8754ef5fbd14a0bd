using System.Text;
using BilateralModels.Data;
using static BilateralModels.Tests.Data.Tables;

namespace BilateralModels.Tests.Data;

public class ExcelTests
{
    private static readonly object?[][] Eyes =
    [
        ["Clinic export"], [], ["id", " iop ", "blind", "dose"], ["007", 1.234, true, 1.234],
        [null, new Failure("#DIV/0!"), false, "1,5"], [],
        ["8", "15.5", true, 2.0],
    ];

    [Fact]
    public void An_xls_file_reads_as_its_csv()
    {
        Table sheet = Fixture("blindness.xls");
        Table csv = Fixture("blindness.csv");
        sheet.ColumnNames.Should().Equal(csv.ColumnNames);
        csv.ColumnNames.Should().AllSatisfy(name => sheet.Text(name).Should().Equal(csv.Text(name)));
        sheet.Numbers("none")[0].Should().Be(964);
    }

    [Fact]
    public void An_xlsx_file_is_read_past_titles_blanks_and_merged_cells()
    {
        Table table = Bytes(Workbook([], Eyes));
        table.Text("id").Should().Equal("007", "007", "8");
        table.Numbers("iop").Should().Equal(1.234, double.NaN, 15.5);
        table.Numbers("blind").Should().Equal(1, 0, 1);
        table.Notes.Should().Contain(note => note.Contains("'S2'")).And.Contain(note => note.Contains("merged"));
        Refuses(() => table.Numbers("dose"), "*row 2 (sheet row 5) has '1,5'*DecimalMark*");
        Bytes(Workbook(Eyes), new() { DecimalMark = ',' }).Numbers("dose").Should().Equal(1.234, 1.5, 2);
    }

    [Fact]
    public void A_sheet_is_chosen_by_name()
    {
        byte[] book = Workbook([["x"], [5.0]], Eyes);
        Bytes(book).Numbers("x").Should().Equal(5);
        Bytes(book, new() { Sheet = "s2" }).RowCount.Should().Be(3);
        Refuses(() => Bytes(book, new() { Sheet = "S3" }), "*no sheet 'S3'*'S1', 'S2'*");
    }

    [Fact]
    public void A_damaged_workbook_is_refused() => Refuses(() => Bytes(Workbook(Eyes)[..200]), "*not a readable Excel workbook*");

    [Theory]
    [InlineData("strict.xlsx", "id=1|2 left=0|1 right=1|1")]
    [InlineData("word-booleans.xlsx", "v=true|false|true")]
    [InlineData("dates-1904.xlsx", "id=1|2 v=2020-03-01|2021-03-01")]
    [InlineData("no-width.xlsx", "id=1|2|3 v=true|false|true")]
    [InlineData("uncomputed.xlsx", "id=1|2|3 v=5||")]
    public void Workbooks_from_other_programs_are_read(string file, string content) =>
        Content(Export(file)).Should().Equal(content.Split(' '));

    [Fact]
    public void A_far_cell_costs_no_more_than_a_near_one()
    {
        Export("far-corner.xlsx").Numbers("iop").Should().Equal(Export("footer.csv").Numbers("iop"));
        Table table = Bytes(Package([Rows([["x"], [1.0], [2.0], [3.0]]) + "<row r='1048576'><c r='XFD1048576'><v>7</v></c></row>"]));
        Content(table).Should().Equal("x=1|2|3|", "column16384=|||7");
        table.Place(3).Should().Be("row 4 (sheet row 1048576)");
    }

    [Fact]
    public void Formulas_that_were_never_worked_out_are_a_guess_about_their_column()
    {
        Table table = Export("uncomputed.xlsx");
        table.Notes.Should().ContainSingle().Which.Should().Match("*formulas in 'v'*Open it in Excel and save it*");
        (table.Find("v").Guesses.Length, table.Find("id").Guesses.Length).Should().Be((1, 0));

        string zeros = Rows([["x"]]) + "<row><c><f>1+1</f><v>0</v></c></row>";
        Bytes(Package([zeros], "<calcPr fullCalcOnLoad='1'/>")).Notes.Should().ContainMatch("*formulas in 'x'*");
        Bytes(Package([zeros])).Notes.Should().BeEmpty();
    }

    [Fact]
    public void Shared_strings_and_styles_are_followed()
    {
        const string Strings = "<sst><si><t>v</t></si><si/><si><r><t>S</t></r><r><t xml:space='preserve'>ã </t></r><r><t>o_x000A_x</t></r>"
            + "<rPh><t>guide</t></rPh></si></sst>";
        const string Styles = "<styleSheet><numFmts><numFmt numFmtId='164' formatCode='[Red]0.0\\ &quot;mm&quot;'/>"
            + "<numFmt numFmtId='165' formatCode='[$-409]d\\-mmm'/></numFmts><cellStyleXfs><xf numFmtId='14'/></cellStyleXfs>"
            + "<cellXfs><xf/><xf numFmtId='164'/><xf numFmtId='165'/><xf numFmtId='22'/><xf numFmtId='20'/></cellXfs></styleSheet>";
        string[] cells =
        [
            "t='s'><v>0", "t='s'><v>2", "s='0'><v>17.100000000000001", "s='1'><v>45292", "s='2'><v>45292", "s='3'><v>45292.5",
            "s='4'><v>0.25", "t='d'><v>2024-03-01T00:00:00",
        ];
        byte[] book = Package(
            [string.Concat(cells.Select(cell => $"<row><c {cell}</v></c></row>"))], "", ("sharedStrings", Strings), ("styles", Styles));
        Bytes(book, new() { HeaderRow = 1 }).Text("v").Should()
            .Equal("Sã o\nx", "17.1", "45292", "2024-01-01", "2024-01-01T12:00:00", "06:00:00", "2024-03-01");
    }

    [Fact]
    public void A_cover_sheet_is_passed_over_and_a_second_table_is_a_guess()
    {
        Table covered = Bytes(Workbook([["Exported in March"], ["by Ann"]], [["x", "y"], [1.0, 2.0]]));
        covered.Find("x").Guesses.Should().BeEmpty();
        Bytes(Workbook([["x"], [5.0]], [["x"], [6.0]])).Find("x").Guesses.Messages().Should().ContainMatch("*sheet 'S1' of 'S1', 'S2'*");
    }

    [Fact]
    public void Hidden_rows_are_read_and_pointed_out()
    {
        Table table = Bytes(Package([Rows([["x"], [1.0]]) + "<row hidden='true'><c><v>2</v></c></row>"]));
        table.Numbers("x").Should().Equal(1, 2);
        table.Find("x").Guesses.Messages().Should().ContainMatch("*1 row that the sheet hides*");
    }

    private static string Rows(object?[][] rows) => string.Concat(rows.Select((row, r) =>
        $"<row r='{r + 1}'>{string.Concat(row.Select((cell, c) => CellXml($"{(char)('A' + c)}{r + 1}", cell)))}</row>"));

    private static byte[] Workbook(params object?[][][] sheets) => Package([.. sheets.Select(Rows)]);

    private static byte[] Package(string[] sheets, string settings = "", params (string Name, string Xml)[] more)
    {
        const string Main = "xmlns='http://schemas.openxmlformats.org/spreadsheetml/2006/main'";
        const string Links = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
        string Each(Func<int, string> part) => string.Concat(Enumerable.Range(1, sheets.Length).Select(part));
        string Merged(string rows) => rows == Rows(Eyes) ? "<mergeCells><mergeCell ref='A4:A5'/></mergeCells>" : "";
        (string Name, string Xml)[] parts =
        [
            ("workbook.xml", $"<workbook {Main} xmlns:r='{Links}'><sheets>"
                + Each(i => $"<sheet name='S{i}' sheetId='{i}' r:id='r{i}'/>") + $"</sheets>{settings}</workbook>"),
            ("_rels/workbook.xml.rels", "<Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'>"
                + Each(i => $"<Relationship Id='r{i}' Type='{Links}/worksheet' Target='worksheets/sheet{i}.xml'/>") + "</Relationships>"),
            .. sheets.Select((rows, i) =>
                ($"worksheets/sheet{i + 1}.xml", $"<worksheet {Main}><sheetData>{rows}</sheetData>{Merged(rows)}</worksheet>")),
            .. more.Select(part => ($"{part.Name}.xml", part.Xml)),
        ];
        return Zip([.. parts.Select(part => ($"xl/{part.Name}", Encoding.UTF8.GetBytes(part.Xml)))]);
    }

    private static string CellXml(string place, object? value) => value switch
    {
        string text => $"<c r='{place}' t='inlineStr'><is><t>{text}</t></is></c>",
        bool flag => $"<c r='{place}' t='b'><v>{(flag ? 1 : 0)}</v></c>",
        double number => FormattableString.Invariant($"<c r='{place}'><v>{number}</v></c>"),
        Failure failure => $"<c r='{place}' t='e'><v>{failure.Code}</v></c>",
        _ => "",
    };

    private sealed record Failure(string Code);
}
