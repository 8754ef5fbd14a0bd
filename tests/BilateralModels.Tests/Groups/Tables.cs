using System.Text.Json.Nodes;
using BilateralModels.Groups;
using BilateralModels.HypothesisTests;
using BilateralModels.Models;
using CsCheck;

namespace BilateralModels.Tests.Groups;

/// <summary>Builds the tables of these tests. Groups are named a, b, c and so on.</summary>
internal static class Tables
{
    public static IBilateralModel[] Classic { get; } = [new DonnerModel(), new RosnerModel(), new DallalModel()];

    public static IBilateralModel Model(string name) =>
        Classic.Append(new OddsRatioModel()).Append(new IndependenceModel())
            .Single(model => model.Name.Equals(name, StringComparison.OrdinalIgnoreCase));

    /// <summary>A table from rows of none, one and both, and perhaps lone unaffected and lone affected.</summary>
    public static GroupTable Of(params int[][] rows) =>
        new(rows.Select((row, i) => new GroupCounts($"{(char)('a' + i)}", row[0], row[1], row[2])
        {
            LoneUnaffected = row.ElementAtOrDefault(3),
            LoneAffected = row.ElementAtOrDefault(4),
        }));

    public static GroupTable Of(JsonNode reference) => Of([.. reference["table"]!.AsArray().Select((row, i) =>
        row!.AsArray().Concat(reference["lone"]?[i]!.AsArray() ?? []).Select(count => (int)count!).ToArray())]);

    /// <summary>Rows in which empty cells, and so empty columns and ties, are common.</summary>
    public static Gen<int[][]> Random(int maxGroups, int maxCount, int cells = 3) =>
        Gen.Frequency((1, Gen.Const(0)), (3, Gen.Int[0, maxCount])).Array[cells].Where(row => row.Sum() > 0).Array[2, maxGroups];

    public static void Check(this Gen<int[][]> tables, int count, Action<int[][]> property) => tables.Check(property, count);

    /// <summary>
    /// The Wald results of the papers, which simulations and exact tests use. They are the public ones, except that a fit withholds
    /// them for a group whose subjects are all alike.
    /// </summary>
    public static (TestResult Wald, IEnumerable<Parameter> Rates) AsPublished(GroupFit fit)
    {
        if (!Enumerable.Range(0, fit.Rates.Count).Any(fit.SeemsCertain))
        {
            return (fit.TestHomogeneity().Wald, fit.Rates);
        }

        var solver = GroupSolver.For(fit.Model, fit.Scope, fit.Rates.Count);
        solver.Fit(fit.Table.Tallies);
        HomogeneityStatistics all = solver.TestHomogeneity(fit.Table.Tallies);
        return (
            new("Wald", all.WaldAvailable ? all.Wald : double.NaN, fit.Rates.Count - 1),
            fit.Rates.Select((rate, i) => new Parameter(rate.Name, rate.Estimate, Math.Sqrt(solver.RateVariance(i)), rate.Scale)));
    }
}
