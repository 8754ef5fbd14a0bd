using BilateralModels.Data;
using BilateralModels.Gee;
using BilateralModels.HypothesisTests;
using BilateralModels.Regression;
using static BilateralModels.Tests.Conclusions.Remedy;
using static BilateralModels.Tests.Data.Tables;

namespace BilateralModels.Tests.Conclusions;

/// <summary>Follows the remedies that the warnings of columns, files and survey designs name, on the data that raise them.</summary>
public class DataRemedyTests
{
    private const string Rows = "P1,11,0\nP2,12,1\nP3,13,0\nP4,14,1\nP5,15,0\nP6,16,1\nP7,17,0\nP8,18,1\n";

    [Theory]
    [InlineData("codes-kept-apart", "1.1 1.10 2", 2)]
    [InlineData("levels-differ-by-rounding", "0.3 0.30000000000000004 2", 2)]
    [InlineData("acuity-as-categories", "6/6 6/9 6/12 6/60", 4)]
    public void The_call_that_a_warning_prints_settles_the_levels(string code, string values, int levels)
    {
        Table table = Column(values);
        Raised(code, Fit("factor(x)", table));
        Table settled = code switch
        {
            "codes-kept-apart" => table.With("x", table.Numbers("x")),
            "levels-differ-by-rounding" => table.With("x", row => Math.Round(row["x"], 10)),
            _ => table.WithLevels("x", values.Split(' ')),
        };

        Cleared(code, Fit("factor(x)", settled)).Coefficients.Should().HaveCount(levels);
    }

    [Theory]
    [InlineData("acuity-as-categories", "6/6 6/9 6/12 6/60")]
    [InlineData("acuity-listed-as-missing", "6/6 6/9 6/12 CF")]
    public void Acuities_become_one_slope_that_keeps_every_eye(string code, string values)
    {
        Raised(code, Fit("x", Column(values, new() { MissingValues = ["CF"] })));
        RegressionFit fit = Cleared(code, Fit("logMar", Column(values).WithAcuity("logMar", from: "x")));

        (fit.Coefficients.Count, fit.LeftOutOrgans).Should().Be((2, 0));
    }

    [Theory]
    [InlineData("14 15 16 17 18 19 999", "999")]
    [InlineData("drops laser #PUUDUB", "#PUUDUB")]
    public void A_placeholder_is_made_missing_in_either_way(string values, string code)
    {
        Table table = Column(values);
        Raised("placeholder-value", Fit("x", table));
        Table[] settled =
        [
            Column(values, new() { MissingValuesByColumn = new Dictionary<string, string[]> { ["x"] = [code] } }),
            code == "999" ? table.With("x", row => row["x"] == 999 ? null : row["x"])
                : table.With("x", row => row.Text("x") == code ? null : row.Text("x")),
        ];

        settled.Should().AllSatisfy(each => Cleared("placeholder-value", Fit("x", each)).LeftOutOrgans.Should().Be(10));
    }

    [Fact]
    public void A_row_of_totals_can_be_dropped()
    {
        Table table = Csv("arm,none,one,both\na,10,3,2\nb,8,4,5\nall,18,7,7\n");
        static BilateralData Of(Table counts) => BilateralData.FromCounts(counts, "none", "one", "both");
        Raised("totals-row", Of(table));

        Cleared("totals-row", Of(table.Where(row => row.Text("arm") != "all"))).Subjects.Should().Be(32);
    }

    [Fact]
    public void A_code_for_one_column_leaves_the_ids_alone()
    {
        static BilateralData Of(ReadOptions options) =>
            BilateralData.FromOrgans(Csv("id,x,y\n98,1,0\n99,2,1\n100,99,1\n", options), "id", "y");
        Raised("id-listed-as-missing", Of(new() { MissingValues = ["99"] }));

        Cleared("id-listed-as-missing", Of(new() { MissingValuesByColumn = new Dictionary<string, string[]> { ["x"] = ["99"] } }))
            .Table.Numbers("x").Should().Equal(1, 2, double.NaN);
    }

    [Theory]
    [InlineData("decimal-comma", "1,5 2,25 3,5", ',', 1.5)]
    [InlineData("decimal-point", "1.200 2.250", '.', 1.2)]
    [InlineData("decimal-point", "1.200 2.250", ',', 1200)]
    [InlineData("thousands-mark", "1.200 900 2.250", ',', 1200)]
    [InlineData("thousands-mark", "1.200 900 2.250", '.', 1.2)]
    public void A_stated_decimal_mark_ends_the_guess(string code, string values, char mark, double first)
    {
        (char delimiter, string other) = code == "decimal-point" ? ('\t', "1") : (';', "0,5");
        string text = $"x{delimiter}z\n" + string.Concat(values.Split(' ').Select(value => $"{value}{delimiter}{other}\n"));
        Csv(text).Cautions.Select(caution => caution.Code).Should().Contain(code);
        Table table = Csv(text, new() { DecimalMark = mark });

        table.Cautions.Should().BeEmpty();
        table.Numbers("x")[0].Should().Be(first);
    }

    [Fact]
    public void Text_that_was_read_as_numbers_can_be_a_factor()
    {
        using var query = new System.Data.DataTable { Columns = { { "x", typeof(string) }, { "y", typeof(int) } } };
        for (int i = 0; i < 30; i++)
        {
            query.Rows.Add($"{i % 3}.5", i / 3 % 3);
        }

        Table table = Table.From(query);
        Raised("text-as-numbers", Fit("x", table));

        Fit("factor(x)", table).Coefficients.Should().HaveCount(3);
    }

    [Theory]
    [InlineData("units-row-skipped", "id,x,y\nnumber,mmHg,yes/no\n", 9)]
    [InlineData("row-above-header", "Site,Clinic B,North\nRows,8,3\nid,x,y\n", 10)]
    public void A_stated_header_row_keeps_the_row_that_was_skipped(string code, string top, int rows)
    {
        Csv(top + Rows).Cautions.Select(caution => caution.Code).Should().Equal(code);
        Table table = Csv(top + Rows, new() { HeaderRow = 1 });

        table.Cautions.Should().BeEmpty();
        table.RowCount.Should().Be(rows);
    }

    [Fact]
    public void A_domain_takes_the_place_of_a_filter()
    {
        Table survey = ReferenceCase.Read("survey");
        static RegressionFit Of(Table table, string? domain) => new BilateralRegression("age")
            .Fit(BilateralData.FromOrgans(table, "id", "y").WithSurveyDesign("weight", "psu", "stratum", domain));
        RegressionFit filtered = Of(survey.Where(row => row["diabetic"] == 1), null);
        Raised("filtered-survey", filtered);

        Cleared("filtered-survey", Of(survey, "diabetic")).Coefficients["age"].Estimate
            .Should().BeApproximately(filtered.Coefficients["age"].Estimate, 1e-8);
    }

    [Fact]
    public void Few_clusters_without_strata_take_the_small_sample_covariance()
    {
        Table table = ReferenceCase.Read("survey").Where(row => row["stratum"] <= 5);
        BilateralData data = BilateralData.FromOrgans(table, "id", "y").WithSurveyDesign("weight", "stratum");
        RegressionFit likelihood = new BilateralRegression("age").Fit(data);
        GeeFit gee = new GeeRegression("age").Fit(data);
        Raised("few-survey-clusters", likelihood);
        Raised("few-survey-clusters", gee);

        Cleared("few-survey-clusters", likelihood.WithCovariance(CovarianceKind.SmallSample)).Coefficients["age"].StandardError
            .Should().BeGreaterThan(likelihood.Coefficients["age"].StandardError);
        Cleared("few-survey-clusters", gee.WithCovariance(CovarianceKind.SmallSample)).Coefficients["age"].StandardError
            .Should().BeGreaterThan(gee.Coefficients["age"].StandardError);
    }

    [Fact]
    public void No_covariance_is_advised_for_a_share_without_an_error_as_none_helps()
    {
        Table table = ReferenceCase.Read("survey").Where(row => row["stratum"] <= 5);
        RegressionFit fit = new BilateralRegression("diabetic")
            .Fit(BilateralData.FromOrgans(table, "id", "y").WithSurveyDesign("weight", "stratum"));

        Raised("share-without-error", fit.WithCovariance(CovarianceKind.SmallSample).ObservedRates("diabetic", by: "stratum"))
            .Message.Should().NotContain("CovarianceKind");
    }

    // Five subjects for each value of x, with none, one or both organs affected.
    private static Table Column(string values, ReadOptions? options = null) =>
        Csv("x,y\n" + string.Concat(values.Split(' ').SelectMany(x => "00122".Select(y => $"{x},{y}\n"))), options);

    private static RegressionFit Fit(string formula, Table table) =>
        new BilateralRegression(formula).Fit(BilateralData.FromTotals(table, "y"));
}
