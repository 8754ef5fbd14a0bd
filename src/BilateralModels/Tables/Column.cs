namespace BilateralModels.Data;

/// <summary>
/// The values of one column: numbers with NaN for missing, or coded text. It never changes, so what is learned about it is cached.
/// Two threads may both fill a cache, with equal results.
/// </summary>
internal sealed class Column
{
    private const int MostMergeLevels = 4096;

    private static readonly SearchValues<char> PlainCharacters = SearchValues.Create("0123456789.+-eE");

    private readonly Coding? text;
    private readonly Func<int, string?>? spelling;
    private NumericCodes? codes;
    private Coding? sorted;
    private bool continuous;
    private Column? ids;

    /// <summary>Takes ownership of numbers. A spelling gives their own text, which ids and codes need: 007, 1.10 or 20 digits.</summary>
    public Column(double[] numbers, Func<int, string?>? spelling = null)
        : this(numbers, spelling, Scan(numbers))
    {
    }

    /// <summary>The same for numbers of which it is known whether any is missing or infinite.</summary>
    public Column(double[] numbers, Func<int, string?>? spelling, (bool Missing, bool Infinite) has)
    {
        Numbers = numbers;
        this.spelling = spelling;
        Count = numbers.Length;
        (HasMissing, HasInfinite) = has;
    }

    public Column(Coding text)
    {
        this.text = text;
        Count = text.Codes.Length;
        HasMissing = text.Codes.AsSpan().Contains(-1);
    }

    public int Count { get; }

    /// <summary>The column's own array, or null for text.</summary>
    public double[]? Numbers { get; }

    /// <summary>The column's own codes, with labels in no particular order, or null for numbers.</summary>
    public Coding? Coded => text;

    public bool HasMissing { get; }

    public bool HasInfinite { get; }

    public bool HasSpelling => spelling is not null;

    /// <summary>Whether equal numbers are known to be spelled alike, which spares looking at their text.</summary>
    public bool OneSpellingEach { get => field || spelling is null; init; }

    /// <summary>Whether the caller gave these values as strings, so that "1" and "2" may be meant as labels.</summary>
    public bool DeclaredText { get; init; }

    /// <summary>An enum's names or the levels that the user listed, in their order, whether they occur or not. Otherwise null.</summary>
    public string[]? DeclaredOrder { get; init; }

    /// <summary>The levels that the user listed, or null. Unlike an enum's, their order is also that of <see cref="Factor"/>.</summary>
    public string[]? ListedLevels => IsListed ? DeclaredOrder : null;

    /// <summary>What tables and plots call the column, or null for its name.</summary>
    public string? Label { get; private set; }

    /// <summary>Whether a point in this text may be something other than a decimal mark.</summary>
    public bool Undecided { get; init; }

    /// <summary>What was guessed in reading this column, or one that it was derived from or filtered by.</summary>
    public Caution[] Guesses { get; private set; } = [];

    /// <summary>The guesses that matter to ids. They go by their text, so it is of no account that a query's was read as numbers.</summary>
    public IEnumerable<Caution> GuessesAsIds => Guesses.Where(guess => !(HasSpelling && guess.Code == "text-as-numbers"));

    /// <summary>The column as ids: with the cells that a missing-value code for every column erased.</summary>
    public Column AsIds => ids ?? this;

    /// <summary>Codes with sorted labels, all of which occur. Numbers that are written differently, like 7 and 007, stay apart.</summary>
    public Coding Factor => text is null ? Codes!.Levels : sorted ??= IsListed ? text.InOrderOf(DeclaredOrder!) : text.Sorted();

    /// <summary>The numbers as categories, or null for text.</summary>
    public NumericCodes? Codes => Numbers is null ? null : codes ??= new(this, Coding.OfNumbers(Numbers, int.MaxValue)!);

    /// <summary>The column that a filter took these numbers from, if its spellings could show that they are codes.</summary>
    public Column? Unfiltered { get; private init; }

    /// <summary>The values that look like stand-ins for a missing one.</summary>
    public string[] Placeholders => field ??= Numbers is null ? StandInLabels.Among(Factor.Labels) : StandInNumbers.Among(Numbers);

    /// <summary><see cref="Factor"/>, or null when there are too many values for merging rows to pay.</summary>
    public Coding? FewLevels
    {
        get
        {
            int most = Math.Min(MostMergeLevels, Count / 4);
            if (Numbers is not null && codes is null && !continuous)
            {
                Coding? few = Coding.OfNumbers(Numbers, most);
                continuous = few is null;
                codes ??= few is null ? null : new(this, few);
            }

            // The answer must not depend on what is cached, or two equal fits could sum in different orders.
            return text is not null || codes?.Levels.Labels.Length <= most ? Factor : null;
        }
    }

    private bool IsListed { get; init; }

    public static Column OfText(IReadOnlyList<string?> values, string[]? declaredOrder = null) =>
        new(Coding.OfText(values.Count, row => values[row]).Relabel(CellText.Value)) { DeclaredText = true, DeclaredOrder = declaredOrder };

    /// <summary>Labels as numbers that keep their spelling, or null if one is not a number under the decimal mark.</summary>
    public static Column? OfNumerals(Coding labels, char mark)
    {
        double[] values = [double.NaN, .. labels.Labels.Select(label => NumberText.Parse(label, mark))];
        return values.AsSpan(1).Contains(double.NaN)
            ? null
            : new(Arrays.Gather(values, labels.Codes, shift: 1), row => labels.Labels[labels.Codes[row]]);
    }

    /// <summary>One column after another.</summary>
    public static Column Stack(Column top, Column bottom) => ColumnStack.Of([top, bottom]);

    public static Column Missing(int count) => new(Arrays.Make(count, _ => double.NaN));

    /// <summary>A number for each row, from its label.</summary>
    public static double[] Values(Coding coding, Converter<string, double> value) =>
        Arrays.Gather([double.NaN, .. Array.ConvertAll(coding.Labels, value)], coding.Codes, shift: 1);

    public Column WithGuesses(Caution[] guesses) => guesses.Length == 0 ? this : Copy(copy => copy.Guesses = [.. Guesses.Union(guesses)]);

    public Column WithLabel(string? label) => label is null ? this : Copy(copy => copy.Label = label);

    /// <summary>The same values as a factor, whose labels are all among some levels.</summary>
    public Column Listed(Coding coding, string[] levels) =>
        new(coding) { DeclaredText = true, DeclaredOrder = levels, IsListed = true, Guesses = Guesses, Label = Label, ids = ids };

    public Column WithIds(Column? asIds) => asIds is null ? this : Copy(copy => copy.ids = asIds);

    public bool IsMissing(int row) => Numbers is null ? text!.Codes[row] < 0 : double.IsNaN(Numbers[row]);

    public string? Text(int row) => IsMissing(row) ? null
        : Numbers is null ? text!.Labels[text.Codes[row]]
        : spelling?.Invoke(row) ?? Numbers[row].ToString(CultureInfo.InvariantCulture);

    /// <summary>The text with a decimal point and no grouping, so that it means the same beside the numbers of any other file.</summary>
    public string? PlainText(int row)
    {
        string? own = Text(row);
        string? pointed = Numbers is null ? null : own?.Replace(',', '.');
        return pointed is null ? own
            : NumberText.Parse(pointed) == Numbers![row] && !pointed.AsSpan().ContainsAnyExcept(PlainCharacters) ? pointed
            : NumberText.Exact(Numbers[row]);
    }

    /// <summary>The first position at which two lists of rows hold different values or levels, or -1.</summary>
    public int FirstDifference(int[] rows, int[] others, bool asLevels)
    {
        int[]? levels = text?.Codes ?? (asLevels && !OneSpellingEach ? Factor.Codes : null);
        for (int i = 0; i < rows.Length; i++)
        {
            if (levels is null ? !Numbers![rows[i]].Equals(Numbers[others[i]]) : levels[rows[i]] != levels[others[i]])
            {
                return i;
            }
        }

        return -1;
    }

    /// <summary>The given rows, which may repeat. Row −1 is a missing value.</summary>
    public Column Take(int[] rows) =>
        (Numbers is null ? WithText(text!.Take(rows)) : TakeNumbers(rows)).WithGuesses(Guesses).WithIds(ids?.Take(rows)).WithLabel(Label);

    /// <summary>Each row so many times running.</summary>
    public Column Repeat(int times) => (Numbers is null
        ? WithText(text! with { Codes = Repeated(text.Codes, times) })
        : WithNumbers(Repeated(Numbers, times), row => row / times, (HasMissing, HasInfinite)))
        .WithGuesses(Guesses).WithIds(ids?.Repeat(times)).WithLabel(Label);

    private static T[] Repeated<T>(T[] values, int times) => ColumnStack.InTurns(Arrays.Make(times, _ => values));

    // Every verb makes new columns, and a scalar pass over each would cost as much as making it.
    private static (bool Missing, bool Infinite) Scan(ReadOnlySpan<double> numbers)
    {
        Vector<double> missing = default;
        Vector<double> infinite = default;
        foreach (Vector<double> block in MemoryMarshal.Cast<double, Vector<double>>(numbers))
        {
            missing |= Vector.IsNaN(block);
            infinite |= Vector.IsInfinity(block);
        }

        ReadOnlySpan<double> rest = numbers[^(numbers.Length % Vector<double>.Count)..];
        return (
            Vector.AnyWhereAllBitsSet(missing) || rest.Contains(double.NaN),
            Vector.AnyWhereAllBitsSet(infinite) || rest.ContainsAny(double.PositiveInfinity, double.NegativeInfinity));
    }

    private Column TakeNumbers(int[] rows)
    {
        double[] numbers = Numbers!;
        double[] taken = GC.AllocateUninitializedArray<double>(rows.Length);
        for (int i = 0; i < taken.Length; i++)
        {
            taken[i] = rows[i] < 0 ? double.NaN : numbers[rows[i]];
        }

        return WithNumbers(taken, row => rows[row], Scan(taken));
    }

    private Column WithNumbers(double[] kept, Func<int, int> source, (bool, bool) has) =>
        new(kept, spelling is { } spell ? row => spell(source(row)) : null, has)
        {
            OneSpellingEach = OneSpellingEach,
            Unfiltered = OneSpellingEach ? null : Unfiltered ?? this,
        };

    // Once a filter has removed the stray text, what is left of a file's column is numbers.
    private Column WithText(Coding kept) =>
        DeclaredText || Undecided || Array.Exists(kept.Labels, label => !double.IsFinite(NumberText.Parse(label)))
            ? new(kept) { DeclaredText = DeclaredText, Undecided = Undecided, DeclaredOrder = DeclaredOrder, IsListed = IsListed }
            : OfNumerals(kept, '.')!;

    private Column Copy(Action<Column> change)
    {
        var copy = (Column)MemberwiseClone();
        change(copy);
        return copy;
    }
}
