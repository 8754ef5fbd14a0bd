namespace BilateralModels.Data;

/// <summary>A paper's first table: the sample's size, events and characteristics, in all and by group.</summary>
/// <remarks>CSV, JSON and <see cref="ResultTables.ToTable"/> have a row for each characteristic, level and group, unrounded.</remarks>
public sealed class DescriptiveTable : Result
{
    private const int MostGroups = 50;

    private static readonly Cell[] NoSpread = [double.NaN, double.NaN, double.NaN, double.NaN, double.NaN];

    private readonly Sample sample;
    private readonly string title;
    private readonly (string Name, int[] Members)[] groups;
    private readonly List<Cell[]> shown = [], exported = [];
    private readonly List<string> notes = [];

    internal DescriptiveTable(
        Sample sample, IEnumerable<Caution> warnings, IEnumerable<string> columns, string? by, IEnumerable<string>? medians, int? decimals)
    {
        string[] names = [.. columns ?? throw new ArgumentNullException(nameof(columns))];
        this.sample = sample;
        Table table = sample.Table;
        HashSet<Column> byMedian = [.. (medians ?? []).Select(table.Find)];
        Characteristic[] described = Array.ConvertAll(names, name => new Characteristic(sample, name));
        if (medians?.FirstOrDefault(
            name => !names.Where((_, j) => described[j].Levels is null).Select(table.Find).Contains(table.Find(name)))
            is { } stray)
        {
            throw new ArgumentException($"{Messages.Quote(stray)} is not among the numeric columns described.", nameof(medians));
        }

        Characteristic? split = by is null ? null : new(sample, by, forGroups: true);
        title = by is null ? "Characteristics" : $"Characteristics by {table.LabelOf(by)}";
        groups = GroupsOf(split, by);
        AddSizes(wholeSubjects: split is null || split.Unit == sample.Subject);
        foreach ((string name, Characteristic column) in names.Zip(described))
        {
            Add(table.LabelOf(name), column, byMedian.Contains(table.Find(name)), Rounding.RequireDecimals(decimals));
        }

        notes.Add(sample.Survey?.Footnote ?? "");
        string[] used = by is null ? names : [.. names, by];
        Cautions = CautionList.Of([.. warnings.Union(SuspectValues.InCovariates(table, used))]);
        notes.AddRange(names.Zip(described).Where(column => column.Second.WasFilledIn).Select(column =>
            $"Where '{column.First}' is missing in only some rows of a {column.Second.UnitName}, its value in the others is used here."));
    }

    /// <summary>What was left out, and anything in doubt in the columns.</summary>
    public IReadOnlyList<string> Warnings => Cautions.Messages;

    internal CautionList Cautions { get; }

    /// <inheritdoc/>
    public override Report ToReport() =>
        new Report(title).Table("", ["", "Unit", .. groups.Select(group => group.Name)], shown).Warn(Cautions).Note(notes);

    private protected override Report ToExport() => new Report(title)
        .Table(
            "",
            ["Characteristic", "Level", "Unit", "Group", "n", "Percent", "Mean", "SD", "Median", "Lower quartile", "Upper quartile"],
            exported)
        .Warn(Cautions)
        .Note(notes);

    private (string, int[])[] GroupsOf(Characteristic? split, string? by)
    {
        if (split?.Levels is { Length: > MostGroups and var count })
        {
            throw new BilateralDataException(
                Invariant($"Column '{by}' has {count} values, and a table has room for {MostGroups} groups. ")
                + "Derive a column of bands with table.With, and describe by that.");
        }

        int[] Members(double level) => Arrays.Where(sample.Count, m => split!.Values[m].Equals(level));
        return
        [
            ("All", Arrays.Make(sample.Count, m => m)),
            .. (split?.Levels ?? []).Select((level, k) => (level, Members(k))),
            .. split?.Values.Contains(double.NaN) == true ? [("(missing)", Members(double.NaN))] : Array.Empty<(string, int[])>(),
        ];
    }

    internal Units[] UnitsOf(int[]? unit) => Array.ConvertAll(groups, group => Units.Of(sample, group.Members, unit));

    private void AddSizes(bool wholeSubjects)
    {
        (string subject, string? subgroup, string member) = sample.Names;
        foreach ((string? noun, int[]? unit) in new[] { (subject, sample.Subject), (subgroup, sample.Subgroup), (member, null) })
        {
            if (noun is not null)
            {
                AddCounts(Messages.Heading(noun), null, noun, UnitsOf(unit), null);
            }
        }

        sample.Data.Response.Describe(this, sample, wholeSubjects);
        if (!wholeSubjects)
        {
            notes.Add($"The groups are of {member}s. A {subject} counts once in each group in which it has any, so the groups can share "
                + "them.");
        }
    }

    private void Add(string label, Characteristic column, bool median, int? decimals)
    {
        Units[] all = UnitsOf(column.Unit);
        Units[] known = Array.ConvertAll(all, units => units.Where(m => !double.IsNaN(column.Values[m])));
        if (column.Levels is null)
        {
            AddSpreads(label, column, known, median, decimals);
        }
        else
        {
            AddLevels(label, column.UnitName, column.Levels, known, m => column.Values[m]);
        }

        if (known[0].Members.Length < all[0].Members.Length)
        {
            Units[] missing = Array.ConvertAll(all, units => units.Where(m => double.IsNaN(column.Values[m])));
            AddCounts(label, "(missing)", column.UnitName, missing, null);
            notes.Add("Percentages and averages leave out missing values.");
        }
    }

    internal void AddLevels(string label, string unit, string[] levels, Units[] known, Func<int, double> levelOf)
    {
        shown.Add([$"{label}, n (%)", unit + "s"]);
        foreach ((int k, string level) in levels.Index())
        {
            AddCounts(label, level, unit, Array.ConvertAll(known, units => units.Where(m => levelOf(m) == k)), known);
        }
    }

    internal void AddCounts(string label, string? level, string unit, Units[] counted, Units[]? among)
    {
        double Share(int g) => counted[g].Weight / among?[g].Weight ?? double.NaN;
        Cell Figure(int g) => Cell.Figure(
            Invariant($"{counted[g].Count:0.##}") + (double.IsNaN(Share(g)) ? "" : $" ({Rounding.Percent(Share(g))})"));
        shown.Add(
        [
            level is null ? label : Cell.Styled(level, CellStyle.Indented),
            level is null && among is not null ? unit + "s" : "",
            .. Arrays.Make(groups.Length, Figure),
        ]);
        exported.AddRange(groups.Select(Cell[] (group, g) =>
            [level is null ? label.Replace(", n (%)", "", StringComparison.Ordinal)
                : label, level, unit, group.Name, counted[g].Count, 100 * Share(g), .. NoSpread]));
    }

    private void AddSpreads(string label, Characteristic column, Units[] known, bool median, int? decimals)
    {
        const int MostDecimals = 8;
        Spread[] spreads = Array.ConvertAll(known, units => Spread.Of(units, column.Values));

        // Two significant digits of the spread, and at least one decimal.
        double width = median && spreads[0].UpperQuartile - spreads[0].LowerQuartile is > 0 and var box
            ? box : spreads[0].StandardDeviation;
        int places = decimals ?? (width > 0 ? (int)Math.Clamp(1 - Math.Floor(Math.Log10(width)), 1, MostDecimals) : 1);
        Cell Figure(Spread at) => Cell.Figure(double.IsNaN(at.Mean) ? "n/a"
            : median ? Rounding.WithLimits((at.Median, at.LowerQuartile, at.UpperQuartile), places, ratio: false)
            : $"{Rounding.Fixed(at.Mean, places)} ({Rounding.Fixed(at.StandardDeviation, places)})");
        shown.Add([$"{label}, {(median ? "median (quartiles)" : "mean (SD)")}", column.UnitName + "s", .. spreads.Select(Figure)]);
        exported.AddRange(spreads.Select(Cell[] (at, g) =>
        [
            label, default, column.UnitName, groups[g].Name, known[g].Count, double.NaN,
            at.Mean, at.StandardDeviation, at.Median, at.LowerQuartile, at.UpperQuartile,
        ]));
    }
}
