namespace BilateralModels.Groups;

/// <summary>
/// How common the outcome is, in all and by subgroup, with no model. The limits are those of Korn and Graubard (1998), which allow for
/// the pairing and for any survey design. In each list the first row is of all the data.
/// </summary>
public sealed class Prevalence : Result
{
    private const string All = "All";

    private readonly Sample sample;
    private readonly string title;
    private readonly List<(string Caption, (Interval Share, Units Among)[] Rows)> tables = [];
    private readonly List<string> notes = [];

    private Prevalence(Dataset data, string? by, double level, bool paired)
    {
        sample = data.SampleWith([], out _);
        Coding split = sample.Split(by);
        title = by is null ? "Prevalence" : $"Prevalence by {sample.Table.LabelOf(by)}";
        Cautions = CautionList.Of([.. data.Cautions.Union(SuspectValues.InCovariates(sample.Table, by is null ? [] : [by]))]);
        notes.AddRange(sample.LeftOutOf(split, by).Select(sentence => $"{sentence} They count in the row '{All}'."));
        ResultList<Interval> Add(string caption, Sample responses, int[] members, bool bySubgroup = true)
        {
            (string Name, int[] Members)[] groups =
            [
                (All, members),
                .. split.Labels.Where(_ => by is not null && bySubgroup)
                    .Select((name, g) => (name, Array.FindAll(members, m => split.Codes[m] == g))),
            ];
            groups = Array.FindAll(groups, group => group.Members.Length > 0);
            Interval[] shares = [.. groups.Select(
                group => Shares.Of(group.Name, responses, group.Members, level) with { Inherited = Cautions })];
            tables.Add((caption, [.. shares.Zip(groups.Select(group => new Units(responses, group.Members)))]));
            return Interval.List(caption, shares, Cautions);
        }

        Organs = Add($"{Messages.Heading(sample.Names.Member)} affected", sample, Arrays.Make(sample.Count, m => m));

        // A pair is stood for by its second organ.
        int[] pairs = paired ? Arrays.Where(sample.Count, m => m > 0 && sample.Subject[m] == sample.Subject[m - 1]) : [];
        bool whole = Array.TrueForAll(pairs, m => split.Codes[m] == split.Codes[m - 1]);
        Sample Joined(Func<bool, bool, bool> rule) =>
            sample.Indicating(m => m > 0 && rule(sample.Values[m - 1] == 1, sample.Values[m] == 1));
        Either = Add("Subjects affected in either organ", Joined((first, second) => first || second), pairs, whole);
        Both = Add("Subjects affected in both organs", Joined((first, second) => first && second), pairs, whole);
        notes.Add(whole ? "" : $"'{by}' differs between a subject's organs, so subjects are not counted by it.");
        notes.Add(paired && 2 * pairs.Length < sample.Count ? "Subjects with a response for only one organ count only among the "
            + "organs." : "");
    }

    /// <summary>The share of organs that are affected, or of the members or visits of clusters.</summary>
    public ResultList<Interval> Organs { get; }

    /// <summary>The share of subjects with at least one organ affected, among those with a response for both. Empty for clusters.</summary>
    public ResultList<Interval> Either { get; }

    /// <summary>The share of the same subjects with both organs affected.</summary>
    public ResultList<Interval> Both { get; }

    /// <summary>What was left out, and anything in doubt in the data or their design.</summary>
    public IReadOnlyList<string> Warnings => Cautions.Messages;

    internal CautionList Cautions { get; }

    /// <summary>The prevalence of organs, and of subjects affected in either or both.</summary>
    /// <param name="data">The subjects, with their survey design if they have one.</param>
    /// <param name="by">The column of subgroups, or null for none.</param>
    /// <param name="level">The confidence level.</param>
    /// <exception cref="BilateralDataException">The column is absent, or there are no subjects.</exception>
    public static Prevalence Of(BilateralData data, string? by = null, double level = 0.95)
    {
        ArgumentNullException.ThrowIfNull(data);
        return new(data.Dataset, by, level, paired: true);
    }

    /// <summary>The prevalence among the members of clusters, or over visits.</summary>
    /// <inheritdoc cref="Of(BilateralData, string?, double)" path="/*[not(self::summary)]"/>
    public static Prevalence Of(ClusterData data, string? by = null, double level = 0.95)
    {
        ArgumentNullException.ThrowIfNull(data);
        return new(data.Dataset, by, level, paired: false);
    }

    /// <inheritdoc/>
    public override Report ToReport()
    {
        Report report = new Report(title).Warn(Cautions);
        tables.ForEach(table => Shares.AddTo(report, table.Caption, ("Affected", "Prevalence"), table.Rows));
        return report.Note([sample.Survey?.Footnote ?? "", .. notes]);
    }
}
