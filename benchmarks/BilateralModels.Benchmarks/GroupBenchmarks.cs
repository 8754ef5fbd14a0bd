using BenchmarkDotNet.Attributes;
using BilateralModels.Data;
using BilateralModels.Groups;
using BilateralModels.Models;
using BilateralModels.Regression;

namespace BilateralModels.Benchmarks;

/// <summary>A four-group Rosner fit with its tests of equal rates: through the regression, the public API and the bare core.</summary>
[MemoryDiagnoser]
public class GroupBenchmarks
{
    private static readonly GroupTable Retinitis = ExampleTables.Retinitis;

    private readonly BilateralData data = BilateralData.FromCounts(Table.From(Retinitis.Groups), "None", "One", "Both");
    private readonly BilateralRegression regression = new("Name") { Model = new RosnerModel() };
    private readonly GroupWorkspace workspace = new(ClassicModel.Rosner, DependenceScope.Common, Retinitis.Groups.Count);

    [Benchmark(Baseline = true)]
    public double ThroughRegression() => regression.Fit(data).Test("Name").Score.Statistic;

    [Benchmark]
    public double ThroughGroupTable() => Retinitis.Fit(regression.Model).TestHomogeneity().Score.Statistic;

    [Benchmark]
    public double Core() => workspace.FitAndTest(Retinitis.Tallies).Score;
}

/// <summary>The same fit on random groups, to show that time grows in proportion to their number.</summary>
public class GroupScalingBenchmarks
{
    private GroupTable table = null!;

    [Params(10, 1_000, 100_000)]
    public int Groups { get; set; }

    [GlobalSetup]
    public void Simulate() => table = Draw(Groups);

    internal static GroupTable Draw(int groups)
    {
        var random = new Random(1);
        return new(Enumerable.Range(0, groups)
            .Select(i => new GroupCounts($"g{i}", random.Next(15, 30), random.Next(8, 16), random.Next(10, 25))));
    }

    [Benchmark]
    public double Rosner() => table.Fit(new RosnerModel()).TestHomogeneity().Score.Statistic;
}
