using OxyPlot.Axes;

namespace BilateralModels.Plots;

/// <summary>A log axis with a few round ticks, whether it spans a few percent or many powers of ten.</summary>
internal sealed class RoundLogAxis : LogarithmicAxis
{
    private const int FewestTicks = 4, MostPowers = 7;

    private static readonly double[][] Leads = [[1], [1, 3], [1, 2, 5], [1, 1.5, 2, 3, 5, 7]];
    private static readonly int[] StepUnits = [20, 10, 5, 2, 1];

    public override void GetTickValues(
        out IList<double> majorLabelValues, out IList<double> majorTickValues, out IList<double> minorTickValues)
    {
        double low = ClipMinimum;
        double high = ClipMaximum;
        double decades = Math.Log10(high) - Math.Log10(low);
        double unit = Math.Pow(10, Math.Floor(Math.Log10(high - low)) - 1);
        int stride = Math.Max(1, (int)Math.Ceiling(decades / MostPowers));
        IEnumerable<double> Powers(double[] leads) => Enumerable.Range((int)Math.Floor(Math.Log10(low)), (int)decades + 2)
            .Where(power => power % stride == 0).SelectMany(power => leads.Select(lead => lead * Math.Pow(10, power)));
        IEnumerable<double> Steps(int units) =>
            Enumerable.Range(0, 100 / units + 2).Select(i => (Math.Floor(low / unit / units) + i) * units * unit);

        // From the sparsest set to the densest, the first that has enough to read the scale by.
        double[][] sets =
            [.. Leads.Select(Powers).Concat(StepUnits.Select(Steps))
                .Select(set => set.Where(x => x >= low && x <= high).ToArray())];
        majorLabelValues = majorTickValues = Array.Find(sets, set => set.Length >= FewestTicks) ?? sets[^1];
        minorTickValues = [];
    }
}
