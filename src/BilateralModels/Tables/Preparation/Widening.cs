namespace BilateralModels.Data;

/// <summary>Turns a row for each of od and os into columns such as iop_od and iop_os.</summary>
internal static class Widening
{
    public static Table ToWide(Table table, string key, string[] values, string[] by)
    {
        int[] used = table.PlacesOf([key, .. values, .. by], "key, values and by");
        ColumnChecks.RequireComplete(table, key, table.Find(key), "they have no place in a wide table");
        var matched = new MatchedRows(table, by);
        Partition parts = matched.Parts;
        (int[] codes, string[] levels) = Levels(table, key);
        MemoryLimit.Require(
            (double)parts.Count * levels.Length * (sizeof(int) + sizeof(double) * values.Length),
            "Making the wide table", "Use fewer levels");
        int[][] sources = Sources(table, parts, codes, levels, key, by);

        int[] kept = [.. Enumerable.Range(0, table.Columns.Count).Except(used[..(1 + values.Length)])];
        RequireConstant(table, parts, [.. kept.Except(used)], by);
        Caution[] guesses = [.. matched.Cautions, .. table.Find(key).GuessesAsIds, .. table.Find(key).Codes?.Cautions(key) ?? []];
        Table result = table.Keep(kept).Take(parts.FirstRows);
        foreach (int j in used[1..(1 + values.Length)])
        {
            Column column = table.Columns[j];
            foreach ((string level, int[] rows) in levels.Zip(sources))
            {
                Column wide = column.Take(rows).WithGuesses(guesses).WithLabel(Lengthening.WithLevel(column.Label, level));
                result = result.WithNew($"{table.ColumnNames[j]}_{level}", wide);
            }
        }

        long gaps = (long)parts.Count * levels.Length - table.RowCount;
        return result.Noting(matched.Cautions.Except(table.Cautions).Select(doubt => doubt.Message)).Noting(gaps == 0 ? null
            : $"The long table has no row for {Messages.Count(gaps, "combination")} of {Messages.List([.. by, key])}, so the wide table "
                + "has missing values there.");
    }

    private static Coding Levels(Table table, string key)
    {
        Column column = table.Find(key);
        Coding coding = column.Factor;
        _ = coding.Levels(key, null);
        if (column.Numbers is not null)
        {
            return coding;
        }

        // Dates and the names of an enum have an order that is not the alphabet's.
        TimeOrder order = TimeOrder.Of(table, key);
        return order.Labels.Length == coding.Labels.Length ? new(order.Ranks, order.Labels) : coding;
    }

    // For each level and each new row, the old row that fills it, or -1.
    private static int[][] Sources(Table table, Partition parts, int[] codes, string[] levels, string key, string[] by)
    {
        int[][] sources = Arrays.Make(levels.Length, _ => GC.AllocateUninitializedArray<int>(parts.Count));
        Array.ForEach(sources, rows => Array.Fill(rows, -1));
        for (int row = 0; row < codes.Length; row++)
        {
            ref int source = ref sources[codes[row]][parts.Codes[row]];
            source = source < 0 ? row : throw new BilateralDataException(
                $"Two rows have {table.KeyAt(row, [.. by, key])}: {table.Places(source, row)}. A wide table has room for "
                + "one. Remove the other, add a column such as the visit to 'by', or combine them with table.Summarize.");
        }

        return sources;
    }

    private static void RequireConstant(Table table, Partition parts, int[] places, string[] by)
    {
        int[] firsts = places.Length == 0 ? [] : Arrays.Gather(parts.FirstRows, parts.Codes);
        int[] rows = Arrays.Make(firsts.Length, row => row);
        foreach (int j in places)
        {
            Column column = table.Columns[j];
            if (column.FirstDifference(rows, firsts, asLevels: false) is >= 0 and var row)
            {
                throw new BilateralDataException(
                    $"Column '{table.ColumnNames[j]}' has both {Messages.Quote(column.Text(firsts[row]))} and "
                    + $"{Messages.Quote(column.Text(row))} where {table.KeyAt(row, by)}, as in {table.Place(row)}. "
                    + "Add it to the values or to 'by', or drop it with table.Without.");
            }
        }
    }
}
