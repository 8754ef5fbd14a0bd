namespace BilateralModels.Data;

/// <summary>Adds the columns of one table to the rows of another that have the same key.</summary>
internal sealed class Joining
{
    private readonly Table left;
    private readonly Table right;
    private readonly string[] keys;

    // Each key with the right table's rows first, so that a part's first row is the match if there is one.
    private readonly Column[] stacked;
    private readonly Partition[] byKey;

    private Joining(Table left, Table right, string[] keys)
    {
        this.left = left;
        this.right = right;
        this.keys = keys;
        stacked = Array.ConvertAll(keys, key => ColumnStack.Of([KeyIn(right, key, "other"), KeyIn(left, key, "first")]));
        byKey = Array.ConvertAll(stacked, Partition.Of);
    }

    public static Table Join(Table left, Table right, string[] keys) => new Joining(left, right, keys).Join();

    private static Column KeyIn(Table table, string key, string side) => table.Has(key) ? table.Find(key).AsIds
        : throw new BilateralDataException(
            $"The {side} table of the join has no column {Messages.Quote(key)}.{Messages.Nearest(key, table.ColumnNames)} Its columns are: "
            + $"{Messages.List(table.ColumnNames)}. A key needs the same name in both tables, which table.Rename can give it.");

    private Table Join()
    {
        int[] matches = Matches();
        int[] unmatched = matches.Contains(-1) ? Arrays.Where(matches.Length, row => matches[row] < 0) : [];
        Caution[] similar = [.. keys.Select((key, k) => KeyAdvice.For(key, stacked[k], byKey[k], right.RowCount)).OfType<Caution>()];
        if (unmatched.Length == left.RowCount && left.RowCount > 0 && right.RowCount > 0)
        {
            throw new BilateralDataException(
                $"No row has a match on {Messages.List(keys)}: the first table starts with {Messages.Quote(KeyAt(right.RowCount))}, and "
                + $"the other with {Messages.Quote(KeyAt(0))}. "
                + (Caution.Join(similar)?.Message
                    ?? "Write the keys alike in both, for dates with table.WithDates, or join on another column."));
        }

        List<string> names = [];
        List<Column> columns = [];
        List<string> shared = [];
        Caution[] guesses = [.. SuspectValues.InKeys(left, keys), .. SuspectValues.InKeys(right, keys)];
        foreach (int j in Enumerable.Range(0, right.Columns.Count).Except(keys.Select(right.PlaceOf)))
        {
            string name = right.ColumnNames[j];
            Column column = right.Columns[j].Take(matches);
            if (left.Has(name))
            {
                RequireAgreement(name, column, matches);
                shared.Add(name);
                continue;
            }

            names.Add(name);
            columns.Add(column.WithGuesses(guesses));
        }

        Table joined = left.WithColumns([.. left.ColumnNames, .. names], [.. left.Columns, .. columns]).Noting(right.Notes);
        joined = keys.Concat(shared).Aggregate(joined, WithRightDescription)
            .Noting(shared.Count == 0 ? null : $"Both joined tables have {Messages.List(shared)}, with equal values, so it is kept once.")
            .Noting(Unused(matches));
        return similar.Aggregate(joined, (table, caution) => table.Warned(caution, names)).Warned(Unmatched(unmatched), names);
    }

    private int[] Matches()
    {
        Partition parts = Partition.Cross(byKey);
        bool gaps = Array.Exists(stacked, key => key.HasMissing);
        bool HasKey(int row) => !gaps || !Array.Exists(stacked, key => key.IsMissing(row));
        if (Arrays.Where(right.RowCount, row => parts.FirstRows[parts.Codes[row]] != row && HasKey(row)) is [var repeat, ..] repeats)
        {
            throw new BilateralDataException(
                $"The other table must have one row for each {Messages.List(keys)}, or the join would multiply rows. It repeats "
                + $"{Messages.List(repeats.Select(KeyAt).Distinct())}, first in "
                + $"{right.Places(parts.FirstRows[parts.Codes[repeat]], repeat)}. "
                + "Remove the repeats, add a key such as the organ or the visit, or swap the two tables.");
        }

        int[] matches = GC.AllocateUninitializedArray<int>(left.RowCount);
        int[] byPart = Array.ConvertAll(parts.FirstRows, row => row < right.RowCount && HasKey(row) ? row : -1);
        ReadOnlySpan<int> codes = parts.Codes.AsSpan(right.RowCount);
        for (int row = 0; row < matches.Length; row++)
        {
            matches[row] = byPart[codes[row]];
        }

        return matches;
    }

    private string KeyAt(int row) => string.Join(", ", stacked.Select(key => key.Text(row) ?? "(missing)"));

    private void RequireAgreement(string name, Column taken, int[] matches)
    {
        Column own = left.Find(name);
        int[] rows = Arrays.Where(matches.Length, row => matches[row] >= 0);
        int[] below = Array.ConvertAll(rows, row => row + own.Count);
        if (Column.Stack(own, taken).FirstDifference(rows, below, asLevels: false) is >= 0 and var i)
        {
            int first = rows[i];
            throw new BilateralDataException(
                $"Both tables have a column '{name}', and they differ: {left.Place(first)} of the first has "
                + $"{Messages.Quote(own.Text(first))}, and its match, {right.Place(matches[first])}, has "
                + $"{Messages.Quote(taken.Text(first))}. Keep both with table.Rename, drop one with table.Without, or make it a key.");
        }
    }

    // A column that both tables have takes the label and the levels that only the right one gave it.
    private Table WithRightDescription(Table joined, string name)
    {
        Column own = joined.Find(name);
        Column other = right.Find(name);
        own = own is { Numbers: null, DeclaredOrder: null } && other.ListedLevels is { } levels && !own.Factor.Labels.Except(levels).Any()
            ? own.Listed(own.Factor, levels)
            : own;
        return joined.With(name, own.WithLabel(own.Label ?? other.Label));
    }

    private Caution? Unmatched(int[] rows)
    {
        if (rows.Length == 0)
        {
            return null;
        }

        string said = Invariant($"The join on {Messages.List(keys)} found no match for {rows.Length} of ")
            + $"{Messages.Count(left.RowCount, "row")}, in which the added columns are missing";
        string examples = Messages.List(rows.Select(row => KeyAt(right.RowCount + row)).Distinct());
        Caution caution = Caution.Of("join-unmatched", $"{said}: {examples}.", ("count", rows.Length), ("rows", left.RowCount));
        return caution.Naming(keys) with { Redacted = $"{said}." };
    }

    private string? Unused(int[] matches)
    {
        var used = new bool[right.RowCount + 1];
        foreach (int match in matches)
        {
            used[match + 1] = true;
        }

        return Arrays.Where(right.RowCount, row => !used[row + 1]) is [_, ..] rows
            ? $"The join on {Messages.List(keys)} did not use {Messages.Count(rows.Length, "row")} of the other table: "
                + $"{Messages.List(rows.Select(KeyAt))}."
            : null;
    }
}
