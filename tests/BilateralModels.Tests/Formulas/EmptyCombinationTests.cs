using BilateralModels.Data;
using BilateralModels.Disposition;
using BilateralModels.Formulas;
using BilateralModels.Gee;
using BilateralModels.Models;
using BilateralModels.Regression;
using CsCheck;
using MathNet.Numerics.LinearAlgebra;
using static BilateralModels.Tests.Data.Tables;

namespace BilateralModels.Tests.Formulas;

public class EmptyCombinationTests
{
    private static readonly Table Grid = Csv(
        "a,b,none,one,both\np,u,20,5,5\np,v,12,8,10\np,w,9,9,12\nq,u,15,10,5\nq,v,6,4,20\nq,w,22,6,2\n"
        + "r,u,10,10,10\nr,v,18,3,9\nr,w,7,14,9\n");

    [Theory]
    [InlineData("qw", "a[q]:b[w]")]
    [InlineData("pv", "a[r]:b[v]")]
    [InlineData("qu", "a[q]:b[w]")]
    [InlineData("pu", "a[r]:b[w]")]
    public void The_last_redundant_column_is_left_out_and_every_other_cell_keeps_its_rate(string empty, string column)
    {
        Table table = Without(empty);
        RegressionFit fit = Fit("a * b", table);
        fit.Coefficients.Select(item => item.Name).Should().HaveCount(8).And.NotContain(column);
        fit.Warnings.Should().ContainMatch($"*no subjects with 'a[{empty[0]}]:b[{empty[1]}]'*1 column, '{column}'*");
        fit.Test("a:b").LikelihoodRatio.DegreesOfFreedom.Should().Be(3);
        fit.Predict(table).Select(row => row.Rate.Estimate).Should().Equal(
            table.With("rate", row => (row["one"] + 2 * row["both"]) / 60).Numbers("rate"), (a, b) => Math.Abs(a - b) < 1e-7);
        Refuses(() => fit.Predict(Grid), $"*no subjects with 'a[{empty[0]}]:b[{empty[1]}]'*row*");
        Refuses(() => fit.Standardize("a"), "*no subjects with*");
    }

    [Fact]
    public void Gee_and_the_disposition_model_do_the_same()
    {
        GeeFit gee = new GeeRegression("a * b").Fit(Counts(Without("pu")));
        gee.Warnings.Should().ContainMatch("*'a[r]:b[w]'*");
        Refuses(() => gee.Predict(Grid), "*no subjects with 'a[p]:b[u]'*");

        Table members = Fixture("clinic-eyes.csv").Where(row => row.Text("site") != "west" || row.Text("sex") != "male");
        new DispositionRegression("site * sex").Fit(ClusterData.FromMembers(members, "id", "progressed"))
            .Warnings.Should().ContainMatch("*1 column, 'site[west]:sex[male]'*");
    }

    [Fact]
    public void A_term_with_no_column_left_has_no_test()
    {
        RegressionFit fit = Fit("a * b", Without("qv").Where(row => row.Text("a") != "r" && row.Text("b") != "w"));
        fit.Invoking(f => f.Test("a:b")).Should().Throw<ModelException>().WithMessage("*'a:b' has no degrees of freedom*");
        (fit.Coefficients.Count, fit.Test("b").LikelihoodRatio.DegreesOfFreedom).Should().Be((3, 1));
        fit.TestTerms().Should().HaveCount(2);
    }

    [Fact]
    public void A_term_after_one_with_no_column_keeps_its_own_meaning()
    {
        Table table = Fixture("clinic-eyes.csv").Where(row => row.Text("sex") != "male" || row.Text("treated") != "yes");
        new BilateralRegression("sex * treated + ns(age, 2):iop").Fit(BilateralData.FromOrgans(table, "id", "progressed"))
            .Ratios().Skip(2).Should().HaveCount(2).And.AllSatisfy(ratio => ratio.Note.Should().Contain("spline's basis"));
    }

    [Theory]
    [InlineData("a * twin")]
    [InlineData("a * b + cell")]
    public void Other_collinearity_is_still_refused(string formula)
    {
        Table table = Without("pu").With("twin", row => row.Text("a")).With("cell", row => row.Text("a") + row.Text("b") == "qv");
        FluentActions.Invoking(() => Fit(formula, table)).Should().Throw<ModelException>().WithMessage("*collinear*");
    }

    [Fact]
    public void The_columns_kept_are_a_basis_of_the_combinations_that_occur() =>
        Gen.Select(
            Gen.Int[0, 17].Array[1, 7],
            Gen.OneOf(("a * b * c", 1), ("0 + a * b * c", 1), ("a / b / c", 1), ("a * b * c * x", 2), ("a * b * c * ns(x, 2)", 3))).Check(
            (gone, model) =>
            {
                int[] cells = [.. Enumerable.Range(0, 18).Except(gone).SelectMany(cell => new[] { cell, cell, cell })];
                Table table = new Table().With("n", cells.Select(_ => 1)).With("x", cells.Select((_, i) => i % 3))
                    .With("a", cells.Select(cell => $"a{cell % 3}")).With("b", cells.Select(cell => $"b{cell / 3 % 3}"))
                    .With("c", cells.Select(cell => $"c{cell / 9}"));
                KernelRows design = Frames.Of(model.Item1, BilateralData.FromTotals(table, "n"), null, false).Matrix;
                int rank = Matrix<double>.Build.Dense(design.Rows, design.Width, (i, j) => design.First[i, j]).Svd().S.Count(s => s > 1e-8);
                (design.Width, rank).Should().Be((cells.Length / 3 * model.Item2, design.Width));
            },
            count: 150);

    // R's glm on a factor of the 39 combinations that occur. Given the interaction, its rounding hides one of the three aliased columns.
    [SkippableFact]
    public void The_oedema_study_fits_age_by_ethnicity()
    {
        Table table = Fixture("outside/oedema-eyes.csv").With("poor", row => row["va"] < 70);
        RegressionFit fit = new BilateralRegression("ageStrat * ethnicity") { Model = new IndependenceModel() }
            .Fit(BilateralData.FromOrgans(table, "patID", "poor"));
        fit.Coefficients.Should().HaveCount(39);
        fit.Test("ageStrat:ethnicity").LikelihoodRatio.DegreesOfFreedom.Should().Be(27);
        fit.Test("ageStrat:ethnicity").LikelihoodRatio.Statistic.Should().BeApproximately(33.676553, 1e-5);
        fit.Warnings.Should().ContainMatch("*'ageStrat[[20,30]]:ethnicity[mixed]', 'ageStrat[[20,30]]:ethnicity[unknown]'*");
    }

    private static Table Without(string cell) => Grid.Where(row => row.Text("a") + row.Text("b") != cell);

    private static BilateralData Counts(Table table) => BilateralData.FromCounts(table, "none", "one", "both");

    private static RegressionFit Fit(string formula, Table table) =>
        new BilateralRegression(formula) { Model = new IndependenceModel() }.Fit(Counts(table));
}
