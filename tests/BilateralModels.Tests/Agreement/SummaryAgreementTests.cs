using System.Text.Json.Nodes;
using BilateralModels.Gee;
using BilateralModels.Groups;
using BilateralModels.HypothesisTests;
using BilateralModels.Regression;
using BilateralModels.Reporting;
using CsCheck;

namespace BilateralModels.Tests.Agreement;

/// <summary>What a summary shows against the named test of the same hypothesis. The summary is printed first.</summary>
public class SummaryAgreementTests
{
    private static readonly Gen<SparseTable> TwoGroups = SparseTable.Any.Where(table => table.Rows.Length == 2);

    [Fact]
    public void Coefficients_and_the_overall_test() => Findings.Check(SparseTable.Any, 50, "PValue", (table, findings) =>
    {
        RegressionFit fit = table.Regression;
        JsonNode summary = Read(fit);
        foreach (Parameter coefficient in fit.Coefficients.Skip(1))
        {
            TestSet tests = fit.Test(coefficient.Name);
            findings.Same("PValue", coefficient.PValue, tests.Wald.PValue, coefficient.Name);
            IsOneOf(findings, "printed p", Printed(summary, coefficient.Name, "p"), tests);
        }

        TestSet named = fit.Test("group");
        TermTest term = fit.TestTerms()[0];
        ShowsTests(findings, summary, named.LikelihoodRatio, named.Wald, named.Score);
        findings.Same("TestOverall", fit.TestOverall(), named);
        findings.Same("TestTerms", term.LikelihoodRatio, named.LikelihoodRatio);
        findings.Same("TestTerms", term.Score, named.Score);
        findings.Same("TestTerms", term.Wald, named.Wald);
    });

    [Fact]
    public void The_dependence() => Findings.Check(SparseTable.TestableForIndependence, 60, "as a regression", (table, findings) =>
    {
        RegressionFit fit = table.Regression;
        GroupFit groups = table.Groups;
        TestSet tests = fit.TestIndependence();
        string name = fit.Dependence[0].Name;
        findings.Same("PValue", fit.Dependence[0].PValue, tests.Inverted(fit.Dependence[0].Method).PValue);
        JsonNode summary = Read(fit);
        JsonNode ofGroups = Read(groups);
        static (double Lower, double Upper) Limits(JsonNode from, string row) => (Printed(from, row, "Lower"), Printed(from, row, "Upper"));
        (double lower, double upper) = Limits(summary, name);
        double p = Printed(summary, name, "p");
        IsOneOf(findings, "printed p", p, tests);

        double independence = fit.Regression.Model.Independence!.Value;
        bool outside = independence < lower || upper < independence;
        bool explained = !outside && Wording.SaysLimitsSpanAGap(fit.ToReport().Warnings.Concat(fit.ToReport().Notes));
        findings.Require("printed limits and p", double.IsNaN(p) || outside == p < 0.05 || explained, $"{lower} to {upper}, p = {p}");
        if (findings.SameMaximum(groups.LogLikelihood, fit.LogLikelihood) && !Wording.SaysMaximaAreTied(fit.Warnings))
        {
            findings.Same("printed p, as groups and as a regression", Printed(ofGroups, name, "p"), p);
            findings.SameLimits("printed limits, as groups and as a regression", Limits(ofGroups, name), (lower, upper));
        }
    });

    [Fact]
    public void Two_groups() => Findings.Check(TwoGroups, 50, "ComparePairs", (table, findings) =>
    {
        GroupFit fit = table.Groups;
        HomogeneityTests tests = fit.TestHomogeneity();
        ShowsTests(findings, Read(fit), tests.LikelihoodRatio, tests.Wald, tests.Score);
        TestSet equal = fit.Test(Hypothesis.Of([("a", 1), ("b", -1)]));
        findings.Same("Test(a = b), likelihood ratio", tests.LikelihoodRatio, equal.LikelihoodRatio);
        findings.Same("Test(a = b), Wald", tests.Wald, equal.Wald);
        findings.Same("TestTrend", tests.Score, fit.TestTrend([0, 1]));
        foreach (IntervalMethod method in Enum.GetValues<IntervalMethod>())
        {
            EffectTest effect = fit.TestEffect("a", "b", method: method);
            findings.Same($"TestEffect, {effect.Method}", effect.Z * effect.Z, equal.Inverted(effect.Method).Statistic);
        }

        findings.Same("ComparePairs", fit.ComparePairs()[0].PValue, fit.TestEffect("a", "b").PValue);
    });

    [Fact]
    public void Strata() => Findings.Check(SparseStrata.Any, 8, "p for no effect", (strata, findings) =>
    {
        StratifiedFit fit = strata.Fit;
        JsonNode summary = Read(fit);
        TestSet tests = fit.TestHomogeneity();
        ShowsTests(findings, summary, tests.LikelihoodRatio, tests.Wald, tests.Score);
        findings.Same(
            "p for no effect",
            Number(summary["facts"]!["Likelihood-ratio p for no effect"]),
            fit.TestEffect(method: IntervalMethod.Profile).PValue);
    });

    [Fact]
    public void Gee() => Findings.Check(
        Gen.Select(SparseTable.ForGee, Gen.Enum<CovarianceKind>()),
        150,
        "printed p",
        (drawn, findings) =>
        {
            GeeFit fit = new GeeRegression("group") { Link = ReferenceCase.LinkOf(drawn.Item1.Link) }
                .Fit(SparseTable.DataOf(drawn.Item1.AsTable)).WithCovariance(drawn.Item2);
            Parameter effect = fit.Coefficients["group[b]"];
            findings.Same("PValue", effect.PValue, fit.Test(effect.Name).PValue);
            findings.Same("printed p", Printed(Read(fit), effect.Name, "p"), fit.Test(effect.Name).PValue);
            findings.Inverts(
                effect.Interval(),
                (double.NegativeInfinity, double.PositiveInfinity),
                [0],
                value => fit.Test(Hypothesis.Of([(effect.Name, 1)], value)).PValue);
        });

    private static JsonNode Read(Result result) => JsonNode.Parse(result.ToJson())!;

    private static void ShowsTests(Findings findings, JsonNode summary, params TestResult[] tests) =>
        Array.ForEach(tests, test => findings.Same($"printed {test.Name} test", Printed(summary, test.Name, "p"), test.PValue));

    // A summary may choose its method.
    private static void IsOneOf(Findings findings, string kind, double p, TestSet tests)
    {
        double[] named = [tests.Wald.PValue, tests.LikelihoodRatio.PValue, tests.Score.PValue];
        findings.Require(kind, named.Any(one => Findings.Close(p, one)), $"{p:G5} against {string.Join(", ", named)}");
    }

    /// <summary>The cell in the first row of a name and the column whose heading has a word. NaN where there is no such column.</summary>
    private static double Printed(JsonNode summary, string row, string column)
    {
        (JsonArray headings, JsonNode cells) = summary["tables"]!.AsArray()
            .SelectMany(table => table!["rows"]!.AsArray().Select(line => (table["columns"]!.AsArray(), line!)))
            .First(line => $"{line.Item2[0]}" == row);
        int index = headings.ToList().FindIndex(heading => $"{heading}".Split(' ').Contains(column, StringComparer.OrdinalIgnoreCase));
        return index < 0 ? double.NaN : Number(cells[index]);
    }

    private static double Number(JsonNode? cell) =>
        cell is null ? double.NaN : double.Parse($"{cell}", System.Globalization.CultureInfo.InvariantCulture);
}
