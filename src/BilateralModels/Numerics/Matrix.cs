namespace BilateralModels.Numerics;

/// <summary>A small dense matrix, stored by rows, whose products write into buffers that the caller owns.</summary>
internal sealed class Matrix(int rows, int columns, double[]? values = null)
{
    public int Rows => rows;

    public int Columns => columns;

    public double[] Values { get; } = values ?? new double[rows * columns];

    public ref double this[int row, int column] => ref Values[row * columns + column];

    public static Matrix FromRows(IReadOnlyList<double[]> source, int columns)
    {
        var matrix = new Matrix(source.Count, columns);
        for (int i = 0; i < source.Count; i++)
        {
            source[i].CopyTo(matrix.Row(i));
        }

        return matrix;
    }

    /// <summary>A matrix that takes over an array of its rows, one after another.</summary>
    public static Matrix Of(int columns, double[] values) => new(values.Length / columns, columns, values);

    public static Matrix Identity(int size) => FromRows([.. Vectors.Units(size, ..)], size);

    public Span<double> Row(int row) => Values.AsSpan(row * columns, columns);

    public Matrix Copy() => new(rows, columns, [.. Values]);

    public Matrix Times(double factor) => Of(Columns, Vectors.Plus(new double[Values.Length], factor, Values));

    public Matrix Transpose()
    {
        var result = new Matrix(columns, rows);
        for (int i = 0; i < rows; i++)
        {
            for (int j = 0; j < columns; j++)
            {
                result[j, i] = this[i, j];
            }
        }

        return result;
    }

    public double[,] ToArray()
    {
        var array = new double[rows, columns];
        Buffer.BlockCopy(Values, 0, array, 0, Values.Length * sizeof(double));
        return array;
    }

    public double LargestDiagonal()
    {
        double largest = 0;
        for (int i = 0; i < rows; i++)
        {
            largest = Math.Max(largest, Math.Abs(this[i, i]));
        }

        return largest;
    }

    public void Multiply(ReadOnlySpan<double> vector, Span<double> result)
    {
        for (int i = 0; i < rows; i++)
        {
            result[i] = Vectors.Dot(Row(i), vector);
        }
    }

    public double[] Multiply(ReadOnlySpan<double> vector)
    {
        var result = new double[rows];
        Multiply(vector, result);
        return result;
    }

    /// <summary>Adds the rows that have a factor, each times it, to <paramref name="result"/>.</summary>
    public void AddRows(ReadOnlySpan<double> factors, Span<double> result)
    {
        for (int i = 0; i < Math.Min(rows, factors.Length); i++)
        {
            Vectors.AddScaled(result, factors[i], factors[i] == 0 ? [] : Row(i));
        }
    }

    /// <summary>this += factor·a·aᵀ.</summary>
    public void AddOuter(double factor, ReadOnlySpan<double> a)
    {
        for (int i = 0; i < a.Length; i++)
        {
            Vectors.AddScaled(Row(i), factor * a[i], a);
        }
    }

    /// <summary>thisᵀ·W·this, for a diagonal W that gives each row a weight.</summary>
    public Matrix CrossProduct(Func<int, double> weight)
    {
        var sum = new Matrix(columns, columns);
        for (int i = 0; i < rows; i++)
        {
            sum.AddOuter(weight(i), Row(i));
        }

        return sum;
    }

    /// <summary>aᵀ·this·a.</summary>
    public double Quadratic(ReadOnlySpan<double> a)
    {
        double sum = 0;
        for (int i = 0; i < a.Length; i++)
        {
            sum += a[i] * Vectors.Dot(a, Row(i));
        }

        return sum;
    }

    /// <summary>Writes this·S·thisᵀ, for a symmetric S, into the top left of <paramref name="result"/>.</summary>
    public void Sandwich(Matrix symmetric, Matrix result)
    {
        Span<double> half = columns <= 512 ? stackalloc double[columns] : new double[columns];
        for (int i = 0; i < rows; i++)
        {
            symmetric.Multiply(Row(i), half);
            for (int j = 0; j <= i; j++)
            {
                double entry = Vectors.Dot(Row(j), half);
                result[i, j] = entry;
                result[j, i] = entry;
            }
        }
    }

    public Matrix Sandwich(Matrix symmetric)
    {
        var result = new Matrix(rows, rows);
        Sandwich(symmetric, result);
        return result;
    }
}
