using OxyPlot.Axes;

namespace BilateralModels.Plots;

/// <summary>A log axis with a few round ticks, whether it spans a few percent or many powers of ten.</summary>
internal sealed class RoundLogAxis : LogarithmicAxis
{
    public override void GetTickValues(
        out IList<double> majorLabelValues, out IList<double> majorTickValues, out IList<double> minorTickValues)
    {
        (double low, double high) = (ClipMinimum, ClipMaximum);
        double decades = Math.Log10(high) - Math.Log10(low);
        IEnumerable<double> ticks;
        if (decades < 0.7)
        {
            double unit = Math.Pow(10, Math.Floor(Math.Log10((high - low) / 5)));
            double step = unit * ((high - low) / unit) switch { < 7 => 1, < 14 => 2, < 35 => 5, _ => 10 };
            ticks = Enumerable.Range(0, 20).Select(i => (Math.Floor(low / step) + i) * step);
        }
        else
        {
            double[] leads = decades < 2.5 ? [1, 2, 5] : [1];
            int stride = (int)Math.Ceiling(decades / 7);
            ticks = Enumerable.Range((int)Math.Floor(Math.Log10(low)), (int)decades + 2).Where(power => power % stride == 0)
                .SelectMany(power => leads.Select(lead => lead * Math.Pow(10, power)));
        }

        majorLabelValues = majorTickValues = [.. ticks.Where(tick => tick >= low && tick <= high)];
        minorTickValues = [];
    }
}
