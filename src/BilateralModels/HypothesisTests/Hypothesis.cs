namespace BilateralModels.HypothesisTests;

/// <summary>The hypothesis Cβ = c about a fit's coefficients. Rows of C may be redundant: the degrees of freedom are its rank.</summary>
public sealed class Hypothesis
{
    private readonly double[][] rows;
    private readonly double[] values;

    // The coefficients that the rows' entries belong to, or null when they follow the fit's own order.
    private readonly string[]? names;

    /// <summary>Cβ = c, with a column of C for each coefficient, in the fit's order.</summary>
    /// <param name="contrasts">The matrix C.</param>
    /// <param name="values">The vector c. The default is all zeros.</param>
    /// <exception cref="ArgumentException">C has no row, c has not one value for each row, or a number is not finite.</exception>
    public Hypothesis(double[,] contrasts, IReadOnlyList<double>? values = null)
        : this(RowsOf(contrasts), values, null)
    {
    }

    private Hypothesis(double[][] contrasts, IReadOnlyList<double>? values, string[]? names)
    {
        rows = contrasts;
        this.values = values is null ? new double[contrasts.Length] : [.. values];
        this.names = names;
        if (rows.Length == 0 || this.values.Length != rows.Length)
        {
            throw new ArgumentException(
                "A hypothesis needs at least one row, and a value for each: "
                    + Invariant($"got {rows.Length} rows and {this.values.Length} values."),
                nameof(values));
        }

        if (!rows.Append(this.values).All(row => row.All(double.IsFinite)))
        {
            throw new ArgumentException("Every contrast and value of a hypothesis must be a finite number.", nameof(contrasts));
        }
    }

    internal bool IsNamed => names is not null;

    /// <summary>The hypothesis that a weighted sum of named coefficients has a value.</summary>
    /// <param name="weights">Each coefficient with its weight, such as <c>[("site[north]", 1), ("site[west]", -1)]</c>.</param>
    /// <param name="value">The value. The default is 0.</param>
    public static Hypothesis Of(IReadOnlyList<(string Coefficient, double Weight)> weights, double value = 0)
    {
        ArgumentNullException.ThrowIfNull(weights);
        return new([[.. weights.Select(entry => entry.Weight)]], [value], [.. weights.Select(entry => entry.Coefficient)]);
    }

    /// <summary>The hypothesis that the coefficients at some positions are 0.</summary>
    internal static Hypothesis Zero(int width, IEnumerable<int> columns) =>
        new([.. columns.Select(j => Vectors.Unit(width, j))], null, null);

    /// <summary>The hypothesis that some combinations of the coefficients are all 0.</summary>
    internal static Hypothesis Zero(double[][] combinations) => new(combinations, null, null);

    /// <summary>Named weights as one weight for each of so many parameters.</summary>
    internal static double[] Combination(IReadOnlyList<(string Coefficient, double Weight)> weights, int count, Func<string, int> indexOf)
    {
        ArgumentNullException.ThrowIfNull(weights);
        var combination = new double[count];
        foreach ((string name, double weight) in weights)
        {
            combination[indexOf(name)] += weight;
        }

        return Array.TrueForAll(combination, double.IsFinite) && combination.Any(weight => weight != 0) ? combination
            : throw new ArgumentException("The weights must be finite numbers, and not all 0.", nameof(weights));
    }

    /// <summary>A weighted sum in words.</summary>
    internal static string Sum(double[] weights, Func<int, string> name)
    {
        string Term((int Index, double Item) entry, int position)
        {
            string sign = position == 0 ? (entry.Item < 0 ? "-" : "") : (entry.Item < 0 ? " - " : " + ");
            string factor = Math.Abs(entry.Item) == 1 ? "" : Invariant($"{Math.Abs(entry.Item):G6} ");
            return sign + factor + name(entry.Index);
        }

        return string.Concat(weights.Index().Where(entry => entry.Item != 0).Select(Term));
    }

    /// <summary>The equations in words, or their number when that would be long.</summary>
    internal string Describe(ParameterList coefficients)
    {
        string Equation(double[] row, double value) => Sum(row, j => coefficients[j].Name) + Invariant($" = {value:G6}");
        string text = string.Join(", ", Expand(coefficients).Zip(values, Equation));
        return text.Length <= 100 ? text : Invariant($"{rows.Length} equations in the coefficients");
    }

    /// <summary>Independent equations in a likelihood's coordinates.</summary>
    /// <remarks>The function turns a combination of the fit's coefficients into a linear function of those coordinates.</remarks>
    internal List<(double[] Row, double Value)> Equations(ParameterList coefficients, Func<double[], double[]> function)
    {
        // The rank is judged with every column of C at the same size, so that a covariate's units cannot hide a row.
        double[][] whole = Expand(coefficients);
        double[] sizes = [.. Enumerable.Range(0, coefficients.Count).Select(j => whole.Max(row => Math.Abs(row[j])))];
        var span = new Subspace(coefficients.Count);
        var solution = new double[coefficients.Count];
        List<(double[], double)> equations = [];
        for (int i = 0; i < whole.Length; i++)
        {
            double[] row = [.. whole[i].Select((entry, j) => entry == 0 ? 0 : entry / sizes[j])];
            double gap = values[i] - Vectors.Dot(row, solution);
            if (span.TryAdd(row, Tolerances.Cancellation / 10))
            {
                Vectors.AddScaled(solution, gap / Vectors.Dot(row, span.Axes[^1]), span.Axes[^1]);
                equations.Add((function(whole[i]), values[i]));
            }
            else if (Math.Abs(gap) > Tolerances.Cancellation * (Math.Abs(values[i]) + Vectors.Norm(row) * Vectors.Norm(solution)))
            {
                throw new ModelException(
                    Invariant($"The hypothesis is impossible: row {i + 1} of the contrasts follows from the rows before it, which give it ")
                    + Invariant($"the value {values[i] - gap:G6} and not {values[i]:G6}. Correct the value or remove the row."));
            }
        }

        return equations.Count > 0
            ? equations
            : throw new ModelException("Every contrast of the hypothesis is 0, so it tests nothing. Give a row with a nonzero entry.");
    }

    private static double[][] RowsOf(double[,] contrasts)
    {
        ArgumentNullException.ThrowIfNull(contrasts);
        double[] Row(int i) => [.. Enumerable.Range(0, contrasts.GetLength(1)).Select(j => contrasts[i, j])];
        return [.. Enumerable.Range(0, contrasts.GetLength(0)).Select(Row)];
    }

    private double[][] Expand(ParameterList coefficients)
    {
        if (names is null)
        {
            return rows[0].Length == coefficients.Count ? rows : throw new ModelException(
                Invariant($"The contrasts have {rows[0].Length} columns, but the fit has {coefficients.Count} coefficients. ")
                + Invariant($"Give one column for each of {Reporting.Messages.List(coefficients.Select(item => item.Name))}, ")
                + "in that order.");
        }

        var row = new double[coefficients.Count];
        for (int k = 0; k < names.Length; k++)
        {
            row[coefficients.IndexOf(names[k])] += rows[0][k];
        }

        return [row];
    }
}
