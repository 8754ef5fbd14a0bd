using System.Text.Json.Nodes;
using BilateralModels.Data;
using BilateralModels.Fitters;
using BilateralModels.Links;
using BilateralModels.Models;
using BilateralModels.Regression;

namespace BilateralModels.Tests;

/// <summary>Turns the words of a reference case into the library's objects.</summary>
internal static class ReferenceCase
{
    public static readonly string[] ModelNames = ["donner", "rosner", "dallal", "oddsratio", "independence", "gaussian"];

    public static readonly string[] LinkNames =
    [
        "logit", "probit", "cloglog", "loglog", "laplace", "power0.75", "power2", "log", "identity",
    ];

    public static BilateralData Blindness => BilateralData.FromCounts(Read("blindness"), "none", "one", "both");

    public static BilateralData Eyes => BilateralData.FromOrgans(Read("clinic-eyes"), "id", "progressed");

    public static BilateralData Pairs => BilateralData.FromPairs(Read("clinic-pairs"), "left", "right");

    public static Table Read(string name) => Table.Read(Fixtures.PathOf($"data/{name}.csv"));

    public static BilateralData Hard(string name) => BilateralData.FromTotals(Read($"hard/{name}"), "affected");

    public static BilateralData DataOf(JsonNode reference)
    {
        Table table = Table.Read(Fixtures.PathOf((string)reference["file"]!));
        string Column(string key) => (string)reference["layout"]![key]!;
        return Column("shape") switch
        {
            "counts" => BilateralData.FromCounts(table, Column("none"), Column("one"), Column("both")),
            "pairs" => BilateralData.FromPairs(table, Column("left"), Column("right")),
            "totals" => BilateralData.FromTotals(table, Column("affected")),
            _ => BilateralData.FromOrgans(table, Column("subject"), Column("response")),
        };
    }

    public static IBilateralModel ModelOf(string name) => name switch
    {
        "donner" => new DonnerModel(),
        "rosner" => new RosnerModel(),
        "dallal" => new DallalModel(),
        "oddsratio" => new OddsRatioModel(),
        "gaussian" => new GaussianCopulaModel(),
        _ => new IndependenceModel(),
    };

    public static Link LinkOf(string name) => name switch
    {
        "logit" => Link.Logit,
        "probit" => Link.Probit,
        "cloglog" => Link.CLogLog,
        "loglog" => Link.LogLog,
        "laplace" => Link.Laplace,
        "power0.75" => Link.Power(0.75),
        "power2" => Link.Power(2),
        "log" => Link.Log,
        _ => Link.Identity,
    };

    /// <summary>The bound fitters that apply to a regression whose organs share their covariates.</summary>
    public static BoundFitter[] BoundFitters(BilateralRegression regression) =>
        regression.Model is not DonnerModel || regression.Link.Bound is null ? []
        : regression.Link == Link.Logit ? [new MMFitter(), new QlbFitter(), new FastQlbFitter(), new FisherBoundFitter()]
        : [new MMFitter(), new FisherBoundFitter()];
}
