using BilateralModels.Data;
using BilateralModels.Disposition;
using BilateralModels.Formulas;
using BilateralModels.Groups;
using BilateralModels.HypothesisTests;
using BilateralModels.Models;
using BilateralModels.Regression;
using static BilateralModels.Tests.Data.Tables;

namespace BilateralModels.Tests.Data;

public class CodeTests
{
    private static readonly Table Codes = Export("merged-codes.csv");

    private enum Dose
    {
        Low = 30,
        Unused = 0,
        Medium = 10,
        High = 20,
    }

    [Fact]
    public void The_trend_test_follows_an_enums_declared_order_and_a_factor_does_not()
    {
        BilateralData data = Counts(Codes.With("dose", [Dose.Low, Dose.Medium, Dose.High]));
        TestResult trend = GroupTable.From(data, "dose").Fit(new DonnerModel()).TestTrend();
        trend.Statistic.Should().BeApproximately(10.2865, 5e-5);
        trend.Note.Should().Contain("rise with the scores 'High' = 3, 'Low' = 1, 'Medium' = 2").And.NotContain("alphabetical");
        new BilateralRegression("dose").Fit(data).Coefficients.Select(item => item.Name).Should()
            .Equal("(Intercept)", "dose[Low]", "dose[Medium]");
    }

    [Fact]
    public void Codes_that_are_written_differently_are_different_levels()
    {
        RegressionFit fit = new BilateralRegression("factor(code)").Fit(Counts(Codes));
        fit.Coefficients.Select(item => item.Name).Should().Equal("(Intercept)", "code[365.10]", "code[365.11]");
        fit.Test("code").LikelihoodRatio.Statistic.Should().BeApproximately(10.5495, 5e-5);
        fit.Warnings.Should().ContainMatch("*'code' has both '365.1' and '365.10', which were kept apart*");
        GroupTable.From(Counts(Codes), "code").Warnings.Should().ContainMatch("*kept apart*");
        Counts(Codes).TallyBy("code", out _, out _).Select(tally => tally.None).Should().Equal(40, 33, 25);
        Frames.Of("1", Counts(Codes), "code").StratumNames.Should().Equal("365.1", "365.10", "365.11");
        Frames.Of("code", Counts(Codes), null).Cautions.Messages().Should().BeEmpty();
    }

    [Theory]
    [InlineData("10 007 7 9", "007 7 9 10")]
    [InlineData("0.50 1.00 10.00 2.00", "0.5 1 2 10")]
    [InlineData("01 02 10", "1 2 10")]
    [InlineData("1 1.0 2", "1 2")]
    [InlineData("123456789012345678 123456789012345679", "123456789012345678 123456789012345679")]
    public void Levels_are_named_by_value_unless_that_would_merge_codes(string cells, string levels) =>
        Csv($"x\n{cells.Replace(' ', '\n')}").Find("x").Factor.Labels.Should().Equal(levels.Split(' '));

    [Fact]
    public void Codes_that_differ_only_in_zero_decimals_are_pointed_out_with_a_remedy_that_works()
    {
        Table table = Csv("code,none,one,both\n365.0,4,5,6\n365.00,7,8,9\n366,1,2,3\n");
        GroupTable.From(Counts(table), "code").Warnings.Should().ContainMatch("*'365.0' and '365.00'*one level*table.Text(\"code\")*");
        Counts(table.With("code", table.Text("code"))).TallyBy("code", out _, out _).Should().HaveCount(3);
    }

    [Fact]
    public void A_code_keeps_its_level_after_a_filter_and_in_new_rows()
    {
        Codes.Where(row => row["none"] < 40).Find("code").Factor.Labels.Should().Equal("365.10", "365.11");
        PairFrame design = Frames.Of("factor(code)", Counts(Codes), null);
        design.NewRows.Encode(Csv("code\n365.10\n")).First.Columns[1].Should().Equal(1);
        design.NewRows.Encode(Csv("code\n365.1\n")).First.Columns[1].Should().Equal(0);
        Refuses(() => design.NewRows.Encode(Csv("code\n365.100\n")), "*level '365.100'*");
    }

    [Fact]
    public void Merging_rows_and_comparing_organs_keep_codes_apart()
    {
        Table table = Csv("id,y,code\n" + string.Concat(Enumerable.Range(0, 80).Select(i => $"{i},1,7\n{i},0,{(i < 20 ? "007" : "7")}\n")));
        var data = BilateralData.FromOrgans(table, "id", "y");
        KernelRows matrix = Frames.Of("factor(code)", data, null).Matrix;
        matrix.Second!.Columns[1]!.Zip(matrix.Weight!).Should().Equal((0, 20), (1, 60));
        Refuses(() => GroupTable.From(data, "code"), "*'code' must be the same for both organs*'7'*'007'*");
        Refuses(
            () => new DispositionRegression("1") { ClusterFormula = "factor(code)" }.Fit(ClusterData.FromMembers(table, "id", "y")),
            "*'code'*same for all members*");
    }

    private static BilateralData Counts(Table table) => BilateralData.FromCounts(table, "none", "one", "both");
}
