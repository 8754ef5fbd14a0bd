namespace BilateralModels.Data;

/// <summary>Makes one column of several, keeping their spellings, levels, label and guesses.</summary>
internal sealed class ColumnStack
{
    private readonly Column[] parts;
    private readonly int[] starts;
    private readonly int step;
    private readonly int count;

    private ColumnStack(Column[] parts, bool inTurns)
    {
        this.parts = parts;
        step = inTurns ? parts.Length : 1;
        starts = new int[parts.Length];
        for (int k = 0; k < parts.Length; k++)
        {
            starts[k] = inTurns ? k : count;
            count = checked(count + parts[k].Count);
        }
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

    // The stated order that has every label, and of which each other stated order is a selection.
    private static string[]? SharedOrder(Column[] parts, string[] labels)
    {
        string[][] orders = [.. parts.Select(part => part.DeclaredOrder).OfType<string[]>()];
        return Array.Find(orders, order => !labels.Except(order).Any() && orders.All(other => order.Intersect(other).SequenceEqual(other)));
    }

    private Column Numbers()
    {
        double[] numbers = GC.AllocateUninitializedArray<double>(count);
        for (int k = 0; k < parts.Length; k++)
        {
            double[] own = parts[k].Numbers!;
            for (int row = 0, at = starts[k]; row < own.Length; row++, at += step)
            {
                numbers[at] = own[row];
            }
        }

        return new(numbers, Array.Exists(parts, part => part.HasSpelling) ? SpellingAt : null);
    }

    private string? SpellingAt(int at)
    {
        int k = step > 1 ? at % step : Array.FindLastIndex(starts, start => start <= at);
        return parts[k].PlainText(at / step - (step > 1 ? 0 : starts[k]));
    }

    private Column Labels()
    {
        Coding[] codings = Array.ConvertAll(parts, part => part.Coded ?? AsText(part));
        string[] every = [.. codings.SelectMany(coding => coding.Labels)];
        Coding merged = Coding.OfLabels(every);
        int[] codes = GC.AllocateUninitializedArray<int>(count);
        for (int k = 0, first = 0; k < parts.Length; first += codings[k++].Labels.Length)
        {
            int[] map = [-1, .. merged.Codes.AsSpan(first, codings[k].Labels.Length)];
            int[] own = codings[k].Codes;
            for (int row = 0, at = starts[k]; row < own.Length; row++, at += step)
            {
                codes[at] = map[own[row] + 1];
            }
        }

        var coding = new Coding(codes, merged.Labels);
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
