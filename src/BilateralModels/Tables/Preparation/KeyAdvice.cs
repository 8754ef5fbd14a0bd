namespace BilateralModels.Data;

/// <summary>Says how two tables write one key differently, and gives the call that makes them alike.</summary>
internal static class KeyAdvice
{
    // A few values tell whether a key is worth reading as dates.
    private const int Sampled = 20;

    /// <summary>The warning for keys that did not match though they seem the same, or null if there are none.</summary>
    /// <param name="name">The key's name.</param>
    /// <param name="key">The right table's keys, and then the left's.</param>
    /// <param name="parts">Those keys, matched.</param>
    /// <param name="rightRows">How many are the right table's.</param>
    public static Caution? For(string name, Column key, Partition parts, int rightRows)
    {
        (List<(string Left, string Right)> twins, DateOrder order) = SameDates(key, parts, rightRows);
        bool dates = twins.Count > 0;
        twins = dates ? twins : KeyTwins.Find(key, parts, rightRows);
        if (twins is not [var (own, other), ..])
        {
            return null;
        }

        string text = $"row.Text(\"{name}\")";
        string remedy = dates ? $"call table.WithDates(\"{name}\", DateOrder.{order}) on both tables, each with the order of its own dates"
            : key.Numbers is not null ? $"call table.With(\"{name}\", table.Numbers(\"{name}\")) on both tables"
            : twins.TrueForAll(twin => twin.Left.Equals(twin.Right, StringComparison.OrdinalIgnoreCase))
                ? $"call table.With(\"{name}\", row => {text}.ToUpperInvariant()) on both tables"
            : $"respell each in the first table, as in table.With(\"{name}\", row => {text} == \"{own}\" ? \"{other}\" : {text})";
        string said = dates
            ? $"The joined tables write the dates in '{name}' in different ways"
            : $"The joined tables write '{name}' in ways that differ only by zeros, case or punctuation";
        Caution caution = Caution.Of("join-similar-keys",
            $"{said}, such as {Messages.Quote(own)} in the first and {Messages.Quote(other)} in the other. Those were not matched. If they "
            + $"are the same, then before joining {remedy}.", ("count", twins.Count));
        return caution.Naming(name) with { Redacted = $"{said}." };
    }

    // The left's unmatched dates that the right has in another form, under the order that finds most.
    private static (List<(string Left, string Right)> Twins, DateOrder Order) SameDates(Column key, Partition parts, int rightRows)
    {
        string Text(int row) => key.Text(row) ?? "";
        int[] own = key.Numbers is null ? Array.FindAll(parts.FirstRows, row => row >= rightRows) : [];
        if (!own.Take(Sampled).Any(row => WrittenDate.Of(Text(row)) is not null))
        {
            return ([], default);
        }

        (string Text, WrittenDate? Date)[] Read(IEnumerable<int> rows) => [.. rows.Select(row => (Text(row), WrittenDate.Of(Text(row))))];
        var left = Read(own);
        var right = Read(parts.FirstRows.Where(row => row < rightRows));
        List<(string, string)> Twins(DateOrder order)
        {
            // One order for both tables, or 01/02/2024 would pass for 02/01/2024. A date that it cannot read has only the other.
            DateTime? Instant(WrittenDate? date) =>
                date?.Under(order) ?? date?.Under(DateOrder.DayMonthYear) ?? date?.Under(DateOrder.MonthDayYear);
            return [.. left.Join(right, one => Instant(one.Date), one => Instant(one.Date), (one, twin) => (one.Text, twin.Text))];
        }

        return Enum.GetValues<DateOrder>().Select(order => (Twins: Twins(order), Order: order))
            .MaxBy(found => (found.Twins.Count, left.Concat(right).Count(one => one.Date?.Under(found.Order) is not null)));
    }
}
