using BilateralModels.Data;
using BilateralModels.Gee;
using BilateralModels.Groups;
using BilateralModels.HypothesisTests;
using BilateralModels.Regression;
using CsCheck;

namespace BilateralModels.Tests.Agreement;

/// <summary>Weighted rows against repeated rows of the same subjects. The repeated rows are printed last.</summary>
public class WeightAgreementTests
{
    // The dose is the group's position, so with three groups that model is not saturated.
    private static readonly Gen<string> Formulas = Gen.OneOf("group", "dose");

    [Fact]
    public void In_a_regression() => Findings.Check(Gen.Select(SparseTable.Any, Formulas), 50, "sandwich", (drawn, findings) =>
    {
        (SparseTable table, string formula) = drawn;
        (BilateralData weighted, BilateralData repeated) = Spellings(table);
        BilateralRegression regression = table.Describe(formula, table.PerGroup ? "group" : null);
        RegressionFit a = regression.Fit(weighted);
        RegressionFit b = regression.Fit(repeated);
        findings.Same("BIC", a.Bic, b.Bic);
        if (findings.SameMaximum(a.LogLikelihood, b.LogLikelihood) && !Wording.SaysMaximaAreTied(a.Warnings.Intersect(b.Warnings)))
        {
            findings.Same("coefficient", a.Coefficients, b.Coefficients);
            findings.Same("dependence", a.Dependence, b.Dependence);
            findings.Same("tests", a.TestOverall(), b.TestOverall());
            a = a.WithCovariance(CovarianceKind.Sandwich);
            b = b.WithCovariance(CovarianceKind.Sandwich);
            findings.Same("sandwich", a.Coefficients, b.Coefficients);
        }
    });

    [Fact]
    public void In_GEE() => Findings.Check(
        Gen.Select(SparseTable.ForGee, Formulas, Gen.Enum<WorkingCorrelation>()),
        100,
        "QIC",
        (drawn, findings) =>
        {
            (SparseTable table, string formula, WorkingCorrelation correlation) = drawn;
            (BilateralData weighted, BilateralData repeated) = Spellings(table);
            var regression = new GeeRegression(formula) { Link = ReferenceCase.LinkOf(table.Link), WorkingCorrelation = correlation };
            GeeFit a = regression.Fit(weighted);
            GeeFit b = regression.Fit(repeated);
            findings.Require("convergence", a.Convergence.Converged == b.Convergence.Converged, $"{a.Convergence} against {b.Convergence}");

            // Equations without a solution have no estimates to compare, and both fits have said so.
            if (a.Convergence.Converged && b.Convergence.Converged)
            {
                findings.Same("correlation", a.Correlation, b.Correlation);
                findings.Same("scale", a.Scale, b.Scale);
                findings.Same("QIC", a.Qic, b.Qic);
                foreach (CovarianceKind kind in Enum.GetValues<CovarianceKind>())
                {
                    findings.Same($"{kind}", a.WithCovariance(kind).Coefficients, b.WithCovariance(kind).Coefficients);
                }
            }
        });

    [Fact]
    public void In_groups_from_rows() => Findings.Check(SparseTable.Any, 100, "counts", (table, findings) =>
    {
        (BilateralData weighted, BilateralData repeated) = Spellings(table);
        foreach (BilateralData data in new[] { SparseTable.DataOf(table.AsTable), weighted, repeated })
        {
            GroupTable counted = GroupTable.From(data, "group");
            findings.Require("counts", counted.Groups.SequenceEqual(table.Groups.Table.Groups), string.Join(" ", counted.Groups));
        }
    });

    /// <summary>A weighted row for each cell, even if empty; and a row for each organ, last to first, with sides alternating.</summary>
    private static (BilateralData Weighted, BilateralData Repeated) Spellings(SparseTable table)
    {
        (int Left, int? Right)[] outcomes = [(0, 0), (1, 0), (1, 1), (0, null), (1, null)];
        var cells = table.Rows.SelectMany((row, dose) => outcomes.Select((outcome, k) =>
            new { group = $"{(char)('a' + dose)}", dose, left = outcome.Left, right = outcome.Right, weight = row[k] })).ToList();
        var organs = cells.SelectMany(cell => Enumerable.Repeat(cell, cell.weight)).Reverse().SelectMany((cell, id) =>
            (id % 2 == 0 ? [cell.left, cell.right] : new[] { cell.right, cell.left }).OfType<int>()
                .Select(y => new { id, cell.group, cell.dose, y }));
        return (
            BilateralData.FromPairs(Table.From(cells), "left", "right").WithWeights("weight"),
            BilateralData.FromOrgans(Table.From(organs), "id", "y"));
    }
}
