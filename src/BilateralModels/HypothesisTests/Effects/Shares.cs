using BilateralModels.Data;
using BilateralModels.Numerics;

namespace BilateralModels.HypothesisTests;

/// <summary>
/// The share affected among some members of a sample, with no model. Its limits are those of Korn and Graubard (1998): exact binomial
/// limits at the number of independent responses that would be as precise.
/// </summary>
internal static class Shares
{
    /// <param name="name">What the share is of.</param>
    /// <param name="sample">The sample.</param>
    /// <param name="members">The members, in order.</param>
    /// <param name="level">The confidence level.</param>
    public static Interval Of(string name, Sample sample, int[] members, double level)
    {
        Tails.Multiplier(level);
        Units all = new(sample, members), subjects = Units.Of(sample, members, sample.Subject);
        double weight = all.Weight, share = all.Where(m => sample.Affected[m]).Weight / weight;
        double variance = sample.VarianceOfTotal(members, m => ((sample.Affected[m] ? 1 : 0) - share) / weight);

        // With no variation to measure, each subject counts once, as if its responses always agreed.
        bool measured = variance > 0 && subjects.Count > 1 && share is > 0 and < 1;
        double effective = measured ? Math.Min(all.Count, share * (1 - share) / variance) : subjects.Count;
        (double lower, double upper) = Tails.BinomialLimits(share * effective, effective, level);
        return new(name, share, measured ? Math.Sqrt(variance) : double.NaN, lower, upper, level, IntervalMethod.Score) { IsExact = true };
    }
}
