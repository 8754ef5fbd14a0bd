using System.Runtime.Intrinsics;

namespace BilateralModels.Data;

[Flags]
internal enum Quoting
{
    None = 0,
    Quoted = 1,

    /// <summary>The cell holds a doubled quote. Its range then takes in its own quotes, so that it equals no unquoted cell.</summary>
    Escaped = 2,
    SpansLines = 4,

    /// <summary>The cell starts with a quote that does not close as it should, and was split as if it had none.</summary>
    Stray = 8,
}

/// <summary>Where a cell's text lies.</summary>
internal readonly record struct CellRange(int Start, int Length, Quoting Quoting);

/// <summary>Splits UTF-8 text into cells. Spaces may pad a quoted cell, and a quote inside an unquoted cell is only a character.</summary>
internal readonly record struct CellSplitter(byte[] Bytes, byte Delimiter)
{
    public const byte Quote = (byte)'"', Return = (byte)'\r', NewLine = (byte)'\n';

    /// <summary>Finds the cell at a position, and returns the position of the delimiter, line end or limit that follows it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Split(int at, int limit, out CellRange cell)
    {
        // One comparison lets digits and ASCII letters through: padding and quotes are all below them, taken as signed bytes.
        if (at < limit && (sbyte)Bytes[at] <= Quote)
        {
            return SplitQuoted(at, limit, out cell);
        }

        int end = Find(Delimiter, at, limit);
        cell = new(at, end - at, Quoting.None);
        return end;
    }

    /// <summary>The position of the next such byte or line end, or else the limit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Find(byte wanted, int at, int limit)
    {
        // Cells are so short that a call to IndexOfAny would cost more than its search.
        byte[] bytes = Bytes;
        for (; Vector128.IsHardwareAccelerated && at < limit && at <= bytes.Length - Vector128<byte>.Count; at += Vector128<byte>.Count)
        {
            var block = Vector128.Create(bytes, at);
            uint found = (Vector128.Equals(block, Vector128.Create(wanted)) | Vector128.Equals(block, Vector128.Create(NewLine))
                | Vector128.Equals(block, Vector128.Create(Return))).ExtractMostSignificantBits();
            if (found != 0)
            {
                return Math.Min(limit, at + BitOperations.TrailingZeroCount(found));
            }
        }

        while (at < limit && bytes[at] != wanted && bytes[at] is not (NewLine or Return))
        {
            at++;
        }

        return Math.Min(at, limit);
    }

    /// <summary>
    /// The end of the line from a position, if each of its quotes opens or closes a whole cell, as in most files. Otherwise, or if that
    /// cannot be told quickly, −1.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int EndOfPlainlyQuotedLine(int at, int limit)
    {
        static ulong Places(Vector256<byte> block, byte wanted) =>
            Vector256.Equals(block, Vector256.Create(wanted)).ExtractMostSignificantBits();
        const int Width = 32;
        const ulong Block = uint.MaxValue;

        // Each has a bit for each byte of a block, and passes one on to the next block.
        ulong cellStarts = 1;
        ulong afterClosing = 0;
        ulong inside = 0;
        for (; Vector256.IsHardwareAccelerated && at <= limit - Width; at += Width)
        {
            var block = Vector256.Create(Bytes, at);
            ulong ends = Places(block, NewLine) | Places(block, Return);
            ulong line = (ends ^ (ends - 1)) & Block;
            ulong quotes = Places(block, Quote);
            ulong delimiters = Places(block, Delimiter);

            // A byte is inside quotes if it is, or follows, an odd number of them.
            inside ^= quotes;
            for (int shift = 1; shift < Width; shift *= 2)
            {
                inside ^= inside << shift;
            }

            cellStarts |= delimiters << 1;
            afterClosing |= (quotes & ~inside) << 1;
            if ((((quotes & inside & ~cellStarts) | (afterClosing & ~(delimiters | ends)) | (ends & inside)) & line) != 0)
            {
                return -1;
            }

            if (ends != 0)
            {
                return at + BitOperations.TrailingZeroCount(ends);
            }

            cellStarts >>= Width;
            afterClosing >>= Width;
            inside = (inside >> (Width - 1)) & 1;
        }

        return -1;
    }

    /// <summary>The position after the line end at a position.</summary>
    public int NextLine(int lineEnd, int limit) =>
        lineEnd + (lineEnd + 1 < limit && Bytes[lineEnd] == Return && Bytes[lineEnd + 1] == NewLine ? 2 : 1);

    public string Text(CellRange cell)
    {
        string text = Encoding.UTF8.GetString(Bytes, cell.Start, cell.Length);
        text = cell.Quoting.HasFlag(Quoting.Escaped) ? text[1..^1].Replace("\"\"", "\"", StringComparison.Ordinal) : text;
        return text.Contains('\r') ? text.Replace("\r\n", "\n", StringComparison.Ordinal).Replace('\r', '\n') : text;
    }

    /// <summary>The trimmed cells of a record.</summary>
    public string[] Cells(int start, int end)
    {
        List<string> cells = [];
        for (int at = start; at <= end; at++)
        {
            at = Split(at, end, out CellRange cell);
            cells.Add(CellText.Trim(Text(cell)).ToString());
        }

        return [.. cells];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int SplitQuoted(int at, int limit, out CellRange cell)
    {
        byte[] bytes = Bytes;
        int open = SkipPadding(at, limit);
        Quoting quoting = open < limit && bytes[open] == Quote ? Quoting.Quoted : Quoting.None;
        for (int close = open + 1; quoting != Quoting.None && (close = Find(Quote, close, limit)) < limit; close++)
        {
            if (bytes[close] != Quote)
            {
                quoting |= Quoting.SpansLines;
                continue;
            }

            if (close + 1 < limit && bytes[close + 1] == Quote)
            {
                quoting = quoting | Quoting.Escaped;
                close = close + 1;
                continue;
            }

            int after = SkipPadding(close + 1, limit);
            if (after < limit && bytes[after] != Delimiter && bytes[after] is not (NewLine or Return))
            {
                break;
            }

            cell = (quoting & Quoting.Escaped) != 0 ? new(open, close + 1 - open, quoting) : new(open + 1, close - open - 1, quoting);
            return after;
        }

        int end = Find(Delimiter, open, limit);
        cell = new(open, end - open, quoting == Quoting.None ? Quoting.None : Quoting.Stray);
        return end;
    }

    // Spaces, tabs and no-break spaces.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int SkipPadding(int at, int limit)
    {
        while (at < limit && Bytes[at] != Delimiter)
        {
            int width = Bytes[at] is (byte)' ' or (byte)'\t' ? 1 : Bytes[at] == 0xC2 && at + 1 < limit && Bytes[at + 1] == 0xA0 ? 2 : 0;
            if (width == 0)
            {
                break;
            }

            at += width;
        }

        return at;
    }
}
