namespace BilateralModels.Data;

/// <summary>Gathers the design-based covariance of a total from its subjects' weighted parts. Those not added count as 0.</summary>
/// <remarks>A part has the given size, and any map takes it to the coordinates of the covariance.</remarks>
internal sealed class SurveyTotals(SurveyDesign design, int size, Matrix? map = null)
{
    private readonly Matrix products = new(size, size), strata = new(design.Sizes.Length, size);
    private readonly double[]?[] clusters = new double[design.ClusterStrata.Length][];
    private double subjects;

    /// <summary>The highest rank that the covariance of scores can have, since they add up to 0.</summary>
    public int MostRank => (int)Math.Min(design.DegreesOfFreedom, clusters.Count(total => total is not null) + subjects - 1);

    /// <summary>Adds the sum of the parts of some like subjects. The row is any of theirs in the table.</summary>
    public void Add(int row, ReadOnlySpan<double> sum, double count)
    {
        if (design.ClusterOf(row) is not { } cluster)
        {
            AddClusters(design.StratumOf(row), sum, count, products, strata);
            subjects += count;
            return;
        }

        Vectors.AddScaled(clusters[cluster] ??= new double[size], 1, sum);
    }

    /// <summary>Σ over strata of n/(n − 1) times the squares of the clusters' totals about their mean.</summary>
    public Matrix Covariance()
    {
        Matrix covariance = products.Copy();
        Matrix sums = strata.Copy();
        foreach (int cluster in Arrays.Where(clusters.Length, cluster => clusters[cluster] is not null))
        {
            AddClusters(design.ClusterStrata[cluster], clusters[cluster], 1, covariance, sums);
        }

        foreach (int h in Arrays.Where(sums.Rows, h => design.Sizes[h] > 1))
        {
            covariance.AddOuter(-1 / (design.Sizes[h] - 1), sums.Row(h));
        }

        return map?.Sandwich(covariance) ?? covariance;
    }

    private void AddClusters(int stratum, ReadOnlySpan<double> sum, double count, Matrix squares, Matrix sums)
    {
        squares.AddOuter(design.Sizes[stratum] / (design.Sizes[stratum] - 1) / count, sum);
        Vectors.AddScaled(sums.Row(stratum), 1, sum);
    }
}
