using BilateralModels.Data;
using BilateralModels.Formulas;

namespace BilateralModels.Tests;

internal static class Frames
{
    public static PairFrame Of(string formula, BilateralData data, string? dependenceBy, bool merge = true) =>
        PairFrame.Build(Formula.Parse(formula), data.Dataset, new(dependenceBy, null), merge);
}
