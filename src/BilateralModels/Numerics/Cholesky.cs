namespace BilateralModels.Numerics;

/// <summary>A reusable factorisation A = L·Lᵀ.</summary>
internal sealed class Cholesky(int size)
{
    private readonly Matrix lower = new(size, size);

    /// <summary>Factors A + ridge·I. Fails when a pivot is not above <paramref name="tolerance"/> times its diagonal entry.</summary>
    public bool TryFactor(Matrix a, double tolerance, double ridge = 0)
    {
        for (int i = 0; i < size; i++)
        {
            Span<double> row = lower.Row(i);
            for (int j = 0; j < i; j++)
            {
                row[j] = (a[i, j] - Vectors.Dot(row[..j], lower.Row(j))) / lower[j, j];
            }

            double pivot = a[i, i] + ridge - Vectors.Dot(row[..i], row);
            if (!(pivot > tolerance * (a[i, i] + ridge) && pivot > 0 && pivot < double.PositiveInfinity))
            {
                return false;
            }

            row[i] = Math.Sqrt(pivot);
        }

        return true;
    }

    /// <summary>Factors a matrix that may be singular, with the least ridge that works. Fails only on NaN or infinity.</summary>
    public bool TryFactorSingular(Matrix a)
    {
        double ridge = 0;
        for (int attempt = 0; attempt < 10; attempt++)
        {
            if (TryFactor(a, Tolerances.Pivot / 10, ridge))
            {
                return true;
            }

            ridge = Math.Max(100 * ridge, Tolerances.Pivot * (a.LargestDiagonal() + Tolerances.LastDigit));
        }

        return false;
    }

    /// <summary>x ← L⁻¹x.</summary>
    public void Forward(Span<double> x)
    {
        for (int i = 0; i < size; i++)
        {
            x[i] = (x[i] - Vectors.Dot(x[..i], lower.Row(i))) / lower[i, i];
        }
    }

    /// <summary>x ← L⁻ᵀx.</summary>
    public void Backward(Span<double> x)
    {
        for (int i = size - 1; i >= 0; i--)
        {
            x[i] /= lower[i, i];
            Vectors.AddScaled(x, -x[i], lower.Row(i)[..i]);
        }
    }

    /// <summary>x ← A⁻¹x. Returns √(xᵀA⁻¹x) of the x that was given.</summary>
    public double Solve(Span<double> x)
    {
        Forward(x);
        double length = Vectors.Norm(x);
        Backward(x);
        return length;
    }

    /// <summary>L⁻ᵀ, whose row i is L⁻¹ times the i-th unit vector.</summary>
    public Matrix InverseRoot()
    {
        var root = new Matrix(size, size);
        for (int i = 0; i < size; i++)
        {
            Span<double> row = root.Row(i);
            row[i] = 1 / lower[i, i];
            for (int j = i + 1; j < size; j++)
            {
                row[j] = -Vectors.Dot(row[i..j], lower.Row(j)[i..]) / lower[j, j];
            }
        }

        return root;
    }

    public Matrix Inverse()
    {
        Matrix root = InverseRoot();
        var inverse = new Matrix(size, size);
        for (int i = 0; i < size; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                inverse[i, j] = Vectors.Dot(root.Row(i)[i..], root.Row(j)[i..]);
                inverse[j, i] = inverse[i, j];
            }
        }

        return inverse;
    }
}
