using System.Data;
using System.Data.SqlTypes;
using BilateralModels.Data;
using static BilateralModels.Tests.Data.Tables;

namespace BilateralModels.Tests.Data;

public class TableTests
{
    private static readonly Table Acuity = Csv("id,acuity\na,60\nb,NA\nc,85\nd,6\n");

    private enum Arm
    {
        Placebo,
        Drug,
    }

    private enum Dose
    {
        Low = 5,
        Medium = -1,
        High = 2,
    }

    [Fact]
    public void Arrays_are_copied_in_and_out()
    {
        double[] ages = [50, 60];
        Table table = new Table().With("age", ages);
        ages[0] = table.Numbers("age")[1] = 0;
        table.Numbers("age").Should().Equal(50, 60);
        table.With("AGE", [1, 2]).ColumnNames.Should().Equal("age");
        table.Numbers("age").Should().Equal(50, 60);
    }

    [Fact]
    public void Every_simple_type_makes_a_column()
    {
        Table table = new Table().With("a", [1.5, null]).With("b", [true, false]).With("c", [" x ", "NA"]).With("d", new int?[] { null, 3 })
            .With("e", [0.1f, 2f]).With("f", [Arm.Drug, Arm.Placebo]).With("g", [1, 2]);
        table.Numbers("a").Should().Equal(1.5, double.NaN);
        table.Numbers("b").Should().Equal(1, 0);
        table.Text("c").Should().Equal("x", null);
        table.Numbers("d").Should().Equal(double.NaN, 3);
        table.Numbers("e").Should().Equal(0.1, 2);
        table.Text("f").Should().Equal("Drug", "Placebo");
        table.Numbers("g").Should().Equal(1, 2);
        Refuses(() => table.With("h", [1.0]), "*'h' has 1 value, but the table has 2 rows*");
        Refuses(() => table.With("h", [new object(), new object()]), "*'h' is of type Object*");
    }

    [Fact]
    public void Objects_give_a_column_for_each_member()
    {
        Table table = Table.From([new Patient(1, 54.5m, Arm.Drug, true, [1]), new Patient(2, null, Arm.Placebo, null, [])]);
        table.ColumnNames.Should().Equal("Id", "Age", "Arm", "Left");
        table.Numbers("age").Should().Equal(54.5, double.NaN);
        table.Text("arm").Should().Equal("Drug", "Placebo");
        table.Text("left").Should().Equal("true", null);
        table.Notes.Should().ContainSingle().Which.Should().Contain("'Visits'");
        Table.From(new[] { new { Seen = new DateOnly(2024, 3, 1) } }).Text("seen").Should().Equal("2024-03-01");
        Table.From([new Dictionary<string, object?> { ["x"] = 1 }, new() { ["y"] = "a" }]).Numbers("x").Should().Equal(1, double.NaN);
        Refuses(() => Table.From(new Patient?[] { null }), "*row 1 is null*");
        Refuses(() => Table.From(new object[] { new { X = 1 } }), "*Cast<T>*");
    }

    [Fact]
    public void Queries_keep_nulls_and_read_numbers_from_text()
    {
        using var source = new DataTable { Columns = { { "n", typeof(short) }, "age", "sex" } };
        source.Rows.Add(1, "54.5", "f");
        source.Rows.Add(DBNull.Value, "NA", DBNull.Value);
        Table[] tables =
        [
            Table.From(source), Table.From(source.CreateDataReader()), Table.From(source.AsEnumerable()), Table.From(source.Select()),
            Table.From(source.DefaultView.Cast<DataRowView>()), Table.From(source.CreateDataReader().Cast<IDataRecord>()),
        ];
        foreach (Table table in tables)
        {
            table.Numbers("n").Should().Equal(1, double.NaN);
            table.Find("age").Numbers.Should().Equal(54.5, double.NaN);
            table.Text("sex").Should().Equal("f", null);
        }
    }

    [Fact]
    public void Sql_types_are_their_values()
    {
        using var source = new DataTable
        {
            Columns = { { "n", typeof(SqlInt32) }, { "x", typeof(SqlDecimal) }, { "y", typeof(SqlBoolean) } },
        };
        source.Rows.Add(new SqlInt32(3), new SqlDecimal(-1.25m), SqlBoolean.True);
        source.Rows.Add(SqlInt32.Null, SqlDecimal.Null, SqlBoolean.Null);
        Content(Table.From(source)).Should().Equal("n=3|", "x=-1.25|", "y=true|");
        Content(Table.From(source.AsEnumerable())).Should().Equal("n=3|", "x=-1.25|", "y=true|");
        Content(Table.From([new { S = new SqlString("a"), M = new SqlMoney(2.5), D = new SqlDateTime(2024, 3, 1) }]))
            .Should().Equal("S=a", "M=2.5", "D=2024-03-01");
        new Table().With("x", [new SqlDouble(0.5), SqlDouble.Null]).Numbers("x").Should().Equal(0.5, double.NaN);
        Refuses(() => Table.From(source.Select("n > 9")), "There are no rows*");
    }

    [Fact]
    public void An_enum_keeps_its_declared_order_and_its_sorted_levels()
    {
        Table table = Table.From(new Dose?[] { Dose.High, null, Dose.Low, Dose.Medium }.Select((dose, i) => new { Dose = dose, N = i }));
        table.Find("dose").Factor.Labels.Should().Equal("High", "Low", "Medium");
        Column[] derived =
        [
            table.Find("dose"), table.Where(row => row["n"] < 3).With("z", _ => 1).Find("dose"),
            Column.Stack(table.Find("dose"), table.Find("dose")), new Table().With("dose", [Dose.Low]).Find("dose"),
        ];
        derived.Should().AllSatisfy(column => column.DeclaredOrder.Should().Equal("Low", "Medium", "High"));
        new Table().With("dose", [Dose.Low, (Dose)9]).Find("dose").DeclaredOrder.Should().BeNull();
    }

    [Fact]
    public void A_derived_value_is_missing_where_its_input_is()
    {
        Acuity.With("low", row => row["acuity"] < 70).Numbers("low").Should().Equal(1, double.NaN, 0, 1);
        Acuity.With("score", row => row["acuity"] < 70 ? 1 : 2).Numbers("score").Should().Equal(1, double.NaN, 2, 1);
        Acuity.With("digit", row => row.Text("acuity")[..1]).Text("digit").Should().Equal("6", null, "8", "6");
        Acuity.With("low", row => row.IsMissing("acuity") || row["acuity"] < 70).Numbers("low").Should().Equal(1, 1, 0, 1);
    }

    [Fact]
    public void A_filter_notes_the_rows_it_could_not_judge_and_keeps_row_numbers()
    {
        Table kept = Acuity.Where(row => !(row["acuity"] > 70));
        kept.Text("id").Should().Equal("a", "d");
        kept.Notes.Should().ContainSingle().Which.Should().Contain("1 row");
        Refuses(() => BilateralData.FromTotals(kept.Where(row => row.Text("id") == "d"), "acuity"), "*row 4 (line 5) has '6'*");
    }

    [Fact]
    public void Filtering_out_the_stray_text_leaves_numbers() =>
        Csv("x\n1.50\n6o\n3\n").Where(row => row.Text("x") != "6o").Find("x").Numbers.Should().Equal(1.5, 3);

    [Fact]
    public void Names_are_suggested_and_never_guessed()
    {
        Refuses(() => Acuity.Numbers("acuty"), "*no column 'acuty'. Did you mean 'acuity'?*");
        Table twins = Csv("ab,AB,c,c\n1,2,3,4\n");
        twins.Numbers("AB").Should().Equal(2);
        Refuses(() => twins.Numbers("Ab"), "*column 1 ('ab') and column 2 ('AB')*");
        Refuses(() => twins.Numbers("c"), "*column 3*column 4*");
    }

    [Fact]
    public void A_table_prints_its_first_rows_and_exports_them_all()
    {
        Table table = new Table().With("x", Enumerable.Range(101, 30)).With("y", row => row["x"] / 7);
        table.ToString().Should().Contain("110").And.NotContain("111");
        Csv(table.ToCsv(), new() { HeaderRow = 5 }).Numbers("y").Should().Equal(table.Numbers("y"));
    }

    private sealed record Patient(long Id, decimal? Age, Arm Arm, bool? Left, List<int> Visits);
}
