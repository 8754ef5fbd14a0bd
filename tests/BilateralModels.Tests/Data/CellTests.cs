using System.Text;
using BilateralModels.Data;
using BilateralModels.Disposition;
using BilateralModels.Gee;
using BilateralModels.Groups;
using BilateralModels.Models;
using BilateralModels.Regression;
using static BilateralModels.Tests.Data.Tables;

namespace BilateralModels.Tests.Data;

public class CellTests
{
    [Fact]
    public void A_column_of_thousands_is_never_read_as_decimals()
    {
        Export("multi-select.csv").Numbers("ecd")[4..6].Should().Equal(992, 1015);
        Refuses(() => Export("thousands.txt").Numbers("ecd"), "*'ecd'*'1.015'*DecimalMark*");
        Export("thousands.txt", new() { DecimalMark = ',' }).Numbers("ecd")[4..6].Should().Equal(992, 1015);
    }

    [Theory]
    [InlineData("x,y\n\"1,015\",\"2,3\"\n\"2,100\",1\n")]
    [InlineData("x\ty\n1.015\t2.5\n992\t1\n")]
    [InlineData("x;y\n1,015;2,5\n992;1\n")]
    public void Evidence_on_both_sides_is_a_question(string text) => Refuses(() => Csv(text).Numbers("x"), "*'x'*DecimalMark*");

    [Theory]
    [InlineData("x\tn\n1.015\t0\n1.020\t1\n", null, 1)]
    [InlineData("x\tn\n1.015\t0\n1.020\t1\n", '.', 0)]
    [InlineData("x,n\n1.015,0\n1.020,1\n", null, 0)]
    [InlineData("x,n\n1.015,0\n992,1\n", null, 1)]
    public void A_point_that_could_group_is_a_warning(string text, char? mark, int warnings) =>
        WarningsOf("x", Csv(text, new() { DecimalMark = mark })).Should().HaveCount(warnings);

    [Fact]
    public void A_guess_is_a_warning_of_every_analysis_that_uses_its_column()
    {
        const string Guess = "*grouping thousands in 'ecd'*";
        Table table = Export("multi-select.csv");
        BilateralData data = Eyes(table);
        new BilateralRegression("ecd").Fit(data).Warnings.Should().ContainMatch(Guess).And.NotContainMatch("*'drops'*");
        new BilateralRegression("1").Fit(data).Warnings.Should().BeEmpty();
        new GeeRegression("log(ecd)").Fit(data).Warnings.Should().ContainMatch(Guess);
        new DispositionRegression("I(ecd / 1000)").Fit(ClusterData.FromMembers(table, "id", "progressed"))
            .Warnings.Should().ContainMatch(Guess);
        new BilateralRegression("low").Fit(Eyes(table.With("low", row => row["ecd"] < 1500))).Warnings.Should().ContainMatch(Guess);
        Eyes(table.Where(row => row["ecd"] < 2000)).Warnings.Should().ContainMatch(Guess);

        Table counts = Csv("dose;a;b;c\n0,5;1.200;30;10\n1,5;900;40;20\n");
        GroupTable.From(BilateralData.FromCounts(counts, "a", "b", "c"), "dose").Warnings.Should()
            .ContainMatch("*thousands in 'a'*").And.ContainMatch("*decimal mark in 'dose'*");
        var sided = BilateralData.FromPairs(Csv("l;r;xl;xr\n0;1;1,5;2\n1;1;3;4\n"), "l", "r").WithOrganCovariate("x", "xl", "xr");
        Frames.Of("x", sided, null).Cautions.Messages().Should().ContainMatch("*'xl'*");
    }

    [Fact]
    public void A_guess_reaches_what_is_derived_from_a_fit()
    {
        Table table = Export("multi-select.csv");
        RegressionFit fit = new BilateralRegression("ecd").Fit(Eyes(table));
        GeeFit gee = new GeeRegression("ecd").Fit(Eyes(table));
        Table counts = Csv("dose;a;b;c\n0,5;1.200;30;10\n1,5;900;40;20\n");
        GroupFit groups = GroupTable.From(BilateralData.FromCounts(counts, "a", "b", "c"), "dose").Fit(new DonnerModel());
        object[] results =
        [
            fit, fit.Test("ecd"), fit.TestIndependence(), fit.Ratios(), fit.Predict(table), gee, gee.Test("ecd"),
            groups, groups.TestHomogeneity(), groups.TestTrend(), groups.Compare("0.5", "1.5"),
        ];
        results.Should().AllSatisfy(result => result.ToString().Should().Contain("grouping thousands"));
    }

    [Fact]
    public void Error_marks_are_not_a_level()
    {
        RegressionFit fit = new BilateralRegression("sex").Fit(Eyes(Export("error-marks.csv")));
        fit.Coefficients["sex[male]"].Estimate.Should().BeApproximately(-0.1711, 5e-5);
        fit.Warnings.Should().ContainMatch("6 organs were left out*'sex'*");
    }

    [Theory]
    [InlineData("#DIV/0!")]
    [InlineData("#NAME?")]
    [InlineData("#WERT!")]
    [InlineData("#ЗНАЧ!")]
    [InlineData("#Num!")]
    [InlineData("#Error")]
    [InlineData("#NV")]
    [InlineData("Err:502")]
    [InlineData("######")]
    [InlineData("NULL")]
    [InlineData("\\N")]
    [InlineData("<NA>")]
    public void Errors_and_nulls_are_missing(string mark)
    {
        Table table = Csv($"x,g\n1.5,a\n{mark},{mark}\n");
        table.Numbers("x").Should().Equal(1.5, double.NaN);
        table.Text("g").Should().Equal("a", null);
    }

    [Fact]
    public void Null_in_small_letters_is_missing_only_among_numbers()
    {
        Table table = Csv("x,gene\n1.5,present\nnull,null\n");
        table.Numbers("x").Should().Equal(1.5, double.NaN);
        table.Text("gene").Should().Equal("present", "null");
    }

    [Theory]
    [InlineData("a b a b -", "*'x' has '-'*MissingValuesByColumn*")]
    [InlineData("a b a b ?", "*'x' has '?'*")]
    [InlineData("a b null", "*'null'*")]
    [InlineData("+ - + -", null)]
    [InlineData("15 22 18 30 11 -99", "*'x' has '-99', far from*")]
    [InlineData("999 15 22 18 998 30 11", "*'998', '999'*")]
    [InlineData("0 1 1 0 1 9", "*'9'*")]
    [InlineData("900 3000 1500 1200 2000 -9", "*'-9'*")]
    [InlineData("40 85 60 55 70 99", null)]
    [InlineData("-8 3 -2 1 0 -9", null)]
    [InlineData("20240131 20231205 20240301 20220708 20240131", "*'x' seems to hold dates*")]
    public void A_value_that_may_not_be_data_is_a_warning(string values, string? warning)
    {
        IReadOnlyList<string> warnings = WarningsOf("x", Csv($"x,n\n{values.Replace(" ", ",1\n")},0\n"));
        warnings.Should().HaveCount(warning is null ? 0 : 1);
        Assert.All(warnings, found => found.Should().Match(warning));
    }

    [Fact]
    public void A_missing_code_never_erases_an_id()
    {
        Table everywhere = Export("missing-code.csv", new() { MissingValues = ["99"] });
        Eyes(everywhere.Where(row => row["age"] > 0)).Subjects.Should().Be(40);
        Eyes(everywhere).Warnings.Should().ContainSingle().Which.Should().Match("*'id' has the id '99'*MissingValuesByColumn*");
        ClusterData.FromMembers(everywhere, "id", "progressed").Clusters.Should().Be(40);

        Table byColumn =
            Export("missing-code.csv", new() { MissingValuesByColumn = new Dictionary<string, string[]> { ["IOP"] = ["99"] } });
        byColumn.Text("id").Should().Contain("99");
        byColumn.Numbers("iop").Should().Equal(everywhere.Numbers("iop")).And.Contain(double.NaN).And.NotContain(99);
        Refuses(
            () => Export("missing-code.csv", new() { MissingValuesByColumn = new Dictionary<string, string[]> { ["iopp"] = ["99"] } }),
            "*'iopp', which is not a column. Did you mean 'iop'?*");
    }

    [Theory]
    [InlineData("sas-dates.csv")]
    [InlineData("dates-with-text.xlsx")]
    public void Exported_dates_are_not_a_factor(string file) =>
        Refuses(() => new BilateralRegression("visit").Fit(Eyes(Export(file))), "*'visit' holds dates*");

    [Theory]
    [InlineData(true, "2024-01-31|31/01/2024|1/31/24|31.01.2024|31. 1. 2024|2024/1/5|2024-01-31T10:00:00Z|1/31/2024 9:05 AM|2024-01")]
    [InlineData(true, "01JAN2024|01JAN24:10:00:00|31 Jan 2024|31-Jan-24|Jan 31, 2024|January 2024|Jan-24|1-Feb|1st March 2024|01/2024")]
    [InlineData(true, "Wednesday, January 31, 2024|31. März 2024|31 de enero de 2024|31 января 2024 г.|2024年1月31日|2024m1|10:30|9:05:00")]
    [InlineData(true, "05-APR-20 12.00.00.000000000 AM|05-APR-20 12.00.00|2020-04-05-12.00.00.000000|05.04.|5.4.2020 12.30")]
    [InlineData(true, "19 days 00:00:00|-1 days +23:00:00|1 day, 0:00:00|1 year 2 mons|+19 00:00:00.000000|1.02:00:00|P19DT0H0M0S|1h 30m")]
    [InlineData(false, "6 months|12m|P19D|PT1|1.5-2.50|10-12.50|2.13.|ICD 10|Grade 2")]
    [InlineData(false, "20/20|6/12|20/200|1:20|40-49|2010-2014|1 married|2 decreased|site 2|T1N0|May|Marburg|P0026|(60,70]|H40.11|1.2.3")]
    public void Dates_are_known_in_any_usual_spelling(bool dates, string labels) =>
        labels.Split('|').Where(label => DateText.IsDate(label) != dates).Should().BeEmpty();

    [Fact]
    public void Unicode_forms_are_one_level_and_one_name()
    {
        Table table = Csv("ce\u0301ntre,n\nZu\u0308rich,0\nZ\u00FCrich,1\nSão\u00A0Paulo,1\nSão Paulo,2\n");
        Frames.Of("factor(c\u00E9ntre, ref = 'Zu\u0308rich')", BilateralData.FromTotals(table, "n"), null)
            .Matrix.Names.Should().Equal("(Intercept)", "c\u00E9ntre[São Paulo]");
        new Table().With("g", ["e\u0301", "\u00E9"]).Text("g").Should().Equal("\u00E9", "\u00E9");
    }

    [Theory]
    [InlineData(1251, "Москва", "Новосибирск", true)]
    [InlineData(1253, "Αθήνα", "Θεσσαλονίκη", true)]
    [InlineData(1255, "ירושלים", "חיפה", true)]
    [InlineData(1256, "القاهرة", "بيروت", true)]
    [InlineData(1252, "São Paulo", "Besançon", true)]
    [InlineData(1250, "Łódź", "Plzeň", false)]
    [InlineData(932, "東京", "大阪", false)]
    public void A_code_page_is_a_guess_with_a_remedy_that_works(int page, string first, string second, bool detected)
    {
        Encoding encoding = CodePagesEncodingProvider.Instance.GetEncoding(page)!;
        byte[] file = encoding.GetBytes($"site,x,n\n{first},1,0\n{second},2,1\n");
        (Bytes(file).Text("site")[0] == first).Should().Be(detected);
        WarningsOf("site", Bytes(file)).Should().ContainMatch($"*'site'*CodePagesEncodingProvider.Instance.GetEncoding(n)*{page}*");
        WarningsOf("x", Bytes(file)).Should().BeEmpty();
        Bytes(file, new() { Encoding = encoding }).Text("site").Should().Equal(first, second);
    }

    [Fact]
    public void A_cyrillic_export_is_read() => Export("windows-1251.csv").Text("site")[0].Should().Be("Казань");

    [Fact]
    public void A_remedy_names_its_column()
    {
        Refuses(() => Eyes(Csv("id,progressed\n1,0\n,1\n")), "*row.IsMissing(\"id\")*");
        Refuses(() => WarningsOf("sex", Csv("sex,n\nmale,0\nMale,1\n")), "*table.With(\"sex\", row => row.Text(\"sex\")*");
        Refuses(() => WarningsOf("sex", Csv("sex,n\nmale,0\nmale.,1\n")), "*row.Text(\"sex\") == \"male.\" ? \"male\" : row.Text*");
    }

    [Fact]
    public void A_ditto_mark_is_pointed_out_as_an_id() =>
        Eyes(Csv("id,progressed\nA,0\n\",1\nB,1\n\",1\n")).Warnings.Should().ContainMatch("*'id' has '\"'*");

    private static BilateralData Eyes(Table table) => BilateralData.FromOrgans(table, "id", "progressed");

    private static IReadOnlyList<string> WarningsOf(string formula, Table table) =>
        Frames.Of(formula, BilateralData.FromTotals(table, "n"), null).Cautions.Messages();
}
