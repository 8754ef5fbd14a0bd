namespace BilateralModels.HypothesisTests;

/// <summary>Checks on arguments.</summary>
internal static class Require
{
    public static T Defined<T>(T value, [CallerArgumentExpression(nameof(value))] string? name = null)
        where T : struct, Enum =>
        Enum.IsDefined(value)
            ? value
            : throw new ArgumentOutOfRangeException(name, value, $"Use one of {string.Join(", ", Enum.GetNames<T>())}.");

    public static double Probability(double value, string name) =>
        value is > 0 and < 1 ? value : throw new ArgumentOutOfRangeException(name, value, $"{name} must lie between 0 and 1.");

    public static IReadOnlyList<string> Terms(IReadOnlyList<string> terms)
    {
        ArgumentNullException.ThrowIfNull(terms);
        return terms.Count == 0 ? throw new ArgumentException("Name at least one term to test.", nameof(terms))
            : terms.Contains(null) ? throw new ArgumentNullException(nameof(terms), "No term can be null.")
            : terms;
    }

    /// <summary>A copy of a list that must hold one finite number for each group.</summary>
    public static double[] OneEach(IReadOnlyList<double> values, int groups, [CallerArgumentExpression(nameof(values))] string? name = null)
    {
        ArgumentNullException.ThrowIfNull(values, name);
        return values.Count != groups
            ? throw new ArgumentException(
                Invariant($"There are {groups} groups but {values.Count} {name}. Give one for each group, in order."), name)
            : values.All(double.IsFinite) ? [.. values] : throw new ArgumentException($"The {name} must all be finite numbers.", name);
    }
}
