namespace BilateralModels.Data;

/// <summary>When each row of repeated visits was seen, with the name of the column that says so.</summary>
internal sealed record Schedule(string Column, TimeOrder Times)
{
    /// <summary>All rows that have a time, by subject, organ and time, after checking that no two share all three.</summary>
    /// <param name="membership">The subjects, with their organs as subgroups.</param>
    /// <param name="values">The responses. A row without one needs no time.</param>
    public int[] Arrange(Membership membership, double[] values)
    {
        Table table = membership.Table;
        int[] times = Times.Ranks;
        if (Arrays.Where(times.Length, row => times[row] < 0 && !double.IsNaN(values[row])) is [var untimed, ..] all)
        {
            throw new BilateralDataException(
                $"Column '{Column}' has no time in {Messages.Count(all.Length, "row")}, starting at {table.Place(untimed)}. "
                + $"Fill the times in, or drop the rows with table.Where(row => !row.IsMissing(\"{Column}\")).");
        }

        int[] byTime = Arrays.SortedBy(Arrays.Where(times.Length, row => times[row] >= 0), times, Times.Labels.Length);
        (int[] rows, int[] firstRow, int[] firstOrgan) = membership.Arrange(byTime, nested: true);
        string Subject(int row) => Messages.Quote(table.Find(membership.Cluster).AsIds.Text(row));
        if (Arrays.Where(firstOrgan.Length - 1, s => firstOrgan[s + 1] - firstOrgan[s] > 2) is [var crowded, ..])
        {
            int[] examples = Arrays.Gather(rows, firstRow[firstOrgan[crowded]..firstOrgan[crowded + 1]]);
            throw new BilateralDataException(
                $"Subject {Subject(examples[0])} has more than two organs in column '{membership.Subgroup}': "
                + $"{Messages.List(examples.Select(row => table.Find(membership.Subgroup!).AsIds.Text(row)!))}. Correct the labels. "
                + "For more organs, such as teeth, use ClusterData.FromMembers with the organ as the subgroup.");
        }

        if (Arrays.Where(rows.Length, m =>
            m > 0 && times[rows[m]] == times[rows[m - 1]] && Array.BinarySearch(firstRow, m) < 0) is [var repeat, ..])
        {
            string organ = membership.Subgroup is { } name ? $" for organ {Messages.Quote(table.Find(name).AsIds.Text(rows[repeat]))}" : "";
            throw new BilateralDataException(
                $"Subject {Subject(rows[repeat])} has two rows{organ} at {Column} = {Messages.Quote(Times.Labels[times[rows[repeat]]])}: "
                + $"{table.Places(rows[repeat - 1], rows[repeat])}. "
                + (table.IfCopies(rows[repeat - 1], rows[repeat], hasOrgan: organ.Length > 0) ?? "Remove one"
                    + (organ.Length > 0 ? ", or correct its time or organ." : ", or if they are two organs, name that column with 'organ'.")
                    + $" {Ids.IfTheyRestart}"));
        }

        return rows;
    }
}
