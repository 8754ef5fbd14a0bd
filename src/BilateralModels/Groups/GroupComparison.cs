namespace BilateralModels.Groups;

/// <summary>One of a family of comparisons between two groups.</summary>
public sealed record GroupComparison
{
    private readonly Interval interval;

    private GroupComparison(string first, string second, Interval interval, double pValue, double adjusted)
    {
        First = first;
        Second = second;
        this.interval = interval;
        PValue = pValue;
        AdjustedPValue = adjusted;
    }

    /// <summary>The first group.</summary>
    public string First { get; }

    /// <summary>The group that it is compared with.</summary>
    public string Second { get; }

    /// <summary>The difference, ratio or odds ratio.</summary>
    public double Estimate => interval.Estimate;

    /// <summary>Its lower limit, which is not adjusted.</summary>
    public double Lower => interval.Lower;

    /// <summary>Its upper limit, which is not adjusted.</summary>
    public double Upper => interval.Upper;

    /// <summary>The two-sided p-value for equal rates. NaN where the test is unavailable, which <see cref="Note"/> explains.</summary>
    public double PValue { get; }

    /// <summary>The p-value after adjustment. A test that is unavailable still counts in the family.</summary>
    public double AdjustedPValue { get; }

    /// <summary>A caution about this comparison, or null.</summary>
    public string? Note => interval.Note;

    /// <summary>The comparison in one line.</summary>
    public override string ToString() =>
        $"{interval.Name} = {(Cell)Estimate} ({(Cell)Lower} to {(Cell)Upper}), p = {Cell.P(PValue)}, adjusted {Cell.P(AdjustedPValue)}";

    internal static ResultList<GroupComparison> Family(
        GroupFit fit, (int First, int Second)[] pairs, Adjustment adjustment, EffectScale scale, IntervalMethod method, double level)
    {
        Require.Defined(adjustment);
        Effect[] effects = [.. pairs.Select(pair => fit.Effects.Between(pair.First, pair.Second, scale))];
        EffectTest[] tests = [.. effects.Select(effect => effect.Test(null, Alternative.TwoSided, method))];
        double[] adjusted = Adjust([.. tests.Select(test => test.PValue)], adjustment);
        GroupComparison[] rows = [.. pairs.Select((pair, i) => new GroupComparison(
            fit.Rates[pair.First].Name, fit.Rates[pair.Second].Name, effects[i].Interval(method, level), tests[i].PValue, adjusted[i]))];
        bool plain = adjustment == Adjustment.None;
        return new(rows, () => new Report(fit.Title)
            .Table(
                Invariant($"{EffectTest.Describe(method)} comparisons, with unadjusted {100 * level:0.###}% limits"),
                ["", "Estimate", "Lower", "Upper", "p", .. plain ? Array.Empty<string>() : [$"{adjustment} p"]],
                rows.Select(Cell[] (row) =>
                [
                    row.interval.Name, row.Estimate, row.Lower, row.Upper, Cell.P(row.PValue),
                    .. plain ? Array.Empty<Cell>() : [Cell.P(row.AdjustedPValue)],
                ]))
            .Warn(fit.Cautions)
            .Warn(tests.SelectMany(test => test.Cautions)));
    }

    private static double[] Adjust(double[] raw, Adjustment adjustment)
    {
        double[] adjusted = [.. raw];
        double highest = 0;
        foreach ((int rank, int i) in Enumerable.Range(0, raw.Length).Where(i => !double.IsNaN(raw[i])).OrderBy(i => raw[i]).Index())
        {
            int factor = adjustment switch { Adjustment.Holm => raw.Length - rank, Adjustment.Bonferroni => raw.Length, _ => 1 };
            highest = Math.Max(highest, Math.Min(1, factor * raw[i]));
            adjusted[i] = highest;
        }

        return adjusted;
    }
}
