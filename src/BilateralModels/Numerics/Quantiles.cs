namespace BilateralModels.Numerics;

/// <summary>The quantiles of some values with positive weights.</summary>
internal sealed class Quantiles
{
    private readonly double[] sorted;
    private readonly double[] cumulative;

    public Quantiles(IEnumerable<double> values, IEnumerable<double>? weights)
    {
        sorted = [.. values];
        cumulative = weights is null ? new double[sorted.Length] : [.. weights];
        Array.Sort(sorted, cumulative);
        double total = 0;
        for (int i = 0; i < sorted.Length; i++)
        {
            total += weights is null ? 1 : cumulative[i];
            cumulative[i] = total;
        }
    }

    public double Least => sorted[0];

    public double Greatest => sorted[^1];

    /// <summary>Quantile k of so many, by R's default rule, as if each value were repeated by its weight.</summary>
    public double Interpolated(int k, int of)
    {
        double AtRank(double rank) => At(IndexOf(rank) is var found && found >= 0 ? found + 1 : ~found);
        double rank = (cumulative[^1] - 1) * k / of;
        double below = Math.Floor(rank);
        return k == of ? Greatest : AtRank(below) + (rank - below) * (AtRank(below + 1) - AtRank(below));
    }

    /// <summary>The least value with that share of the weight at or below it. The weights' scale does not matter.</summary>
    public double Observed(int k, int of) =>
        At(IndexOf(cumulative[^1] * k / of * (1 - Tolerances.Rounding)) is var found && found >= 0 ? found : ~found);

    private int IndexOf(double rank) => Array.BinarySearch(cumulative, rank);

    private double At(int index) => sorted[Math.Min(sorted.Length - 1, index)];
}
