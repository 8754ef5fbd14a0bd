using System.Globalization;
using System.Text;
using BilateralModels.Data;
using CsCheck;
using static BilateralModels.Tests.Data.Tables;

namespace BilateralModels.Tests.Data;

public class CsvTests
{
    private const string Clean = "id,site,iop\n1,Zürich,14.5\n2,Bern,\n3,Bern,-0.25\n";

    [Theory]
    [InlineData(Clean)]
    [InlineData("id,site,iop\r\n1,Zürich,14.5\r\n2,Bern,NA\r\n3,Bern,-0.25")]
    [InlineData("id,site,iop\r1,Zürich,14.5\r2,Bern,N/A\n3,Bern,-.25\r\n\u001A")]
    [InlineData("id\tsite\tiop\n1\tZürich\t14.5\n2\tBern\t#N/A\n3\tBern\t-2.5e-1\n")]
    [InlineData("id;site;iop\n1;Zürich;14,5\n2;Bern;NaN\n3;Bern;-0,25\n")]
    [InlineData("id|site|iop\n1|Zürich|14.5\n2|Bern|.\n3|Bern|\u22120.25\n")]
    [InlineData("sep=;\nid;site;iop\n1;Zürich;14.5\n2;Bern;\n3;Bern;-0.25\n")]
    [InlineData("Clinic export, March\n\nid;site;iop\n1;Zürich;14,5\n2;Bern;\n3;Bern;-0,25\n")]
    [InlineData("\"Eyes\" study,,\nYear,2024,\n,,\nid,site,iop\n1,Zürich,14.5\n,,\n\n2,Bern,\n   \n3,Bern,-0.25\n\n\n")]
    [InlineData("Eyes, ears, twins, and other pairs, by site\nid,site,iop\n1,Zürich,14.5\n2,Bern,\n3,Bern,-0.25\n")]
    [InlineData("Eyes, by site, in March\n\nid,site,iop\n1,Zürich,14.5\n2,Bern,\n3,Bern,-0.25\n")]
    [InlineData("# eyes, by site, in March\nid,site,iop\n1,Zürich,14.5\n2,Bern,\n3,Bern,-0.25\n")]
    [InlineData(" ID , Site\u00A0, \"IOP\" \n 1 , \"Zürich\" , 14.5\n2,Bern ,  \n3,\" Bern\",\"-0.25\"\n")]
    [InlineData("id,\tsite,\tiop\n1,\tZürich,\t14.5\n2,\tBern,\t\n3,\tBern,\t-0.25\n")]
    [InlineData("id,site,iop,,\n1,Zürich,14.5,,\n2,Bern,\n3,Bern,-0.25,,,\n")]
    [InlineData("id,site,iop\n1,Zürich,\"14,5\"\n2,Bern,\n3,Bern,\"-0,25\"\n")]
    public void A_file_as_people_save_it_reads_as_the_clean_one(string text) => ShouldBeClean(Csv(text));

    [Theory]
    [InlineData(65001, true)]
    [InlineData(1200, true)]
    [InlineData(1200, false)]
    [InlineData(1201, true)]
    [InlineData(1201, false)]
    [InlineData(12000, true)]
    [InlineData(1252, false)]
    public void The_encoding_is_found(int codePage, bool mark)
    {
        Encoding encoding = CodePagesEncodingProvider.Instance.GetEncoding(codePage) ?? Encoding.GetEncoding(codePage);
        Table table = Bytes([.. mark ? encoding.GetPreamble() : [], .. encoding.GetBytes(Clean)]);
        ShouldBeClean(table);
        table.Notes.Any(note => note.Contains("Windows-1252")).Should().Be(codePage == 1252);
    }

    [Fact]
    public void Damaged_utf8_is_not_taken_for_another_encoding() =>
        Refuses(() => Bytes([.. "a\nZürich\nGenève\n"u8, 0xE9]), "Line 4 is not valid UTF-8*");

    [Fact]
    public void The_culture_changes_nothing()
    {
        CultureInfo before = CultureInfo.CurrentCulture;
        string expected = Csv(Clean).ToString();
        try
        {
            CultureInfo.CurrentCulture = new CultureInfo("") { NumberFormat = { NumberDecimalSeparator = ",", NegativeSign = "~" } };
            ShouldBeClean(Csv(Clean));
            Csv(Clean).ToString().Should().Be(expected);
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    [Fact]
    public void A_file_that_is_open_for_writing_is_read()
    {
        string path = Path.GetTempFileName();
        File.WriteAllText(path, Clean);
        using var excel = new FileStream(path, FileMode.Open, FileAccess.ReadWrite, FileShare.Read, 1, FileOptions.DeleteOnClose);
        ShouldBeClean(Table.Read(path));
    }

    [Fact]
    public void Quotes_keep_delimiters_quotes_and_line_ends() =>
        Csv("a,b\n\"x, \"\"y\"\"\nz\",1\n#3 is 5\" tall,2\n").Text("a").Should().Equal("x, \"y\"\nz", "#3 is 5\" tall");

    [Theory]
    [InlineData("group,0,1,2\na,5,6,7\nb,1,2,3\n", "group,0,1,2")]
    [InlineData("Counts\ngroup,0,1,2\na,5,6,7\n", "group,0,1,2")]
    [InlineData(",x\n0,5\n1,6\n", "column1,x")]
    [InlineData("a,b\nx,y\nu,v\n", "a,b")]
    [InlineData("a,b\nNA,NA\n1,2\n", "a,b")]
    [InlineData("a,b\n", "a,b")]
    [InlineData("a\n1\n2\n", "a")]
    public void The_header_is_found(string text, string names) => Csv(text).ColumnNames.Should().Equal(names.Split(','));

    [Theory]
    [InlineData("a,b,c\n1,2,3\n\n\"4\n\",5,6\n\n\n7,8\n", "Line 8 has 2 cells*line 1 has 3*")]
    [InlineData("Title\n\na,b\n1,2\n3,4,5\n6,7\n", "Line 5 has 3 cells*")]
    [InlineData("a,b\n1,2\n\n3,\"4\n5,6\n", "Line 4 has a quote that is never closed*")]
    [InlineData("a,b\n1,2\n3,\"4", "Line 3 has a quote that is never closed*")]
    [InlineData("a,b\n\"1\"x,2\n", "Line 2 has a quote*")]
    [InlineData("\n \n", "The file is empty*")]
    [InlineData("", "The file is empty*")]
    [InlineData("abc\0\u0001defgh", "*neither text nor*")]
    public void A_malformed_file_is_refused_with_its_line(string text, string message) => Refuses(() => Csv(text), message);

    [Theory]
    [InlineData("x,y\n\"1,234\",0.5\n7,1\n", 1234)]
    [InlineData("x;y\n1,234;0,5\n7;1\n", 1.234)]
    [InlineData("x;y\n1.234;0,5\n7;1\n", 1234)]
    [InlineData("x;y\n1.234;0.5\n7;1\n", 1.234)]
    [InlineData("x,y\n1.234,\"1,5\"\n7,1\n", 1.234)]
    [InlineData("x;y\n1.234.567,5;1\n7;1\n", 1234567.5)]
    [InlineData("x,y\n\"1,234,567.5\",1\n7,1\n", 1234567.5)]
    [InlineData("x;y\n1\u202F234,5;1\n7;1\n", 1234.5)]
    public void The_rest_of_the_file_settles_a_mark(string text, double first) => Csv(text).Numbers("x").Should().Equal(first, 7);

    [Theory]
    [InlineData("x,y\n\"1,234\",1\n7,2\n", ',')]
    [InlineData("x;y\n1,234;1\n7;2\n", ',')]
    [InlineData("x;y\n1.234;1\n7;2\n", '.')]
    public void An_ambiguous_mark_names_the_option_that_settles_it(string text, char mark)
    {
        Refuses(() => Csv(text).Numbers("x"), "*'x'*row 1 (line 2)*DecimalMark*");
        Refuses(() => Csv(text).Where(row => row["y"] < 9).Numbers("x"), "*DecimalMark*");
        Csv(text, new() { DecimalMark = mark }).Numbers("x").Should().Equal(1.234, 7);
        Csv(text, new() { DecimalMark = mark == ',' ? '.' : ',' }).Numbers("x").Should().Equal(1234, 7);
    }

    [Theory]
    [InlineData("52", "6o", "*'x' mixes numbers and text: row 2 (line 3) has '6o'*factor(x)*")]
    [InlineData("5.5", "n.d.", "*'n.d.'*MissingValues*")]
    [InlineData("5.5", "\"6,5\"", "*mixes decimal marks: row 2 (line 3) has '6,5', and row 1 (line 2) has '5.5'*same mark*")]
    [InlineData("EUR 19", "EUR 7", "*unit*'EUR 19'*Remove the 'EUR'*")]
    [InlineData("R$ 19.50", "R$ 7", "*unit*'R$ 19.50'*")]
    [InlineData("19 days 00:00:00", "27 days 00:00:00", "*dates or times*")]
    [InlineData("12 mg", "15 mg", "*unit*'12 mg'*")]
    [InlineData("45%", "5.5%", "*unit*'45%'*")]
    [InlineData("$12", "\"$1,200\"", "*unit*'$12'*")]
    [InlineData("2024-01-05", "2024-02-11", "*dates*")]
    public void A_spoiled_measurement_is_refused_only_as_a_plain_variable(string first, string second, string message)
    {
        var data = BilateralData.FromTotals(Csv($"x,y\n{first},0\n{second},2\n"), "y");
        Refuses(() => Frames.Of("x", data, null), message);
        Frames.Of("factor(x)", data, null).Matrix.Width.Should().Be(2);
    }

    [Fact]
    public void Options_override_what_is_detected()
    {
        var options = new ReadOptions { Delimiter = ' ', HeaderRow = 2, MissingValues = ["-999", "null"], Encoding = Encoding.Latin1 };
        Table table = Bytes(Encoding.Latin1.GetBytes("p q\né b\n-999.0 NULL\n1 2\n"), options);
        table.Numbers("é").Should().Equal(double.NaN, 1);
        table.Numbers("b").Should().Equal(double.NaN, 2);
        FluentActions.Invoking(() => new ReadOptions { Delimiter = '"' }).Should().Throw<ArgumentException>()
            .WithMessage("*other than a quote*");
    }

    [Fact]
    public void What_was_skipped_or_inferred_is_noted() =>
        Csv("Title\na;b\n1,5;2\n").Notes.Should().SatisfyRespectively(
            note => note.Should().Contain("line 2"), note => note.Should().Contain("decimal mark in 'a'"));

    [Fact]
    public void A_cell_may_be_longer_than_the_buffer() =>
        Csv($"a,b\n\"{new string('x', 300_000)}\",1\ny,2\n").Numbers("b").Should().Equal(1, 2);

    [Fact]
    public void Written_cells_come_back_with_their_lines() =>
        Gen.Select(Gen.OneOf("x", "a,b", "a\nb", "a\n\nb", "say \"x\"", "a;b", "#"), Gen.Int[0, 2]).Array[1, 30].Check(
            rows =>
            {
                string text = "a,line\n";
                foreach ((string cell, int gap) in rows)
                {
                    text += new string('\n', gap);
                    text += $"\"{cell.Replace("\"", "\"\"")}\",{text.Count(c => c == '\n') + 1}\n";
                }

                Table table = Csv(text, new() { HeaderRow = 1 });
                table.Text("a").Should().Equal(rows.Select(row => row.Item1));
                table.Text("line").Select((line, i) => table.Place(i).EndsWith($"(line {line})")).Should().AllBeEquivalentTo(true);
            },
            count: 300);

    [Fact]
    public void Random_text_raises_only_our_own_exceptions()
    {
        string[] pieces =
        [
            ",", ",", ";", "\t", "|", "\n", "\n", "\r", "\"", "\"\"", " ", "1", "234", ".", "e", "-", "a", "NA", "é", "#", "sep=", "\uFEFF",
        ];
        var random = new Random(1);
        int read = 0;
        for (int i = 0; i < 20_000; i++)
        {
            byte[] bytes = Encoding.UTF8.GetBytes(string.Concat(random.GetItems(pieces, random.Next(30))));
            if (i % 10 == 0 && bytes.Length > 0)
            {
                bytes[random.Next(bytes.Length)] = (byte)random.Next(256);
            }

            Exception? error = Record.Exception(() => read += Bytes(bytes).ToString().Length > 0 ? 1 : 0);
            (error is null or BilateralDataException).Should().BeTrue("{0} gave {1}", Convert.ToHexString(bytes), error);
        }

        read.Should().BeInRange(2000, 19_000);
    }

    private static void ShouldBeClean(Table table)
    {
        table.ColumnNames.Select(name => name.ToLowerInvariant()).Should().Equal("id", "site", "iop");
        table.Numbers("id").Should().Equal(1, 2, 3);
        table.Text("site").Should().Equal("Zürich", "Bern", "Bern");
        table.Numbers(" IOP ").Should().Equal(14.5, double.NaN, -0.25);
    }
}
