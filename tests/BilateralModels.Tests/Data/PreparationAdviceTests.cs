using BilateralModels.Data;
using BilateralModels.Reporting;
using static BilateralModels.Tests.Data.Tables;

namespace BilateralModels.Tests.Data;

/// <summary>Each test meets a warning or an error, and then follows its remedy.</summary>
public class PreparationAdviceTests
{
    private const string LateEye = "id,eye,date,x\nP1,od,2024-01-01,1\nP1,od,2024-07-01,2\nP1,os,2024-07-01,3\nP1,os,2025-01-01,5\n"
        + "P2,od,2024-01-01,1\nP2,os,2024-01-04,1\n";

    [Fact]
    public void An_eye_that_missed_the_first_visit_is_named()
    {
        Caution caution = Csv(LateEye).WithTimeSinceFirstVisit("t", "date", "id", "eye").Find("t").Guesses.Single();
        Table mended = Csv(LateEye).WithTimeSinceFirstVisit("t", "date", "id");

        caution.Code.Should().Be("first-visits-differ");
        caution.Message.Should().Match("*1 subject ('P1')*leave 'organ' out*");
        caution.Redacted.Should().NotContain("P1");
        mended.Numbers("t").Should().Equal(0, 182, 182, 366, 0, 3);
        mended.Cautions.Should().BeEmpty();
    }

    [Fact]
    public void So_is_one_whose_baseline_is_found_by_date()
    {
        Csv(LateEye).WithChange("c", "x", "date", "id", "eye").Cautions.Single().Message.Should().Match("*'P1'*at: \"0\"*");
        Csv(LateEye).WithTimeSinceFirstVisit("t", "date", "id").WithChange("c", "x", "t", "id", "eye", at: "0").Numbers("c")[..4]
            .Should().Equal(0, 1, double.NaN, double.NaN);
    }

    [Theory]
    [InlineData("01/01/1900", false)]
    [InlineData("1899-12-30", false)]
    [InlineData("1970-01-01", false)]
    [InlineData("15/03/1924", false)]
    [InlineData("15/03/2042", false)]
    [InlineData("0001-01-01", true)]
    [InlineData("9999-12-31", true)]
    public void A_date_far_from_the_others_is_named(string date, bool refused)
    {
        string text = $"id,date,x\n1,15/01/2024,1\n1,{date},2\n1,25/01/2024,3\n";
        Func<Table, Table>[] steps =
        [
            table => table.WithTimeSinceFirstVisit("t", "date", "id"),
            table => table.WithBaseline("t", "x", "date", "id"),
            table => table.WithDates("date", DateOrder.DayMonthYear).WithTimeSinceFirstVisit("t", "date", "id"),
        ];
        foreach (Func<Table, Table> step in steps)
        {
            if (refused)
            {
                Refuses(() => step(Csv(text)), "*row 2 (line 3)*MissingValues*");
            }
            else
            {
                step(Csv(text)).Find("t").Guesses.Single().Message.Should().Match("*far from the others*row 2 (line 3)*MissingValues*");
            }

            step(Csv(text, new() { MissingValues = [date] })).Find("t").Guesses.Single().Code.Should().Be("visits-untimed");
        }
    }

    [Fact]
    public void The_earliest_date_of_a_group_is_not_a_placeholder_in_silence() =>
        Csv("id,d\n1,2024-01-15\n1,1900-01-01\n").Summarize(["id"], ["d"], SummaryKind.Minimum).Find("d_min").Guesses.Single().Message
            .Should().Match("*far from the others*row 2 (line 3)*");

    [Fact]
    public void Births_and_long_studies_raise_no_alarm()
    {
        static Table Of(params string[] dates) => new Table().With("d", dates).With("id", dates.Select(_ => "A"));
        static IEnumerable<string> Codes(params string[] dates) =>
            Of(dates).WithDates("d", DateOrder.YearMonthDay).Cautions.Select(caution => caution.Code);

        Codes("1921-05-04", "1970-01-01", "2019-03-02", "2020-04-01", "2021-01-09").Should().BeEmpty();
        Codes("1896-05-04", "1900-01-01", "1911-03-02").Should().BeEmpty();
        Codes("1950-05-04", "1900-01-01", "1900-01-01").Should().Equal("dates-outlying");
        Of("1969-06-01", "1970-01-01", "1971-02-03").WithTimeSinceFirstVisit("t", "d", "id").Cautions.Should().BeEmpty();
        Of("1990-01-05", "1990-02-05", "2015-03-01", "2015-04-01").WithTimeSinceFirstVisit("t", "d", "id").Cautions.Should().BeEmpty();
    }

    [Fact]
    public void Blind_eyes_are_ranked_once_they_have_values()
    {
        Table table = Csv("id,eye,va\n1,od,NLP\n1,os,LP\n2,od,LP\n2,os,NLP\n3,od,6/6\n3,os,NLP\n");
        Table plain = table.WithAcuity("x", "va");
        Table valued = table.WithAcuity("x", "va", logMarOf: new Dictionary<string, double> { ["PL"] = 2.7, ["NPL"] = 3.0 });

        plain.Cautions.Single().Message.Should().Match("*KeepBetterOrgan and KeepWorseOrgan*'logMarOf'*");
        Said(plain.KeepBetterOrgan("x", true, "id", "eye"), "organs-unranked").Should().Match("*2 subjects*kept over*'logMarOf'*");
        Said(plain.KeepWorseOrgan("x", true, "id", "eye"), "organs-unranked").Should().Match("*passed over*'logMarOf'*");
        Said(plain.KeepWorseOrgan("x", true, "id", "eye"), "organ-unmeasured").Should().Match("*blind eye*'logMarOf'*");
        valued.KeepBetterOrgan("x", true, "id", "eye").Text("va").Should().Equal("LP", "LP", "6/6");
        valued.KeepWorseOrgan("x", true, "id", "eye").Text("va").Should().Equal("NLP", "NLP", "NLP");
    }

    [Fact]
    public void Each_key_gets_advice_that_fits()
    {
        Table left = Csv("id,eye,date\n007,OD,15/01/2024\n");
        Table right = Csv("id,eye,date,x\n7,od,2024-01-15,5\n");
        static Table Mended(Table table) => table.With("id", table.Numbers("id"))
            .With("eye", row => row.Text("eye").ToUpperInvariant()).WithDates("date", DateOrder.DayMonthYear);

        Refuses(() => left.Join(right, "id", "eye", "date"),
            "*table.Numbers(\"id\")*row.Text(\"eye\").ToUpperInvariant()*WithDates(\"date\", DateOrder.DayMonthYear)*");
        Mended(left).Join(Mended(right), "id", "eye", "date").Numbers("x").Should().Equal(5);
    }

    [Fact]
    public void Numbers_among_text_keys_are_respelled()
    {
        Table left = Csv("id,y\n007,1\nX,2\n");
        Table right = Csv("id,x\n7,1\nX,2\n");

        Said(left.Join(right, "id"), "join-similar-keys").Should().Contain("row.Text(\"id\") == \"007\" ? \"7\" : row.Text(\"id\")");
        left.With("id", row => row.Text("id") == "007" ? "7" : row.Text("id")).Join(right, "id").Numbers("x").Should().Equal(1, 2);
    }

    [Theory]
    [InlineData("01/15/2024", "2024-01-15", DateOrder.MonthDayYear)]
    [InlineData("2024-02-01", "01/02/2024", DateOrder.DayMonthYear)]
    [InlineData("1/2/2024", "01/02/2024", DateOrder.DayMonthYear)]
    [InlineData("20240115", "15 Jan 2024", DateOrder.DayMonthYear)]
    public void Dates_in_two_forms_are_found_beside_others_that_match(string own, string other, DateOrder order)
    {
        Table left = Csv($"date,y\n{own},1\n2024-06-20,2\n");
        Table right = Csv($"date,x\n{other},1\n2024-06-20,2\n");

        Said(left.Join(right, "date"), "join-similar-keys").Should().Contain($"WithDates(\"date\", DateOrder.{order})");
        left.WithDates("date", order).Join(right.WithDates("date", order), "date").Numbers("x").Should().Equal(1, 2);
    }

    [Fact]
    public void Different_dates_in_one_form_are_only_unmatched() =>
        Csv("date,y\n01/02/2024,1\n20/06/2024,2\n").Join(Csv("date,x\n02/01/2024,1\n20/06/2024,2\n"), "date").Cautions.Single().Code
            .Should().Be("join-unmatched");

    [Fact]
    public void Two_organs_from_one_row_ask_for_the_organ()
    {
        Table table = Csv("id,t,y_od,y_os\n1,0,0,1\n1,6,1,1\n").ToLong(key: "eye", values: ["y"], columns: ["y_od", "y_os"]);
        const string Message = "*: the rows that table.ToLong made from row 1 (line 2). They differ in 'eye', 'y'. *argument 'organ'.";

        Refuses(() => ClusterData.FromVisits(table, "id", "y", "t"), Message);
        Refuses(() => MeasuredData.FromVisits(table, "id", "y", "t"), Message);
        Refuses(() => table.WithChange("c", "y", "t", "id"), Message);
        ClusterData.FromVisits(table, "id", "y", "t", organ: "eye").Should().NotBeNull();
        MeasuredData.FromVisits(table, "id", "y", "t", organ: "eye").Observations.Should().Be(4);
        table.WithChange("c", "y", "t", "id", organ: "eye").Numbers("c").Should().Equal(0, 0, 1, 0);
    }

    private static string Said(Table table, string code) => table.Cautions.Single(caution => caution.Code == code).Message;
}
