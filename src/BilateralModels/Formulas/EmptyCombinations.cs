namespace BilateralModels.Formulas;

/// <summary>An interaction of factors in which some combinations of levels have no rows, and so no coefficient or prediction.</summary>
internal sealed class EmptyCombinations(BoundVariable[] variables, int term, int[] factors, int combinations)
{
    // The limit on columns keeps any interaction that can be fitted far below this.
    private const int MostCombinations = 1 << 20;

    // By the number of a combination, whose digits are the levels, the first factor's varying fastest.
    private readonly bool[] occurs = new bool[combinations];

    public int Term => term;

    /// <summary>The numbers of the empty combinations.</summary>
    public int[] Absent => Arrays.Where(occurs.Length, number => !occurs[number]);

    /// <summary>The interactions that have an empty combination in some complete rows and their fellows.</summary>
    public static EmptyCombinations[] Find(Formula formula, BoundVariable[] variables, Table table, int[]? rows, int[]? second) =>
        Find(formula, variables, interaction =>
        {
            foreach (int[]? organs in second is null ? [rows] : new[] { rows, second })
            {
                int[] Codes(int v) => BoundVariable.Codes(table, variables[v].Variable.Name, variables[v].Levels!, organs);
                Array.ForEach(interaction.Numbers(Codes), number => interaction.occurs[number] = true);
            }
        });

    /// <summary>The same, from the <see cref="Absent"/> of a term with so many combinations.</summary>
    public static EmptyCombinations[] Find(Formula formula, BoundVariable[] variables, Func<int, int, int[]> absent) =>
        Find(formula, variables, interaction =>
        {
            Array.Fill(interaction.occurs, true);
            Array.ForEach(absent(interaction.Term, interaction.occurs.Length), number => interaction.occurs[number] = false);
        });

    /// <summary>
    /// Marks the interaction columns that add nothing to those before them, as glm does. Only the combinations that occur are examined,
    /// and only the terms within this one, so no other collinearity can be mistaken for this kind.
    /// </summary>
    public void MarkRedundant(Formula formula, TermCoding[] codings, bool[] redundant)
    {
        int[][] present = [.. Arrays.Where(occurs.Length, number => occurs[number]).Select(LevelsOf)];
        int[] numeric = [.. codings[term].Variables.Except(factors)];

        // Columns can repeat each other only where they multiply the same columns of the numeric variables.
        Dictionary<string, IndicatorSpan> spans = [];
        if (numeric.Length == 0 && (formula.HasIntercept || Array.Exists(codings, IsOutsideFactorWithAllLevels)))
        {
            (spans[""] = new()).TryAdd(Array.ConvertAll(present, _ => true));
        }

        foreach (TermCoding coding in codings[..(term + 1)])
        {
            int[] own = FactorsOf(coding.Variables, variables);
            int[] places = Array.ConvertAll(own, v => Array.IndexOf(factors, v));
            for (int j = 0; j < coding.Width && !places.Contains(-1) && coding.Variables.Except(own).SequenceEqual(numeric); j++)
            {
                int[] choices = coding.Choices(variables, j);
                int ChoiceOf(int v) => choices[Array.IndexOf(coding.Variables, v)];
                int[] levels = Array.ConvertAll(own, ChoiceOf);
                string key = string.Join(' ', numeric.Select(ChoiceOf));
                IndicatorSpan span = spans.GetValueOrDefault(key) ?? (spans[key] = new());
                bool adds = span.TryAdd(Array.ConvertAll(present, cell => Arrays.Gather(cell, places).AsSpan().SequenceEqual(levels)));
                redundant[coding.Start + j] |= !adds && own.Length > 1;
            }
        }

        bool IsOutsideFactorWithAllLevels(TermCoding coding) => coding is { Variables: [var v], AllLevels: 1 } && !factors.Contains(v);
    }

    /// <summary>Says which combinations are empty.</summary>
    public string Describe(Formula formula) => $"{Messages.Quote(formula.TermNames[term])} has no subjects with "
        + Messages.List(Absent.Select(Name));

    /// <summary>Refuses rows with an empty combination, for which any number would depend on which column was left out.</summary>
    public void RequireNone(VariableValues[] values, bool[]? missing, Table table, int[]? rows)
    {
        int[] numbers = Numbers(v => values[v].Codes!);
        for (int i = 0; i < numbers.Length; i++)
        {
            if (missing?[i] != true && !occurs[numbers[i]])
            {
                throw new BilateralDataException(
                    $"The fitted data have no subjects with '{Name(numbers[i])}', so the model has no rate for that combination, which "
                    + $"{table.Place(rows?[i] ?? i)} needs. Leave such rows out, merge levels, or fit without the interaction.");
            }
        }
    }

    private static EmptyCombinations[] Find(Formula formula, BoundVariable[] variables, Action<EmptyCombinations> mark)
    {
        List<EmptyCombinations>? found = null;
        for (int t = 0; t < formula.Terms.Length; t++)
        {
            int[] factors = formula.Terms[t].Length < 2 ? [] : FactorsOf(formula.Terms[t], variables);
            if (factors.Length < 2 || Combinations(factors, variables) is not (<= MostCombinations and var count))
            {
                continue;
            }

            var interaction = new EmptyCombinations(variables, t, factors, (int)count);
            mark(interaction);
            if (interaction.occurs.Contains(false))
            {
                (found ??= []).Add(interaction);
            }
        }

        return found?.ToArray() ?? [];
    }

    private static int[] FactorsOf(int[] term, BoundVariable[] variables) => Array.FindAll(term, v => variables[v].Levels is not null);

    private static double Combinations(int[] factors, BoundVariable[] variables) =>
        factors.Aggregate(1.0, (count, v) => count * variables[v].Levels!.Length);

    private int[] Numbers(Func<int, int[]> codesOf)
    {
        int[]? numbers = null;
        foreach (int v in factors.Reverse())
        {
            int[] codes = codesOf(v);
            int radix = variables[v].Levels!.Length;
            numbers ??= new int[codes.Length];
            for (int i = 0; i < codes.Length; i++)
            {
                numbers[i] = numbers[i] * radix + codes[i];
            }
        }

        return numbers!;
    }

    private int[] LevelsOf(int number) => Array.ConvertAll(factors, v =>
    {
        (number, int level) = Math.DivRem(number, variables[v].Levels!.Length);
        return level;
    });

    private string Name(int number) =>
        string.Join(':', factors.Zip(LevelsOf(number), (v, level) => $"{variables[v].Variable.Name}[{variables[v].Levels![level]}]"));
}
