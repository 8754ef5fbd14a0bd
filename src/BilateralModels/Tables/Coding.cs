namespace BilateralModels.Data;

/// <summary>A column as distinct labels and, for each row, the index of its label or -1 where it is missing.</summary>
internal sealed record Coding(int[] Codes, string[] Labels)
{
    public const int MostLevels = 500;

    public delegate ReadOnlySpan<char> TextAt(int row);

    /// <summary>Codes text in order of first appearance. Empty text is missing.</summary>
    public static Coding OfText(int count, TextAt text)
    {
        var known = new Dictionary<string, int>(StringComparer.Ordinal);
        var lookup = known.GetAlternateLookup<ReadOnlySpan<char>>();
        var codes = new int[count];
        for (int i = 0; i < count; i++)
        {
            ReadOnlySpan<char> label = text(i);
            if (label.IsEmpty)
            {
                codes[i] = -1;
            }
            else if (!lookup.TryGetValue(label, out codes[i]))
            {
                lookup[label] = codes[i] = known.Count;
            }
        }

        return new(codes, [.. known.Keys]);
    }

    /// <summary>Codes strings in order of first appearance, without copying any.</summary>
    public static Coding OfLabels(string[] labels)
    {
        var known = new Dictionary<string, int>(labels.Length);
        int[] codes = Array.ConvertAll(labels, label =>
        {
            ref int code = ref CollectionsMarshal.GetValueRefOrAddDefault(known, label, out bool seen);
            return seen ? code : code = known.Count - 1;
        });
        return new(codes, [.. known.Keys]);
    }

    /// <summary>Codes numbers in ascending order, or gives up as soon as there are more than <paramref name="most"/> values.</summary>
    public static Coding? OfNumbers(double[] numbers, int most)
    {
        var known = new Dictionary<long, int>();
        var small = new int[64];

        // Responses and group codes are small whole numbers, which skip the hashing. The cache holds 1 more than the code.
        int Code(double number) => (int)number is >= 0 and < 64 and var whole && whole == number
            ? (small[whole] > 0 ? small[whole] : small[whole] = Hashed(number) + 1) - 1
            : Hashed(number);
        int Hashed(double number)
        {
            // Adding 0 turns -0 into 0.
            ref int code =
                ref CollectionsMarshal.GetValueRefOrAddDefault(known, BitConverter.DoubleToInt64Bits(number + 0.0), out bool seen);
            return seen ? code : code = known.Count - 1;
        }

        // A continuous column shows itself in its first rows, before any array is made for it.
        int probed = (int)Math.Min(numbers.Length, most < numbers.Length ? 2L * most : 0);
        for (int i = 0; i < probed; i++)
        {
            if (!double.IsNaN(numbers[i]) && Code(numbers[i]) >= most)
            {
                return null;
            }
        }

        var codes = new int[numbers.Length];
        for (int i = 0; i < codes.Length; i++)
        {
            if ((codes[i] = double.IsNaN(numbers[i]) ? -1 : Code(numbers[i])) >= most)
            {
                return null;
            }
        }

        var values = new double[known.Count];
        var labels = new string[known.Count];
        foreach ((long bits, int code) in known)
        {
            values[code] = BitConverter.Int64BitsToDouble(bits);
            labels[code] = values[code].ToString(CultureInfo.InvariantCulture);
        }

        return new Coding(codes, labels).Ordered((a, b) => values[a].CompareTo(values[b]));
    }

    /// <summary>The given rows, with only the labels that they have. Row −1 is a missing value.</summary>
    public Coding Take(int[] rows)
    {
        int[] codes = Codes;
        int[] taken = GC.AllocateUninitializedArray<int>(rows.Length);
        var used = new bool[Labels.Length + 1];
        for (int i = 0; i < taken.Length; i++)
        {
            int code = rows[i] < 0 ? -1 : codes[rows[i]];
            taken[i] = code;
            used[code + 1] = true;
        }

        return used.AsSpan(1).Contains(false)
            ? new Coding(taken, Labels).Keeping(Arrays.Where(Labels.Length, code => used[code + 1]))
            : new(taken, Labels);
    }

    /// <summary>Changes each label, merging those that become equal. An empty one is missing. If none changes, nothing is copied.</summary>
    public Coding Relabel(Converter<string, string> change)
    {
        if (Array.TrueForAll(Labels, label => change(label) == label))
        {
            return this;
        }

        Coding merged = OfText(Labels.Length, code => change(Labels[code]));
        return new(Arrays.Gather([-1, .. merged.Codes], Codes, shift: 1), merged.Labels);
    }

    /// <summary>Sorted by value when every label is a number, and otherwise alphabetically, whatever the case or culture.</summary>
    public Coding Sorted() =>
        SortedBy(Array.ConvertAll(Labels, NumberText.Parse) is var values && !values.Contains(double.NaN) ? values : null);

    public Coding InOrderOf(string[] levels) => SortedBy(Array.ConvertAll(Labels, label => (double)Array.IndexOf(levels, label)));

    /// <summary>Sorted by a value for each label, or alphabetically if there are none.</summary>
    public Coding SortedBy(double[]? values) => Ordered((a, b) =>
    {
        int order = values?[a].CompareTo(values[b]) ?? StringComparer.OrdinalIgnoreCase.Compare(Labels[a], Labels[b]);
        return order != 0 ? order : string.CompareOrdinal(Labels[a], Labels[b]);
    });

    /// <summary>The labels that occur in either set of rows, checked for use as levels. Null for the first set means all rows.</summary>
    public string[] Levels(string column, int[]? rows, int[]? otherRows = null)
    {
        string[] levels = Labels;
        if (rows is not null)
        {
            var used = new bool[Labels.Length + 1];
            foreach (int[] set in (ReadOnlySpan<int[]>)[rows, otherRows ?? []])
            {
                foreach (int row in set)
                {
                    used[Codes[row] + 1] = true;
                }
            }

            int code = 0;
            levels = Array.FindAll(Labels, _ => used[++code]);
        }

        CheckLevels(column, levels);
        return levels;
    }

    private static void CheckLevels(string column, string[] levels)
    {
        if (levels.Length > MostLevels)
        {
            throw new BilateralDataException(
                Invariant($"Column '{column}' has {levels.Length} levels, and the limit is {MostLevels}. ")
                + "An id or a measurement used as a factor is the usual cause: leave it out, or group its values.");
        }

        var seen = new Dictionary<string, string>(StringComparer.OrdinalIgnoreCase);
        foreach (string level in levels)
        {
            string key = CellText.Appearance(level);
            if (!seen.TryAdd(key, level))
            {
                string text = $"row.Text(\"{column}\")";
                string mended = seen[key].Equals(level, StringComparison.OrdinalIgnoreCase)
                    ? $"{text}.ToLowerInvariant()"
                    : $"{text} == \"{level}\" ? \"{seen[key]}\" : {text}";
                throw new BilateralDataException(
                    $"Column '{column}' has the levels {Messages.Quote(seen[key])} and {Messages.Quote(level)}, which differ only "
                    + "by case, spacing or how they were typed. Spell them alike, for example with "
                    + $"table.With(\"{column}\", row => {mended}), or rename one if they really differ.");
            }
        }
    }

    private Coding Ordered(Comparison<int> comparison)
    {
        int[] order = Arrays.Make(Labels.Length, code => code);
        Array.Sort(order, comparison);
        return Keeping(order);
    }

    // These labels in this order. No row has any other.
    private Coding Keeping(int[] order)
    {
        var rank = new int[Labels.Length + 1];
        rank[0] = -1;
        for (int i = 0; i < order.Length; i++)
        {
            rank[order[i] + 1] = i;
        }

        return new(Arrays.Gather(rank, Codes, shift: 1), Arrays.Gather(Labels, order));
    }
}
