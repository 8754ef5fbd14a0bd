namespace BilateralModels.Data;

/// <summary>What a column's cells say about the decimal mark.</summary>
[Flags]
internal enum Marks
{
    None = 0,
    Point = 1,
    Comma = 2,

    /// <summary>A cell such as 1.234, which is a number under either mark.</summary>
    PossiblePoint = 4,

    /// <summary>A cell such as 1,234.</summary>
    PossibleComma = 8,

    /// <summary>A whole number from 100 to 999, beside which 1.015 is more likely a thousand than one.</summary>
    Hundreds = 16,
    Text = 32,
    Certain = Point | Comma,
    Possible = PossiblePoint | PossibleComma,
}

/// <summary>Decides whether a column's points and commas start decimals or group thousands.</summary>
internal static class DecimalMarks
{
    private const string Remedy = ". ReadOptions.DecimalMark settles this.";

    public static Marks Of(string cell) => (NumberText.Parse(cell, '.'), NumberText.Parse(cell, ',')) switch
    {
        (double.NaN, double.NaN) => Marks.Text,
        (_, double.NaN) => Marks.Point,
        (double.NaN, _) => Marks.Comma,
        _ when cell.Contains('.', StringComparison.Ordinal) => Marks.PossiblePoint,
        _ when cell.Contains(',', StringComparison.Ordinal) => Marks.PossibleComma,
        (var whole, _) => Math.Abs(whole) is >= 100 and < 1000 ? Marks.Hundreds : Marks.None,
    };

    /// <summary>A column's own cells decide first, then the other columns and the delimiter. Null means that nothing does.</summary>
    /// <param name="column">What the column shows.</param>
    /// <param name="file">The marks that are certain in any column of numbers.</param>
    /// <param name="delimiter">The delimiter, or null for a workbook.</param>
    public static char? Decide(Marks column, Marks file, char? delimiter) => (column & Marks.Certain) switch
    {
        Marks.Point when column.HasFlag(Marks.PossibleComma) && delimiter == ';' => null,
        Marks.Point => '.',
        Marks.Comma when column.HasFlag(Marks.PossiblePoint) && (delimiter != ';' || file != Marks.Comma) => null,
        Marks.Comma => ',',
        Marks.None => (column & Marks.Possible, column.HasFlag(Marks.Hundreds), file, delimiter) switch
        {
            (Marks.None, _, _, _) => '.',
            (Marks.PossiblePoint, _, _, ',') => '.',
            (Marks.PossiblePoint, _, Marks.Comma, ';') => ',',
            (Marks.PossiblePoint, false, Marks.Point, _) or (Marks.PossiblePoint, false, Marks.None, not ';') => '.',
            (Marks.PossiblePoint, false, _, null) => '.',
            (Marks.PossibleComma, _, Marks.Point, _) or (Marks.PossibleComma, true, _, ',') => '.',
            (Marks.PossibleComma, false, Marks.Comma, not ',') => ',',
            _ => null,
        },
        _ => null,
    };

    /// <summary>Notes what was guessed in reading a column under a mark.</summary>
    public static void Explain(int index, Marks column, char mark, Marks file, char? delimiter, ReadNotes notes)
    {
        if (mark == ',' && (column & (Marks.Comma | Marks.PossibleComma)) != 0)
        {
            notes.Guess(index, Caution.Of("decimal-comma", "A comma was read as the decimal mark in"), Remedy);
        }

        if (column.HasFlag(mark == ',' ? Marks.PossiblePoint : Marks.PossibleComma))
        {
            notes.Guess(index, Caution.Of("thousands-mark", "A mark before three digits was read as grouping thousands in"), Remedy);
        }

        bool vouched = !column.HasFlag(Marks.Hundreds) && (delimiter == ',' || file == Marks.Point);
        if (mark == '.' && (column & (Marks.Point | Marks.PossiblePoint)) == Marks.PossiblePoint && !vouched)
        {
            notes.Guess(index, Caution.Of("decimal-point", "A point before three digits was read as the decimal mark in"),
                $", though it could group thousands{Remedy}");
        }
    }
}
