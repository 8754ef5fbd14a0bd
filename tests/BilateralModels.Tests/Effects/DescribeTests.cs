using BilateralModels.Data;
using CsCheck;

namespace BilateralModels.Tests.Effects;

public class DescribeTests
{
    private static readonly BilateralData Few = BilateralData.FromOrgans(Clinic.Few.WithLabel("age", "Age, years"), "id", "y");

    [Fact]
    public void Subjects_count_for_their_own_columns_and_organs_for_theirs()
    {
        string[] lines = Lines(Few.Describe(["age", "sex", "iop"], by: "sex", medians: ["iop"]));
        lines.Should().Contain(
        [
            "Subjects 4 2 2", "Organs 7 4 3", "Affected organs, n (%) organs 4 (57.1%) 1 (25.0%) 3 (100.0%)",
            "Subjects with an affected organ, n (%) subjects 3 (75.0%) 1 (50.0%) 2 (100.0%)",
            "Age, years, mean (SD) subjects 70.0 (21.6) 60.0 (14.1) 80.0 (28.3)", "f 2 (50.0%) 2 (100.0%) 0 (0.0%)",
            "iop, median (quartiles) organs 15.0 (12.5 to 17.5) 12.0 (11.0 to 15.0) 16.0 (15.0 to 21.0)", "(missing) 1 1 0",
        ]);
        lines.Should().Contain(line => line.Contains("'age' is missing in only some rows of a subject"));
    }

    [Fact]
    public void A_subject_counts_once_in_each_group_that_it_has_an_organ_in() => Lines(Few.Describe(["age"], by: "arm")).Should()
        .Contain(["Subjects 4 3 3", "Organs 7 4 3", "Age, years, mean (SD) subjects 70.0 (21.6) 60.0 (10.0) 70.0 (26.5)"])
        .And.Contain(line => line.Contains("can share them"));

    [Fact]
    public void Rows_without_a_group_get_a_column_of_their_own() =>
        Lines(BilateralData.FromOrgans(Clinic.Few.With("g", row => row["iop"] > 13), "id", "y").Describe([], by: "g"))
            .Should().Contain(["Unit All false true (missing)", "Organs 7 2 4 1"]);

    [Fact]
    public void Weights_equal_repeated_rows() =>
        Gen.Select(Gen.Int[0, 2], Gen.Int[0, 30], Gen.Int[1, 4]).Array[1, 12].Check(rows =>
        {
            static BilateralData Of(IEnumerable<(int Y, int X, int W)> rows) =>
                BilateralData.FromTotals(Table.From(rows.Select(row => new { y = row.Y, x = row.X, w = row.W, g = row.X % 2 })), "y");
            Table weighted = Of(rows).WithWeights("w").Describe(["x"], by: "g").ToTable();
            Table repeated = Of(rows.SelectMany(row => Enumerable.Repeat(row, row.Item3))).Describe(["x"], by: "g").ToTable();
            foreach (string column in weighted.ColumnNames.Skip(4))
            {
                weighted.Numbers(column).Should().Equal(repeated.Numbers(column), (a, b) => a.Equals(b) || Math.Abs(a - b) < 1e-9);
            }
        }, count: 60);

    [Fact]
    public void Requests_that_make_no_sense_are_refused()
    {
        FluentActions.Invoking(() => Few.Describe(["sex"], medians: ["sex"])).Should().Throw<ArgumentException>().WithMessage("*'sex'*");
        FluentActions.Invoking(() => Clinic.Eyes.Describe(["sex"], by: "iop")).Should().Throw<BilateralDataException>()
            .WithMessage("*bands*");
    }

    private static string[] Lines(DescriptiveTable table) =>
        [.. table.ToString().Split('\n').Select(line => string.Join(' ', line.Split(' ', StringSplitOptions.RemoveEmptyEntries)))];
}
