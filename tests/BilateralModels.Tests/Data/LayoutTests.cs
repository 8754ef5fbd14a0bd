using System.Text;
using static BilateralModels.Tests.Data.Tables;

namespace BilateralModels.Tests.Data;

public class LayoutTests
{
    [Theory]
    [InlineData("\"id,site,iop\"\n\"1,St Gallen,14.5\"\n\"2,Bern,\"")]
    [InlineData("\"id;\"\"site\"\";iop\"\r\n\"1;\"\"St Gallen\"\";14,5\"\r\n\"2;\"\"Bern\"\";\"\r\n")]
    [InlineData(" id |   site    | iop\n----+-----------+------\n  1 | St Gallen | 14.5\n  2 | Bern      |\n(2 rows)\n\n")]
    [InlineData("+----+------+-----+\n| id | site | iop |\n+----+------+-----+\n| 1 | St Gallen | 14.5 |\n| 2 | Bern | NULL |\n"
        + "+----+------+-----+\n2 rows in set (0.00 sec)\n")]
    public void A_wrapped_or_ruled_table_reads_as_the_clean_one(string text) =>
        Content(Csv(text)).Select(column => column.Replace(',', '.')).Should().Equal("id=1|2", "site=St Gallen|Bern", "iop=14.5|");

    [Fact]
    public void Rules_leave_the_lines_their_numbers() =>
        Refuses(() => Csv("a | b\n--+--\n1 | 2\n3 | 4 | 5\n6 | 7\n"), "Line 4 has 3 cells*");

    [Theory]
    [InlineData("\"name\"\n\"Doe, Jo\"\n\"Roe, Al\"\n", "name=Doe, Jo|Roe, Al")]
    [InlineData("age at entry\n  52\n 101\n", "age at entry=52|101")]
    [InlineData("a b c\n1  3\n4  6\n", "a=1|4 b=| c=3|6")]
    [InlineData("{\"version\":1}\na,b\n1,2\n3,4\n", "a=1|3 b=2|4")]
    public void What_only_resembles_a_layout_is_read_as_it_stands(string text, string content) =>
        string.Join(' ', Content(Csv(text))).Should().Be(content);

    [Theory]
    [InlineData(" id eye  iop y\n  1  OD 18.6 1\n 10  OS  9.5 0\n", null)]
    [InlineData("  id eye  iop y\n1  1  OD 18.6 1\n2 10  OS  9.5 0\n", ' ')]
    [InlineData("id  site       y\n1   St Gallen  1\n2   Bern       0\n", null)]
    public void A_printout_is_refused_with_how_to_export(string text, char? delimiter) =>
        Refuses(() => Csv(text, new() { Delimiter = delimiter }), "*lined up with spaces*write.csv*");

    [Theory]
    [InlineData("[{\"id\": \"1\", \"y\": \"0\"}, {\"id\": \"2\", \"y\": \"1\"}]")]
    [InlineData("[\n  {\n    \"id\": 1\n  }\n]\n")]
    [InlineData("{\"id\":1,\"y\":0}\n{\"id\":2,\"y\":1}\n")]
    public void Json_is_refused_by_name(string text)
    {
        Refuses(() => Csv(text), "The file is JSON*CSV*");
        Refuses(() => Bytes([.. Encoding.Unicode.GetPreamble(), .. Encoding.Unicode.GetBytes(text)]), "The file is JSON*");
    }

    [Theory]
    [InlineData(' ')]
    [InlineData(',')]
    [InlineData('\t')]
    public void A_quote_after_a_backslash_is_read_as_R_writes_it(char delimiter)
    {
        string[] notes = ["5\" lesion", "said \"ok\", fine", "\"", "a\nb", "size 5\"", "a\\b"];
        string rows = string.Concat(notes.Select((note, i) => $"{i}{delimiter}\"{note.Replace("\"", "\\\"")}\"\n"));
        Csv($"\"id\"{delimiter}\"note\"\n{rows}").Text("note").Should().Equal(notes);
    }

    [Theory]
    [InlineData("C:\\scans\\", "D:\\")]
    [InlineData("C:\\scans\\", "x")]
    [InlineData("5\\\" lesion", "5\\\", or so")]
    public void A_backslash_in_plain_csv_is_only_a_character(string first, string second) =>
        Csv($"a,b\n\"{first.Replace("\"", "\"\"")}\",1\n\"{second.Replace("\"", "\"\"")}\",2\n").Text("a").Should().Equal(first, second);
}
