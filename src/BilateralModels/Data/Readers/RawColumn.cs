using System.Text;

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
    Text = 16,
}

/// <summary>The cells of a column as they are read, packed as UTF-8 until the whole file has shown what they mean.</summary>
internal sealed class RawColumn
{
    private readonly List<int> ends = [];
    private byte[] bytes = new byte[64];
    private int length;
    private int longest;
    private bool plainIntegers = true;

    public Marks Marks { get; set; }

    public bool IsEmpty => length == 0;

    /// <summary>Adds a trimmed cell, which is empty when missing.</summary>
    public void Add(ReadOnlySpan<char> cell)
    {
        long needed = (long)length + Encoding.UTF8.GetByteCount(cell);
        if (needed > bytes.Length)
        {
            Array.Resize(ref bytes, (int)Math.Min(Array.MaxLength, 2 * needed));
        }

        length += Encoding.UTF8.GetBytes(cell, bytes.AsSpan(length));
        longest = Math.Max(longest, cell.Length);
        ends.Add(length);
        if (cell.IsEmpty || Marks.HasFlag(Marks.Text))
        {
            return;
        }

        if (!cell.ContainsAnyExceptInRange('0', '9'))
        {
            plainIntegers &= cell.Length == 1 || (cell[0] != '0' && cell.Length <= 15);
            return;
        }

        // Once a mark is certain, Numbers finds any cell that breaks with it.
        plainIntegers = false;
        if (!Marks.HasFlag(Marks.Point) || cell.Contains(','))
        {
            Marks |= Evidence(cell);
        }
    }

    /// <summary>The column as numbers under a decimal mark, or null if a cell is not one.</summary>
    public Column? Numbers(char mark)
    {
        if (Marks.HasFlag(Marks.Text))
        {
            return null;
        }

        var buffer = new char[longest];
        var numbers = new double[ends.Count];
        for (int i = 0; i < numbers.Length; i++)
        {
            ReadOnlySpan<char> cell = Chars(i, buffer);
            numbers[i] = NumberText.Parse(cell, mark);
            if (double.IsNaN(numbers[i]) && !cell.IsEmpty)
            {
                return null;
            }
        }

        if (plainIntegers)
        {
            return new(numbers);
        }

        Array.Resize(ref bytes, length);
        ends.TrimExcess();
        return new(numbers, row => Encoding.UTF8.GetString(Bytes(row)));
    }

    public Coding Text()
    {
        var buffer = new char[longest];
        return Coding.OfText(ends.Count, row => Chars(row, buffer));
    }

    private static Marks Evidence(ReadOnlySpan<char> cell) =>
        (double.IsNaN(NumberText.Parse(cell, '.')), double.IsNaN(NumberText.Parse(cell, ','))) switch
        {
            (true, true) => Marks.Text,
            (false, true) => Marks.Point,
            (true, false) => Marks.Comma,
            _ => cell.Contains('.') ? Marks.PossiblePoint : cell.Contains(',') ? Marks.PossibleComma : Marks.None,
        };

    private ReadOnlySpan<byte> Bytes(int row) => bytes.AsSpan((row == 0 ? 0 : ends[row - 1])..ends[row]);

    private ReadOnlySpan<char> Chars(int row, char[] buffer) => buffer.AsSpan(0, Encoding.UTF8.GetChars(Bytes(row), buffer));
}
