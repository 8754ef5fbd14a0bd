namespace BilateralModels.Data;

/// <summary>Some subjects, subgroups or members, each through one member that stands for it.</summary>
internal sealed record Units(Sample Sample, int[] Members)
{
    public double Count => Members.Sum(Sample.CountOf);

    public double Weight => Members.Sum(Sample.WeightOf);

    /// <summary>Those whose response is 1.</summary>
    public Units Affected => Where(m => Sample.Values[m] == 1);

    /// <summary>The first member of each unit among some members. Without units, each member is its own.</summary>
    public static Units Of(Sample sample, int[] members, int[]? unit) =>
        new(sample, unit is null ? members : [.. members.Where((m, i) => i == 0 || unit[m] != unit[members[i - 1]])]);

    public Units Where(Predicate<int> test) => this with { Members = Array.FindAll(Members, test) };
}

/// <summary>The centre and spread of a numeric column, which are NaN where there are too few values.</summary>
internal sealed record Spread(double Mean, double StandardDeviation, double Median, double LowerQuartile, double UpperQuartile)
{
    public static Spread Of(Units units, double[] values)
    {
        (Sample sample, int[] members) = units;
        if (members.Length == 0)
        {
            return new(double.NaN, double.NaN, double.NaN, double.NaN, double.NaN);
        }

        double weight = units.Weight;
        double count = units.Count;
        double mean = members.Sum(m => sample.WeightOf(m) * values[m]) / weight;
        double squares = members.Sum(m => sample.WeightOf(m) * (values[m] - mean) * (values[m] - mean)) / weight;
        var quantiles = new Quantiles(Arrays.Gather(values, members), members.Select(sample.WeightOf));
        double Quartile(int k) => sample.Survey?.Columns.Weights is null ? quantiles.Interpolated(k, 4) : quantiles.Observed(k, 4);
        return new(mean, count > 1 ? Math.Sqrt(squares * count / (count - 1)) : double.NaN, Quartile(2), Quartile(1), Quartile(3));
    }
}

/// <summary>A column as a first table sees it: a value for each member, and the largest unit within which that never varies.</summary>
internal sealed class Characteristic
{
    public Characteristic(Sample sample, string name, bool forGroups = false)
    {
        Column column = sample.Table.Find(name);
        if (column.Numbers is null && !forGroups)
        {
            ColumnChecks.RequireLabels(sample.Table, name, inFormula: false);
        }

        Values = Arrays.Gather(column.Numbers, sample.Rows) ?? [];
        if (forGroups || column.Numbers is null || Array.TrueForAll(Values, value => value is 0 or 1 or double.NaN))
        {
            (int[] codes, string[] used) = sample.LevelsOf(name);
            Levels = column.ListedLevels ?? used;
            Values = Arrays.Gather([double.NaN, .. used.Select(level => (double)Array.IndexOf(Levels, level))], codes, shift: 1);
        }

        (Unit, UnitName) = Shares(sample.Subject, !forGroups) ? (sample.Subject, sample.Names.Subject)
            : sample.Subgroup is { } subgroup && Shares(subgroup, !forGroups) ? (subgroup, sample.Names.Subgroup!)
            : (null, sample.Names.Member);
    }

    /// <summary>Each member's number or the index of its level, or NaN.</summary>
    public double[] Values { get; private set; }

    /// <summary>The levels, or null for a measurement.</summary>
    public string[]? Levels { get; }

    /// <summary>Each member's unit, or null if the members are the units.</summary>
    public int[]? Unit { get; }

    public string UnitName { get; }

    /// <summary>Whether a member lacked the value that the rest of its unit has, and was given it.</summary>
    public bool WasFilledIn { get; private set; }

    /// <summary>Whether no unit has two values. If so, a value that is recorded for only part of a unit holds for all of it.</summary>
    private bool Shares(int[] unit, bool mayFillIn)
    {
        double[] shared = Arrays.Make(unit[^1] + 1, _ => double.NaN);
        bool[] compared = new bool[shared.Length];
        foreach (int m in Arrays.Where(unit.Length, m => !double.IsNaN(Values[m])))
        {
            if (!double.IsNaN(shared[unit[m]]) && shared[unit[m]] != Values[m])
            {
                return false;
            }

            compared[unit[m]] = !double.IsNaN(shared[unit[m]]);
            shared[unit[m]] = Values[m];
        }

        // A measurement that was only ever taken in one organ of each subject is still the organ's.
        double[] filled = Arrays.Gather(shared, unit);
        bool changes = !filled.SequenceEqual(Values);
        if (changes && !(mayFillIn && compared.Contains(true)))
        {
            return false;
        }

        Values = filled;
        WasFilledIn = changes;
        return true;
    }
}
