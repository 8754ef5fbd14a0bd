using BilateralModels.Data;
using BilateralModels.Disposition;
using BilateralModels.Gee;
using BilateralModels.Regression;
using BilateralModels.Simulation;
using static BilateralModels.Tests.Data.Tables;

namespace BilateralModels.Tests.Data;

/// <summary>Runs under a small heap. The limit holds for the whole process, so no other test may run meanwhile.</summary>
[CollectionDefinition(nameof(MemoryTests), DisableParallelization = true)]
[Collection(nameof(MemoryTests))]
public sealed class MemoryTests : IDisposable
{
    private const long Room = 300_000_000;
    private const string Figures = "needs about *B of memory. This process may have *B, of which *B is free.";

    public MemoryTests()
    {
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        Limit(GC.GetGCMemoryInfo().TotalCommittedBytes + Room);
    }

    public void Dispose() => Limit(0);

    [Fact]
    public void A_file_is_refused_before_it_is_loaded() =>
        Refuses(() => Table.Read(new LongStream()), "Reading the file needs about 999 MB of memory. This process may have *B*");

    [Fact]
    public void A_file_is_refused_before_its_columns_are_made()
    {
        // Each cell takes two bytes in the file and eight as a number.
        const int Columns = 500;
        const int Rows = 100_000;
        byte[] file = new byte[2 * Columns * Rows];
        for (int cell = 0; cell < Columns * Rows; cell++)
        {
            file[2 * cell] = (byte)'1';
            file[2 * cell + 1] = (byte)((cell + 1) % Columns == 0 ? '\n' : ',');
        }

        Refuses(() => Bytes(file, new() { HeaderRow = 1 }), $"Reading the file {Figures}*rows and columns*");
    }

    [Fact]
    public void A_design_is_refused_before_it_is_made()
    {
        var random = new Random(1);
        IEnumerable<int> Draws(int levels) => Enumerable.Range(0, 300_000).Select(_ => random.Next(levels));
        Table table = "abcd".Aggregate(new Table().With("n", Draws(3)), (all, name) => all.With($"{name}", Draws(500)));
        var data = BilateralData.FromTotals(table, "n");
        const string Formula = "factor(a) + factor(b) + factor(c) + factor(d)";
        Refuses(() => new BilateralRegression(Formula).Fit(data), $"A design of 300000 rows and 1997 coefficients {Figures}*");
        Refuses(() => new GeeRegression(Formula).Fit(data), $"A design of 300000 rows and 1997 coefficients {Figures}*");
    }

    [Fact]
    public void A_design_for_families_counts_its_scaled_copy()
    {
        // One copy of the columns would fit.
        IEnumerable<int> rows = Enumerable.Range(0, 250_000);
        Table table = new Table().With("family", rows.Select(i => i / 4)).With("y", rows.Select(i => i % 3 / 2))
            .With("a", rows.Select(i => i % 100));
        Refuses(
            () => new DispositionRegression("factor(a)").Fit(ClusterData.FromMembers(table, "family", "y")),
            $"A design of 250000 members and 101 coefficients {Figures}*");
    }

    [Fact]
    public void A_study_is_refused_before_it_is_drawn() => Refuses(
        () => new RegressionStudy(new BilateralRegression("x"), [0, 0], [0.3], 40_000_000, new Covariates().Normal("x")),
        $"A study of 40000000 subjects {Figures}*fewer subjects*");

    [Fact]
    public void A_need_that_shows_only_on_the_way_is_refused_too() => Refuses(
        () => Table.From(Enumerable.Range(0, 3).Select(_ => new { Scan = new long[Array.MaxLength] })),
        "Making the table needs more memory than the *B that this process may have*");

    private static void Limit(long bytes)
    {
        AppContext.SetData("GCHeapHardLimit", (ulong)bytes);
        GC.RefreshMemoryLimit();
        GC.Collect();
    }

    private sealed class LongStream : MemoryStream
    {
        public override long Length => 999_000_000;
    }
}
