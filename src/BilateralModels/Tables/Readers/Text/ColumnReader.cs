namespace BilateralModels.Data;

/// <summary>
/// Reads records into columns, a run of rows on each thread. Plain numbers go straight into their array. Any other column is coded by
/// its bytes, so that each distinct cell is decoded and interpreted only once.
/// </summary>
internal sealed class ColumnReader(Records records, Header header, MissingCodes[] missing)
{
    private const int LeastChunkRows = 8192, ChunksPerThread = 4, LongestMissingMark = 32;

    // Past this many distinct cells, a thread only records where each starts, and one set codes them all afterwards.
    private const int MostChunkLabels = 4096;

    // A string's header and length, and its place in an array.
    private const int StringOverhead = 32;

    private readonly int width = header.Names.Length;
    private readonly int chunks = Math.Clamp(records.Count / LeastChunkRows, 1, ChunksPerThread * Environment.ProcessorCount);

    public RawColumn[] ReadAll()
    {
        // The first rows show most of the text columns. One that shows itself later is read a second time.
        Part[] top = new ColumnReader(records.Take(HeaderFinder.Sample), header, missing).Fill(_ => Holding.Numbers)[0];
        Part[][] parts = Fill(j => top[j].HasText || header.Names[j].Length == 0 ? Holding.Labels : Holding.Numbers);
        var columns = new RawColumn[width];
        int[] late = Arrays.Where(width, j => Array.Exists(parts, chunk => chunk[j].HasText));
        Finish([.. Enumerable.Range(0, width).Except(late)], parts, columns);
        ReadAsText(late, columns);
        return columns;
    }

    /// <summary>Replaces some columns by their cells as text.</summary>
    public void ReadAsText(int[] indexes, RawColumn[] columns)
    {
        if (indexes.Length > 0)
        {
            Finish(indexes, Fill(j => indexes.Contains(j) ? Holding.Labels : Holding.Nothing), columns);
        }
    }

    private static bool IsMissing(ReadOnlySpan<byte> cell)
    {
        Span<char> text = stackalloc char[LongestMissingMark];
        return cell.SequenceEqual("NA"u8)
            || (Encoding.UTF8.TryGetChars(cell, text, out int length) && CellText.IsMissing(CellText.Trim(text[..length])));
    }

    // Maps a position to a number below the codes and the -1 of a missing cell, and back again.
    private static int Deferred(int position) => -2 - position;

    private int FirstRow(int chunk) => (int)((long)records.Count * chunk / chunks);

    private Part[][] Fill(Func<int, Holding> choice)
    {
        Holding[] holdings = Arrays.Make(width, choice);
        double rowBytes = sizeof(double) * holdings.Count(holding => holding == Holding.Numbers)
            + sizeof(int) * holdings.Count(holding => holding == Holding.Labels);
        MemoryLimit.Require(rowBytes * records.Count, FileSource.Task, FileSource.Remedy);
        Part[] whole = Array.ConvertAll(holdings, holding => new Part
        {
            Numbers = holding == Holding.Numbers ? GC.AllocateUninitializedArray<double>(records.Count) : null,
            Codes = holding == Holding.Labels ? GC.AllocateUninitializedArray<int>(records.Count) : null,
        });
        var parts = new Part[chunks][];
        var ragged = new int[chunks];
        new ChunkRunner(chunk =>
        {
            parts[chunk] = Array.ConvertAll(whole, part => part with { Labels = part.Codes is null ? null : new(records.Splitter.Bytes) });
            ragged[chunk] = Fill(parts[chunk], FirstRow(chunk), FirstRow(chunk + 1));
        }).Run(chunks, Environment.ProcessorCount);
        return ragged.FirstOrDefault(row => row >= 0, -1) is >= 0 and var first ? throw Ragged(records.Row(first)) : parts;
    }

    // Returns the first row that has too few or too many cells, or -1.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Fill(Part[] parts, int from, int to)
    {
        CellSplitter splitter = records.Splitter;
        ReadOnlySpan<int> starts = records.Starts;
        ReadOnlySpan<int> ends = records.Ends;
        for (int row = from; row < to; row++)
        {
            int at = starts[row];
            int end = ends[row];
            for (int j = 0; j < parts.Length; j++)
            {
                CellRange cell = default;
                int start = at;
                if (at <= end)
                {
                    at = splitter.Split(at, end, out cell) + 1;
                }
                else if (j < header.NamedWidth)
                {
                    return row;
                }

                parts[j].Add(splitter.Bytes, start, cell, row);
            }

            if (at < end && !Array.TrueForAll(splitter.Cells(at, end), extra => extra.Length == 0))
            {
                return row;
            }
        }

        return -1;
    }

    private BilateralDataException Ragged(SourceRow row) => new(
        Invariant($"Line {row.Line} has {Messages.Count(row.Cells.Length, "cell")}, but the header on line {header.FirstLine} ")
        + Invariant($"has {header.NamedWidth}. Complete or remove the line, give every column a name, and quote any cell that holds ")
        + "the delimiter. If the header or the delimiter is wrong, set HeaderRow or Delimiter in ReadOptions.");

    private void Finish(int[] indexes, Part[][] parts, RawColumn[] columns) =>
        new ChunkRunner(k => columns[indexes[k]] = Finish(indexes[k], Array.ConvertAll(parts, chunk => chunk[indexes[k]])))
            .Run(indexes.Length, Math.Min(chunks, Environment.ProcessorCount));

    private RawColumn Finish(int column, Part[] parts)
    {
        if (parts[0].Numbers is { } numbers)
        {
            NumberForms forms = default;
            Array.ForEach(parts, part => forms.Add(part.Forms));
            return new(numbers, forms, records.CellsOf(column), missing[column]);
        }

        int[] codes = parts[0].Codes!;
        LabelSet all = new(records.Splitter.Bytes);
        for (int chunk = 0; chunk < chunks; chunk++)
        {
            LabelSet own = parts[chunk].Labels!;
            Recode(codes, chunk, Arrays.Make(own.Count, code => all.CodeOf(own[code])), all);
        }

        double size = Enumerable.Range(0, all.Count).Sum(code => StringOverhead + (double)sizeof(char) * all[code].Length);
        MemoryLimit.Require(size, FileSource.Task, FileSource.Remedy);
        var cells = new Coding(codes, Arrays.Make(all.Count, code => records.Splitter.Text(all[code])));
        return new(cells.Relabel(CellText.Value), missing[column]);
    }

    // Turns a chunk's own codes, and the positions of its deferred cells, into the codes of the whole column.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Recode(int[] codes, int chunk, int[] map, LabelSet all)
    {
        CellSplitter splitter = records.Splitter;
        ReadOnlySpan<int> ends = records.Ends;
        for (int row = FirstRow(chunk), last = FirstRow(chunk + 1); row < last; row++)
        {
            if (codes[row] >= 0)
            {
                codes[row] = map[codes[row]];
            }
            else if (codes[row] < -1)
            {
                splitter.Split(Deferred(codes[row]), ends[row], out CellRange cell);
                codes[row] = all.CodeOf(cell);
            }
        }
    }

    private enum Holding
    {
        Nothing,
        Numbers,
        Labels,
    }

    /// <summary>One thread's view of a column: the whole column's array, and what its own rows have shown.</summary>
    private struct Part
    {
        public double[]? Numbers;
        public int[]? Codes;
        public LabelSet? Labels;
        public NumberForms Forms;
        public bool HasText;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(byte[] bytes, int start, CellRange cell, int row)
        {
            if (Codes is not null)
            {
                Codes[row] = cell.Length == 0 ? -1 : Labels!.Count < MostChunkLabels ? Labels.CodeOf(cell) : Deferred(start);
            }
            else if (Numbers is not null)
            {
                ReadOnlySpan<byte> text = bytes.AsSpan(cell.Start, cell.Length);
                text = text is [.., (byte)' '] ? text.Trim((byte)' ') : text;
                double number = Numbers[row] = text.IsEmpty ? double.NaN : PlainNumber.Parse(text, ref Forms);
                if (double.IsNaN(number) && !text.IsEmpty && !IsMissing(text))
                {
                    Numbers = null;
                    HasText = true;
                }
            }
        }
    }
}
