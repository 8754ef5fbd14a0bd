namespace BilateralModels.Groups;

/// <summary>Two or more groups of subjects, counted by how many organs are affected.</summary>
/// <remarks>A table never changes, and is safe to share between threads, as are its results.</remarks>
public sealed class GroupTable : Result
{
    internal const double MaxSubjects = 1e9;

    private readonly Dictionary<string, int> positions = [];

    /// <summary>Makes a table from its groups, which keep their order.</summary>
    /// <exception cref="BilateralDataException">
    /// There are fewer than two groups or over 1e9 subjects, a name is blank or repeated, a count is negative, or a group is empty.
    /// </exception>
    public GroupTable(IEnumerable<GroupCounts> groups)
    {
        ArgumentNullException.ThrowIfNull(groups);
        Groups = [.. groups];
        Tallies = [.. Groups.Select(Admit)];
        if (Groups.Count < 2)
        {
            throw new BilateralDataException(
                "A comparison needs at least two groups, but the table has "
                + (Groups.Count == 0 ? "none" : $"only {Messages.Quote(Groups[0].Name)}")
                + ". Add a group, or estimate a single rate with BilateralRegression(\"1\").");
        }

        Total = Tallies.Aggregate((a, b) => a + b);
        if (Total.Subjects > MaxSubjects)
        {
            throw new BilateralDataException(
                Invariant($"A table holds at most 1e9 subjects, but this one has {Total.Subjects}. Check the counts."));
        }
    }

    /// <summary>The groups, in order.</summary>
    public IReadOnlyList<GroupCounts> Groups { get; }

    /// <summary>What was left out when the table was made from data. Results repeat these.</summary>
    public IReadOnlyList<string> Warnings => Cautions.Messages;

    internal CautionList Cautions { get; init; } = CautionList.None;

    /// <summary>Where the counts of an <see cref="ExampleTables">example</see> were published, and otherwise null.</summary>
    public string? Source { get; internal init; }

    /// <summary>Whether the groups are text that was sorted, so that their order may mean nothing.</summary>
    internal bool IsAlphabetical { get; private init; }

    /// <summary>Each group's rank, from 1, among its column's listed levels or the names of its enum, or null.</summary>
    internal double[]? DeclaredRanks { get; private init; }

    internal Tally[] Tallies { get; }

    internal Tally Total { get; }

    /// <summary>Counts the subjects in each level of a column. The groups are sorted, unless the levels were listed.</summary>
    /// <param name="data">The subjects.</param>
    /// <param name="group">The column. Subjects without a value are left out, with a warning.</param>
    /// <exception cref="BilateralDataException">The column is absent, has one level, or differs between a subject's organs.</exception>
    public static GroupTable From(BilateralData data, string group)
    {
        Arguments.NotNull(data, group);
        Tally[] tallies = data.TallyBy(group, out string[] levels, out Caution[] notes);
        Column column = data.Dataset.Layout.Source.Find(group);
        return new(levels.Select((name, i) => GroupCounts.Of(name, tallies[i])))
        {
            Cautions = CautionList.Of(notes),
            IsAlphabetical = column is { Numbers: null, ListedLevels: null } && levels.Any(level => double.IsNaN(NumberText.Parse(level))),
            DeclaredRanks = column.DeclaredOrder?.Intersect(levels).ToList() is { } order
                ? Array.ConvertAll(levels, level => order.IndexOf(level) + 1.0)
                : null,
        };
    }

    /// <summary>Estimates each group's rate, and the dependence, by maximum likelihood.</summary>
    /// <param name="model">Any model, your own included.</param>
    /// <param name="scope">Whether the groups share the dependence, as they do by default.</param>
    public GroupFit Fit(IBilateralModel model, DependenceScope scope = DependenceScope.Common) => Fit(model, scope, default);

    /// <summary>The same fit, which a token can stop.</summary>
    public GroupFit Fit(IBilateralModel model, DependenceScope scope, CancellationToken cancellationToken) =>
        GroupFit.Of(this, model ?? throw new ArgumentNullException(nameof(model)), Require.Defined(scope), cancellationToken);

    /// <summary>
    /// Fits each model with a common dependence, adds the fit with one for each group, and ranks them by AIC, best first.
    /// </summary>
    /// <param name="models">The models. The default is the five built-in ones.</param>
    public ResultList<RankedModel> RankModels(params IEnumerable<IBilateralModel> models) => RankModels(models, CancellationToken.None);

    /// <summary>The same ranking, which a token can stop. An empty list of models stands for the built-in ones.</summary>
    [OverloadResolutionPriority(-1)]
    public ResultList<RankedModel> RankModels(IEnumerable<IBilateralModel> models, CancellationToken cancellationToken) =>
        RankedModel.Rank(this, [.. models ?? throw new ArgumentNullException(nameof(models))], cancellationToken);

    /// <summary>Donner's (1989) test of equal rates: Pearson's χ² on organs, over 1 plus the intraclass correlation.</summary>
    /// <exception cref="ModelException">The table has lone organs, or the correlation is undefined or −1.</exception>
    public AdjustedChiSquare TestAdjustedChiSquare() => new(this);

    /// <summary>An exact test of equal rates under a common dependence. It uses all cores.</summary>
    /// <param name="model">Donner's, Rosner's or Dallal's model.</param>
    /// <param name="method">How the unknown null law is removed. The default is the conditional test.</param>
    /// <param name="options">The statistic, the Berger–Boos ε and the limit on work, or null for the defaults.</param>
    /// <param name="progress">Told the share of the work that is done, from 0 to 1.</param>
    /// <param name="cancellationToken">Stops the run.</param>
    /// <exception cref="ModelException">The model is another one, or the table has lone organs or is too large.</exception>
    /// <exception cref="OperationCanceledException">The run was cancelled.</exception>
    public ExactTest TestExact(
        IBilateralModel model,
        ExactMethod method = ExactMethod.Conditional,
        ExactOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default) => new(this, model, method, options ?? new(), new(progress, cancellationToken));

    /// <summary>Estimates the conditional or the E test from random tables. It takes tables of any size, and lone organs.</summary>
    /// <param name="model">Donner's, Rosner's or Dallal's model.</param>
    /// <param name="method">The conditional test, which is the default, or the E test.</param>
    /// <param name="replicates">The number of random tables. The default is 100,000.</param>
    /// <param name="seed">The seed. The default is 1.</param>
    /// <param name="statistic">What orders the tables. The default is the score statistic.</param>
    /// <param name="progress">Told the share of the work that is done, from 0 to 1.</param>
    /// <param name="cancellationToken">Stops the run.</param>
    /// <exception cref="ModelException">The model, the method or the statistic does not apply.</exception>
    /// <exception cref="OperationCanceledException">The run was cancelled.</exception>
    public MonteCarloTest TestMonteCarlo(
        IBilateralModel model,
        ExactMethod method = ExactMethod.Conditional,
        int replicates = 100_000,
        long seed = 1,
        ExactStatistic statistic = ExactStatistic.Score,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default) =>
        new(this, model, method, replicates, seed, statistic, new(progress, cancellationToken));

    /// <summary>The counts, with the share of each group's organs that are affected.</summary>
    public override Report ToReport() =>
        AddTo(new Report("Groups"), "Subjects by organs affected").Note(Source is null ? "" : $"Source: {Source}");

    internal Report AddTo(Report report, string caption)
    {
        bool lone = Total.Lone > 0;
        return report.Warn(Cautions).Table(
            caption,
            ["", "None", "One", "Both", .. lone ? ["Lone unaffected", "Lone affected"] : Array.Empty<string>(), "Observed rate"],
            Groups.Select(Cell[] (group) =>
            [
                group.Name, group.None, group.One, group.Both, .. lone ? [group.LoneUnaffected, group.LoneAffected] : Array.Empty<Cell>(),
                group.Tally.Affected / group.Tally.Organs,
            ]));
    }

    /// <summary>The position of a group, by its name or failing that by a name that differs only in case, or −1.</summary>
    internal int Find(string name)
    {
        ArgumentNullException.ThrowIfNull(name);
        return positions.TryGetValue(name, out int position) ? position
            : positions.Where(pair => pair.Key.Equals(name.Trim(), StringComparison.OrdinalIgnoreCase)).ToArray() is [var only]
                ? only.Value
                : -1;
    }

    internal int IndexOf(string name, string argument)
    {
        ArgumentNullException.ThrowIfNull(name, argument);
        return Find(name) is >= 0 and var position ? position : throw new ArgumentException(
            $"There is no group {Messages.Quote(name)} among {Messages.List(positions.Keys)}.{Messages.Nearest(name, positions.Keys)}",
            argument);
    }

    private Tally Admit(GroupCounts group, int position)
    {
        if (string.IsNullOrWhiteSpace(group?.Name))
        {
            throw new BilateralDataException(Invariant($"Group {position + 1} is null or has no name. Give every group a name."));
        }

        string name = Messages.Quote(group.Name);
        ReadOnlySpan<(string, int)> counts =
        [
            (nameof(group.None), group.None), (nameof(group.One), group.One), (nameof(group.Both), group.Both),
            (nameof(group.LoneUnaffected), group.LoneUnaffected), (nameof(group.LoneAffected), group.LoneAffected),
        ];
        foreach ((string cell, int count) in counts)
        {
            if (count < 0)
            {
                throw new BilateralDataException(
                    Invariant($"Group {name} has {cell} = {count}, but a count cannot be negative. Correct it."));
            }
        }

        return group.Tally.Subjects == 0 ? throw new BilateralDataException($"Group {name} is empty, so it has no rate. Leave it out.")
            : positions.TryAdd(group.Name, position) ? group.Tally
            : throw new BilateralDataException($"Two groups are named {name}. Rename one, or add their counts together.");
    }
}
