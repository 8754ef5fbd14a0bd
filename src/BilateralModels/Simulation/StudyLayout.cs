namespace BilateralModels.Simulation;

/// <summary>Everything about a study that its result must remember, to print itself and to refuse a merge with another study's.</summary>
/// <param name="Title">The kind of study.</param>
/// <param name="Settings">Whatever else decides the numbers, at full precision.</param>
/// <param name="Alpha">The significance level.</param>
/// <param name="Level">The confidence level.</param>
/// <param name="DegreesOfFreedom">Those of every test.</param>
/// <param name="NullIsTrue">Whether a rejection is a type I error.</param>
/// <param name="Tests">The tests that are run.</param>
/// <param name="Parameters">The parameters that have a true value.</param>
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
