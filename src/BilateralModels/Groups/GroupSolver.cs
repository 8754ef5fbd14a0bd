namespace BilateralModels.Groups;

/// <summary>Fits a model to one table of groups after another, and holds the last fit. Each thread that fits needs its own.</summary>
internal abstract class GroupSolver(int groups, int dependences)
{
    public double[] Rates { get; } = new double[groups];

    /// <summary>Each dependence with its standard error, which is infinite where the data do not determine it.</summary>
    public (double Estimate, double Error)[] Dependence { get; } = new (double, double)[dependences];

    public double LogLikelihood { get; protected set; }

    /// <summary>What <see cref="Convergence"/> says, without allocating.</summary>
    public (bool Converged, bool OnBoundary, int Iterations) Ending { get; protected set; }

    public abstract Convergence Convergence { get; }

    /// <summary>The one choice of solver: the closed forms where the model has them, and otherwise the regression's maximiser.</summary>
    public static GroupSolver For(IBilateralModel model, DependenceScope scope, int groups) =>
        ClassicModels.Workspace(model, scope, groups) ?? (GroupSolver)new RegressionSolver(model, scope, groups);

    public abstract void Fit(ReadOnlySpan<Tally> groups, CancellationToken cancellation = default);

    public abstract HomogeneityStatistics TestHomogeneity(ReadOnlySpan<Tally> groups, CancellationToken cancellation = default);

    /// <summary>The fit with equal rates, and what it calls for in warnings.</summary>
    public abstract (double Rate, double[] Dependence, Caution?[] Cautions) UnderNull(Tally[] groups, CancellationToken cancellation);

    /// <summary>The variance of a weighted sum of different groups' rates.</summary>
    public abstract double Variance(params ReadOnlySpan<(int Group, double Weight)> terms);

    public virtual double RateVariance(int group) => Variance((group, 1));

    public abstract CellPoint Law(int group, in Tally counts);

    /// <summary>The likelihood-ratio test of each value of one dependence.</summary>
    public abstract InvertedTest Profile(Tally[] groups, int index, Parameter parameter, CancellationToken cancellation);

    /// <summary>Whether other estimates fit as well.</summary>
    public abstract bool IsTied(Tally[] groups);
}
