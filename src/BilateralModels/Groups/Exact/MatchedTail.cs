namespace BilateralModels.Groups;

/// <summary>
/// The conditional tail of a statistic that is a sum over groups. For each split of the totals between two halves of the table,
/// the halves are listed apart and matched by sorting. Whatever is sure to be extreme is added in one term, and nothing is left
/// out or subtracted, so small tails keep their digits.
/// </summary>
internal sealed class MatchedTail(ClassicModel model, ExactStatistic kind, int[] sizes, int cut, CancellationToken cancellation)
    : IConditionalTail
{
    private readonly Half first = new(sizes[..cut], cancellation);
    private readonly Half second = new(sizes[cut..], cancellation);
    private AdditiveStatistic statistic;
    private Trinomial totals;
    private double scale;

    public int Prepare(Trinomial totals)
    {
        this.totals = totals;
        statistic = TableStatistic.Additive(model, kind, totals.Tally, sizes.Length);
        scale = Math.Exp(-totals.LogProbability(totals.Shares));
        first.Prepare(totals, statistic);
        second.Prepare(totals, statistic);
        (int low, int high) = totals.NoneRange(first.Law.Size);
        return high - low + 1;
    }

    public double Piece(int piece, double threshold)
    {
        cancellation.ThrowIfCancellationRequested();
        int size = first.Law.Size;
        int none = totals.NoneRange(size).First + piece;
        (int low, int high) = totals.OneRange(size, none);
        double tail = 0;
        for (int one = low; one <= high; one++)
        {
            Trinomial a = new(none, one, size - none - one);
            Trinomial b = totals - a;
            double leastA = statistic.Term(a.None, a.One, a.Both, cut);
            double leastB = statistic.Term(b.None, b.One, b.Both, sizes.Length - cut);
            if (leastA + leastB >= threshold)
            {
                tail += first.Law[a] * second.Law[b];
            }
            else if (sizes.Length > 2)
            {
                first.List(a, threshold - leastB);
                second.List(b, threshold - leastA);
                tail += first.Beyond * second.Law[b] + first.Listed * second.Beyond
                    + (first.Count < second.Count ? first.Match(second, threshold) : second.Match(first, threshold));
            }
        }

        return tail * scale;
    }

    private sealed class Half(int[] sizes, CancellationToken cancellation)
    {
        private readonly PartLaw[] groups = [.. sizes[..^1].Select(size => new PartLaw(size))];
        private readonly PartLaw[] rests = [.. sizes.Select((_, i) => new PartLaw(sizes[i..].Sum()))];
        private readonly List<double> values = [];
        private readonly List<double> weights = [];
        private AdditiveStatistic statistic;
        private double limit;

        public PartLaw Law => rests[0];

        public int Count => values.Count;

        /// <summary>The weight of the outcomes that are extreme whatever the other half holds.</summary>
        public double Beyond { get; private set; }

        /// <summary>The weight of the others, which are listed.</summary>
        public double Listed { get; private set; }

        public void Prepare(Trinomial totals, AdditiveStatistic terms)
        {
            statistic = terms;
            Array.ForEach(groups, law => law.Prepare(totals));
            Array.ForEach(rests, law => law.Prepare(totals));
        }

        public void List(Trinomial totals, double beyond)
        {
            values.Clear();
            weights.Clear();
            limit = beyond;
            Beyond = 0;
            Listed = 0;
            if (groups.Length == 0)
            {
                Add(statistic.Term(totals.None, totals.One, totals.Both), Law[totals]);
            }
            else
            {
                List(0, totals, 0, 1);
            }
        }

        /// <summary>The weight of the pairs of listed outcomes whose values reach the threshold together.</summary>
        public double Match(Half other, double threshold)
        {
            Span<double> keys = CollectionsMarshal.AsSpan(values);
            Span<double> tails = CollectionsMarshal.AsSpan(weights);
            keys.Sort(tails);
            for (int i = tails.Length - 2; i >= 0; i--)
            {
                tails[i] += tails[i + 1];
            }

            double sum = 0;
            for (int i = 0; i < other.Count && keys.Length > 0; i++)
            {
                double needed = threshold - other.values[i];
                sum += keys[^1] >= needed ? other.weights[i] * tails[FirstAtLeast(keys, needed)] : 0;
            }

            return sum;
        }

        private static int FirstAtLeast(ReadOnlySpan<double> keys, double value)
        {
            int start = 0;
            for (int length = keys.Length; length > 1; length -= length / 2)
            {
                start += -(keys[start + length / 2 - 1] < value ? 1 : 0) & (length / 2);
            }

            return start;
        }

        private void List(int group, Trinomial left, double value, double weight)
        {
            cancellation.ThrowIfCancellationRequested();
            PartLaw law = groups[group];
            PartLaw restLaw = rests[group + 1];
            int size = law.Size;
            int after = groups.Length - group;
            double beyond = 0;
            (int firstNone, int lastNone) = left.NoneRange(size);
            for (int none = firstNone; none <= lastNone; none++)
            {
                (int firstOne, int lastOne) = left.OneRange(size, none);
                for (int one = firstOne; one <= lastOne; one++)
                {
                    Trinomial row = new(none, one, size - none - one);
                    Trinomial rest = left - row;
                    double sum = value + statistic.Term(none, one, row.Both);
                    double own = weight * law[row];
                    double least = sum + statistic.Term(rest.None, rest.One, rest.Both, after);
                    if (least >= limit)
                    {
                        beyond += own * restLaw[rest];
                    }
                    else if (after == 1)
                    {
                        Add(least, own * restLaw[rest]);
                    }
                    else
                    {
                        List(group + 1, rest, sum, own);
                    }
                }
            }

            Beyond += beyond;
        }

        private void Add(double value, double weight)
        {
            values.Add(value);
            weights.Add(weight);
            Listed += weight;
        }
    }
}
