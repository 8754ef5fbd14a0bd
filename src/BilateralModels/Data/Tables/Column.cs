using System.Globalization;

namespace BilateralModels.Data;

/// <summary>
/// The values of one column: numbers with NaN for missing, or coded text. It never changes, so what is learned about it is cached.
/// Two threads may both fill a cache, with equal results.
/// </summary>
internal sealed class Column
{
    private const int MostMergeLevels = 4096;

    private readonly Coding? text;
    private readonly Func<int, string?>? spelling;
    private Coding? factor;
    private bool continuous;

    /// <summary>Takes ownership of numbers. A spelling gives their original text, which ids need: 007, 1.10 or 20 digits.</summary>
    public Column(double[] numbers, Func<int, string?>? spelling = null)
    {
        (Numbers, this.spelling, Count) = (numbers, spelling, numbers.Length);
        foreach (double number in numbers)
        {
            if (!double.IsFinite(number))
            {
                HasMissing |= double.IsNaN(number);
                HasInfinite |= double.IsInfinity(number);
            }
        }
    }

    public Column(Coding text) => (this.text, Count, HasMissing) = (text, text.Codes.Length, text.Codes.AsSpan().Contains(-1));

    public int Count { get; }

    /// <summary>The column's own array, or null for text.</summary>
    public double[]? Numbers { get; }

    public bool HasMissing { get; }

    public bool HasInfinite { get; }

    public bool HasSpelling => spelling is not null;

    /// <summary>Whether the caller gave these values as strings, so that "1" and "2" may be meant as labels.</summary>
    public bool DeclaredText { get; init; }

    /// <summary>Whether a point in this text may be something other than a decimal mark.</summary>
    public bool Undecided { get; init; }

    /// <summary>Codes with sorted labels, all of which occur.</summary>
    public Coding Factor => factor ??= text?.Sorted() ?? Coding.OfNumbers(Numbers!, int.MaxValue)!;

    /// <summary><see cref="Factor"/>, or null when there are too many values for merging rows to pay.</summary>
    public Coding? FewLevels
    {
        get
        {
            int most = Math.Min(MostMergeLevels, Count / 4);
            if (Numbers is not null && factor is null && !continuous)
            {
                Coding? few = Coding.OfNumbers(Numbers, most);
                continuous = few is null;
                factor ??= few;
            }

            // The answer must not depend on what is cached, or two equal fits could sum in different orders.
            return text is not null ? Factor : factor?.Labels.Length <= most ? factor : null;
        }
    }

    public static Column OfText(IReadOnlyList<string?> values) =>
        new(Coding.OfText(values.Count, row => CellText.Value(values[row]))) { DeclaredText = true };

    /// <summary>One column after another.</summary>
    public static Column Stack(Column top, Column bottom)
    {
        string? TextAt(int row) => row < top.Count ? top.Text(row) : bottom.Text(row - top.Count);
        return top.Numbers is not null && bottom.Numbers is not null
            ? new([.. top.Numbers, .. bottom.Numbers], top.HasSpelling || bottom.HasSpelling ? TextAt : null)
            : new(Coding.OfText(top.Count + bottom.Count, row => TextAt(row))) { DeclaredText = top.DeclaredText && bottom.DeclaredText };
    }

    public bool IsMissing(int row) => Numbers is null ? text!.Codes[row] < 0 : double.IsNaN(Numbers[row]);

    public string? Text(int row) => IsMissing(row) ? null
        : Numbers is null ? text!.Labels[text.Codes[row]]
        : spelling?.Invoke(row) ?? Numbers[row].ToString(CultureInfo.InvariantCulture);

    /// <summary>The first position at which two lists of rows, free of missing values, hold different values, or -1.</summary>
    public int FirstDifference(int[] rows, int[] others)
    {
        for (int i = 0; i < rows.Length; i++)
        {
            if (Numbers is null ? text!.Codes[rows[i]] != text.Codes[others[i]] : Numbers[rows[i]] != Numbers[others[i]])
            {
                return i;
            }
        }

        return -1;
    }

    public Column Take(int[] rows)
    {
        if (Numbers is not null)
        {
            return new(Arrays.Gather(Numbers, rows), spelling is { } spell ? row => spell(rows[row]) : null);
        }

        // Once a filter has removed the stray text, what is left of a file's column is numbers.
        var kept = Coding.OfText(rows.Length, row => Text(rows[row]));
        return DeclaredText || Array.Exists(kept.Labels, label => !double.IsFinite(NumberText.Parse(label)) || Undecided)
            ? new(kept) { DeclaredText = DeclaredText, Undecided = Undecided }
            : new(Values(kept, NumberText.Parse), row => kept.Labels[kept.Codes[row]]);
    }

    /// <summary>A number for each row, from its label.</summary>
    public static double[] Values(Coding coding, Converter<string, double> value) =>
        Arrays.Gather([double.NaN, .. Array.ConvertAll(coding.Labels, value)], coding.Codes, shift: 1);
}
