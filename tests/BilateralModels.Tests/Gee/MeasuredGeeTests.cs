using System.Text;
using System.Text.Json.Nodes;
using BilateralModels.Data;
using BilateralModels.Gee;
using BilateralModels.HypothesisTests;
using BilateralModels.Links;
using CsCheck;

namespace BilateralModels.Tests.Gee;

[Trait("Suite", "Widths")]
public class MeasuredGeeTests
{
    private static readonly Table Pressure = ReferenceCase.Read("pressure");

    // Subjects with one organ or two, a weight, and a covariate for each organ.
    private static readonly Gen<Table> Studies = Gen.Select(Gen.Int[20, 40], Gen.Int[0, 100_000], (subjects, seed) =>
    {
        var random = new Random(seed);
        return Table.From(Enumerable.Range(0, subjects).SelectMany(id =>
        {
            double shared = random.NextDouble();
            int weight = random.Next(1, 4);
            return Enumerable.Range(0, id % 4 == 3 ? 1 : 2).Select(side =>
                new { id, side, weight, arm = id % 2, x = random.NextDouble(), y = Math.Floor(4 * shared + 5 * random.NextDouble()) });
        }).ToArray());
    });

    public static TheoryData<int> Cases => Fixtures.Indexes("measured-gee");

    [Theory]
    [MemberData(nameof(Cases))]
    public void Agrees_with_the_reference(int index)
    {
        JsonNode reference = Fixtures.Cases("measured-gee")[index]!;
        JsonNode expected = reference["expected"]!;
        var table = Table.Read(Fixtures.PathOf((string)reference["file"]!));
        string Column(string role) => (string)reference["layout"]![role]!;
        MeasuredData data = Column("shape") == "visits"
            ? MeasuredData.FromVisits(table, Column("subject"), Column("response"), Column("time"), Column("organ"))
            : MeasuredData.FromOrgans(table, Column("subject"), Column("response"));
        GeeFit fit = (Regression((string)reference["formula"]!, counts: reference["counts"] is not null) with
        {
            WorkingCorrelation = Enum.Parse<WorkingCorrelation>((string)reference["correlation"]!, ignoreCase: true),
        }).Fit(data);

        fit.Convergence.Converged.Should().BeTrue();
        fit.Scale.ShouldAgreeWith(expected["scale"]);
        fit.Correlations.Should().HaveCount(expected["correlations"]!.AsArray().Count);
        foreach ((int k, PairCorrelation correlation) in fit.Correlations.Index())
        {
            correlation.Estimate.ShouldAgreeWith(expected["correlations"]![k]);
        }

        foreach ((string name, JsonNode? value) in expected["coefficients"]!.AsObject())
        {
            fit.Coefficients[name].Estimate.ShouldAgreeWith(value!["estimate"], standardError: value["standardError"]);
            fit.Coefficients[name].StandardError.ShouldAgreeWith(value["standardError"]);
        }
    }

    [Theory]
    [InlineData(0, 1e-12)]
    [InlineData(0, 1e12)]
    [InlineData(1e6, -7.5)]
    public void A_change_of_units_changes_only_the_units(double origin, double unit)
    {
        var regression = new GeeRegression("age + thickness + treated");
        GeeFit plain = regression.Fit(Organs(Pressure, "iop"));
        GeeFit changed = regression.Fit(Organs(Pressure.With("iop", row => origin + unit * row["iop"]), "iop"));

        changed.Warnings.Should().Equal(plain.Warnings);
        changed.Correlation.Should().BeApproximately(plain.Correlation, 1e-7);
        (changed.Coefficients["age"].Estimate / unit).Should().BeApproximately(plain.Coefficients["age"].Estimate, 1e-7);
        changed.Test("treated").Statistic.Should().BeApproximately(plain.Test("treated").Statistic, 1e-5);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_weight_is_that_many_copies_of_a_subject(bool counts) => Studies.Check(
        table =>
        {
            Table copies = Table.From(Enumerable.Range(0, table.RowCount).SelectMany(row =>
                Enumerable.Range(0, (int)table.Numbers("weight")[row]).Select(copy => new
                {
                    id = $"{table.Numbers("id")[row]} copy {copy}",
                    arm = table.Numbers("arm")[row],
                    x = table.Numbers("x")[row],
                    y = table.Numbers("y")[row],
                })).ToArray());
            GeeRegression regression = Regression("arm + x", counts);
            ShouldMatch(regression.Fit(Organs(table, "y").WithWeights("weight")), regression.Fit(Organs(copies, "y")));
        },
        count: 15);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Rows_of_pairs_and_of_one_visit_fit_as_rows_of_organs(bool counts) => Studies.Check(
        table =>
        {
            Table Side(int side, string name) =>
                table.Where(row => row["side"] == side).Select("id", "x", "y").Rename("x", $"x{name}").Rename("y", name);
            Table pairs = Side(0, "left").Join(Side(1, "right"), "id").With("arm", row => row["id"] % 2);
            GeeRegression regression = Regression("arm + x", counts);
            GeeFit organs = regression.Fit(Organs(table, "y"));

            ShouldMatch(regression.Fit(MeasuredData.FromPairs(pairs, "left", "right").WithOrganCovariate("x", "xleft", "xright")), organs);
            ShouldMatch(regression.Fit(MeasuredData.FromVisits(table.With("visit", _ => 1), "id", "y", "visit", "side")), organs);
        },
        count: 15);

    [Fact]
    public void Independent_organs_with_model_based_errors_are_least_squares()
    {
        // The line is 0.6 + 0.8·x. Its residuals' squares sum to 3.6, on 3 degrees of freedom, and Σ(x − x̄)² is 10.
        Table table = new Table().With("id", [1, 1, 2, 2, 3]).With("x", [1, 2, 3, 4, 5]).With("y", [1, 3, 2, 5, 4]);
        GeeFit fit = new GeeRegression("x") { WorkingCorrelation = WorkingCorrelation.Independent }.Fit(Organs(table, "y"))
            .WithCovariance(CovarianceKind.ModelBased);

        fit.Coefficients["x"].Estimate.Should().BeApproximately(0.8, 1e-10);
        fit.Coefficients["x"].StandardError.Should().BeApproximately(Math.Sqrt(1.2 / 10), 1e-10);
        fit.Residuals().Select(row => row.Pearson * Math.Sqrt(1.2))
            .Should().Equal([-0.4, 0.8, -1, 1.2, -0.6], (a, b) => Math.Abs(a - b) < 1e-9);
    }

    [Fact]
    public void A_rate_ratio_of_independent_counts_is_that_of_the_totals()
    {
        double Rate(string arm)
        {
            Table rows = Pressure.Where(row => row.Text("arm") == arm && !double.IsNaN(row["injections"]));
            return rows.Numbers("injections").Sum() / rows.Numbers("years").Sum();
        }

        GeeFit fit = (Regression("arm + offset(log(years))", counts: true) with { WorkingCorrelation = WorkingCorrelation.Independent })
            .Fit(Organs(Pressure, "injections"));

        fit.Ratios()[0].Estimate.Should().BeApproximately(Rate("drug") / Rate("control"), 1e-8);
        fit.Standardize("arm").Ratios[0].Estimate.Should().BeApproximately(Rate("drug") / Rate("control"), 1e-8);
        fit.Tabulate().ToString().Should().Contain("Rate ratio");
    }

    [Fact]
    public void A_standardised_difference_without_an_interaction_is_the_coefficient()
    {
        GeeFit fit = new GeeRegression("age + treated").Fit(Organs(Pressure, "iop"));
        Interval difference = fit.Standardize("treated").Differences[0];

        difference.Estimate.Should().BeApproximately(fit.Coefficients["treated[yes]"].Estimate, 1e-10);
        difference.Upper.Should().BeApproximately(fit.Coefficients["treated[yes]"].Upper, 1e-8);
        fit.Tabulate().ToString().Should().Contain("Mean difference");
    }

    [Fact]
    public void A_survey_agrees_with_svyglm()
    {
        // R's survey: svyglm(iop ~ age + treated, svydesign(~site, weights = ~age, data = pressure)).
        GeeFit fit = new GeeRegression("age + treated") { WorkingCorrelation = WorkingCorrelation.Independent }
            .Fit(Organs(Pressure, "iop").WithSurveyDesign(weights: "age", cluster: "site"));

        fit.Coefficients["treated[yes]"].Estimate.Should().BeApproximately(-1.25807686633, 1e-7);
        fit.Coefficients["treated[yes]"].StandardError.Should().BeApproximately(0.44250691525, 1e-7);
    }

    [Theory]
    [InlineData("high", false)]
    [InlineData("-1", true)]
    [InlineData("2.5", true)]
    public void A_value_that_is_no_such_response_is_refused_by_row(string value, bool counts)
    {
        var table = Table.Read(new MemoryStream(Encoding.UTF8.GetBytes($"id,x,y\n1,1,0\n1,2,3\n2,3,{value}\n2,4,5\n3,5,4\n")));
        FluentActions.Invoking(() => Regression("x", counts).Fit(Organs(table, "y")))
            .Should().Throw<BilateralDataException>().WithMessage($"*'y'*").Which.Message.Should().Contain(value)
            .And.Contain(table.Place(2));
    }

    [Fact]
    public void A_level_whose_counts_are_all_0_is_separated_and_the_rest_is_fitted_without_it()
    {
        Table table = Pressure.With("none", row => row.Text("site") == "C06" ? 1 : 0)
            .With("injections", row => row["injections"] * (1 - row["none"]));
        GeeRegression regression = Regression("none + age", counts: true) with { WorkingCorrelation = WorkingCorrelation.Independent };
        GeeFit fit = regression.Fit(Organs(table, "injections"));
        GeeFit rest = (regression with { Formula = "age" }).Fit(Organs(table.Where(row => row["none"] == 0), "injections"));

        fit.Coefficients["none"].Estimate.Should().Be(double.NegativeInfinity);
        fit.Coefficients["age"].Estimate.Should().BeApproximately(rest.Coefficients["age"].Estimate, 1e-7);
        fit.Coefficients["age"].StandardError.Should().BeApproximately(rest.Coefficients["age"].StandardError, 1e-7);
    }

    [Fact]
    public void An_exposure_under_the_identity_link_is_warned_of_and_the_remedy_ends_the_warning()
    {
        MeasuredData data = Organs(Pressure, "injections");
        Regression("arm + offset(log(years))", counts: false).Fit(data).Cautions.Should()
            .Contain(item => item.Code == "offset-on-identity");
        Regression("arm + offset(log(years))", counts: true).Fit(data).Cautions.Should()
            .NotContain(item => item.Code == "offset-on-identity");
    }

    [Fact]
    public void Means_that_the_correlation_distorts_are_warned_of_and_independence_mends_them()
    {
        // Growth is linear, which the log link misses, and subjects differ far more than one subject's visits do.
        Table table = Table.From(Enumerable.Range(0, 480).Select(row => (Id: row / 12, Week: row % 12 + 1))
            .Select(at => new { id = at.Id, week = at.Week, y = 15 + 7 * at.Week + 4 * (at.Id % 3 + at.Id % 5 * at.Week / 3.0) })
            .ToArray());
        var data = MeasuredData.FromVisits(table, "id", "y", "week");
        var regression = new GeeRegression("week") { Link = Link.Log };
        GeeFit mended = (regression with { WorkingCorrelation = WorkingCorrelation.Independent }).Fit(data);

        regression.Fit(data).Cautions.Should().Contain(item => item.Code == "means-distorted");
        mended.Warnings.Should().BeEmpty();
        mended.Predict(table).Average(mean => mean.Estimate).Should().BeApproximately(table.Numbers("y").Average(), 1);
    }

    [Fact]
    public void Negative_values_under_the_log_link_and_means_beside_an_exposure_are_marked()
    {
        new GeeRegression("treated") { Link = Link.Log }.Fit(Organs(Pressure.With("iop", row => row["iop"] - 15), "iop"))
            .Cautions.Should().Contain(item => item.Code == "negative-under-log");
        Regression("arm + offset(log(years))", counts: true).Fit(Organs(Pressure, "injections")).Tabulate().ToString()
            .Should().Contain("no account of the offset");
    }

    [Fact]
    public void Settings_for_another_response_are_refused()
    {
        MeasuredData data = Organs(Pressure, "iop");
        new GeeRegression("age") { Link = Link.Logit }.Invoking(own => own.Fit(data))
            .Should().Throw<ModelException>().WithMessage("*Link.Identity*");
        new GeeRegression("age") { Variance = WorkingVariance.Binomial }.Invoking(own => own.Fit(data))
            .Should().Throw<ModelException>().WithMessage("*yes/no*");
        new GeeRegression("age") { Variance = WorkingVariance.Constant }.Invoking(own => own.Fit(ReferenceCase.Eyes))
            .Should().Throw<ModelException>().WithMessage("*MeasuredData*");
    }

    [Fact]
    public void Stating_a_default_leaves_descriptions_equal() =>
        new GeeRegression("age") { Link = Link.Logit, Variance = WorkingVariance.Binomial }.Should().Be(new GeeRegression("age"));

    private static MeasuredData Organs(Table table, string response) => MeasuredData.FromOrgans(table, "id", response);

    private static GeeRegression Regression(string formula, bool counts) =>
        counts ? new(formula) { Link = Link.Log, Variance = WorkingVariance.Poisson } : new(formula);

    private static void ShouldMatch(GeeFit one, GeeFit other)
    {
        static double[] Numbers(GeeFit fit) =>
        [
            fit.Correlation, fit.Scale, fit.Subjects, fit.Organs,
            .. new[] { CovarianceKind.Sandwich, CovarianceKind.ModelBased, CovarianceKind.ManclDeRouen }
                .SelectMany(kind => fit.WithCovariance(kind).Coefficients).SelectMany(item => new[] { item.Estimate, item.StandardError }),
        ];

        Numbers(one).Should().Equal(Numbers(other), (a, b) => Math.Abs(a - b) < 1e-7);
    }
}
