namespace BilateralModels.Data;

/// <summary>Rows sorted into parts by their keys, in linear time. Rows that lack a key make a part like any other.</summary>
/// <param name="Codes">For each row, the rank of its part in order of first appearance.</param>
/// <param name="FirstRows">For each part, its first row.</param>
internal sealed record Partition(int[] Codes, int[] FirstRows)
{
    // Up to this many slots for each row, a look-up table is cheaper than hashing.
    private const int MostSlotsPerRow = 8;

    public int Count => FirstRows.Length;

    /// <summary>Matches values by their text, except that 7 and 7.0 are one key.</summary>
    public static Partition Of(Column column)
    {
        if (column is { Numbers: { } numbers, OneSpellingEach: true })
        {
            return OfNumbers(numbers);
        }

        Coding coding = column.Coded?.Relabel(label => KeyOf(label, null))
            ?? Coding.OfText(column.Count, row => NumericCodes.WithoutZeroDecimals(column.Text(row) ?? "", column.Numbers![row]));
        return OfCodes(coding.Codes, coding.Labels.Length);
    }

    /// <summary>Rows that agree in every one of some columns. With no columns, all rows do.</summary>
    public static Partition Of(Table table, IEnumerable<string> names) =>
        names.Select(name => Of(table.Find(name).AsIds)).ToArray() is [_, ..] all ? Cross(all) : OfCodes(new int[table.RowCount], 1);

    /// <summary>Codes from −1 up to, but without, a count.</summary>
    public static Partition OfCodes(int[] keys, int count)
    {
        // A slot holds 1 more than its code, so that 0 is a free one.
        var slots = new int[count + 1];
        int[] codes = GC.AllocateUninitializedArray<int>(keys.Length);
        List<int> firstRows = [];
        for (int row = 0; row < keys.Length; row++)
        {
            ref int slot = ref slots[keys[row] + 1];
            if (slot == 0)
            {
                firstRows.Add(row);
                slot = firstRows.Count;
            }

            codes[row] = slot - 1;
        }

        return new(codes, [.. firstRows]);
    }

    /// <summary>Rows that share a part in each of several partitions.</summary>
    public static Partition Cross(params IEnumerable<Partition> partitions) => partitions.Aggregate((outer, inner) =>
    {
        long slots = (long)outer.Count * inner.Count;
        return FitsTable(slots, outer.Codes.Length)
            ? OfCodes(Arrays.Make(outer.Codes.Length, row => outer.Codes[row] * inner.Count + inner.Codes[row]), (int)slots)
            : Hashed(outer.Codes.Length, row => (long)outer.Codes[row] * inner.Count + inner.Codes[row]);
    });

    /// <summary>Each part's rows, in order.</summary>
    public IEnumerable<ArraySegment<int>> Parts()
    {
        int[] rows = Arrays.SortedBy(Arrays.Make(Codes.Length, row => row), Codes, Count);
        int[] starts = Arrays.RunStarts(Arrays.Gather(Codes, rows));
        return Enumerable.Range(0, Count).Select(part => new ArraySegment<int>(rows, starts[part], starts[part + 1] - starts[part]));
    }

    /// <summary>The text by which a cell is matched, given its value if it is a number.</summary>
    public static string KeyOf(string label, double? value) =>
        NumericCodes.WithoutZeroDecimals(label, value) is var bare && bare.Length < label.Length ? bare.ToString() : label;

    private static bool FitsTable(double slots, int rows) => slots <= Math.Min((double)MostSlotsPerRow * rows, Array.MaxLength - 1);

    private static Partition OfNumbers(double[] numbers)
    {
        double least = double.PositiveInfinity;
        double most = double.NegativeInfinity;
        bool whole = true;
        foreach (double number in numbers)
        {
            least = number < least ? number : least;
            most = number > most ? number : most;
            whole &= Math.Floor(number) == number | double.IsNaN(number);
        }

        if (!whole || least > most || !FitsTable(most - least + 1, numbers.Length))
        {
            // Adding 0 turns -0 into 0, and NaN has many forms.
            return Hashed(numbers.Length, row => double.IsNaN(numbers[row]) ? -1 : BitConverter.DoubleToInt64Bits(numbers[row] + 0.0));
        }

        int[] keys = GC.AllocateUninitializedArray<int>(numbers.Length);
        for (int row = 0; row < keys.Length; row++)
        {
            keys[row] = double.IsNaN(numbers[row]) ? -1 : (int)(numbers[row] - least);
        }

        return OfCodes(keys, (int)(most - least) + 1);
    }

    private static Partition Hashed(int count, Func<int, long> key)
    {
        var known = new Dictionary<long, int>();
        int[] codes = GC.AllocateUninitializedArray<int>(count);
        List<int> firstRows = [];
        for (int row = 0; row < count; row++)
        {
            ref int code = ref CollectionsMarshal.GetValueRefOrAddDefault(known, key(row), out bool seen);
            if (!seen)
            {
                code = firstRows.Count;
                firstRows.Add(row);
            }

            codes[row] = code;
        }

        return new(codes, [.. firstRows]);
    }
}
