using BilateralModels.Gee;

namespace BilateralModels.Simulation;

/// <summary>How far a run has come.</summary>
/// <param name="Completed">The replicates that are done.</param>
/// <param name="Total">The replicates that were asked for.</param>
public readonly record struct StudyProgress(long Completed, long Total)
{
    /// <summary>The share that is done, from 0 to 1.</summary>
    public double Fraction => (double)Completed / Total;
}

/// <summary>
/// A true model, a design and a hypothesis, to simulate or to plan. It is immutable and safe to share between threads: vary it with a
/// <c>with</c> expression.
/// </summary>
public abstract record Study
{
    private const long MostReplicates = 1L << 53;

    private protected Study(IBilateralModel model) => FittedModel = model ?? throw new ArgumentNullException(nameof(model));

    /// <summary>The model that the data are analysed under. The default is the one that they are drawn from.</summary>
    public IBilateralModel FittedModel { get; init => field = value ?? throw new ArgumentNullException(nameof(FittedModel)); }

    /// <summary>The significance level of the tests. The default is 0.05.</summary>
    /// <exception cref="ArgumentOutOfRangeException">It is not between 0 and 1.</exception>
    public double Alpha { get; init => field = Chance(value, nameof(Alpha), 0.05); } = 0.05;

    /// <summary>The confidence level of the intervals. The default is 0.95.</summary>
    /// <exception cref="ArgumentOutOfRangeException">It is not between 0 and 1.</exception>
    public double Level { get; init => field = Chance(value, nameof(Level), 0.95); } = 0.95;

    /// <summary>
    /// The share of subjects who are seen in one organ only. The default is 0. A group has that share of its subjects, rounded; in a
    /// regression each subject has that chance, and is then seen on either side with equal chance.
    /// </summary>
    /// <exception cref="ArgumentOutOfRangeException">It is below 0, or not below 1.</exception>
    public double LoneShare
    {
        get;
        init => field = value is >= 0 and < 1 ? value
            : throw new ArgumentOutOfRangeException(nameof(LoneShare), value, "LoneShare is a share of subjects, from 0 to below 1.");
    }

    /// <summary>
    /// The covariance of the GEE Wald test, or null to leave that test out. The default is the sandwich in a regression, and null for
    /// groups, where GEE would take most of the time.
    /// </summary>
    public CovarianceKind? GeeCovariance
    {
        get;
        init => field = value is null || Enum.IsDefined(value.Value) ? value
            : throw new ArgumentOutOfRangeException(nameof(GeeCovariance), value, "Use a member of CovarianceKind, or null.");
    }

    /// <summary>The most threads to use. The default is one for each processor. No result depends on the number.</summary>
    /// <exception cref="ArgumentOutOfRangeException">It is below 1.</exception>
    public int MaxThreads { get; init => field = ChunkRunner.RequireThreads(value); } = Environment.ProcessorCount;

    /// <summary>Draws and analyses replicates. Each depends on the seed and its own number alone.</summary>
    /// <param name="replicates">How many.</param>
    /// <param name="seed">The seed.</param>
    /// <param name="first">The number of the first, to run a range apart and join it with <see cref="StudyResult.Merge"/>.</param>
    /// <param name="progress">Hears at most about 1,000 times how far the run has come, from the calling thread.</param>
    /// <param name="cancellationToken">Stops the run.</param>
    /// <exception cref="ArgumentOutOfRangeException">There are no replicates, or their numbers are not from 0 to 2^53.</exception>
    /// <exception cref="ModelException">The analysis does not apply, or random covariates lead outside the valid region.</exception>
    /// <exception cref="OperationCanceledException">The run was stopped.</exception>
    public StudyResult Run(
        long replicates,
        long seed,
        long first = 0,
        IProgress<StudyProgress>? progress = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(replicates);
        ArgumentOutOfRangeException.ThrowIfNegative(first);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(first, MostReplicates);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(replicates, MostReplicates - first);
        StudyRunner runner = Prepare(cancellationToken);
        StudyTotals totals = runner.Run(first, replicates, seed, MaxThreads, progress, cancellationToken);
        if (totals.Test(TestKind.Score)[(int)TestCount.Computed] == 0)
        {
            // If even the expected data cannot be fitted the fault is in the study, not in chance, and this throws it.
            Plan(cancellationToken);
        }

        return new(runner.Layout, seed, [(first, replicates)], totals);
    }

    /// <summary>The large-sample power and sample size of the study's tests.</summary>
    /// <exception cref="ModelException">The analysis does not apply, or the covariates lead outside the valid region.</exception>
    public abstract StudyPlan Plan();

    /// <inheritdoc cref="Plan()"/>
    /// <param name="cancellationToken">Stops the planning, which can take seconds with many coefficients or groups.</param>
    /// <exception cref="OperationCanceledException">The planning was stopped.</exception>
    public StudyPlan Plan(CancellationToken cancellationToken) => MakePlan(cancellationToken);

    internal static double Chance(double value, string name, double example) => value is > 0 and < 1 ? value
        : throw new ArgumentOutOfRangeException(name, value, Invariant($"{name} lies between 0 and 1, such as {example}."));

    internal abstract StudyPlan MakePlan(CancellationToken cancellationToken);

    internal abstract StudyRunner Prepare(CancellationToken cancellationToken);

    /// <summary>The GEE Wald statistic, NaN where it is unavailable, or null if the equations are not solved.</summary>
    internal double? GeeStatistic(GeeRegression gee, Data.BilateralData data, Hypothesis hypothesis, CancellationToken cancellationToken)
    {
        try
        {
            GeeFit fit = gee.Fit(data, null, cancellationToken);
            if (!fit.Convergence.Converged)
            {
                return null;
            }

            // The fit's own Test would word its warnings, which no replicate needs.
            FittedModel model = (GeeCovariance == fit.CovarianceKind ? fit : fit.WithCovariance(GeeCovariance!.Value)).Model;
            TestResult test = model.Wald(model.Restrict(hypothesis));

            // Replicates are judged as χ², so an F becomes the χ² with its p-value.
            return test is { IsAvailable: true, DenominatorDegreesOfFreedom: not null, PValue: > 0 and < 1 }
                ? Tails.Critical(value => Tails.ChiSquare(value, test.DegreesOfFreedom), test.PValue, test.DegreesOfFreedom)
                : test.Statistic;
        }
        catch (BilateralException)
        {
            return null;
        }
    }

    private protected IEnumerable<(string, string)> CommonSettings(IBilateralModel model)
    {
        yield return ("Model", model.Name);
        if (!FittedModel.Equals(model))
        {
            yield return ("Fitted model", FittedModel.Name);
        }

        if (LoneShare > 0)
        {
            yield return ("Share with one organ", Invariant($"{LoneShare}"));
        }

        if (GeeCovariance is { } kind)
        {
            yield return ("GEE covariance", kind.ToString());
        }
    }
}
