namespace BilateralModels.HypothesisTests;

/// <summary>Parameters in order, which can also be looked up by name.</summary>
public sealed class ParameterList : Result, IReadOnlyList<Parameter>
{
    internal const string DependenceCaption = "Dependence";

    private readonly string caption;
    private readonly Parameter[] items;

    internal ParameterList(string caption, Parameter[] items)
    {
        this.caption = caption;
        this.items = items;
    }

    internal static ParameterList NoDependence { get; } = new(DependenceCaption, []);

    /// <inheritdoc/>
    public int Count => items.Length;

    /// <inheritdoc/>
    public Parameter this[int index] => items[index];

    /// <summary>The parameter of a name, in any case.</summary>
    /// <exception cref="KeyNotFoundException">There is none. The message lists the names.</exception>
    public Parameter this[string name] => items[IndexOf(name)];

    /// <inheritdoc/>
    public IEnumerator<Parameter> GetEnumerator() => ((IEnumerable<Parameter>)items).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    /// <inheritdoc/>
    public override Report ToReport() => AddTo(new Report(caption));

    /// <summary>The position of a name, or −1.</summary>
    internal int Find(string name)
    {
        ArgumentNullException.ThrowIfNull(name);
        int exact = Array.FindIndex(items, item => item.Name == name);
        return exact >= 0 ? exact : Array.FindIndex(items, item => item.Name.Equals(name.Trim(), StringComparison.OrdinalIgnoreCase));
    }

    internal int IndexOf(string name)
    {
        IEnumerable<string> names = items.Select(item => item.Name);
        int index = Find(name);
        return index >= 0 ? index
            : throw new KeyNotFoundException($"There is no '{name}' among {Messages.List(names)}.{Messages.Nearest(name, names)}");
    }

    internal ParameterList Map(Func<Parameter, int, Parameter> change) => new(caption, [.. items.Select(change)]);

    /// <summary>
    /// Adds the table of these parameters, with the columns of their tests if any has one, and of the method unless it is plain.
    /// </summary>
    internal Report AddTo(Report report)
    {
        bool tested = items.Any(item => !double.IsNaN(item.Z));
        bool named = caption == DependenceCaption || items.Any(item => item.Method == IntervalMethod.Profile);
        T[] Columns<T>(T[] always, T z, T p, T method) =>
            [.. always, .. tested ? [z, p] : Array.Empty<T>(), .. named ? [method] : Array.Empty<T>()];
        string degrees = items.All(item => item.Law.IsNormal) ? ""
            : $"Degrees of freedom of t: {string.Join("; ", items.GroupBy(item => Math.Round(item.DegreesOfFreedom, 1)).Select(same =>
                $"{(Cell)same.Key} for {Messages.List(same.Select(item => item.Name))}"))}.";
        return items.Length == 0 ? report : report
            .Table(
                caption,
                Columns(["", "Estimate", "Std. error", "Lower 95%", "Upper 95%"], items.All(item => item.Law.IsNormal)
                    ? "z" : "t", "p", "Limits and test"),
                items.Select(item => Columns<Cell>(
                    [item.Name, item.Estimate, item.StandardError, item.Lower, item.Upper],
                    item.Z,
                    Cell.P(item.PValue),
                    item.MethodName)))
            .Note(degrees)
            .Warn(items[0].Cautions)
            .Warn(items.Where(item => item.Method == IntervalMethod.Profile).Select(item => item.Limits.Remark))
            .Note(caption != DependenceCaption && items.Any(item => item.Method == IntervalMethod.Profile && double.IsFinite(item.Z))
                ? "Beside profile limits, z is the signed root of the likelihood-ratio statistic, not the estimate over its error." : "");
    }
}
