namespace BilateralModels.Data;

/// <summary>
/// What a reader skipped or inferred. All of it goes in the table's notes. A guess also stays with the columns that it touches, and so
/// becomes a warning of any fit that uses them.
/// </summary>
internal sealed class ReadNotes
{
    private readonly List<string> notes = [], everywhere = [];
    private readonly List<(int Column, string Before, string After)> byColumn = [];

    /// <summary>The guess of an encoding, which touches every column that is not ASCII.</summary>
    public (string Before, string After)? EncodingGuess { get; set; }

    /// <summary>Notes something that cannot change a result unseen.</summary>
    public void Add(string note) => notes.Add(note);

    /// <summary>A warning without the cells that it quotes from a skipped line, which may have been a subject's after all.</summary>
    public static string WithoutCells(string warning) => warning.StartsWith("Skipped ", StringComparison.Ordinal)
        && warning.IndexOf(',', StringComparison.Ordinal) is > 0 and var end ? $"{warning[..end]} of the data's file." : warning;

    /// <summary>Notes a guess that touches every column.</summary>
    public void Guess(string note)
    {
        notes.Add(note);
        everywhere.Add(note);
    }

    /// <summary>Notes a guess about one column, as the words before and after its name.</summary>
    public void Guess(int column, string before, string after) => byColumn.Add((column, before, after));

    /// <summary>The table of those columns that are not null.</summary>
    public Table ToTable(string[] names, Column?[] columns, RowOrigin origin)
    {
        var guesses = byColumn.Distinct().ToLookup(guess => guess.Column);
        int[] kept = Arrays.Where(columns.Length, j => columns[j] is not null);
        return new(
            Arrays.Gather(names, kept),
            Array.ConvertAll(kept, j => columns[j]!.WithGuesses(
                [.. everywhere, .. guesses[j].Select(guess => $"{guess.Before} {Messages.Quote(names[j])}{guess.After}")])),
            [
                .. notes,
                .. guesses.SelectMany(own => own).GroupBy(guess => (guess.Before, guess.After), guess => names[guess.Column])
                    .Select(same => $"{same.Key.Before} {Messages.List(same)}{same.Key.After}"),
            ],
            origin);
    }
}
