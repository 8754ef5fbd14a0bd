using System.Text;
using BilateralModels.Data;
using CsCheck;
using static BilateralModels.Tests.Data.Tables;

namespace BilateralModels.Tests.Data;

public class ReshapeTests
{
    private static readonly Table Wide = Csv("id,iop_od,iop_os,va_od,va_os\n007,15,16,6/6,6/9\n8,20,,6/12,CF\n");

    [Fact]
    public void Several_measurements_go_long_at_once() =>
        Content(Wide.ToLong("eye", ["iop", "va"], ["iop_od", "va_os", "iop_os", "va_od"]))
            .Should().Equal("id=007|007|8|8", "eye=od|os|od|os", "iop=15|16|20|", "va=6/6|6/9|6/12|CF");

    [Theory]
    [InlineData("iop", "iop_os,iop_od", "os|od")]
    [InlineData("iop", "Right IOP,Left IOP", "Right|Left")]
    [InlineData("iop", "iopOD,iopOS", "OD|OS")]
    [InlineData("iop", "iop (R),iop (L)", "R|L")]
    [InlineData("iop", "iop0,iop12,iop_-7", "0|12|-7")]
    [InlineData("y", "left,right", "left|right")]
    [InlineData("v", "visit1,visit2", "visit1|visit2")]
    public void The_key_is_what_is_left_of_each_name(string value, string columns, string levels)
    {
        Table wide = columns.Split(',').Aggregate(new Table(), (table, name) => table.With(name, [1.0]));
        Content(wide.ToLong(key: "key", value: value, columns: columns.Split(',')))[0].Should().Be($"key={levels}");
    }

    [Fact]
    public void ToWide_undoes_ToLong() => Gen.Select(Gen.Int[1, 4], Gen.Int[-1, 3].Array[24]).Check((visits, draws) =>
    {
        Table wide = new Table().With("id", ["A", "B", "C"]).With("age", [50, 60, double.NaN]);
        int[] months = [.. Enumerable.Range(0, visits).Select(k => 6 * k)];
        IEnumerable<int> Draws(int column) => draws.Skip(3 * column).Take(3);
        string[] grades = ["none", "mild", "moderate", "severe"];
        foreach (int month in months)
        {
            wide = wide.With($"iop_{month}", Draws(month / 6).Select(x => x < 0 ? double.NaN : x + 0.5))
                .WithLabel($"iop_{month}", $"Pressure, {month}");
        }

        foreach (int month in months)
        {
            wide = wide.With($"grade_{month}", Draws(4 + month / 6).Select(grades.ElementAtOrDefault)).WithLevels($"grade_{month}", grades);
        }

        Table tall = wide.ToLong("month", ["iop", "grade"], wide.ColumnNames.Skip(2));
        Table back = tall.OrderByDescending("month").ToWide("month", ["iop", "grade"], "id");

        tall.LabelOf("iop").Should().Be("Pressure");
        Content(back).Should().Equal(Content(wide));
        back.ColumnNames.Select(back.LabelOf).Should().Equal(wide.ColumnNames.Select(wide.LabelOf));
        back.Find("grade_0").ListedLevels.Should().Equal(grades);
    }, 50);

    [Fact]
    public void A_long_row_keeps_its_line_in_the_file()
    {
        Table tall = Wide.OrderByDescending("id").ToLong("eye", "iop", ["iop_od", "iop_os"]).ToLong("side", "va", ["va_od", "va_os"]);
        Enumerable.Range(0, 8).Select(tall.RowNumber).Should().Equal(2, 2, 2, 2, 1, 1, 1, 1);
        tall.Where(row => row["iop"] == 16).Place(1).Should().Be("row 1 (line 2)");
    }

    [Fact]
    public void A_readers_guess_survives_both_ways()
    {
        Table tall = Csv("id;iop_od;iop_os\n1;15,5;16\n").ToLong("eye", "iop", ["iop_od", "iop_os"]);
        tall.Find("iop").Guesses.Single().Code.Should().Be("decimal-comma");
        tall.ToWide("eye", "iop", "id").Find("iop_od").Guesses.Single().Code.Should().Be("decimal-comma");
    }

    [Fact]
    public void ToLong_says_what_does_not_fit()
    {
        Wide.ToLong("eye", ["iop", "va"], ["iop_od", "iop_os", "va_od"]).Cautions.Single().Message.Should().Match("*'va'*'os'*");
        Wide.WithLabel("iop_od", "Right eye").ToLong("eye", "iop", ["iop_od", "iop_os"]).LabelOf("iop").Should().Be("iop");
        Refuses(() => Wide.ToLong("id", "iop", ["iop_od", "iop_os"]), "*already has a column 'id'*");
        Refuses(() => Wide.ToLong("eye", ["iop", "cct"], ["iop_od", "va_od"]), "Column 'va_od' does not start or end*");
        Refuses(() => Wide.ToLong("eye", ["iop", "cct"], ["iop_od", "iop_os"]), "None of the columns*'cct'*");
    }

    [Theory]
    [InlineData("1,od,15,a\n1,od,16,a\n", "Two rows have id = '1' and eye = 'od'*")]
    [InlineData("1,od,15,a\n1,os,16,b\n", "Column 'note' has both 'a' and 'b'*")]
    [InlineData("1,od,15,a\n1,os,16,\n", "Column 'note' has both 'a' and ''*")]
    [InlineData("1,od,15,a\n1,,16,a\n", "Column 'eye' is missing in 1 row*")]
    [InlineData("1,od,15,a\n2,OD,16,a\n", "*differ only by case*")]
    public void ToWide_loses_no_row_or_value(string rows, string message) =>
        Refuses(() => Csv("id,eye,iop,note\n" + rows).ToWide("eye", "iop", "id"), message);

    [Fact]
    public void Ids_that_only_look_alike_do_not_split_a_subject_unseen()
    {
        Table eyes = Csv("id,eye,iop\n007,od,15\n7,os,16\n");
        eyes.ToWide("eye", "iop", "id").Find("iop_od").Guesses.Single().Code.Should().Be("similar-ids");
        eyes.Summarize(["id"], ["iop"]).Find("iop_mean").Guesses.Single().Code.Should().Be("similar-ids");
        eyes.ToString().Should().Contain("007");
    }

    [Theory]
    [InlineData("10|9||-1", "-1|9|10|", "10|9|-1|")]
    [InlineData("b|C||a", "a|b|C|", "C|b|a|")]
    [InlineData("02/03/2024|13/01/2024||01/12/2023", "01/12/2023|13/01/2024|02/03/2024|", "02/03/2024|13/01/2024|01/12/2023|")]
    public void Sorting_goes_by_meaning_with_missing_values_last(string values, string up, string down)
    {
        Table table = Csv("x,y\n" + string.Concat(values.Split('|').Select(x => $"{x},1\n")));
        Content(table.OrderBy("x"))[0].Should().Be($"x={up}");
        Content(table.OrderByDescending("x"))[0].Should().Be($"x={down}");
    }

    [Fact]
    public void Sorting_follows_levels_keeps_ties_and_refuses_doubt()
    {
        Table table = Csv("g,x,n\nlow,2,1\nhigh,1,2\nlow,1,3\nlow,2,4\n").WithLevels("g", ["low", "high"]);
        table.OrderBy("g", "x").Numbers("n").Should().Equal(3, 1, 4, 2);
        Refuses(() => Csv("d,y\n01/02/2024,1\n02/01/2024,1\n").OrderBy("d"), "*day or the month first*WithDates*");
        Refuses(() => Csv("x,y\n9,1\n10,1\n1o,1\n").OrderBy("x"), "*mixes numbers and text*'1o'*");
    }

    [Fact]
    public void Columns_are_selected_dropped_and_renamed()
    {
        Wide.Select("VA_OD", "id").Rename("id", "ID").ColumnNames.Should().Equal("va_od", "ID");
        Wide.Without("va_od", "va_os").ColumnNames.Should().Equal("id", "iop_od", "iop_os");
        Refuses(() => Wide.Rename("id", "IOP_OD"), "*already has a column*");
        Refuses(() => Wide.Select("id").Without("id"), "*no columns*");
        FluentActions.Invoking(() => Wide.Select("id", "ID")).Should().Throw<ArgumentException>().WithMessage("*'id' is named twice*");
    }

    [Fact]
    public void Summaries_are_those_worked_by_hand()
    {
        Table table = Csv("arm,x\nsham,1\ndrug,5\nsham,2\nsham,9\nsham,\nsham,4\n,7\nnone,\n").WithLevels("arm", ["sham", "drug", "none"]);
        Table summary = table.Summarize(["arm"], ["x"], Enum.GetValues<SummaryKind>());

        Content(summary.Without("x_sd")).Should().Equal(
            "arm=sham|drug|none|", "rows=5|1|1|1", "x_count=4|1|0|1", "x_mean=4|5||7", "x_median=3|5||7", "x_min=1|5||7", "x_max=9|5||7",
            "x_sum=16|5||7");
        summary.Numbers("x_sd").Should().Equal(Math.Sqrt(38.0 / 3), double.NaN, double.NaN, double.NaN);
        summary.Find("x_mean").Guesses.Single().Figures["count"].Should().Be(2);
        Content(table.Summarize([], [])).Should().Equal("rows=8");
    }

    [Fact]
    public void A_summary_hides_neither_a_code_nor_a_lack_of_order()
    {
        new Table().With("x", [14, 15, 16, 17, 18, 999]).Summarize([], ["x"]).Cautions.Single().Code.Should().Be("placeholder-value");
        Table grades = new Table().With("g", ["none", "mild"]);
        Refuses(() => grades.Summarize([], ["g"], SummaryKind.Maximum), "*no stated order*");
        grades.WithLevels("g", ["none", "mild"]).Summarize([], ["g"], SummaryKind.Maximum).Text("g_max").Should().Equal("mild");
    }

    [Fact]
    public void Csv_keeps_codes_and_never_holds_a_formula()
    {
        var stream = new MemoryStream();
        Csv("id;code;x;note\n007;1,10;-2,5;=1+1\n12345678901234567891;1,1;;\"a, \"\"b\"\"\"\n9;2;0,1;\n").WriteCsv(stream);
        Encoding.UTF8.GetString(stream.ToArray()).Should()
            .Be("id,code,x,note\n007,1.10,-2.5,'=1+1\n12345678901234567891,1.1,NA,\"a, \"\"b\"\"\"\n9,2,0.1,NA\n");
    }

    [Fact]
    public void Csv_reads_back_exactly() => Gen.Double[-1e6, 1e6].Array[3].Check(numbers =>
    {
        Table table = new Table().With("site", ["Zürich", "-1", "two\nlines"]).With("x", numbers);
        var stream = new MemoryStream();
        table.WriteCsv(stream);
        Table back = Bytes(stream.ToArray());

        stream.ToArray().Should().StartWith(Encoding.UTF8.GetPreamble());
        back.Numbers("x").Should().Equal(numbers);
        back.Text("site").Should().Equal(table.Text("site"));
    }, 30);
}
