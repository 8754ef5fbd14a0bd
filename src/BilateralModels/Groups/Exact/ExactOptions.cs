namespace BilateralModels.Groups;

/// <summary>The choices, beyond the model and the method, that an exact test offers.</summary>
public sealed record ExactOptions
{
    /// <summary>What orders the tables. The default is the score statistic.</summary>
    public ExactStatistic Statistic { get; init => field = Require.Defined(value, nameof(Statistic)); }

    /// <summary>The ε of <see cref="ExactMethod.BergerBoos"/>, between 0 and 1. The default is 0.001.</summary>
    public double Epsilon { get; init => field = Require.Probability(value, nameof(Epsilon)); } = 0.001;

    /// <summary>
    /// The most work that a test may need, in steps of a few nanoseconds each. A test that is estimated to need more is refused
    /// before it starts. The default, 1e11, allows runs of some minutes.
    /// </summary>
    public double MaxWork
    {
        get;
        init => field = value > 0 ? value : throw new ArgumentOutOfRangeException(nameof(MaxWork), value, "MaxWork must be above 0.");
    } = 1e11;

    internal void RequireWork(double work, string remedy)
    {
        if (!double.IsFinite(work))
        {
            throw new ModelException($"The groups are too large for this exact computation, which would not fit in memory. {remedy}.");
        }

        if (work > MaxWork)
        {
            throw new ModelException(
                Invariant($"The groups are too large for this exact computation: it needs an estimated {work:0.0e0} steps or more, ")
                + Invariant($"and the limit is {MaxWork:0.0e0}. {remedy}, or raise ExactOptions.MaxWork."));
        }
    }
}
