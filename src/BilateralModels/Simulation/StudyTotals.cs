namespace BilateralModels.Simulation;

/// <summary>What happened to a replicate's fit. The order is that of the stored format.</summary>
internal enum FitCount
{
    Failed,
    OnBoundary,
    Separated,
    CellsAdded,
    Iterations,
}

/// <summary>A test's counts. The order is that of the stored format.</summary>
internal enum TestCount
{
    Computed,
    Rejected,
    Unavailable,
}

/// <summary>A parameter's sums, where an error is the estimate less the truth. The order is that of the stored format.</summary>
internal enum ParameterSum
{
    Estimates,
    Error,
    ErrorSquared,
    ErrorFourth,
    StandardErrors,
    StandardError,
    StandardErrorSquared,
    Intervals,
    Covered,
    Width,
    WidthSquared,
}

/// <summary>The sums over some replicates, in one array so that they add, copy and save alike. Counts are exact up to 2^53.</summary>
internal sealed class StudyTotals(StudyLayout layout)
{
    public const int FitSize = 5, TestSize = 3, ParameterSize = 11;

    private const int FirstParameter = FitSize + TestSize * ((int)TestKind.Gee + 1);

    private readonly double[] sums = new double[FirstParameter + ParameterSize * layout.Parameters.Length];
    private readonly double[] truth = Array.ConvertAll(layout.Parameters, parameter => parameter.Truth);
    private readonly double critical = layout.Critical, multiplier = layout.Multiplier;

    /// <summary>The lowest-numbered replicate that failed, and why.</summary>
    public (long Replicate, string Reason)? FirstFailure { get; set; }

    public Span<double> Fits => sums.AsSpan(0, FitSize);

    public ref double this[FitCount count] => ref sums[(int)count];

    public Span<double> Test(TestKind kind) => sums.AsSpan(FitSize + TestSize * (int)kind, TestSize);

    public Span<double> Parameter(int index) => sums.AsSpan(FirstParameter + ParameterSize * index, ParameterSize);

    public void Clear()
    {
        Array.Clear(sums);
        FirstFailure = null;
    }

    /// <summary>Adds the totals of later replicates.</summary>
    public void Add(StudyTotals later)
    {
        for (int i = 0; i < sums.Length; i++)
        {
            sums[i] += later.sums[i];
        }

        FirstFailure ??= later.FirstFailure;
    }

    public void AddFailure(long replicate, string reason)
    {
        this[FitCount.Failed]++;
        FirstFailure ??= (replicate, reason);
    }

    /// <summary>Counts how a fit ended, and says whether its results can be used.</summary>
    public bool AddFit(long replicate, Convergence convergence)
    {
        if (!convergence.Converged)
        {
            AddFailure(replicate, $"{convergence}.");
            return false;
        }

        this[FitCount.OnBoundary] += convergence.OnBoundary ? 1 : 0;
        this[FitCount.Separated] += convergence.Separated.Count > 0 ? 1 : 0;
        this[FitCount.Iterations] += convergence.Iterations;
        return true;
    }

    /// <summary>Counts a statistic, which is NaN where the test is unavailable.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddTest(TestKind kind, double statistic)
    {
        Span<double> counts = Test(kind);
        counts[(int)(double.IsNaN(statistic) ? TestCount.Unavailable : TestCount.Computed)]++;
        counts[(int)TestCount.Rejected] += Flag(statistic > critical);
    }

    /// <summary>Adds an estimate with the papers' Wald interval: on the natural scale, and cut to the parameter's range.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddWald(int index, double estimate, double standardError, ParameterScale scale)
    {
        if (AddEstimate(index, estimate, standardError))
        {
            double reach = multiplier * standardError;
            AddInterval(index, double.MaxNative(scale.Lower, estimate - reach), double.MinNative(scale.Upper, estimate + reach));
        }
    }

    /// <summary>Adds a parameter that the data determine, with its Wald interval unless another is given.</summary>
    public void AddParameter(int index, Parameter parameter, Interval? interval = null)
    {
        if (interval is null)
        {
            AddWald(index, parameter.Estimate, parameter.StandardError, parameter.Scale);
            return;
        }

        AddEstimate(index, parameter.Estimate, parameter.StandardError);
        AddInterval(index, interval.Lower, interval.Upper);
    }

    // Through an integer, so that an outcome of chance costs no mispredicted branch.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Flag(bool flag) => Unsafe.BitCast<bool, byte>(flag);

    // Says whether there is a standard error to make a Wald interval from.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool AddEstimate(int index, double estimate, double standardError)
    {
        if (!double.IsFinite(estimate + standardError))
        {
            return false;
        }

        Span<double> sum = Parameter(index);
        double error = estimate - truth[index];
        double square = error * error;
        sum[(int)ParameterSum.Estimates]++;
        sum[(int)ParameterSum.Error] += error;
        sum[(int)ParameterSum.ErrorSquared] += square;
        sum[(int)ParameterSum.ErrorFourth] += square * square;
        if (standardError == 0)
        {
            return false;
        }

        sum[(int)ParameterSum.StandardErrors]++;
        sum[(int)ParameterSum.StandardError] += standardError;
        sum[(int)ParameterSum.StandardErrorSquared] += standardError * standardError;
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddInterval(int index, double lower, double upper)
    {
        Span<double> sum = Parameter(index);
        double width = upper - lower;
        if (width >= 0)
        {
            sum[(int)ParameterSum.Intervals]++;
            sum[(int)ParameterSum.Covered] += Flag(lower <= truth[index] & truth[index] <= upper);
            sum[(int)ParameterSum.Width] += width;
            sum[(int)ParameterSum.WidthSquared] += width * width;
        }
    }
}
