using System.Text.Json.Nodes;
using BilateralModels.Data;
using BilateralModels.Disposition;
using BilateralModels.Gee;
using BilateralModels.Groups;
using BilateralModels.HypothesisTests;
using BilateralModels.Models;
using BilateralModels.Regression;
using CsCheck;

namespace BilateralModels.Tests.Surveys;

public class SurveyTests
{
    private static readonly Table Rows = ReferenceCase.Read("survey");
    private static readonly BilateralRegression Regression = new("age + region");

    public static TheoryData<int> Cases => Fixtures.Indexes("survey");

    [Theory]
    [MemberData(nameof(Cases))]
    public void Agrees_with_the_reference(int index)
    {
        JsonNode reference = Fixtures.Cases("survey")[index]!;
        JsonNode expected = reference["expected"]!;
        string? Part(string key) => (string?)reference["survey"]![key];
        BilateralData data = ReferenceCase.DataOf(reference)
            .WithSurveyDesign(Part("weights"), Part("cluster"), Part("strata"), Part("domain"));
        RegressionFit fit = new BilateralRegression(
            (string)reference["formula"]!)
        { Model = ReferenceCase.ModelOf((string)reference["model"]!) }.Fit(data);
        fit.Warnings.Should().BeEmpty();
        foreach ((string name, JsonNode? value) in expected["coefficients"]!.AsObject())
        {
            fit.Coefficients[name].Estimate.ShouldAgreeWith(value!["estimate"], standardError: value["standardError"]);
            fit.Coefficients[name].StandardError.ShouldAgreeWith(value["standardError"]);
            fit.Coefficients[name].Lower.ShouldAgreeWith(value["lower"], standardError: value["standardError"]);
        }

        foreach ((Parameter ours, JsonNode? value) in fit.Dependence.Zip(expected["dependence"]!.AsArray()))
        {
            ours.Estimate.ShouldAgreeWith(value!["estimate"]);
            ours.StandardError.ShouldAgreeWith(value["standardError"]);
        }

        fit.Test((string)reference["test"]!).Wald.PValue.ShouldAgreeWith(expected["waldP"]);
    }

    [Fact]
    public void Every_route_to_the_independent_fit_agrees()
    {
        RegressionFit fit = (Regression with { Model = new IndependenceModel() }).Fit(Designed(Rows, "diabetic"));
        GeeRegression gee = new(Regression.Formula) { WorkingCorrelation = WorkingCorrelation.Independent };
        ClusterData visits = ClusterData.FromVisits(Rows.With("t", _ => 0), "id", "y", "t", "eye")
            .WithSurveyDesign("weight", "psu", "stratum", "diabetic");
        foreach (GeeFit other in new[] { gee.Fit(Designed(Rows, "diabetic")), gee.Fit(visits) })
        {
            Limits(other.Coefficients).Should().Equal(Limits(fit.Coefficients), Close);
            other.Test("region").PValue.Should().BeApproximately(fit.Test("region").Wald.PValue, 1e-6);
            (other.Subjects, other.Organs).Should().Be((fit.Subjects, fit.Organs));
        }

        gee = gee with { WorkingCorrelation = WorkingCorrelation.Exchangeable };
        Limits(gee.Fit(visits).Coefficients).Should().Equal(Limits(gee.Fit(Designed(Rows, "diabetic")).Coefficients), Close);
    }

    [Fact]
    public void Counts_equal_repeated_rows_and_the_scale_of_the_weights_never_matters() =>
        Gen.Select(Gen.Select(Gen.Int[0, 2], Gen.Int[0, 3], Gen.Int[1, 9], Gen.Int[1, 3]).Array[16, 30], Gen.Bool, Gen.Int[0, 4])
            .Check((rows, clustered, model) =>
        {
            Table table = Table.From(rows.Select((row, i) =>
                new { y = i < 3 ? i : row.Item1, x = i % 4 + row.Item2, w = row.Item3, n = row.Item4, h = i % 2, c = i / 2 % 4 }));
            Table repeated = table.Take([.. rows.SelectMany((row, i) => Enumerable.Repeat(i, row.Item4))])
                .With("w", row => 1e200 * row["w"]);
            var regression = new BilateralRegression("x") { Model = ReferenceCase.ModelOf(ReferenceCase.ModelNames[model]) };
            BilateralData Of(Table source) => BilateralData.FromTotals(source, "y").WithSurveyDesign("w", clustered ? "c" : null, "h");
            RegressionFit counted = regression.Fit(Of(table).WithWeights("n"));
            RegressionFit each = regression.Fit(Of(repeated));
            Limits(counted.Coefficients).Should()
                .Equal(Limits(each.Coefficients), (a, b) => a == b || Math.Abs(a - b) < 1e-4 * (1 + Math.Abs(b)));
            Prevalence.Of(Of(table).WithWeights("n")).Either[0].Upper.Should()
                .BeApproximately(Prevalence.Of(Of(repeated)).Either[0].Upper, 1e-9);
        }, count: 60);

    [Fact]
    public void A_subject_left_out_counts_as_one_outside_the_domain()
    {
        Table gaps = Rows.With("age", row => row["diabetic"] == 1 ? row["age"] : null);
        Limits(Regression.Fit(Designed(gaps)).Coefficients).Should()
            .Equal(Limits(Regression.Fit(Designed(Rows, "diabetic")).Coefficients), Close);
    }

    [Fact]
    public void A_separated_level_leaves_the_others_their_design()
    {
        Table table = Rows.With("y", row => row.Text("region") == "town" ? 0 : row["y"]).With("kept", row => row.Text("region") != "town");
        var regression = Regression with { Model = new OddsRatioModel() };
        RegressionFit fit = regression.Fit(Designed(table));
        fit.Convergence.Separated.Should().Equal("region[town]");
        fit.Coefficients["age"].Lower.Should().BeApproximately(regression.Fit(Designed(table, "kept")).Coefficients["age"].Lower, 1e-7);
        fit.Tabulate(crude: true).ToString().Should().Contain("separated");
    }

    [Fact]
    public void Prevalence_and_means_are_those_of_the_survey_package()
    {
        // From R's survey 4.1: svyby and svymean, svyvar, svyquantile, and svyciprop with method = "beta".
        Prevalence prevalence = Prevalence.Of(Designed(Rows), by: "region");
        Interval rural = prevalence.Organs.Single(row => row.Name == "rural");
        new[] { rural.Estimate, rural.StandardError, rural.Lower, rural.Upper }.Should()
            .Equal([0.3076547, 0.0379130, 0.2284813, 0.3961285], Close);
        new[] { prevalence.Either[0].Estimate, prevalence.Either[0].StandardError, prevalence.Both[0].Estimate }.Should()
            .Equal([0.3831389, 0.0291348, 0.1623914], Close);
        Table described = Designed(Rows).Describe(["age"]).ToTable();
        new[] { "Mean", "SD", "Median", "Upper quartile" }.Select(name => described.Numbers(name)[^1]).Should()
            .Equal([59.9151579, 12.9881039, 59.0000000, 71.0000000], Close);

        // A saturated model's standardised rates are the same weighted shares.
        Interval fitted = new BilateralRegression("region") { Model = new IndependenceModel() }.Fit(Designed(Rows)).Standardize("region")
            .Rates[1];
        new[] { fitted.Estimate, fitted.StandardError }.Should().Equal([rural.Estimate, rural.StandardError], Close);
    }

    [Fact]
    public void Standardised_rates_average_with_the_weights()
    {
        RegressionFit fit = Regression.Fit(Designed(Rows));
        double[] weights = Rows.Numbers("weight");
        double mean = fit.Predict(Rows.With("region", _ => "city")).Sum(row => weights[row.Row] * row.Rate.Estimate) / weights.Sum();
        fit.Standardize("region").Rates[0].Estimate.Should().BeApproximately(mean, 1e-10);
    }

    [Fact]
    public void What_needs_a_likelihood_is_unavailable_with_the_reason()
    {
        RegressionFit fit = Regression.Fit(Designed(Rows));
        new[] { fit.Test("age").LikelihoodRatio, fit.TestIndependence().Score, fit.TestTerms()[0].Score }.Should()
            .OnlyContain(test => !test.IsAvailable && test.Note!.Contains("not a likelihood"));
        new[] { fit.LogLikelihood, fit.Aic, fit.Bic, new GeeRegression("age").Fit(Designed(Rows)).Qic }.Should()
            .OnlyContain(value => double.IsNaN(value));
        fit.ToString().Should().Contain("15 df").And.Contain("not a likelihood").And.NotContain("n/a");
        fit.Test("age").Wald.PValue.Should().BeApproximately(fit.Coefficients["age"].PValue, 1e-12);
    }

    [Fact]
    public void An_analysis_that_cannot_honour_the_design_refuses_it()
    {
        BilateralData data = Designed(Rows);
        RegressionFit fit = Regression.Fit(data);
        new Func<object>[]
        {
            () => fit.Interval("age"), () => fit.Profile("age", [0]), () => fit.TestAgainst(fit), () => Regression.Rank(data),
            () => RegressionFit.Rank([fit]), () => fit.Diagnose(), () => fit.WithCovariance(CovarianceKind.ModelBased),
            () => fit.Tabulate(method: IntervalMethod.Score), () => GroupTable.From(data, "region"),
            () => StratifiedTable.From(data, "region", "diabetic"), () => PairedTable.From(data, "eye"),
            () => new GeeRegression("age").Fit(data).WithCovariance(CovarianceKind.ManclDeRouen),
            () => new DispositionRegression("age").Fit(ClusterData.FromMembers(Rows, "id", "y").WithSurveyDesign("weight")),
        }.Should().AllSatisfy(call => call.Should().Throw<ModelException>().WithMessage("*survey design*"));
    }

    [Fact]
    public void With_few_clusters_coefficients_keep_their_errors_and_a_wide_test_is_unavailable()
    {
        RegressionFit fit = Regression.Fit(
            BilateralData.FromOrgans(Rows.With("site", row => row["id"] % 3), "id", "y").WithSurveyDesign(cluster: "site"));
        fit.Coefficients.Should().OnlyContain(item => double.IsFinite(item.Lower));
        fit.TestOverall().Wald.Note.Should().Contain("the survey design only 2");
        fit.Warnings.Should().ContainSingle().Which.Should().Contain("only 2 degrees of freedom");
    }

    [Fact]
    public void A_later_call_keeps_the_rest_of_the_design_and_doubtful_designs_get_warnings()
    {
        Regression.Fit(Designed(Rows).WithSurveyDesign(domain: "diabetic")).Coefficients.Should()
            .Equal(Regression.Fit(Designed(Rows, "diabetic")).Coefficients);
        BilateralData region = Designed(Rows.With("first", row => row["stratum"] <= 2), "first");
        new GeeRegression("age").Fit(region).Warnings.Should().ContainSingle().Which.Should().Contain("only 2 degrees of freedom");

        // R's svyciprop gives 0.070 to 0.54 on those degrees of freedom.
        Prevalence.Of(region).Organs[0].Lower.Should().BeApproximately(0.070, 0.001);
        Designed(Rows.With("weight", row => row["id"] == 308 ? 999999999 : row["weight"])).Warnings.Should().ContainSingle().Which.Should()
            .Contain("row 1 ");
    }

    [Fact]
    public void Faults_in_the_design_name_the_row_or_the_stratum()
    {
        static void Refused(Table table, string message) =>
            FluentActions.Invoking(() => Designed(table)).Should().Throw<BilateralDataException>().WithMessage(message);
        Refused(Rows.With("weight", row => row["id"] == 123 ? -1 : row["weight"]), "*'weight'*row 2 (line 3) has '-1'*");
        Refused(Rows.With("weight", row => row["id"] == 123 ? null : row["weight"]), "*row 2 (line 3) has none*");
        Refused(Rows.With("psu", row => row["id"] == 123 && row.Text("eye") == "OS" ? 9 : row["psu"]), "*'psu'*'123' has '9' in row 2*");
        Refused(Rows.With("psu", row => row["stratum"] == 12 ? 1 : row["psu"]), "*Stratum '12'*only one cluster*");
        Regression.Fit(Designed(Rows.Where(row => row["diabetic"] == 1))).Warnings.Should().ContainSingle().Which.Should()
            .Contain("'domain'");
    }

    private static BilateralData Designed(Table table, string? domain = null) =>
        BilateralData.FromOrgans(table, "id", "y").WithSurveyDesign(weights: "weight", cluster: "psu", strata: "stratum", domain: domain);

    private static double[] Limits(ParameterList parameters) => [.. parameters.SelectMany(item => new[] { item.Lower, item.Upper })];

    private static bool Close(double a, double b) => Math.Abs(a - b) < 1e-6;
}
