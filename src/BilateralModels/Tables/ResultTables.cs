namespace BilateralModels.Data;

/// <summary>Turns results back into data.</summary>
public static class ResultTables
{
    /// <summary>
    /// The rows of <see cref="Result.ToPlainCsv"/> as a table, at full precision. The result's warnings are in <see cref="Table.Notes"/>.
    /// </summary>
    public static Table ToTable(this Result result)
    {
        ArgumentNullException.ThrowIfNull(result);
        PlainTable plain = result.ToPlain();
        List<double>[] numbers = Arrays.Make(plain.Headers.Length, _ => new List<double>());
        Dictionary<int, string>[] texts = Arrays.Make(plain.Headers.Length, _ => new Dictionary<int, string>());
        foreach (Cell[] row in plain.Rows)
        {
            foreach ((int j, Cell cell) in row.Index())
            {
                if (!cell.IsNumeric && cell.ToString() is [_, ..] text)
                {
                    texts[j][numbers[j].Count] = text;
                }

                numbers[j].Add(cell.Kind == CellKind.Integer ? cell.Integer : cell.IsNumeric ? cell.Number : double.NaN);
            }
        }

        Column ColumnAt(int j) => texts[j].Count == 0 ? new Column([.. numbers[j]])
            : Column.OfText([.. numbers[j].Select((number, row) => texts[j].GetValueOrDefault(row) ?? NumberText.Exact(number))]);
        return new(plain.Headers, Arrays.Make(numbers.Length, ColumnAt), [.. plain.Remarks]);
    }
}
