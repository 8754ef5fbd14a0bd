namespace BilateralModels.Bayes;

/// <summary>What the warm-up has learnt about one peak.</summary>
/// <param name="Shape">The posterior's place and shape there.</param>
/// <param name="LogMass">The log of its mass, on a scale that all peaks share.</param>
/// <param name="Step">The length of a leapfrog step there, in standard deviations.</param>
internal sealed record PeakApproximation(Ellipsoid Shape, double LogMass, double Step = 0.5);

/// <summary>The proposal distribution, with a t distribution for each peak. Its errors cost time and not accuracy.</summary>
internal sealed class Mixture
{
    // A peak whose mass was underrated must still be proposed.
    private const double LeastShare = 0.03;

    private readonly double[] weights;

    public Mixture(PeakApproximation[] peaks)
    {
        double total = LogSum([.. peaks.Select(peak => peak.LogMass)]);
        Peaks = peaks;
        Shares = Array.ConvertAll(peaks, peak => Math.Exp(peak.LogMass - total));
        weights = Array.ConvertAll(Shares, share => (share + LeastShare) / (1 + peaks.Length * LeastShare));
    }

    public PeakApproximation[] Peaks { get; }

    /// <summary>Each peak's estimated share of the posterior.</summary>
    public double[] Shares { get; }

    /// <summary>The log of a sum, from the logs of its terms.</summary>
    public static double LogSum(ReadOnlySpan<double> logs)
    {
        double most = double.NegativeInfinity;
        double sum = 0;
        foreach (double log in logs)
        {
            most = Math.Max(most, log);
        }

        foreach (double log in logs)
        {
            sum += Math.Exp(log - most);
        }

        return double.IsFinite(most) ? most + Math.Log(sum) : most;
    }

    /// <summary>The log of the density at a point. Each peak's share of that density is left in <paramref name="shares"/>.</summary>
    public double LogDensity(ReadOnlySpan<double> point, Span<double> shares)
    {
        for (int k = 0; k < Peaks.Length; k++)
        {
            shares[k] = Math.Log(weights[k]) + Peaks[k].Shape.LogDensity(point);
        }

        double total = LogSum(shares);
        foreach (ref double claim in shares)
        {
            claim = Math.Exp(claim - total);
        }

        return total;
    }

    /// <summary>A peak's share of the density at a point.</summary>
    public double Responsibility(int peak, ReadOnlySpan<double> point)
    {
        Span<double> shares = stackalloc double[Peaks.Length];
        LogDensity(point, shares);
        return shares[peak];
    }

    /// <summary>One of the peaks, each with the chance of its responsibility for a point.</summary>
    public int DrawPeak(SeededRandom random, ReadOnlySpan<double> point)
    {
        Span<double> shares = stackalloc double[Peaks.Length];
        LogDensity(point, shares);
        return Choose(shares, random);
    }

    public void Draw(SeededRandom random, Span<double> point) => Peaks[Choose(weights, random)].Shape.Draw(random, point);

    private static int Choose(ReadOnlySpan<double> chances, SeededRandom random)
    {
        int index = 0;
        for (double left = random.NextDouble(); index < chances.Length - 1 && left >= chances[index]; index++)
        {
            left -= chances[index];
        }

        return index;
    }
}
