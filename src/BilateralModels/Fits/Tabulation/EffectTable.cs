namespace BilateralModels.HypothesisTests;

/// <summary>A fit as a manuscript's table. Text, Markdown and HTML are rounded, while CSV and JSON have the numbers in full.</summary>
public sealed class EffectTable : Result
{
    private readonly string noun;
    private readonly string[] footnotes;

    internal EffectTable(
        EffectMeasure measure, string noun, bool crude, double level, int? decimals, EffectRow[] rows, CautionList cautions,
        string[] footnotes)
    {
        Measure = measure.Name;
        IsRatio = measure.IsRatio;
        this.noun = noun;
        HasCrude = crude;
        Level = level;
        Rows = rows.AsReadOnly();
        Cautions = cautions;
        this.footnotes = footnotes;
        Title = measure.Plural;
        Decimals = decimals
            ?? Rounding.DecimalsFor([.. rows.SelectMany(row => new[] { row.Effect, row.Crude }).OfType<Interval>().Select(Ends)], IsRatio);
    }

    /// <summary>The title.</summary>
    public string Title { get; private set; }

    /// <summary>What the effects are, such as "Odds ratio".</summary>
    public string Measure { get; }

    /// <summary>Whether the effects are ratios. Under a link that gives none, they are differences on its own scale.</summary>
    public bool IsRatio { get; }

    /// <summary>Whether the rows have crude effects too.</summary>
    public bool HasCrude { get; }

    /// <summary>The confidence level.</summary>
    public double Level { get; }

    /// <summary>The decimals with which every estimate and limit is shown.</summary>
    public int Decimals { get; }

    /// <summary>The rows, from top to bottom.</summary>
    public IReadOnlyList<EffectRow> Rows { get; private set; }

    /// <summary>The warnings of the fit, of any crude fits, and about single rows.</summary>
    public IReadOnlyList<string> Warnings => Cautions.Messages;

    internal CautionList Cautions { get; }

    /// <summary>The row with a <see cref="EffectRow.Name"/>, or the only one with that label.</summary>
    /// <exception cref="KeyNotFoundException">There is no such row.</exception>
    public EffectRow this[string row] => Rows[IndexOf(row)];

    /// <summary>The same table with another label for one row.</summary>
    /// <param name="row">Its name, such as <c>sex[male]</c>, or its present label if no other row has that.</param>
    /// <param name="label">The new label.</param>
    /// <exception cref="KeyNotFoundException">There is no such row.</exception>
    public EffectTable Rename(string row, string label)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(label);
        int index = IndexOf(row);
        var copy = (EffectTable)MemberwiseClone();
        copy.Rows = [.. Rows.Select((one, i) => i == index ? one with { Label = label } : one)];
        return copy;
    }

    /// <summary>The same table with another title.</summary>
    public EffectTable WithTitle(string title)
    {
        var copy = (EffectTable)MemberwiseClone();
        copy.Title = title ?? throw new ArgumentNullException(nameof(title));
        return copy;
    }

    /// <summary>What the table shows for a row's effect or its crude one. An asterisk marks one that has a warning of its own.</summary>
    /// <param name="row">The row.</param>
    /// <param name="crude">Whether to show the crude effect.</param>
    public string Format(EffectRow row, bool crude = false)
    {
        ArgumentNullException.ThrowIfNull(row);
        return (crude ? row.Crude : row.Effect) is { } effect
            ? Rounding.WithLimits(Ends(effect), Decimals, IsRatio) + (effect.Note is null ? "" : "*")
            : row.Kind switch { EffectRowKind.Heading => "", EffectRowKind.Reference => "Reference", _ => "Not estimable" };
    }

    /// <inheritdoc/>
    public override Report ToReport()
    {
        string limits = Invariant($" ({100 * Level:0.###}% CI)");
        string measure = Measure.ToLowerInvariant() + limits;
        Cell[] Shown(EffectRow row, bool crude) =>
        [
            Cell.Figure(Format(row, crude)),
            Cell.Figure((crude ? row.CrudePValue : row.PValue) is >= 0 and var p ? Rounding.P(p) : ""),
        ];
        Cell[] Line(EffectRow row) =>
        [
            Cell.Styled(row.Label, row.Kind is EffectRowKind.Heading or EffectRowKind.Slope ? CellStyle.Heading : CellStyle.Indented),
            Cell.Figure(Rounding.Fraction(row.Affected, row.Total)),
            .. HasCrude ? Shown(row, crude: true) : [],
            .. Shown(row, crude: false),
        ];
        string[] effects = HasCrude ? [$"Crude {measure}", "p", $"Adjusted {measure}", "p"] : [Measure + limits, "p"];
        return new Report(Title).Table("", ["", $"Events/{noun}s", .. effects], Rows.Select(Line)).Warn(Cautions).Note(footnotes);
    }

    private protected override Report ToExport()
    {
        Cell[] Full(EffectRow row, Interval? effect, double p) =>
        [
            effect?.Estimate ?? (row.Kind != EffectRowKind.Reference ? double.NaN : IsRatio ? 1 : 0),
            effect?.Lower ?? double.NaN,
            effect?.Upper ?? double.NaN,
            Cell.P(p),
        ];
        string[] crude = HasCrude ? [$"Crude {Measure.ToLowerInvariant()}", "Crude lower", "Crude upper", "Crude p"] : [];
        return new Report(Title)
            .Table(
                "",
                ["Name", "Label", "Kind", "Events", "N", Measure, "Lower", "Upper", "p", .. crude],
                Rows.Select(Cell[] (row) =>
                [
                    row.Name, row.Label, row.Kind.ToString(), row.Affected, row.Total,
                    .. Full(row, row.Effect, row.PValue), .. HasCrude ? Full(row, row.Crude, row.CrudePValue) : [],
                ]))
            .Warn(Cautions)
            .Note(footnotes);
    }

    private static (double, double, double) Ends(Interval effect) => (effect.Estimate, effect.Lower, effect.Upper);

    private int IndexOf(string row)
    {
        ArgumentNullException.ThrowIfNull(row);
        int[] Matching(Func<EffectRow, string> text, StringComparison how) =>
            Arrays.Where(Rows.Count, i => text(Rows[i]).Equals(row, how));
        IEnumerable<string> names = Rows.Select(one => one.Name);
        return Matching(one => one.Name, StringComparison.OrdinalIgnoreCase) is [var named, ..] ? named
            : Matching(one => one.Label, StringComparison.Ordinal) is [var labelled] ? labelled
            : throw new KeyNotFoundException(
                $"No single row is called {Messages.Quote(row)}.{Messages.Nearest(row, names)} Use one of {Messages.List(names)}.");
    }
}
