using System.Collections.Concurrent;

namespace BilateralModels.Numerics;

/// <summary>The nodes and weights that give the mean of a smooth function of a standard normal variable.</summary>
internal sealed record GaussHermite(double[] Nodes, double[] Weights)
{
    private static readonly ConcurrentDictionary<int, GaussHermite> Known = [];

    /// <summary>The log of each weight over the normal density at its node, with that density's constant left out.</summary>
    public double[] LogSpacings { get; } = [.. Nodes.Zip(Weights, (node, weight) => Math.Log(weight) + node * node / 2)];

    public static GaussHermite Of(int count) => Known.GetOrAdd(count, Make);

    // The nodes are the eigenvalues of the polynomials' recurrence (Golub and Welsch 1969).
    private static GaussHermite Make(int count)
    {
        var recurrence = new Matrix(count, count);
        for (int k = 1; k < count; k++)
        {
            recurrence[k, k - 1] = Math.Sqrt(k);
            recurrence[k - 1, k] = Math.Sqrt(k);
        }

        double[] roots = [.. Eigen.Of(recurrence).Values.Order()];
        double[] nodes = [.. roots.Select((root, k) => (root - roots[count - 1 - k]) / 2)];
        return new(nodes, Array.ConvertAll(nodes, node => 1 / SumOfSquares(node, count)));
    }

    // Unlike the eigenvectors, this keeps the digits of a tiny weight.
    private static double SumOfSquares(double x, int count)
    {
        double before = 0;
        double polynomial = 1;
        double sum = 1;
        for (int k = 1; k < count; k++)
        {
            double next = (x * polynomial - Math.Sqrt(k - 1) * before) / Math.Sqrt(k);
            before = polynomial;
            polynomial = next;
            sum += polynomial * polynomial;
        }

        return sum;
    }
}
