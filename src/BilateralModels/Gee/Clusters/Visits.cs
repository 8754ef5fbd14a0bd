namespace BilateralModels.Gee;

/// <summary>
/// The visit numbers of a design's rows: the ranks of their distinct times, which mean something only on a shared schedule.
/// </summary>
internal sealed class Visits
{
    // A visit with under this share of the rows of both its neighbours was probably not planned.
    private const double StrayShare = 0.1;

    // Each row's time, and each time's visit.
    private readonly int[] ranks, numbers;

    /// <exception cref="ModelException">The rows have no times, their order is not known, or the subjects share no schedule.</exception>
    public Visits(WorkingCorrelation kind, MemberFrame design)
    {
        ClusterLayout data = design.Data.Clusters;
        int[] rows = design.Ordered.Rows;
        ModelException Refusal(string why) => new($"The {kind} working correlation needs visits on a schedule, but {why}. "
            + "WorkingCorrelation.Nested and Exchangeable need none.");
        (string column, TimeOrder times) = data.Schedule
            ?? throw Refusal($"these data have no times. Make them with {design.Data.Response.VisitData}.FromVisits");
        if (times.Doubt is { } doubt)
        {
            throw Refusal(doubt);
        }

        var counts = new int[times.Labels.Length];
        Array.ForEach(rows, row => counts[times.Ranks[row]]++);
        int[] used = Arrays.Where(counts.Length, time => counts[time] > 0);
        string[] stray = [.. used.Where((time, k) => k > 0 && k + 1 < used.Length
            && counts[time] < StrayShare * Math.Min(counts[used[k - 1]], counts[used[k + 1]])).Select(time => times.Labels[time])];
        Stray = stray.Length == 0 ? null
            : Caution.Of("off-schedule-visits", $"Few rows have {column} = {Messages.List(stray)}, which counts as a visit that everyone "
                + "else missed. If those rows are off the schedule, give a visit number as the time.").Naming(stray);
        ranks = times.Ranks;
        Labels = Arrays.Gather(times.Labels, used);
        numbers = Arrays.Make(counts.Length, time => Array.BinarySearch(used, time));

        (int steps, int successive) = CountSteps(Of(rows), Arrays.Gather(data.Membership.SubgroupIds?.Codes, rows), design.Ordered.Starts);
        if (2 * successive < steps)
        {
            throw Refusal(
                Invariant(
                    $"'{column}' has {used.Length} distinct times, and only {successive} of the {steps} steps from one row of an organ ")
                + "to its next are between successive ones. Give a visit number as the time");
        }
    }

    /// <summary>The warning about times that seem to be off the schedule, or null.</summary>
    public Caution? Stray { get; }

    /// <summary>Each visit's time.</summary>
    public string[] Labels { get; }

    /// <summary>The visits of some rows of the table, from 0.</summary>
    public int[] Of(int[] rows) => Arrays.Gather(numbers, Arrays.Gather(ranks, rows));

    private static (int Steps, int Successive) CountSteps(int[] visits, int[]? organs, int[] starts)
    {
        int steps = 0;
        int successive = 0;
        Span<int> last = stackalloc int[2];
        for (int s = 0; s + 1 < starts.Length; s++)
        {
            last.Fill(-1);
            for (int i = starts[s]; i < starts[s + 1]; i++)
            {
                ref int before = ref last[organs is null || organs[i] == organs[starts[s]] ? 0 : 1];
                (steps, successive) = before < 0 ? (steps, successive) : (steps + 1, successive + (visits[i] == before + 1 ? 1 : 0));
                before = visits[i];
            }
        }

        return (steps, successive);
    }
}
