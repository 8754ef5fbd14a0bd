namespace BilateralModels.Groups;

/// <summary>Computes one statistic of one table after another. Each thread needs its own.</summary>
/// <remarks>
/// The size counts groups. An unavailable Wald statistic is taken at its limit if asked, or else as 0, which never rejects.
/// </remarks>
internal sealed class TableStatistic(ClassicModel model, ExactStatistic kind, int size, bool limits = true)
{
    private readonly GroupWorkspace workspace = new(model, DependenceScope.Common, size);
    private readonly Tally[] sorted = new Tally[size];
    private Tally lastTotal;
    private AdditiveStatistic additive;

    public static bool IsAdditive(ExactStatistic kind) => kind is ExactStatistic.Score or ExactStatistic.RosnerType;

    public static AdditiveStatistic Additive(ClassicModel model, ExactStatistic kind, in Tally total, int groups) =>
        kind == ExactStatistic.Score ? AdditiveStatistic.Score(model, total, groups) : AdditiveStatistic.RosnerType(model, total, groups);

    /// <summary>The least value that counts as being as extreme as this one.</summary>
    public static double Threshold(double statistic) =>
        Math.Min(statistic - Tolerances.Cancellation, statistic * (1 - Tolerances.Cancellation));

    public double Of(ReadOnlySpan<Tally> groups)
    {
        if (!IsAdditive(kind))
        {
            return Fitted(groups);
        }

        Tally total = GroupCells.Total(groups);
        if (total.Lone > 0)
        {
            return new NullFit(model, DependenceScope.Common, groups).Score().Statistic;
        }

        if (total != lastTotal)
        {
            lastTotal = total;
            additive = Additive(model, kind, total, size);
        }

        return additive.Sum(groups);
    }

    // Sorting makes a table's statistic the same, to the last bit, in whatever order its groups come.
    private double Fitted(ReadOnlySpan<Tally> groups)
    {
        groups.CopyTo(sorted);
        sorted.AsSpan().Sort(static (a, b) => (a.None, a.One, a.Both, a.LoneUnaffected, a.LoneAffected)
            .CompareTo((b.None, b.One, b.Both, b.LoneUnaffected, b.LoneAffected)));
        HomogeneityStatistics all = workspace.FitAndTest(sorted);
        return kind == ExactStatistic.LikelihoodRatio ? all.LikelihoodRatio : all.WaldAvailable || limits ? all.Wald : 0;
    }
}
