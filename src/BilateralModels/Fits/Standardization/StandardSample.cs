namespace BilateralModels.HypothesisTests;

/// <summary>What standardised rates average over: each subgroup of a sample, with one column set to each of some levels.</summary>
internal sealed class StandardSample
{
    private const int MostSubgroups = 50;

    private readonly Sample sample;
    private readonly Coding split;
    private readonly string[] others;
    private readonly string[]? factorLevels;

    /// <summary>Checks the levels and the subgroups.</summary>
    /// <param name="sample">The responses that were fitted.</param>
    /// <param name="codings">The formulas of the rates.</param>
    /// <param name="column">The column to set.</param>
    /// <param name="levels">Its levels, or null for all.</param>
    /// <param name="by">The column of subgroups, or null.</param>
    public StandardSample(Sample sample, FormulaEncoding[] codings, string column, IReadOnlyList<string>? levels, string? by)
    {
        string[] columns = [.. codings.SelectMany(coding => coding.ColumnsUsed).Distinct()];
        this.sample = sample;
        Column = Used(column, columns);
        split = sample.Split(by);
        others = Array.FindAll(columns, name => name != Column);
        factorLevels = codings.Select(coding => coding.LevelsOf(Column)).FirstOrDefault(known => known is not null);
        Levels = [.. levels ?? factorLevels ?? TwoValues()];
        if (Levels.Length == 0 || Levels.Contains(null))
        {
            throw new ArgumentException("Give at least one level to standardise to, and no null.", nameof(levels));
        }

        if (by is not null && (sample.Table.Find(by) == sample.Table.Find(Column) || Subgroups.Length is < 2 or > MostSubgroups))
        {
            throw new BilateralDataException(
                Invariant($"Subgroups need another column than '{Column}', with 2 to {MostSubgroups} values, but '{by}' has ")
                + Invariant($"{Subgroups.Length}. For a measurement, derive a column of bands with table.With."));
        }

        Tables = Array.ConvertAll(Levels, level => sample.Table.With(Column, Constant(level, sample.Table.RowCount)));
        Cautions = [.. sample.LeftOutOf(split, by), .. Extrapolations(sample.Data.Response is Measurement ? "mean" : "rate")];
    }

    public string Column { get; }

    public string[] Levels { get; }

    /// <summary>The subgroups, or one without a name.</summary>
    public string[] Subgroups => split.Labels;

    /// <summary>For each level, the sample's table with the column set to it.</summary>
    public Table[] Tables { get; }

    public Caution[] Cautions { get; }

    /// <summary>A column's name as a formula that uses some columns spells it.</summary>
    public static string Used(string column, IReadOnlyList<string> columns)
    {
        ArgumentNullException.ThrowIfNull(column);
        return columns.FirstOrDefault(used => used.Equals(column.Trim(), StringComparison.OrdinalIgnoreCase))
            ?? throw new BilateralDataException(
                $"The formula does not use the column {Messages.Quote(column)}.{Messages.Nearest(column, columns)} "
                + $"It uses: {Messages.List(columns)}.");
    }

    public int[] MembersOf(int subgroup) => Arrays.Where(sample.Count, m => split.Codes[m] == subgroup);

    /// <summary>A subgroup's distinct rows of the tables, with shares that add up to 1.</summary>
    public (int[] Rows, double[] Shares) RowsOf(int subgroup)
    {
        int[] members = MembersOf(subgroup);
        var rows = new SubjectRows(members.Length, Array.ConvertAll(members, sample.WeightOf), Arrays.Gather(sample.Rows, members), null);
        rows = RowMerger.Merge(sample.Table, rows, others, () => new double[members.Length], 1);
        double total = rows.Weight!.Sum();
        return (rows.First!, Array.ConvertAll(rows.Weight!, weight => weight / total));
    }

    private string[] TwoValues() =>
        Arrays.Gather(ColumnChecks.NumbersOf(sample.Table, Column), sample.Rows).Distinct().Take(3).Order().ToArray() is [_, _] two
            ? Array.ConvertAll(two, NumberText.Exact)
            : throw new ModelException(
                $"{Messages.Quote(Column)} is not a factor of the formula, and has more than two values. "
                + $"Pass the values to standardise to, as in Standardize(\"{Column}\", [50, 60]).");

    private Column Constant(string level, int rows)
    {
        string[]? levels = factorLevels;
        int index = levels is null ? -1 : CellText.IndexOf(levels, level.Trim());
        return (levels is null ? double.IsFinite(NumberText.Parse(level.Trim())) : index >= 0)
            ? new(new Coding(new int[rows], [levels?[index] ?? level.Trim()]))
            : throw new BilateralDataException(
                $"Column '{Column}' cannot be set to {Messages.Quote(level)}. "
                + $"Use {(levels is null ? "a finite number" : "one of: " + Messages.List(levels))}.");
    }

    /// <summary>The warnings for rates at values that the data, or a subgroup of them, never had.</summary>
    private IEnumerable<Caution> Extrapolations(string noun)
    {
        if (factorLevels is not null)
        {
            Coding own = sample.LevelsOf(Column);
            HashSet<(int, int)> seen = [.. split.Codes.Zip(own.Codes)];
            return Subgroups.SelectMany(
                (subgroup, g) => Levels.Where(level => !seen.Contains((g, CellText.IndexOf(own.Labels, level.Trim()))))
                .Select(level => Caution.Of("empty-subgroup-level", $"Subgroup {Messages.Quote(subgroup)} has no data at "
                    + $"{Messages.Quote(level)}, so that {noun} rests on the model.").Naming(subgroup, level)));
        }

        double[] values = Arrays.Gather(ColumnChecks.NumbersOf(sample.Table, Column), sample.Rows);
        double least = values.Min();
        double greatest = values.Max();
        return Levels.Where(level => NumberText.Parse(level.Trim()) is var value && (value < least || value > greatest))
            .ToArray() is [_, ..] far
            ? [Caution.Of("extrapolation", Invariant($"The data have '{Column}' from {least:G6} to {greatest:G6}, so the {noun} at ")
                + Invariant($"{Messages.List(far)} is an extrapolation."), ("least", least), ("greatest", greatest)).Naming(Column)]
            : [];
    }
}
