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
    [InlineData(57923925529, "Donner, log link, unlike organs: out of iterations on the boundary")]
    [InlineData(1894799726, "Donner, log link, unlike organs: out of iterations on the boundary")]
    [InlineData(4278269926007, "Donner, log link, unlike organs: out of iterations on the boundary")]
    [InlineData(1638785547, "Donner, identity link, unlike organs: out of iterations on the boundary")]
    [InlineData(-495046846, "Donner, identity link, unlike organs: out of iterations on the boundary")]
    [InlineData(-2314837715202102948, "Donner, log link, unlike organs: the fit under the null is higher than the fit")]
    [InlineData(-318442112667916689, "Donner, log link, unlike organs: stalled on the boundary")]
    [InlineData(62799, "Donner, log link, unlike organs: stalled on the boundary")]
    [InlineData(-1496048224109935, "Donner, log link: the fit under the null is out of iterations on the boundary")]
    [InlineData(-1859750497710, "Odds ratio by arm, probit: the likelihood ratio goes from 0.239 to 0 with the units")]
    [InlineData(-7385, "Donner, identity link: Wald goes from unavailable to 0 with the units")]
    [InlineData(64567, "Odds ratio, probit: Wald goes from unavailable to 60 with the units")]
    [InlineData(985396319, "Rosner, logit: Wald goes from 0.044 to 0.035 with the units")]
    [InlineData(22801905053, "Independence, log link: Wald goes from 4.27 to 7.33 with the units")]
    [InlineData(-871490365, "Dallal, log link: Wald goes from 2.17 to 1.53 with the units")]
    public void Studies_that_a_long_run_found_are_solved(long seed, string symptom)
    {
        Fault? fault = FitProperties.Check(seed, StudyFamily.Ordinary);
        Assert.True(fault is null, $"{fault}\nFirst seen as: {symptom}");
    }

    [Theory]
    [InlineData(StudyFamily.Ordinary, 146311, "Rosner, log link: the other slope takes the room under the ceiling at a higher peak")]
    [InlineData(StudyFamily.Ordinary, 161361, "The same with a factor")]
    [InlineData(StudyFamily.Ordinary, 343316, "Rosner with an offset: a peak behind a crease of the edge")]
    [InlineData(StudyFamily.Ordinary, 370158, "Odds ratio, log link: a peak just beside the first")]
    [InlineData(StudyFamily.Ordinary, 364064, "Donner, unlike organs: a second peak at a positive correlation")]
    [InlineData(StudyFamily.Ordinary, 495793, "Odds ratio by arm: a peak at which only one arm's is 0")]
    [InlineData(StudyFamily.Harsh, 17748, "Two gross outliers: the intercept was not that of the maximum")]
    public void Maxima_that_a_long_run_missed_are_found(StudyFamily family, long seed, string symptom)
    {
        Fault? fault = FitProperties.Check(seed, family, maximumOnly: true);
        Assert.True(fault is null, $"{fault}\nFirst seen as: {symptom}");
    }

    /// <summary>The named seeds each defeat some laxer short cut. BILATERALMODELS_LARGE asks for more.</summary>
    [Fact]
    public void The_short_cuts_of_large_studies_lose_no_peak()
    {
        int count = int.Parse(Environment.GetEnvironmentVariable("BILATERALMODELS_LARGE") ?? "150", CultureInfo.InvariantCulture);
        Enumerable.Range(0, count).Concat([327, 452, 2208, 2600, 2901, 3058, 3696, 3979, 7712, 9898]).AsParallel()
            .Select(seed => new LargeStudy(seed).Check() is { } fault ? $"{seed}: {fault}" : null).OfType<string>().Should().BeEmpty();
    }

    [Theory]
    [MemberData(nameof(Known))]
    public void Studies_that_were_hard_stay_solved(long seed) => Assert.Null(FitProperties.Check(seed, StudyFamily.Ordinary)?.ToString());
}
