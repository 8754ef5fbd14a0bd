namespace BilateralModels.Formulas;

/// <summary>Replaces subjects who have equal covariates and outcomes by one weighted row.</summary>
internal static class RowMerger
{
    private const int FewestRows = 32;
    private const int MostHashedRows = 1 << 16;
    private const int Block = 1024;

    /// <summary>The merged subjects, in an order that does not depend on the input's, or the same ones unless that halves them.</summary>
    /// <remarks>The outcomes, which are asked for only if merging may pay, are whole numbers below <paramref name="kinds"/>.</remarks>
    public static SubjectRows Merge(Table table, SubjectRows subjects, ReadOnlySpan<string> columns, Func<double[]> outcomes, int kinds)
    {
        if (subjects.Count < FewestRows)
        {
            return subjects;
        }

        foreach (string name in columns)
        {
            if (table.Find(name).FewLevels is null)
            {
                return subjects;
            }
        }

        // Each subject's key is a number with one digit for each column and organ, and one for the outcome.
        List<(Coding Coding, int[]? Rows)> digits = [];
        double cells = kinds;
        foreach (string name in columns)
        {
            Column column = table.Find(name);
            for (int organ = subjects.Differs(column, asLevels: true) ? 2 : 1; organ > 0; organ--)
            {
                digits.Add((column.Factor, organ == 1 ? subjects.First : subjects.Second));
                cells *= column.Factor.Labels.Length;
            }
        }

        return cells > 1L << 62 ? subjects : Count(subjects, outcomes(), kinds, digits, (long)cells) ?? subjects;
    }

    // A first fit may run this only once, so it must not wait for the JIT's second tier.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static SubjectRows? Count(
        SubjectRows subjects, double[] outcome, int kinds, List<(Coding Coding, int[]? Rows)> digits, long cells)
    {
        // A slot is 1 more than the index of a merged row, so that 0 is a key not yet seen.
        int[]? direct = cells <= Math.Max(Block, subjects.Count) ? new int[cells] : null;
        Dictionary<long, int> hashed = [];
        int most = Math.Min(subjects.Count / 2, direct is null ? MostHashedRows : int.MaxValue);
        List<long> found = [];
        List<int> examples = [];
        var totals = new double[64];
        Span<long> buffer = stackalloc long[Block];
        double[]? weight = subjects.Weight;
        for (int start = 0; start < outcome.Length; start += Block)
        {
            Span<long> keys = buffer[..Math.Min(Block, outcome.Length - start)];
            keys.Clear();
            foreach ((Coding coding, int[]? rows) in digits)
            {
                AppendDigit(keys, coding, rows, start);
            }

            for (int i = 0; i < keys.Length; i++)
            {
                i = direct is not null && weight is null ? CountKnown(keys, outcome.AsSpan(start), kinds, direct, totals, i) : i;
                if (i == keys.Length)
                {
                    break;
                }

                long key = keys[i] * kinds + double.ConvertToIntegerNative<int>(outcome[start + i]);
                ref int slot = ref direct is not null
                    ? ref direct[key]
                    : ref CollectionsMarshal.GetValueRefOrAddDefault(hashed, key, out _);
                if (slot == 0)
                {
                    found.Add(key);
                    examples.Add(start + i);
                    if ((slot = found.Count) > most)
                    {
                        return null;
                    }

                    Array.Resize(ref totals, slot > totals.Length ? 2 * slot : totals.Length);
                }

                totals[slot - 1] += weight is null ? 1 : weight[start + i];
            }
        }

        int[] order = Arrays.Make(found.Count, i => i);
        Array.Sort(found.ToArray(), order);
        return subjects.Take(Arrays.Gather([.. examples], order)) with { Weight = Arrays.Gather(totals, order) };
    }

    /// <summary>Counts subjects until one has a new key, and returns its place. With no calls in it, the loop stays in registers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static int CountKnown(ReadOnlySpan<long> keys, ReadOnlySpan<double> outcome, int kinds, int[] slots, double[] totals, int i)
    {
        for (; i < keys.Length && slots[keys[i] * kinds + double.ConvertToIntegerNative<int>(outcome[i])] is > 0 and var slot; i++)
        {
            totals[slot - 1]++;
        }

        return i;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AppendDigit(Span<long> keys, Coding coding, int[]? rows, int start)
    {
        int[] codes = coding.Codes;
        long radix = coding.Labels.Length;
        int i = 0;
        for (; rows is null && i <= keys.Length - Vector<int>.Count; i += Vector<int>.Count)
        {
            Vector.Widen(new Vector<int>(codes, start + i), out Vector<long> low, out Vector<long> high);
            Span<Vector<long>> pair = MemoryMarshal.Cast<long, Vector<long>>(keys.Slice(i, Vector<int>.Count));
            pair[0] = pair[0] * radix + low;
            pair[1] = pair[1] * radix + high;
        }

        for (; i < keys.Length; i++)
        {
            keys[i] = keys[i] * radix + codes[rows is null ? start + i : rows[start + i]];
        }
    }
}
