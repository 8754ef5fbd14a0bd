using System.Text.Json.Nodes;
using BilateralModels.Data;
using BilateralModels.HypothesisTests;
using BilateralModels.Ordinal;

namespace BilateralModels.Tests.Ordinal;

public class OrdinalReferenceTests
{
    public static TheoryData<int> Cases => Fixtures.Indexes("ordinal");

    [SkippableTheory]
    [Trait("Suite", "Widths")]
    [MemberData(nameof(Cases))]
    public void A_fit_agrees_with_the_reference(int index)
    {
        JsonNode reference = Fixtures.Cases("ordinal")[index]!;
        JsonNode expected = reference["expected"]!;
        Table table = Table.Read(Fixtures.PathOf((string)reference["file"]!));
        string Column(string key) => (string)reference["layout"]![key]!;
        string[] Listed() => [.. reference["grades"]!.AsArray().Select(grade => (string)grade!)];
        GradedData data = Column("shape") == "organs" ? GradedData.FromOrgans(table, Column("subject"), Column("response"))
            : GradedData.FromPairs(
                table.WithLevels(Column("left"), Listed()).WithLevels(Column("right"), Listed()), Column("left"), Column("right"));

        OrdinalFit fit = new OrdinalRegression((string)reference["formula"]!)
        {
            Model = ReferenceCase.ModelOf((string)reference["model"]!),
            Link = ReferenceCase.LinkOf((string)reference["link"]!),
        }.Fit(data);

        JsonNode?[] values =
        [
            .. fit.Coefficients.Select(item => expected["coefficients"]![item.Name]), .. expected["thresholds"]!.AsArray(),
            .. expected["dependence"]!.AsArray(),
        ];
        Parameter[] all = [.. fit.Coefficients, .. fit.Thresholds, .. fit.Dependence];
        all.Should().HaveSameCount(values);
        foreach ((int j, Parameter item) in all.Index())
        {
            item.Estimate.ShouldAgreeWith(values[j]!["estimate"], standardError: values[j]!["standardError"]);
            item.StandardError.ShouldAgreeWith(values[j]!["standardError"]);
            Math.Sqrt(fit.Covariance[j, j]).ShouldAgreeWith(values[j]!["standardError"]);
        }

        fit.LogLikelihood.Should().BeApproximately((double)expected["logLikelihood"]!, 1e-5);
        fit.Test((string)reference["test"]!).LikelihoodRatio.Statistic.ShouldAgreeWith(expected["lr"]);

        // The synthetic grades have proportional odds. In the Wisconsin ones, years of diabetes act most at the lowest threshold.
        string[] starts = Column("shape") == "organs" ? [] : ["The effect of 'diab' seems to differ"];
        fit.Warnings.Should().Equal(starts, (warning, start) => warning.StartsWith(start));
    }
}
