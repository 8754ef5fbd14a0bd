namespace BilateralModels.Groups;

/// <summary>A planned test of equal rates in small groups, whose size and power are found by listing every table.</summary>
public sealed record ExactDesign
{
    /// <summary>Describes the design.</summary>
    /// <param name="model">Donner's, Rosner's or Dallal's model.</param>
    /// <param name="subjects">The number of subjects in each of two or more groups, all seen in both organs.</param>
    /// <exception cref="ModelException">The model is another one.</exception>
    /// <exception cref="ArgumentException">There are fewer than two groups, or one is empty.</exception>
    public ExactDesign(IBilateralModel model, IReadOnlyList<int> subjects)
    {
        ArgumentNullException.ThrowIfNull(subjects);
        ClassicModels.ForExactTest(model);
        if (subjects.Count < 2 || subjects.Any(size => size < 1) || subjects.Sum(size => (double)size) > GroupTable.MaxSubjects)
        {
            throw new ArgumentException(
                "A design needs two or more groups, each of 1 subject or more, and at most 1e9 in all.", nameof(subjects));
        }

        Model = model;
        Subjects = [.. subjects];
    }

    /// <summary>The model.</summary>
    public IBilateralModel Model { get; }

    /// <summary>The number of subjects in each group.</summary>
    public IReadOnlyList<int> Subjects { get; }

    /// <summary>The exact method, or null, the default, for the asymptotic χ² test. An unavailable Wald test does not reject.</summary>
    public ExactMethod? Method { get; init => field = value is { } method ? Require.Defined(method, nameof(Method)) : null; }

    /// <summary>The test rejects when its p-value is at most this. The default is 0.05.</summary>
    public double Alpha { get; init => field = Require.Probability(value, nameof(Alpha)); } = 0.05;

    /// <summary>The statistic, the Berger–Boos ε and the limit on work.</summary>
    public ExactOptions Options { get; init => field = value ?? throw new ArgumentNullException(nameof(Options)); } = new();

    /// <summary>Finds the tables that the test rejects, which give its exact size and its power.</summary>
    /// <inheritdoc cref="RejectionRegion.Power" path="/param[@name='progress' or @name='cancellationToken']"/>
    /// <exception cref="ModelException">The design needs more work than <see cref="ExactOptions.MaxWork"/>, or too much memory.</exception>
    /// <exception cref="OperationCanceledException">The run was cancelled.</exception>
    public RejectionRegion Evaluate(IProgress<double>? progress = null, CancellationToken cancellationToken = default) =>
        new(this, new ProgressRange(progress, cancellationToken));
}
