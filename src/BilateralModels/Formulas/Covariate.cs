namespace BilateralModels.Formulas;

/// <summary>How a covariate's effect is told.</summary>
internal enum CovariateKind
{
    /// <summary>Level by level: a factor, or a number that is 0 or 1.</summary>
    Levels,

    /// <summary>By one slope.</summary>
    Slope,

    /// <summary>At chosen values: a spline, or a column that enters in several ways.</summary>
    Curve,
}

/// <summary>A value of a covariate, with what that makes each of its variables in one row.</summary>
internal sealed record Setting(string Label, VariableValues[] Values);

/// <summary>The variables of a formula that can only change together, and the values at which a table compares them.</summary>
/// <param name="Name">The column, or the variable's own name if it is computed.</param>
/// <param name="Label">What the table calls it.</param>
/// <param name="Variables">The indexes of its variables.</param>
/// <param name="Kind">How its effect is told.</param>
/// <param name="Settings">The values to compare.</param>
internal sealed record Covariate(string Name, string Label, int[] Variables, CovariateKind Kind, Setting[] Settings)
{
    // Enough values to span any curve that can be fitted, for its joint test.
    private const int ProbeCount = 40;

    /// <summary>The setting that the others are compared with.</summary>
    public int Reference { get; private init; }

    /// <summary>The value at which it is held while another covariate changes: its reference level, or its median.</summary>
    public Setting Typical { get => field ?? Settings[Reference]; private init; }

    /// <summary>Settings whose contrasts with the reference span all of its effects.</summary>
    public Setting[] Probes { get => field ?? Settings; private init; }

    /// <summary>For levels, each member's setting.</summary>
    public int[]? Codes { get; private init; }

    /// <summary>The other variables that use one of its columns, and that a table must hold still though they cannot be.</summary>
    public string[] Entangled { get; private init; } = [];

    /// <summary>The covariates of a formula, in its order, with the step of each slope.</summary>
    public static Covariate[] Of(FormulaEncoding coding, Sample sample, Func<string, double?> step)
    {
        IReadOnlyList<BoundVariable> all = coding.Variables;
        string? SoleColumn(int v) => all[v].Variable.Columns.Select(sample.Table.Find).Distinct().Count() == 1
            ? coding.ColumnsUsed.First(name => name.Equals(all[v].Variable.Columns[0], StringComparison.OrdinalIgnoreCase)) : null;

        // A product of bare columns is their interaction, and no covariate of its own.
        int[] own = Arrays.Where(all.Count, v => all[v].Variable.Kind != VariableKind.Offset && coding.Formula.FactorsOf(v).Length == 1);
        Covariate Of(object key, int[] group) => group is [var v] && all[v].Spline is null ? Single(all[v], v, sample, step)
            : group.Any(one => all[one].Levels is not null) ? Shared(group, all, sample)
            : Curve((string)key, group, all, sample);
        string[] Entangled(int[] group) =>
            [.. own.Except(group).Select(v => all[v].Variable).Where(other => group.Any(v => other.Overlaps(all[v].Variable)))
                .Select(other => other.Name)];
        return
        [
            .. own.GroupBy(v => (object?)SoleColumn(v) ?? v)
                .Select(group => Of(group.Key, [.. group]) with { Entangled = Entangled([.. group]) }),
        ];
    }

    /// <summary>A factor whose column enters in other ways too, each of which follows its levels.</summary>
    private static Covariate Shared(int[] indexes, IReadOnlyList<BoundVariable> all, Sample sample)
    {
        int first = Array.Find(indexes, v => all[v].Levels is not null);
        Covariate factor = Single(all[first], first, sample, _ => null);
        VariableValues[] At(int row) => Array.ConvertAll(indexes, v => all[v].Evaluate(sample.Table, [row], 1, null));
        return factor with
        {
            Variables = indexes,
            Settings = [.. factor.Settings.Select((level, k) => level with { Values = At(sample.Rows[Array.IndexOf(factor.Codes!, k)]) })],
        };
    }

    private static Covariate Single(BoundVariable bound, int index, Sample sample, Func<string, double?> step)
    {
        string name = bound.Variable.Name;
        string label = bound.Variable.Kind is VariableKind.Column or VariableKind.Factor ? sample.Table.LabelOf(name) : name;
        VariableValues own = bound.Evaluate(sample.Table, sample.Rows, sample.Count, null);
        if (bound.Levels is { } levels)
        {
            Setting[] each = [.. levels.Select((level, k) => new Setting(level, [new([k], null)]))];
            return new(name, label, [index], CovariateKind.Levels, each) { Codes = own.Codes };
        }

        static Setting At(double value) => new(NumberText.Exact(value), [new(null, [[value]])]);
        double[] values = own.Numbers![0];
        if (Array.TrueForAll(values, value => value is 0 or 1))
        {
            return new(
                name, label, [index], CovariateKind.Levels, [At(0), At(1)])
            { Codes = Array.ConvertAll(values, value => (int)value) };
        }

        Setting median = At(RoundQuantile(sample.QuantilesOf(values), 1, 2));
        return new(name, label, [index], CovariateKind.Slope, [At(0), At(step(name) ?? 1)]) { Typical = median };
    }

    private static Covariate Curve(string column, int[] indexes, IReadOnlyList<BoundVariable> all, Sample sample)
    {
        Quantiles quantiles = sample.QuantilesOf(Arrays.Gather(ColumnChecks.NumbersOf(sample.Table, column), sample.Rows));
        Setting At(double value) => new(
            NumberText.Exact(value), Array.ConvertAll(indexes, v => all[v].Evaluate(new Table().With(column, [value]), null, 1, null)));
        double[] Points(params int[] percents) => [.. percents.Select(percent => RoundQuantile(quantiles, percent, 100)).Distinct()];
        double[] points = Points(10, 25, 50, 75, 90) is { Length: > 2 } usual ? usual : Points(0, 10, 50, 90, 100);
        return new(column, sample.Table.LabelOf(column), indexes, CovariateKind.Curve, Array.ConvertAll(points, At))
        {
            Reference = Array.IndexOf(points, Points(50)[0]),
            Probes = [.. Enumerable.Range(0, ProbeCount + 1).Select(k => quantiles.Observed(k, ProbeCount)).Distinct().Select(At)],
        };
    }

    /// <summary>A quantile to two or three digits of the values' range, unless rounding would take it outside that range.</summary>
    private static double RoundQuantile(Quantiles quantiles, int k, int of)
    {
        const int MostDigits = 15;
        double value = quantiles.Observed(k, of);
        double range = quantiles.Greatest - quantiles.Least;
        double round = Math.Round(value, range > 0 ? (int)Math.Clamp(1 - Math.Floor(Math.Log10(range / 2)), 0, MostDigits) : 0);
        return round >= quantiles.Least && round <= quantiles.Greatest ? round + 0 : value;
    }
}
