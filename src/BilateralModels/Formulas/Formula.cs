namespace BilateralModels.Formulas;

/// <summary>A parsed right-hand side: its variables, its terms in order of degree, and its offsets.</summary>
internal sealed class Formula(string text, bool hasIntercept, Variable[] variables, int[][] terms, string[] mentioned)
{
    public const int MostNesting = 50;
    public const int MostColumns = 2000;

    public string Text { get; } = text;

    public bool HasIntercept { get; } = hasIntercept;

    /// <summary>The variables that a term or an offset uses, in order of first appearance.</summary>
    public Variable[] Variables { get; } = variables;

    /// <summary>Each term as ascending indexes of <see cref="Variables"/>.</summary>
    public int[][] Terms { get; } = terms;

    public string[] TermNames { get; } = Array.ConvertAll(terms, term => string.Join(':', Array.ConvertAll(term, v => variables[v].Name)));

    /// <summary>The table columns that the variables read, spelled as the formula does.</summary>
    public string[] ColumnsUsed { get; private init; } =
        [.. variables.SelectMany(variable => variable.Columns).Distinct(StringComparer.OrdinalIgnoreCase)];

    /// <summary>For each random intercept, the columns whose values together name its units.</summary>
    public string[][] Groupings { get; init; } = [];

    /// <exception cref="FormulaException">The text is not a formula, or is past a limit.</exception>
    public static Formula Parse(string text, bool mixed = false)
    {
        ArgumentNullException.ThrowIfNull(text);
        return new FormulaParser(text, mixed).Parse();
    }

    /// <summary>The bare columns among the variables that one is the product of, as <c>I(a * b)</c> is, or else itself alone.</summary>
    public int[] FactorsOf(int variable)
    {
        int Bare(string name) => Array.FindIndex(
            Variables, one => one.Kind == VariableKind.Column && one.Name.Equals(name, StringComparison.OrdinalIgnoreCase));
        return Variables[variable] is { Kind: VariableKind.Number, Value.IsProduct: true, Columns: var columns }
            && Array.ConvertAll(columns, Bare) is var found && !found.Contains(-1) ? found : [variable];
    }

    /// <summary>Some variables and the offsets, in the formula's order.</summary>
    public int[] WithOffsets(int[] chosen) =>
        Arrays.Where(Variables.Length, v => chosen.Contains(v) || Variables[v].Kind == VariableKind.Offset);

    /// <summary>
    /// The intercept, the offsets and the terms of some variables. It still needs every column, and so fits the same rows.
    /// </summary>
    public Formula Within(int[] chosen)
    {
        int[] kept = WithOffsets(chosen);
        int[][] terms = [.. Terms.Where(term => term.All(kept.Contains)).Select(term => Array.ConvertAll(term, v => kept.IndexOf(v)))];
        string text = string.Join(" + ", TermNames.Where((_, t) => Terms[t].All(kept.Contains)).DefaultIfEmpty("1"));
        return new(text, true, Arrays.Gather(Variables, kept), terms, mentioned) { ColumnsUsed = ColumnsUsed, Groupings = Groupings };
    }

    /// <summary>The same terms, fitted only to the rows that have some more columns too.</summary>
    public Formula Needing(IEnumerable<string> columns) => new(Text, HasIntercept, Variables, Terms, mentioned)
    {
        ColumnsUsed = [.. ColumnsUsed.Union(columns, StringComparer.OrdinalIgnoreCase)],
    };

    /// <summary>Whether the formula asks for a column as a factor, even if it holds numbers.</summary>
    public bool AsksForFactor(string column) => Array.Exists(
        Variables, variable => variable.Kind == VariableKind.Factor && variable.Name.Equals(column, StringComparison.OrdinalIgnoreCase));

    /// <summary>For each row, whether it lacks a value that the formula needs.</summary>
    public bool[] MissingRows(Table table, int[]? rows = null)
    {
        var missing = new bool[rows?.Length ?? table.RowCount];
        foreach (string name in ColumnsUsed)
        {
            Column column = table.Find(name);
            for (int i = 0; column.HasMissing && i < missing.Length; i++)
            {
                missing[i] |= column.IsMissing(rows?[i] ?? i);
            }
        }

        return missing;
    }

    /// <summary>Checks the names that no variable reads: those of removed terms, and second spellings of a column.</summary>
    public void CheckNames(Table table)
    {
        for (int i = 0; mentioned.Length > ColumnsUsed.Length && i < mentioned.Length; i++)
        {
            string name = mentioned[i];
            string first = Array.Find(mentioned, other => other.Equals(name, StringComparison.OrdinalIgnoreCase))!;
            if (table.Find(name) != table.Find(first))
            {
                throw new FormulaException(
                    $"A formula cannot tell column '{first}' from column '{name}', since it ignores case. Rename one of them.");
            }
        }
    }

    public override string ToString() => Text;
}

internal enum VariableKind
{
    /// <summary>A bare column: a number, or a factor if it holds text.</summary>
    Column,
    Factor,
    Number,
    Spline,
    Offset,
}

/// <summary>One thing that a formula crosses into terms. Its name is its spelling in the names of terms and coefficients.</summary>
internal sealed record Variable(VariableKind Kind, string Name, Arithmetic Value)
{
    public string[] Columns { get; } = Value.Columns();

    public string? Reference { get; init; }

    public int DegreesOfFreedom { get; init; }

    /// <summary>Whether it makes one number of several columns, in another way than by multiplying them.</summary>
    public bool IsBlend => !Value.IsProduct && Columns.Distinct(StringComparer.OrdinalIgnoreCase).Skip(1).Any();

    /// <summary>Whether it reads a column that another variable does.</summary>
    public bool Overlaps(Variable other) => Columns.Intersect(other.Columns, StringComparer.OrdinalIgnoreCase).Any();

    /// <summary>The same for every spelling of the variable.</summary>
    public string Key => Invariant($"{(int)Kind} {DegreesOfFreedom} {Value.Key}");
}
