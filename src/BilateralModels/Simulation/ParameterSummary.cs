namespace BilateralModels.Simulation;

/// <summary>An average over replicates.</summary>
/// <param name="Value">The average, or NaN if no replicate gave a value.</param>
/// <param name="MonteCarloError">Its standard error, or NaN if there are too few values.</param>
public readonly record struct MonteCarloValue(double Value, double MonteCarloError)
{
    /// <summary>The value and its error.</summary>
    public override string ToString() => $"{(Cell)Value} (Monte Carlo error {(Cell)MonteCarloError})";

    internal static MonteCarloValue Share(double hits, double count) =>
        new(hits / count, Math.Sqrt(hits / count * (1 - hits / count) / count));

    internal static MonteCarloValue Mean(double sum, double squares, double count) =>
        new(sum / count, Math.Sqrt(Math.Max(0, squares - sum * sum / count) / (count - 1) / count));
}

/// <summary>How well a study estimated one parameter.</summary>
public sealed record ParameterSummary
{
    internal ParameterSummary(string name, double truth, double[] sums)
    {
        double Sum(ParameterSum which) => sums[(int)which];
        Name = name;
        TrueValue = truth;
        Estimates = (long)Sum(ParameterSum.Estimates);
        Intervals = (long)Sum(ParameterSum.Intervals);
        Bias = MonteCarloValue.Mean(Sum(ParameterSum.Error), Sum(ParameterSum.ErrorSquared), Estimates);
        MeanSquaredError = MonteCarloValue.Mean(Sum(ParameterSum.ErrorSquared), Sum(ParameterSum.ErrorFourth), Estimates);
        AverageStandardError = MonteCarloValue.Mean(
            Sum(ParameterSum.StandardError), Sum(ParameterSum.StandardErrorSquared), Sum(ParameterSum.StandardErrors));
        Coverage = MonteCarloValue.Share(Sum(ParameterSum.Covered), Intervals);
        IntervalWidth = MonteCarloValue.Mean(Sum(ParameterSum.Width), Sum(ParameterSum.WidthSquared), Intervals);
    }

    /// <summary>The parameter's name.</summary>
    public string Name { get; }

    /// <summary>The value that the data were drawn with.</summary>
    public double TrueValue { get; }

    /// <summary>The replicates whose data determined a finite estimate. The bias and mean squared error are over these.</summary>
    public long Estimates { get; }

    /// <summary>
    /// The replicates that gave an interval. Coverage and width are over these. An estimate fixed by an edge has no Wald interval.
    /// </summary>
    public long Intervals { get; }

    /// <summary>The mean estimate less the true value.</summary>
    public MonteCarloValue Bias { get; }

    /// <summary>The mean squared distance from the true value.</summary>
    public MonteCarloValue MeanSquaredError { get; }

    /// <summary>The mean of the standard errors that are positive and finite.</summary>
    public MonteCarloValue AverageStandardError { get; }

    /// <summary>The share of intervals that hold the true value.</summary>
    public MonteCarloValue Coverage { get; }

    /// <summary>The mean width of the intervals, which is infinite if any is.</summary>
    public MonteCarloValue IntervalWidth { get; }
}
