using System.Globalization;
using BilateralModels.Data;
using BilateralModels.Gee;
using CsCheck;
using static BilateralModels.Tests.Data.Tables;

namespace BilateralModels.Tests.Data;

public class VisitPreparationTests
{
    private static readonly (string, double, double, double)[] Windows = [("M12", 12, 9, 15), ("M0", 0, 0, 0), ("M6", 6, 3, 9)];

    [Theory]
    [InlineData("2024-02-28", "2024-03-01", 2)]
    [InlineData("28/02/2023", "01/03/2023", 1)]
    [InlineData("2/28/24", "3/1/24", 2)]
    [InlineData("31.12.1999", "1. 1. 2000", 1)]
    [InlineData("28FEB2024:06:00:00", "01MAR2024:18:00:00", 2.5)]
    [InlineData("28-Feb-2024", "Mar 1st 2024", 2)]
    [InlineData("1. März 2024", "mar. 5 mars 2024", 4)]
    [InlineData("5 de enero de 2024", "2024年1月7日", 2)]
    [InlineData("20240228", "20240301", 2)]
    [InlineData("2024-03-01T23:00:00+02:00", "2024-03-02T09:00:00Z", 0.5)]
    [InlineData("3/13/2024 9:00 AM", "3/13/2024 3:00 PM", 0.25)]
    [InlineData("13/03/2024 9:00 a. m.", "13/03/2024 3:00 p.m.", 0.25)]
    [InlineData("02/01/24", "30/01/24", 28)]
    [InlineData("Jan-2024", "2024-03", 60)]
    public void Days_are_counted_between_dates_in_any_form(string first, string second, double days) =>
        Csv($"id,date\n1,{second}\n1,{first}\n").WithTimeSinceFirstVisit("t", "date", "id").Numbers("t").Should().Equal(days, 0);

    [Theory]
    [InlineData("01/02/2024", "01/03/2024", "*day or the month first*WithDates*")]
    [InlineData("23-12-05", "24-01-28", "*day or the year first*")]
    [InlineData("23-01-01", "24-06-01", "*day or the year first*")]
    [InlineData("13/01/2024", "01/14/2024", "*not all written in one order*'13/01/2024'*'01/14/2024'*")]
    [InlineData("2024-01-01", "2024-02-30", "*row 2*'2024-02-30', which is not one*")]
    [InlineData("2024-01-01", "5 listopada 2024", "*'5 listopada 2024', which is not one*")]
    [InlineData("15-Dec", "15-Jan", "*a year or a day*")]
    [InlineData("45300", "45400", "*give the cells a date format*")]
    [InlineData("10:30", "11:30", "*only a time*")]
    public void Dates_in_doubt_are_refused(string first, string second, string message) =>
        Refuses(() => Csv($"id,date\n1,{first}\n1,{second}\n").WithTimeSinceFirstVisit("t", "date", "id"), message);

    [Fact]
    public void A_stated_order_gives_back_any_date() => Gen.Select(Gen.Int[0, 20_000], Gen.Int[0, 5]).Check((days, form) =>
    {
        (string pattern, DateOrder order) = new[]
        {
            ("dd/MM/yy", DateOrder.DayMonthYear), ("d MMM yyyy", DateOrder.DayMonthYear), ("M/d/yyyy", DateOrder.MonthDayYear),
            ("MMMM d, yyyy", DateOrder.MonthDayYear), ("yy-MM-dd", DateOrder.YearMonthDay), ("yy-MMM-dd", DateOrder.YearMonthDay),
        }[form];
        DateTime date = new DateTime(1980, 1, 1).AddDays(days);
        new Table().With("d", [date.ToString(pattern, CultureInfo.InvariantCulture)]).WithDates("d", order).Text("d")
            .Should().Equal(date.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture));
    }, 200);

    [Fact]
    public void Dates_that_a_spreadsheet_half_converted_are_found()
    {
        string[] dates = ["2024-03-01", "2024-05-02", "2024-07-03", "2024-09-04", "13/01/2024", "20/02/2024", "25/03/2024", "28/04/2024"];
        Table table = new Table().With("d", dates);
        Refuses(() => table.OrderBy("d"), "*swapped the day and the month*");
        table.WithDates("d", DateOrder.DayMonthYear).Cautions.Single().Code.Should().Be("dates-swapped");
    }

    [Fact]
    public void Months_with_two_digit_years_are_refused_until_their_order_is_stated()
    {
        Table table = Export("month-year.csv");
        var model = new GeeRegression("age") { WorkingCorrelation = WorkingCorrelation.Autoregressive };
        double Correlation(Table visits, string time) =>
            model.Fit(ClusterData.FromVisits(visits, "id", "y", time)).Correlations[0].Estimate;

        FluentActions.Invoking(() => Correlation(table, "visit")).Should().Throw<ModelException>()
            .WithMessage("*a year or a day*WithDates*");
        Correlation(table.WithDates("visit", DateOrder.MonthDayYear), "visit").Should().Be(Correlation(table, "number"));
    }

    [Fact]
    public void Time_runs_from_each_organs_own_first_visit()
    {
        Table table = Csv("id,eye,date\n1,R,2024-01-01\n1,L,2024-01-15\n1,L,2024-01-29\n1,R,\n2,R,2020-01-01\n2,R,2024-01-01\n");
        Table weeks = table.WithTimeSinceFirstVisit("t", "date", "id", "eye", TimeUnit.Weeks);

        weeks.Numbers("t")[..4].Should().Equal(0, 0, 2, double.NaN);
        weeks.Find("t").Guesses.Select(guess => guess.Code).Should().Equal("first-visits-differ", "visits-untimed");
        table.WithTimeSinceFirstVisit("t", "date", "id").Numbers("t")[..3].Should().Equal(0, 14, 28);
        table.WithTimeSinceFirstVisit("t", "date", "id", unit: TimeUnit.Years).Numbers("t")[5].Should().Be(4);
        table.WithTimeSinceFirstVisit("t", "date", "id", unit: TimeUnit.Months).Numbers("t")[5].Should().Be(48);
    }

    [Fact]
    public void Each_window_keeps_its_nearest_visit()
    {
        Table table = Csv("id,eye,t\n1,R,0\n1,R,1\n1,R,7\n1,R,5\n1,R,15\n1,L,9\n1,R,11.5\n2,R,20\n");
        Table kept = table.KeepNearestVisits("visit", "t", Windows, "id", "eye");

        Content(kept).Should().Equal("id=1|1|1|1", "eye=R|R|L|R", "t=0|5|9|11.5", "visit=M0|M6|M6|M12");
        kept.Find("visit").ListedLevels.Should().Equal("M0", "M6", "M12");
        kept.Notes.Should().ContainMatch("*kept 4 of 8 visits*2 outside*2 beside*1 tie*");
        kept.Find("id").Guesses.Single().Code.Should().Be("no-visit-in-windows");
        kept.IsFiltered.Should().BeTrue();
        Refuses(() => Csv("id,t\n1,6\n1,6\n").KeepNearestVisits("visit", "t", Windows, "id"), "Two rows*'organ'*");
        Refuses(() => Csv("id,t\n1,180\n").KeepNearestVisits("visit", "t", Windows, "id"), "No value of 't'*unit*");
    }

    [Theory]
    [InlineData("M9", 9, 8, 10, "*overlaps*")]
    [InlineData("M24", 21, 24, 27, "*target between its ends*")]
    [InlineData("m6", 24, 21, 27, "*name of its own*")]
    public void Bad_windows_are_refused(string name, double target, double from, double to, string message) => FluentActions
        .Invoking(() => Csv("id,t\n1,6\n").KeepNearestVisits("visit", "t", [.. Windows, (name, target, from, to)], "id"))
        .Should().Throw<ArgumentException>().WithMessage(message);

    [Fact]
    public void A_baseline_is_never_replaced_in_silence()
    {
        Table table = Csv("id,month,x\n1,6,0.7\n1,0,0.4\n2,0,\n2,6,0.2\n3,6,0.5\n3,12,0.25\n");
        Table first = table.WithBaseline("base", "x", "month", "id").WithChange("change", "x", "month", "id");

        first.Numbers("base").Should().Equal(0.4, 0.4, double.NaN, double.NaN, 0.5, 0.5);
        first.Numbers("change").Should().Equal(0.3, 0, double.NaN, double.NaN, 0, -0.25);
        first.Find("change").Guesses.Select(guess => guess.Code).Should().Equal("baseline-late", "baseline-missing");
        table.WithBaseline("base", "x", "month", "id", at: "0").Numbers("base")[4].Should().Be(double.NaN);
        Refuses(() => table.WithBaseline("base", "x", "month", "id", at: "V1"), "*no visit 'V1'*");
        Refuses(() => Csv("id,t,x\n1,0,5\n1,0,6\n").WithChange("c", "x", "t", "id"), "Two rows*'organ'*");
        Refuses(() => Csv("id,t,x\n1,pre,5\n1,post,6\n").WithChange("c", "x", "t", "id"), "*no stated order*");
    }

    [Fact]
    public void The_better_and_the_worse_organ_are_chosen_and_the_awkward_cases_counted()
    {
        Table table = Csv("id,eye,x\n1,OS,0.1\n1,OD,0.3\n2,OS,0.2\n2,OD,0.2\n3,OS,0.5\n4,OD,\n4,OS,1\n");
        Table worse = table.KeepWorseOrgan("x", lowerIsBetter: true, "id", "eye");

        table.KeepBetterOrgan("x", lowerIsBetter: true, "id", "eye").Text("eye").Should().Equal("OS", "OD", "OS", "OS");
        table.KeepBetterOrgan("x", lowerIsBetter: false, "id", "eye").Text("eye").Should().Equal("OD", "OD", "OS", "OS");
        worse.Text("eye").Should().Equal("OD", "OD", "OS", "OD");
        worse.Cautions.Select(caution => caution.Code).Should().Equal("organs-tied", "organ-alone", "organ-unmeasured");
        Refuses(() => Csv("id,eye,x\n1,OD,1\n1,OS,2\n1,OU,3\n").KeepBetterOrgan("x", true, "id", "eye"), "*more than two organs*");
    }

    [Fact]
    public void An_organ_is_chosen_at_each_visit_or_once_by_its_baseline()
    {
        Table table = Csv("id,eye,t,x\n1,R,0,70\n1,L,0,60\n1,R,6,50\n1,L,6,65\n");

        table.KeepBetterOrgan("x", lowerIsBetter: false, "id", "eye", time: "t").Numbers("x").Should().Equal(70, 65);
        table.WithBaseline("base", "x", "t", "id", "eye").KeepBetterOrgan("base", false, "id", "eye").Numbers("x").Should().Equal(70, 50);
        Refuses(() => table.KeepBetterOrgan("x", false, "id", "eye"), "*'time'*WithBaseline*");
    }
}
