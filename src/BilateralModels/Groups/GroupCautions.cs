namespace BilateralModels.Groups;

/// <summary>The cautions that several results share.</summary>
internal static class GroupCautions
{
    public static readonly Caution Alphabetical = Caution.Of("alphabetical-order",
        "The groups are in alphabetical order, which may not be the order of their meaning. Give the scores by name, as in "
        + "TestTrend([(\"low\", 1), (\"high\", 2)]), or the order with table.WithLevels.");

    private const int FewSubjects = 30;

    public static IEnumerable<Caution?> Of(GroupFit fit, bool tied) =>
    [
        .. fit.Table.Cautions,
        .. FitCautions.Of(fit.Convergence, [], fit.Dependence, tied),
        Caution.About("rate-at-limit", Names(fit.Table, i => fit.Rates[i].Estimate is 0 or 1), names =>
            $"The rate of {names} is estimated as 0 or 1, with no usable standard error. Use IntervalMethod.Profile to compare it."),
        Caution.About("nearest-valid-rate",
            Names(fit.Table, i => fit.Rates[i].Estimate is > 0 and < 1 && GroupCells.IsUniform(fit.Table.Tallies[i])), names =>
            $"There are no events, or only events, in {names}, but the other groups' dependence allows no rate of 0 or 1. "
            + "So the estimate is the nearest valid rate, with no usable standard error. OddsRatioModel has no such limit."),
        Caution.About("all-discordant", Names(fit.Table, i => fit.SeemsCertain(i) && !GroupCells.IsUniform(fit.Table.Tallies[i])), names =>
            $"Every subject in {names} has exactly one organ affected, which leaves its rate no usable standard error. "
            + "Use IntervalMethod.Profile to compare it."),
        Small(fit.Table),
        fit.GoodnessOfFit is not { Deviance.PValue: < 0.01 } ? null
            : Caution.Of("poor-fit", $"The {fit.Model.Name} model fits this table badly (deviance p < 0.01), which can mislead its tests. "
                + "Compare others with RankModels.", ("p", fit.GoodnessOfFit.Deviance.PValue)),
    ];

    public static Caution? Small(GroupTable table) => Caution.About("small-groups",
        Names(table, i => table.Tallies[i].Subjects < FewSubjects), names =>
        $"Fewer than {FewSubjects} subjects in {names}: chi-square p-values can be unreliable. "
        + $"Check with {(table.Total.Lone > 0 ? "TestMonteCarlo" : "TestExact")}, under Donner's, Rosner's or Dallal's model.");

    public static Caution CellsAdded(int groups) =>
        Caution.Of("cells-added", Invariant($"A column of the table is empty, so the score test adds 1/{2 * groups} to every cell, and ")
            + "can have little power. Prefer the likelihood-ratio test, or the conditional exact test.", ("added", 0.5 / groups));

    private static IEnumerable<string> Names(GroupTable table, Func<int, bool> applies) =>
        table.Groups.Where((_, i) => applies(i)).Select(group => group.Name);
}
