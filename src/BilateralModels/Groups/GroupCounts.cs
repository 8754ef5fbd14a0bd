namespace BilateralModels.Groups;

/// <summary>One group's subjects, by how many of their two organs are affected. <see cref="GroupTable"/> checks the counts.</summary>
/// <param name="Name">The group's name.</param>
/// <param name="None">Subjects with neither organ affected.</param>
/// <param name="One">Subjects with exactly one of two organs affected.</param>
/// <param name="Both">Subjects with both affected.</param>
public sealed record GroupCounts(string Name, int None, int One, int Both)
{
    /// <summary>Subjects seen in one organ only, which is unaffected. The default is 0.</summary>
    public int LoneUnaffected { get; init; }

    /// <summary>Subjects seen in one organ only, which is affected. The default is 0.</summary>
    public int LoneAffected { get; init; }

    internal Tally Tally => new(None, One, Both, LoneUnaffected, LoneAffected);

    internal static GroupCounts Of(string name, in Tally counts)
    {
        int Whole(double count) =>
            double.IsInteger(count) && count <= GroupTable.MaxSubjects ? (int)count : throw new BilateralDataException(
                Invariant($"Group '{name}' has a count of {count}, but a table holds whole numbers up to 1e9. ")
                + "Check the weights, or use a regression.");
        return new(name, Whole(counts.None), Whole(counts.One), Whole(counts.Both))
        {
            LoneUnaffected = Whole(counts.LoneUnaffected),
            LoneAffected = Whole(counts.LoneAffected),
        };
    }
}
