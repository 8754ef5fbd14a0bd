namespace BilateralModels.Simulation;

/// <summary>Everything about a study that its result must remember, to print itself and to refuse a merge with another study's.</summary>
/// <remarks>
/// The title is the kind of study, and the settings are whatever else decides the numbers, at full precision. Every test has the same
/// degrees of freedom, and under a true null a rejection is a type I error. The parameters are those that have a true value.
/// </remarks>
internal sealed record StudyLayout(
    string Title,
    (string Name, string Value)[] Settings,
    double Alpha,
    double Level,
    int DegreesOfFreedom,
    bool NullIsTrue,
    TestKind[] Tests,
    (string Name, double Truth)[] Parameters)
{
    public double Critical { get; } = Tails.ChiSquareCritical(Alpha, DegreesOfFreedom);

    public double Multiplier { get; } = Tails.Multiplier(Level);

    public static string Join<T>(IEnumerable<T> values) => string.Join(", ", values.Select(value => Invariant($"{value}")));

    /// <summary>A report that opens with the settings.</summary>
    public Report Describe(string title) =>
        Settings.Aggregate(new Report(title), (report, setting) => report.Fact(setting.Name, setting.Value));

    /// <summary>The first thing in which two studies differ, or null.</summary>
    public string? Difference(StudyLayout other) => Entries().Zip(other.Entries())
        .Where(pair => pair.First != pair.Second)
        .Select(pair => $"{pair.First.Name} is {pair.First.Value} in one, and {pair.Second.Name} is {pair.Second.Value} in another")
        .FirstOrDefault();

    private (string Name, string Value)[] Entries() =>
    [
        ("Study", Title), .. Settings, ("Alpha", Invariant($"{Alpha}")), ("Level", Invariant($"{Level}")), ("Tests", Join(Tests)),
        ("Degrees of freedom", Invariant($"{DegreesOfFreedom}")),
        ("Truth", Join(Parameters.Select(parameter => Invariant($"{parameter.Name} = {parameter.Truth}")))),
    ];
}
