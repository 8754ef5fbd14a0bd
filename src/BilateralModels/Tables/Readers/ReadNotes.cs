namespace BilateralModels.Data;

/// <summary>
/// What a reader skipped or inferred. All of it goes in the table's notes. A guess also stays with the columns that it touches, and so
/// becomes a warning of any fit that uses them.
/// </summary>
internal sealed class ReadNotes
{
    private readonly List<string> notes = [];
    private readonly List<Caution> everywhere = [];
    private readonly List<(int Column, Caution Before, string After)> byColumn = [];

    /// <summary>The guess of an encoding, which touches every column that is not ASCII.</summary>
    public (Caution Before, string After)? EncodingGuess { get; set; }

    /// <summary>Notes something that cannot change a result unseen.</summary>
    public void Add(string note) => notes.Add(note);

    /// <summary>Notes a guess that quotes a skipped line. It may be a subject's, so a saved model says only what was done.</summary>
    public void Skip(string done, Caution guess) => Guess(guess with { Redacted = $"{done} of the data's file." });

    /// <summary>Notes a guess that touches every column.</summary>
    public void Guess(Caution guess)
    {
        notes.Add(guess.Message);
        everywhere.Add(guess);
    }

    /// <summary>Notes a guess about one column, as the words before and after its name.</summary>
    public void Guess(int column, Caution before, string after) => byColumn.Add((column, before, after));

    /// <summary>The table of those columns that are not null.</summary>
    public Table ToTable(string[] names, Column?[] columns, RowOrigin origin)
    {
        var guesses = byColumn.Distinct().ToLookup(guess => guess.Column);
        int[] kept = Arrays.Where(columns.Length, j => columns[j] is not null);
        return new(
            Arrays.Gather(names, kept),
            Array.ConvertAll(kept, j => columns[j]!.WithGuesses(
                [.. everywhere, .. guesses[j].Select(guess => Around(guess.Before, [names[j]], guess.After))])),
            [
                .. notes,
                .. guesses.SelectMany(own => own).GroupBy(guess => (guess.Before, guess.After), guess => names[guess.Column])
                    .Select(same => Around(same.Key.Before, same, same.Key.After).Message),
            ],
            origin);
    }

    private static Caution Around(Caution before, IEnumerable<string> columns, string after) =>
        before.Naming(columns) with { Message = $"{before} {Messages.List(columns)}{after}" };
}
