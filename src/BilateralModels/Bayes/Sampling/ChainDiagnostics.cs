namespace BilateralModels.Bayes;

/// <summary>The diagnostics of Vehtari and others (2021). Each is NaN if the draws are too few or all equal.</summary>
/// <param name="RHat">The larger of the rank-normalised split R̂ of the draws, and that of their distances from the median.</param>
/// <param name="Bulk">The effective size of the rank-normalised draws.</param>
/// <param name="Tail">The lesser effective size of the 5% and 95% points.</param>
internal sealed record ChainDiagnostics(double RHat, double Bulk, double Tail)
{
    // That paper's advice.
    public const double MostRHat = 1.01, LeastSize = 400;

    public bool IsPoor => !(RHat <= MostRHat && Bulk >= LeastSize && Tail >= LeastSize);

    /// <summary>Judges equally long chains that lie one after another.</summary>
    public static ChainDiagnostics Of(double[] draws, int chains, Quantiles quantiles)
    {
        double median = quantiles.Interpolated(1, 2);
        double[] scores = NormalScores(Halves(draws, chains));
        double[] folded = NormalScores(Halves(Array.ConvertAll(draws, draw => Math.Abs(draw - median)), chains));
        double Below(double cut) => EffectiveSize(Array.ConvertAll(draws, draw => draw <= cut ? 1.0 : 0), chains);
        return new(
            Math.Max(new Moments(scores, 2 * chains).RHat, new Moments(folded, 2 * chains).RHat),
            new Moments(scores, 2 * chains).EffectiveSize(),
            Math.Min(Below(quantiles.Interpolated(1, 20)), Below(quantiles.Interpolated(19, 20))));
    }

    /// <summary>The number of independent draws that would give as precise a mean.</summary>
    public static double EffectiveSize(double[] draws, int chains) => new Moments(Halves(draws, chains), 2 * chains).EffectiveSize();

    /// <summary>Each chain as two, without the middle draw of an odd number.</summary>
    private static double[] Halves(double[] draws, int chains)
    {
        int length = draws.Length / chains;
        int half = draws.Length / chains / 2;
        return Arrays.Make(2 * chains * half, i => draws[i / (2 * half) * length + i % (2 * half) + i / half % 2 * (length % 2)]);
    }

    /// <summary>The normal scores of the ranks. Ties, which refused moves make, share their mean rank.</summary>
    private static double[] NormalScores(double[] values)
    {
        int[] order = Arrays.Make(values.Length, i => i);
        var scores = new double[values.Length];
        Array.Sort(values, order);
        for (int first = 0, end = 0; first < values.Length; first = end)
        {
            while (end < values.Length && values[end].Equals(values[first]))
            {
                end++;
            }

            double score = -Tails.NormalCritical(((first + 1 + end) / 2.0 - 0.375) / (values.Length + 0.25));
            for (int i = first; i < end; i++)
            {
                scores[order[i]] = score;
            }
        }

        return scores;
    }

    /// <summary>The variances within and over some chains.</summary>
    private sealed class Moments
    {
        private readonly Matrix centred;
        private readonly double within, pooled;

        public Moments(double[] draws, int chains)
        {
            centred = Matrix.Of(draws.Length / chains, [.. draws]);
            double[] means = Arrays.Make(chains, c => centred.Row(c).ToArray().Average());
            for (int i = 0; i < draws.Length; i++)
            {
                centred.Values[i] -= means[i / Length];
            }

            double mean = means.Average();
            within = Autocovariance(0) * Length / (Length - 1);
            pooled = Autocovariance(0) + means.Sum(own => (own - mean) * (own - mean)) / (chains - 1);
        }

        public double RHat => Math.Sqrt(pooled / within);

        private int Length => centred.Columns;

        /// <summary>Sums the autocorrelations in pairs while those stay positive, and never lets a pair rise (Geyer 1992).</summary>
        public double EffectiveSize()
        {
            if (Length < 3 || !(pooled > 0))
            {
                return double.NaN;
            }

            double Correlation(int lag) => lag == 0 ? 1 : 1 - (within - Autocovariance(lag)) / pooled;
            double sum = 0;
            double last = double.PositiveInfinity;
            int total = centred.Values.Length;
            for (int lag = 0; ; lag += 2)
            {
                double even = Correlation(lag);
                double pair = even + Correlation(lag + 1);
                if (lag >= Length - 5 || !(pair > 0))
                {
                    double time = 2 * sum - 1 + (pair >= 0 ? even : Math.Max(even, 0));
                    return total / Math.Max(lag == 0 ? 2 : time, 1 / Math.Log10(total));
                }

                last = Math.Min(last, pair);
                sum += last;
            }
        }

        private double Autocovariance(int lag)
        {
            double sum = 0;
            for (int c = 0; c < centred.Rows; c++)
            {
                sum += Vectors.Dot(centred.Row(c)[lag..], centred.Row(c));
            }

            return sum / centred.Values.Length;
        }
    }
}
