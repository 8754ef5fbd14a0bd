using BilateralModels.Data;
using BilateralModels.Numerics;
using static BilateralModels.Tests.Data.Tables;

namespace BilateralModels.Tests.Data;

public class StandInTests
{
    private const string Ages = "40|85|62|55|71|48", Acuities = "-0.2|0|0.3|1.2|0.004|0.7";

    [Theory]
    [InlineData(Ages, "-2147483648")]
    [InlineData(Ages, "-1.797E+308")]
    [InlineData(Ages, "-1.7976931348623157E+308")]
    [InlineData(Ages, "44927")]
    [InlineData(Ages, "43100|44927")]
    [InlineData(Ages, "-1|999|44927")]
    [InlineData(Ages, "-1")]
    [InlineData("900|3000|1500|1200|2000", "-1")]
    [InlineData("0|1|0|0|1", "32767")]
    [InlineData(Acuities, "9.99")]
    [InlineData(Acuities, "44927")]
    [InlineData("F|M", "UNK")]
    [InlineData("F|M", "ASKU|NASK|NI")]
    [InlineData("east|west", "MSK")]
    [InlineData("F|M", "Not recorded|Unknown")]
    [InlineData("F|M", "not_recorded")]
    [InlineData("F|M", "None")]
    [InlineData("False|True", "None")]
    [InlineData("F|M", "9")]
    public void A_stand_in_is_a_warning_whose_remedy_works(string values, string standIns)
    {
        string[] codes = standIns.Split('|');
        string formula = char.IsLetter(values[0]) ? "factor(x)" : "x";
        var remedy = new ReadOptions { MissingValuesByColumn = new Dictionary<string, string[]> { ["x"] = codes } };
        foreach (string cells in new[] { $"{values}|{standIns}", $"{standIns}|{values}" })
        {
            WarningsOf(formula, cells).Should().ContainSingle().Which.Should().StartWith($"Column 'x' has '{string.Join("', '", codes)}'");
            WarningsOf(formula, cells, remedy).Should().ContainSingle().Which.Should().Contain("left out");
        }
    }

    [Fact]
    public void The_end_of_a_type_is_found_even_in_most_rows() =>
        StandInNumbers.Among([40, 85, 62, 55, 71, .. Enumerable.Repeat<double>(int.MinValue, 20)]).Should().Equal("-2147483648");

    [Theory]
    [InlineData("-1|0|1|0|1|0|1")]
    [InlineData("-1|1|2|3|5|8")]
    [InlineData("0|0|0|0|0|0|1200|56000")]
    [InlineData("120|340|95|800|2100|15000|260000")]
    [InlineData("1e-30|1e-28|1e-29|1e-31|1e-27|1e-26|0.04")]
    [InlineData("5.2|6.1|9.9|7.4|8.3|5.9")]
    [InlineData("None|Mild|Severe")]
    [InlineData("None|mild|severe")]
    [InlineData("None|Left|Right")]
    [InlineData("ENG|NI|SCO")]
    [InlineData("Known|Unknown")]
    [InlineData("asian|black|white|other|unknown")]
    [InlineData("Recorded|Not recorded")]
    [InlineData("ICD 9|ICD 10")]
    [InlineData("Grade 1|Grade 2")]
    [InlineData("CAD 1|CAD 2|CAD 3")]
    [InlineData("1 month|6 months")]
    public void An_honest_column_is_fitted_without_a_word(string values) => WarningsOf("x", values).Should().BeEmpty();

    [Theory]
    [InlineData(20, 1)]
    [InlineData(20, 3)]
    [InlineData(500, 2)]
    public void A_lognormal_column_has_no_stand_ins(int rows, double spread)
    {
        var random = new Random(1);
        double Normal() => Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(Math.Tau * random.NextDouble());
        double Cost() => 500 * Math.Exp(spread * Normal());
        Enumerable.Range(0, 200).SelectMany(_ => StandInNumbers.Among(Arrays.Make(rows, _ => Cost()))).Should().BeEmpty();
    }

    [Fact]
    public void Many_counts_of_days_are_not_levels() =>
        Refuses(() => WarningsOf("x", string.Join('|', Enumerable.Range(2, 20).Select(n => $"{n} days").Append("1 day"))), "*with a unit*");

    private static IReadOnlyList<string> WarningsOf(string formula, string cells, ReadOptions? options = null) =>
        Frames.Of(formula, BilateralData.FromTotals(Csv($"x,n\n{cells.Replace("|", ",1\n")},0\n", options), "n"), null)
            .Cautions.Messages();
}
