namespace BilateralModels.Groups;

/// <summary>
/// A polynomial on a triangle of the simplex, in Bernstein form, where it lies below its greatest coefficient. The coefficient
/// of A^i·B^j·C^k sits where <see cref="Trinomial"/> puts (i, j, k).
/// </summary>
internal sealed class BernsteinTriangle(int degree, params CellPoint[] corners) : IDisposable
{
    private readonly double[] values = ArrayPool<double>.Shared.Rent((int)Trinomial.Count(degree));

    /// <summary>The average, over the law of the column totals, of a value for each of them.</summary>
    public BernsteinTriangle(int degree, double[] coefficients)
        : this(degree, new CellPoint(1, 0, 0), new(0, 1, 0), new(0, 0, 1)) => coefficients.CopyTo(values, 0);

    public ReadOnlySpan<CellPoint> Corners => corners;

    public void Dispose() => ArrayPool<double>.Shared.Return(values);

    /// <summary>The greatest coefficient, and the point to which it belongs.</summary>
    public (double Value, CellPoint At) UpperBound()
    {
        double best = double.NegativeInfinity;
        int bestI = 0;
        int bestJ = 0;
        for (int i = 0, at = 0; i <= degree; i++)
        {
            for (int j = 0; j <= degree - i; j++, at++)
            {
                if (values[at] > best)
                {
                    best = values[at];
                    bestI = i;
                    bestJ = j;
                }
            }
        }

        CellPoint shares = new Trinomial(bestI, bestJ, degree - bestI - bestJ).Shares;
        return (best, CellPoint.Mix(CellPoint.Mix(corners[0], shares.None, corners[1], shares.One), 1, corners[2], shares.Both));
    }

    /// <summary>The corner opposite the edge along which the coefficients bend most.</summary>
    public int Roughest()
    {
        double a = 0;
        double b = 0;
        double c = 0;
        for (int i = 0; i <= degree - 2; i++)
        {
            int row = Trinomial.RowStart(degree, i);
            int next = row + degree - i + 1;
            int last = next + degree - i;
            for (int j = 0; j <= degree - 2 - i; j++)
            {
                a = double.MaxNative(a, Math.Abs(values[row + j] - 2 * values[row + j + 1] + values[row + j + 2]));
                b = double.MaxNative(b, Math.Abs(values[row + j] - 2 * values[next + j] + values[last + j]));
                c = double.MaxNative(c, Math.Abs(values[row + j + 2] - 2 * values[next + j + 1] + values[last + j]));
            }
        }

        return a >= b && a >= c ? 0 : b >= c ? 1 : 2;
    }

    /// <summary>Cuts the edge opposite a corner, at a share of the way from the next corner to the one after.</summary>
    public (BernsteinTriangle Near, BernsteinTriangle Far) Split(int corner, double share)
    {
        CellPoint a = corners[corner];
        CellPoint b = corners[(corner + 1) % 3];
        CellPoint c = corners[(corner + 2) % 3];
        CellPoint cut = CellPoint.Mix(b, 1 - share, c, share);
        BernsteinTriangle near = new(degree, a, b, cut);
        BernsteinTriangle far = new(degree, a, cut, c);
        for (int i = 0; i <= degree; i++)
        {
            int start = Trinomial.RowStart(degree, i);
            int rest = degree - i;
            Span<double> row = near.values.AsSpan(start, rest + 1);
            for (int j = 0; j <= rest; j++)
            {
                (int first, int second) = corner == 0 ? (i, j) : corner == 1 ? (rest - j, i) : (j, rest - j);
                row[j] = values[Trinomial.RowStart(degree, first) + second];
            }

            // De Casteljau's scheme leaves one half in place, and sheds the other from the front.
            for (int step = 0; step <= rest; step++)
            {
                far.values[start + step] = row[0];
                Blend(row[..^step], share);
            }
        }

        return (near, far);
    }

    private static void Blend(Span<double> row, double share)
    {
        int j = 0;
        for (; j + Vector<double>.Count < row.Length; j += Vector<double>.Count)
        {
            (new Vector<double>(row[j..]) * share + new Vector<double>(row[(j + 1)..]) * (1 - share)).CopyTo(row[j..]);
        }

        for (; j + 1 < row.Length; j++)
        {
            row[j] = row[j] * share + row[j + 1] * (1 - share);
        }
    }
}
