namespace BilateralModels.Data;

/// <summary>Makes one column of several, keeping their spellings, levels, label and guesses.</summary>
internal sealed class ColumnStack
{
    // So many rows of the result stay in cache while each part adds its own.
    private const int BlockRows = 512;

    private readonly Column[] parts;
    private readonly bool inTurns;

    private ColumnStack(Column[] parts, bool inTurns)
    {
        this.parts = parts;
        this.inTurns = inTurns;
    }

    /// <param name="parts">The columns.</param>
    /// <param name="inTurns">False for one column after another. True for the first row of each, then the second, and so on.</param>
    public static Column Of(Column[] parts, bool inTurns = false)
    {
        var stack = new ColumnStack(parts, inTurns);
        Column all = Array.TrueForAll(parts, part => part.Numbers is not null) ? stack.Numbers() : stack.Labels();
        return all.WithGuesses([.. parts.SelectMany(part => part.Guesses)])
            .WithLabel(parts.Select(part => part.Label).Distinct().ToArray() is [var only] ? only : null)
            .WithIds(Array.Exists(parts, part => part.AsIds != part) ? Of(Array.ConvertAll(parts, part => part.AsIds), inTurns) : null);
    }

    /// <summary>The warning if no part's order of levels holds for the whole column, or null.</summary>
    public static Caution? LevelsInDoubt(string name, Column[] parts, Column whole) =>
        whole.Coded is { } coding && parts.Any(part => part.DeclaredOrder is not null) && SharedOrder(parts, coding.Labels) is null
            ? Caution.Of("levels-combined", $"The columns that make '{name}' do not list the same levels in the same order, so its levels "
                + $"are now {Messages.List(whole.Factor.Labels)}. Set their order with table.WithLevels.").Naming(name)
            : null;

    /// <summary>The first value of each of some equally long arrays, then the second of each, and so on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static T[] InTurns<T>(T[][] arrays)
    {
        int rows = arrays[0].Length;
        T[] all = GC.AllocateUninitializedArray<T>(checked(rows * arrays.Length));
        for (int from = 0; from < rows; from += BlockRows)
        {
            for (int k = 0; k < arrays.Length; k++)
            {
                int at = from * arrays.Length + k;
                foreach (T value in arrays[k].AsSpan(from, Math.Min(BlockRows, rows - from)))
                {
                    all[at] = value;
                    at += arrays.Length;
                }
            }
        }

        return all;
    }

    // The stated order that has every label, and of which each other stated order is a selection.
    private static string[]? SharedOrder(Column[] parts, string[] labels)
    {
        string[][] orders = [.. parts.Select(part => part.DeclaredOrder).OfType<string[]>()];
        return Array.Find(orders, order => !labels.Except(order).Any() && orders.All(other => order.Intersect(other).SequenceEqual(other)));
    }

    private Column Numbers()
    {
        double[] numbers = Combined(Array.ConvertAll(parts, part => part.Numbers!));
        (bool, bool) has = (Array.Exists(parts, part => part.HasMissing), Array.Exists(parts, part => part.HasInfinite));
        return new(numbers, Array.Exists(parts, part => part.HasSpelling) ? SpellingAt : null, has);
    }

    private T[] Combined<T>(T[][] own) => inTurns ? InTurns(own) : [.. own.SelectMany(values => values)];

    private string? SpellingAt(int at)
    {
        if (inTurns)
        {
            return parts[at % parts.Length].PlainText(at / parts.Length);
        }

        int k = 0;
        for (; at >= parts[k].Count; k++)
        {
            at -= parts[k].Count;
        }

        return parts[k].PlainText(at);
    }

    private Column Labels()
    {
        Coding[] codings = Array.ConvertAll(parts, part => part.Coded ?? AsText(part));
        string[] every = [.. codings.SelectMany(coding => coding.Labels)];
        Coding merged = Coding.OfLabels(every);
        var codes = new int[parts.Length][];
        for (int k = 0, first = 0; k < parts.Length; first += codings[k++].Labels.Length)
        {
            codes[k] = Arrays.Gather([-1, .. merged.Codes.AsSpan(first, codings[k].Labels.Length)], codings[k].Codes, shift: 1);
        }

        var coding = new Coding(Combined(codes), merged.Labels);
        string[]? order = SharedOrder(parts, coding.Labels);
        Column column = new(coding)
        {
            DeclaredText = parts.Index().All(part => part.Item.DeclaredText || codings[part.Index].Labels.Length == 0),
            DeclaredOrder = order,
            Undecided = Array.Exists(parts, part => part.Undecided),
        };
        return Array.Exists(parts, part => part.ListedLevels is not null)
            ? column.Listed(coding, order ?? [.. parts.SelectMany(part => part.DeclaredOrder ?? []).Union(coding.Sorted().Labels)])
            : column;
    }

    // Where each value has one spelling, only its first row need be spelled.
    private static Coding AsText(Column numbers)
    {
        if (!numbers.OneSpellingEach)
        {
            return Coding.OfText(numbers.Count, row => numbers.PlainText(row));
        }

        var values = Partition.Of(numbers);
        var labels = Coding.OfText(values.Count, k => numbers.PlainText(values.FirstRows[k]));
        return new(Arrays.Gather(labels.Codes, values.Codes), labels.Labels);
    }
}
