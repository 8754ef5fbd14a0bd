namespace BilateralModels.Mixed;

/// <summary>A design with its levels of random intercepts, which have been checked against each other and against the subjects.</summary>
internal sealed class MixedDesign
{
    private readonly List<Caution> warnings = [];

    private MixedDesign(Formula formula, ModelFrame design, int[] rows)
    {
        Fixed = design;
        Levels = [.. formula.Groupings.Select(columns => RandomLevel.Of(columns, design.Layout.Table, rows, warnings))
            .OrderBy(level => level.Count)];
        if (Levels is [var outer, var inner] && !inner.IsWithin(outer))
        {
            throw new ModelException(
                $"{Messages.Quote(outer.Name)} and {Messages.Quote(inner.Name)} are crossed, and only nested intercepts can be fitted. "
                + $"Write (1 | {outer.Name}/{inner.Name}) if one lies within the other, or make one a factor of the formula.");
        }
    }

    public ModelFrame Fixed { get; }

    /// <summary>One level, or an outer and an inner one.</summary>
    public RandomLevel[] Levels { get; }

    /// <summary>Whether each unit of the innermost level is one subject's pair, so that a weight counts copies of the unit.</summary>
    public bool InnermostIsPair { get; private set; }

    public IEnumerable<Caution> Cautions => Fixed.Cautions.Union(warnings);

    public static MixedDesign OfPairs(Formula formula, Dataset data)
    {
        var design = PairFrame.Build(formula, data, merge: false);
        design.RequireEvents();
        design.RequireFewerCoefficients();
        (int First, int Second)[] organs = Arrays.Make(design.Matrix.Rows, design.TableRowsOf);
        bool seenSubjects = false;
        foreach (string[] columns in formula.Groupings)
        {
            foreach (string column in columns)
            {
                int[] codes = Ids.Match(data.Layout.Table, column).Codes;
                if (Array.FindIndex(organs, pair => pair.Second >= 0 && codes[pair.First] != codes[pair.Second]) is >= 0 and var row)
                {
                    throw seenSubjects ? new ModelException(RandomLevel.OneRowEach(string.Join(':', columns), "organ"))
                        : AtTwoSites(data.Layout.Table, design.IdOf(row), [column], organs[row].First, organs[row].Second);
                }

                seenSubjects |= codes.Max() + 1 >= data.Pairs.Headcount.Subjects
                    && column.Equals(data.Layout.IdColumn, StringComparison.OrdinalIgnoreCase);
            }
        }

        var mixed = new MixedDesign(formula, design, Array.ConvertAll(organs, pair => pair.First));
        mixed.InnermostIsPair = mixed.Levels[^1].Count == organs.Length;
        return mixed.Checked();
    }

    public static MixedDesign OfMembers(Formula formula, Dataset data)
    {
        var design = MemberFrame.Build(formula, data, byTime: false);
        design.RequireEvents();
        design.RequireFewerCoefficients();
        int[] rows = design.Ordered.Rows;
        var mixed = new MixedDesign(formula, design, rows);
        var subjects = RandomLevel.Of([data.Layout.IdColumn!], data.Layout.Table, rows, mixed.warnings);
        foreach (RandomLevel level in mixed.Levels)
        {
            if (!level.IsWithin(subjects) && subjects.Straddling(level.Codes) is var (first, second))
            {
                throw AtTwoSites(data.Layout.Table, subjects.Labels[subjects.Codes[first]], level.Columns, rows[first], rows[second]);
            }
        }

        if (subjects.Count < rows.Length && !Array.Exists(mixed.Levels, level => level.Count == subjects.Count))
        {
            string outer = mixed.Levels[0].Name;
            string term = mixed.Levels[0].Count < subjects.Count ? $"{outer}/{subjects.Name}" : $"{subjects.Name}/{outer}";
            mixed.warnings.Add(
                Caution.Of("no-subject-intercept", $"No intercept is for {Messages.Quote(subjects.Name)}, so the model leaves out what a "
                    + $"{data.Layout.Names.Subject}'s {data.Layout.Names.Member}s have in common, and the standard errors can be far "
                    + $"too small. Use (1 | {term}).").Naming(subjects.Name));
        }

        return mixed.Checked();
    }

    private static BilateralDataException AtTwoSites(Table table, string subject, string[] columns, int first, int second)
    {
        string At(int row) => $"{Messages.Quote(RandomLevel.LabelIn(columns, table, row))} in {table.Place(row)}";
        return new(
            $"A subject must stay within one value of {Messages.Quote(string.Join(':', columns))}, but {Messages.Quote(subject)} has "
            + $"{At(first)} and {At(second)}. Correct it, make the ids unique across sites, or use the column as a factor of the formula.");
    }

    private MixedDesign Checked()
    {
        if (Levels is [var outer, var inner] && outer.Count == inner.Count)
        {
            throw new ModelException(
                $"{Messages.Quote(outer.Name)} and {Messages.Quote(inner.Name)} divide the rows in the same way, so their variances cannot "
                + $"be told apart. Use (1 | {outer.Name}) alone.");
        }

        foreach (RandomLevel level in Levels)
        {
            level.RequireInformative(Fixed, copiesAreUnits: InnermostIsPair && level == Levels[^1]);
        }

        return this;
    }
}
