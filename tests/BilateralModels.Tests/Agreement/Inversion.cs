using BilateralModels.HypothesisTests;

namespace BilateralModels.Tests.Agreement;

/// <summary>Holds an interval to the test that it inverts.</summary>
internal static class Inversion
{
    // A statistic can jump where the restricted maximum changes peak or meets an edge. So a limit is a value where p passes 1 − level
    // within this share of the value, which for a continuous statistic is where it equals 1 − level.
    private const double Step = 1e-5;

    // Ten times the change in p that the precision of two fits allows.
    private const double Slack = 1e-5;

    public static TestResult Inverted(this TestSet tests, IntervalMethod method) =>
        method switch { IntervalMethod.Wald => tests.Wald, IntervalMethod.Profile => tests.LikelihoodRatio, _ => tests.Score };

    /// <summary>Checks both limits, and some other values.</summary>
    /// <param name="findings">Takes the disagreements.</param>
    /// <param name="interval">The interval.</param>
    /// <param name="range">The open range of the values that valid parameters can have, none of which may be refused.</param>
    /// <param name="values">The null value, and others that might lie in a second piece of the accepted set.</param>
    /// <param name="test">The p-value of a value, by the interval's own method.</param>
    public static void Inverts(
        this Findings findings, Interval interval, (double Lower, double Upper) range, double[] values, Func<double, double> test)
    {
        // A few dozen subjects cannot settle anything to four digits.
        if (!findings.Require($"{interval.Method}, no width", !Findings.Close(interval.Lower, interval.Upper), Describe(interval)))
        {
            return;
        }

        findings.Require($"{interval.Method}, limits in order", interval.Lower < interval.Upper, Describe(interval));
        double alpha = 1 - interval.Level;
        foreach ((double limit, int side) in new[] { (interval.Lower, -1), (interval.Upper, 1) })
        {
            double step = side * Step * Math.Max(Math.Abs(limit), range.Lower == 0 ? 0 : 0.1);
            if (limit - Math.Abs(step) > range.Lower && limit + Math.Abs(step) < range.Upper)
            {
                double inside = test(limit - step);
                double outside = test(limit + step);
                findings.Require(
                    $"{interval.Method}, p at a limit",
                    inside >= alpha - Slack && outside <= alpha + Slack,
                    $"{Describe(interval)}, but across {limit:G6} p goes from {inside:G5} to {outside:G5}");
            }
        }

        foreach (double value in values)
        {
            findings.Covers(interval, value, test(value));
        }
    }

    /// <summary>A value is outside the limits exactly when it is rejected, unless a note says that they span a gap.</summary>
    public static void Covers(this Findings findings, Interval interval, double value, double p)
    {
        double alpha = 1 - interval.Level;
        bool inside = interval.Lower <= value && value <= interval.Upper;
        string detail = $"{Describe(interval)}, but {value:G6} has p = {p:G5}";
        if (double.IsNaN(p))
        {
            findings.Require($"{interval.Method}, limits without a test", interval.Note is not null, detail);
        }
        else if (inside)
        {
            bool explained = Wording.SaysLimitsSpanAGap([interval.Note]);
            findings.Require($"{interval.Method}, a rejected value is inside", p >= alpha - Slack || explained, detail);
        }
        else
        {
            findings.Require($"{interval.Method}, an accepted value is outside", p <= alpha + Slack, detail);
        }
    }

    private static string Describe(Interval interval) =>
        $"{interval.Name} is {interval.Lower:G6} to {interval.Upper:G6} at {interval.Level}";
}
