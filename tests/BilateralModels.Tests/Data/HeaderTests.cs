using BilateralModels.Data;
using static BilateralModels.Tests.Data.Tables;

namespace BilateralModels.Tests.Data;

public class HeaderTests
{
    private const string Body = "1,55,yes\n2,60,no\n3,41,no\n4,72,yes\n", Clean = "id,age,y\n" + Body;

    [Theory]
    [InlineData("numeric-header.csv", 2, "column1,0,1,2")]
    [InlineData("unnamed-column.csv", 4, "id,left,right,column4")]
    [InlineData("two-row-header.xlsx", 40, "id,age,IOP OD,IOP OS,Progressed OD,Progressed OS")]
    [InlineData("footer.csv", 80, "id,eye,age,sex,site,iop,visit,progressed")]
    [InlineData("row-names.txt", 80, "column1,id,eye,age,sex,site,iop,visit,progressed")]
    [InlineData("ditto-marks.tsv", 80, "id,eye,age,sex,site,iop,visit,progressed,note")]
    public void An_export_has_its_names_and_all_its_rows(string file, int rows, string names)
    {
        Table table = Export(file);
        table.ColumnNames.Should().Equal(names.Split(','));
        table.RowCount.Should().Be(rows);
    }

    [Theory]
    [InlineData("Counts\n\n,0,1,2\nf,1,13,3\nm,7,9,7\n", 2, "column1,0,1,2")]
    [InlineData("group,0,,2\na,1,2,3\nb,4,5,6\nc,7,8,9\n", 3, "group,0,column3,2")]
    [InlineData("id,2023,2024\n1,0,1\n2,1,1\n", 2, "id,2023,2024")]
    [InlineData("id,l,r,\nP1,yes,no,moved\nP2,no,yes,\nP3,yes,yes,\n", 3, "id,l,r,column4")]
    [InlineData("id,l,r,\nP1,yes,no,a\nP2,no,yes,b\nP3,yes,no,c\n", 3, "id,l,r,column4")]
    [InlineData("id,l,r,\nP1,,no,a\nP2,no,no,b\nP3,yes,no,c\n", 3, "id,l,r,column4")]
    [InlineData("a,b,\nx,y,\nu,v,note\np,q,\nr,s,\n", 4, "a,b,column3")]
    [InlineData("Study,ABC\nYear,2024\nid,age,y\n" + Body, 4, "id,age,y")]
    [InlineData("Year,2024\n\ng,n\na,1\nb,2\nc,3\n", 3, "g,n")]
    [InlineData("id,IOP,,Blind,\n,OD,OS,OD,OS\n1,15,16,0,1\n2,17,18,1,1\n", 2, "id,IOP OD,IOP OS,Blind OD,Blind OS")]
    [InlineData("id,IOP,IOP\n,OD,OS\n1,15,16\n2,17,18\n", 2, "id,IOP OD,IOP OS")]
    [InlineData(",IOP,,Blind,,\nid,OD,OS,OD,OS,age\n1,15,16,0,1,50\n2,17,18,1,1,60\n", 2, "id,IOP OD,IOP OS,Blind OD,Blind OS,age")]
    [InlineData("Patient,,Outcome\nid,age,y\n" + Body, 4, "id,age,y")]
    [InlineData("arm,Eyes,,\n,0,1,2\ndrug,5,6,7\nplacebo,8,9,3\n", 2, "arm,Eyes 0,Eyes 1,Eyes 2")]
    [InlineData("id,age,y\nP1,unknown,yes\nP2,60,no\nP3,61,no\nP4,50,no\n", 4, "id,age,y")]
    [InlineData("\"id\" \"site\"\n\"1\" 7 \"a, b\"\n\"2\" 8 \"c d\"\n", 2, "column1,id,site")]
    [InlineData("id\tx\n1\t7\t5\n3\t8\t6\n", 2, "column1,id,x")]
    [InlineData("id,,y\nP1,a,yes\nP2,b,no\nP3,c,no\nP4,d,yes\n", 4, "id,column2,y")]
    [InlineData("Patient,,Outcome\nid,sex,y\nP1,m,yes\nP2,f,no\nP3,f,no\nP4,m,yes\n", 4, "id,sex,y")]
    [InlineData("id age y\n1 55 yes\n2 60 no\n", 2, "id,age,y")]
    [InlineData("id age y\n1 7 55 yes\n2 8 60 no\n", 2, "column1,id,age,y")]
    [InlineData("age at entry\n55\n60\n", 2, "age at entry")]
    [InlineData("name of site\nSanta Cruz Norte\nSan Juan Sur\n", 2, "name of site")]
    public void The_header_is_told_from_the_data(string text, int rows, string names)
    {
        Table table = Csv(text);
        table.ColumnNames.Should().Equal(names.Split(','));
        table.RowCount.Should().Be(rows);
    }

    [Theory]
    [InlineData(Clean + "\n(4 rows affected)\n\nCompletion time: 2024-03-01\n", "*footer of 2 lines*line 7*")]
    [InlineData(Clean + "Source: the clinic,,\n", "*footer*'Source: the clinic'*")]
    [InlineData(Clean + "\nPrinted in March, by Ann\n", "*footer*")]
    [InlineData(Clean + "Total,228,\nMean,57,\n", "*footer of 2 lines*'Total'*")]
    [InlineData(Clean + "END\n", "*footer*'END'*")]
    [InlineData(Clean + "Note: age in years, at entry\n", "*footer*'Note: age in years'*")]
    [InlineData(Clean + "* see the protocol, part 3, page 4, line 2\n", "*footer of 1 line*")]
    [InlineData(Clean + "\nExported by,Ann\nDate,2024-01-01\n", "*footer of 2 lines*")]
    [InlineData(Clean + "\n,,Page 1 of 1\n", "*footer*'Page 1 of 1'*")]
    [InlineData("id,age,y\n,years,\n" + Body, "*line 2*units*'years'*")]
    public void What_is_skipped_around_the_data_is_a_warning(string text, string warning)
    {
        Content(Csv(text)).Should().Equal(Content(Csv(Clean)));
        BilateralData.FromOrgans(Csv(text), "id", "y").Warnings.Should().ContainSingle().Which.Should().Match(warning);
    }

    [Theory]
    [InlineData(Clean + "5,6", "Line 6 has 2 cells*")]
    [InlineData(Clean + "5", "Line 6 has 1 cell*")]
    [InlineData("g,a,b,c\ndrug,1,2,3\nsham,1,2,3\nno drug,3", "Line 4 has 2 cells*")]
    [InlineData("id,l,r\nP1,no,no\nP2,yes,no\nP3,no,no\nP4,yes", "Line 5 has 2 cells*")]
    [InlineData("id,l,r\nP1,yes,no\nP2,no,yes,moved\nP3,yes,yes\n", "Line 3 has 4 cells*")]
    [InlineData("id,iop\n1,14,5\n2,15,5\n", "Line 2 has 3 cells*")]
    public void A_line_that_could_be_data_is_never_skipped_or_shifted(string text, string message) => Refuses(() => Csv(text), message);

    [Theory]
    [InlineData("(3 rows affected)")]
    [InlineData("\nConfidential")]
    public void A_footer_is_told_from_names_in_the_first_column(string footer) =>
        Csv($"name,y\nAnn Lee,1\nBo Chan,0\nCy Dee,1\n{footer}\n").Text("name").Should().Equal("Ann Lee", "Bo Chan", "Cy Dee");

    [Fact]
    public void A_group_may_be_called_total() =>
        Csv("detachment,none,one,both\nNone,5,6,7\nPartial,1,2,3\nTotal,4,5,6\n").RowCount.Should().Be(3);

    [Theory]
    [InlineData("id,note,x\n1,\",5\n2,ok,6\n3,\",7\n", "\"|ok|\"")]
    [InlineData("id,x,note\n1,5,\"\n2,6,\"a, b\"\n3,7,c\n", "\"|a, b|c")]
    [InlineData("id,x,note\n1,5,\"\n2,6,5\"\n3,7,c\n", "\"|5\"|c")]
    [InlineData("id,x,note\n1,5,\"seen\r\nred, sore, dry\"\n2,6,c\n", "seen\nred, sore, dry|c")]
    [InlineData("id,x,note\n1,5,\"\nseen\"\n2,6,c\n", "seen|c")]
    public void Ditto_marks_are_told_from_quotes(string text, string notes) =>
        Csv(text).Text("note").Should().Equal(notes.Split('|'));

    [Fact]
    public void Stray_quotes_never_swallow_rows() =>
        Refuses(() => Csv("id,x,note\n1,5,\"bad\n2,6,ok\n3,7,5\"\n4,8,ok\n"), "Line 2 opens a quote*line 4*");
}
