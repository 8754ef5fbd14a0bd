namespace BilateralModels.Groups;

/// <summary>The column totals that are not negligible when the cells have their observed shares.</summary>
internal static class LikelyTotals
{
    /// <summary>Every set of totals whose probability is at least <paramref name="least"/>, with that probability.</summary>
    public static IEnumerable<(Trinomial Totals, double Probability)> Around(Trinomial observed, double least)
    {
        int n = observed.Size;
        int unequal = observed.None + observed.One;
        CellPoint shares = observed.Shares;
        CellPoint pooled = new(shares.None + shares.One, 0, shares.Both);

        // The law of one column is binomial, and so is that of a second given the first. Each falls away from its mode.
        foreach ((int both, _) in Outward(observed.Both, n, least, count => new Trinomial(n - count, 0, count).LogProbability(pooled)))
        {
            int rest = n - both;
            int mode = unequal == 0 ? 0 : (int)Math.Min(rest, (rest + 1L) * observed.One / unequal);
            foreach ((int one, double chance) in Outward(mode, rest, least, count =>
                new Trinomial(rest - count, count, both).LogProbability(shares)))
            {
                yield return (new(rest - one, one, both), chance);
            }
        }
    }

    private static IEnumerable<(int Count, double Probability)> Outward(int mode, int most, double least, Func<int, double> logProbability)
    {
        for (int step = -1; step <= 1; step += 2)
        {
            for (int count = step < 0 ? mode : mode + 1; count >= 0 && count <= most; count += step)
            {
                double probability = Math.Exp(logProbability(count));
                if (probability < least)
                {
                    break;
                }

                yield return (count, probability);
            }
        }
    }
}
