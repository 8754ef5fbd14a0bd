namespace BilateralModels.Groups;

/// <summary>A table of groups in each of two or more strata, such as the centres of a trial.</summary>
public sealed class StratifiedTable : Result
{
    /// <summary>Makes a table from its strata. Groups are matched across strata by name.</summary>
    /// <exception cref="BilateralDataException">There are fewer than two strata, or a name is blank or repeated.</exception>
    public StratifiedTable(IEnumerable<(string Name, GroupTable Table)> strata)
    {
        ArgumentNullException.ThrowIfNull(strata);
        Strata = [.. strata];
        if (Strata.Any(stratum => string.IsNullOrWhiteSpace(stratum.Name) || stratum.Table is null))
        {
            throw new BilateralDataException("A stratum has no name or no table. Give every stratum both.");
        }

        if (Strata.CountBy(stratum => stratum.Name).FirstOrDefault(name => name.Value > 1).Key is { } repeated)
        {
            throw new BilateralDataException($"Two strata are named {Messages.Quote(repeated)}. Rename one, or add their counts together.");
        }

        if (Strata.Count < 2)
        {
            throw new BilateralDataException(
                $"A stratified table needs at least two strata that each have two groups, but there are {Strata.Count}. "
                + "Use a GroupTable for one.");
        }

        Cautions = new(() => Strata.SelectMany(stratum => stratum.Table.Cautions));
    }

    /// <summary>The strata, in order.</summary>
    public IReadOnlyList<(string Name, GroupTable Table)> Strata { get; }

    /// <summary>What was left out when the table was made from data. Results repeat these.</summary>
    public IReadOnlyList<string> Warnings => Cautions.Messages;

    internal CautionList Cautions { get; private init; }

    /// <summary>
    /// Counts the subjects by stratum and group, both in sorted order. A stratum with one group is left out, with a warning.
    /// </summary>
    /// <param name="data">The subjects.</param>
    /// <param name="stratum">The column of strata.</param>
    /// <param name="group">The column of groups.</param>
    /// <exception cref="BilateralDataException">
    /// A column is absent or differs between a subject's organs, or too few strata remain.
    /// </exception>
    public static StratifiedTable From(BilateralData data, string stratum, string group)
    {
        Arguments.NotNull(data, stratum, group);
        Tally[][] tallies = data.TallyBy(stratum, group, out string[] strata, out string[] groups, out Caution[] notes);
        var usable = strata
            .Select((name, s) => (Name: name,
                Groups: groups.Select((level, i) => GroupCounts.Of(level, tallies[s][i])).Where(row => row.Tally.Subjects > 0)))
            .ToLookup(entry => entry.Groups.Count() > 1);
        return new(usable[true].Select(entry => (entry.Name, new GroupTable(entry.Groups))))
        {
            Cautions = CautionList.Of([.. notes, LeftOut(usable[false].Select(entry => entry.Name), "only one group")]),
        };
    }

    /// <summary>Fits an effect that all strata share, with a baseline rate and a dependence for each.</summary>
    /// <param name="model">Any model, your own included.</param>
    /// <param name="first">The first group.</param>
    /// <param name="second">The group that it is compared with. Any further groups keep rates of their own.</param>
    /// <param name="scale">The scale on which the effect is common. The default is the difference.</param>
    /// <exception cref="ArgumentException">A group is in no stratum, or both are the same.</exception>
    /// <exception cref="ModelException">No stratum says anything of the effect.</exception>
    public StratifiedFit Fit(IBilateralModel model, string first, string second, EffectScale scale = EffectScale.Difference) =>
        Fit(model, first, second, scale, default);

    /// <summary>The same fit, which a token can stop.</summary>
    public StratifiedFit Fit(IBilateralModel model, string first, string second, EffectScale scale, CancellationToken cancellationToken)
    {
        ArgumentNullException.ThrowIfNull(model);
        foreach ((string name, string argument) in new[] { (first, nameof(first)), (second, nameof(second)) })
        {
            ArgumentNullException.ThrowIfNull(name, argument);
            Strata.FirstOrDefault(stratum => stratum.Table.Find(name) >= 0, Strata[0]).Table.IndexOf(name, argument);
        }

        return new(this, model, first, second, Require.Defined(scale), cancellationToken);
    }

    /// <summary>The counts in each stratum.</summary>
    public override Report ToReport() =>
        Strata.Aggregate(new Report("Groups by stratum"), (report, stratum) => stratum.Table.AddTo(report, stratum.Name)).Warn(Cautions);

    internal static Caution? LeftOut(IEnumerable<string> strata, string why) =>
        Caution.About("strata-left-out", strata, names => $"Strata left out for having {why}: {names}.");
}
