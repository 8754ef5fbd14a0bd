using System.Text.Json.Nodes;
using System.Xml.Linq;
using BilateralModels.Reporting;

namespace BilateralModels.Tests.Reporting;

public class ReportTests
{
    private const string Awkward = "=a<b>|\"c\",\nd\u0001";

    private static readonly Report Sample = new Report("Fit").Fact("Subjects", 12).Fact("Converged", true)
        .Table(
            "Coefficients",
            ["Term", "Estimate", "p"],
            [["age", -10.123456789, Cell.P(2.509e-19)], ["sex[m]", 0.5, Cell.P(0.04321987)], ["x", double.NaN]])
        .Warn(Caution.Of("care", "Careful."), null, Caution.Of("care", "Careful.")).Note("Rounded.");

    [Fact]
    public void Text_lines_up_on_the_decimal_point() => Sample.ToString().Should().Be(
        """
        Fit
        ===
        Subjects   12
        Converged  yes

        Coefficients
        Term    Estimate          p
        ------  --------  ---------
        age     -10.1235  2.509e-19
        sex[m]    0.5     0.04322
        x            n/a

        Warning: Careful.
        Note: Rounded.
        """);

    [Theory]
    [InlineData(1234567.8, "1234568")]
    [InlineData(1.2345678e-7, "1.23457e-07")]
    [InlineData(-0.0, "0")]
    [InlineData(double.NegativeInfinity, "-Inf")]
    public void Numbers_keep_six_digits(double value, string text) => ((Cell)value).ToString().Should().Be(text);

    [Fact]
    public void Exports_keep_every_digit()
    {
        Sample.ToCsv().Should().Contain("\nage,-10.123456789,2.509E-19\n").And.Contain("\nx,NA,\n");
        JsonNode json = JsonNode.Parse(Sample.ToJson())!;
        ((double)json["tables"]![0]!["rows"]![0]![1]!).Should().Be(-10.123456789);
        json["tables"]![0]!["rows"]![2]![1].Should().BeNull();
        ((bool)json["facts"]!["Converged"]!).Should().BeTrue();
        new Report("").Fact("a", double.PositiveInfinity).Fact("a", 1).ToJson().Should().Contain("\"a\": \"Infinity\"")
            .And.Contain("\"a (2)\": 1");
    }

    [Fact]
    public void Names_stay_text_in_every_format()
    {
        Report report = new Report(Awkward).Table(Awkward, [Awkward], [[Awkward]]).Warn(Caution.Of("odd", Awkward + "\uD800"));
        XElement.Parse(report.ToHtml()).Descendants("td").Single().Value.Should().Be("=a<b>|\"c\", d ");
        report.ToMarkdown().Should().Contain("\n| =a&lt;b&gt;\\|\"c\", d  |\n");
        report.ToCsv().Should().StartWith("\"'=a<b>|\"\"c\"\",\nd\u0001\"\n");
        ((string)JsonNode.Parse(report.ToJson())!["tables"]![0]!["rows"]![0]![0]!).Should().Be(Awkward);
        new Report("[a](b) *c*").ToMarkdown().Should().Be("### [a]\\(b) \\*c\\*\n");
    }

    [Fact]
    public void A_list_is_a_sequence_that_dumps_as_html()
    {
        var list = new ResultList<int>([4, 5], () => new Report("All").Include(Sample));
        list.Should().Equal(4, 5);
        XElement dump = list.ToDump().Should().BeOfType<XElement>().Subject;
        dump.Name.LocalName.Should().Be("LINQPad.HTML");
        dump.Descendants("td").Select(cell => cell.Value).Should().Contain("2.509e-19");
        list.ToReport().Warnings.Should().Equal("Careful.");
    }

    [Theory]
    [InlineData("aeg", " Did you mean 'age'?")]
    [InlineData("pressure", " Did you mean 'blood pressure'?")]
    [InlineData("weight", "")]
    public void Only_a_close_name_is_suggested(string name, string suggestion) =>
        Messages.Nearest(name, ["sex", "age", "blood pressure"]).Should().Be(suggestion);
}
