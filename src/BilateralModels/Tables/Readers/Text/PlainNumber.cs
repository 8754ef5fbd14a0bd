using System.Buffers.Binary;

namespace BilateralModels.Data;

/// <summary>How the numbers of a column are written.</summary>
internal struct NumberForms
{
    public Marks Marks;

    /// <summary>A bit for each count of decimals that occurs.</summary>
    public ulong Decimals;

    public bool HasTrailingZero;

    /// <summary>Whether any has a leading zero, a plus, a bare mark, an exponent or more digits than a double keeps.</summary>
    public bool IsIrregular;

    /// <summary>Whether the values give back the text.</summary>
    public readonly bool AreWhole => !IsIrregular && Decimals <= 1;

    /// <summary>Whether equal values are sure to have equal text.</summary>
    public readonly bool OneSpellingEach => !IsIrregular && (!HasTrailingZero || ulong.IsPow2(Decimals));

    public void Add(NumberForms other)
    {
        Marks = Marks | other.Marks;
        Decimals = Decimals | other.Decimals;
        HasTrailingZero = HasTrailingZero | other.HasTrailingZero;
        IsIrregular = IsIrregular | other.IsIrregular;
    }
}

/// <summary>
/// Reads the numbers that programs write, straight from UTF-8: a sign, digits, at most one point or comma, and an exponent. It takes
/// the mark to start the decimals, and rounds exactly as <see cref="NumberText"/> does, which reads every other form.
/// </summary>
internal static class PlainNumber
{
    private const int Longest = 60, ExactDigits = 15, DigitsInLong = 18, MostExponentDigits = 3;

    // Far more than the rounding error of a correction, and small enough that few numbers are this near to a tie.
    private const double TieMargin = 1.0 / (1L << 40);

    private static readonly NumberFormatInfo DecimalComma = new() { NumberDecimalSeparator = ",", NumberGroupSeparator = "." };

    // Those that a double holds exactly.
    private static ReadOnlySpan<double> PowersOfTen =>
        [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22];

    /// <summary>The value of a cell that is not empty, or NaN if it has another form.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Parse(ReadOnlySpan<byte> text, ref NumberForms forms)
    {
        int first = text[0] == '-' | text[0] == '+' ? 1 : 0;
        int at = first;
        long digits = 0;
        ReadDigits(text, ref at, ref digits);
        int whole = at - first;
        int decimals = 0;
        int exponent = 0;
        byte mark = at < text.Length && text[at] is (byte)'.' or (byte)',' ? text[at++] : default;
        if (mark != default)
        {
            ReadInEights(text, ref at, ref digits);
            ReadDigits(text, ref at, ref digits);
            decimals = at - first - whole - 1;
        }

        bool scientific = at < text.Length;
        if ((mark == default ? whole : decimals) == 0 || text.Length > Longest || (scientific && !TryExponent(text[at..], out exponent)))
        {
            return double.NaN;
        }

        bool leadingZero = text[first] == '0';
        bool mayGroup = decimals == 3 && whole is >= 1 and <= 3 && !leadingZero && !scientific;
        double size = whole + decimals <= DigitsInLong ? Scaled(digits, exponent - decimals) : double.NaN;
        size = double.IsNaN(size) ? ParseSlowly(text[first..], mark) : size;
        forms.Marks |= mark == '.' ? (mayGroup ? Marks.PossiblePoint : Marks.Point)
            : mark == ',' ? (mayGroup ? Marks.PossibleComma : Marks.Comma)
            : size >= 100 & size < 1000 ? Marks.Hundreds : Marks.None;
        forms.Decimals |= 1UL << decimals;
        forms.HasTrailingZero |= decimals > 0 & text[at - 1] == '0';
        forms.IsIrregular |= scientific | whole == 0 | (leadingZero & whole > 1) | text[0] == '+' | whole + decimals > ExactDigits
            | (first == 1 & digits == 0);

        // Half of a column may be negative at random, which a branch would mispredict.
        return BitConverter.Int64BitsToDouble(BitConverter.DoubleToInt64Bits(size) | ((text[0] == '-' ? 1L : 0) << 63));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void ReadDigits(ReadOnlySpan<byte> text, ref int at, ref long digits)
    {
        for (; (uint)at < (uint)text.Length && (uint)(text[at] - '0') is <= 9 and var digit; at++)
        {
            digits = 10 * digits + digit;
        }
    }

    // Programs write fifteen decimals, which are quicker to read eight at once. The last eight may overlap what was read.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void ReadInEights(ReadOnlySpan<byte> text, ref int at, ref long digits)
    {
        const ulong EachByte = 0x0101010101010101;
        while (text.Length >= sizeof(ulong) && at < text.Length)
        {
            int count = Math.Min(sizeof(ulong), text.Length - at);
            ulong word = BinaryPrimitives.ReadUInt64LittleEndian(text[(at + count - sizeof(ulong))..]) ^ ('0' * EachByte);
            word &= ulong.MaxValue << (8 * (sizeof(ulong) - count));

            // Only a byte from 0 to 9 keeps its top bit clear both as it is and with 118 added.
            if (((word | (word + 118 * EachByte)) & (128 * EachByte)) != 0)
            {
                return;
            }

            // Neighbours join into numbers of two digits, then four, then eight.
            word = (10 * word + (word >> 8)) & 0x00FF00FF00FF00FF;
            word = (100 * word + (word >> 16)) & 0x0000FFFF0000FFFF;
            digits = (long)PowersOfTen[count] * digits + (uint)(10_000 * word + (word >> 32));
            at += count;
        }
    }

    private static bool TryExponent(ReadOnlySpan<byte> text, out int exponent)
    {
        int first = text is [_, (byte)'-' or (byte)'+', ..] ? 2 : 1;
        int at = first;
        long digits = 0;
        ReadDigits(text, ref at, ref digits);
        exponent = (int)(text is [_, (byte)'-', ..] ? -digits : digits);
        return text[0] is (byte)'e' or (byte)'E' && at == text.Length && at - first is >= 1 and <= MostExponentDigits;
    }

    // The digits times a power of ten, correctly rounded, or NaN where that takes more than double arithmetic.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Scaled(long digits, int exponent)
    {
        if (Math.Abs(exponent) >= PowersOfTen.Length)
        {
            return double.NaN;
        }

        double power = PowersOfTen[Math.Abs(exponent)];
        double high = digits;
        if (digits <= 1L << 53)
        {
            return exponent < 0 ? high / power : high * power;
        }

        // The remainder of the division is exact, and so is what the conversion to double lost.
        double quotient = high / power;
        double correction = (Math.FusedMultiplyAdd(-quotient, power, high) + (digits - (long)high)) / power;
        double rounded = quotient + correction * (1 + TieMargin);
        return exponent <= 0 && rounded == quotient + correction * (1 - TieMargin) ? rounded : double.NaN;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static double ParseSlowly(ReadOnlySpan<byte> text, byte mark) =>
        double.Parse(text, NumberStyles.Float, mark == ',' ? DecimalComma : NumberFormatInfo.InvariantInfo);
}
