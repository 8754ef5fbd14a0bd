using System.Text;
using BilateralModels.Data;
using CsCheck;
using static BilateralModels.Tests.Data.Tables;

namespace BilateralModels.Tests.Data;

/// <summary>What other locales and tools write.</summary>
public class ExportTests
{
    private const string Body = "P1,29,0\nP2,11,0\nP3,13,1\nP4,15,0\nP5,16,1\nP6,27,0\nP7,17,1\nP8,14,1\n";

    [Theory]
    [InlineData("percent-mixed.xlsx", "id,x,y", "0.77|88", "mixed-formats")]
    [InlineData("hidden-rows.xls", "id,x,y", "29|11", "hidden-rows")]
    [InlineData("thai-date.xlsx", "id,x,y", "2024-01-09|2024-01-09", "")]
    [InlineData("magenta.xls", "id,x,y", "29|11", "")]
    [InlineData("escape.xlsx", "id,iop_X2024_mean,y", "29|11", "")]
    [InlineData("root-part.xlsx", "id,x,y", "29|11", "")]
    [InlineData("note-with-numbers.csv", "id,x,y,note", "29|11", "rows-in-quotes")]
    [InlineData("survey-export.csv", "id,x,y", "29|11", "units-row-skipped")]
    [InlineData("metadata-line.csv", "id,x,y", "29|11", "")]
    public void An_export_has_its_120_organs(string file, string names, string start, string code)
    {
        Table table = Export(file);

        (table.RowCount, string.Join(',', table.ColumnNames)).Should().Be((120, names));
        table.Text(table.ColumnNames[1])[..2].Should().Equal(start.Split('|'));
        string.Concat(table.Cautions.Select(caution => caution.Code).Distinct()).Should().Be(code);
    }

    [Fact]
    public void A_value_merged_across_both_eyes_is_that_of_each()
    {
        Table table = Export("merged-across.xlsx");
        table.Numbers("right").Should().HaveCount(60).And.NotContain(double.NaN);
        table.Find("right").Guesses.Single().Code.Should().Be("merged-cells");
    }

    [Fact]
    public void Merged_titles_and_totals_are_not_spread()
    {
        static string Row(int row, params string[] cells) => $"<row r='{row}'>" + string.Concat(cells.Select(cell => cell.Length == 0
            ? "<c/>" : $"<c t='str'><v>{cell}</v></c>")) + "</row>";
        string sheet = "<worksheet><sheetData>" + Row(1, "Clinic export") + Row(2, "id", "left", "right") + Row(3, "1", "1") + Row(4, "2")
            + Row(5, "3", "0", "1") + Row(6, "4", "1", "0") + Row(7, "Total", "", "3") + "</sheetData><mergeCells><mergeCell ref='A1:C1'/>"
            + "<mergeCell ref='B3:C4'/><mergeCell ref='A7:B7'/></mergeCells></worksheet>";
        static string Links(string type, string target) =>
            $"<Relationships><Relationship Id='a' Type='x/{type}' Target='{target}'/></Relationships>";
        (string Name, string Xml)[] parts =
        [
            ("_rels/.rels", Links("officeDocument", "/data/main/book.xml")), ("data/one.xml", sheet),
            ("data/main/book.xml", "<workbook><sheets><sheet name='S' id='a'/></sheets></workbook>"),
            ("data/main/_rels/book.xml.rels", Links("worksheet", "../one.xml")),
        ];
        Content(Bytes(Zip([.. parts.Select(part => (part.Name, Encoding.UTF8.GetBytes(part.Xml)))])))
            .Should().Equal("id=1|2|3|4", "left=1|1|0|1", "right=1|1|1|0");
    }

    [Fact]
    public void Rounding_error_makes_no_level_unseen()
    {
        Export("last-digit.xlsx").Find("x").Factor.Labels.Should().Equal("0.1", "0.3", "1.5");
        SuspectValues.InCategories(new Table().With("x", [0.3, 0.1 + 0.2]), ["x"]).Single().Code.Should().Be("levels-differ-by-rounding");
    }

    [Fact]
    public void A_binary_workbook_is_refused_by_name() =>
        Refuses(() => Bytes(Zip(("xl/workbook.bin", [0x83, 1, 0]))), "*binary workbook (.xlsb)*");

    [Theory]
    [InlineData(31, null, "AsDate")]
    [InlineData(71, null, "AsDate")]
    [InlineData(67, null, "AsPercentage")]
    [InlineData(164, "ว/ด/ปปปป", "AsDate")]
    [InlineData(164, "[$-411]ggge\"年\"", "AsDate")]
    [InlineData(164, "[H]", "AsDate")]
    [InlineData(164, "mm:ss.0", "AsDate")]
    [InlineData(164, "[Magenta]General", "AsItIs")]
    [InlineData(164, "Standard", "AsItIs")]
    [InlineData(164, "0.0 mm", "AsItIs")]
    [InlineData(164, "0.00E+00", "AsItIs")]
    [InlineData(164, "0\\%", "AsItIs")]
    [InlineData(164, "#,##0", "AsItIs")]
    [InlineData(164, "#,##0,\"k\"", "InThousands")]
    [InlineData(164, "0.0%;[Red]-0.0%", "AsPercentage")]
    public void A_format_says_how_a_number_is_shown(int id, string? code, string shown) =>
        NumberFormats.Of(id, code).ToString().Should().Be(shown);

    [Theory]
    [InlineData("#I/T", true)]
    [InlineData("#N/A", true)]
    [InlineData("#N/V", true)]
    [InlineData("#Δ/Υ", true)]
    [InlineData("#Н/Д", true)]
    [InlineData("#NENÍ_K_DISPOZICI", true)]
    [InlineData("#HIÁNYZIK", true)]
    [InlineData("#SAKNAS!", true)]
    [InlineData("#NOF", false)]
    [InlineData("#1/2", false)]
    public void A_spreadsheets_error_is_missing_in_any_language(string cell, bool missing) =>
        (Csv($"id;x\n1;5\n2;{cell}\n").Text("x")[1] is null).Should().Be(missing);

    [Fact]
    public void An_unknown_error_is_a_warning() =>
        SuspectValues.InCovariates(Csv("x,y\ndrops,1\n#PUUDUB,1\n"), ["x"]).Single().Code.Should().Be("placeholder-value");

    [Theory]
    [InlineData("Exported,2024-03-01,120\nid,x,y\n")]
    [InlineData("Site,Clinic B,North\nRows,8,3\nid,x,y\n")]
    [InlineData("Site,Clinic B,North\nExported by,Ann,Bo\nid,x,y\n")]
    [InlineData("Site:,Clinic B,North\nBy:,Ann,Bo\nid,x,y\n")]
    [InlineData("Site,Clinic B,North\nFrom,1 Jan 2024,today\n\nid,x,y\n")]
    [InlineData("Site,Clinic B,North\nRows,8,3\nid,x,y\n,mmHg,flag\n")]
    [InlineData("id,x,y\nPatient,Pressure,Progressed\ntext,mmHg,flag\n")]
    [InlineData("id,x,y\nID,Pressure,2024\n\"{\"\"a\"\":1}\",\"{\"\"a\"\":2}\",\"{\"\"a\"\":3}\"\n")]
    public void Lines_about_the_export_or_its_columns_are_not_data(string top)
    {
        Table table = Csv(top + Body);
        Content(table).Should().Equal(Content(Csv("id,x,y\n" + Body)));
        table.Notes.Should().NotBeEmpty();
    }

    [Theory]
    [InlineData("P0,12,1\nP9,refused,absent\n")]
    [InlineData("P0,1z,1\nP9,refused,absent\n")]
    [InlineData("P0,refused,1\nP9,lost,0\n")]
    public void Slips_in_the_first_rows_are_data(string top)
    {
        Table table = Csv("id,x,y\n" + top + Body);
        (table.RowCount, table.ColumnNames[0]).Should().Be((10, "id"));
    }

    [Fact]
    public void Rows_above_a_header_are_never_lost_unseen()
    {
        Csv("id,x,y\nRows,8,3\nid,x,y\n" + Body).RowCount.Should().Be(10);
        Csv("Site,Clinic B,North\nRows,8,3\nid,x,y\n" + Body).Cautions.Single().Code.Should().Be("row-above-header");
    }

    [Fact]
    public void Codes_for_missing_values_in_the_first_row_are_not_units() =>
        Csv("id,x,y\nP0,lost,lost\n" + Body, new() { MissingValues = ["lost"] }).RowCount.Should().Be(9);

    [Fact]
    public void The_quick_end_of_a_quoted_line_is_where_its_cells_end() =>
        Gen.OneOf("\"a\",", "\"b,c\",", "12345,", "\"\",", ",", "\"long text\",", "7,", "\"", "x", "\n").Array[1, 20].Check(pieces =>
        {
            byte[] text = Encoding.UTF8.GetBytes(string.Concat(pieces).TrimEnd(',') + "\r\n" + new string('z', 40));
            var splitter = new CellSplitter(text, (byte)',');
            int quick = splitter.EndOfPlainlyQuotedLine(0, text.Length);
            for (int at = 0; quick >= 0 && at <= quick; at++)
            {
                at = splitter.Split(at, text.Length, out CellRange cell);
                (cell.Quoting is Quoting.None or Quoting.Quoted && (at == quick || (at < quick && text[at] == ','))).Should().BeTrue();
            }
        }, 3000);

    [Theory]
    [InlineData("P0,5,1,\"seen\n21,19,1,\n18,17,0,stable\"\n")]
    [InlineData("P0,5,1,\"\n21,19,1,\nstable\"\n")]
    public void A_note_of_readings_is_one_cell(string row)
    {
        Table table = Csv("id,x,y,note\n" + row + Body.Replace("\n", ",\n", StringComparison.Ordinal));
        (table.RowCount, table.Cautions.Single().Code).Should().Be((9, "rows-in-quotes"));
    }
}
