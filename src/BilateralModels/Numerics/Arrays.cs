using System.Diagnostics.CodeAnalysis;

namespace BilateralModels.Numerics;

/// <summary>Picks rows out of arrays.</summary>
internal static class Arrays
{
    /// <summary>The values at the given indexes. Null indexes mean every value, and then nothing is copied.</summary>
    [return: NotNullIfNotNull(nameof(values))]
    public static T[]? Gather<T>(T[]? values, int[]? indexes, int shift = 0)
    {
        if (values is null || indexes is null)
        {
            return values;
        }

        T[] gathered = GC.AllocateUninitializedArray<T>(indexes.Length);
        for (int i = 0; i < gathered.Length; i++)
        {
            gathered[i] = values[indexes[i] + shift];
        }

        return gathered;
    }

    /// <summary>The indexes below a count that pass a test.</summary>
    public static int[] Where(int count, Func<int, bool> test)
    {
        var kept = new List<int>();
        for (int i = 0; i < count; i++)
        {
            if (test(i))
            {
                kept.Add(i);
            }
        }

        return [.. kept];
    }

    /// <summary>Some rows in the order of their codes, which lie below a count, in linear time. Ties keep their order.</summary>
    public static int[] SortedBy(int[] rows, int[] codes, int count)
    {
        var next = new int[count + 1];
        Array.ForEach(rows, row => next[codes[row] + 1]++);
        for (int code = 0; code < count; code++)
        {
            next[code + 1] += next[code];
        }

        var sorted = new int[rows.Length];
        Array.ForEach(rows, row => sorted[next[codes[row]]++] = row);
        return sorted;
    }

    /// <summary>Where each run of equal codes starts, and last their number.</summary>
    public static int[] RunStarts(int[] codes)
    {
        List<int> starts = [0];
        for (int i = 1; i <= codes.Length; i++)
        {
            if (i == codes.Length || codes[i] != codes[i - 1])
            {
                starts.Add(i);
            }
        }

        return [.. starts];
    }

    public static T[] Make<T>(int count, Func<int, T> value)
    {
        var values = new T[count];
        for (int i = 0; i < count; i++)
        {
            values[i] = value(i);
        }

        return values;
    }

    /// <summary>The run of each position, from where each run starts and last their number.</summary>
    public static int[] RunNumbers(int[] starts)
    {
        var runs = new int[starts[^1]];
        for (int run = 1; run < starts.Length; run++)
        {
            runs.AsSpan(starts[run - 1]..starts[run]).Fill(run - 1);
        }

        return runs;
    }
}
