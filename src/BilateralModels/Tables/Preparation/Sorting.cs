namespace BilateralModels.Data;

/// <summary>Orders rows by numbers, dates, listed levels or else the alphabet. Missing values go last, and ties stay in order.</summary>
internal static class Sorting
{
    public static int[] Rows(Table table, string[] columns, bool descending) => columns.Reverse().Aggregate(
        Arrays.Make(table.RowCount, row => row),
        (rows, name) => By(rows, Ranks(table, name), descending));

    /// <summary>Each row's place among the column's distinct values, or −1 where it is missing.</summary>
    /// <exception cref="BilateralDataException">The column holds dates or numbers whose order is in doubt.</exception>
    public static int[] Ranks(Table table, string name)
    {
        Column column = table.Find(name);
        if (column.Numbers is { } numbers)
        {
            // NaN sorts first.
            int[] ranks = TimeOrder.Ranked(numbers);
            return column.HasMissing ? Array.ConvertAll(ranks, rank => rank - 1) : ranks;
        }

        TimeOrder order = TimeOrder.Of(table, name);
        if (order is { Doubt: not null, AreDates: false } && 2 * order.Labels.Count(NumberText.IsFinite) > order.Labels.Length)
        {
            // The alphabet would put 10 before 9.
            _ = ColumnChecks.NumbersOf(table, name);
        }

        return (order.AreDates ? order.Require() : order).Ranks;
    }

    public static int[] By(int[] rows, int[] ranks, bool descending = false)
    {
        int count = ranks.Length == 0 ? 0 : ranks.Max() + 1;
        return Arrays.SortedBy(rows, Array.ConvertAll(ranks, rank => rank < 0 ? count : descending ? count - 1 - rank : rank), count + 1);
    }
}
