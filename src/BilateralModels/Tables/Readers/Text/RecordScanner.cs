namespace BilateralModels.Data;

/// <summary>Finds where the rows of delimited text start and end, so that threads can then read them in any order.</summary>
internal sealed class RecordScanner(ArraySegment<byte> text, char delimiter)
{
    private readonly CellSplitter splitter = new(text.Array!, (byte)delimiter);
    private readonly int limit = text.Offset + text.Count;

    /// <summary>The lines that open a quoted cell of which some further line could be a row.</summary>
    public List<int> DoubtfulLines { get; } = [];

    /// <summary>The first rows from a line on. Titles are free text, so no quote is an error yet.</summary>
    public Records Sample(int firstLine) => Scan(firstLine, HeaderFinder.Sample, width: 0);

    /// <summary>Every row from the header on.</summary>
    /// <exception cref="BilateralDataException">A quote is not closed, or would swallow rows.</exception>
    public Records All(Header header)
    {
        ReadOnlySpan<byte> bytes = text;
        int returns = bytes.Count(CellSplitter.Return);
        int lines = bytes.Count(CellSplitter.NewLine) + 1;
        lines += returns == 0 ? 0 : returns - bytes.Count("\r\n"u8);
        MemoryLimit.Require(3.0 * sizeof(int) * lines, FileSource.Task, FileSource.Remedy);
        return Scan(header.FirstLine, lines, Math.Max(1, header.NamedWidth));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Records Scan(int firstLine, int most, int width)
    {
        int[] starts = GC.AllocateUninitializedArray<int>(most);
        int[] ends = GC.AllocateUninitializedArray<int>(most);
        int[] lines = GC.AllocateUninitializedArray<int>(most);
        int at = text.Offset;
        int line = 1;
        int count = 0;
        for (; line < firstLine && at < limit; line++)
        {
            at = splitter.NextLine(LineEnd(at), limit);
        }

        while (at < limit && count < most)
        {
            int end = splitter.Find(CellSplitter.Quote, at, limit);
            int taken = 1;
            if (end < limit && splitter.Bytes[end] == CellSplitter.Quote)
            {
                end = splitter.EndOfPlainlyQuotedLine(at, limit);
                end = end >= 0 ? end : EndOfQuotedRow(at, limit, line, width, out taken);
            }

            if (!IsBlank(at, end))
            {
                starts[count] = at;
                ends[count] = end;
                lines[count] = line;
                count++;
            }

            at = splitter.NextLine(end, limit);
            line = line + taken;
        }

        return new(splitter, new(starts, 0, count), new(ends, 0, count), new(lines, 0, count), "line");
    }

    private int LineEnd(int at) => splitter.Find(CellSplitter.NewLine, at, limit);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsBlank(int start, int end)
    {
        for (int at = start; at < end; at++)
        {
            if (char.IsAsciiLetterOrDigit((char)splitter.Bytes[at]))
            {
                return false;
            }
        }

        return start == end || Array.TrueForAll(splitter.Cells(start, end), cell => cell.Length == 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int EndOfQuotedRow(int start, int bound, int line, int width, out int lines)
    {
        int end = start - 1;
        CellRange spanning = default;
        do
        {
            end = splitter.Split(end + 1, bound, out CellRange cell);
            spanning = spanning.Length == 0 && (cell.Quoting & Quoting.SpansLines) != 0 ? cell : spanning;
            if (cell.Quoting == Quoting.Stray && width > 0 && !IsDitto(cell.Start))
            {
                throw new BilateralDataException(
                    Invariant($"Line {line} has a quote that is never closed, or text after a closing quote. ")
                    + "Close the quote, and write a quote inside a quoted cell twice.");
            }
        }
        while (end < bound && splitter.Bytes[end] == splitter.Delimiter);

        lines = 1;
        return spanning.Length == 0 ? end : EndOfSpanningRow(start, end, spanning, line, width, out lines);
    }

    // Two stray quotes some lines apart are valid CSV for one long cell. What gives them away is that every line is a whole row.
    private int EndOfSpanningRow(int start, int end, CellRange cell, int line, int width, out int lines)
    {
        string[] parts = Encoding.UTF8.GetString(splitter.Bytes, start, end - start).Split(["\r\n", "\r", "\n"], StringSplitOptions.None);
        lines = parts.Length;
        string[] first = parts[0].Split(delimiter);
        string[][] rest = [.. parts.Skip(1).Where(part => !string.IsNullOrWhiteSpace(part)).Select(part => part.Split(delimiter))];
        int[] numeric = Arrays.Where(Math.Min(width, first.Length), j => NumberText.IsFinite(first[j].Trim()));
        bool escaped = cell.Quoting.HasFlag(Quoting.Escaped);
        bool ditto = IsDitto(escaped ? cell.Start : cell.Start - 1);
        bool IsRow(string[] cells) => cells.Length >= width
            && (ditto || (numeric.Length == 0 ? cells.Length <= first.Length : numeric.Any(j => NumberText.IsFinite(cells[j].Trim()))));
        if (width < 2 || first.Length < width || (escaped && !ditto) || !rest.Any(IsRow))
        {
            return end;
        }

        // Rows have their words where the first has, as a note's lines of readings do not.
        int[] worded = Arrays.Where(width, j => first[j].Trim() is [not '"', ..] text && !CellText.IsMissing(text) && !numeric.Contains(j));
        bool IsUnlike(string[] cells) => !ditto && worded.Any(j => NumberText.IsFinite(cells[j].Trim()));
        if (rest.Any(cells => cells.Length < width) || rest.All(IsUnlike))
        {
            DoubtfulLines.Add(line);
            return end;
        }

        return ditto ? EndOfQuotedRow(start, LineEnd(start), line, width, out lines) : throw new BilateralDataException(
            Invariant($"Line {line} opens a quote that closes only on line {line + lines - 1}, so the rows between would become one cell. ")
            + "Remove the stray quotes. If it really is one cell, remove its line breaks or save the file as xlsx.");
    }

    // A quote that is a whole cell.
    private bool IsDitto(int quote) =>
        !splitter.Bytes.AsSpan((quote + 1)..splitter.Find(splitter.Delimiter, quote + 1, limit)).ContainsAnyExcept((byte)' ');
}
