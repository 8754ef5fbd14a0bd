namespace BilateralModels.Data;

/// <summary>A covariate kept as a left and a right column.</summary>
internal sealed record OrganPair(string Name, string Left, string Right)
{
    /// <summary>New rows as each side sees them. Both are the table itself unless it has the two columns of a pair in use.</summary>
    public static (Table Left, Table Right) Sides(OrganPair[] pairs, string[] used, Table table)
    {
        Table left = table;
        Table right = table;
        foreach (OrganPair pair in pairs.Where(pair => used.Contains(pair.Name.Trim(), StringComparer.OrdinalIgnoreCase)))
        {
            if (table.Has(pair.Left) && table.Has(pair.Right))
            {
                left = left.With(pair.Name, table.Find(pair.Left));
                right = right.With(pair.Name, table.Find(pair.Right));
            }
            else if (!table.Has(pair.Name))
            {
                throw new BilateralDataException(
                    $"The new rows need either the columns '{pair.Left}' and '{pair.Right}', or one column '{pair.Name}' for both organs.");
            }
        }

        return (left, right);
    }
}
