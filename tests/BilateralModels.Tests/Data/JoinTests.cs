using BilateralModels.Data;
using BilateralModels.Gee;
using BilateralModels.Reporting;
using CsCheck;
using static BilateralModels.Tests.Data.Tables;

namespace BilateralModels.Tests.Data;

public class JoinTests
{
    private static readonly Table Patients = Csv("id,age,sex\nB,70,m\nA,60,f\nD,55,f\n");

    [Fact]
    public void Every_left_row_stays_in_order_and_the_unmatched_are_named()
    {
        Table joined = Csv("id,iop\nA,15\nC,16\nB,17\nA,18\n,19\n").Join(Patients, on: "id");

        Content(joined).Should().Equal("id=A|C|B|A|", "iop=15|16|17|18|19", "age=60||70|60|", "sex=f||m|f|");
        Caution unmatched = joined.Find("age").Guesses.Single();
        (unmatched.Code, unmatched.Figures["count"]).Should().Be(("join-unmatched", 2));
        unmatched.Message.Should().Contain("'C', '(missing)'");
        unmatched.Redacted.Should().NotContain("'C'");
        joined.Find("iop").Guesses.Should().BeEmpty();
        joined.Notes.Should().ContainMatch("*did not use 1 row*'D'*");
        joined.Place(2).Should().Be("row 3 (line 4)");
    }

    [Fact]
    public void A_join_agrees_with_a_search_of_every_pair_of_rows()
    {
        var key = Gen.Select(Gen.Int[-1, 6], Gen.Int[0, 2]);
        Gen.Select(key.Array[1, 30], key.ArrayUnique[1, 12], Gen.Int[0, 3]).Check((left, right, form) =>
        {
            // Compact, far apart and fractional numbers take three paths, and text a fourth. An id of -1 is missing.
            double? Id(int id) => id < 0 ? null : id * new[] { 1, 1e9, 0.25, 1 }[form];
            Table Of((int Id, int Eye)[] rows) => (form < 3
                ? new Table().With("id", rows.Select(row => Id(row.Id)))
                : new Table().With("id", rows.Select(row => row.Id < 0 ? null : $"P{row.Id}")))
                    .With("eye", rows.Select(row => $"e{row.Eye}"));
            double[] expected = [.. left.Select(row => row.Item1 >= 0 && Array.IndexOf(right, row) is >= 0 and var k ? k : double.NaN)];
            Table Joined() => Of(left).Join(Of(right).With("place", Enumerable.Range(0, right.Length)), "id", "eye");
            if (expected.All(double.IsNaN))
            {
                Refuses(Joined, "No row has a match*");
                return;
            }

            Joined().Numbers("place").Should().Equal(expected);
        }, 200);
    }

    [Fact]
    public void A_repeated_key_on_the_right_is_named_but_missing_keys_may_repeat()
    {
        Refuses(() => Patients.Join(Csv("id,x\nA,1\nB,2\nA,3\n"), "id"), "*multiply rows*'A'*row 1 (line 2) and row 3 (line 4)*");
        Patients.Join(Csv("id,x\nA,1\n,2\n,3\n"), "id").Numbers("x").Should().Equal(double.NaN, 1, double.NaN);
    }

    [Theory]
    [InlineData("007", "7", "100")]
    [InlineData("7", "007", "100")]
    [InlineData("7", "007", "X")]
    [InlineData("1.10", "1.1", "100")]
    [InlineData("p01", "P1", "X")]
    [InlineData("A-12", "A 012", "X")]
    public void Keys_that_only_look_alike_are_named(string left, string right, string shared)
    {
        Table joined = Csv($"id,y\n{left},1\n{shared},0\n").Join(Csv($"id,x\n{right},1\n{shared},2\n"), "id");

        joined.Numbers("x").Should().Equal(double.NaN, 2);
        joined.Cautions.Single(caution => caution.Code == "join-similar-keys").Message.Should().Match($"*'{left}' in the first*'{right}'*");
        Refuses(() => Csv($"id,y\n{left},1\n").Join(Csv($"id,x\n{right},1\n"), "id"), $"No row has a match*'{left}'*'{right}'*");
    }

    [Fact]
    public void Keys_match_across_types_and_long_ids_stay_apart()
    {
        Table text = new Table().With("id", ["7", "X", "8.0"]).With("x", [1, 2, 3]);
        new Table().With("id", [8, 7]).Join(text, "ID").Numbers("x").Should().Equal(3, 1);
        Csv("id,y\n12345678901234567891,0\n").Join(Csv("id,x\n12345678901234567890,1\n12345678901234567891,2\n"), "id")
            .Numbers("x").Should().Equal(2);
        Csv("id,y\n99,0\n", new() { MissingValues = ["99"] }).Join(Csv("id,x\n99,5\n"), "id").Numbers("x").Should().Equal(5);
    }

    [Fact]
    public void A_column_in_both_tables_must_agree()
    {
        Content(Csv("id,sex\nA,f\nB,m\n").Join(Patients, "id")).Should().Equal("id=A|B", "sex=f|m", "age=60|70");
        Refuses(() => Csv("id,age\nA,60\nB,71\n").Join(Patients, "id"), "*column 'age'*'71'*'70'*Rename*");
        Refuses(() => Csv("patient,y\nA,1\n").Join(Patients, "id"), "The first table*no column 'id'*Rename*");
    }

    [Fact]
    public void Labels_levels_and_warnings_reach_a_fit()
    {
        Table eyes = Fixture("clinic-eyes.csv").Select("id", "progressed");
        string[] ids = [.. eyes.Text("id").Distinct().Skip(3)!];
        Table patients = Csv("id;dose;arm\n" + string.Concat(ids.Select((id, i) => $"{id};{i % 7},5;{(i % 2 == 0 ? "drug" : "sham")}\n")))
            .WithLevels("arm", ["sham", "drug"]).WithLabel("dose", "Dose (mg)");
        Table joined = eyes.Join(patients, "id").OrderBy("dose").Rename("dose", "amount").Select("id", "progressed", "amount", "arm");
        GeeFit fit = new GeeRegression("amount + arm").Fit(BilateralData.FromOrgans(joined, "id", "progressed"));

        joined.LabelOf("amount").Should().Be("Dose (mg)");
        fit.Coefficients.Select(row => row.Name).Should().Contain("arm[drug]");
        fit.ToReport().Cautions.Select(caution => caution.Code).Should().Contain(["decimal-comma", "join-unmatched"]);
    }

    [Fact]
    public void Stacking_matches_names_and_keeps_each_files_meaning()
    {
        Table stacked = Table.Stack(Csv("id,dose,sex\n007,1.5,f\n"), Csv("DOSE;id\n1.250,5;8\n2,5;9\n"));

        Content(stacked).Should().Equal("id=007|8|9", "dose=1.5|1250.5|2.5", "sex=f||");
        stacked.Find("sex").Guesses.Single().Code.Should().Be("column-absent");
        stacked.Find("dose").Guesses.Select(guess => guess.Code).Should().Equal("decimal-comma");

        // A thousand must not turn into one when stray text beside it is filtered out.
        Table mixed = Table.Stack(Csv("x;y\n1.015;1\n", new() { DecimalMark = ',' }), Csv("x,y\nlost,1\n"));
        mixed.Where(row => row.Text("x") != "lost").Numbers("x").Should().Equal(1015);
    }

    [Theory]
    [InlineData("mild,moderate,severe", "none,mild,moderate,severe", "none,mild,moderate,severe", false)]
    [InlineData("severe,mild", "", "severe,mild", false)]
    [InlineData("severe,mild", "mild,severe", "severe,mild", true)]
    [InlineData("severe,mild,none", "mild,severe,worse", "severe,mild,none,worse", true)]
    public void Stacking_keeps_the_order_of_levels_or_says_that_it_made_one(string first, string second, string expected, bool warns)
    {
        Table grades = new Table().With("grade", ["mild", "severe"]);
        Table Listed(string levels) => levels.Length == 0 ? grades : grades.WithLevels("grade", levels.Split(','));
        Table stacked = Table.Stack(Listed(first).WithLabel("grade", "Grade"), Listed(second));

        stacked.Find("grade").ListedLevels.Should().Equal(expected.Split(','));
        stacked.LabelOf("grade").Should().Be("Grade");
        stacked.Cautions.Any(caution => caution.Code == "levels-combined").Should().Be(warns);
    }

    [Fact]
    public void Stacked_labels_that_differ_are_a_warning() =>
        Table.Stack(Patients.WithLabel("age", "Age (years)"), Patients.WithLabel("age", "Age (months)")).Cautions.Single().Code
            .Should().Be("labels-differ");
}
