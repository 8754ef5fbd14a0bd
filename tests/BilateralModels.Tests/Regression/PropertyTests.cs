using System.Collections.Concurrent;
using System.Globalization;

namespace BilateralModels.Tests.Regression;

public class PropertyTests
{
    /// <summary>
    /// Studies that once broke a property: a corner of the odds-ratio model, far tails, limits at a rate of 1, and second peaks.
    /// </summary>
    public static TheoryData<long> Known =>
        [34, 114, 258, 1349, 1560, 1628, 2473, 3681, 4661, 7027, 7785, 29807, 222880, 1005075, 1009542, 1026085];

    /// <summary>
    /// BILATERALMODELS_STUDIES is a number of seeds from 0, or a range such as 500000..600000 that leaves out its end. Each fault is also
    /// added, as it is found, to the file that BILATERALMODELS_FAULTS names. BILATERALMODELS_CHECKS=maximum checks only the maximum.
    /// </summary>
    [Theory]
    [InlineData(StudyFamily.Ordinary, "600")]
    [InlineData(StudyFamily.Harsh, "300")]
    public void Random_small_studies_meet_every_property(StudyFamily family, string usual)
    {
        string seeds = Environment.GetEnvironmentVariable("BILATERALMODELS_STUDIES") ?? usual;
        long[] ends = [0, .. seeds.Split("..").Select(end => long.Parse(end, CultureInfo.InvariantCulture))];
        ends[^1].Should().BeGreaterThan(ends[^2]);
        string? log = Environment.GetEnvironmentVariable("BILATERALMODELS_FAULTS");
        bool maximumOnly = Environment.GetEnvironmentVariable("BILATERALMODELS_CHECKS") == "maximum";
        ConcurrentDictionary<long, Fault> faults = [];
        Parallel.For(ends[^2], ends[^1], new() { MaxDegreeOfParallelism = Environment.ProcessorCount }, seed =>
        {
            if (FitProperties.Check(seed, family, maximumOnly) is { } fault && faults.TryAdd(seed, fault) && log is not null)
            {
                lock (faults)
                {
                    File.AppendAllLines(log, [fault.ToString()]);
                }
            }
        });

        IEnumerable<string> counts = Enum.GetValues<FaultKind>().Select(kind => $"{kind} {faults.Values.Count(one => one.Kind == kind)}");
        Assert.True(
            faults.IsEmpty,
            $"{faults.Count} of {ends[^1] - ends[^2]} studies: {string.Join(", ", counts)}\n"
                + string.Join("\n", faults.OrderBy(entry => (entry.Value.Kind, entry.Key)).Select(entry => entry.Value)));
    }

    [Theory]
    [MemberData(nameof(Known))]
    public void Studies_that_were_hard_stay_solved(long seed) => Assert.Null(FitProperties.Check(seed, StudyFamily.Ordinary)?.ToString());
}
