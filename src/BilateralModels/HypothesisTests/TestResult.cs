namespace BilateralModels.HypothesisTests;

/// <summary>A statistic that is referred to the χ² distribution, or to F where its covariance rests on few units.</summary>
public sealed record TestResult
{
    internal TestResult(string name, double statistic, int degreesOfFreedom, Caution? remark = null)
    {
        Name = name;
        Statistic = statistic;
        DegreesOfFreedom = degreesOfFreedom;
        Remark = remark;
    }

    /// <summary>The name of the test.</summary>
    public string Name { get; internal init; }

    /// <summary>The statistic, or NaN when <see cref="IsAvailable"/> is false.</summary>
    public double Statistic { get; }

    /// <summary>Its degrees of freedom.</summary>
    public int DegreesOfFreedom { get; }

    /// <summary>For an F statistic, the degrees of freedom of its denominator, rounded down. Null for χ².</summary>
    public int? DenominatorDegreesOfFreedom => (int?)ExactDenominatorDegreesOfFreedom;

    /// <summary>The same without rounding, from which the p-value comes.</summary>
    public double? ExactDenominatorDegreesOfFreedom { get; internal init; }

    /// <summary>The upper tail, which keeps its digits however small it is. NaN when <see cref="IsAvailable"/> is false.</summary>
    /// <remarks>An exact test has its exact p-value here.</remarks>
    public double PValue => ExactPValue
        ?? (ExactDenominatorDegreesOfFreedom is { } d ? Tails.F(Statistic, DegreesOfFreedom, d)
            : Tails.ChiSquare(Statistic, DegreesOfFreedom));

    /// <summary>False when the test has no meaning for these data. <see cref="Note"/> then says why.</summary>
    public bool IsAvailable => !double.IsNaN(Statistic);

    /// <summary>A caution about this result, or null.</summary>
    public string? Note => Remark?.Message;

    /// <summary>The warnings of the fit that it came from.</summary>
    public IReadOnlyList<string> Warnings => Inherited.Messages;

    internal Caution? Remark { get; init; }

    internal CautionList Inherited { get; init; } = CautionList.None;

    internal double? ExactPValue { get; init; }

    internal Cell Degrees =>
        ExactDenominatorDegreesOfFreedom is { } d ? Cell.Figure(Invariant($"{DegreesOfFreedom} and {d:0.#}")) : DegreesOfFreedom;

    /// <summary>The test as a report, for Markdown, HTML, CSV or JSON.</summary>
    public Report ToReport() => AddTo(new Report(Name), "Test", [this]).Warn(Inherited);

    /// <summary>The test in one line, with any note and warnings.</summary>
    public override string ToString() => Inherited.After(
        IsAvailable
            ? Invariant(
                $"{Name}: {(DenominatorDegreesOfFreedom is null ? "" : "F = ")}{(Cell)Statistic} on {Degrees} df, p = {Cell.P(PValue)}")
            : $"{Name}: unavailable",
        Remark);

    internal static TestResult Unavailable(string name, int degreesOfFreedom, Caution why) => new(name, double.NaN, degreesOfFreedom, why);

    internal static Report AddTo(Report report, string caption, IReadOnlyList<TestResult> tests) => report
        .Table(
            caption,
            ["", Heading(tests), "df", "p"],
            tests.Select(Cell[] (test) => [test.Name, test.Statistic, test.Degrees, Cell.P(test.PValue)]))
        .Warn(tests.Select(test => test.Remark));

    private static string Heading(IReadOnlyList<TestResult> tests) =>
        tests.All(test => test.DenominatorDegreesOfFreedom is null) ? "Chi-square"
        : tests.All(test => test.DenominatorDegreesOfFreedom is not null || !test.IsAvailable) ? "F" : "Chi-square, or F on two df";
}
