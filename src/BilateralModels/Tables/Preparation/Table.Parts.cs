namespace BilateralModels.Data;

// What the verbs build their results from.
public sealed partial class Table
{
    internal IReadOnlyList<Column> Columns => columns;

    /// <summary>The index of the column of that name, or an error that suggests the nearest.</summary>
    internal int PlaceOf(string name) => IndexOf(name) is >= 0 and var index ? index : throw Unknown(name);

    /// <summary>The indexes of some columns, none of which may be named twice in an argument.</summary>
    internal int[] PlacesOf(string[] chosen, string argument)
    {
        int[] places = Array.ConvertAll(chosen, PlaceOf);
        return Arrays.Where(places.Length, k => Array.IndexOf(places, places[k]) < k) is [var repeat, ..]
            ? throw new ArgumentException($"Column '{names[places[repeat]]}' is named twice in {argument}. Name it once.")
            : places;
    }

    /// <summary>The same rows with other columns.</summary>
    internal Table WithColumns(string[] newNames, Column[] newColumns) => new(newNames, newColumns, notes, origin);

    internal Table Keep(int[] places) => WithColumns(Arrays.Gather(names, places), Arrays.Gather(columns, places));

    /// <summary>Adds a column that a verb makes, which must not take another's place.</summary>
    internal Table WithNew(string name, Column column)
    {
        RequireNew(name);
        return With(name, column);
    }

    /// <summary>Some rows in order. Every column takes on the guesses about those that chose them.</summary>
    internal Table Filter(int[] rows, Caution[] guesses) => new(
        names,
        Array.ConvertAll(columns, column => column.Take(rows).WithGuesses(guesses)),
        notes,
        origin.Take(rows) with { IsFiltered = IsFiltered || rows.Length < RowCount });

    /// <summary>Each row so many times running.</summary>
    internal Table Repeat(int times) => new(names, Array.ConvertAll(columns, column => column.Repeat(times)), notes, origin.Repeat(times));

    /// <summary>The same table, for rows that are no longer those of its file.</summary>
    internal Table Renumbered() => new(names, columns, notes, new() { IsFiltered = IsFiltered });

    /// <summary>Adds the notes that are not null or there already.</summary>
    internal Table Noting(params IEnumerable<string?> more) =>
        new(names, columns, [.. notes, .. more.OfType<string>().Except(notes)], origin);

    /// <summary>Notes a caution, unless it is null, and leaves it with some columns for every fit that uses them.</summary>
    internal Table Warned(Caution? caution, params IEnumerable<string> touched)
    {
        HashSet<string> marked = caution is null ? [] : [.. touched.Select(name => names.Contains(name) ? name : names[PlaceOf(name)])];
        Column[] warned = Arrays.Make(names.Length, j => marked.Contains(names[j]) ? columns[j].WithGuesses([caution!]) : columns[j]);
        return WithColumns(names, warned).Noting(caution?.Message);
    }

    /// <summary>"id = 'P1' and eye = 'OD'".</summary>
    internal string KeyAt(int row, string[] keys) =>
        string.Join(" and ", keys.Select(key => $"{key} = {Messages.Quote(Find(key).AsIds.Text(row))}"));

    /// <summary>"row 1 and row 4", or words that still make sense where both come from one row of the file.</summary>
    internal string Places(int row, int other) =>
        AreCopies(row, other) ? $"the rows that table.ToLong made from {Place(row)}" : $"{Place(row)} and {Place(other)}";

    /// <summary>The remedy for two rows at one time that <c>ToLong</c> made from one, or null if it did not.</summary>
    internal string? IfCopies(int row, int other, bool hasOrgan) => !AreCopies(row, other) ? null
        : $"They differ in {Messages.List(names.Where((_, j) => columns[j].Text(row) != columns[j].Text(other)))}. " + (hasOrgan
            ? "Check that 'organ' and 'time' name the right columns, or keep one of the rows with table.Where."
            : "Name the column that tells the organs apart with the argument 'organ'.");

    private bool AreCopies(int row, int other) => origin.Number(row) == origin.Number(other);

    private void RequireNew(string name)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        if (Has(name))
        {
            throw new BilateralDataException(
                $"The table already has a column '{name}'. Choose another name, or first use table.Rename or table.Without on it.");
        }
    }
}
