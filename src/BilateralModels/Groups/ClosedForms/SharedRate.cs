namespace BilateralModels.Groups;

/// <summary>
/// Fits one rate to groups that each have their own dependence. The log-likelihood is concave in the rate and the chances
/// that both organs respond, and given the rate each of those solves a quadratic. With one group this is the saturated fit.
/// </summary>
internal static class SharedRate
{
    public static double Fit(ReadOnlySpan<Tally> groups)
    {
        Tally total = GroupCells.Total(groups);
        double observed = total.Affected / total.Organs;
        if (GroupCells.IsUniform(total))
        {
            return total.Affected == 0 ? 0 : 1;
        }

        if (total.Pairs == 0 || (groups.Length == 1 && total.Lone == 0))
        {
            return observed;
        }

        // The slope can jump at one half, so each side is searched apart, the upper one with the outcomes exchanged.
        return Slope(groups, 0.5, mirror: false).First < 0 ? Climb(groups, observed, mirror: false)
            : Slope(groups, 0.5, mirror: true).First < 0 ? 1 - Climb(groups, 1 - observed, mirror: true)
            : 0.5;
    }

    /// <summary>The group's most likely cells at a given rate. Without pairs they are those of independent organs.</summary>
    public static CellPoint Cells(in Tally counts, double rate)
    {
        if (rate > 0.5)
        {
            (double both, double one, double none) = Cells(Mirror(counts), 1 - rate);
            return new(none, one, both);
        }

        double joint = counts.Pairs > 0 ? Joint(counts, rate) : rate * rate;
        return new(1 - 2 * rate + joint, 2 * (rate - joint), joint);
    }

    private static Tally Mirror(in Tally t) => new(t.Both, t.One, t.None, t.LoneAffected, t.LoneUnaffected);

    // The larger root of m·e² − b·e − c = 0, for a rate of at most one half.
    private static double Joint(in Tally counts, double rate)
    {
        if (counts.One == 0)
        {
            return rate;
        }

        double m = counts.Pairs;
        double b = rate * (m + counts.One + 2 * counts.Both) - counts.One - counts.Both;
        double c = counts.Both * rate * (1 - 2 * rate);
        double root = Math.Sqrt(b * b + 4 * m * c);
        return b >= 0 ? (b + root) / (2 * m) : 2 * c / (root - b);
    }

    private static double Climb(ReadOnlySpan<Tally> groups, double start, bool mirror)
    {
        var equation = new RateEquation(groups, mirror);
        return Math.Min(0.5, Roots.Find(ref equation, 0, 0.5, start is > 0 and < 0.5 ? start : 0.4));
    }

    private static (double First, double Second) Slope(ReadOnlySpan<Tally> groups, double rate, bool mirror)
    {
        double first = 0;
        double second = 0;
        double affected = 0;
        double unaffected = 0;
        foreach (ref readonly Tally group in groups)
        {
            Tally counts = mirror ? Mirror(group) : group;
            affected += counts.LoneAffected;
            unaffected += counts.LoneUnaffected;
            if (counts.One == 0)
            {
                affected += counts.Both;
                unaffected += counts.None;
                continue;
            }

            double joint = Joint(counts, rate);
            double none = 1 - 2 * rate + joint;
            double half = rate - joint;
            double a = GroupCells.Over(counts.None, none);
            double b = counts.One / half;
            double wa = GroupCells.Over(a, none);
            double wb = b / half;
            double wc = GroupCells.Over(counts.Both, joint * joint);
            first += b - 2 * a;
            second -= joint > 0 ? (wa * wb + (4 * wa + wb) * wc) / (wa + wb + wc) : 4 * wa + wb;
        }

        double q = 1 - rate;
        return (first + affected / rate - unaffected / q, second - affected / (rate * rate) - unaffected / (q * q));
    }

    private readonly ref struct RateEquation(ReadOnlySpan<Tally> groups, bool mirror) : IRootGuesser
    {
        private readonly ReadOnlySpan<Tally> groups = groups;

        public (double Value, double Next, bool Arrived) At(double x)
        {
            (double slope, double curvature) = Slope(groups, x, mirror);
            return (slope, x - slope / curvature, Math.Abs(slope / curvature) <= Tolerances.Rounding * x);
        }
    }
}
