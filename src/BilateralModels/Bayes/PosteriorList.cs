namespace BilateralModels.Bayes;

/// <summary>Posteriors of several quantities in order, which can also be looked up by name.</summary>
public sealed class PosteriorList : Result, IReadOnlyList<PosteriorEstimate>
{
    private readonly string caption;
    private readonly IReadOnlyList<PosteriorEstimate> items;

    internal PosteriorList(string caption, IReadOnlyList<PosteriorEstimate> items)
    {
        this.caption = caption;
        this.items = items;
    }

    /// <inheritdoc/>
    public int Count => items.Count;

    /// <summary>The headers of more columns, and their cells for each item.</summary>
    internal (string[] Headers, Func<int, Cell[]> Cells) Context { get; init; } = ([], _ => []);

    internal string Note { get; init; } = "";

    /// <inheritdoc/>
    public PosteriorEstimate this[int index] => items[index];

    /// <summary>The quantity of a name, in any case.</summary>
    /// <exception cref="KeyNotFoundException">There is none. The message lists the names.</exception>
    public PosteriorEstimate this[string name] => items[IndexOf(name)];

    /// <inheritdoc/>
    public IEnumerator<PosteriorEstimate> GetEnumerator() => items.GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    /// <inheritdoc/>
    public override Report ToReport() => AddTo(new Report(caption));

    internal int IndexOf(string name)
    {
        ArgumentNullException.ThrowIfNull(name);
        string[] names = [.. items.Select(item => item.Name)];
        return CellText.IndexOf(names, name.Trim()) is >= 0 and var index ? index : throw new KeyNotFoundException(
            $"There is no {Messages.Quote(name)} among {Messages.List(names)}.{Messages.Nearest(name, names)}");
    }

    /// <summary>Every item at once, each with its draws, their sorted copy and its ranks.</summary>
    internal PosteriorEstimate[] All()
    {
        MemoryLimit.Require(
            Count == 0 ? 0 : 24.0 * Count * items[0].Draws.Count, Invariant($"Summarising {Count} posteriors"), "Use fewer rows at a time");
        return [.. items];
    }

    internal Report AddTo(Report report)
    {
        PosteriorEstimate[] all = All();
        if (all.Length == 0)
        {
            return report;
        }

        double[] nulls = [.. all.Select(item => item.NoEffect).Where(double.IsFinite).Distinct()];
        string[] chance = [.. nulls.Select(value => Invariant($"P(> {value:G6})"))];
        Cell[] Row(PosteriorEstimate item, int i) =>
        [
            item.Name, item.Mean, item.StandardDeviation, item.Median, item.Lower, item.Upper,
            .. nulls.Select(value => value == item.NoEffect ? item.ChanceAbove(value) : default(Cell)),
            Cell.Rounded(item.RHat, 4), Cell.Rounded(item.EffectiveSize, 0), Cell.Rounded(item.TailEffectiveSize, 0), .. Context.Cells(i),
        ];
        Caution[] inherited = [.. all.SelectMany(item => item.Inherited).Distinct()];
        bool certain = all.Any(item => item.ChanceAbove(item.NoEffect) is 0 or 1);
        return report
            .Table(
                caption,
                ["", "Mean", "SD", "Median", "Lower 95%", "Upper 95%", .. chance, "R-hat", "Bulk ESS", "Tail ESS", .. Context.Headers],
                all.Select(Row))
            .Warn(inherited)
            .Warn(inherited.Any(caution => caution.Code == "poor-sampling") ? null : PosteriorCautions.Sampling(all))
            .Note(Note, certain ? Invariant($"A chance of 0 or 1 says only that all {all[0].Draws.Count} draws fell on one side.") : "");
    }
}
