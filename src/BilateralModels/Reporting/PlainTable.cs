namespace BilateralModels.Reporting;

/// <summary>A result as one table with distinct column names, whose rows are made as they are read.</summary>
internal sealed class PlainTable(IEnumerable<string> headers, IEnumerable<Cell[]> rows, IEnumerable<string> remarks)
{
    public string[] Headers { get; } = Distinct([.. headers]);

    public IEnumerable<Cell[]> Rows => rows;

    /// <summary>The warnings and notes, for which the table itself has no place.</summary>
    public IEnumerable<string> Remarks => remarks;

    /// <summary>A report's only table, or its tables stacked under their captions, or else its facts as one row.</summary>
    public static PlainTable Of(Report report)
    {
        string[] remarks = [.. report.Warnings, .. report.Notes];
        if (report.Tables.Count < 2)
        {
            return report.Tables is [var only] ? new(only.Headers, only.Rows, remarks)
                : new(report.Facts.Select(fact => fact.Name), [[.. report.Facts.Select(fact => fact.Value)]], remarks);
        }

        string[] all = [.. report.Tables.SelectMany(table => Distinct(table.Headers)).Distinct()];
        IEnumerable<Cell[]> Stacked(ReportTable table)
        {
            int[] places = Array.ConvertAll(all, Distinct(table.Headers).ToList().IndexOf);
            return table.Rows.Select(Cell[] (row) => [table.Caption, .. places.Select(j => j < 0 ? default : row[j])]);
        }

        return new(["Table", .. all], report.Tables.SelectMany(Stacked), remarks);
    }

    private static string[] Distinct(string[] headers)
    {
        var used = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        return
        [
            .. headers.Select((header, j) =>
            {
                // Of several columns "p", each belongs to the statistic before it.
                string name = header.Length == 0 ? "Name"
                    : header == "p" && j > 0 && headers.Count(header.Equals) > 1 ? $"{headers[j - 1]} p"
                    : header;
                return Enumerable.Range(1, headers.Length).Select(copy => copy == 1 ? name : Invariant($"{name} ({copy})")).First(used.Add);
            }),
        ];
    }
}
