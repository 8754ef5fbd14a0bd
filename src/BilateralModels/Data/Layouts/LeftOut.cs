namespace BilateralModels.Data;

/// <summary>How many organs or members were left out for a missing value, by the column that lacked it.</summary>
internal sealed class LeftOut((string Column, double Count)[] reasons)
{
    public static LeftOut None { get; } = new([]);

    public double Total => reasons.Length == 0 ? 0 : reasons.Sum(reason => reason.Count);

    public LeftOut Add(string column, double count) => count > 0 ? new([.. reasons, (column, count)]) : this;

    /// <summary>One sentence, such as "3 organs were left out: 3 with no value for 'iop'.", or none.</summary>
    public Caution[] Describe(string noun) => reasons.Length == 0 ? [] :
    [
        Caution.Of("missing-values", $"{Messages.Count(Total, noun)} {(Total == 1 ? "was" : "were")} left out: "
            + string.Join(", ", reasons.Select(reason => Invariant($"{reason.Count:0.##} with no value for '{reason.Column}'"))) + ".",
            ("count", Total))
            .Naming(reasons.Select(reason => reason.Column)),
    ];
}
