namespace BilateralModels.Data;

/// <summary>The names of a file's columns, which may be empty, and the lines that they take.</summary>
internal sealed record Header(string[] Names, int FirstLine, int LastLine)
{
    /// <summary>The width without the unnamed columns that trailing delimiters make.</summary>
    public int NamedWidth { get; } = Array.FindLastIndex(Names, name => name.Length > 0) + 1;
}

/// <summary>Tells the header from the titles above it and the data below it.</summary>
internal sealed class HeaderFinder
{
    /// <summary>How many rows are examined.</summary>
    public const int Sample = 200;

    // Below the names, a survey tool writes its questions and then its own ids, and others add units or types.
    private const int MostDescriptions = 4;

    private const string Remedy = "ReadOptions.HeaderRow overrides this.";

    private readonly SourceRow[] rows;
    private readonly RowPattern data;
    private readonly HashSet<string> missingCodes;

    private HeaderFinder(SourceRow[] rows, ReadOptions options)
    {
        missingCodes = options.MissingValuesByColumn.Values.SelectMany(codes => codes).Concat(options.MissingValues)
            .ToHashSet(StringComparer.OrdinalIgnoreCase);
        this.rows = rows;
        data = new(rows[(rows.Length / 2)..]);
    }

    /// <summary>The header among the first records, which start at <see cref="ReadOptions.HeaderRow"/> if that is set.</summary>
    public static Header Find(Records records, ReadOptions options, ReadNotes notes)
    {
        SourceRow[] rows = records.Top(Sample);
        return rows.Length == 0 ? throw Empty(options)
            : options.HeaderRow is null ? new HeaderFinder(rows, options).Find(records.LineWord, notes)
            : new(rows[0].Cells, rows[0].Line, rows[0].Line);
    }

    public static BilateralDataException Empty(ReadOptions options) => new(
        options.HeaderRow is { } row
            ? Invariant($"There is nothing at or below row {row}, which ReadOptions.HeaderRow names as the header.")
            : "The file is empty. It needs a row of column names, then the data.");

    private Header Find(string lineWord, ReadNotes notes)
    {
        int naming = NamingRow();
        int first = BelowDetails(naming);
        if (rows[naming..first].FirstOrDefault(row => data.Numeric is [_, ..] && data.Numeric.All(j => NumberText.IsFinite(row[j])))
            is { } like)
        {
            notes.Guess(Caution.Of("row-above-header", Invariant($"Skipped {lineWord} {like.Line}, which has numbers like a row of data ")
                + Invariant($"but stands above the header on {lineWord} {rows[first].Line}. {Remedy}"), ("line", like.Line)));
        }

        int last = first;
        string[] names = rows[first].Cells;
        if (first > 0 && Joined(first - 1) is { } withAbove)
        {
            names = withAbove;
            first = first - 1;
        }
        else if (Joined(first) is { } withBelow)
        {
            names = withBelow;
            last = last + 1;
        }

        if (first > 0)
        {
            notes.Add(Invariant($"Took {lineWord} {rows[first].Line} as the header and skipped the text above it. {Remedy}"));
        }

        if (last > first)
        {
            notes.Add(Invariant($"Joined {lineWord}s {rows[first].Line} and {rows[last].Line} into one header. {Remedy}"));
        }

        for (int end = LastDescription(last); last < end;)
        {
            SourceRow units = rows[++last];
            string skipped = Invariant($"Skipped {lineWord} {units.Line}");
            notes.Skip(skipped, Caution.Of("units-row-skipped", $"{skipped}, which seems to hold units or descriptions and not data: "
                + $"{Messages.List(units.Cells.Where(cell => cell.Length > 0))}. {Remedy}", ("line", units.Line)));
        }

        return new(names, rows[first].Line, rows[last].Line);
    }

    // The fullest row of words above the data, or else the first full row, since names can be numbers: group, 0, 1, 2.
    private int NamingRow()
    {
        int best = -1;
        for (int i = 0; i < rows.Length; i++)
        {
            SourceRow row = rows[i];
            if (row[0].StartsWith("# ", StringComparison.Ordinal) && i + 1 < rows.Length && !rows[i + 1].HasNumber)
            {
                continue;
            }

            // Right below a row that could be the header, one value that comes again is enough to show data.
            bool belowNames = i > 0 && best == i - 1 && !FollowsGap(i) && CouldName(rows[best]) && !data.Numeric.Any(row.HasWord);
            if (!row.HasNumber && 2 * RecurringCells(i) < (belowNames ? 1 : row.Filled))
            {
                best = best < 0 || Replaces(i, best) ? i : best;
            }
            else if (best >= 0 && CouldName(rows[best]))
            {
                if (data.IsMostlyFilledBy(row) && !data.Numeric.Any(row.HasWord))
                {
                    break;
                }
            }
            else if (data.IsSpannedBy(row) && !IsDetail(i))
            {
                return i > 0 && !FollowsGap(i) && CouldName(rows[i - 1]) ? i - 1 : i;
            }
        }

        return Math.Max(0, best);
    }

    // Lines about the export can be as wide as the table. They hold a value or a label, and yet none of them could be a row of data.
    private int BelowDetails(int first)
    {
        bool details = false;
        int best = first;
        for (int i = first; i < rows.Length / 2 && (i == first || !data.Admits(rows[i])); i++)
        {
            SourceRow row = rows[i];

            // A header that comes again has data above it.
            if (details && !data.Usual.Any(j => row[j] == rows[first][j]) && NamesEveryColumn(i))
            {
                best = i;
                details = false;
            }

            details |= IsAboutExport(row);
        }

        return best;
    }

    private static bool IsAboutExport(SourceRow row) => row.HasNumber || row.Cells.Any(DateText.IsDate) || row[0].EndsWith(':')
        || CellText.IsAnyOf(row[0].Split(' ')[0], ["exported", "printed", "generated", "downloaded"]);

    private bool NamesEveryColumn(int i) => rows[i] is { IsMarkup: false } row && !IsAboutExport(row) && data.IsSpannedBy(row)
        && data.Numeric.All(row.HasWord) && RecurringCells(i) == 0
        && row.Cells.Where(cell => cell.Length > 0).Distinct().Count() == row.Filled && !row.Cells.Any(missingCodes.Contains)
        && !data.Admits(row) && !data.HasCodeLike(row);

    private bool CouldName(SourceRow row) => data.IsMostlyFilledBy(row) || data.IsSpannedBy(row);

    private bool FollowsGap(int i) => rows[i].Line > rows[i - 1].Line + 1;

    // Above a table of two columns, "Year, 2024" is as full as the header, which follows it after a gap.
    private bool IsDetail(int i) => data.Numeric.Length > 0 && rows[i].Filled <= 2
        && Arrays.Where(rows.Length / 2 + 1, k => k > i && FollowsGap(k)) is [var next, ..]
        && data.IsSpannedBy(rows[next]) && !rows[next].HasNumber && data.Numeric.All(rows[next].HasWord);

    private bool Replaces(int i, int best)
    {
        // A title with many commas has more cells than the data do.
        int Score(SourceRow row) => row.Filled - 2 * Math.Max(0, row.Extent - data.Width);
        int gain = Score(rows[i]) - Score(rows[best]);
        if (gain == 0)
        {
            return best == i - 1 && FollowsGap(i) && i + 1 < rows.Length && rows[i + 1].HasNumber;
        }

        // A row of data is fuller than its header when it has a remark in an unnamed column.
        bool remark = data.IsSpannedBy(rows[best]) && rows[best].Extent <= data.Width && !FollowsGap(best + 1)
            && !data.Numeric.Any(rows[i].HasWord);
        return gain > 0 && !remark;
    }

    // Values come again further down their column, and names do not, unless the whole header is repeated.
    private int RecurringCells(int i)
    {
        SourceRow row = rows[i];
        SourceRow[] below = Array.FindAll(rows[(i + 1)..], other => !other.Cells.AsSpan().SequenceEqual(row.Cells));
        return Arrays.Where(row.Cells.Length, j => row[j].Length > 0 && Array.Exists(below, other => other[j] == row[j])).Length;
    }

    // The names from a row of groups, such as "IOP" across two columns, and the row of "OD" and "OS" below it. Null if it is not that.
    private string[]? Joined(int i)
    {
        if (i + 2 >= rows.Length || FollowsGap(i + 1))
        {
            return null;
        }

        SourceRow upper = rows[i];
        SourceRow lower = rows[i + 1];
        bool StandsAlone(int j) => upper[j].Length > 0 && (lower[j].Length == 0 || lower[j] == upper[j]);
        bool IsRepeated(int j) => lower[j].Length > 0 && lower.Cells.Count(lower[j].Equals) > 1;
        bool gaps = data.Usual.Any(StandsAlone);
        bool spans = false;
        var names = new string[Math.Max(upper.Cells.Length, lower.Cells.Length)];
        string group = "";
        for (int j = 0; j < names.Length; j++)
        {
            bool continues = group.Length > 0 && lower[j].Length > 0 && (upper[j].Length == 0 || upper[j] == group);
            spans |= continues && data.Usual.Contains(j);
            group = continues ? group : StandsAlone(j) ? "" : upper[j];
            names[j] = StandsAlone(j) ? upper[j] : gaps || IsRepeated(j) ? $"{group} {lower[j]}".Trim() : lower[j];
        }

        bool words = !lower.HasNumber && RecurringCells(i + 1) == 0;
        bool needed = words ? gaps || data.Usual.Any(IsRepeated) : StandsAlone(0) && rows.Skip(i + 2).All(row => row[0].Length > 0);
        string[] given = Array.FindAll(names, name => name.Length > 0);
        return spans && needed && given.Distinct().Count() == given.Length ? names : null;
    }

    // The last of the rows below the names that describe the columns. A row of markup vouches for those above it.
    private int LastDescription(int header)
    {
        int last = header;
        for (int i = header + 1; i <= header + MostDescriptions && i + 1 < rows.Length; i++)
        {
            last = (rows[i].IsMarkup && !rows[^1].IsMarkup) || (last == i - 1 && HoldsUnits(i)) ? i : last;
        }

        return last;
    }

    // One word among numbers may be a slip in the first row of data, unless that row also lacks its first cell, or has a question where
    // the others have categories.
    private bool HoldsUnits(int i) => i + 2 < rows.Length && !rows[i].HasNumber && RecurringCells(i) == 0
        && data.Numeric.Count(j => rows[i].HasWord(j) && !missingCodes.Contains(rows[i][j]))
            + data.Categorical.Except(data.Numeric).Count(j => rows[i][j].EndsWith('?') || rows[i][j].AsSpan().Count(' ') > 1)
            >= (rows[i][0].Length == 0 ? 1 : 2);
}
