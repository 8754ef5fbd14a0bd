namespace BilateralModels.Numerics;

/// <summary>Eigenvalues by Jacobi's rotations, which stay accurate when their sizes differ by many powers of ten.</summary>
internal static class Eigen
{
    /// <summary>The eigenvalues of a symmetric matrix, and its eigenvectors as rows.</summary>
    public static (double[] Values, Matrix Vectors) Of(Matrix symmetric)
    {
        int n = symmetric.Rows;
        Matrix a = symmetric.Copy();
        var vectors = Matrix.Identity(n);
        bool rotated = true;
        for (int sweep = 0; sweep < 40 && rotated; sweep++)
        {
            rotated = false;
            for (int p = 0; p < n; p++)
            {
                for (int q = p + 1; q < n; q++)
                {
                    if (Math.Abs(a[p, q]) > Tolerances.LastDigit / 10 * Math.Sqrt(Math.Abs(a[p, p] * a[q, q])) + Tolerances.SquareUnderflow)
                    {
                        Rotate(a, vectors, p, q);
                        rotated = true;
                    }
                }
            }
        }

        return (Arrays.Make(n, i => a[i, i]), vectors);
    }

    private static void Rotate(Matrix a, Matrix vectors, int p, int q)
    {
        double ratio = (a[q, q] - a[p, p]) / (2 * a[p, q]);
        double tangent = Math.CopySign(1, ratio) / (Math.Abs(ratio) + double.Hypot(ratio, 1));
        double cosine = 1 / Math.Sqrt(tangent * tangent + 1);
        double sine = tangent * cosine;
        double pp = a[p, p] - tangent * a[p, q];
        double qq = a[q, q] + tangent * a[p, q];
        RotateRows(a.Row(p), a.Row(q), cosine, sine);
        RotateRows(vectors.Row(p), vectors.Row(q), cosine, sine);

        a[p, p] = pp;
        a[q, q] = qq;
        a[p, q] = 0;
        a[q, p] = 0;
        for (int k = 0; k < a.Rows; k++)
        {
            a[k, p] = a[p, k];
            a[k, q] = a[q, k];
        }
    }

    private static void RotateRows(Span<double> first, Span<double> second, double cosine, double sine)
    {
        for (int k = 0; k < first.Length; k++)
        {
            double x = first[k];
            first[k] = cosine * x - sine * second[k];
            second[k] = sine * x + cosine * second[k];
        }
    }
}
