namespace BilateralModels.Formulas;

/// <summary>A term and the indexes of its coefficients.</summary>
internal sealed record Term(string Name, int[] Columns);

/// <summary>A formula with the levels and knots of its training rows, which turns any rows into the same columns.</summary>
internal sealed class FormulaEncoding
{
    private const long MostCells = 4_000_000_000;
    private const int MostNamed = 30;

    // About how many matrices with a row and a column for each coefficient a fit holds at once.
    private const int SquareMatrices = 24;

    // From this many columns, looking up a row's level is quicker than multiplying its indicators.
    private const int LeastWide = 16;

    private readonly BoundVariable[] variables;
    private readonly TermCoding[] codings;
    private readonly EmptyCombinations[] empty;
    private readonly string[] leftOut = [];

    // The first column of the widest factor, if it is wide, or else −1.
    private readonly int wideStart = -1;
    private Term[]? terms;

    public FormulaEncoding(Formula formula, BoundVariable[] variables, EmptyCombinations[] empty)
    {
        Formula = formula;
        this.variables = variables;
        codings = TermCoding.Lay(formula, variables);
        Names = new string[codings.Length > 0 ? codings[^1].Start + codings[^1].Width : HasIntercept ? 1 : 0];
        if (HasIntercept)
        {
            Names[0] = "(Intercept)";
        }

        foreach (TermCoding coding in codings)
        {
            coding.Name(variables, Names);
        }

        this.empty = empty;
        if (empty.Length > 0)
        {
            var redundant = new bool[Names.Length];
            Array.ForEach(empty, interaction => interaction.MarkRedundant(formula, codings, redundant));
            codings = TermCoding.Without(codings, redundant);
            leftOut = [.. Names.Where((_, j) => redundant[j])];
            Names = [.. Names.Where((_, j) => !redundant[j])];
        }

        int widest = LeastWide - 1;
        foreach (TermCoding coding in codings)
        {
            (wideStart, widest) = coding.Width > widest && coding.IsOneFactor(variables)
                ? (coding.Start, coding.Width) : (wideStart, widest);
        }
    }

    public Formula Formula { get; }

    public string[] Names { get; }

    public bool HasIntercept => Formula.HasIntercept;

    /// <summary>The terms in order, without the intercept or any that empty combinations of levels left with no column.</summary>
    public IReadOnlyList<Term> Terms => leftOut.Length == 0 ? AllTerms : Array.FindAll(AllTerms, term => term.Columns.Length > 0);

    public string[] ColumnsUsed => Formula.ColumnsUsed;

    /// <summary>The names of the columns that enter as factors.</summary>
    public IEnumerable<string> Factors => variables.Where(bound => bound.Levels is not null).Select(bound => bound.Variable.Name);

    /// <summary>Each factor with its reference level, as in "sex = female".</summary>
    /// <remarks>A factor whose terms all have a column for every level has none.</remarks>
    public IEnumerable<string> References => variables
        .Where((bound, v) => bound.Levels is not null && Array.Exists(codings, coding => coding.DropsReferenceOf(v)))
        .Select(bound => $"{bound.Variable.Name} = {bound.Levels![0]}").Distinct();

    public IReadOnlyList<BoundVariable> Variables => variables;

    public IReadOnlyList<EmptyCombinations> Empty => empty;

    public bool HasNumericTerms => variables.Any(bound => bound.Levels is null && bound.Variable.Kind != VariableKind.Offset);

    private Term[] AllTerms => LazyInitializer.EnsureInitialized(ref terms, () => Arrays.Make(
        codings.Length, t => new Term(Formula.TermNames[t], Arrays.Make(codings[t].Width, j => codings[t].Start + j))));

    /// <summary>Learns levels and knots from rows that have no missing value.</summary>
    /// <remarks>Null rows mean all. Weights are positive and in their order. The second rows are the fellow organs', if others.</remarks>
    public static FormulaEncoding Bind(Formula formula, Table table, int[]? rows, double[]? weights, int[]? second = null)
    {
        formula.CheckNames(table);
        if (formula.Variables.Length > 0 && (rows?.Length ?? table.RowCount) == 0)
        {
            throw new BilateralDataException($"No rows are left for the formula \"{formula.Text}\". Check for missing values and filters.");
        }

        BoundVariable[] variables =
            Array.ConvertAll(formula.Variables, variable => BoundVariable.Bind(variable, table, rows, second, weights));
        return new(formula, variables, EmptyCombinations.Find(formula, variables, table, rows, second));
    }

    public FormulaEncoding RequireCoefficients() => Names.Length > 0 ? this : throw new FormulaException(
        $"The formula \"{Formula.Text}\" has no coefficient to estimate. Keep the intercept, or add a term.");

    /// <summary>The columns that were left out, and what was decided about codes among the factors of the training table.</summary>
    public IEnumerable<Caution> Cautions(Table table) => SuspectValues.InCategories(table, Factors)
        .Concat(Factors.SelectMany(name => LevelOrder.Unused(table, name, LevelsOf(name)!))).Concat(leftOut.Length == 0 ? [] :
    [
        Caution.Of("empty-combinations", "Some combinations of levels are empty: "
            + $"{string.Join("; ", empty.Select(interaction => interaction.Describe(Formula)))}. So the fit leaves out "
            + $"{Messages.Count(leftOut.Length, "column")}, " + string.Join(", ", leftOut.Take(MostNamed).Select(name => $"'{name}'"))
            + $"{(leftOut.Length > MostNamed ? " and more" : "")}, and tests count only the others. Where an empty combination has a "
            + "reference level, the other coefficients of these factors are not the usual contrasts: compare predictions instead.",
            ("count", leftOut.Length)).Naming(leftOut),
    ]);

    /// <summary>The term of that name, in any case, spacing or order of its variables. "arm" also finds factor(arm).</summary>
    public Term? FindTerm(string name)
    {
        Variable[]? wanted = VariablesOf(name);
        int Find(Func<Variable, string> key) => Array.FindIndex(
            Formula.Terms,
            term => term.Length == wanted?.Length && term.Select(v => key(Formula.Variables[v])).ToHashSet().SetEquals(wanted.Select(key)));
        static string Loose(Variable variable) => variable.Kind == VariableKind.Factor
            ? (variable with { Kind = VariableKind.Column }).Key
            : variable.Key;

        // Names of terms have no back-quotes, so they need not parse.
        string[] parts = [.. name.Split(':', StringSplitOptions.TrimEntries).Order(StringComparer.OrdinalIgnoreCase)];
        int index = Find(variable => variable.Key);
        index = index >= 0 ? index : Find(Loose);
        index = index >= 0 ? index : Array.FindIndex(Formula.TermNames, known => known.Split(':', StringSplitOptions.TrimEntries)
            .Order(StringComparer.OrdinalIgnoreCase).SequenceEqual(parts, StringComparer.OrdinalIgnoreCase));
        return index < 0 ? null : AllTerms[index].Columns.Length > 0 ? AllTerms[index] : throw new ModelException(
            $"The term {Messages.Quote(AllTerms[index].Name)} has no degrees of freedom to test, because empty combinations of its "
            + "levels leave it no coefficient. Remove it from the formula.");
    }

    /// <summary>The indexes of a term's variables in the formula.</summary>
    public int[] VariablesIn(Term term) =>
        Formula.Terms[Array.FindIndex(codings, coding => coding.Width > 0 && coding.Start == term.Columns[0])];

    /// <summary>The higher-order terms that have all of a term's variables, or multiply all of its columns by others.</summary>
    public IEnumerable<Term> TermsContaining(Term term)
    {
        int[] inner = VariablesIn(term);
        HashSet<string> ColumnsOf(int[] own) => own.Select(v => Formula.Variables[v]).Where(variable => !variable.IsBlend)
            .SelectMany(variable => variable.Columns).ToHashSet(StringComparer.OrdinalIgnoreCase);
        HashSet<string> columns = inner.Any(v => Formula.Variables[v].IsBlend) ? [] : ColumnsOf(inner);
        bool Holds(int[] outer) => (outer.Length > inner.Length && inner.All(outer.Contains))
            || (columns.Count > 0 && columns.IsProperSubsetOf(ColumnsOf(outer)));
        return AllTerms.Where((larger, t) => larger.Columns.Length > 0 && Holds(Formula.Terms[t]));
    }

    /// <summary>A factor's levels, the reference first, or null if the column is not a factor here.</summary>
    public string[]? LevelsOf(string column) => Array.Find(
        variables,
        bound => bound.Levels is not null && bound.Variable.Name.Equals(column.Trim(), StringComparison.OrdinalIgnoreCase)).Levels;

    /// <summary>
    /// The columns for some rows of any table, or all of them. A row that lacks a value is marked, and holds finite filler.
    /// </summary>
    public (OrganColumns Columns, bool[] Missing) Encode(Table table, int[]? rows = null)
    {
        bool[] missing = Formula.MissingRows(table, rows);
        VariableValues[] values = Evaluate(table, rows, missing.Length, missing.Contains(true) ? missing : null);
        RequireFittedCombinations(values, missing, table, rows);
        return (Expand(values, missing.Length), missing);
    }

    /// <summary>
    /// The columns of both organs of complete subjects. The second shares the first's arrays where it can, and is null if all.
    /// </summary>
    public (DesignMatrix Columns, string? Differing) Encode(Table table, SubjectRows subjects)
    {
        VariableValues[] values = Evaluate(table, subjects.First, subjects.Count, null);
        VariableValues[] fellows = [.. values];
        string? differing = null;
        var changed = new bool[values.Length];
        for (int v = 0; subjects.Second is not null && v < values.Length; v++)
        {
            bool factor = variables[v].Levels is not null;
            if (Array.Find(variables[v].Variable.Columns, name => subjects.Differs(table.Find(name), factor)) is { } column)
            {
                RequireMemory(subjects.Count, variables[v].Spline?.Width ?? 1);
                fellows[v] = variables[v].Evaluate(table, subjects.Second, subjects.Count, null);
                changed[v] = !fellows[v].SameAs(values[v]);
                differing ??= changed[v] ? column : null;
            }
        }

        RequireMemory(subjects.Count, ProductColumns(null) + ProductColumns(changed));
        RequireFittedCombinations(values, null, table, subjects.First);
        RequireFittedCombinations(fellows, null, table, subjects.Second ?? subjects.First);
        OrganColumns first = Expand(values, subjects.Count);
        return (new(Names, first, differing is null ? null : Expand(fellows, subjects.Count, first, changed)), differing);
    }

    /// <summary>The columns of one row, from a value for each variable.</summary>
    public double[] Row(VariableValues[] values)
    {
        OrganColumns row = Expand(values, 1);
        return Arrays.Make(Names.Length, j => row[0, j]);
    }

    private static Variable[]? VariablesOf(string term)
    {
        try
        {
            return Formula.Parse(term) is { Terms.Length: 1, HasIntercept: true } parsed ? parsed.Variables : null;
        }
        catch (FormulaException)
        {
            return null;
        }
    }

    private VariableValues[] Evaluate(Table table, int[]? rows, int count, bool[]? missing)
    {
        if ((long)count * Names.Length > MostCells)
        {
            throw new FormulaException(
                Invariant($"The design has {count} rows and {Names.Length} columns, past the limit of {MostCells} numbers. ")
                + "Use fewer levels or terms.");
        }

        int own = variables.Sum(bound => bound.Spline?.Width ?? (rows is null && bound.Variable.Value.Column is not null ? 0 : 1));
        RequireMemory(count, own + ProductColumns(null));
        return Array.ConvertAll(variables, bound => bound.Evaluate(table, rows, count, missing));
    }

    // The columns that Expand makes, for the first organ or for the variables that differ in the second.
    private int ProductColumns(bool[]? changed) => codings.Sum(coding =>
        coding.IsBare(variables) || (changed is not null && !coding.Uses(changed)) ? 0 : IsWide(coding) ? 1 : coding.Width);

    private bool IsWide(TermCoding coding) => coding.Start == wideStart && coding.Width > 0;

    private void RequireMemory(int rows, int columns)
    {
        double bytes = sizeof(double) * ((double)rows * columns + (double)SquareMatrices * Names.Length * Names.Length);
        if (!MemoryLimit.Allows(bytes))
        {
            throw MemoryLimit.Refusal(
                bytes, Invariant($"A design of {rows} rows and {Names.Length} coefficients"), "Use fewer rows, levels or terms");
        }
    }

    private void RequireFittedCombinations(VariableValues[] values, bool[]? missing, Table table, int[]? rows)
    {
        foreach (EmptyCombinations interaction in empty)
        {
            interaction.RequireNone(values, missing, table, rows);
        }
    }

    private OrganColumns Expand(VariableValues[] values, int count, OrganColumns? fellow = null, bool[]? changed = null)
    {
        double[]?[] columns = fellow is null ? new double[]?[Names.Length] : [.. fellow.Stored];
        WideFactor? factor = fellow?.Factor;
        foreach (TermCoding coding in codings)
        {
            if (changed is not null && !coding.Uses(changed))
            {
                continue;
            }

            if (IsWide(coding))
            {
                factor = coding.AsWideFactor(values);
            }
            else
            {
                coding.Fill(variables, values, count, columns);
            }
        }

        double[]? offset = null;
        for (int v = 0; v < values.Length; v++)
        {
            if (variables[v].Variable.Kind == VariableKind.Offset)
            {
                offset = offset is null ? values[v].Numbers![0] : Sum(offset, values[v].Numbers![0]);
            }
        }

        return new(columns, offset, factor);

        static double[] Sum(double[] a, double[] b) => Arrays.Make(a.Length, i => a[i] + b[i]);
    }
}
