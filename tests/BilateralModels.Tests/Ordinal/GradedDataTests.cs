using BilateralModels.Data;
using BilateralModels.Ordinal;

namespace BilateralModels.Tests.Ordinal;

public class GradedDataTests
{
    private static readonly string[] Words = ["none", "mild", "moderate", "severe"];
    private static readonly Table Eyes = ReferenceCase.Read("grades");
    private static readonly Table Worded = Eyes.With("grade", row => row.IsMissing("grade") ? null : Words[(int)row["grade"]]);
    private static readonly OrdinalRegression Regression = new("age + treated");

    private enum Stage
    {
        None,
        Mild,
        Moderate,
        Severe,
    }

    private static OrdinalFit Usual => Regression.Fit(Of(Eyes));

    [Fact]
    public void Only_the_order_of_the_grades_counts()
    {
        OrdinalFit listed = Regression.Fit(Of(Worded.WithLevels("grade", Words)));
        listed.Thresholds.Select(item => item.Name).Should().Equal("none|mild", "mild|moderate", "moderate|severe");
        ShouldBeLike(listed, Usual);
        ShouldBeLike(Regression.Fit(Of(Eyes.With("grade", row => Math.Pow(3, row["grade"]) + 0.5))), Usual);
        ShouldBeLike(Regression.Fit(Of(Eyes.With(
            "grade", Eyes.Numbers("grade").Select(grade => double.IsNaN(grade) ? null : (Stage?)grade)))), Usual);
        Regression.Fit(Of(Eyes.WithLevels("grade", [3, 2, 1, 0]))).Coefficients["age"].Estimate
            .Should().BeApproximately(-Usual.Coefficients["age"].Estimate, 1e-8);
        Of(Eyes.With("grade", row => row["grade"] > 1 ? "yes" : "no")).Grades.Should().Equal("no", "yes");
    }

    [Theory]
    [InlineData("age + treated")]
    [InlineData("age")]
    [InlineData("treated")]
    [InlineData("1")]
    public void A_row_for_each_subject_gives_the_same_fit_as_one_for_each_organ(string formula)
    {
        // Some organs of either side lack a grade, and others a covariate.
        Table eyes = Eyes.With("treated", row => (row["id"] % 17, row.Text("eye")) is (0, "OD") or (1, "OS") ? null : row["treated"]);
        double[] ids = eyes.Numbers("id");
        double[] ages = eyes.Numbers("age");
        string?[] sides = eyes.Text("eye");
        int[][] subjects = [.. Enumerable.Range(0, ids.Length).GroupBy(row => ids[row], (_, rows) => rows.ToArray())];
        double[] Side(string column, string side) => eyes.Numbers(column) is var values
            ? [.. subjects.Select(rows => rows.Where(row => sides[row] == side).Select(row => values[row]).FirstOrDefault(double.NaN))]
            : [];
        Table wide = new Table().With("age", subjects.Select(rows => ages[rows[0]])).With("left", Side("grade", "OS"))
            .With("right", Side("grade", "OD")).With("tl", Side("treated", "OS")).With("tr", Side("treated", "OD"));
        GradedData pairs = GradedData.FromPairs(wide, "left", "right");
        pairs = formula.Contains("treated", StringComparison.Ordinal) ? pairs.WithOrganCovariate("treated", "tl", "tr") : pairs;

        OrdinalFit fit = new OrdinalRegression(formula).Fit(pairs);
        OrdinalFit expected = new OrdinalRegression(formula).Fit(Of(eyes));
        ShouldBeLike(fit, expected);
        fit.Predict(new Table().With("age", [50.0]).With("tl", [0.0]).With("tr", [1.0]))[0].Worse[3].Estimate.Should().BeApproximately(
            expected.Predict(Table.From([new { age = 50, treated = 0 }]), Table.From([new { age = 50, treated = 1 }]))[0].Worse[3]
                .Estimate, 1e-8);
    }

    [Fact]
    public void A_weight_is_so_many_copies_and_merged_rows_change_nothing()
    {
        Table weighted = Eyes.With("n", row => row["id"] % 3);
        Table kept = weighted.Where(row => row["n"] > 0);
        int[] rows = [.. kept.Numbers("n").SelectMany((n, row) => Enumerable.Repeat(row, (int)n))];
        Table copies = kept.Take(rows).With("id", rows.Select((row, i) => $"{kept.Text("id")[row]}-{i > 0 && rows[i - 1] == row}"));
        ShouldBeLike(Regression.Fit(Of(weighted).WithWeights("n")), Regression.Fit(Of(copies)));

        // An offset of nearly 0 that differs between subjects keeps their rows apart.
        Table apart = copies.With("trace", rows.Select(row => 1e-14 * row));
        ShouldBeLike(new OrdinalRegression("treated").Fit(Of(apart)), new OrdinalRegression("treated + offset(trace)").Fit(Of(apart)));
    }

    [Fact]
    public void A_wide_factor_and_nearly_collinear_columns_give_the_fit_of_their_plain_forms()
    {
        Table table = Eyes.With("site", row => (row["id"] + row["treated"]) % 18).With("year", row => 2000 + row["age"] / 10);
        table = Enumerable.Range(1, 17).Aggregate(table, (wider, k) => wider.With($"s{k}", row => row["site"] == k));
        OrdinalFit Fit(string formula) => new OrdinalRegression(formula).Fit(Of(table));
        OrdinalFit wide = Fit("age + factor(site)");
        OrdinalFit plain = Fit($"age + {string.Join(" + ", Enumerable.Range(1, 17).Select(k => $"s{k}"))}");
        ShouldBeLike(wide, plain);
        wide.TestProportionalOdds()[^1].Statistic.Should().BeApproximately(plain.TestProportionalOdds()[^1].Statistic, 1e-5);

        OrdinalFit raw = Fit("year + I(year^2) + treated");
        OrdinalFit centred = Fit("age + I((age - 60)^2) + treated");
        raw.LogLikelihood.Should().BeApproximately(centred.LogLikelihood, 1e-6);
        raw.TestProportionalOdds()[^1].Statistic.Should().BeApproximately(centred.TestProportionalOdds()[^1].Statistic, 1e-4);
        raw.Predict(table)[0].Worse[1].Upper.Should().BeApproximately(centred.Predict(table)[0].Worse[1].Upper, 1e-6);
    }

    [Fact]
    public void A_grade_that_no_organ_used_has_is_dropped_and_named()
    {
        GradedData listed = Of(Worded.WithLevels("grade", ["none", "trace", .. Words[1..]]));
        listed.Grades.Should().Equal(Words);
        listed.Warnings.Should().ContainSingle(warning => warning.Contains("'trace'"));
        Regression.Fit(listed).Warnings.Should().ContainSingle(warning => warning.Contains("'trace'"));
        ShouldBeLike(Regression.Fit(listed), Usual);

        OrdinalFit lost = Regression.Fit(Of(Eyes.With("age", row => row["grade"] == 0 ? null : row["age"])));
        lost.Warnings.Should().Contain(warning => warning.Contains("grade '0'"));
        ShouldBeLike(lost, Regression.Fit(Of(Eyes.Where(row => row["grade"] > 0))));
        lost.Tabulate()["age"].Affected.Should().Be(Eyes.Numbers("grade").Count(grade => grade > 1));
    }

    [Theory]
    [InlineData(9, true)]
    [InlineData(99, true)]
    [InlineData(-9, true)]
    [InlineData(4, false)]
    [InlineData(-1, true)]
    public void A_code_for_an_ungradable_organ_gets_a_warning(double code, bool warns) =>
        Regression.Fit(Of(Eyes.With("grade", row => row["id"] % 20 == 0 ? code : row["grade"])))
            .Warnings.Any(warning => warning.Contains("could not be graded")).Should().Be(warns);

    [Fact]
    public void So_does_a_word_for_one_but_not_a_scale_of_worse_same_and_better()
    {
        Table worded = Worded.With("grade", row => row["id"] % 20 == 0 ? "Ungradable" : row.Text("grade"));
        Regression.Fit(Of(worded.WithLevels("grade", [.. Words, "Ungradable"]))).Warnings.Should().ContainMatch("*'Ungradable'*be graded*");
        Regression.Fit(Of(Eyes.With("grade", row => Math.Min(row["grade"] - 1, 1)))).Warnings.Should().NotContainMatch("*be graded*");
    }

    [Fact]
    public void What_is_not_an_ordered_grade_is_refused()
    {
        Refuses(() => Of(Worded), "*'grade' holds text*WithLevels*");
        Refuses(() => GradedData.FromOrgans(Eyes, "id", "hba1c"), "*'hba1c'*at most 20*measurement*");
        Refuses(() => Of(Eyes.With("grade", row => row["id"] % 21)), "*21 different values*");
        Refuses(() => Of(Eyes.With("grade", row => 1 / row["grade"])), "*infinite grade*");
        Refuses(() => Regression.Fit(Of(Eyes.Where(row => row["grade"] == 2))), "All responses are equal*'2'*");
        Refuses(() => Regression.Fit(Of(Eyes.Where(_ => false))), "*no subjects*");
        Of(Eyes.With("grade", row => row["id"] % 20)).Grades.Should().HaveCount(20);

        Table sides = Worded.With("fellow", row => row.Text("grade")).WithLevels("grade", Words);
        GradedData.FromPairs(sides, "fellow", "grade").Grades.Should().Equal(Words);
        Refuses(() => GradedData.FromPairs(sides.WithLevels("fellow", Words.Reverse()), "grade", "fellow"), "*the same list*");
        Refuses(() => GradedData.FromPairs(sides.With("fellow", _ => "other"), "grade", "fellow"), "*'other'*not among*");
    }

    [Fact]
    public void Grades_given_to_a_yes_no_analysis_point_here()
    {
        const string Pointer = "*GradedData and OrdinalRegression*";
        Refuses(() => BilateralData.FromOrgans(Eyes, "id", "grade"), Pointer);
        Refuses(() => BilateralData.FromOrgans(Worded, "id", "grade", affected: "severe"), Pointer);
        Refuses(() => BilateralData.FromPairs(Eyes, "treated", "grade"), Pointer);
        Refuses(() => BilateralData.FromTotals(Eyes, "grade"), Pointer);
        Refuses(() => ClusterData.FromVisits(Eyes, subject: "id", response: "grade", time: "age", organ: "eye"), Pointer);
    }

    [Fact]
    public void The_first_table_counts_organs_by_grade_and_subjects_by_their_highest()
    {
        Table table = Table.From([new { l = 0, r = 2, age = 50 }, new { l = 1, r = 0, age = 60 }, new { l = 2, r = 2, age = 70 }]);
        Table described = GradedData.FromPairs(table, "l", "r").Describe(["age"]).ToTable();
        double[] Counts(string name) => described.Where(row => row.Text("Characteristic") == name).Numbers("n");
        Counts("Grade").Should().Equal(2, 1, 3);
        Counts("Highest grade").Should().Equal(0, 1, 2);
    }

    private static GradedData Of(Table table) => GradedData.FromOrgans(table, "id", "grade");

    private static void Refuses(Func<object> call, string message) => call.Should().Throw<BilateralDataException>().WithMessage(message);

    private static void ShouldBeLike(OrdinalFit fit, OrdinalFit expected)
    {
        (fit.Subjects, fit.Organs).Should().Be((expected.Subjects, expected.Organs));
        fit.LogLikelihood.Should().BeApproximately(expected.LogLikelihood, 1e-7);
        GradedStudy.PointOf(fit).Should().Equal(GradedStudy.PointOf(expected), (a, b) => Math.Abs(a - b) < 1e-6);
        fit.Covariance.Cast<double>().Should().Equal(expected.Covariance.Cast<double>(), (a, b) => Math.Abs(a - b) < 1e-6);
    }
}
