using System.Text.Json.Nodes;
using BilateralModels.Data;
using BilateralModels.Gee;
using BilateralModels.HypothesisTests;
using BilateralModels.Links;
using BilateralModels.Regression;
using CsCheck;
using MathNet.Numerics.LinearAlgebra;

namespace BilateralModels.Tests.Gee;

public class VisitTests
{
    private static readonly Table Rows = ReferenceCase.Read("visits");
    private static readonly GeeRegression Serial = new("age + treated") { WorkingCorrelation = WorkingCorrelation.Autoregressive };

    public static TheoryData<int> Cases => Fixtures.Indexes("visits");

    [Theory]
    [Trait("Suite", "Widths")]
    [MemberData(nameof(Cases))]
    public void Agrees_with_the_reference(int index)
    {
        JsonNode reference = Fixtures.Cases("visits")[index]!;
        JsonNode expected = reference["expected"]!;
        GeeFit fit = new GeeRegression((string)reference["formula"]!)
        {
            Link = ReferenceCase.LinkOf((string)reference["link"]!),
            WorkingCorrelation = Enum.Parse<WorkingCorrelation>((string)reference["correlation"]!, ignoreCase: true),
            Variance = reference["poisson"] is null ? WorkingVariance.Binomial : WorkingVariance.Poisson,
        }.Fit(Of(Rows));
        fit.Warnings.Should().BeEmpty();
        fit.Correlations.Should().HaveSameCount(expected["correlations"]!.AsArray());
        fit.Correlations.Zip(expected["correlations"]!.AsArray()).ToList()
            .ForEach(pair => pair.First.Estimate.ShouldAgreeWith(pair.Second));
        foreach ((string name, JsonNode? value) in expected["coefficients"]!.AsObject())
        {
            fit.Coefficients[name].Estimate.ShouldAgreeWith(value!["estimate"], standardError: value["standardError"]);
            fit.Coefficients[name].StandardError.ShouldAgreeWith(value["standardError"]);
            fit.WithCovariance(CovarianceKind.ModelBased).Coefficients[name].StandardError.ShouldAgreeWith(value["modelStandardError"]);
        }
    }

    [Fact]
    public void Every_structure_solves_the_textbook_equations() =>
        Gen.Select(Gen.Int[0, 1_000_000], Gen.Enum<WorkingCorrelation>(), Gen.Bool, Gen.Int[1, 2]).Check((seed, kind, poisson, eyes) =>
        {
            // Organs are drawn to agree or to disagree, so that negative correlations are met too.
            var random = new Random(seed);
            double between = random.NextDouble() * 2 - 1;
            Visit[] visits =
            [
                .. Enumerable.Range(0, 120).Select(_ => random.NextDouble() - 0.5).SelectMany((lean, id) =>
                    Enumerable.Range(0, 3 * eyes).Where(_ => random.NextDouble() < 0.8).Select(k => new Visit(
                        id, k / 3, k % 3, random.NextDouble(), random.NextDouble() < 0.35 + 0.6 * lean * (k < 3 ? 1 : between) ? 1 : 0))),
            ];
            random.Shuffle(visits);
            GeeFit fit = new GeeRegression("X + Time")
            {
                WorkingCorrelation = kind,
                Link = poisson ? Link.Log : Link.Logit,
                Variance = poisson ? WorkingVariance.Poisson : WorkingVariance.Binomial,
            }.Fit(ClusterData.FromVisits(Table.From(visits), "Id", "Y", "Time", eyes == 2 ? "Eye" : null));
            var dense = new DenseGee(visits, kind, poisson, [.. fit.Coefficients.Select(item => item.Estimate)]);
            dense.Step.L2Norm().Should().BeLessThan(1e-6);
            fit.Correlations.Select(row => row.Estimate).Should().Equal(dense.Correlations, Close);
            fit.Covariance.Cast<double>().Should().Equal(dense.Sandwich(corrected: false).Enumerate(), Close);
            fit.WithCovariance(CovarianceKind.ManclDeRouen).Covariance.Cast<double>().Should()
                .Equal(dense.Sandwich(corrected: true).Enumerate(), Close);
            fit.WithCovariance(CovarianceKind.ModelBased).Covariance.Cast<double>().Should().Equal(dense.ModelBased.Enumerate(), Close);
            fit.Qic.Should().BeApproximately(dense.Qic, 1e-5);
        }, count: 40);

    [Fact]
    public void A_row_for_each_organ_gives_the_pairs_own_fit_on_sparse_data_too()
    {
        int compared = 0;
        int separated = 0;
        Gen.Select(Gen.Select(Gen.Int[0, 2], Gen.Int[0, 5], Gen.Int[0, 1]).Array[12, 30], Gen.Bool).Check((subjects, poisson) =>
        {
            var rows = subjects.SelectMany((s, id) => Enumerable.Range(0, s.Item2 > 3 ? 1 : 2).Select(eye =>
                new { id, eye, t = 0, g = "g" + s.Item1, x = (id + eye * s.Item3) % 5, y = s.Item1 == 2 ? 0 : s.Item2 >> eye & 1 }))
                .ToArray();
            Table table = Table.From(rows);
            var regression = new GeeRegression("g + x")
            {
                Link = poisson ? Link.Log : Link.Logit,
                Variance = poisson ? WorkingVariance.Poisson : default,
            };
            string[] levels = [.. rows.Select(row => row.g).Distinct()];
            Matrix<double> columns =
                CreateMatrix.DenseOfRows(rows.Select(row => levels.Select(level => level == row.g ? 1.0 : 0).Append(row.x)));
            GeeFit? pairs = Refusals.UnlessRefused(
                () => regression.Fit(BilateralData.FromOrgans(table, "id", "y")),
                (rows.DistinctBy(row => row.y).Count() == 1, "All responses are equal"),
                (columns.Rank() < columns.ColumnCount, "The columns are collinear"),
                (rows.Count(row => row.eye == 1) <= columns.ColumnCount, "more subjects with both organs than coefficients"));

            // A correlation that is held at 0 ran to its limit too.
            if (pairs is { Convergence.Converged: true, Correlation: > -0.99 and < 0.99 }
                && !(pairs.Correlation == 0 && pairs.Cautions.Any(caution => caution.Code == "few-pairs")))
            {
                GeeFit visits = regression.Fit(ClusterData.FromVisits(table, "id", "y", "t", "eye"));
                visits.Convergence.Separated.Should().Equal(pairs.Convergence.Separated);
                visits.Correlation.Should().BeApproximately(pairs.Correlation, 1e-5);
                static double[] Known(GeeFit fit) => [.. fit.Coefficients.Where(item => double.IsFinite(item.StandardError))
                    .SelectMany(item => new[] { item.Estimate, item.StandardError })];
                Known(visits).Should().Equal(Known(pairs), (a, b) => Math.Abs(a - b) < 1e-4 * (1 + Math.Abs(b)));
                compared += Known(pairs).Length > 0 ? 1 : 0;
                separated += Known(pairs).Length > 0 && pairs.Convergence.Separated.Count > 0 ? 1 : 0;
            }
        }, count: 200);
        compared.Should().BeGreaterThan(150, "most cases must have coefficients to compare");
        separated.Should().BeGreaterThan(100, "a level without events is the hard case");
    }

    [Fact]
    public void Times_may_be_dates_or_ordered_labels()
    {
        string[] words = ["start", "half", "year", "last"];
        double[] months = [.. Rows.Numbers("month").Distinct().Order()];
        Table table = Rows.With("visit", row => Array.IndexOf(months, row["month"]));
        DateTime Date(TableRow row) => new DateTime(2020, 11, 25).AddDays(40 * row["visit"]);
        Func<TableRow, string?> Written(string format) => row =>
            Date(row).ToString(format, System.Globalization.CultureInfo.InvariantCulture);
        Table labelled = table.With("month", row => words[(int)row["visit"]]);
        foreach (Table same in new[] { labelled.WithLevels("month", words), table.With("month", Written("yyyy-MM-dd")),
            table.With("month", Written("dd/MM/yyyy")), table.With("month", Written("MMM d, yyyy")) })
        {
            Serial.Fit(Of(same)).Correlation.Should().BeApproximately(Serial.Fit(Of(Rows)).Correlation, 1e-12);
        }

        Refused(() => Serial.Fit(Of(labelled)), "*no stated order*WithLevels*");
        Refused(() => Serial.Fit(Of(table.With("month", row =>
            FormattableString.Invariant($"0{1 + row["visit"]}/0{9 - row["visit"]}/2021")))), "*day or the month first*");
        Refused(() => Serial.Fit(Of(table.With("month", row => row["month"] + row["age"] / 100))), "*visit number*");
        Serial.Fit(Of(Rows.With("month", row => row.Text("id") == "S131" && row["month"] == 6 ? 7 : row["month"]))).Warnings.Should()
            .ContainSingle().Which.Should().Contain("month = '7'");
        (Serial with { WorkingCorrelation = WorkingCorrelation.Nested }).Fit(Of(labelled)).Correlations.Should().HaveCount(2);
    }

    [Fact]
    public void Faults_in_the_rows_are_named()
    {
        Table table = new Table().With("id", ["a", "b", "a", "a"]).With("eye", ["OD", "OD", "OS", "OD"]).With("month", [0, 0, 0, 0])
            .With("y", [0, 1, 1, 0]);
        Refused(() => Of(table), "*'a' has two rows for organ 'OD' at month = '0': row 1 and row 4*");
        Refused(() => ClusterData.FromVisits(table, "id", "y", "month"), "*name that column with 'organ'*");
        Refused(() => Of(table.With("eye", ["OD", "OD", "OS", "0D"])), "*more than two organs*'0D'*");
        Refused(() => Of(table.With("month", [0, 0, double.NaN, 1])), "*no time*row 3*");
        Refused(() => BilateralData.FromOrgans(table, "id", "y"), "*FromVisits*");
    }

    [Fact]
    public void A_structure_that_the_data_do_not_support_names_a_simpler_one()
    {
        GeeRegression free = new("month") { WorkingCorrelation = WorkingCorrelation.Unstructured };
        Table First(int count) =>
            Rows.Where(row => string.CompareOrdinal(row.Text("id"), FormattableString.Invariant($"S{count:000}")) <= 0);
        Refused(() => (free with { Formula = "month + treated + age" }).Fit(Of(First(4))), "*has only*pair*WorkingCorrelation.Nested*");
        Refused(() => free.Fit(Of(First(12))), "*not positive definite*WorkingCorrelation.Nested*");
        Refused(() => free.Fit(ClusterData.FromMembers(Rows, "id", "y")), "*FromVisits*");
        new GeeRegression("month").Fit(Of(First(20))).Warnings.Should().ContainSingle().Which.Should().Contain("Few subjects carry")
            .And.Contain("SmallSample");
    }

    [Fact]
    public void All_that_a_fit_does_works_for_visits()
    {
        GeeFit fit = (Serial with { Formula = "treated" }).Fit(Of(Rows));
        fit.Standardize("treated").Rates[1].Upper.Should()
            .BeApproximately(fit.Predict(Table.From([new { treated = "yes" }]))[0].Upper, 1e-10);
        EffectTable table = Serial.Fit(Of(Rows)).WithCovariance(CovarianceKind.ManclDeRouen).Tabulate(crude: true);
        table["yes"].Crude!.Upper.Should().BeApproximately(fit.WithCovariance(CovarianceKind.ManclDeRouen).Ratios()[0].Upper, 1e-10);
        table.ToString().Should().Contain("Events/observations").And.Contain("autoregressive");
        fit.ToString().Should().Contain("same organ, successive visits").And.Contain("other organ, same visit");
        Of(Rows).Describe(["age", "treated", "month"]).ToTable().Text("Unit").TakeLast(4).Should()
            .Equal("subject", "organ", "organ", "observation");
    }

    [Fact]
    public void Large_clusters_and_wide_factors_do_not_depend_on_the_threads()
    {
        var random = new Random(3);
        Table table = Table.From(Enumerable.Range(0, 40_000).Select(i =>
            new { id = i % 50, g = "g" + random.Next(20), x = random.NextDouble(), y = random.Next(3 + i % 50 % 3) / 2 % 2 }).ToArray());
        ClusterData data = ClusterData.FromMembers(table, "id", "y");
        GeeFit fit = new GeeRegression("x + g") { MaxThreads = 1 }.Fit(data);
        (fit.Regression with { MaxThreads = 4 }).Fit(data).Covariance.Should().BeEquivalentTo(fit.Covariance);

        // The same model, with columns that are stored.
        string dummies = string.Join(" + ", Enumerable.Range(1, 19).Select(k => $"I(k == {k})"));
        GeeFit dense = new GeeRegression("x + " + dummies)
            .Fit(ClusterData.FromMembers(table.With("k", row => double.Parse(row.Text("g")[1..], null)), "id", "y"));
        dense.Coefficients["x"].StandardError.Should().BeApproximately(fit.Coefficients["x"].StandardError, 1e-9);
    }

    [Fact]
    public void The_Poisson_variance_gives_risk_ratios_where_the_log_link_meets_its_edge()
    {
        BilateralData data = ReferenceCase.Hard("high-risk");
        new BilateralRegression("x") { Link = Link.Log }.Fit(data).Warnings.Should()
            .Contain(warning => warning.Contains("WorkingVariance.Poisson"));
        GeeRegression regression = new("x") { Link = Link.Log, WorkingCorrelation = WorkingCorrelation.Independent };
        regression.Fit(data).Warnings.Should().Contain(warning => warning.Contains("WorkingVariance.Poisson"));

        GeeFit fit = (regression with { Variance = WorkingVariance.Poisson }).Fit(data);
        double[] x = data.Table.Numbers("x");
        double[] y = data.Table.Numbers("affected");
        double Residual(int i) => y[i] - 2 * Math.Exp(fit.Coefficients[0].Estimate + fit.Coefficients[1].Estimate * x[i]);
        Enumerable.Range(0, x.Length).Sum(i => x[i] * Residual(i)).Should().BeApproximately(0, 1e-4);
        fit.Warnings.Should().ContainSingle().Which.Should().Contain("passes 1");
    }

    private static ClusterData Of(Table table) => ClusterData.FromVisits(table, subject: "id", response: "y", time: "month", organ: "eye");

    private static bool Close(double a, double b) => Math.Abs(a - b) < 1e-6;

    private static void Refused(Func<object> call, string message) => call.Should().Throw<BilateralException>().WithMessage(message);
}
