using System.Text.Json.Nodes;
using BilateralModels.Data;
using BilateralModels.Gee;
using BilateralModels.HypothesisTests;
using BilateralModels.Links;
using BilateralModels.Mixed;
using BilateralModels.Models;
using BilateralModels.Ordinal;
using BilateralModels.Regression;
using BilateralModels.Reporting;
using MathNet.Numerics.Distributions;

namespace BilateralModels.Tests.Gee;

/// <summary>The expected values are clubSandwich's, from <c>small-sample.R</c>.</summary>
public class SmallSampleTests
{
    private const CovarianceKind Small = CovarianceKind.SmallSample;

    private static readonly Table Rows = Table.Read(Fixtures.PathOf("data/small-sites.csv"));
    private static readonly BilateralData Eyes = BilateralData.FromOrgans(Rows, "id", "y");
    private static readonly BilateralData Sites = Eyes.WithSurveyDesign(cluster: "site");
    private static readonly ClusterData Members = ClusterData.FromMembers(Rows, "id", "y");
    private static readonly GradedData Grades = GradedData.FromOrgans(Rows, "id", "y");
    private static readonly MeasuredData Values = MeasuredData.FromOrgans(Rows, "id", "value");
    private static readonly GeeRegression Gee = new("treated + age + iop");

    private static readonly Dictionary<string, Func<IFit>> Fits = new()
    {
        ["binary"] = () => Gee.Fit(Eyes),
        ["binary, as members"] = () => Gee.Fit(Members),
        ["binary, each subject its own cluster of a survey"] = () => Gee.Fit(Eyes.WithSurveyDesign()),
        ["subjectLevel"] = () => new GeeRegression("treated + age").Fit(Eyes),
        ["measured"] = () => Gee.Fit(Values),
        ["counts"] = () => (Gee with { Link = Link.Log, Variance = WorkingVariance.Poisson })
            .Fit(MeasuredData.FromOrgans(Rows, "id", "count")),
        ["repeated"] = () => Gee.Fit(Eyes.WithWeights("w")),
        ["members"] = () => Gee.Fit(ClusterData.FromMembers(Rows, "site", "y")),
        ["sites"] = () => Gee.Fit(Sites),
        ["sites, as members"] = () => Gee.Fit(Members.WithSurveyDesign(cluster: "site")),
        ["measuredSites"] = () => (Gee with { WorkingCorrelation = WorkingCorrelation.Independent })
            .Fit(Values.WithSurveyDesign(cluster: "site")),
        ["logistic"] = () => new BilateralRegression("treated + age") { Model = new IndependenceModel() }.Fit(Eyes),
        ["logisticSites"] = () => new BilateralRegression("treated") { Model = new IndependenceModel() }.Fit(Sites),
    };

    public static TheoryData<string> Cases => [.. Fits.Keys];

    [Theory]
    [MemberData(nameof(Cases))]
    public void Agrees_with_clubSandwich_before_and_after_saving(string name)
    {
        JsonNode expected = JsonNode.Parse(File.ReadAllText(Fixtures.PathOf("reference/small-sample.json")))![name.Split(',')[0]]!;
        IFit fit = Fits[name]().WithCovariance(Small);
        SavedModel saved = Reloaded(fit);
        string[] terms = [.. fit.Coefficients.Skip(1).Select(item => item.Name)];
        foreach ((ParameterList all, TestResult test) in new[]
            { (fit.Coefficients, fit.Test(terms).Wald), (saved.Coefficients, saved.Test(terms)) })
        {
            foreach ((int j, Parameter item) in all.Index())
            {
                item.Estimate.ShouldAgreeWith(expected["estimates"]![j], standardError: expected["errors"]![j]);
                item.StandardError.ShouldAgreeWith(expected["errors"]![j]);
                item.DegreesOfFreedom.ShouldAgreeWith(expected["degrees"]![j]);
            }

            test.Statistic.ShouldAgreeWith(expected["f"]);
            test.ExactDenominatorDegreesOfFreedom!.Value.ShouldAgreeWith(expected["denominator"]);
            test.PValue.ShouldAgreeWith(expected["p"]);
        }

        saved.CovarianceKind.Should().Be(Small);
        fit.ToString().Should().Contain("small-sample (CR2) sandwich");
    }

    [Theory]
    [InlineData("treated + age", null)]
    [InlineData("treated + iop", null)]
    [InlineData("treated + iop", "site")]
    public void Two_grades_are_corrected_as_yes_and_no_are(string formula, string? cluster)
    {
        RegressionFit binary = new BilateralRegression(formula) { Model = new OddsRatioModel() }
            .Fit(cluster is null ? Eyes : Sites).WithCovariance(Small);
        OrdinalFit graded = new OrdinalRegression(formula)
            .Fit(cluster is null ? Grades : Grades.WithSurveyDesign(cluster: cluster)).WithCovariance(Small);
        foreach (Parameter item in graded.Coefficients.Concat(Reloaded(graded).Coefficients))
        {
            item.StandardError.Should().BeApproximately(binary.Coefficients[item.Name].StandardError, 1e-6);
            item.DegreesOfFreedom.Should().BeApproximately(binary.Coefficients[item.Name].DegreesOfFreedom, 1e-4);
        }
    }

    [Fact]
    public void The_warning_gives_the_limits_that_its_call_gives()
    {
        IFit[] fits =
        [
            Gee.Fit(Sites), new BilateralRegression("treated").Fit(Sites), new GeeRegression("treated + age + iop").Fit(Values),
            new OrdinalRegression("treated").Fit(Grades.WithSurveyDesign(cluster: "site")),
            new BilateralRegression("treated + age").Fit(Eyes).WithCovariance(CovarianceKind.Sandwich),
        ];
        foreach (IFit fit in fits)
        {
            Caution first = fit.Cautions[0];
            first.Code.Should().Be("few-clusters");
            first.Message.Should().EndWith("Use WithCovariance(CovarianceKind.SmallSample).");
            IFit corrected = fit.WithCovariance(Small);
            Parameter worst = corrected.Coefficients[first.Names[0]];
            first.Figures.Should().Contain("lower", worst.Lower).And.Contain("upper", worst.Upper);
            corrected.Cautions.Should().BeEmpty();
            corrected.WithCovariance(CovarianceKind.Sandwich).Coefficients.Should().Equal(fit.Coefficients);
        }
    }

    [Theory]
    [InlineData(6, true)]
    [InlineData(600, false)]
    public void A_small_arm_is_found_in_a_large_study(int exposed, bool warns)
    {
        var random = new Random(1);
        Table table = Table.From(Enumerable.Range(0, 80_000).Select(row =>
            new { id = row / 2, x = row / 2 < exposed ? 1 : 0, z = random.NextDouble(), y = row % 5 % 2 }));
        GeeFit fit = new GeeRegression("x + z").Fit(BilateralData.FromOrgans(table, "id", "y"));
        fit.Cautions.SelectMany(caution => caution.Names).Should().Equal(warns ? ["x"] : []);
    }

    [Fact]
    public void Balanced_studies_of_200_subjects_are_seldom_warned()
    {
        var random = new Random(2);
        GeeFit Study()
        {
            double[] subjects = Normal.Samples(random, 0, 1).Take(400).ToArray();
            return new GeeRegression("x + age").Fit(BilateralData.FromOrgans(
                Table.From(Enumerable.Range(0, 400).Select(row => new
                {
                    id = row / 2,
                    x = row / 2 % 2,
                    age = subjects[200 + row / 2],
                    y = 0.84 * subjects[row / 2] + Normal.Sample(random, 0, 0.55) > 0.52,
                })), "id", "y"));
        }

        Enumerable.Range(0, 100).Count(_ => Study().Warnings.Count > 0).Should().BeLessThan(5);
    }

    [Theory]
    [InlineData("treated")]
    [InlineData("treated + age")]
    public void Two_clusters_that_are_the_two_arms_give_no_standard_error(string formula)
    {
        BilateralData arms = BilateralData.FromOrgans(Rows.With("clinic", row => row.Text("treated")), "id", "y")
            .WithSurveyDesign(cluster: "clinic");
        foreach (IFit plain in new IFit[] { new BilateralRegression(formula).Fit(arms), new GeeRegression(formula).Fit(arms) })
        {
            foreach (IFit fit in new[] { plain, plain.WithCovariance(Small) })
            {
                fit.Coefficients["treated"].StandardError.Should().Be(double.PositiveInfinity);
                fit.Cautions[0].Code.Should().Be("sandwich-collapsed");
                fit.Test("treated").Wald.IsAvailable.Should().BeFalse();
            }
        }
    }

    [Fact]
    public void Few_events_are_counted_and_the_model_based_limits_given()
    {
        GeeFit fit = new GeeRegression("age")
            .Fit(ClusterData.FromVisits(Table.Read(Fixtures.PathOf("data/hard/few-events.csv")), "id", "y", "month"));
        fit.Coefficients["age"].PValue.Should().BeLessThan(1e-4);
        fit.Warnings[0].Should().Match("Only 2 subjects have an event*p = 0.1*CovarianceKind.ModelBased*");
        fit.WithCovariance(Small).Cautions[0].Code.Should().Be("few-sandwich-events");

        GeeFit followed = fit.WithCovariance(CovarianceKind.ModelBased);
        followed.Coefficients["age"].PValue.Should().BeApproximately(0.17, 0.005);
        followed.Coefficients["age"].Upper.Should().Be(fit.Cautions[0].Figures["upper"]);
        followed.Warnings.Should().BeEmpty();
    }

    [Fact]
    public void What_has_no_correction_says_why()
    {
        IFit[] fits =
        [
            Gee.Fit(Eyes.WithSurveyDesign(cluster: "site", strata: "treated")),
            new BilateralRegression("age") { Penalty = Penalty.Firth }.Fit(Eyes), new MixedRegression("age + (1 | site)").Fit(Eyes),
        ];
        foreach ((IFit fit, string why) in fits.Zip(["*strata*", "A penalised fit*", "A mixed model*"]))
        {
            fit.Invoking(one => one.WithCovariance(Small)).Should().Throw<ModelException>().WithMessage(why);
        }
    }

    private static SavedModel Reloaded(IFit fit)
    {
        using var stream = new MemoryStream();
        fit.Save(stream);
        stream.Position = 0;
        return SavedModel.Load(stream);
    }
}
