namespace BilateralModels.Data;

/// <summary>Puts the rows of several tables one after another, matching their columns by name.</summary>
internal static class Stacking
{
    public static Table Stack(Table[] tables)
    {
        List<(string Name, Column?[] Parts)> stacks = [];
        foreach ((int k, Table table) in tables.Index())
        {
            foreach ((string name, Column column) in table.ColumnNames.Zip(table.Columns))
            {
                Column?[]? Free(StringComparison rule) =>
                    stacks.Find(stack => stack.Parts[k] is null && stack.Name.Equals(name, rule)).Parts;
                Column?[]? parts = Free(StringComparison.Ordinal) ?? Free(StringComparison.OrdinalIgnoreCase);
                if (parts is null)
                {
                    parts = new Column?[tables.Length];
                    stacks.Add((name, parts));
                }

                parts[k] = column;
            }
        }

        Column[][] filled =
            [.. stacks.Select(stack => Arrays.Make(tables.Length, k => stack.Parts[k] ?? Column.Missing(tables[k].RowCount)))];
        List<string> notes = [.. tables.SelectMany(table => table.Notes)];
        var columns = new Column[stacks.Count];
        foreach ((int j, (string name, Column?[] parts)) in stacks.Index())
        {
            Column whole = ColumnStack.Of(filled[j]);
            string[] labels = [.. filled[j].Select(part => part.Label).OfType<string>().Distinct()];
            Caution?[] doubts =
                [Absent(name, parts, tables), ColumnStack.LevelsInDoubt(name, filled[j], whole), UnlikeLabels(name, labels)];
            columns[j] = whole.WithLabel(labels.FirstOrDefault()).WithGuesses([.. doubts.OfType<Caution>()]);
            notes.AddRange(doubts.OfType<Caution>().Select(doubt => doubt.Message));
        }

        RowOrigin origin = new() { IsFiltered = Array.Exists(tables, table => table.IsFiltered) };
        return new([.. stacks.Select(stack => stack.Name)], columns, [.. notes.Distinct()], origin);
    }

    private static Caution? Absent(string name, Column?[] parts, Table[] tables)
    {
        int[] lacking = Arrays.Where(tables.Length, k => parts[k] is null && tables[k].RowCount > 0);
        int rows = lacking.Sum(k => tables[k].RowCount);
        return rows == 0 ? null : Caution.Of("column-absent",
            $"Column '{name}' is not in stacked table{(lacking.Length > 1 ? "s" : "")} {string.Join(", ", lacking.Select(k => k + 1))}, "
            + $"so it is missing in {Messages.Count(rows, "row")}. If it has another name there, use table.Rename first.", ("count", rows))
            .Naming(name);
    }

    // Labels carry units, so two of them may mean two scales.
    private static Caution? UnlikeLabels(string name, string[] labels) => labels.Length < 2 ? null : Caution.Of("labels-differ",
        $"The stacked tables label column '{name}' as {Messages.List(labels)}, and the first label was kept. Check that they measure the "
        + "same thing in the same unit.").Naming(name);
}
