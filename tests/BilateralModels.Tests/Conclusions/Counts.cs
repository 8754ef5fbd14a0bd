using BilateralModels.Models;
using BilateralModels.Regression;
using BilateralModels.Tests.Agreement;

namespace BilateralModels.Tests.Conclusions;

/// <summary>The tables of <see cref="Groups.Tables"/> as regressions on their groups.</summary>
internal static class Counts
{
    public static RegressionFit Regress(IBilateralModel model, int[][] rows, string link = "logit", string? dependenceBy = null)
    {
        var table = new SparseTable([.. rows.Select(row => (int[])[.. row, .. new int[5 - row.Length]])], "", link, false);
        return (table.Describe("group", dependenceBy) with { Model = model }).Fit(SparseTable.DataOf(table.AsTable));
    }
}
