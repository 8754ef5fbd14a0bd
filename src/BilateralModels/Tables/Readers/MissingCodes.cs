namespace BilateralModels.Data;

/// <summary>The caller's marks for a missing value in one column.</summary>
/// <param name="shared">Those given for every column.</param>
/// <param name="own">Those given for this column by name.</param>
internal sealed class MissingCodes(string[] shared, string[] own)
{
    private readonly string[] texts = [.. shared.Concat(own).Select(CellText.Composed)];

    public static MissingCodes None { get; } = new([], []);

    /// <summary>The codes that hold if the column turns out to be the ids, which a code for every column must not erase.</summary>
    public MissingCodes ForIds => shared.Length == 0 ? this : new([], own);

    private double[] Numbers => field ??= [.. texts.Select(code => ValueOf(code)).Where(double.IsFinite)];

    private char Mark { get; init; } = '.';

    public static MissingCodes[] Of(string[] names, ReadOptions options)
    {
        static bool Same(string a, string b) => CellText.Name(a).Equals(b, StringComparison.OrdinalIgnoreCase);
        if (options.MissingValuesByColumn.Keys.FirstOrDefault(key => !names.Any(name => Same(key, name))) is { } unknown)
        {
            throw new BilateralDataException(
                $"ReadOptions.MissingValuesByColumn names {Messages.Quote(unknown)}, which is not a column."
                + $"{Messages.Nearest(unknown, names)} The columns are: {Messages.List(names)}.");
        }

        string[] shared = [.. options.MissingValues];
        string[] Own(string name) => [.. options.MissingValuesByColumn.Where(pair => Same(pair.Key, name)).SelectMany(pair => pair.Value)];
        return Array.ConvertAll(names, name => new MissingCodes(shared, Own(name)) { Mark = options.DecimalMark ?? '.' });
    }

    /// <summary>The labels without the codes, or the same object if they have none. -999 also marks -999.0 and -999,00.</summary>
    public Coding RemoveFrom(Coding labels) => texts.Length == 0
        ? labels
        : labels.Relabel(label => CellText.IsAnyOf(label, texts) || Numbers.Contains(ValueOf(label, Mark)) ? "" : label);

    /// <summary>The numbers without the codes, or the same array if they have none.</summary>
    public double[] RemoveFrom(double[] numbers) => Numbers.Length > 0 && Array.Exists(numbers, number => Numbers.Contains(number))
        ? Array.ConvertAll(numbers, number => Numbers.Contains(number) ? double.NaN : number)
        : numbers;

    private static double ValueOf(string text, char mark = '.') =>
        NumberText.Parse(text, mark) is not double.NaN and var value ? value : NumberText.Parse(text, mark == '.' ? ',' : '.');
}
