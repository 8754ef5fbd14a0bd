namespace BilateralModels.Data;

/// <summary>Rows matched by some ids, none of them missing: usually the subject and, if there is a column for it, the organ.</summary>
internal sealed class MatchedRows
{
    private readonly Table table;
    private readonly string[] names;

    public MatchedRows(Table table, string subject, string? organ)
        : this(table, organ is null ? [subject] : [subject, organ])
    {
    }

    public MatchedRows(Table table, string[] names)
    {
        this.table = table;
        this.names = names;
        _ = table.PlacesOf(names, "subject and organ");
        Ids[] ids = Array.ConvertAll(names, name => Ids.Match(table, name));
        Partition[] partitions = Array.ConvertAll(ids, one => Partition.OfCodes(one.Codes, one.Count));
        Subjects = partitions[0];
        Parts = Partition.Cross(partitions);
        Cautions = [.. ids.SelectMany(one => one.Cautions).Select(WithoutIdsIfSaved)];
    }

    public Partition Subjects { get; }

    public Partition Parts { get; }

    /// <summary>The doubts about the ids, which hold for whatever is worked out within them.</summary>
    public Caution[] Cautions { get; }

    /// <summary>What a part is called.</summary>
    public string Noun => names.Length == 1 ? "subject" : "organ";

    /// <summary>The error for two rows of which only one can be used.</summary>
    public BilateralDataException Repeated(int row, int other, string time) => new(
        $"Two rows have {table.KeyAt(row, [.. names, time])}: {table.Places(row, other)}. "
        + (table.IfCopies(row, other, hasOrgan: names.Length > 1)
            ?? (names.Length == 1 ? "If they are two organs, name that column with 'organ'. Otherwise remove" : "Remove")
            + " one, or combine them with table.Summarize."));

    /// <summary>The ids of the subjects of some rows, as a quoted list.</summary>
    public string SubjectsAt(int[] rows) => Messages.List(rows.Select(row => table.Find(names[0]).AsIds.Text(row)!));

    /// <summary>The warning for rows that lack their time, or null if none does.</summary>
    /// <param name="time">The column.</param>
    /// <param name="outcome">What became of them.</param>
    public Caution? Untimed(string time, string outcome) =>
        table.Find(time) is { HasMissing: true } column && Arrays.Where(column.Count, column.IsMissing) is var rows
            ? Caution.Of("visits-untimed", $"Column '{time}' is missing in {Messages.Count(rows.Length, "row")}, starting at "
                + $"{table.Place(rows[0])}. {outcome}", ("count", rows.Length)).Naming(time)
            : null;

    /// <summary>A caution that will outlive its column of ids, so that a saved model could not tell that it quotes some.</summary>
    public static Caution WithoutIdsIfSaved(Caution caution) =>
        caution.QuotedColumn is { } name ? caution with { Redacted = $"Some ids in column '{name}' may have been mismatched." } : caution;
}
