using BilateralModels.Data;
using BilateralModels.Gee;
using BilateralModels.Groups;
using BilateralModels.HypothesisTests;
using BilateralModels.Ordinal;
using BilateralModels.Regression;
using static BilateralModels.Tests.ReferenceCase;

namespace BilateralModels.Tests.Data;

/// <summary>Weights, designs, organ covariates and missing values, taken together.</summary>
public class CombinedOptionTests
{
    private static readonly Table Pairs = Read("clinic-pairs").With("n", row => 1 + row["age"] % 3).With("w", row => row["hba1c"])
        .With("l", row => row["hba1c"]).With("r", row => row["hba1c"] + row["age"] % 4);

    private static readonly Table Survey = Read("survey");

    [Fact]
    public void Weights_a_design_and_an_organ_covariate_may_come_in_any_order_and_equal_repeated_rows()
    {
        Func<BilateralData, BilateralData>[] steps =
            [data => data.WithWeights("n"), data => data.WithSurveyDesign("w"), data => data.WithOrganCovariate("sugar", "l", "r")];
        var regression = new BilateralRegression("age + sugar");
        RegressionFit expected = regression.Fit(steps[2](steps[1](Sides(Repeated(Pairs)))));
        foreach (int[] order in new int[][] { [0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0] })
        {
            RegressionFit fit = regression.Fit(order.Aggregate(Sides(Pairs), (data, step) => steps[step](data)));
            fit.Subjects.Should().Be(Pairs.Numbers("n").Sum());
            ShouldAgree(fit.Coefficients, expected.Coefficients);
        }
    }

    [Fact]
    public void Weights_multiply_counts_and_a_design_counts_each_of_their_subjects()
    {
        Table table = new Table().With("x", [0, 1.0]).With("none", [20, 9.0]).With("one", [5, 8.0]).With("both", [3, 7.0])
            .With("n", [2, 3.0]);
        BilateralData data = BilateralData.FromCounts(table, "none", "one", "both").WithWeights("n");
        data.Subjects.Should().Be(2 * 28 + 3 * 24);
        new BilateralRegression("x").Fit(data.WithSurveyDesign()).Test("x").Wald.DenominatorDegreesOfFreedom.Should()
            .Be(2 * 28 + 3 * 24 - 1);
    }

    [Fact]
    public void Knots_observed_rates_and_prevalence_treat_weights_as_repeated_rows()
    {
        var regression = new BilateralRegression("ns(age, 3)") { DependenceFormula = "ns(hba1c, 2)" };
        Table table = Pairs.With("n", row => row["age"] + 5 * row["hba1c"] > 100 ? 3 : 1);
        RegressionFit weighted = regression.Fit(Sides(table).WithWeights("n"));
        Table rows = Repeated(table);
        RegressionFit repeated = regression.Fit(Sides(rows));
        ShouldAgree(weighted.Coefficients, repeated.Coefficients);
        ShouldAgree(weighted.Dependence, repeated.Dependence);

        // A design merges no rows, so there the repeated rows have no weights at all.
        RegressionFit unmerged = regression.Fit(Sides(rows).WithSurveyDesign());
        weighted.Coefficients.Concat(weighted.Dependence).Should()
            .Equal(unmerged.Coefficients.Concat(unmerged.Dependence), (a, b) => Math.Abs(a.Estimate - b.Estimate) < 1e-5);

        weighted.ObservedRates("age").Select(bin => (bin.Least, bin.Greatest, bin.Count))
            .Should().Equal(repeated.ObservedRates("age").Select(bin => (bin.Least, bin.Greatest, bin.Count)));
        Prevalence.Of(weighted.Data).Organs[0].StandardError.Should()
            .BeApproximately(Prevalence.Of(repeated.Data).Organs[0].StandardError, 1e-12);
    }

    [Fact]
    public void The_points_of_a_curve_follow_sampling_weights()
    {
        Table table = Pairs.With("n", row => row["age"] > 60 ? 4 : 1);
        string[] Points(BilateralData data) => [.. new BilateralRegression("ns(age, 3)").Fit(data).Tabulate().Rows.Select(row => row.Name)];
        Points(Sides(table).WithSurveyDesign("n")).Should().Equal(Points(Sides(Repeated(table)))).And.NotEqual(Points(Sides(table)));
    }

    [Fact]
    public void A_guess_made_in_reading_the_weights_is_a_warning() =>
        BilateralData.FromTotals(Tables.Csv("dose;y;n\n0,5;0;1.200\n1,5;1;900\n"), "y").WithWeights("n").Warnings.Should()
            .ContainMatch("*grouping thousands in 'n'*");

    [Fact]
    public void The_error_of_a_share_is_that_of_the_mean_of_the_subjects_shares()
    {
        // Shares of 0, 0, 0, ½ and 1 have a mean of 0.3 and a variance of 0.2.
        Table table = new Table().With("affected", [0, 1, 2.0]).With("n", [3, 1, 1.0]);
        Prevalence.Of(BilateralData.FromTotals(table, "affected").WithWeights("n")).Organs[0].StandardError.Should()
            .BeApproximately(Math.Sqrt(0.2 / 5), 1e-12);
    }

    [Fact]
    public void A_bin_of_observed_rates_lies_at_the_mean_of_its_organs()
    {
        Table table = Read("clinic-eyes");
        new BilateralRegression("iop").Fit(Eyes).ObservedRates("iop").Should().HaveCount(10).And.AllSatisfy(bin => bin.Value.Should()
            .BeApproximately(table.Numbers("iop").Where(iop => iop >= bin.Least && iop <= bin.Greatest).Average(), 1e-9));
    }

    [Fact]
    public void Organs_that_are_left_out_are_counted_with_their_weights()
    {
        // Subject a loses both organs, b its only one and c one of two: 2 × 2 + 3 + 5.
        double none = double.NaN;
        Table table = new Table().With("id", ["a", "a", "b", "c", "c", "d", "d", "e", "e", "f", "f"])
            .With("x", [none, none, none, none, 1, 0, 0, 1, 1, 0, 1]).With("y", [0, 1, 0, 1, 0, 0, 1, 1, 1, 0, 0.0])
            .With("n", [2, 2, 3, 5, 5, 7, 7, 7, 7, 7, 7.0]);
        RegressionFit fit = new BilateralRegression("x").Fit(BilateralData.FromOrgans(table, "id", "y").WithWeights("n"));
        (fit.LeftOutOrgans, fit.Organs).Should().Be((12, 47));

        Table totals = new Table().With("affected", [none, none, 0, 1, 2]).With("n", [3, 5, 20, 20, 20.0]).With("in", [1, 0, 1, 1, 1.0]);
        BilateralData data = BilateralData.FromTotals(totals, "affected").WithWeights("n");
        new BilateralRegression("1").Fit(data).LeftOutOrgans.Should().Be(2 * (3 + 5));
        new BilateralRegression("1").Fit(data.WithSurveyDesign(domain: "in")).LeftOutOrgans.Should().Be(2 * 3, "the others are not wanted");
    }

    [Fact]
    public void Visits_with_missing_values_give_the_fit_of_the_complete_rows_and_are_counted_once()
    {
        Table all = Read("visits");
        bool NoAge(TableRow row) => row.Text("id") == "S131" || (row.Text("id"), row.Text("eye")) == ("S149", "OS");
        bool NoMonths(TableRow row) => row["month"] == 6 && row["age"] > 60;
        Table table = all.With("a", row => NoAge(row) ? double.NaN : row["age"])
            .With("m", row => NoMonths(row) ? double.NaN : row["month"]);
        Table complete = table.Where(row => !NoAge(row) && !NoMonths(row));
        GeeFit Fit(Table rows) => new GeeRegression("a + m").Fit(ClusterData.FromVisits(rows, "id", "y", "month", "eye"));

        GeeFit fit = Fit(table);
        ShouldAgree(fit.Coefficients, Fit(complete).Coefficients);
        fit.Subjects.Should().Be(complete.Text("id").Distinct().Count());
        fit.LeftOutOrgans.Should().Be(all.RowCount - complete.RowCount);
        fit.ToString().Should().MatchRegex($@"Organs\W+{complete.Text("id").Zip(complete.Text("eye")).Distinct().Count()}\b");
    }

    [Fact]
    public void A_design_of_clusters_may_be_given_in_parts_and_gives_the_rates_of_the_same_pairs()
    {
        ClusterData members = ClusterData.FromMembers(Survey, "id", "y").WithSurveyDesign("weight", "psu")
            .WithSurveyDesign(strata: "stratum", domain: "diabetic");
        BilateralData pairs = BilateralData.FromOrgans(Survey, "id", "y").WithSurveyDesign("weight", "psu", "stratum", "diabetic");
        Interval own = Prevalence.Of(members).Organs[0];
        Interval other = Prevalence.Of(pairs).Organs[0];
        Table domain = Survey.Where(row => row["diabetic"] == 1);
        double[] weights = domain.Numbers("weight");

        own.Estimate.Should().BeApproximately(weights.Zip(domain.Numbers("y"), (w, y) => w * y).Sum() / weights.Sum(), 1e-12);
        own.StandardError.Should().BeApproximately(other.StandardError, 1e-12);
        new GeeRegression("age").Fit(members).LeftOutOrgans.Should().Be(0, "a row outside the domain is not missing");
    }

    [Fact]
    public void Two_grades_keep_the_strata_and_the_domain_of_a_design()
    {
        OrdinalFit fit = new OrdinalRegression("age")
            .Fit(GradedData.FromOrgans(Survey, "id", "y").WithSurveyDesign("weight", "psu", "stratum", "diabetic"));
        RegressionFit expected = new BilateralRegression("age") { Model = fit.Regression.Model }
            .Fit(BilateralData.FromOrgans(Survey, "id", "y").WithSurveyDesign("weight", "psu", "stratum", "diabetic"));
        ShouldAgree(fit.Coefficients, expected.Coefficients.Skip(1));
    }

    [Fact]
    public void Graded_data_are_described_as_pairs_are()
    {
        Table table = Read("grades").With("grade", row => row["id"] == 359 ? double.NaN : row["grade"]);
        GradedData data = GradedData.FromOrgans(table, "id", "grade");
        data.Warnings.Should().ContainMatch("*left out*'grade'*");
        data.Describe(["age"], medians: ["age"]).ToString().Should().ContainEquivalentOf("median");
        data.Describe(["age"]).ToString().Should().NotContainEquivalentOf("median");
    }

    [Fact]
    public void Doubts_about_ids_levels_times_and_a_design_reach_a_fit_of_clusters()
    {
        Table table = Read("visits");
        IReadOnlyList<string> Warnings(Table rows, Func<ClusterData, ClusterData>? design = null) => new GeeRegression("treated")
            .Fit((design ?? (data => data))(ClusterData.FromVisits(rows, "id", "y", "month", "eye"))).Warnings;

        Warnings(table).Should().BeEmpty();
        Warnings(table.With("id", row => row.Text("id") == "S131" ? "s149" : row.Text("id"))).Should().ContainMatch("*'s149'*");
        Warnings(table.WithLevels("treated", ["no", "yes", "sham"])).Should().ContainMatch("*'sham'*");
        Warnings(table.With("month", row => row["month"] == 12 ? 9999 : row["month"])).Should().ContainMatch("*'month'*9999*");
        Warnings(table.With("site", row => row["age"] % 4), data => data.WithSurveyDesign(cluster: "site")).Should()
            .ContainMatch("*only 3 degrees of freedom*");
    }

    [Fact]
    public void Doubts_about_the_levels_of_the_dependence_reach_the_fit()
    {
        new BilateralRegression("age") { DependenceFormula = "sex" }.Fit(Sides(Pairs.WithLevels("sex", ["female", "male", "other"])))
            .Warnings.Should().ContainMatch("*'other'*");
        Table table = Tables.Csv("code,none,one,both\n1.1,20,5,3\n1.10,18,6,4\n2,9,8,7\n");
        new BilateralRegression("1") { DependenceBy = "code" }.Fit(BilateralData.FromCounts(table, "none", "one", "both"))
            .Warnings.Should().ContainMatch("*'1.1' and '1.10'*");
    }

    [Fact]
    public void A_design_warns_when_missing_values_leave_few_clusters()
    {
        Table table = Survey.With("x", row => row["stratum"] <= 2 ? row["age"] : double.NaN);
        new BilateralRegression("x").Fit(BilateralData.FromOrgans(table, "id", "y").WithSurveyDesign("weight", "psu", "stratum"))
            .Warnings.Should().ContainMatch("The subjects analysed lie in clusters with only*");
    }

    [Fact]
    public void Fits_with_other_weights_or_other_organs_are_not_compared()
    {
        static void Refused(RegressionFit small, RegressionFit large) =>
            large.Invoking(fit => fit.TestAgainst(small)).Should().Throw<ModelException>().WithMessage("*different data*");
        Refused(new BilateralRegression("1").Fit(Sides(Pairs)), new BilateralRegression("age").Fit(Sides(Pairs).WithWeights("n")));

        // Each covariate leaves the subjects aged 50 and unaffected with one organ, but not the same one.
        BilateralData data = Sides(Pairs.With("gap", row => row["age"] == 50 && row["left"] + row["right"] == 0 ? double.NaN : row["l"]))
            .WithOrganCovariate("a", "gap", "r").WithOrganCovariate("b", "r", "gap");
        Refused(new BilateralRegression("a").Fit(data), new BilateralRegression("b + age").Fit(data));
    }

    private static BilateralData Sides(Table table) => BilateralData.FromPairs(table, "left", "right");

    private static Table Repeated(Table table)
    {
        double[] counts = table.Numbers("n");
        return new[] { "age", "hba1c", "w", "l", "r", "left", "right" }.Aggregate(new Table(), (rows, name) =>
            rows.With(name, table.Numbers(name).SelectMany((value, i) => Enumerable.Repeat(value, (int)counts[i]))));
    }

    private static void ShouldAgree(IEnumerable<Parameter> actual, IEnumerable<Parameter> expected) =>
        actual.Should().NotBeEmpty().And.Equal(expected, (a, b) =>
            Math.Abs(a.Estimate - b.Estimate) < 1e-5 * b.StandardError && Math.Abs(a.StandardError / b.StandardError - 1) < 1e-5);
}
