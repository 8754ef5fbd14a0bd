namespace BilateralModels.HypothesisTests;

/// <summary>The share affected, or the mean of a measurement or count, at one value of a covariate, or in one bin of its values.</summary>
public sealed record ObservedRate
{
    private const int MostValues = 12, Bins = 10;

    private ObservedRate(string? subgroup, Interval rate, double count)
    {
        Subgroup = subgroup;
        Rate = rate;
        Count = count;
    }

    /// <summary>The level of the column that was counted by, or null.</summary>
    public string? Subgroup { get; }

    /// <summary>The covariate's value, or its mean in the bin. NaN for a factor, whose level is the name of <see cref="Rate"/>.</summary>
    public double Value { get; private init; }

    /// <summary>The least value in the bin.</summary>
    public double Least { get; private init; }

    /// <summary>The greatest value in the bin.</summary>
    public double Greatest { get; private init; }

    /// <summary>The share, with the limits of Korn and Graubard (1998), or the mean, with t limits. Both allow for the pairing.</summary>
    public Interval Rate { get; }

    /// <summary>The number of responses.</summary>
    public double Count { get; }

    internal static ResultList<ObservedRate> Along(Sample sample, Family family, string column, bool isFactor, string? by, double level)
    {
        Coding split = sample.Split(by);
        Coding? factor = isFactor ? sample.LevelsOf(column) : null;
        double[] values = factor is null
            ? Arrays.Gather(ColumnChecks.NumbersOf(sample.Table, column), sample.Rows)
            : Array.ConvertAll(factor.Codes, code => (double)code);
        ObservedRate Pooled(string? subgroup, int[] members)
        {
            Units bin = new(sample, members);
            double[] own = factor is null ? Arrays.Gather(values, members) : [double.NaN];
            double least = own.Min();
            double greatest = own.Max();
            string name = factor?.Labels[factor.Codes[members[0]]]
                ?? (least == greatest ? NumberText.Exact(least) : Invariant($"{least:G6} to {greatest:G6}"));
            return new(subgroup, family.IsChance ? Shares.Of(name, sample, members, level) : MeanOf(name, bin, family, level), bin.Count)
            {
                Value = least < greatest ? members.Sum(m => sample.WeightOf(m) * values[m]) / bin.Weight : least,
                Least = least,
                Greatest = greatest,
            };
        }

        IEnumerable<ObservedRate> Within(string subgroup, int g)
        {
            int[] members = Arrays.Where(sample.Count, m => split.Codes[m] == g);
            double[] own = Arrays.Gather(values, members);
            var quantiles = new Quantiles(own, members.Select(sample.CountOf));

            // Subgroups share the dots, so that the picture stays readable.
            int bins = Math.Max(3, Bins / split.Labels.Length);
            double[] tops = isFactor || own.Distinct().Take(MostValues + 1).Count() <= MostValues
                ? [.. own.Distinct().Order()]
                : [.. Enumerable.Range(1, bins).Select(k => quantiles.Observed(k, bins)).Distinct()];
            return members.GroupBy(m => Array.BinarySearch(tops, values[m]) is var found && found >= 0 ? found : ~found)
                .OrderBy(bin => bin.Key).Select(bin => Pooled(by is null ? null : subgroup, [.. bin]));
        }

        ObservedRate[] rows = [.. split.Labels.SelectMany(Within)];
        return new(rows, () => new Report($"Observed {family.Mean}s")
            .Table(
                Invariant($"{(family.IsChance ? "Shares affected" : "Means")}, with {100 * level:0.###}% limits"),
                [by ?? "", column, "N", family.IsChance ? "Rate" : "Mean", "Lower", "Upper"],
                rows.Select(
                    Cell[] (row) => [row.Subgroup ?? "all", row.Rate.Name, row.Count, row.Rate.Estimate, row.Rate.Lower, row.Rate.Upper]))
            .Warn(sample.LeftOutOf(split, by))
            .Warn(rows.Select(row => row.Rate.Remark))
            .Note(sample.EventNote, sample.Survey?.Footnote ?? ""));
    }

    private static Interval MeanOf(string name, Units bin, Family family, double level)
    {
        (Sample sample, int[] members) = bin;
        double mean = bin.Mean;
        double weight = bin.Weight;
        double degrees = Units.Of(sample, members, sample.Subject).Degrees;
        double error = degrees > 0 ? Math.Sqrt(sample.VarianceOfTotal(members, m => (sample.Values[m] - mean) / weight))
            : double.PositiveInfinity;
        Interval limits = Parameter.FromWorking(
            name, family.Range.ToWorking(mean), error / family.Range.Slope(mean), family.Range, 0, CautionList.None,
            new(Math.Max(1, degrees)))
            .Interval(level);
        return limits with
        {
            Remark = limits.Remark is null ? null
                : Caution.Of("mean-without-error", "A mean of one subject, or of equal values, has no limits."),
        };
    }
}
