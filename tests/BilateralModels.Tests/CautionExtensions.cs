using BilateralModels.Reporting;

namespace BilateralModels.Tests;

internal static class CautionExtensions
{
    public static string[] Messages(this IEnumerable<Caution> cautions) => [.. cautions.Select(caution => caution.Message)];
}
