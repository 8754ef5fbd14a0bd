using BilateralModels.HypothesisTests;
using BilateralModels.Reporting;

namespace BilateralModels.Tests.Conclusions;

/// <summary>The two ends of following a remedy: the warning is there, and then it is gone.</summary>
internal static class Remedy
{
    public static Caution Raised(string code, Result result) => Find(code, CautionsOf(result));

    public static Caution Raised(string code, Report report) => Find(code, report.Cautions);

    public static T Cleared<T>(string code, T result)
        where T : Result
    {
        CautionsOf(result).Select(caution => caution.Code).Should().NotContain(code);
        return result;
    }

    // A fit's report would also work out its tests and profile limits.
    private static IReadOnlyList<Caution> CautionsOf(Result result) => result is IFit fit ? fit.Cautions : result.ToReport().Cautions;

    private static Caution Find(string code, IReadOnlyList<Caution> cautions)
    {
        cautions.Select(caution => caution.Code).Should().Contain(code);
        return cautions.First(caution => caution.Code == code);
    }
}
