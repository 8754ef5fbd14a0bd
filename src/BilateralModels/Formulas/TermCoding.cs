namespace BilateralModels.Formulas;

/// <summary>How one term becomes columns: products of its variables' columns, the first variable varying fastest.</summary>
/// <param name="Variables">The indexes of its variables.</param>
/// <param name="AllLevels">A bit for each of them that is a factor with a column for every level, the reference included.</param>
/// <param name="Start">The index of its first coefficient.</param>
/// <param name="Width">Its number of coefficients.</param>
internal readonly record struct TermCoding(int[] Variables, ulong AllLevels, int Start, int Width)
{
    /// <summary>The products that are columns, where an empty combination of levels left some out. Null means all.</summary>
    private int[]? Kept { get; init; }

    /// <summary>
    /// R's rule: a factor drops its reference level when the rest of the term lies within an earlier one. Without an intercept, the
    /// first factor that is a term by itself keeps it.
    /// </summary>
    public static TermCoding[] Lay(Formula formula, BoundVariable[] variables)
    {
        var codings = new TermCoding[formula.Terms.Length];
        bool spanned = formula.HasIntercept;
        int start = spanned ? 1 : 0;
        for (int t = 0; t < codings.Length; t++)
        {
            int[] term = formula.Terms[t];
            ulong allLevels = 0;
            double width = 1;
            for (int k = 0; k < term.Length; k++)
            {
                BoundVariable variable = variables[term[k]];
                if (variable.Levels is not null && (!HasMargin(formula.Terms, t, term[k]) || (!spanned && term.Length == 1)))
                {
                    allLevels |= 1UL << k;
                    spanned |= term.Length == 1;
                }

                width *= variable.Levels is null ? variable.Spline?.Width ?? 1 : variable.Levels.Length - Dropped(allLevels, k);
            }

            if (start + width > Formula.MostColumns)
            {
                throw new FormulaException(
                    Invariant($"The term '{formula.TermNames[t]}' takes the design to {start + width:0} columns, ")
                    + Invariant($"and the limit is {Formula.MostColumns}. ")
                    + "An id or a measurement used as a factor is the usual cause. Use fewer levels or interactions.");
            }

            codings[t] = new(term, allLevels, start, (int)width);
            start += (int)width;
        }

        return codings;
    }

    /// <summary>The terms without some of their columns.</summary>
    public static TermCoding[] Without(TermCoding[] codings, bool[] leftOut) => Array.ConvertAll(codings, coding =>
    {
        int[] kept = Arrays.Where(coding.Width, j => !leftOut[coding.Start + j]);
        return coding with { Start = leftOut.AsSpan(0, coding.Start).Count(false), Width = kept.Length, Kept = kept };
    });

    public bool DropsReferenceOf(int factor) => Array.IndexOf(Variables, factor) is >= 0 and var k && Dropped(AllLevels, k) == 1;

    public bool Uses(bool[] marked) => Array.Exists(Variables, v => marked[v]);

    /// <summary>Whether its columns are a numeric variable's own, and so take no memory.</summary>
    public bool IsBare(BoundVariable[] variables) => Variables is [var only] && variables[only].Levels is null;

    /// <summary>Whether it is one factor with a column for each level, or for each but the reference.</summary>
    public bool IsOneFactor(BoundVariable[] variables) =>
        Variables is [var only] && variables[only].Levels?.Length == Width + Dropped(AllLevels, 0);

    public WideFactor AsWideFactor(VariableValues[] values)
    {
        int dropped = Dropped(AllLevels, 0);
        return new(Start, Width, Array.ConvertAll(values[Variables[0]].Codes!, code => code - dropped));
    }

    /// <summary>For one of its columns, the level or spline column of each variable: the digits of its mixed-radix index.</summary>
    public int[] Choices(BoundVariable[] variables, int column)
    {
        var choices = new int[Variables.Length];
        for (int k = 0, index = Kept?[column] ?? column; k < choices.Length; k++)
        {
            BoundVariable variable = variables[Variables[k]];
            int dropped = variable.Levels is null ? 0 : Dropped(AllLevels, k);
            (index, int digit) = Math.DivRem(index, (variable.Levels?.Length ?? variable.Spline?.Width ?? 1) - dropped);
            choices[k] = digit + dropped;
        }

        return choices;
    }

    public void Name(BoundVariable[] variables, string[] names)
    {
        for (int j = 0; j < Width; j++)
        {
            int[] choices = Choices(variables, j);
            for (int k = 0; k < Variables.Length; k++)
            {
                (Variable variable, string[]? levels, NaturalSpline? spline) = variables[Variables[k]];
                string part = levels is not null ? $"{variable.Name}[{levels[choices[k]]}]"
                    : spline is not null ? Invariant($"{variable.Name}[{choices[k] + 1}]")
                    : variable.Name;
                names[Start + j] = k == 0 ? part : $"{names[Start + j]}:{part}";
            }
        }
    }

    public void Fill(BoundVariable[] variables, VariableValues[] values, int count, double[]?[] columns)
    {
        for (int j = 0; j < Width; j++)
        {
            if (IsBare(variables))
            {
                columns[Start + j] = values[Variables[0]].Numbers![j];
                continue;
            }

            double[] column = columns[Start + j] = GC.AllocateUninitializedArray<double>(count);
            Array.Fill(column, 1);
            int[] choices = Choices(variables, j);
            for (int k = 0; k < Variables.Length; k++)
            {
                Multiply(column, values[Variables[k]], choices[k]);
            }

            if (Variables.Length > 1 && !Array.TrueForAll(column, double.IsFinite))
            {
                throw new BilateralDataException(
                    $"An interaction with '{variables[Variables[0]].Variable.Name}' overflows. Rescale its columns.");
            }
        }
    }

    private static int Dropped(ulong allLevels, int k) => 1 - (int)((allLevels >> k) & 1);

    private static bool HasMargin(int[][] terms, int t, int factor) =>
        terms[t].Length == 1 || terms.Take(t).Any(earlier => Array.TrueForAll(terms[t], v => v == factor || earlier.Contains(v)));

    private static void Multiply(double[] column, VariableValues values, int choice)
    {
        if (values.Codes is { } codes)
        {
            for (int i = 0; i < column.Length; i++)
            {
                column[i] *= codes[i] == choice ? 1 : 0;
            }

            return;
        }

        double[] numbers = values.Numbers![choice];
        for (int i = 0; i < column.Length; i++)
        {
            column[i] *= numbers[i];
        }
    }
}
