using System.Globalization;
using BilateralModels.HypothesisTests;
using CsCheck;

namespace BilateralModels.Tests.Agreement;

/// <summary>Runs a property on seeded cases, and gathers every disagreement by kind so that one does not hide the others.</summary>
internal sealed class Findings
{
    /// <summary>The reference files' rule on the boundary, where most sparse fits lie: this share of the value, or of 0.1.</summary>
    private const double Tolerance = 1e-4;

    private const int ShownOfEachKind = 4;

    private readonly List<(string Kind, string Detail)> found = [];
    private readonly HashSet<int> reached = [];
    private string needed = "";
    private string current = "";
    private int index;
    private int checks;

    /// <summary>Checks the same cases in every run. BILATERALMODELS_AGREEMENT=10 checks ten times as many.</summary>
    /// <param name="cases">The cases.</param>
    /// <param name="count">Their number.</param>
    /// <param name="needed">The end of the name of a check that a third of them must reach, with numbers if it compares two.</param>
    /// <param name="property">The property.</param>
    public static void Check<T>(Gen<T> cases, int count, string needed, Action<T, Findings> property)
    {
        count *= int.Parse(Environment.GetEnvironmentVariable("BILATERALMODELS_AGREEMENT") ?? "1", CultureInfo.InvariantCulture);
        var random = new PCG(14, 2026);
        var findings = new Findings { needed = needed };
        for (int i = 0; i < count; i++)
        {
            T drawn = cases.Generate(random, null, out _);
            findings.current = $"{drawn}";
            findings.index = i;
            try
            {
                property(drawn, findings);
            }
            catch (Exception error)
            {
                findings.Require(error.GetType().Name, false, error is BilateralException ? error.Message : error.ToString());
            }
        }

        findings.checks.Should().BeGreaterThanOrEqualTo(count, "the cases must reach the checks");
        IEnumerable<string> kinds = findings.found.GroupBy(one => one.Kind, one => one.Detail).Select(kind =>
            $"{kind.Key} ({kind.Count()}):\n    {string.Join("\n    ", kind.OrderBy(detail => detail.Length).Take(ShownOfEachKind))}");
        Assert.True(findings.found.Count == 0, $"Disagreements in {count} cases, the shortest of each kind:\n{string.Join("\n", kinds)}");
        findings.reached.Count.Should().BeGreaterThanOrEqualTo(count / 3, $"enough of the {count} cases must reach '{needed}'");
    }

    /// <summary>Whether two numbers agree. NaN agrees only with NaN, and an infinity only with itself.</summary>
    public static bool Close(double a, double b) =>
        a.Equals(b) || (double.IsFinite(a - b) && Math.Abs(a - b) <= Tolerance * Math.Max(0.1, Math.Abs(a)));

    public bool Require(string kind, bool holds, string detail) => Record(kind, holds, detail, telling: true);

    // Two routes that both give NaN agree, but that shows little.
    public bool Same(string kind, double a, double b, string? name = null) =>
        Record(kind, Close(a, b), $"{name} {a:G7} against {b:G7}".TrimStart(), telling: double.IsFinite(a));

    /// <summary>Log-likelihoods are held to an absolute bound, since their differences are what is used.</summary>
    public bool SameMaximum(double a, double b) => Require("log-likelihood", Math.Abs(a - b) <= Tolerance / 10, $"{a:F6} against {b:F6}");

    public void Same(string kind, TestResult a, TestResult b)
    {
        Same(kind, a.Statistic, b.Statistic);
        Same($"{kind}, df", a.DegreesOfFreedom, b.DegreesOfFreedom);
    }

    public void Same(string kind, TestSet a, TestSet b)
    {
        Same($"{kind}, likelihood ratio", a.LikelihoodRatio, b.LikelihoodRatio);
        Same($"{kind}, score", a.Score, b.Score);
        Same($"{kind}, Wald", a.Wald, b.Wald);
    }

    /// <summary>An estimate is arbitrary where both routes say that the data do not determine it.</summary>
    public void Same(string kind, ParameterList a, ParameterList b)
    {
        Same($"{kind}, count", a.Count, b.Count);
        foreach ((Parameter one, Parameter other) in a.Zip(b))
        {
            if (Same($"{kind}, standard error", one.StandardError, other.StandardError, one.Name) && double.IsFinite(one.StandardError))
            {
                Same(kind, one.Estimate, other.Estimate, one.Name);
                Same($"{kind}, p", one.PValue, other.PValue, one.Name);
                SameLimits($"{kind}, limits", (one.Lower, one.Upper), (other.Lower, other.Upper));
            }
        }
    }

    public void SameLimits(string kind, (double Lower, double Upper) a, (double Lower, double Upper) b) => Record(
        kind,
        Close(a.Lower, b.Lower) && Close(a.Upper, b.Upper),
        $"{a.Lower:G7} to {a.Upper:G7} against {b.Lower:G7} to {b.Upper:G7}",
        telling: double.IsFinite(a.Lower) || double.IsFinite(a.Upper));

    private bool Record(string kind, bool holds, string detail, bool telling)
    {
        checks++;
        if (telling && kind.EndsWith(needed, StringComparison.Ordinal))
        {
            reached.Add(index);
        }

        found.AddRange(holds ? [] : [(kind, $"{current}: {detail}")]);
        return holds;
    }
}
