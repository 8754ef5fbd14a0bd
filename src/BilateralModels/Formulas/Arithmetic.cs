namespace BilateralModels.Formulas;

/// <summary>A column, a constant, or an operation on others: what goes inside I(), log(), ns() or offset().</summary>
internal sealed class Arithmetic
{
    private readonly double constant;
    private readonly Func<double, double, double>? operation;
    private readonly Arithmetic? left;
    private readonly Arithmetic? right;

    public Arithmetic(double constant)
    {
        this.constant = constant;
        Key = Invariant($"{constant}");
    }

    /// <summary>An operation on two values, or on one when there is no right one.</summary>
    public Arithmetic(string symbol, Func<double, double, double> operation, Arithmetic left, Arithmetic? right = null)
    {
        this.operation = operation;
        this.left = left;
        this.right = right;
        Key = $"{symbol}({left.Key},{right?.Key})";
        IsLogarithm = symbol == "log";
        IsProduct = symbol == "i" ? left.IsProduct : symbol == "*" && left.IsFactor && right!.IsFactor
            && !left.Columns().Intersect(right.Columns(), StringComparer.OrdinalIgnoreCase).Any();
        Height = 1 + Math.Max(left.Height, right?.Height ?? 0);
    }

    private Arithmetic(string column)
    {
        Column = column;
        Key = $"`{column.ToUpperInvariant()}`";
    }

    /// <summary>The name, when this is a bare column.</summary>
    public string? Column { get; }

    public string Key { get; }

    public int Height { get; }

    public bool IsLogarithm { get; }

    /// <summary>Whether it only multiplies different columns, as an interaction does.</summary>
    public bool IsProduct { get; }

    private bool IsFactor => Column is not null || IsProduct;

    public static Arithmetic OfColumn(string name) => new(name);

    public string[] Columns() => Column is not null ? [Column] : [.. left?.Columns() ?? [], .. right?.Columns() ?? []];

    /// <summary>The value in each of the rows, or in all when they are null. A bare column is then the table's own array.</summary>
    public double[] Evaluate(Table table, int[]? rows, int count)
    {
        if (Column is not null)
        {
            return Arrays.Gather(ColumnChecks.NumbersOf(table, Column), rows);
        }

        if (operation is null)
        {
            var constants = new double[count];
            Array.Fill(constants, constant);
            return constants;
        }

        double[] a = left!.Evaluate(table, rows, count);
        double[] b = right?.Evaluate(table, rows, count) ?? a;
        double[] result = left.Column is not null && rows is null ? new double[count] : a;
        for (int i = 0; i < count; i++)
        {
            // Comparisons and powers would otherwise turn an undefined value into a number.
            result[i] = double.IsNaN(a[i]) || double.IsNaN(b[i]) ? double.NaN : operation(a[i], b[i]);
        }

        return result;
    }
}
