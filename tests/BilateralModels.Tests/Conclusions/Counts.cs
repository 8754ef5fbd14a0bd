using BilateralModels.Data;
using BilateralModels.Models;
using BilateralModels.Regression;
using BilateralModels.Tests.Agreement;

namespace BilateralModels.Tests.Conclusions;

/// <summary>The tables of <see cref="Groups.Tables"/> as regressions on their groups.</summary>
internal static class Counts
{
    public static BilateralData Data(int[][] rows) =>
        SparseTable.DataOf(new SparseTable([.. rows.Select(row => (int[])[.. row, .. new int[5 - row.Length]])], "", "", false).AsTable);

    public static RegressionFit Regress(IBilateralModel model, int[][] rows, string link = "logit", string? dependenceBy = null) =>
        new BilateralRegression("group") { Model = model, Link = ReferenceCase.LinkOf(link), DependenceBy = dependenceBy }.Fit(Data(rows));
}
