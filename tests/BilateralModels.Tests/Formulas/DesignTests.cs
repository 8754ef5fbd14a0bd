using BilateralModels.Data;
using BilateralModels.Formulas;
using static BilateralModels.Tests.Data.Tables;

namespace BilateralModels.Tests.Formulas;

public class DesignTests
{
    private const string Wide = "id,l,r,xl,xr,s\na,1,0,1,2,m\nb,,1,3,4,k\nc,0,1,,6,m\nd,1,1,7,8,k\n";
    private const string Long = "id,y,x,s\na,1,1,m\nb,,3,k\nc,0,,m\nd,1,7,k\na,0,2,m\nb,1,4,k\nc,1,6,m\nd,1,8,k\n";

    private static readonly Table Eyes = Fixture("clinic-eyes.csv");

    [Fact]
    public void Plain_numeric_data_are_not_copied()
    {
        var data = BilateralData.FromPairs(Fixture("clinic-pairs.csv").With("u", row => row["age"] + row["hba1c"] / 7), "left", "right");
        KernelRows matrix = Build("age + u", data).Matrix;
        matrix.First.Columns[2].Should().BeSameAs(data.Table.Find("u").Numbers);
        matrix.Outcome.Should().BeSameAs(data.OutcomesOf(data.Dataset.Layout.Subjects));
        (matrix.HasIntercept, matrix.Weight, matrix.Second).Should().Be((true, null, null));
    }

    [Fact]
    public void Long_and_wide_tables_give_the_same_matrix()
    {
        foreach (BilateralData data in new[] { WideData(), BilateralData.FromOrgans(Csv(Long), "id", "y") })
        {
            PairFrame design = Build("x", data, "s");
            design.StratumNames.Should().Equal("k", "m");
            design.Matrix.Outcome.Should().Equal(Outcomes.Both, Outcomes.LoneAffected, Outcomes.FirstOnly, Outcomes.LoneAffected);
            design.Matrix.First.Columns[1].Should().Equal(7, 4, 1, 6);
            design.Matrix.Second!.Columns[1].Should().Equal(8, 4, 2, 6);
            design.Matrix.Segments.Select(segment => (segment.Stratum, segment.Lone)).Should()
                .Equal((0, false), (0, true), (1, false), (1, true));
            (design.OrganLevelCovariate, design.Counts.LeftOut).Should().Be(("x", 2));
            design.Cautions.Messages().Should().ContainMatch("2 organs were left out:*1 with no value for 'x'.");
            Enumerable.Range(0, 4).Select(design.SubjectOf).Should().Equal(3, 1, 0, 2);
        }
    }

    [Fact]
    public void Rows_lead_back_to_the_table()
    {
        PairFrame wide = Build("x", WideData(), "s");
        PairFrame tall = Build("x", BilateralData.FromOrgans(Csv(Long), "id", "y"), "s");
        (wide.IdOf(0), wide.TableRowsOf(0), wide.TableRowsOf(1)).Should().Be(("4", (3, 3), (1, -1)));
        (tall.IdOf(0), tall.TableRowsOf(0), tall.TableRowsOf(1)).Should().Be(("d", (3, 7), (5, -1)));
    }

    [Fact]
    public void A_treatment_that_always_comes_first_has_both_levels()
    {
        var data = BilateralData.FromOrgans(Csv("id,y,arm,age\n1,0,t,50\n1,1,c,50\n2,1,t,60\n2,1,c,60\n"), "id", "y");
        PairFrame design = Build("age + arm", data);
        design.Matrix.First.Columns[2].Should().Equal(1, 1);
        design.Matrix.Second!.Columns[2].Should().Equal(0, 0);
        design.Matrix.Second.Columns[1].Should().BeSameAs(design.Matrix.First.Columns[1]);
        (design.OrganLevelCovariate, design.SmallestLevel).Should().Be(("arm", 2));
        Refuses(() => Build("age", data, "arm"), "*'arm' is in DependenceBy, so it must be the same for both organs*");
    }

    [Theory]
    [InlineData("age + sex", null)]
    [InlineData("age + I(iop > 0)", null)]
    [InlineData("age + offset(log(iop))", "iop")]
    public void Only_a_real_difference_makes_a_second_organ(string formula, string? differing)
    {
        PairFrame design = Build(formula, Organs(Eyes));
        (design.OrganLevelCovariate, design.Matrix.Second is null).Should().Be((differing, differing is null));
    }

    [Theory]
    [InlineData("1", null)]
    [InlineData("sex * site", null)]
    [InlineData("sex + treated", "site")]
    [InlineData("ns(age, 3) + offset(age / 10)", null)]
    [InlineData("age + sex + site + treated", "site")]
    public void Merging_shuffling_and_weighting_keep_the_same_subjects(string formula, string? by)
    {
        string[] lines = File.ReadAllLines(Fixtures.PathOf("data/clinic-eyes.csv"));
        string[] copies = [.. Enumerable.Range(0, 5).SelectMany(copy => lines.Skip(1).Select(line => $"{copy}{line}"))];
        new Random(3).Shuffle(copies);
        BilateralData repeated = Organs(Csv(string.Join('\n', [lines[0], .. copies])));
        PairFrame plain = Frames.Of(formula, repeated, by, merge: false);
        PairFrame merged = Build(formula, repeated, by);
        merged.Matrix.Rows.Should().BeLessThan(plain.Matrix.Rows / 2);
        Content(merged.Matrix).Should().Equal(Content(plain.Matrix));
        Content(Build(formula, Organs(Eyes.With("w", _ => 5)).WithWeights("w"), by).Matrix).Should().Equal(Content(plain.Matrix));
        (merged.SmallestLevel, merged.Matrix.Tally).Should().Be((plain.SmallestLevel, plain.Matrix.Tally));
    }

    [Fact]
    public void Earlier_use_of_a_column_does_not_change_the_rows()
    {
        var data = BilateralData.FromTotals(new Table().With("x", Enumerable.Range(0, 90).Select(i => i / 3)).With("n", _ => 1), "n");
        int rows = Build("x", data).Matrix.Rows;
        Build("factor(x)", data);
        Build("x", data).Matrix.Rows.Should().Be(rows);
    }

    [Fact]
    public void Levels_and_values_come_only_from_the_rows_used()
    {
        Table table = Csv("n,g,x,w\n0,a,Inf,0\n1,b,1,2\n2,c,2,1\n1,d,,1\n");
        Build("g + x", BilateralData.FromTotals(table, "n").WithWeights("w")).Matrix.Names.Should().Equal("(Intercept)", "g[c]", "x");
        Refuses(() => Build("x", BilateralData.FromTotals(table, "n")), "*'x' is infinite in row 1*");
        Refuses(() => Build("x", BilateralData.FromTotals(Csv("n,x\n1,\n"), "n")), "No subjects are left*'x'*");
        Refuses(() => Build("x", BilateralData.FromTotals(Csv("n,x\n"), "n")), "*no rows*");
    }

    [Fact]
    public void Observations_are_compared_by_content()
    {
        const string Text = "n,x,z\n1,5,1\n0,,2\n0,6,\n2,7,3\n";
        static PairFrame Of(string formula, Table table) => Build(formula, BilateralData.FromTotals(table, "n"));
        PairFrame x = Of("x", Csv(Text));
        x.SameObservations(Of("log(x)", Csv(Text))).Should().BeTrue();
        x.SameObservations(Of("1", Csv(Text).Where(row => !row.IsMissing("x")))).Should().BeTrue();
        x.SameObservations(Of("1", Csv("n,x\n1,5\n0,6\n2,7\n"))).Should().BeTrue();
        x.SameObservations(Of("z", Csv(Text))).Should().BeFalse();
        x.SameObservations(Of("1", Csv(Text))).Should().BeFalse();
        x.SameObservations(Build("x", BilateralData.FromTotals(Csv(Text), "n").WithWeights("n"))).Should().BeFalse();
    }

    [Fact]
    public void New_rows_use_the_left_and_right_columns_if_they_have_them()
    {
        PairFrame design = Build("x", WideData(), "s");
        (OrganColumns first, OrganColumns? second, int[]? stratum, bool[] missing) = design.NewRows.Encode(Csv(Wide));
        (first[1, 1], second![1, 1]).Should().Be((3, 4));
        stratum.Should().Equal(1, 0, 1, 0);
        missing.Should().Equal(false, false, true, false);
        (first, second, stratum, _) = design.NewRows.Encode(Csv("x\n9\n"));
        (first[0, 1], second, stratum).Should().Be((9, null, null));
        Refuses(() => design.NewRows.Encode(Csv("xl\n9\n")), "*'xl' and 'xr'*");
        Refuses(() => design.NewRows.Encode(Csv("x,s\n9,j\n")), "*'s' has the level 'j'*");
    }

    private static BilateralData WideData() => BilateralData.FromPairs(Csv(Wide), "l", "r").WithOrganCovariate("x", "xl", "xr");

    private static BilateralData Organs(Table table) => BilateralData.FromOrgans(table, "id", "progressed");

    private static PairFrame Build(string formula, BilateralData data, string? by = null) => Frames.Of(formula, data, by);

    // The total weight of each kind of subject, whichever of its organs comes first.
    private static Dictionary<string, double> Content(KernelRows matrix)
    {
        string Organ(OrganColumns organ, int row, bool affected) =>
            $"{affected} {organ.Offset?[row]} {string.Join(' ', Enumerable.Range(0, matrix.Width).Select(j => organ[row, j]))}";
        string Subject(int row) => string.Join('|', new[]
        {
            Organ(matrix.First, row, Outcomes.FirstAffected(matrix.Outcome[row])),
            Outcomes.IsLone(matrix.Outcome[row])
                ? ""
                : Organ(matrix.Second ?? matrix.First, row, Outcomes.SecondAffected(matrix.Outcome[row])),
        }.Order());
        return matrix.Segments
            .SelectMany(segment => Enumerable.Range(segment.Start, segment.Count)
                .Select(row => (Key: $"{segment.Stratum} {Subject(row)}", Row: row)))
            .GroupBy(item => item.Key).ToDictionary(group => group.Key, group => group.Sum(item => matrix.Weight?[item.Row] ?? 1));
    }
}
