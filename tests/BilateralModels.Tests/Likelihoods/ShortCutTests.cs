using BilateralModels.Data;
using BilateralModels.Fitters;
using BilateralModels.Formulas;
using BilateralModels.Gee;
using BilateralModels.HypothesisTests;
using BilateralModels.Likelihoods;
using BilateralModels.Numerics;
using BilateralModels.Regression;

namespace BilateralModels.Tests.Likelihoods;

/// <summary>What is done only for speed must give what the plain way gives.</summary>
[Trait("Suite", "Widths")]
public class ShortCutTests
{
    private const int Sites = 20;

    private static readonly Table Eyes = MakeEyes();

    [Theory]
    [InlineData("site", "age + {0} + iop")]
    [InlineData("site", "0 + {0} + age")]
    [InlineData("reader", "iop + {0}")]
    [InlineData("empty", "{0} + iop")]
    public void A_wide_factor_gives_what_its_indicator_columns_give(string factor, string formula)
    {
        int first = formula.StartsWith('0') ? 0 : 1;
        Table table = Enumerable.Range(0, Sites).Aggregate(Eyes, (all, k) => all.With($"d{k}", row => row[factor] == k ? 1 : 0));
        var data = BilateralData.FromOrgans(table, "id", factor == "empty" ? "cleared" : "y");
        string wide = formula.Replace("{0}", $"factor({factor})", StringComparison.Ordinal);
        string plain = formula.Replace(
            "{0}", string.Join(" + ", Enumerable.Range(first, Sites - first).Select(k => $"d{k}")), StringComparison.Ordinal);
        RegressionFit fit = new BilateralRegression(wide) { DependenceBy = "half" }.Fit(data);
        RegressionFit expected = (fit.Regression with { Formula = plain }).Fit(data);

        fit.Design.Matrix.First.Factor.Should().NotBeNull();
        fit.LogLikelihood.Should().BeApproximately(expected.LogLikelihood, 1e-8);
        ShouldMatch(fit.Coefficients.Concat(fit.Dependence), expected.Coefficients.Concat(expected.Dependence));
        ShouldMatch(new GeeRegression(wide).Fit(data).Coefficients, new GeeRegression(plain).Fit(data).Coefficients);
        fit.Predict(table)[7].Both.Upper.Should().BeApproximately(expected.Predict(table)[7].Both.Upper, 1e-7);
        fit.Diagnose()[7].Leverage.Should().BeApproximately(expected.Diagnose()[7].Leverage, 1e-7);
    }

    [Theory]
    [InlineData("rosner", "logit")]
    [InlineData("dallal", "probit")]
    [InlineData("donner", "log")]
    [InlineData("independence", "identity")]
    public void The_curvature_from_one_pass_is_the_slope_of_the_score(string model, string link)
    {
        (BilateralLikelihood likelihood, double[] point) = Tall(model, link);
        var gradient = new double[point.Length];

        // The sixth row's constraint of no affected organ, or without such constraints the lower end of its link.
        long constraint = 8 * 5 + (likelihood.Model.HasEdges ? 0 : 4);
        double multiplier = 3;
        double[] Slope(int k, double step)
        {
            double[] moved = Vectors.Plus(point, step, Vectors.Unit(point.Length, k));
            likelihood.Slack(constraint, moved, gradient);
            return Vectors.Plus(Evaluation.At(likelihood, moved, information: false).Score, multiplier, gradient);
        }

        Matrix curvature = likelihood.Curvature(point, [(constraint, multiplier)])!;
        for (int k = 0; k < point.Length; k++)
        {
            curvature.Row(k).ToArray().Should().Equal(
                Slope(k, -1e-4).Zip(Slope(k, 1e-4), (below, above) => (below - above) / 2e-4),
                (actual, expected) => Math.Abs(actual - expected) < 1e-4 * curvature.LargestDiagonal());
        }
    }

    [Theory]
    [InlineData("rosner", "logit")]
    [InlineData("dallal", "log")]
    [InlineData("donner", "identity")]
    public void The_extreme_predictors_find_the_nearest_walls(string model, string link)
    {
        (BilateralLikelihood likelihood, double[] point) = Tall(model, link);
        var gradient = new double[point.Length];
        Constraint[] every =
        [
            .. likelihood.Design.Matrix.RowsWithSegments()
                .SelectMany(row => (row.Segment.Lone ? [4, 5] : new[] { 0, 1, 3, 4, 5 }).Select(kind => 8L * row.Row + kind))
                .Select(id => new Constraint(id, likelihood.Slack(id, point, gradient))).OrderBy(constraint => constraint.Slack),
        ];
        double below = every.First(constraint => constraint.Slack > every[40].Slack + 1e-9).Slack - 1e-10;
        List<Constraint> all = [];
        List<Constraint> worst = [];
        likelihood.FindConstraints(point, below, all: true, all);
        likelihood.FindConstraints(point, below, all: false, worst);

        all.Select(constraint => constraint.Id).Should()
            .BeEquivalentTo(every.Where(constraint => constraint.Slack < below).Select(constraint => constraint.Id));
        worst.Min(constraint => constraint.Slack).Should().BeApproximately(every[0].Slack, 1e-10);
    }

    [Fact]
    public void A_row_that_is_made_on_demand_equals_itself_and_no_other()
    {
        RegressionFit fit = new BilateralRegression("age + iop").Fit(BilateralData.FromOrgans(Eyes, "id", "y"));
        IReadOnlyList<SubjectDiagnostics> subjects = fit.Diagnose();
        IReadOnlyList<Prediction> rows = fit.Predict(Eyes);

        subjects.ToList().IndexOf(subjects[9]).Should().Be(9);
        rows.ToList().IndexOf(rows[9]).Should().Be(9);
        rows[9].Should().NotBe(fit.Predict(Eyes, level: 0.9)[9]);
        rows.Invoking(list => list[list.Count]).Should().Throw<ArgumentOutOfRangeException>();
    }

    private static (BilateralLikelihood Likelihood, double[] Point) Tall(string model, string link)
    {
        KernelRows design = Frames.Of("age", BilateralData.FromOrgans(Eyes, "id", "y"), "half").Matrix;
        var maximizer = new BilateralMaximizer(design, ReferenceCase.ModelOf(model), ReferenceCase.LinkOf(link));
        double[] point = maximizer.PointOf(null, null);
        point[1] = 0.05;
        return (maximizer.NewLikelihood(), point);
    }

    private static void ShouldMatch(IEnumerable<Parameter> actual, IEnumerable<Parameter> expected) => actual.Should().Equal(
        expected,
        (a, b) => (a.Estimate == b.Estimate || Math.Abs(a.Estimate - b.Estimate) < 1e-7)
            && (a.StandardError == b.StandardError || Math.Abs(a.StandardError - b.StandardError) < 1e-7));

    /// <summary>
    /// Subjects have a site, and each eye a reader. A tenth of the eyes are missing, and "cleared" has no events at one reader.
    /// </summary>
    private static Table MakeEyes()
    {
        var random = new SeededRandom(17);
        var eyes = Enumerable.Range(0, 700)
            .Select(id => (Id: id, Age: random.NextNormal(), Frailty: random.NextNormal()))
            .SelectMany(subject => Enumerable.Range(0, subject.Id % 5 == 0 ? 1 : 2).Select(_ => new
            {
                id = subject.Id,
                half = subject.Id % 3 / 2,
                site = subject.Id / 3 % Sites,
                reader = random.Next(Sites),
                age = subject.Age,
                iop = random.NextNormal(),
                y = 0.3 * subject.Age + 0.6 * subject.Frailty + random.NextNormal() > 0.4 ? 1 : 0,
            }))
            .ToArray();
        return Table.From(eyes).With("empty", row => row["reader"]).With("cleared", row => row["reader"] == 4 ? 0 : row["y"]);
    }
}
