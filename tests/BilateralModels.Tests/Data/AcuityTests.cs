using BilateralModels.Data;
using BilateralModels.Gee;
using static BilateralModels.Tests.Data.Tables;

namespace BilateralModels.Tests.Data;

public class AcuityTests
{
    [Theory]
    [InlineData("6/6", 0)]
    [InlineData("6/9", 0.176)]
    [InlineData("6/7,5", 0.097)]
    [InlineData("3/60", 1.301)]
    [InlineData("20/16", -0.097)]
    [InlineData("20 / 200", 1)]
    [InlineData("5/10", 0.301)]
    [InlineData("6/9-2", 0.216)]
    [InlineData("20/40 +1", 0.281)]
    [InlineData("20/40 (\u22122)", 0.341)]
    [InlineData("20/40-2+1", 0.321)]
    [InlineData("6/12p", 0.301)]
    [InlineData("CF", 1.854)]
    [InlineData("counting fingers", 1.854)]
    [InlineData("CF @ 1m", 1.854)]
    [InlineData("H.M.", 2.301)]
    public void Acuities_have_their_logMar(string written, double logMar) =>
        Of(written).WithAcuity("x", from: "va").Numbers("x")[0].Should().BeApproximately(logMar, 5e-4);

    [Fact]
    public void The_other_scales_are_those_of_the_charts()
    {
        Table table = Of("20/20", "20/40", "20/40-2", "20/200", "CF", "HM");
        Table letters = table.WithAcuity("x", "va", AcuityScale.Letters);

        letters.Numbers("x").Should().Equal(85, 70, 68, 35, 0, 0);
        letters.Cautions.Select(caution => caution.Code).Should().Equal("acuity-assigned", "acuity-off-chart");
        Of("6/6", "6/12", "6/60", "CF", "HM").WithAcuity("x", "va", AcuityScale.Decimal).Numbers("x")
            .Should().Equal(1, 0.5, 0.1, 0.014, 0.005);
    }

    [Fact]
    public void Plain_numbers_need_their_scale()
    {
        Refuses(() => Of("0.5", "CF").WithAcuity("x", "va"), "*'0.5'*numbersAre*");
        Of("0,1", "1").WithAcuity("x", "va", numbersAre: AcuityScale.Decimal).Numbers("x").Should().Equal(1, 0);
        new Table().With("va", [85, 70, 50]).WithAcuity("x", "va", numbersAre: AcuityScale.Letters).Numbers("x")
            .Should().Equal(0, 0.3, 0.7);
        Refuses(() => Of("0").WithAcuity("x", "va", numbersAre: AcuityScale.Decimal), "*not on the scale Decimal*");
        Refuses(() => Of("70").WithAcuity("x", "va", numbersAre: AcuityScale.LogMar), "*not on the scale LogMar*");
    }

    [Fact]
    public void Light_perception_is_missing_with_a_count_in_the_fit()
    {
        Table table = Export("acuity.csv").WithAcuity("logMar", from: "snellen");
        GeeFit fit = new GeeRegression("logMar").Fit(BilateralData.FromOrgans(table, "id", "y"));

        table.Numbers("logMar").Count(double.IsNaN).Should().Be(15);
        fit.ToReport().Cautions.Single(caution => caution.Code == "acuity-not-measurable").Figures["count"].Should().Be(15);
    }

    [Fact]
    public void Given_values_hold_for_every_spelling()
    {
        var own = new Dictionary<string, double> { ["CF"] = 2, ["CF 2m"] = 1.5, ["LP"] = 2.7, ["NPL"] = 3, ["prosthesis"] = double.NaN };
        Table table = Of("FC", "cf 2m", "PL", "no light perception", "Prosthesis").WithAcuity("x", "va", logMarOf: own);

        table.Numbers("x").Should().Equal(2, 1.5, 2.7, 3, double.NaN);
        table.Cautions.Should().BeEmpty();
    }

    [Theory]
    [InlineData("06-Dec")]
    [InlineData("12-Jun")]
    [InlineData("Jun-60")]
    [InlineData("06. Sep")]
    [InlineData("6月12日")]
    [InlineData("2024-06-12")]
    [InlineData("6/12/2024")]
    [InlineData("12/06")]
    [InlineData("45455")]
    public void A_fraction_that_became_a_date_is_named(string written) =>
        Refuses(() => Of("6/6", written).WithAcuity("x", "va"), $"*row 2 has '{written}', which is a date. Excel*");

    [Theory]
    [InlineData("60/6")]
    [InlineData("9/6")]
    [InlineData("6/0")]
    [InlineData("0/6")]
    [InlineData("6/9-12")]
    [InlineData("<6/60")]
    public void Nothing_else_is_guessed(string written) =>
        Refuses(() => Of(written).WithAcuity("x", "va"), $"*'{written}', which is neither*");

    [Fact]
    public void No_advice_makes_the_worst_eyes_missing()
    {
        const string Text = "id,va,y\n1,0.3,0\n2,CF,1\n3,0.1,0\n4,0.2,1\n";
        FluentActions.Invoking(() => Csv(Text).Numbers("va")).Should().Throw<BilateralDataException>()
            .Which.Message.Should().Contain("WithAcuity").And.NotContain("MissingValues");
        Csv(Text, new() { MissingValues = ["CF"] }).Cautions.Single().Code.Should().Be("acuity-listed-as-missing");
        SuspectValues.InCategories(Export("acuity.csv"), ["snellen"]).Single().Code.Should().Be("acuity-as-categories");
        SuspectValues.InCategories(Of("1/2", "1/4", "1/8"), ["va"]).Should().BeEmpty();
    }

    private static Table Of(params string[] written) => new Table().With("va", written);
}
