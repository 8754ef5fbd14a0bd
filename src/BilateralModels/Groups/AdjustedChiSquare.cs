namespace BilateralModels.Groups;

/// <summary>Donner's (1989) adjusted χ² test of equal rates, which needs no likelihood.</summary>
public sealed class AdjustedChiSquare : Result
{
    private readonly TestResult test;

    internal AdjustedChiSquare(GroupTable table)
    {
        Tally total = table.Total;
        int size = table.Groups.Count;
        if (total.Lone > 0)
        {
            throw Refusal($"needs both organs of every subject, but the table has {Messages.Count(total.Lone, "lone organ")}");
        }

        double rate = total.Affected / total.Organs;
        double spread = 0;
        double between = 0;
        double within = total.One / 2 / total.Pairs;
        foreach (Tally group in table.Tallies)
        {
            spread += Math.Pow(group.Affected - group.Organs * rate, 2) / group.Organs;
            between += (group.None * group.One + 4 * group.None * group.Both + group.One * group.Both) / group.Organs;
        }

        if (between == 0)
        {
            throw Refusal("needs subjects that differ within a group. Here none do, so the intraclass correlation is "
                + (within > 0 && total.Pairs > size ? "-1" : "undefined"));
        }

        between /= total.Pairs - size;
        Correlation = (between - within) / (between + within);
        test = new("Adjusted chi-square", spread / (rate * (1 - rate)) / (1 + Correlation), size - 1);
        Cautions = new(() => [.. table.Cautions, GroupCautions.Small(table)]);
    }

    /// <summary>Pearson's statistic on organs, over 1 + <see cref="Correlation"/>.</summary>
    public double Statistic => test.Statistic;

    /// <summary>One fewer than the number of groups.</summary>
    public int DegreesOfFreedom => test.DegreesOfFreedom;

    /// <summary>The upper tail of χ².</summary>
    public double PValue => test.PValue;

    /// <summary>The analysis-of-variance intraclass correlation, pooled within groups.</summary>
    public double Correlation { get; }

    /// <summary>Cautions about the table.</summary>
    public IReadOnlyList<string> Warnings => Cautions.Messages;

    internal CautionList Cautions { get; }

    /// <inheritdoc/>
    public override Report ToReport() => TestResult.AddTo(new Report("Donner's adjusted chi-square"), "Test of equal rates", [test])
        .Fact("Intraclass correlation", Correlation)
        .Warn(Cautions);

    private static ModelException Refusal(string why) =>
        new($"The adjusted chi-square {why}. Use Fit(new DonnerModel()).TestHomogeneity().");
}
